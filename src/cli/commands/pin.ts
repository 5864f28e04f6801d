import { existsSync } from "node:fs";
import { parseVersion } from "../../core/chain/parse";
import { getBuild } from "../../core/site/builds";
import { SitemintError } from "../../core/errors";
import type { Cid } from "../../core/ipfs/cid";
import { tryParseCid } from "../../core/ipfs/cid-input";
import { distinct } from "../../core/storage/copies";
import { checkPins, cidToPin, type Copy, noProvider, pinContent } from "../../core/storage/pins";
import type { Storage } from "../../core/storage/storage";
import { loadLocalBuild } from "../../node/publish/local-build";
import { type CheckInput, readChecks } from "../inputs/checks";
import type { Context, Report, Run } from "../command";
import { amount } from "../print/format";
import { type CopyInput, openStorage, readCopyOptions, type StorageInput } from "../inputs/storage";
import { openSite, type TargetInput } from "../inputs/target";
import { bold, fields, green, red, type Text } from "../print/text";

interface PinInput extends TargetInput, StorageInput, CopyInput, CheckInput {
  build?: string;
  check: boolean;
}

interface Subject {
  cid: Cid;
  site?: string;
  version?: number;
}

const VERSION = /^(v?\d+|live|pending)$/i;

export const pin: Run<PinInput> = async (input, context) => {
  const { output, signal } = context;
  const storage = await openStorage(input, context);
  const options = { ...readCopyOptions(input, storage), storage, signal };
  const subject = await findSubject(input, storage, context);
  const { cid, site: name } = subject;
  if (!input.check) {
    const { copies } = await pinContent({
      ...options,
      cid,
      name,
      onWarning: (warning) => output.warn(warning),
      onProgress: (progress) => output.progress(progress.message, amount(progress)),
    });
    return report(subject, copies);
  }

  output.waiting(`Looking for ${cid}`);
  const copies = await checkPins({ ...options, cid });
  if (copies.length === 0) throw noProvider("ask");
  const lacking = copies.filter(({ state }) => state !== "held");
  const counted = copies.filter(({ kind, state }) => kind === copies[0]?.kind && state === "held");
  if (options.minCopies ? distinct(counted) >= options.minCopies : lacking.length === 0) return report(subject, copies);
  const message = `${cid} was not found at ${lacking.map(({ name }) => name).join(", ")}.`;
  const remedy = lacking.find(({ state }) => state === "failed")?.error?.remedy ?? "Run this again without --check.";
  return { ...report(subject, copies), failure: new SitemintError("network", "CopyMissing", message, { remedy }) };
};

/** Only a version needs the chain. A folder that is named like one is written as `./v3`. */
async function findSubject(input: PinInput, storage: Storage, context: Context): Promise<Subject> {
  const { build: given = "live" } = input;
  const { output, signal } = context;
  if (VERSION.test(given.trim())) {
    const version = parseVersion(given);
    const site = await openSite(input, context);
    const build = await getBuild({ site, version });
    return { site: site.name, version: build.version, cid: cidToPin(build) };
  }
  const pasted = existsSync(given) ? undefined : tryParseCid(given);
  if (pasted) return { cid: pasted };

  output.waiting("Packing");
  const store = input.check ? undefined : storage.store;
  const { cid, warnings } = await loadLocalBuild({ ...readChecks(input, context), path: given, store, signal });
  for (const warning of warnings) output.warn(warning);
  return { cid };
}

function report({ site, version, cid }: Subject, copies: Copy[]): Report {
  const state = ({ state, error }: Copy): Text => [
    state === "held" || state === "stored" ? green(state) : red(state),
    error ? `: ${error.message}` : "",
  ];
  return {
    json: { site, version, cid, copies },
    lines: [
      site ? [bold(`v${version} of ${site}`), `, ${cid}`] : bold(cid),
      ...fields(copies.map((copy) => [copy.name, state(copy)])),
    ],
  };
}
