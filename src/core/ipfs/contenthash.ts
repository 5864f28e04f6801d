import { SitemintError } from "../errors";
import { type Cid, cidFromBytes, cidFromParts, cidParts, cidToBytes, DAG_PB, IDENTITY } from "./cid";
import { decodeCid, decodeMultibase, findInAddress, tryParseCid } from "./cid-input";
import { describePasted, trimPasted } from "../text/pasted";
import { MalformedBytes } from "./varint";
import { base64ToBytes, bytesToBase64Url, bytesToHex, bytesToUtf8, hexToBytes, utf8ToBytes } from "../text/bytes";

/** An ENSIP-7 content hash. */
export interface Contenthash {
  protocol: "ipfs" | "ipns" | "swarm" | "arweave" | "unknown";
  /** `ipfs://bafy…`, `ipns://k51…`, `ipns://app.example.org`, `bzz://…` or `ar://…`. For an unknown protocol, the hex. */
  text: string;
  /** The bytes that the chain holds, with `0x`. */
  hex: string;
  /** For IPFS. */
  cid?: Cid;
  /** Whether what it names could change with no transaction. Only Arweave, and IPFS under SHA-256, are taken to be fixed. */
  mutable: boolean;
}

const IPFS = "e301";
const IPNS = "e501";
/** The namespace, and the start of a CID of a Swarm manifest under Keccak-256. */
const SWARM = "e40101fa011b20";
const ARWEAVE = "90b2ca05";
/** As the contract has it: a folder or file under a whole SHA-256 digest, in either version of CID. */
const FIXED_CID = /^e301(01(70|55))?1220[0-9a-f]{64}$/;
const LIBP2P_KEY = 0x72;
const MAX_INLINE_BYTES = 128;

const DOMAIN = /^(?=.{1,253}$)(?:(?!-)[a-z0-9_-]{1,63}(?<!-)\.)+[a-z][a-z0-9-]{1,62}$/;

export function cidToContenthash(cid: Cid): string {
  return `0x${IPFS}${bytesToHex(cidToBytes(cid))}`;
}

/**
 * Undefined for an empty value. Anyone can put any bytes on chain, so what cannot be read is `unknown`.
 * @example
 * ```ts
 * import { decodeContenthash } from "sitemint/core";
 *
 * export const textOf = (bytes: Uint8Array) => decodeContenthash(bytes)?.text ?? "none";
 * ```
 */
export function decodeContenthash(value: string | Uint8Array): Contenthash | undefined {
  const digits = typeof value === "string" ? value.toLowerCase().replace(/^0x/, "") : bytesToHex(value);
  if (!/^[0-9a-f]*$/.test(digits) || digits.length % 2 !== 0) throw invalid(String(value));
  return digits === "" ? undefined : describe(digits);
}

/**
 * Takes all that `parseCid` does, an IPNS key or DNSLink name, a `bzz://` or `ar://` URI, or the bytes in hex.
 * @example
 * ```ts
 * import { parseContenthash } from "sitemint/core";
 *
 * export const { hex, mutable } = parseContenthash("ipns://app.example.org");
 * ```
 */
export function parseContenthash(text: string): Contenthash {
  const digits = encode(trimPasted(text));
  const contenthash = digits === undefined ? undefined : describe(digits);
  if (!contenthash || contenthash.protocol === "unknown") throw invalid(text);
  return contenthash;
}

function describe(digits: string): Contenthash {
  const hex = `0x${digits}`;
  const after = (prefix: string): Uint8Array =>
    hexToBytes(digits.startsWith(prefix) ? digits.slice(prefix.length) : "");

  const cid = tryCidFromBytes(after(IPFS));
  if (cid) return { protocol: "ipfs", text: `ipfs://${cid}`, hex, cid, mutable: !FIXED_CID.test(digits) };
  const key = tryCidFromBytes(after(IPNS));
  const name = key && (dnslinkIn(key) ?? toBase36(key));
  if (name) return { protocol: "ipns", text: `ipns://${name}`, hex, mutable: true };
  if (after(SWARM).length === 32) {
    return { protocol: "swarm", text: `bzz://${bytesToHex(after(SWARM))}`, hex, mutable: true };
  }
  if (after(ARWEAVE).length === 32) {
    return { protocol: "arweave", text: `ar://${bytesToBase64Url(after(ARWEAVE))}`, hex, mutable: false };
  }
  return { protocol: "unknown", text: hex, hex, mutable: true };
}

