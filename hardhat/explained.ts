import { HardhatPluginError } from "hardhat/plugins";
import type { HardhatRuntimeEnvironment } from "hardhat/types";
import { redactor } from "../src/core/redact";
import { fileError } from "../src/node/fs-errors";
import { SitemintError } from "../src/core/errors";
import { sentenceOf } from "./deployment/checks/findings";
import { readVariablesLeniently, type Variables } from "./variables";

/** Hides the key, the explorer's key and the secret parts of every node's URL. */
export function secretsOf(variables: Variables): (text: string) => string {
  return redactor(Object.entries(variables).flatMap(([name, value]) => (/_(KEY|URL)$/.test(name) ? value : [])));
}

/** Hardhat prints a plugin's error as a message, and any other with its stack and properties, secrets included. */
export async function explained<T>(hre: HardhatRuntimeEnvironment, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (thrown) {
    const hide = secretsOf(readVariablesLeniently(hre.config.paths.root));
    const error = fileError(thrown, "write", (thrown as NodeJS.ErrnoException).path ?? "the records") as Error;
    if (error instanceof SitemintError) throw new HardhatPluginError("sitemint", hide(sentenceOf(error)));
    // For --show-stack-traces.
    const origin = Object.assign(new Error(), { stack: hide(error.stack ?? error.message) });
    throw new HardhatPluginError("sitemint", hide(error.message), origin);
  }
}
