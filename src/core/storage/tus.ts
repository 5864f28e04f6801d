import type { Reply } from "../http/exchange";
import { bytesToBase64, utf8ToBytes } from "../text/bytes";
import { type Endpoint, EndpointError, type EndpointRequest, hasStatus } from "../http/endpoint";
import type { Car } from "./upload";

export interface TusUpload {
  path: string;
  car: Car;
  metadata: Record<string, string>;
  chunkBytes: number;
  signal?: AbortSignal;
}

type Answer = Pick<Reply, "header">;

/**
 * Uploads by the tus protocol, version 1.0.0, and gives the last answer. After a failure it asks how much has arrived
 * and goes on from there, and the count of tries starts again whenever more has.
 */
export async function uploadInChunks(endpoint: Endpoint, upload: TusUpload): Promise<Answer> {
  const { path, car, metadata, chunkBytes, signal } = upload;

  async function send({ headers, ...request }: EndpointRequest): Promise<Answer> {
    let answer: Answer = { header: () => undefined };
    const onReply = (reply: Answer): void => void (answer = reply);
    await endpoint.text({ ...request, headers: { "tus-resumable": "1.0.0", ...headers }, signal, onReply });
    return answer;
  }

  function offsetIn({ header }: Answer): number {
    const offset = Number(/^\d+$/.exec(header("upload-offset") ?? "")?.[0]);
    if (offset <= car.length) return offset;
    throw endpoint.unexpected("no valid offset for the upload");
  }

  const pairs = Object.entries(metadata).map(([key, value]) => `${key} ${bytesToBase64(utf8ToBytes(value))}`);
  const headers = { "upload-length": String(car.length), "upload-metadata": pairs.join() };
  let answer = await endpoint.retrying(() => send({ method: "POST", path, headers }), signal);
  const url = endpoint.linked(path, answer.header("location"));

  async function sendFrom(start: number): Promise<Answer> {
    const end = Math.min(start + chunkBytes, car.length);
    const headers = {
      "content-type": "application/offset+octet-stream",
      "content-length": String(end - start),
      "upload-offset": String(start),
    };
    const sent = await send({
      method: "PATCH",
      path: url,
      headers,
      body: car.read(start, end),
      slow: end === car.length,
    });
    if (offsetIn(sent) <= start) throw endpoint.cutShort();
    return sent;
  }

  for (let offset = 0, furthest = 0, failures = 0; offset < car.length; offset = offsetIn(answer)) {
    try {
      answer = await sendFrom(offset);
    } catch (error) {
      // The server's offset differs, or it is still writing what a cut connection left.
      const failure = hasStatus(error, 409, 423) ? offsetConflict(endpoint) : error;
      await endpoint.waitToRetry(failure, ++failures, signal);
      answer = await endpoint.retrying(() => send({ method: "HEAD", path: url }), signal);
    }
    if (offsetIn(answer) > furthest) [furthest, failures] = [offsetIn(answer), 0];
  }
  return answer;
}

function offsetConflict({ subject }: Endpoint): EndpointError {
  const message = `${subject} would not go on with the upload from where it said that it was.`;
  return new EndpointError("EndpointFailed", message, "Try again later.", { transient: true });
}
