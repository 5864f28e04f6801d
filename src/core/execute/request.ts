import { getAddress, isAddress, isHexString, type Signer, type TypedDataDomain, verifyTypedData } from "ethers";
import { decodeText } from "../text/text";
import { SitemintError } from "../errors";

/** An ERC-2771 request for the Forwarder, as its file holds it. The signature covers the fields from `chainId` to `data`. */
export interface SignedRequest {
  format: "sitemint-request";
  version: 1;
  chainId: number;
  forwarder: string;
  from: string;
  to: string;
  gas: number;
  nonce: number;
  /** In Unix seconds. */
  deadline: number;
  data: string;
  signature: string;
  /** For a publish: how many builds the site had when it was signed. It lets a relayer see that newer work came since. */
  buildCount?: number;
}

type RequestFields = Omit<SignedRequest, "format" | "version" | "signature" | "buildCount">;

/** Well above the largest request, which is a mint with the largest profile, saved as UTF-16. */
export const MAX_REQUEST_BYTES = 1024 * 1024;

const HEADER = { format: "sitemint-request", version: 1 } as const;
const TYPES = {
  ForwardRequest: [
    { name: "from", type: "address" },
    { name: "to", type: "address" },
    { name: "value", type: "uint256" },
    { name: "gas", type: "uint256" },
    { name: "nonce", type: "uint256" },
    { name: "deadline", type: "uint48" },
    { name: "data", type: "bytes" },
  ],
};
const SIGN_AGAIN = "Get an unchanged copy of the file, or have the request signed again.";

export async function signRequest(
  signer: Pick<Signer, "signTypedData">,
  fields: RequestFields,
): Promise<SignedRequest> {
  const signature = await signer.signTypedData(domainOf(fields), TYPES, messageOf(fields));
  return { ...HEADER, ...fields, signature };
}

/** Reads a request's file, however an editor saved it, and checks its form and its signature. */
export function parseRequest(file: SignedRequest | string | Uint8Array): SignedRequest {
  const json: Record<string, unknown> =
    typeof file === "string" || file instanceof Uint8Array ? parseJson(file) : { ...file };
  if (json.format !== HEADER.format) throw invalid("is not a Sitemint request");
  if (json.version !== HEADER.version) {
    if (!isCount(json.version)) throw invalid("has no valid version");
    const message = `The request is in version ${json.version} of its format, and this Sitemint reads version 1.`;
    throw new SitemintError("input", "UnsupportedRequestVersion", message);
  }

  function field<T>(name: keyof SignedRequest, isValid: (value: unknown) => value is T): T {
    const value = json[name];
    if (isValid(value)) return value;
    throw invalid(value === undefined ? `has no ${name}` : `has a damaged ${name}`);
  }
  const request: SignedRequest = {
    ...HEADER,
    chainId: field("chainId", isCount),
    forwarder: getAddress(field("forwarder", isHexAddress)),
    from: getAddress(field("from", isHexAddress)),
    to: getAddress(field("to", isHexAddress)),
    gas: field("gas", isCount),
    nonce: field("nonce", isCount),
    deadline: field("deadline", (value): value is number => isCount(value) && value < 2 ** 48),
    data: field("data", (value): value is string => isBytes(value)).toLowerCase(),
    signature: field("signature", (value): value is string => isBytes(value) && value.length === 132).toLowerCase(),
    ...(json.buildCount !== undefined && { buildCount: field("buildCount", isCount) }),
  };
  if (isSigned(request)) return request;
  const message = `The request was changed after it was signed, or was not signed by ${request.from}.`;
  throw new SitemintError("refused", "RequestForged", message);
}

function isSigned(request: SignedRequest): boolean {
  // ethers also takes other spellings of the last byte, which the Forwarder does not.
  if (!/1[bc]$/.test(request.signature)) return false;
  try {
    return verifyTypedData(domainOf(request), TYPES, messageOf(request), request.signature) === request.from;
  } catch {
    return false;
  }
}

function parseJson(file: string | Uint8Array): Record<string, unknown> {
  if (file.length > MAX_REQUEST_BYTES) throw invalid("is far too large to be a request");
  const text = (typeof file === "string" ? file : decodeText(file)).trim();
  try {
    return Object(JSON.parse(text));
  } catch {
    // The parser's message quotes the file, which may be a key that was given by mistake.
    throw invalid(text === "" ? "is empty" : "is not JSON, or was cut short");
  }
}

function domainOf({ chainId, forwarder }: RequestFields): TypedDataDomain {
  return { name: "Sitemint", version: "1", chainId, verifyingContract: forwarder };
}

function messageOf({ from, to, gas, nonce, deadline, data }: RequestFields): Record<string, unknown> {
  return { from, to, value: 0, gas, nonce, deadline, data };
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0 && !Object.is(value, -0);
}

function isBytes(value: unknown): value is string {
  return isHexString(value, true);
}

function isHexAddress(value: unknown): value is string {
  return isHexString(value, 20) && isAddress(value);
}

function invalid(problem: string): SitemintError {
  return new SitemintError("input", "InvalidRequest", `The request file ${problem}.`, { remedy: SIGN_AGAIN });
}
