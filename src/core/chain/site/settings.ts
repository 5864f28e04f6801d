import { quote } from "../../text/names";
import { SitemintError } from "../../errors";
import { encodeWithBytes, SITE, type SiteWriteOptions, submitToSite } from "../write/calls";
import { siteContract } from "../contracts";
import type { Site } from "./find";
import { formatDuration } from "../parse";
import { PROFILE_FIELDS, profileBytes, readProfileBytes } from "./profile";
import type { Profile } from "./status";
import { defineWrite } from "../write/define";
import type { Write } from "../write/write";
import type { WriteResult } from "../write/types";

export interface UpdateOptions extends SiteWriteOptions {
  /** Fields that are left out keep their bytes. */
  profile?: Partial<Profile>;
  /** In seconds. */
  reviewDelay?: number;
  autoUpgrade?: boolean;
}

interface Change {
  data: string;
  /** Empty if the site is already so. */
  effects: string[];
}

/** Changes any of a site's settings, in one transaction. */
export const updateSite = defineWrite(async (write: Write, options: UpdateOptions): Promise<WriteResult> => {
  const { site, profile = {}, reviewDelay, autoUpgrade } = options;
  const asked: Change[] = [];
  if (PROFILE_FIELDS.some((field) => profile[field] !== undefined)) asked.push(await changeProfile(site, profile));
  if (reviewDelay !== undefined) asked.push(await changeDelay(site, reviewDelay));
  if (autoUpgrade !== undefined) asked.push(await changeUpgrades(site, autoUpgrade));
  if (asked.length === 0) {
    throw new SitemintError("input", "NothingToSet", "No setting was given.", {
      remedy: "Give a profile field, a review delay or the upgrade choice.",
    });
  }

  const changes = asked.filter(({ effects }) => effects.length > 0);
  const [first, second] = changes;
  if (!first) return write.unchanged(`${site.name} already has these settings.`);
  const data = second ? SITE.encodeFunctionData("multicall", [changes.map((change) => change.data)]) : first.data;
  const effects = changes.flatMap((change) => change.effects);
  return submitToSite(write, site, data, { summary: `Change the settings of ${site.name}`, effects });
});

async function changeProfile(site: Site, profile: Partial<Profile>): Promise<Change> {
  const current = await readProfileBytes(site);
  const next = profileBytes(profile, current);
  const effects = PROFILE_FIELDS.filter((_, index) => String(next[index]) !== String(current[index])).map((field) =>
    profile[field] ? `Its ${field} becomes ${quote(profile[field])}.` : `Its ${field} is cleared.`,
  );
  return { data: encodeWithBytes(SITE.getFunction("setProfile"), [next]), effects };
}

async function changeDelay(site: Site, delay: number): Promise<Change> {
  if (!Number.isInteger(delay) || delay < 0 || delay >= 2 ** 32) {
    throw new SitemintError("input", "InvalidDuration", `A review delay cannot be ${delay} seconds.`, {
      remedy: "Choose whole seconds, from none to 90 days.",
    });
  }
  const effect =
    delay === 0
      ? "Review ends: every build goes live as it is published."
      : `Later builds from anyone but the owner wait ${formatDuration(delay)} for review.`;
  const same = Number(await siteContract(site).reviewDelay()) === delay;
  return { data: SITE.encodeFunctionData("setReviewDelay", [delay]), effects: same ? [] : [effect] };
}

async function changeUpgrades(site: Site, enabled: boolean): Promise<Change> {
  const effect = enabled ? "It follows the operator's upgrades, from now." : "It keeps its logic and refuses upgrades.";
  const same = (await siteContract(site).autoUpgrade()) === enabled;
  return { data: SITE.encodeFunctionData("setAutoUpgrade", [enabled]), effects: same ? [] : [effect] };
}
