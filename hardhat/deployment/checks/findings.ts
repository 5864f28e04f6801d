import { SitemintError } from "../../../src/core/errors";

/** Collects what is wrong, so that an operator hears all of it at once. */
export class Findings {
  readonly problems: string[] = [];
  readonly warnings: string[] = [];

  problem(text: string): void {
    this.problems.push(text);
  }

  warn(text: string): void {
    this.warnings.push(text);
  }

  /** Notes an expected failure of `check` as a problem. A node that fails ends the checking: nothing was learned. */
  async attempt<T>(check: () => T | Promise<T>, prefix = ""): Promise<T | undefined> {
    try {
      return await check();
    } catch (error) {
      if (!(error instanceof SitemintError)) throw error;
      this.problem(prefix + sentenceOf(error));
      if (error.kind === "network") throw this.refusal();
      return undefined;
    }
  }

  refusal(): SitemintError {
    const count = this.problems.length === 1 ? "1 problem" : `${this.problems.length} problems`;
    const list = this.problems.map((problem) => `- ${indent(problem)}`).join("\n");
    return new SitemintError("input", "PreflightFailed", `Nothing was sent. Found ${count}:\n${list}`);
  }

  throwIfAny(): void {
    if (this.problems.length > 0) throw this.refusal();
  }
}

export function sentenceOf({ message, remedy }: SitemintError): string {
  return remedy ? `${message}${message.endsWith("\n") ? "" : " "}${remedy}` : message;
}

export function indent(text: string, width = 2): string {
  return text.replace(/\n+/g, `\n${" ".repeat(width)}`);
}
