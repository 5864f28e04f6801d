import { escapeInvisible } from "../../core/text/text";
import type { SitemintError, Warning } from "../../core/errors";
import type { Failure } from "../failure";
import type { Environment, Host, Writer } from "../host";
import { Secrets } from "../secrets";
import { bold, cyan, green, red, render, type Text, yellow } from "./text";

export interface Report {
  /** The result for `--json`. Its keys are a public interface. `undefined` is written as null, a bigint as a string. */
  json: object;
  lines: Text[];
  /** For a result that is also a failure, such as a folder that differs. */
  failure?: SitemintError;
}

/** The keys of `--json` that every result has. */
export const RESULT_KEYS = ["ok", "warnings"];

const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const FRAME_MS = 80;
/** How often a step that is still running is logged, when the output is not a terminal. */
const LOG_MS = 10_000;
const CLEAR_LINE = "\r\x1b[K";

export type { Warning };

export function hasColour(writer: Writer, env: Environment): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return !["0", "false"].includes(env.FORCE_COLOR);
  return isInteractive(writer, env);
}

function isInteractive(writer: Writer, env: Environment): boolean {
  return writer.isTTY === true && env.TERM !== "dumb";
}

/** All printing: results go to standard output and the rest to standard error, escaped and with secrets hidden. */
export class Output {
  readonly secrets: Secrets;
  json = false;
  private readonly warnings: Warning[] = [];
  private running: { label: string; detail: string; shownAt: number; timer?: NodeJS.Timeout } | undefined;
  private reported = false;
  private closed = false;

  constructor(private readonly host: Pick<Host, "args" | "env" | "stdout" | "stderr">) {
    this.secrets = new Secrets(host.args);
    this.secrets.learn(host.env);
  }

  /** Shows the current step. It may be called often: a terminal redraws one line, and a log is rate-limited. */
  progress(label: string, detail = ""): void {
    if (this.closed) return;
    const interactive = isInteractive(this.host.stderr, this.host.env);
    if (this.running?.label !== label) {
      this.endProgress();
      this.running = { label, detail, shownAt: 0 };
      if (interactive) this.running.timer = setInterval(() => this.draw(), FRAME_MS).unref();
    }
    const { shownAt } = this.running;
    this.running.detail = detail;
    if (Date.now() - shownAt < (interactive ? FRAME_MS : LOG_MS)) return;
    this.running.shownAt = Date.now();
    if (interactive) this.draw();
    else this.write(this.host.stderr, [shownAt && detail ? `${label}: ${detail}` : `${label}...`]);
  }

  /** Shows progress on a terminal only, and keeps it out of logs. */
  waiting(label: string): void {
    if (isInteractive(this.host.stderr, this.host.env)) this.progress(label);
  }

  /** Ends the current step with a permanent line. */
  done(text: Text): void {
    this.endProgress();
    this.note(isInteractive(this.host.stderr, this.host.env) ? [green("✓ "), text] : text);
  }

  note(...lines: Text[]): void {
    this.write(this.host.stderr, lines);
  }

  warn({ code, message }: Warning): void {
    const clean = this.secrets.hide(message);
    // The list is for the JSON result. A server has already printed that, and its list would grow for ever.
    if (!this.reported) {
      if (this.warnings.some((warning) => warning.message === clean)) return;
      this.warnings.push({ code, message: clean });
    }
    this.note([yellow("warning: "), clean]);
  }

  report({ json, lines }: Report): void {
    this.endProgress();
    if (this.json) this.writeJson({ ok: true, ...json });
    else this.write(this.host.stdout, lines);
    this.reported = true;
  }

  fail({ kind, code, stack, ...failure }: Failure, report?: Report): void {
    this.endProgress();
    const message = this.secrets.hideSuspected(failure.message);
    const remedy = failure.remedy && this.secrets.hideSuspected(failure.remedy);
    if (this.json) this.writeJson({ ok: false, ...report?.json, error: { kind, code, message, remedy } });
    else if (report) this.write(this.host.stdout, report.lines);
    this.note([red(bold("error: ")), message, remedy ? ` ${remedy}` : ""]);
    if (stack) this.note(...this.secrets.hideSuspected(stack).split("\n"));
  }

  endProgress(): void {
    if (this.running?.timer) this.host.stderr.write(CLEAR_LINE);
    clearInterval(this.running?.timer);
    this.running = undefined;
  }

  /** Silences a command that is still running after an interruption. */
  close(): void {
    this.endProgress();
    this.closed = true;
  }

  private draw(): void {
    if (!this.running) return;
    const { stderr, env } = this.host;
    const frame = SPINNER.charAt(Math.floor(Date.now() / FRAME_MS) % SPINNER.length);
    const text = this.clean(`${this.running.label} ${this.running.detail}`);
    // With wrapping off, a long line cannot spill onto a second one that the next frame would not erase.
    stderr.write(`${CLEAR_LINE}\x1b[?7l${render(cyan(frame), hasColour(stderr, env))} ${text}\x1b[?7h`);
  }

  private readonly clean = (text: string): string => escapeInvisible(this.secrets.hide(text));

  private write(writer: Writer, lines: Text[]): void {
    if (this.closed || lines.length === 0) return;
    if (this.running?.timer) this.host.stderr.write(CLEAR_LINE);
    const colour = hasColour(writer, this.host.env);
    writer.write(lines.map((line) => `${render(line, colour, this.clean)}\n`).join(""));
  }

  private writeJson(result: object): void {
    if (this.closed || this.reported) return;
    const json = JSON.stringify({ ...result, warnings: this.warnings }, (_key, value: unknown) => {
      if (typeof value === "string") return this.secrets.hide(value);
      return typeof value === "bigint" ? value.toString() : (value ?? null);
    });
    // The escapes are JSON's own, so a program reads the exact text and a terminal gets none of it raw.
    this.host.stdout.write(`${escapeInvisible(json)}\n`);
  }
}
