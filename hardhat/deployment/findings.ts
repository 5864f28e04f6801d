import { SitemintError } from "../../src/core/errors";

/** Collects what is wrong, so that an operator sees every problem in one run. */
export class Findings {
  readonly problems: string[] = [];
  readonly warnings: string[] = [];

  problem(text: string): void {
    this.problems.push(text);
  }

  warn(text: string): void {
    this.warnings.push(text);
  }

  /** Records a `SitemintError` from `check` as a problem. A network error is also thrown, since no later check could run. */
  async attempt<T>(check: () => T | Promise<T>, prefix = ""): Promise<T | undefined> {
    try {
      return await check();
    } catch (error) {
      if (!(error instanceof SitemintError)) throw error;
      this.problem(prefix + formatError(error));
      if (error.kind === "network") throw this.toError();
      return undefined;
    }
  }

  toError(): SitemintError {
    const count = this.problems.length === 1 ? "1 problem" : `${this.problems.length} problems`;
    const list = this.problems.map((problem) => `- ${indent(problem)}`).join("\n");
    return new SitemintError("input", "PreflightFailed", `Nothing was sent. Found ${count}:\n${list}`);
  }

  throwIfAny(): void {
    if (this.problems.length > 0) throw this.toError();
  }
}

export function formatError({ message, remedy }: SitemintError): string {
  return remedy ? `${message}${message.endsWith("\n") ? "" : " "}${remedy}` : message;
}

export function indent(text: string, width = 2): string {
  return text.replace(/\n+/g, `\n${" ".repeat(width)}`);
}

export function invalidFlag(message: string, remedy: string): SitemintError {
  return new SitemintError("input", "InvalidFlag", message, { remedy });
}
