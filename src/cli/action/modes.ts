import { resolve } from "node:path";
import { parseDuration } from "../../core/chain/parse";
import { SitemintError } from "../../core/errors";
import { sleep } from "../../core/retry";
import type { Findings } from "../../core/review/finding";
import type { SiteStatus } from "../../core/site/status";
import { packScanned } from "../../node/folder/pack";
import { scanFolder } from "../../node/folder/scan";
import { readHead, readRemoteHead } from "../../node/publish/git";
import { describeFailure, EXIT_CODES, inputError, INTERRUPTED } from "../failure";
import { findCheckout } from "./checkout";
import { Job, type Runner } from "./job";

interface Inputs {
  folder: string;
  flags: string[];
}

type Mode = (job: Job, inputs: Inputs) => Promise<number>;
type WriteJson = { outcome?: string; cid?: string; version?: number; status?: string };

const POLL_MS = 10_000;
const MAX_FINDINGS_OUTPUT = 100;
const CHECK_OUT = "Run actions/checkout first, or give its `path` as the input `checkout`.";
export const MODES = new Map<string, Mode>(Object.entries({ publish, approve, review }));

/** The GitHub Action. It gives the exit code of the command that it ran, and never throws. */
export async function runAction(runner: Runner): Promise<number> {
  const job = new Job(runner);
  const { ACTION_MODE = "", ACTION_FOLDER = "", ACTION_FLAGS = "", GITHUB_WORKSPACE = "" } = runner.env;
  try {
    const mode = MODES.get(ACTION_MODE.trim().toLowerCase());
    if (!mode)
      throw inputError("InvalidUsage", "The input `mode` is none of the modes.", "Give publish, approve or review.");
    // An empty folder would mean the whole checkout.
    if (!ACTION_FOLDER.trim()) throw inputError("InvalidUsage", "The input `folder` is empty.", "Name the built site.");
    return await mode(job, {
      folder: resolve(GITHUB_WORKSPACE, ACTION_FOLDER.trim()),
      flags: ACTION_FLAGS.match(/\S+/g) ?? [],
    });
  } catch (error) {
    const { kind, message, remedy = "" } = runner.signal.aborted ? INTERRUPTED : describeFailure(error, false);
    return end(job, "Sitemint failed", `error: ${message} ${remedy}`, EXIT_CODES[kind]);
  }
}

async function publish(job: Job, { folder, flags }: Inputs): Promise<number> {
  const checkout = findCheckout(folder, job.runner.env);
  const args = ["publish", folder, "--if-newer", ...flags];
  if (!flags.some((flag) => /^--commit(=|$)/.test(flag))) {
    // GITHUB_SHA is the event's commit, which need not be the one that was checked out and built.
    args.push("--commit", checkout ? (await readHead(checkout.folder, { env: checkout.env })).commit : "none");
    if (!checkout) job.log(`warning: The job has no checkout, so no commit is recorded. ${CHECK_OUT}`);
  }
  // Without a checkout, git must still not run in the folder.
  const fallback = { folder: job.runner.env.GITHUB_WORKSPACE ?? ".", env: { ...job.runner.env, GIT_DIR: ".git" } };
  const { code, json, text } = await job.command<WriteJson>(args, { checkout: checkout ?? fallback });
  job.setOutputs({ outcome: json?.outcome, cid: json?.cid, version: json?.version, status: json?.status });
  const titles: Record<string, string> = {
    sent: `v${json?.version} is ${json?.status}`,
    unchanged: "Nothing to publish",
  };
  job.summarise(titles[json?.outcome ?? ""] ?? "Not published", text);
  return code;
}

