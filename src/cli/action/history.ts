import { execFile } from "node:child_process";
import { promisify } from "node:util";
import type { Environment } from "../host";

const TIMEOUT_MS = 300_000;

/** Fetches every branch's whole history, which a checkout lacks: a job that is run again is behind its branch. */
export async function fetchHistory(env: Environment): Promise<boolean> {
  const header = `http.${env.GITHUB_SERVER_URL}/.extraheader`;
  const login = Buffer.from(`x-access-token:${env.ACTION_TOKEN}`).toString("base64");
  // In variables, since other processes can read arguments. The empty value drops a header that the checkout left.
  const settings = env.ACTION_TOKEN && {
    GIT_CONFIG_COUNT: "2",
    GIT_CONFIG_KEY_0: header,
    GIT_CONFIG_VALUE_0: "",
    GIT_CONFIG_KEY_1: header,
    GIT_CONFIG_VALUE_1: `AUTHORIZATION: basic ${login}`,
  };
  const deepen = (await git(env, "rev-parse", "--is-shallow-repository")) === "true" ? ["--unshallow"] : [];
  const branches = "+refs/heads/*:refs/remotes/origin/*";
  return (
    (await git({ ...env, ...settings }, "fetch", "--quiet", "--no-tags", ...deepen, "origin", branches)) !== undefined
  );
}

/** The newest commit of the branch that the job runs for, as last fetched. */
export function branchHead(env: Environment): Promise<string | undefined> {
  return git(env, "rev-parse", "--verify", `refs/remotes/origin/${env.GITHUB_REF_NAME}`);
}

/** Undefined if it fails. Its words are dropped, as they may hold a remote's login. */
function git(env: Environment, ...args: string[]): Promise<string | undefined> {
  const own = Object.entries(env).filter(([name]) => !name.startsWith("SITEMINT_"));
  const options = {
    cwd: env.GITHUB_WORKSPACE,
    env: { ...Object.fromEntries(own), GIT_TERMINAL_PROMPT: "0" },
    timeout: TIMEOUT_MS,
  };
  return promisify(execFile)("git", args, options).then(
    ({ stdout }) => stdout.trim(),
    () => undefined,
  );
}
