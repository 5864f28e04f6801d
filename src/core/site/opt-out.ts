import { concat, getAddress, zeroPadValue } from "ethers";
import { SitemintError } from "../errors";
import { siteContract } from "../chain/contracts";
import { parseAddress } from "../chain/ens/names";
import { SITE } from "../execute/calls";
import type { Write } from "../execute/write";
import type { Site } from "./find";
import { unlessNodeFails } from "./go-live";

/** 1.0.0's logic ignores the extra word, and later logic reverts unless it is the one that is named. */
export function optOutData(logic: string): string {
  return concat([SITE.encodeFunctionData("setAutoUpgrade", [false]), zeroPadValue(logic, 32)]);
}

/** The logic that an opt-out's data names, if any. */
export function namedLogic(data: string): string | undefined {
  const digits = /^0x.{72}0{24}(?!0{40})(.{40})/.exec(data)?.[1];
  return digits && getAddress(`0x${digits}`);
}

/** The logic that the site runs, which must be the one that is named, if one is. */
export async function logicToKeep(site: Site, named: string | undefined): Promise<string> {
  const wanted = named === undefined ? undefined : parseAddress(named);
  const running = await siteContract(site).implementation();
  if (!wanted || wanted === running) return running;
  throw new SitemintError("refused", "LogicChanged", `${site.name} runs the logic at ${running}, and not ${wanted}.`, {
    remedy: "An upgrade may have come first. Opt out again only if you accept that logic.",
  });
}

/** If the operator went back to 1.0.0's logic just before, that logic took the opt-out and did not check it. */
export async function confirmOptOut(write: Write, site: Site, logic: string): Promise<void> {
  const { receipt } = write;
  const kept = receipt && (await unlessNodeFails(write, () => siteContract(write.at(site)).implementation()));
  if (!kept || kept === logic) return;
  const message = `Transaction ${receipt.hash} succeeded, but the logic changed just before it: ${site.name} now keeps that at ${kept}, and not ${logic}.`;
  throw new SitemintError("mismatch", "LogicChanged", message, {
    remedy: "If you do not want to keep that logic, have the site follow upgrades again.",
  });
}
