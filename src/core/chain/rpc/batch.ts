import { asObject } from "../../http/replies";

export interface RpcCall {
  jsonrpc: "2.0";
  id: number;
  method: string;
  params: unknown;
}

/** An HTTP answer. `json` is undefined if it is not JSON. */
export interface Answer {
  status: number;
  json: unknown;
  retryAfterMs?: number;
}

type Post = (payload: RpcCall | RpcCall[]) => Promise<Answer>;

/** Some providers advise fewer than 50. */
const MAX_BATCH = 40;

/**
 * Sends the calls that are made in one turn of the event loop together, and gives each its own part of the answer.
 * Whatever a node leaves unanswered is asked again alone, and a node that refuses a batch gets no other.
 */
export function batching(post: Post): (call: RpcCall) => Promise<Answer> {
  let open: { calls: RpcCall[]; answer: Promise<Answer> } | undefined;
  let refused = false;

  async function sendSoon(calls: RpcCall[]): Promise<Answer> {
    await new Promise((resolve) => setTimeout(resolve));
    if (open?.calls === calls) open = undefined;
    return post(calls.length === 1 ? (calls[0] as RpcCall) : calls);
  }

  return async (call) => {
    if (refused) return post(call);
    if (!open || open.calls.length === MAX_BATCH) {
      const calls: RpcCall[] = [];
      open = { calls, answer: sendSoon(calls) };
    }
    const { calls } = open;
    calls.push(call);
    const answer = await open.answer;
    if (calls.length === 1 || answer.status === 429) return answer;

    const own = Array.isArray(answer.json) ? answer.json.map(asObject).find((item) => item?.id === call.id) : undefined;
    if (own && !/batch|response too large/i.test(String(asObject(own.error)?.message))) return { ...answer, json: own };
    refused ||= answer.status < 500;
    return post(call);
  };
}
