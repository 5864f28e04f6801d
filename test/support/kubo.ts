import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";
import type { Context } from "mocha";
import { tempDir } from "./folders";
import { needProgram } from "./programs";

export type KuboDaemon = Awaited<ReturnType<typeof startKuboDaemon>>;

/**
 * A real Kubo on free loopback ports. It is online, as a user's is, but has no peers, routers or DNS lookups.
 * @param authorizations Its `API.Authorizations`.
 * @param gateway More of its `Gateway` settings.
 */
export async function startKuboDaemon(context: Context, authorizations?: object, gateway?: object) {
  const binary = needProgram(context, "Kubo", ["ipfs"]);
  const repo = tempDir();
  const env = { HOME: repo, IPFS_PATH: repo, IPFS_TELEMETRY: "off" };
  const ipfs = async (...args: string[]) => (await promisify(execFile)(binary, args, { env })).stdout.trim();
  const read = (name: string) => readFileSync(join(repo, name), "utf8").trim();

  await ipfs("init", "--profile", "test,unixfs-v1-2025,autoconf-off");
  const config = JSON.parse(read("config"));
  config.Routing = { Type: "none" };
  config.HTTPRetrieval = { Enabled: false };
  Object.assign(config.Gateway, { NoDNSLink: true }, gateway);
  config.API.Authorizations = authorizations;
  writeFileSync(join(repo, "config"), JSON.stringify(config));

  const child = spawn(binary, ["daemon"], { env, stdio: ["ignore", "pipe", "pipe"] });
  const exited = once(child, "close");
  const kill = () => void child.kill("SIGKILL");
  process.once("exit", kill);
  let log = "";
  child.stderr.on("data", (chunk) => (log += chunk));

  for await (const line of createInterface(child.stdout)) {
    if (line !== "Daemon is ready") continue;
    child.stdout.resume();
    return {
      /** Runs Kubo's own command, and gives what it printed. */
      ipfs,
      /** A multiaddr, as Kubo prints it. */
      api: read("api"),
      url: `http://127.0.0.1:${read("api").split("/").at(-1)}`,
      /** Removes a block's file, as a failing disk would, and leaves its pin. */
      async loseBlock(cid: string) {
        const key = await ipfs("cid", "format", "-f", "%M", "-b", "base32upper", cid.replace("/ipfs/", ""));
        rmSync(join(repo, "blocks", key.slice(-3, -1), `${key}.data`));
      },
      gateway: new URL(read("gateway")),
      async stop() {
        process.off("exit", kill);
        kill();
        await exited;
      },
    };
  }
  await exited;
  throw new Error(`Kubo did not start: ${log}`);
}
