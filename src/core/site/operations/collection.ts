// The operations of the router and of the mirror registry. Their subject is the parent name.
import { COLLECTION_ROLES, roleTitle } from "../../chain/parse";
import { quote } from "../../text/names";
import { type Definition, type Definitions, ownerOr } from "./operation";
import { commitText, contentText } from "./releases";
import type { RoleOperation } from "./roles";
import { profileText, type ProfileValues } from "./settings";

type Transfer<Type> = { type: Type; from: string; to: string; tokenId: number };

/** Content hashes and commits are hex. A role is its index in `COLLECTION_ROLES`. */
export type RouterOperation =
  | { type: "mint"; to: string; label: string; profile: ProfileValues; contenthash: string; commit: string }
  | { type: "burn"; tokenId: number }
  | Transfer<"transferFrom">
  | Transfer<"safeTransferFrom">
  | RoleOperation;

export type MirrorOperation =
  | { type: "addMirror"; tokenId: number; url: string; contenthash: string }
  | { type: "reviewMirror"; id: number; approved: boolean }
  | { type: "removeMirror"; id: number }
  | { type: "setAutoApprove"; tokenId: number; enabled: boolean }
  | { type: "attestMirror"; id: number; version: number };

const transfer: Pick<Definition<Transfer<string>>, "params" | "describe"> = {
  params: ["from", "to", "tokenId"],
  describe: ({ to, tokenId }, parent) => `Transfer site ${tokenId} of ${parent} to ${to}`,
};

export const ROUTER_OPERATIONS: Definitions<RouterOperation> = {
  mint: {
    params: ["to", "label", "profile", "contenthash", "commit"],
    describe: ({ to, label }, parent) => `Mint ${quote(`${label}.${parent}`)} for ${to}`,
    details: ({ contenthash, commit, profile }) =>
      `, serving ${contentText(contenthash)}${commitText(commit)}, with ${profileText(profile)}`,
  },
  burn: { params: ["tokenId"], describe: ({ tokenId }, parent) => `Burn site ${tokenId} of ${parent}` },
  transferFrom: transfer,
  safeTransferFrom: { ...transfer, whyNot: ownerOr() },
  grantRole: {
    params: ["role", "account"],
    describe: ({ role, account }, parent) => `Give ${account} ${roleOf(role, parent)}`,
  },
  revokeRole: {
    params: ["role", "account"],
    describe: ({ role, account }, parent) => `Take ${roleOf(role, parent)} from ${account}`,
  },
  renounceRole: { params: ["role"], describe: ({ role }, parent) => `Give up ${roleOf(role, parent)}` },
};

export const MIRROR_OPERATIONS: Definitions<MirrorOperation> = {
  addMirror: {
    params: ["tokenId", "url", "contenthash"],
    describe: ({ tokenId, url }, parent) => `Offer ${quote(url)} as a mirror of site ${tokenId} of ${parent}`,
    details: ({ contenthash }) => (contenthash === "0x" ? "" : `, serving ${contentText(contenthash)}`),
  },
  reviewMirror: {
    params: ["id", "approved"],
    describe: ({ id, approved }, parent) => `${approved ? "Approve" : "Reject"} mirror ${id} under ${parent}`,
    whyNot: ownerOr("controller"),
  },
  removeMirror: {
    params: ["id"],
    describe: ({ id }, parent) => `Remove mirror ${id} under ${parent}`,
    // The mirror's host may too, but a site's state does not list hosts.
    whyNot: ownerOr("controller", "guardian"),
  },
  setAutoApprove: {
    params: ["tokenId", "enabled"],
    describe: ({ tokenId, enabled }, parent) =>
      `${enabled ? "Approve all" : "Review"} new copies of site ${tokenId} of ${parent}`,
  },
  attestMirror: {
    params: ["id", "version"],
    describe: ({ id, version }, parent) =>
      version === 0
        ? `Withdraw the attestation of mirror ${id} under ${parent}`
        : `Attest that mirror ${id} under ${parent} serves v${version}`,
  },
};

function roleOf(role: number, parent: string): string {
  return `the ${roleTitle(COLLECTION_ROLES, role)} role of ${parent}`;
}
