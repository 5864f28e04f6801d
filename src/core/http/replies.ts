import { concatBytes } from "../text/bytes";

export function parseObject(text: string): Record<string, unknown> | undefined {
  try {
    return asObject(JSON.parse(text));
  } catch {
    return undefined;
  }
}

export function asObject(value: unknown): Record<string, unknown> | undefined {
  return typeof value === "object" && value !== null ? (value as Record<string, unknown>) : undefined;
}

export async function readUpTo(chunks: AsyncIterable<Uint8Array>, maxBytes: number): Promise<Uint8Array> {
  const pieces: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    pieces.push(chunk);
    if ((length += chunk.length) >= maxBytes) break;
  }
  return concatBytes(pieces);
}

/** Kubo has `Message`, other services have `error` or `errors`, and plain text speaks for itself. A web page says nothing. */
export function explanationIn(body: string): string {
  const json = parseObject(body);
  if (!json) return body.trimStart().startsWith("<") ? "" : body;
  const details = [json.error, json.errors].flat().map(asObject);
  const parts = [
    json.Message,
    json.message,
    json.error,
    ...details.flatMap((one) => [one?.reason, one?.details, one?.message]),
  ];
  return parts.filter((part) => typeof part === "string" && part !== "").join(": ");
}

export function parseRetryAfter(header = ""): number | undefined {
  const waitMs = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return waitMs > 0 ? waitMs : undefined;
}
