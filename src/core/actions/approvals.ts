import type { VersionRef } from "../chain/parse";
import { SitemintError } from "../errors";
import type { WriteContext } from "../execute/context";
import { defineWrite } from "../execute/run";
import { parseContenthash } from "../ipfs/contenthash";
import { planOperations } from "../site/plan";
import { toVersion, writeBuild } from "./releases";
import { findBuild, requireApprovalSupport } from "../site/state";
import type { SiteWriteOptions } from "./site-write";

export interface ApproveOptions extends SiteWriteOptions {
  version: VersionRef;
  /** The CID or content hash that was reviewed. Nothing is approved unless the version has it. */
  contenthash?: string;
}

/**
 * As a Reviewer, approves the pending build.
 * @example
 * ```ts
 * import { approveBuild, getBuild } from "sitemint/core";
 *
 * const { version, contenthash } = await getBuild({ site, version: "pending" });
 * await approveBuild({ site, via, version, contenthash: contenthash.text });
 * ```
 */
export const approveBuild = defineWrite((write: WriteContext, options: ApproveOptions) => {
  const wanted = toVersion(options.version);
  return writeBuild(write, options, { history: "required" }, ({ snapshot }) => {
    requireApprovalSupport(snapshot);
    const { version, contenthash } = findBuild(snapshot, wanted);
    const reviewed = options.contenthash === undefined ? contenthash : parseContenthash(options.contenthash);
    if (reviewed.text !== contenthash.text) {
      const message = `v${version} of ${snapshot.name} is ${contenthash.text}, and not the ${reviewed.text} that was reviewed.`;
      throw new SitemintError("mismatch", "WrongContenthash", message, { remedy: "Review that version again." });
    }
    const approval = { type: "approveBuild", version, contenthash: contenthash.hex } as const;
    return { ...planOperations(snapshot, write.from, [approval]), version };
  });
});

/**
 * As a Reviewer, withdraws from the pending build for good, which also voids a signed approval that is not yet relayed.
 * It fails if the build has gone live.
 * @example
 * ```ts
 * import { withdrawApproval } from "sitemint/core";
 *
 * await withdrawApproval({ site, via, version: 4 });
 * ```
 */
export const withdrawApproval = defineWrite(
  (write: WriteContext, options: SiteWriteOptions & { version: VersionRef }) => {
    const wanted = toVersion(options.version);
    return writeBuild(write, options, { versions: [wanted] }, ({ snapshot }) => {
      requireApprovalSupport(snapshot);
      const { version } = findBuild(snapshot, wanted);
      return { ...planOperations(snapshot, write.from, [{ type: "withdrawApproval", version }]), version };
    });
  },
);

/**
 * As a Verifier, says that a build's commit rebuilds to its content hash, or with `verified: false` withdraws that.
 * @example
 * ```ts
 * import { attestBuild } from "sitemint/core";
 *
 * await attestBuild({ site, via, version: "live" });
 * ```
 */
export const attestBuild = defineWrite(
  (write: WriteContext, options: SiteWriteOptions & { version: VersionRef; verified?: boolean }) => {
    const [wanted, { verified = true }] = [toVersion(options.version), options];
    return writeBuild(write, options, { versions: [wanted] }, ({ snapshot }) => {
      const { version } = findBuild(snapshot, wanted);
      return { ...planOperations(snapshot, write.from, [{ type: "attest", version, verified }]), version };
    });
  },
);
