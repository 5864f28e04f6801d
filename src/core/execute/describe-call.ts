import type { Interface, Result } from "ethers";
import { decodeContenthash } from "../ipfs/contenthash";
import { quote } from "../text/names";
import { SitemintError } from "../errors";
import { decodeValues } from "../chain/decode";
import { COLLECTION_ROLES, formatDuration, roleTitle, SITE_ROLES } from "../chain/parse";
import { namedLogic } from "../site/opt-out";
import { PROFILE_FIELDS } from "../site/profile";
import { approvalsText } from "../site/review-state";

/** A contract that takes relayed calls. */
export interface Callee {
  abi: Interface;
  /** A site's subname, or the parent name. */
  name: string;
  isSite: boolean;
}

export interface DecodedCall {
  name: string;
  args: Result;
  data: string;
}

type Words = (args: Result, callee: Callee, data: string) => string;

const MAX_BATCH_DEPTH = 4;

const content = (hex: string): string => decodeContenthash(hex)?.text ?? "nothing";
const build = (hex: string, commit: string): string =>
  content(hex) + (commit === "0x" ? "" : ` (commit ${commit.slice(2)})`);
const profile = (fields: Result): string =>
  PROFILE_FIELDS.map((field) => `${field} ${quote(fields[field])}`).join(", ");
const role = (number: bigint, { name, isSite }: Callee): string =>
  `the ${roleTitle(isSite ? SITE_ROLES : COLLECTION_ROLES, number)} role of ${name}`;
const transfer: Words = ([, to, id], { name }) => `Transfer site ${id} of ${name} to ${to}`;

const WORDS: Record<string, Words> = {
  publish: ([hash, commit], { name }) => `Publish ${build(hash, commit)} to ${name}`,
  promote: ([version], { name }) => `Promote v${version} of ${name}`,
  rollback: ([version], { name }) => `Roll ${name} back to v${version}`,
  revokeBuild: ([version], { name }) => `Revoke v${version} of ${name}`,
  veto: ([version, fallback], { name }) =>
    `Veto v${version} of ${name}, and if it is live, ${fallback ? `go back to v${fallback}` : "go offline"}`,
  approveBuild: ([version, hash], { name }) => `Approve v${version} of ${name}, which is ${content(hash)}`,
  withdrawApproval: ([version], { name }) => `Withdraw from approving v${version} of ${name}`,
  setApprovalThreshold: ([k], { name }) => `Have builds of ${name} need ${approvalsText(Number(k))}`,
  attest: ([version, verified], { name }) =>
    `${verified ? "Attest" : "Withdraw the attestation of"} v${version} of ${name}`,
  setProfile: ([fields], { name }) => `Set the profile of ${name} to ${profile(fields)}`,
  setReviewDelay: ([delay], { name }) => `Set the review delay of ${name} to ${formatDuration(Number(delay))}`,
  setAutoUpgrade([enabled], { name }, data) {
    const logic = enabled ? undefined : namedLogic(data);
    return `Have ${name} ${enabled ? "follow" : "refuse"} upgrades${logic ? `, and keep the logic at ${logic}` : ""}`;
  },
  linkName: ([linked, resolver], { name }) => `Link ${quote(linked)}, at the resolver ${resolver}, to ${name}`,
  unlinkName: (_, { name }) => `Unlink the linked name of ${name}`,
  syncName: (_, { name }) => `Sync the linked name of ${name}`,
  grantRole: ([number, account], callee) => `Give ${account} ${role(number, callee)}`,
  revokeRole: ([number, account], callee) => `Take ${role(number, callee)} from ${account}`,
  renounceRole: ([number], callee) => `Give up ${role(number, callee)}`,

  mint: ([to, label, fields, hash, commit], { name }) =>
    `Mint ${quote(`${label}.${name}`)} for ${to}, serving ${build(hash, commit)}, with ${profile(fields)}`,
  burn: ([id], { name }) => `Burn site ${id} of ${name}`,
  transferFrom: transfer,
  safeTransferFrom: transfer,

  addMirror: ([id, url, hash], { name }) =>
    `Offer ${quote(url)} as a mirror of site ${id} of ${name}${hash === "0x" ? "" : `, serving ${content(hash)}`}`,
  reviewMirror: ([id, approved], { name }) => `${approved ? "Approve" : "Reject"} mirror ${id} under ${name}`,
  removeMirror: ([id], { name }) => `Remove mirror ${id} under ${name}`,
  setAutoApprove: ([id, enabled], { name }) =>
    `${enabled ? "Approve all" : "Review"} new copies of site ${id} of ${name}`,
  attestMirror: ([id, version], { name }) =>
    version === 0n
      ? `Withdraw the attestation of mirror ${id} under ${name}`
      : `Attest that mirror ${id} under ${name} serves v${version}`,
};

/** The writes that calldata makes, with its batches opened. */
export function decodeCalls(abi: Interface, data: string, depth = 0): DecodedCall[] {
  const fragment = data.length >= 10 ? abi.getFunction(data.slice(0, 10)) : null;
  if (!fragment || fragment.constant || depth > MAX_BATCH_DEPTH) throw unreadable();
  let args: Result;
  try {
    args = decodeValues(fragment.inputs, `0x${data.slice(10)}`);
  } catch {
    throw unreadable();
  }
  if (fragment.name !== "multicall") return [{ name: fragment.name, args, data }];
  return (args[0] as string[]).flatMap((call) => decodeCalls(abi, call, depth + 1));
}

/** Says what calldata does, one order for each call of a batch. */
export function describeCall(callee: Callee, data: string): string[] {
  return decodeCalls(callee.abi, data).map(({ name, args, data: own }) => {
    const shown = (): string =>
      [...args].map((value) => (typeof value === "string" ? quote(value) : String(value))).join(", ");
    return WORDS[name]?.(args, callee, own) ?? `Call ${name}(${shown()}) on ${callee.name}`;
  });
}

function unreadable(): SitemintError {
  return new SitemintError("input", "InvalidRequest", "The request holds a call that is none of Sitemint's writes.", {
    remedy: "Do not relay it. Ask its signer what it is for.",
  });
}
