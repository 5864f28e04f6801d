import { execFileSync } from "node:child_process";
import { type Files, makeFolder } from "./folders";

const SETTINGS = ["user.name=Test", "user.email=test@example.org", "commit.gpgsign=false"];

/** A repository with one commit of these files. */
export function makeRepository(files: Files) {
  const top = makeFolder(files);
  const git = (...args: string[]) =>
    execFileSync("git", [...SETTINGS.flatMap((pair) => ["-c", pair]), ...args], { cwd: top, stdio: "pipe" })
      .toString()
      .trim();
  const commit = () => (git("add", "."), git("commit", "--allow-empty", "-m", "Change"), git("rev-parse", "HEAD"));
  git("init");
  return { top, git, commit, head: commit() };
}
