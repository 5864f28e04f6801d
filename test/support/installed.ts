import { execFile } from "node:child_process";
import { cpSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { tempDir } from "./folders";
import { ROOT } from "./hardhat-process";
import { startRegistry } from "./npm-registry";

/** Runs a program as a new user would, with none of the developer's variables or settings. */
export function runProgram(program: string, args: string[], cwd: string, variables: object = {}) {
  const env = { PATH: process.env.PATH, HOME: tempDir(), ...variables };
  return new Promise<{ code: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(program, args, { cwd, env, maxBuffer: 2 ** 26 }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** Gives standard output, or fails with all that the program said. */
export async function succeed(...call: Parameters<typeof runProgram>): Promise<string> {
  const { code, stdout, stderr } = await runProgram(...call);
  if (code !== 0) throw new Error(`${call[0]} ${call[1].join(" ")} ended with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/**
 * Starts to install the working tree in two empty folders, so that the quicker can be used while the other builds.
 * Both are built from a copy, which leaves `dist/` here alone.
 */
export async function installBothWays() {
  const repository = await commitWorkingTree();
  const registry = await startRegistry(ROOT);
  const settings = {
    npm_config_registry: registry.url,
    npm_config_cache: tempDir(),
    npm_config_globalconfig: join(tempDir(), "none"),
    npm_config_audit: "false",
    npm_config_update_notifier: "false",
  };

  /** @param project A folder to copy and install into, in place of an empty one. */
  async function install(source: string, project?: string): Promise<string> {
    const folder = tempDir();
    if (project) cpSync(project, folder, { recursive: true });
    else writeFileSync(join(folder, "package.json"), "{}");
    await succeed("npm", ["install", source], folder, settings);
    return folder;
  }

  async function pack(): Promise<string> {
    const clone = tempDir();
    await succeed("git", ["clone", repository, "."], clone);
    symlinkSync(join(ROOT, "node_modules"), join(clone, "node_modules"));
    return join(clone, (await succeed("npm", ["pack"], clone, settings)).trim().split("\n").at(-1)!);
  }

  function explain(error: unknown): never {
    if (registry.missing.length === 0) throw error;
    throw new Error(`npm's cache has lost ${registry.missing[0]}. Run npm ci to fill it.`, { cause: error });
  }

  const packed = pack();
  const tarball = packed.then((file) => install(file)).catch(explain);
  const git = install(`git+${pathToFileURL(repository)}`).catch(explain);
  const example = packed.then((file) => install(file, join(ROOT, "examples", "solidity"))).catch(explain);
  return { packed, tarball, git, example, ended: Promise.allSettled([tarball, git, example]).then(registry.close) };
}

async function commitWorkingTree(): Promise<string> {
  const repository = tempDir();
  await succeed("git", ["init", "--bare"], repository);
  const git = (...args: string[]) => succeed("git", ["--git-dir", repository, "--work-tree", ROOT, ...args], ROOT);
  await git("add", "--all", "--", ".", ":!test");
  await git("-c", "user.name=Test", "-c", "user.email=test@example.org", "commit", "--message", "Package");
  return repository;
}
