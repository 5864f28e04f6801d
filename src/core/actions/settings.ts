import { parseAddress } from "../chain/ens/names";
import type { VersionRef } from "../chain/parse";
import { SitemintError } from "../errors";
import type { WriteContext } from "../execute/context";
import { defineWrite } from "../execute/run";
import type { WriteResult } from "../execute/types";
import { previewOperations, type SiteOperation } from "../site/operations";
import { vetoOperation } from "../site/operations/releases";
import { requireLogic, type SettingChanges, settingOperations } from "../site/operations/settings";
import { planNothing, planOperations, type SitePlan } from "../site/plan";
import { toVersion } from "./releases";
import { findBuild, type SiteSnapshot } from "../site/state";
import { type SiteWriteOptions, writeToSite } from "./site-write";

export interface UpdateOptions extends SiteWriteOptions, SettingChanges {
  /** With `autoUpgrade: false`, the logic that the opt-out means to keep. Unless given, the one that the site runs. */
  keepLogic?: string;
  /** A pending build to veto in the same transaction, so that a lower threshold does not free it. */
  veto?: VersionRef;
}

/**
 * Changes any of a site's settings, in one transaction.
 * @example
 * ```ts
 * import { updateSite } from "sitemint/core";
 *
 * await updateSite({ site, via, reviewDelay: 7200, approvalThreshold: 2 });
 * ```
 */
export const updateSite = defineWrite(async (write: WriteContext, options: UpdateOptions): Promise<WriteResult> => {
  if (options.keepLogic !== undefined && options.autoUpgrade !== false) {
    throw new SitemintError("input", "InvalidUsage", "The logic to keep belongs to an opt-out.", {
      remedy: "Turn automatic upgrades off in the same change.",
    });
  }
  const veto = options.veto === undefined ? undefined : toVersion(options.veto);
  const { result } = await writeToSite(write, options.site, { versions: [veto] }, ({ snapshot }) =>
    planSettings(snapshot, write.from, { ...options, veto }),
  );
  return result;
});

function planSettings(site: SiteSnapshot, sender: string, options: UpdateOptions): SitePlan {
  if (options.keepLogic !== undefined) requireLogic(site, parseAddress(options.keepLogic));
  const asked: SiteOperation[] = settingOperations(site, options);
  if (asked.length === 0) {
    throw new SitemintError("input", "NothingToSet", "No setting was given.");
  }
  if (options.veto !== undefined) asked.unshift(vetoOfPending(site, options.veto));

  const previews = previewOperations(site, sender, asked);
  const warnings = previews.flatMap((preview) => preview.warnings ?? []);
  const changes = asked.filter((_, index) => !previews[index]?.redundant);
  if (changes.length === 0)
    return { ...planNothing(site, sender, `${site.name} already has these settings.`), warnings };
  return { ...planOperations(site, sender, changes), summary: `Change the settings of ${site.name}`, warnings };
}

function vetoOfPending(site: SiteSnapshot, wanted: VersionRef): SiteOperation {
  const build = findBuild(site, wanted);
  if (build.status !== "released") return vetoOperation(site, build, site.live);
  const message = `v${build.version} of ${site.name} has been released, so no threshold holds it back.`;
  throw new SitemintError("refused", "WentLiveFirst", message, { remedy: "Veto it by itself." });
}
