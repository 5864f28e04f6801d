import { SitemintError } from "../../errors";
import { type Build, getBuild, getHistory, getLiveBuild } from "./builds";
import { nothingToDo, SITE, type SiteWriteOptions, submitToSite } from "../write/calls";
import type { Site } from "./find";
import { confirmLive, lapseEffects, linkEffects } from "./go-live";
import type { VersionRef } from "../parse";
import { defineWrite } from "../write/define";
import type { Write } from "../write/write";
import type { WriteResult } from "../write/types";

export type ReleaseResult = WriteResult & { version: number };

/** Makes the pending build live. Give `version` to be sure that it is the build that was reviewed. */
export const promoteBuild = defineWrite(
  async (write: Write, options: SiteWriteOptions & { version?: VersionRef }): Promise<ReleaseResult> => {
    const { site } = options;
    const [build, links] = await Promise.all([
      getBuild({ site, version: options.version ?? "pending" }),
      linkEffects(site),
    ]);
    const { version } = build;
    if (build.live) return { ...write.unchanged(`v${version} of ${site.name} is already live.`), version };

    const result = await submitToSite(write, site, SITE.encodeFunctionData("promote", [version]), {
      summary: `Promote v${version} of ${site.name}`,
      effects: [servesEffect(site, build), ...links],
    });
    await confirmLive(write, site);
    return { ...result, version };
  },
);

/** Makes a released build live again: unless `version` is given, the newest one with other content before the live. */
export const rollback = defineWrite(
  async (write: Write, options: SiteWriteOptions & { version?: VersionRef }): Promise<ReleaseResult> => {
    const { site } = options;
    const [build, lapses, links] = await Promise.all([
      options.version === undefined ? previousRelease(site) : getBuild({ site, version: options.version }),
      lapseEffects(site),
      linkEffects(site),
    ]);
    const { version } = build;
    const data = SITE.encodeFunctionData("rollback", [version]);
    // A stuck publish from this key would end what is live, unless the rollback takes its place.
    if (build.live && lapses.length === 0 && !write.hasEarlier) {
      const reason = `v${version} of ${site.name} is already live.`;
      return { ...(await nothingToDo(write, { to: site.address, data }, reason)), version };
    }

    const result = await submitToSite(write, site, data, {
      summary: `Roll ${site.name} back to v${version}`,
      effects: [servesEffect(site, build), ...lapses, ...links],
      urgent: true,
    });
    await confirmLive(write, site);
    return { ...result, version };
  },
);

/** Bars a build for good, which vetoes a pending build and takes the site offline if it is live. */
export const revokeBuild = defineWrite(
  async (write: Write, options: SiteWriteOptions & { version: VersionRef }): Promise<ReleaseResult> => {
    const { site } = options;
    const [{ version, status, live, contenthash }, current, links] = await Promise.all([
      getBuild({ site, version: options.version }),
      getLiveBuild({ site }),
      linkEffects(site),
    ]);
    const data = SITE.encodeFunctionData("revokeBuild", [version]);
    if (!live && current?.contenthash.text === contenthash.text) {
      const message = `The live build, v${current.version}, has the same content, and stays live.`;
      write.warn({ code: "ContentStillLive", message });
    }
    if (status === "revoked") {
      const reason = `v${version} of ${site.name} is already revoked.`;
      return { ...(await nothingToDo(write, { to: site.address, data }, reason)), version };
    }

    const effects = [`v${version} (${contenthash.text}) can never go live or resolve again.`];
    if (status === "pending") effects.push("This vetoes the pending build.");
    if (live) {
      effects.push(`It is live, so ${site.name} goes offline until a rollback or a new build.`);
      effects.push(...links);
    }
    const result = await submitToSite(write, site, data, {
      summary: `Revoke v${version} of ${site.name}`,
      effects,
      urgent: true,
    });
    if (live) await confirmLive(write, site);
    return { ...result, version };
  },
);

/** As a Verifier, says that a build's commit rebuilds to its content hash, or with `verified: false` withdraws that. */
export const attestBuild = defineWrite(
  async (
    write: Write,
    options: SiteWriteOptions & { version: VersionRef; verified?: boolean },
  ): Promise<ReleaseResult> => {
    const { site, verified = true } = options;
    const build = await getBuild({ site, version: options.version });
    const { version } = build;
    const data = SITE.encodeFunctionData("attest", [version, verified]);
    const subject = `v${version} of ${site.name}`;
    if (build.verified === verified) {
      const reason = `${subject} is ${verified ? "already" : "not"} attested.`;
      return { ...(await nothingToDo(write, { to: site.address, data }, reason)), version };
    }

    if (verified && !build.commit) write.warn({ code: "NoCommit", message: `${subject} records no commit.` });
    const claim = `You vouch that ${build.commit ? `commit ${build.commit}` : "its source"} builds ${build.contenthash.text}.`;
    const words = verified
      ? { summary: `Attest ${subject}`, effects: [claim] }
      : { summary: `Withdraw the attestation of ${subject}` };
    return { ...(await submitToSite(write, site, data, words)), version };
  },
);

function servesEffect(site: Site, { contenthash }: Build): string {
  return `${site.name} serves ${contenthash.text}.`;
}

async function previousRelease(site: Site): Promise<Build> {
  const { builds } = await getHistory({ site });
  const live = builds.find((build) => build.live);
  // A revocation bars one version, but its content is as harmful under another.
  const barred = new Set(
    builds.filter((build) => build.status === "revoked" || build.live).map((build) => build.contenthash.text),
  );
  const found = builds.find(
    (build) =>
      build.version < (live?.version ?? Infinity) && build.status === "released" && !barred.has(build.contenthash.text),
  );
  if (found) return found;
  throw new SitemintError("input", "NoEarlierBuild", `${site.name} has no earlier released build to go back to.`, {
    remedy: "Name a version from its history, or publish a new build.",
  });
}
