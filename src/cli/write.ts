import type { Plan, WriteOptions, WriteResult } from "../core/execute/types";
import type { Contenthash } from "../core/ipfs/contenthash";
import type { Site } from "../core/site/find";
import { grouped } from "../core/text/text";
import { formatEth } from "../core/tx/gas";
import { writeFileAtomically } from "../node/pending-file";
import type { Context, Input, Report } from "./command";
import { inputError } from "./failure";
import type { WRITE, YES } from "./flags";
import { openSite, type TargetInput } from "./inputs/target";
import { chooseWriteMode } from "./inputs/write-mode";
import { amount, count, size } from "./print/format";
import { buildTitle } from "./print/status";
import { bold, cyan, type Field, fields, green, red, type Text, yellow } from "./print/text";

/** The keys of `--json` that every write has, and those that each outcome adds. */
export const WRITE_KEYS = ["site", "outcome", "summary", "effects", "file"];
export const OUTCOME_KEYS: Record<WriteResult["outcome"], string[]> = {
  sent: ["from", "transactions", "after"],
  "dry-run": ["from", "gas", "gasPrice", "cost"],
  signed: ["from"],
  safe: ["from"],
  unchanged: [],
};

/** Only the commands that ask first have `--yes`. */
type WriteInput = Input<typeof WRITE> & Partial<Input<typeof YES>>;

/** What a command adds to the report that every write has. */
type Describe<Result> = (result: Result) => { json?: object; fields?: Field[] };

/** Runs a write to the site that the flags name. */
export async function writeSite<Result extends WriteResult>(
  input: WriteInput & TargetInput,
  context: Context,
  action: (options: WriteOptions & { site: Site }) => Promise<Result>,
  describe?: Describe<Result>,
): Promise<Report> {
  const site = await openSite({ ...input, atHead: true }, context);
  const report = await write(input, context, (options) => action({ ...options, site }), describe);
  return { ...report, json: { site: site.name, ...report.json } };
}

/** Runs a write in the mode that the flags choose. It asks for confirmation, shows progress and reports the result. */
export async function write<Result extends WriteResult>(
  input: WriteInput,
  context: Context,
  action: (options: WriteOptions) => Promise<Result>,
  describe?: Describe<Result>,
): Promise<Report> {
  const { output, signal } = context;
  const { via, file } = await chooseWriteMode(input, context);
  let asked = false;
  let sent: string | undefined;
  signal.addEventListener("abort", () => {
    const message = `${sent} may have gone out, and stopping does not take it back. See sitemint status before a retry.`;
    if (sent) output.warn({ code: "TransactionPending", message });
  });
  const result = await action({
    via,
    signal,
    confirm: input.yes === false ? (plan) => ((asked = true), confirm(plan, context)) : undefined,
    onWarning: (warning) => output.warn(warning),
    onProgress: (progress) => {
      if (progress.transaction) sent = progress.transaction.hash;
      else if (via.mode === "relay" && progress.step === "wait") sent = "The signed request";
      output.progress(progress.message, amount(progress));
    },
  });
  for (const warning of result.warnings) output.warn(warning);

  const { request, batch, after, ...rest } = result as Result & { request?: unknown; batch?: unknown };
  const written = (request ?? batch) ? file : undefined;
  if (written) writeFileAtomically(written, `${JSON.stringify(request ?? batch, null, 2)}\n`);
  if (file && !written) output.note(`There is nothing to send, so ${file} was not written.`);

  const extra = describe?.(result);
  const details = fields([
    ...(extra?.fields ?? []),
    ...outcomeFields(result, via.mode === "relay", written),
    ...(after ? stateFields(after) : []),
  ]);
  const effects = asked ? [] : bullets(result.effects);
  return {
    json: { ...rest, ...extra?.json, ...(result.outcome === "sent" && { after }), file: written },
    lines: [headline(result), ...effects, ...(details.length > 0 ? ["", ...details] : [])],
  };
}

async function confirm({ summary, effects }: Plan, context: Context): Promise<boolean> {
  const { output, ask } = context;
  output.endProgress();
  output.note(bold(summary), ...bullets(effects));
  if (!ask) {
    throw inputError("ConfirmationNeeded", "This cannot be undone, and there is no terminal to ask at.");
  }
  return askYesNo("Go ahead?", context);
}

/** With no terminal, the answer is no. */
export async function askYesNo(question: string, { ask }: Context): Promise<boolean> {
  return /^y(es)?$/i.test((await ask?.(`${question} [y/N]`))?.trim() ?? "");
}

function bullets(sentences: string[]): Text[] {
  return sentences.map((sentence) => `  - ${sentence}`);
}

function headline({ outcome, summary }: WriteResult): Text {
  const label = {
    sent: green("Done:"),
    unchanged: green("Nothing to do:"),
    "dry-run": cyan("Dry run, nothing sent:"),
    signed: cyan("Signed, not yet sent:"),
    safe: cyan("For the Safe, not yet sent:"),
  }[outcome];
  return [bold(label), " ", summary];
}

function outcomeFields(result: WriteResult, relayed: boolean, file = ""): Field[] {
  switch (result.outcome) {
    case "unchanged":
      return [];
    case "sent": {
      const gas = result.transactions.reduce((sum, { gasUsed }) => sum + gasUsed, 0);
      const cost = result.transactions.reduce((sum, each) => sum + BigInt(each.cost), 0n);
      return [
        ...result.transactions.map(({ hash }): Field => ["Transaction", hash]),
        ["Cost", `${formatEth(cost)} for ${grouped(gas)} gas${relayed ? ", paid by the relay" : ""}`],
      ];
    }
    case "dry-run":
      return [
        ["From", result.from],
        ["Cost", `about ${formatEth(BigInt(result.cost))} for ${grouped(result.gas)} gas`],
      ];
    case "signed":
      return [
        ["Signer", result.from],
        ["Next", `Anyone with ether can send it: sitemint relay ${file}`],
      ];
    case "safe":
      return [
        ["Safe", result.from],
        ["Next", `Load ${file} in the Safe's Transaction Builder.`],
      ];
  }
}

/** What is live and pending after the write, and the next step if one is due. */
function stateFields({ live, pending }: NonNullable<WriteResult["after"]>): Field[] {
  const next = pending
    ? `To stop it: sitemint veto v${pending.version}. To release it: sitemint promote v${pending.version}`
    : !live && "To bring a build back: sitemint rollback. Or publish a new one.";
  return [
    ["Live", live ? buildTitle(live, green) : red("nothing")],
    ["Pending", pending ? buildTitle(pending, yellow) : "nothing"],
    ["Next", next],
  ];
}

interface Content {
  contenthash?: Contenthash;
  commit: string;
  files?: number;
  bytes?: number;
  storedAt: string[];
}

/** What `publish` and `mint` say of the build that they add. */
export function describeContent(content: Content): { json: object; fields: Field[] } {
  const { contenthash, commit, files, bytes, storedAt } = content;
  return {
    json: { contenthash, cid: contenthash?.cid, files, bytes },
    fields: [
      [contenthash?.cid ? "CID" : "Content", contenthash?.cid ?? contenthash?.text],
      ["Size", files !== undefined && `${count(files, "file")}, ${size(bytes ?? 0)}`],
      ["Commit", commit],
      ["Stored at", storedAt.join(", ")],
    ],
  };
}