function encode(text: string): string | undefined {
  const hex = /^0x((?:[0-9a-f]{2})+)$/i.exec(text)?.[1];
  if (hex) return hex.toLowerCase();
  const swarm = /^(?:bzz|swarm):\/*(?:0x)?([0-9a-f]{64})\/?$/i.exec(text)?.[1];
  if (swarm) return SWARM + swarm.toLowerCase();
  const arweave = /^(?:ar|arweave):\/*([\w-]{43})\/?$/i.exec(text)?.[1];
  if (arweave) return ARWEAVE + bytesToHex(base64ToBytes(arweave));

  const cid = tryParseCid(text);
  if (cid && cidParts(cid).codec !== LIBP2P_KEY) return cidToContenthash(cid).slice(2);
  const key = cid ?? findInAddress(text, "ipns", decodeKey) ?? findDnslink(text);
  return key && IPNS + bytesToHex(cidToBytes(key));
}

/** An IPNS key as a CID, or as a peer ID, which is a bare multihash in base58. */
function decodeKey(text: string): Cid | undefined {
  if (!/^1[1-9A-HJ-NP-Za-km-z]{40,60}$/.test(text)) {
    const cid = decodeCid(text);
    return cid && text.startsWith("Qm") ? cidFromParts({ ...cidParts(cid), codec: LIBP2P_KEY }) : cid;
  }
  const multihash = decodeMultibase(`z${text}`);
  return multihash?.[0] === IDENTITY ? tryCidFromBytes(Uint8Array.of(1, LIBP2P_KEY, ...multihash)) : undefined;
}

/** Only after `ipns:` or `/ipns/`, since a bare name with a dot in it is as likely a mistyped file. */
function findDnslink(text: string): Cid | undefined {
  const domain = asDomain(/^(?:ipns:\/{0,3}|(?:https?:\/\/[^/]+)?\/ipns\/)([^/?#]+)\/*$/i.exec(text)?.[1] ?? "");
  if (!domain || domain.length > MAX_INLINE_BYTES) return undefined;
  return cidFromParts({ codec: DAG_PB, hash: IDENTITY, digest: utf8ToBytes(domain) });
}

/** ENS keeps a DNSLink name inline in a CID, where a key would be. */
function dnslinkIn(key: Cid): string | undefined {
  const { hash, digest } = cidParts(key);
  const name = hash === IDENTITY ? bytesToUtf8(digest) : "";
  return asDomain(name) === name ? name : undefined;
}

/** How an IPNS key is written. A CID never starts with a zero byte, which this would drop. */
function toBase36(cid: Cid): string {
  return `k${BigInt(`0x${bytesToHex(cidToBytes(cid))}`).toString(36)}`;
}

function tryCidFromBytes(bytes: Uint8Array): Cid | undefined {
  try {
    return cidFromBytes(bytes);
  } catch (error) {
    if (error instanceof MalformedBytes) return undefined;
    throw error;
  }
}

function invalid(text: string): SitemintError {
  return new SitemintError("input", "InvalidContenthash", `${describePasted(text)} is not a CID or a content hash.`);
}

/** A DNS name of two labels or more, in lower case and Punycode, with no final dot. Undefined for any other text. */
export function asDomain(text: string): string | undefined {
  if (/[\s/\\:@?#%]/.test(text) || !URL.canParse(`http://${text}`)) return undefined;
  const domain = new URL(`http://${text}`).hostname.replace(/\.$/, "");
  return DOMAIN.test(domain) ? domain : undefined;
}
