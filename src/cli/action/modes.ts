import { resolve } from "node:path";
import { parseDuration } from "../../core/chain/parse";
import type { SiteStatus } from "../../core/site/status";
import { sleep } from "../../core/retry";
import type { Findings } from "../../core/review/finding";
import { packScanned } from "../../node/folder/pack";
import { scanFolder } from "../../node/folder/scan";
import { describeFailure, EXIT_CODES, inputError, INTERRUPTED } from "../failure";
import { branchHead, fetchHistory } from "./history";
import { Job, type Runner } from "./job";

interface Inputs {
  folder: string;
  flags: string[];
}

type Mode = (job: Job, inputs: Inputs) => Promise<number>;
type Written = { outcome?: string; cid?: string; version?: number; status?: string };

const POLL_MS = 10_000;
const MAX_FINDINGS_OUTPUT = 100;
const MODES = new Map<string, Mode>(Object.entries({ publish, approve, review }));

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
  const { env } = job.runner;
  if (!(await fetchHistory(env)))
    job.log("warning: The git history could not be fetched, so an older commit may go unnoticed.");
  const commit = ["--commit", env.GITHUB_SHA ?? "none"];
  const { code, json, text } = await job.command<Written>(["publish", folder, "--if-newer", ...commit, ...flags]);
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
    throw inputError(
      "InvalidUsage",
      "Only a job for a branch may approve.",
      "Run it on a push to your protected branch, or on a schedule.",
    );
  }
  const deadline = Date.now() + 1000 * parseDuration(env.ACTION_WAIT || "30m");
  // As `verify` does it: `pack` would refuse a harmless key that the publishing job has let through.
  const { cid } = await packScanned(scanFolder({ folder, hidden: flags.includes("--hidden") }).root, { signal });
  job.setOutputs({ cid });

  job.log(`Waiting for ${cid} to be pending`);
  let status = await job.command<SiteStatus>(["status"], { quiet: true });
  const isOurs = (build: SiteStatus["live"]): boolean => build?.contenthash.cid === cid;
  // A pending build of another commit may be an earlier push's, which this push's will replace.
  const isSettled = ({ code, json }: typeof status): boolean =>
    json ? isOurs(json.pending ?? json.live) || json.pending?.commit === env.GITHUB_SHA : code !== EXIT_CODES.network;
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
  const head = (await fetchHistory(env)) ? await branchHead(env) : undefined;
  if (!head)
    throw inputError(
      "BranchUnknown",
      "The branch's newest commit cannot be fetched.",
      "Run actions/checkout first, with `contents: read`.",
    );
  if (head !== env.GITHUB_SHA) {
    job.setOutputs({ outcome: "superseded" });
    return end(job, "Nothing to approve", `The branch has moved on to ${head}, whose own job decides.`, 0);
  }
  if (!pending)
    throw inputError(
      "NoPendingBuild",
      "No build became pending in time.",
      "Check the job that publishes, and run this one again.",
    );
  // A revert whose own publish failed leaves the reverted build pending, with its approvals.
  if (isOurs(live) && !isOurs(pending)) {
    const text = `This build is already live as v${live?.version}, but v${pending.version} has other content and can still replace it. Veto it, unless it should go live.`;
    return end(job, `v${pending.version} is still pending`, text, EXIT_CODES.mismatch);
  }

  const { code, json, text } = await job.command<Written>([
    "verify",
    folder,
    `v${pending.version}`,
    "--approve",
    ...flags,
  ]);
  job.setOutputs({ outcome: json?.outcome, version: pending.version });
  job.summarise(`v${pending.version} is ${code === 0 ? "" : "not "}approved`, text);
  return code;
}

async function review(job: Job, { folder, flags }: Inputs): Promise<number> {
  const { code, json, text } = await job.command<Findings & { to: { cid?: string } }>(["diff", folder, ...flags]);
  const high = json?.findingCounts.high;
  if (json)
    job.setOutputs({
      outcome: "reviewed",
      cid: json.to.cid,
      high,
      findings: JSON.stringify(json.findings.slice(0, MAX_FINDINGS_OUTPUT)),
    });
  job.summarise(json ? `High findings against the live build: ${high}` : "Not reviewed", text);
  return code;
}

/** Ends the step with words that the log does not have yet. */
function end(job: Job, title: string, text: string, code: number): number {
  job.log(text);
  job.summarise(title, text);
  return code;
}
