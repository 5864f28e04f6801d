import { diffChars } from "diff";
import type { Warning } from "../core/errors";
import { COMMANDS } from "./commands";
import { FLAGLESS_VARIABLES, longName } from "./flags";
import type { Environment } from "./host";

const PREFIX = "SITEMINT_";
const MAX_NAME_LENGTH = 64;

/**
 * Warns of each `SITEMINT_` variable with a mistyped name, which would otherwise be ignored in silence.
 * @param providers What `--provider` gave. Each has a token of its own name.
 */
export function unknownVariables(env: Environment, providers: string[] = []): Warning[] {
  const flags = COMMANDS.flatMap((command) => Object.entries(command.flags));
  const known = [...new Set(flags.flatMap(([, { variable }]) => variable ?? [])), ...FLAGLESS_VARIABLES];
  const tokens = providers.map((provider) => `${PREFIX}${provider.replace(/=.*/s, "").trim().toUpperCase()}_TOKEN`);
  const adviceOn = (name: string): string => {
    const long = `--${name.slice(PREFIX.length).toLowerCase().replaceAll("_", "-")}`;
    const [, flag] = flags.find(([key]) => longName(key) === long) ?? [];
    return flag && !flag.variable ? `Pass ${long} instead.` : `Did you mean ${flag?.variable ?? nearest(name, known)}?`;
  };
  return Object.keys(env)
    .filter((name) => name.toUpperCase().startsWith(PREFIX) && !known.includes(name) && !tokens.includes(name))
    .map((name) => name.slice(0, MAX_NAME_LENGTH))
    .map((name) => ({
      code: "UnknownVariable",
      message: `${name} is set, and Sitemint has no such variable. ${adviceOn(name.toUpperCase())}`,
    }));
}

/** The known name that is most like this one: by shared words first, then by a shared prefix and few edits. */
function nearest(name: string, known: string[]): string {
  const scored = known.map((other) => {
    const shared = [...other].findIndex((letter, index) => letter !== name[index]);
    const edits = editDistance(name, other);
    const words = other.split("_").filter((word) => name.split("_").includes(word)).length;
    return { other, words, edits, score: edits - (shared < 0 ? other.length : shared) };
  });
  return scored.sort((a, b) => b.words - a.words || a.score - b.score || a.edits - b.edits)[0]?.other ?? "";
}

function editDistance(a: string, b: string): number {
  return diffChars(a, b).reduce((sum, { added, removed, value }) => sum + (added || removed ? value.length : 0), 0);
}
