import type { JsonFragment } from "ethers";
import type { Artifacts } from "hardhat/types";

export interface CompiledSources {
  /** The fully qualified name. */
  contract: string;
  /** With its commit, as explorers want it. */
  compilerVersion: string;
  /** Standard JSON input with the contract's own sources and no others. */
  input: { language: string; sources: Record<string, { content: string }>; settings: Record<string, unknown> };
}

interface Metadata {
  compiler: { version: string };
  language: string;
  sources: Record<string, { content: string }>;
  settings: { compilationTarget: Record<string, string> };
}

/** solc's metadata for a compiled contract. hardhat-deploy has solc put the full sources into it. */
export async function metadataOf(
  artifacts: Pick<Artifacts, "readArtifact" | "getBuildInfo">,
  name: string,
): Promise<string> {
  const { sourceName, contractName } = await artifacts.readArtifact(name);
  const buildInfo = await artifacts.getBuildInfo(`${sourceName}:${contractName}`);
  const { metadata } = (buildInfo?.output.contracts[sourceName]?.[contractName] ?? {}) as { metadata?: string };
  if (!metadata) throw new Error(`The build of ${name} is incomplete. Run \`npx hardhat compile --force\`.`);
  return metadata;
}

/** What it takes to compile a contract again, whatever has happened to the checkout since. */
export function sourcesOf(metadata: string): CompiledSources {
  const { compiler, language, sources, settings } = JSON.parse(metadata) as Metadata;
  const { compilationTarget, ...compilerSettings } = settings;
  return {
    contract: Object.entries(compilationTarget).flat().join(":"),
    compilerVersion: compiler.version,
    input: {
      language,
      sources: Object.fromEntries(Object.entries(sources).map(([path, { content }]) => [path, { content }])),
      settings: compilerSettings,
    },
  };
}

/** Has one explorer verify one contract. Resolves with false if it was verified already. */
export type Verifier = (
  deployed: { address: string; abi: JsonFragment[]; args: string[]; transactionHash?: string },
  sources: CompiledSources,
) => Promise<boolean>;
