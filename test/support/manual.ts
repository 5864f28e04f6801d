import { COMMON_KEYS, manualRows } from "../../scripts/release/manual";

/** The keys that the manual promises for a command line that succeeds, and that has this outcome if it is a write. */
export function documentedKeys(args: string[], outcome?: string): string[] {
  const line = `${args.join(" ")} `.replace(/^(--\S+=\S+ |--\S+ \S+ )+/, "");
  const all = manualRows("JSON");
  const firstOfWrites = all.findIndex(([names]) => names![0]!.startsWith('"'));
  const rows = outcome ? all : all.slice(0, firstOfWrites);
  const applies = (name: string) => name === `"${outcome}"` || line.startsWith(`${name} `);
  const own = rows.flatMap(([names, keys]) => (names!.some(applies) ? keys! : []));
  return [...new Set([...COMMON_KEYS.result, ...(outcome ? COMMON_KEYS.write : []), ...own])];
}
