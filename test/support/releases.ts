import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { id, Interface, toBeHex } from "ethers";
import { artifacts } from "hardhat";
import { ALL_CONTRACTS, sourceNameOf } from "../../hardhat/deployment/catalog";
import { metadataOf } from "../../hardhat/metadata";
import { readRelease } from "../../scripts/release/release";
import { tempDir } from "./folders";

const DAY = 24 * 60 * 60;
const SOURCE_HASH = /(?<=a2646970667358221220)[0-9a-f]{64}/;
const SITE_BASE = "contracts/site/SiteBase.sol";

/**
 * A change to one contract. Compiling `Site` takes twenty seconds, so the code is patched, while the sources, from
 * which upgrades-core works, are really edited.
 */
export interface Edit {
  code?(hex: string, isRuntime: boolean): string;
  sources?: Record<string, (text: string) => string>;
  abi?(abi: any[]): any[];
}

let compiled: Promise<{ artifact: any; metadata: string }[]> | undefined;

/** Writes an artifacts folder with the system's contracts, as a later release might have them. */
export async function release(edits: Record<string, Edit> = {}): Promise<string> {
  compiled ??= (async () => {
    const all = [];
    for (const name of ALL_CONTRACTS.map(sourceNameOf)) {
      all.push({ artifact: await artifacts.readArtifact(name), metadata: await metadataOf(artifacts, name) });
    }
    return all;
  })();

  const dir = tempDir();
  for (const original of await compiled) {
    const { sourceName, contractName: name } = original.artifact;
    const { artifact, metadata } = edits[name] ? edited(original, edits[name]) : original;
    const folder = join(dir, sourceName);
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${name}.json`), JSON.stringify(artifact));
    writeFileSync(join(folder, `${name}.dbg.json`), JSON.stringify({ buildInfo: "build-info" }));
    writeFileSync(
      join(folder, "build-info"),
      JSON.stringify({ input: {}, output: { contracts: { [sourceName]: { [name]: { metadata } } } } }),
    );
  }
  return dir;
}

/** Writes an artifacts folder with the code and the ABIs that a release froze. The sources in it are today's. */
export function frozenBuild(version: string): Promise<string> {
  const edits = Object.entries(readRelease(version).contracts).map(([name, { abi, bytecode }]): [string, Edit] => {
    // Creation code ends with an invalid opcode, and the code that it leaves follows.
    const runtime = `0x${/fe(60..(?:80)?604052.*0033)/.exec(bytecode)![1]}`;
    return [
      name,
      {
        code: (_, isRuntime) => (isRuntime ? runtime : bytecode),
        abi: () => JSON.parse(new Interface(abi).formatJson()),
      },
    ];
  });
  return release(Object.fromEntries(edits));
}

export function replaced(text: string, from: string | RegExp, to: string): string {
  const result = typeof from === "string" ? text.replaceAll(from, to) : text.replace(from, to);
  if (result === text) throw new Error(`${from} is no longer there to be changed`);
  return result;
}

/** Other code that does the same: its trailer is no longer solc's, so it counts as code. */
export const REWRITTEN: Edit = { code: (hex) => replaced(hex, "64736f6c6343", "64736f6c6443") };

/** Only a comment differs. */
export const REWORDED: Edit = { code: (hex) => replaced(hex, SOURCE_HASH, "ab".repeat(32)) };

/** A `Site` that allows a review delay of `days`, with whatever change to its sources. */
export function siteAllowing(days: number, sources?: Edit["sources"]): Edit {
  const push = (limit: number) => `62${toBeHex(limit * DAY, 3).slice(2)}`;
  return { code: (hex) => replaced(hex, push(90), push(days)), sources };
}

/** Safe: it adds a member to the end of a namespace. */
export const GROWN_SITE = siteAllowing(120, {
  [SITE_BASE]: (text) => replaced(text, "bool hasLink;", "bool hasLink;\nuint256 visits;"),
});

/** Unsafe, though every type is where it was: two counters have changed places. */
export const REORDERED_SITE = siteAllowing(121, {
  [SITE_BASE]: (text) => replaced(text, /(uint32 buildCount;)([\s\S]*?)(uint32 liveVersion;)/, "$3$2$1"),
});

function edited({ artifact, metadata }: { artifact: any; metadata: string }, { code, sources = {}, abi }: Edit) {
  const parsed = JSON.parse(metadata);
  for (const [path, edit] of Object.entries(sources)) parsed.sources[path].content = edit(parsed.sources[path].content);
  const isEdited = Object.keys(sources).length > 0;
  const changed = isEdited ? JSON.stringify(parsed) : metadata;
  const patch = (hex: string, isRuntime: boolean) => {
    const rehashed = isEdited ? hex.replace(SOURCE_HASH, id(changed).slice(2)) : hex;
    return code ? code(rehashed, isRuntime) : rehashed;
  };
  const { bytecode, deployedBytecode } = artifact;
  return {
    artifact: {
      ...artifact,
      abi: abi?.(artifact.abi) ?? artifact.abi,
      bytecode: patch(bytecode, false),
      deployedBytecode: patch(deployedBytecode, true),
    },
    metadata: changed,
  };
}
