import { existsSync } from "node:fs";
import { parseVersion, type VersionRef } from "../../core/chain/parse";
import { SitemintError } from "../../core/errors";
import type { BlockSource } from "../../core/ipfs/blocks";
import type { Cid } from "../../core/ipfs/cid";
import { tryParseCid } from "../../core/ipfs/cid-input";
import { cidOf, findBaseOfLive } from "../../core/review/versions";
import { type Build, getBuild, getLiveBuild } from "../../core/site/builds";
import type { Site } from "../../core/site/find";
import { sourceOf } from "../../core/storage/storage";
import { describePasted } from "../../core/text/pasted";
import { openFolder } from "../../node/folder/compare";
import type { CheckOptions } from "../../node/folder/rules/check";
import type { Context, Input } from "../command";
import { inputError } from "../failure";
import type { CHECKS, HIDDEN, SOURCES, TARGET } from "../flags";
import { bold, type Text } from "../print/text";
import { openStorage } from "./storage";
import { openSite } from "./target";

type BuildsInput = Input<typeof TARGET & typeof SOURCES & typeof HIDDEN>;

export interface NamedBuild {
  cid: Cid;
  json: Build | { cid: Cid; folder?: string };
  title: Text;
}

/** Finds the builds that a user names by version, CID or folder. It reads the chain only for a version. */
export class NamedBuilds {
  site: Site | undefined;

  private constructor(
    private readonly input: BuildsInput,
    private readonly context: Context,
    /** Has the blocks of every build that was found. */
    public source: BlockSource,
  ) {}

  static async open(input: BuildsInput, context: Context): Promise<NamedBuilds> {
    return new NamedBuilds(input, context, sourceOf(await openStorage(input, context)));
  }

  /** What a build is compared with by default: the live one, or for that one the release before it. */
  async baseOf({ json }: NamedBuild): Promise<NamedBuild | undefined> {
    const [site, { output }] = [await this.openSite(), this.context];
    const isLive = "live" in json && json.live;
    const build = await (isLive ? findBaseOfLive(site, (warning) => output.warn(warning)) : getLiveBuild({ site }));
    return build && fromBuild(build);
  }

  async find(text: string): Promise<NamedBuild> {
    const version = tryParseVersion(text);
    if (version !== undefined) return fromBuild(await getBuild({ site: await this.openSite(), version }));
    // A path is a folder, even if the folder is named after a CID.
    const cid = text.startsWith(".") || (text.startsWith("/") && existsSync(text)) ? undefined : tryParseCid(text);
    if (cid) return { cid, json: { cid }, title: cid };
    if (!existsSync(text)) {
      throw inputError("InvalidVersion", `${describePasted(text)} is not a version, a CID or a folder.`);
    }
    const folder = await openFolder({ folder: text, hidden: this.input.hidden, source: this.source });
    for (const warning of folder.warnings) this.context.output.warn(warning);
    this.source = folder.source;
    return { cid: folder.cid, json: { cid: folder.cid, folder: text }, title: [bold(text), "  ", folder.cid] };
  }

  private async openSite(): Promise<Site> {
    return (this.site ??= await openSite({ ...this.input, atHead: true }, this.context));
  }
}

function fromBuild(build: Build): NamedBuild {
  const cid = cidOf(build);
  return {
    cid,
    json: build,
    title: [bold(`v${build.version}`), ` ${(build.live ? "live" : build.status).padEnd(8)}  `, cid],
  };
}

function tryParseVersion(text: string): VersionRef | undefined {
  try {
    return parseVersion(text);
  } catch (error) {
    if (error instanceof SitemintError) return undefined;
    throw error;
  }
}

/** How a folder is read and checked, for each command that takes one in. */
export function readChecks(input: Input<typeof CHECKS>, { output }: Context): CheckOptions & { hidden: boolean } {
  const { hidden, strict, allowSecret: allowSecrets } = input;
  return { hidden, strict, allowSecrets, secrets: output.secrets.held() };
}