/** Approves only this job's own build of its own branch, and never builds what the pending build names. */
async function approve(job: Job, { folder, flags }: Inputs): Promise<number> {
  const { env, signal } = job.runner;
  if (!env.GITHUB_REF?.startsWith("refs/heads/") || env.GITHUB_EVENT_NAME?.startsWith("pull_request")) {
    const remedy = "Run it on a push to your protected branch, or on a schedule.";
    throw inputError("InvalidUsage", "Only a job for a branch may approve.", remedy);
  }
  const checkout = findCheckout(folder, env);
  if (!checkout) throw inputError("BranchUnknown", "The job has no checkout, so its commit is unknown.", CHECK_OUT);
  const git = { env: checkout.env, signal };
  const { commit, branch = env.GITHUB_REF.slice("refs/heads/".length) } = await readHead(checkout.folder, git);
  const deadline = Date.now() + 1000 * parseDuration(env.ACTION_WAIT || "30m");
  // Packed with no checks, as by `verify`: they would refuse a harmless key that the publishing job has allowed.
  const { cid } = await packScanned(scanFolder({ folder, hidden: flags.includes("--hidden") }).root, { signal });
  job.setOutputs({ cid });

  job.log(`Waiting for ${cid} to be pending`);
  let status = await job.command<SiteStatus>(["status"], { quiet: true });
  const isOurs = (build: SiteStatus["live"]): boolean => build?.contenthash.cid === cid;
  // A pending build of another commit may be an earlier push's, which this push's will replace.
  const isSettled = ({ code, json }: typeof status): boolean =>
    json ? isOurs(json.pending ?? json.live) || json.pending?.commit === commit : code !== EXIT_CODES.network;
  while (!isSettled(status) && Date.now() < deadline) {
    await sleep(Math.min(POLL_MS, deadline - Date.now()), signal);
    status = await job.command<SiteStatus>(["status"], { quiet: true });
  }
  if (!status.json) return end(job, "Not approved", status.text, status.code);

  const { pending, live } = status.json;
  if (isOurs(live) && !pending) {
    job.setOutputs({ outcome: "unchanged", version: live?.version });
    return end(job, "Nothing to approve", `This build is already live as v${live?.version}.`, 0);
  }
  // An old commit may have a known flaw, and a thief can publish its bytes too.
  const head = await readRemoteHead(checkout.folder, branch, git).catch((error: unknown) => {
    if (!(error instanceof SitemintError)) throw error;
    const remedy = "Give the job `contents: read`, or pass a `token` that has it.";
    throw inputError("BranchUnknown", `The branch's newest commit is unknown. ${error.message}`, remedy);
  });
  if (head !== commit) {
    job.setOutputs({ outcome: "superseded" });
    const text = `This job has ${commit} checked out, and the branch is at ${head}. The job for that commit decides.`;
    return end(job, "Nothing to approve", text, 0);
  }
  if (!pending) {
    throw inputError("NoPendingBuild", "No build became pending in time.");
  }
  // A revert whose own publish failed leaves the reverted build pending, with its approvals.
  if (isOurs(live) && !isOurs(pending)) {
    const text = `This build is already live as v${live?.version}, but v${pending.version} has other content and can still replace it. Veto it, unless it should go live.`;
    return end(job, `v${pending.version} is still pending`, text, EXIT_CODES.mismatch);
  }

  const verify = ["verify", folder, `v${pending.version}`, "--approve", ...flags];
  const { code, json, text } = await job.command<WriteJson>(verify);
  job.setOutputs({ outcome: json?.outcome, version: pending.version });
  job.summarise(`v${pending.version} is ${code === 0 ? "" : "not "}approved`, text);
  return code;
}

async function review(job: Job, { folder, flags }: Inputs): Promise<number> {
  const { code, json, text } = await job.command<Findings & { to: { cid?: string } }>(["diff", folder, ...flags]);
  const high = json?.findingCounts.high;
  const findings = json && JSON.stringify(json.findings.slice(0, MAX_FINDINGS_OUTPUT));
  job.setOutputs({ outcome: json && "reviewed", cid: json?.to.cid, high, findings });
  job.summarise(json ? `High findings against the live build: ${high}` : "Not reviewed", text);
  return code;
}

/** Ends the step with a text that goes to both the log and the summary. */
function end(job: Job, title: string, text: string, code: number): number {
  job.log(text);
  job.summarise(title, text);
  return code;
}
