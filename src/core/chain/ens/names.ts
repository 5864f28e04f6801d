import { ensNormalize, getAddress, isAddress } from "ethers";
import { utf8ToBytes } from "../../text/bytes";
import { printable } from "../../text/names";
import { describePasted, trimPasted } from "../../text/pasted";
import { SitemintError } from "../../errors";

const MAX_NAME_BYTES = 255;
/** Safe and other wallets put a chain's short name first (ERC-3770). */
const ADDRESS = /^(?:[a-z][a-z0-9-]*:)?(?:0x)?([0-9a-f]{40})$/i;
/** As a key or a hash is. No message may repeat it. */
const SECRET_SHAPED = /^(0x)?[0-9a-f]{60,}$/i;

/** Normalises an ENS name (ENSIP-15), typed in any case, with spaces or a final dot, or as an eth.limo URL. */
export function parseName(text: string): string {
  // Not `trimPasted`, which would take the joiners out of an emoji.
  const typed = text.replace(/^[\s\p{Cf}"'`<“‘]+/u, "");
  const host = typed
    .slice(0, 2048)
    .replace(/^(https?:\/\/[^/]+)?\/ipns\/|^(https?|ens|ipns):\/\//i, "")
    .replace(/[/?#].*/s, "")
    .replace(/[\s\u200b\u200e\u200f\u202c\u2069"'`>”’]+$/u, "")
    .replace(/\.$/, "")
    .replace(/\.eth\.(limo|link)$/i, ".eth");

  let reason: string;
  try {
    const name = ensNormalize(host);
    if (SECRET_SHAPED.test(name)) reason = "it looks like a key or a hash";
    else if (utf8ToBytes(name).length > MAX_NAME_BYTES) reason = `it is longer than ${MAX_NAME_BYTES} bytes`;
    else return name;
  } catch (error) {
    // The normaliser quotes the label, which in a URL may be a password.
    const detail = /: ([^:"]+)(?:: .*)?\)$/s.exec((error as { shortMessage?: string }).shortMessage ?? "")?.[1];
    reason = host === "" ? "it is empty" : printable(detail ?? "ENS does not allow it");
  }
  throw new SitemintError("input", "InvalidName", `${describePasted(text)} is not an ENS name: ${reason}.`, {
    remedy: "Give a name such as docs.sites.eth.",
  });
}

/** The first part of a site's subname, in lower case. */
export function parseLabel(text: string): string {
  const label = trimPasted(text).toLowerCase();
  if (/^(?!-|..--)[a-z0-9-]{1,63}(?<!-)$/.test(label)) return label;
  throw new SitemintError("input", "InvalidLabel", `${describePasted(text)} cannot be a site's label.`, {
    remedy: "Use 1 to 63 of a-z, 0-9 and hyphens, with no hyphen first or last and no -- as characters 3 and 4.",
  });
}

/** True also for a mistyped address, which should be refused as one and not looked up as a name. */
export function looksLikeAddress(text: string): boolean {
  const typed = trimPasted(text);
  return ADDRESS.test(typed) || /^([a-z0-9-]+:)?0x[^.]{30,}$|^0x[0-9a-f]*$/i.test(typed);
}

/** Gives the checksummed form. Mixed case is taken to be a checksum, and must be right. */
export function parseAddress(text: string): string {
  const digits = ADDRESS.exec(trimPasted(text))?.[1];
  if (digits && isAddress(`0x${digits}`)) return getAddress(`0x${digits}`);
  const shown = SECRET_SHAPED.test(trimPasted(text)) ? "That hex value" : describePasted(text);
  const problem = digits ? "has a wrong checksum, so it holds a typing mistake" : "is not an address";
  throw new SitemintError("input", "InvalidAddress", `${shown} ${problem}.`);
}
