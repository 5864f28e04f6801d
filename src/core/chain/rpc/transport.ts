import { SitemintError } from "../../errors";
import { redactUrl, serverWords } from "../../redact";

export interface RpcFailure {
  code?: unknown;
  message?: unknown;
  data?: unknown;
}

/** `repeated`: an earlier try may have reached the node, and had its effect. */
export type RpcReply = { result: unknown } | { error: RpcFailure; repeated?: boolean };

/** Carries JSON-RPC requests to one node. */
export interface Transport {
  /** Safe to print. */
  name: string;
  request(method: string, params: unknown): Promise<RpcReply>;
  /** Makes the node's words fit to print. */
  clean(text: unknown): string;
  close(): void;
}

export interface Eip1193Provider {
  request(request: { method: string; params?: unknown[] }): Promise<unknown>;
}

/** The node understood a request and turned it down, which is neither a revert nor silence. */
export class NodeRefusal extends SitemintError {
  constructor(
    message: string,
    readonly repeated = false,
  ) {
    super("network", "NodeFailed", message);
  }
}

/** Every try met the node's rate limit, so the request had no effect. */
export class NodeBusy extends SitemintError {
  constructor(message: string) {
    super("network", "NodeFailed", message, { remedy: "Try again later, or use another node." });
  }
}

/** Undefined if the node does not offer a method or a block tag. */
export function unlessRefused<T>(request: Promise<T>): Promise<T | undefined> {
  return request.catch((error: unknown) => {
    if (error instanceof NodeRefusal) return undefined;
    throw error;
  });
}

export function providerTransport(provider: Eip1193Provider): Transport {
  return {
    name: "the given provider",
    clean: (text) => serverWords(text, (words) => words.replace(/\b(http|ws)s?:\/\/\S+/gi, redactUrl)),
    request: (method, params) =>
      provider.request({ method, params: params as unknown[] }).then(
        (result) => ({ result }),
        (error: unknown) => ({ error: Object(error) as RpcFailure }),
      ),
    close: () => undefined,
  };
}
