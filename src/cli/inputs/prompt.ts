import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { escapeInvisible } from "../../core/text/text";
import type { Host } from "../host";

interface PromptOptions {
  question: string;
  /** Show nothing of what is typed. */
  secret?: boolean;
  host: Pick<Host, "stdin" | "stderr">;
  /** While a prompt is open Ctrl-C is a key press and not a signal, so the prompt passes it on. */
  interrupt: AbortController;
}

/** Reads one line from the terminal. The end of input is an empty answer. */
export function prompt({ question, secret, host, interrupt }: PromptOptions): Promise<string> {
  let echo = true;
  const output = new Writable({
    write(chunk: Buffer, _encoding, callback) {
      if (echo) host.stderr.write(chunk.toString());
      callback();
    },
  });
  const reader = createInterface({ input: host.stdin, output, terminal: true, signal: interrupt.signal });
  return new Promise((resolve, reject) => {
    let answer: string | undefined;
    reader.on("SIGINT", () => interrupt.abort());
    reader.on("close", () => {
      if (secret || answer === undefined) host.stderr.write("\n");
      if (interrupt.signal.aborted) reject(interrupt.signal.reason);
      else resolve(answer ?? "");
    });
    reader.question(`${escapeInvisible(question)} `, (line) => {
      answer = line;
      reader.close();
    });
    echo = !secret;
  });
}
