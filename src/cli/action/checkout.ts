import { existsSync, readdirSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { quote } from "../../core/text/names";
import { inputError } from "../failure";
import type { Checkout, Environment } from "../host";

/** How far below the workspace a checkout is looked for. */
const MAX_DEPTH = 3;

/**
 * The checkout that a folder was built from: the one that the input `checkout` names, or the one that holds the folder,
 * or the workspace's only one. A repository inside the folder is never chosen. A build may have written it, and git
 * runs programs that a repository's configuration names.
 */
export function findCheckout(folder: string, env: Environment): Checkout | undefined {
  const workspace = resolve(env.GITHUB_WORKSPACE ?? "");
  const named = env.ACTION_CHECKOUT?.trim();
  if (named && !isCheckout(resolve(workspace, named))) {
    throw inputError("InvalidUsage", `${quote(named)} is not a checkout.`, "Give the `path` of actions/checkout.");
  }
  const top = named ? resolve(workspace, named) : (holderOf(folder, workspace) ?? onlyCheckout(workspace, folder));
  // With GIT_DIR, git also reads a checkout that another user owns, as it is in a job's container.
  return top ? { folder: top, env: { ...env, ...tokenSettings(env), GIT_DIR: join(top, ".git") } } : undefined;
}

function holderOf(folder: string, workspace: string): string | undefined {
  for (let parent = dirname(folder); parent.startsWith(workspace + sep); parent = dirname(parent)) {
    if (isCheckout(parent)) return parent;
  }
  return isCheckout(workspace) ? workspace : undefined;
}

function onlyCheckout(workspace: string, folder: string): string | undefined {
  const search = (parent: string, depth: number): string[] => {
    if (parent === folder) return [];
    if (isCheckout(parent)) return [parent];
    if (depth === MAX_DEPTH) return [];
    const children = readdirSync(parent, { withFileTypes: true }).filter((entry) => entry.isDirectory());
    return children.flatMap(({ name }) => search(join(parent, name), depth + 1));
  };
  const found = search(workspace, 0);
  if (found.length < 2) return found[0];
  const names = found.map((path) => quote(relative(workspace, path))).join(", ");
  const remedy = "Name the one that the folder was built from in the input `checkout`.";
  throw inputError("InvalidUsage", `The workspace has several checkouts: ${names}.`, remedy);
}

function isCheckout(folder: string): boolean {
  return existsSync(join(folder, ".git"));
}

/** Has git send the job's token to GitHub's server alone. It goes in variables, as other processes can read arguments. */
function tokenSettings({ ACTION_TOKEN, GITHUB_SERVER_URL }: Environment): Environment {
  if (!ACTION_TOKEN || !GITHUB_SERVER_URL) return {};
  const header = `http.${GITHUB_SERVER_URL}/.extraheader`;
  return {
    GIT_CONFIG_COUNT: "2",
    // The empty value drops the header that actions/checkout may have left.
    GIT_CONFIG_KEY_0: header,
    GIT_CONFIG_VALUE_0: "",
    GIT_CONFIG_KEY_1: header,
    GIT_CONFIG_VALUE_1: `AUTHORIZATION: basic ${Buffer.from(`x-access-token:${ACTION_TOKEN}`).toString("base64")}`,
  };
}
