import type { NewerOptions } from "../../core/site/older-work";
import { ancestryIn } from "../../node/publish/git";
import type { Context } from "../command";

/** How a write learns the order of commits. Only with `--if-newer` does git fetch the history that it lacks. */
export function readNewerOptions(
  ifNewer: boolean,
  folder: string,
  { checkout, output, signal }: Context,
): NewerOptions {
  const isAncestor = ancestryIn(checkout?.folder ?? folder, {
    fetch: ifNewer,
    env: checkout?.env,
    signal,
    onWarning: ifNewer ? (warning) => output.warn(warning) : undefined,
  });
  return { ifNewer, isAncestor };
}
