import { execFileSync, spawn } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import type { Wallet } from "ethers";
import { parse, stringify } from "yaml";
import { ACTION_BUNDLE, bundleAction } from "../../../scripts/build/action";
import { runAction } from "../../../src/cli/action/modes";
import { useCommand } from "../../support/cli-chain";
import { SiteRole } from "../../support/fixture";
import { makeFolder, tempDir } from "../../support/folders";
import { makeRepository } from "../../support/git";
import { ROOT } from "../../support/hardhat-process";
import { runProgram, succeed } from "../../support/installed";
import { fund, loadSite, owner, publisher, stranger as reviewer } from "../../support/library";
import { readPage } from "../../support/markdown";
import { startRegistry } from "../../support/npm-registry";
import { needProgram } from "../../support/programs";
import { startGateway, startKubo, type StorageServer } from "../../support/storage-servers";

const ADDRESS = "0x5fbdb2315678afecb367f032d93f642f64180aa3";
const EXAMPLES = readdirSync(join(ROOT, "examples")).filter((file) => file.startsWith("github-"));

const git = (cwd: string, ...args: string[]) => execFileSync("git", args, { cwd, stdio: "pipe" });

/** A repository whose build copies `page` to dist. `push` commits a page, and gives a shallow checkout of that commit. */
function repository() {
  const build = "mkdir -p dist && cp page dist/index.html";
  const origin = makeRepository({
    "package.json": JSON.stringify({ scripts: { build } }),
    "package-lock.json": '{"lockfileVersion":3,"packages":{"":{}}}',
  });
  origin.git("branch", "--move", "--force", "main");
  return function push(page: string, path = ".") {
    writeFileSync(join(origin.top, "page"), page);
    const [commit, workspace] = [origin.commit(), tempDir()];
    git(workspace, "clone", "--depth", "1", `file://${origin.top}`, path);
    execFileSync("sh", ["-c", build], { cwd: join(workspace, path) });
    return { GITHUB_WORKSPACE: workspace, GITHUB_SHA: commit };
  };
}

describe("the GitHub Action", () => {
  const { setup, ok } = useCommand();
  let kubo: StorageServer;
  let gateway: StorageServer;
  before(async () => {
    const blocks = new Map();
    [kubo, gateway] = [await startKubo({ blocks }), await startGateway({ blocks })];
  });
  after(() => Promise.all([kubo.close(), gateway.close()]));

  async function loadGated() {
    const { contract } = await loadSite();
    await fund(publisher);
    await ok(["publish", makeFolder({ "index.html": "<p>First" }), "--kubo", kubo.url], { as: owner });
    await contract.setReviewDelay(3600);
    await contract.setApprovalThreshold(1);
    await contract.grantRole(SiteRole.Reviewer, reviewer);
    return contract;
  }

  const variablesOf = (mode: string, checkout: object, as?: Wallet, more = {}) => ({
    ...{ PATH: process.env.PATH, XDG_DATA_HOME: tempDir(), GITHUB_REF: "refs/heads/main", ...checkout },
    ...{ GITHUB_OUTPUT: join(tempDir(), "output"), GITHUB_STEP_SUMMARY: join(tempDir(), "summary") },
    ...{ ACTION_MODE: mode, ACTION_FOLDER: "dist", ACTION_WAIT: "0", SITEMINT_PRIVATE_KEY: as?.privateKey },
    ...{ SITEMINT_RPC_URL: setup.url, SITEMINT_SITE: "docs.sites.eth", SITEMINT_KUBO: kubo.url, ...more },
  });

  async function step(...inputs: Parameters<typeof variablesOf>) {
    const env = variablesOf(...inputs);
    writeFileSync(env.GITHUB_OUTPUT, "");
    let log = "";
    const code = await runAction({
      env,
      log: { write: (text) => (log += text) },
      signal: new AbortController().signal,
    });
    const written = [...readFileSync(env.GITHUB_OUTPUT, "utf8").matchAll(/^(\w+)<<(.+)\n(.*)\n\2$/gm)];
    const outputs = Object.fromEntries(written.map(([, name, , value]) => [name, value]));
    return { code, log, outputs, summary: readFileSync(env.GITHUB_STEP_SUMMARY, "utf8") };
  }

  it("publishes a push, and nothing when an older job is run again from its shallow checkout", async () => {
    const [contract, push] = [await loadGated(), repository()];
    const [older, newer] = [push("<p>Older"), push("<p>Newer")];
    const { code, outputs, summary } = await step("publish", newer, publisher);
    expect({ code, ...outputs }).to.include({ code: 0, outcome: "sent", version: "3", status: "pending" });
    expect(summary).to.include("### v3 is pending").and.include(outputs.cid);
    expect((await contract.getBuild(3)).commit).to.equal(`0x${newer.GITHUB_SHA}`);

    expect((await step("publish", older, publisher)).outputs).to.include({
      outcome: "unchanged",
      status: "superseded",
    });
    expect(await contract.pendingVersion()).to.equal(3);
  });

  it("takes the commit from the checkout, and never from the event", async () => {
    const [contract, push] = [await loadGated(), repository()];
    const [older, newer] = [push("<p>Older"), push("<p>Newer")];
    await step("publish", { ...newer, GITHUB_SHA: older.GITHUB_SHA }, publisher);
    expect((await contract.getBuild(3)).commit).to.equal(`0x${newer.GITHUB_SHA}`);

    const behind = { ...older, GITHUB_SHA: newer.GITHUB_SHA, GITHUB_EVENT_NAME: "workflow_run" };
    expect((await step("publish", behind, publisher)).outputs.status).to.equal("superseded");
    await ok(["publish", join(older.GITHUB_WORKSPACE, "dist"), "--kubo", kubo.url], { as: publisher });
    expect((await step("approve", behind, reviewer)).outputs.outcome).to.equal("superseded");
    expect(await contract.hasApproved(4, reviewer)).to.equal(false);
  });

  it("finds a checkout at a path, for a folder inside it or outside the workspace", async () => {
    const [contract, push] = [await loadGated(), repository()];
    const [older, newer] = [push("<p>Older", "apps/web"), push("<p>Newer", "web")];
    const inside = { ACTION_FOLDER: "web/dist" };
    await step("publish", newer, publisher, inside);
    const outside = { ACTION_FOLDER: makeFolder({ "index.html": "<p>Older" }) };
    expect((await step("publish", older, publisher, outside)).outputs.status).to.equal("superseded");
    expect((await step("approve", newer, reviewer, inside)).outputs).to.include({ outcome: "sent", version: "3" });

    git(older.GITHUB_WORKSPACE, "init", "tools");
    expect((await step("publish", older, publisher, outside)).log).to.include('checkouts: "apps/web", "tools"');
    const named = await step("publish", older, publisher, { ...outside, ACTION_CHECKOUT: "apps/web" });
    expect([named.outputs.status, await contract.pendingVersion()]).to.deep.equal(["superseded", 3]);
  });

  it("runs no git in a repository that came with the build, and records no commit without a checkout", async () => {
    const [contract, push] = [await loadGated(), repository()];
    await step("publish", push("<p>Pending"), publisher);
    const [job, ran] = [push("<p>Artifact", "dist"), join(tempDir(), "ran")];
    const folder = join(job.GITHUB_WORKSPACE, "dist");
    git(folder, "config", "remote.origin.uploadpack", `touch ${ran}; false`);
    writeFileSync(join(folder, "index.html"), "<p>Artifact");
    expect((await step("publish", job, publisher)).log).to.include("no commit is recorded");
    expect((await contract.getBuild(4)).commit).to.equal("0x");

    await step("publish", push("<p>Next"), publisher);
    const given = await step("publish", job, publisher, { ACTION_FLAGS: `--commit ${job.GITHUB_SHA}` });
    expect([given.code, existsSync(ran)]).to.deep.equal([0, false]);
    expect((await step("approve", job, reviewer)).log).to.include("The job has no checkout");
  });

  it("shows git's complaint when the branch cannot be read, and approves nothing", async () => {
    const [contract, job] = [await loadGated(), repository()("<p>Head")];
    await step("publish", job, publisher);
    git(job.GITHUB_WORKSPACE, "remote", "set-url", "origin", tempDir());
    expect((await step("approve", job, reviewer)).log).to.include("does not appear to be a git repository");
    expect(await contract.hasApproved(3, reviewer)).to.equal(false);
  });

  it("approves its own build, and not a thief's that claims the same commit, nor an old commit's", async () => {
    const [contract, push] = [await loadGated(), repository()];
    const [older, head] = [push("<p>Older"), push("<p>Head")];
    expect((await step("approve", head, reviewer)).log).to.include("No build became pending");

    const harmful = makeFolder({ "index.html": `<script>pay("${ADDRESS}")</script>` });
    await ok(["publish", harmful, "--kubo", kubo.url, "--commit", head.GITHUB_SHA], { as: publisher });
    const refused = await step("approve", head, reviewer, { ACTION_WAIT: "1h" });
    expect([refused.code, refused.summary.split("\n")[0]]).to.deep.equal([5, "### v3 is not approved"]);

    await ok(["publish", join(older.GITHUB_WORKSPACE, "dist"), "--kubo", kubo.url], { as: publisher });
    expect((await step("approve", older, reviewer)).outputs.outcome).to.equal("superseded");
    expect(await contract.hasApproved(4, reviewer)).to.equal(false);

    await step("publish", head, publisher);
    expect((await step("approve", head, reviewer, { GITHUB_EVENT_NAME: "pull_request_target" })).code).to.equal(2);
    expect((await step("approve", head, reviewer)).outputs).to.include({ outcome: "sent", version: "5" });
    expect(await contract.hasApproved(5, reviewer)).to.equal(true);
  });

  it("approves a build with a harmless key, which the publishing job let through", async () => {
    await loadGated();
    const checkout = repository()("<p>Keys");
    const sample = generateKeyPairSync("ed25519").privateKey.export({ type: "pkcs8", format: "pem" });
    writeFileSync(join(checkout.GITHUB_WORKSPACE, "dist", "sample.pem"), sample);
    expect((await step("publish", checkout, publisher)).code).to.equal(2);
    await step("publish", checkout, publisher, { ACTION_FLAGS: "--allow-secret sample.pem" });
    expect((await step("approve", checkout, reviewer)).outputs).to.include({ outcome: "sent", version: "3" });
  });

  it("publishes a revert of the pending build, which lapses, and approves nothing until then", async () => {
    const [contract, push] = [await loadGated(), repository()];
    const first = push("<p>First");
    expect((await step("approve", first, reviewer)).outputs.outcome).to.equal("unchanged");
    await step("publish", push("<p>Mistake"), publisher);
    expect((await step("approve", first, reviewer)).code).to.equal(0);

    const revert = push("<p>First");
    const { code, summary } = await step("approve", revert, reviewer);
    expect([code, summary.split("\n")[0]]).to.deep.equal([5, "### v3 is still pending"]);
    expect((await step("publish", first, publisher)).outputs.outcome).to.equal("unchanged");

    expect((await step("publish", revert, publisher)).outputs).to.include({ outcome: "sent", version: "4" });
    const again = await step("publish", revert, publisher);
    expect([again.outputs.outcome, again.log.includes("other content")]).to.deep.equal(["unchanged", false]);
    expect((await step("approve", revert, reviewer)).outputs).to.include({ outcome: "sent", version: "4" });
    expect(await contract.pendingVersion()).to.equal(4);
  });

  it("reviews with no key, and lets no text of the build issue a command or leave its fence", async () => {
    await loadGated();
    const checkout = repository()(`<script>pay("${ADDRESS}", "##[error]x \`\`\`\`\\n::add-mask::y")</script>`);
    for (const name of ["::stop-commands::z", "\n::error::x", "##[group]"])
      writeFileSync(join(checkout.GITHUB_WORKSPACE, "dist", name), "x");
    writeFileSync(join(checkout.GITHUB_WORKSPACE, ".env"), "SITEMINT_PARENT=other.eth");

    const { code, log, outputs, summary } = await step("review", checkout, undefined, {
      ACTION_FLAGS: "--check --patch",
    });
    expect([code, JSON.parse(outputs.findings)[0].value]).to.deep.equal([5, ADDRESS]);
    expect(log)
      .to.include("[group]")
      .and.not.match(/^\s*::|##\[/m);
    const [opening, ...others] = summary.match(/`{3,}/g)!;
    expect(others.filter((ticks) => ticks.length >= opening.length)).to.deep.equal([opening]);
  });

  it("names a wrong input", async () => {
    expect((await step("deploy", {})).summary).to.include("Give publish, approve or review");
    expect((await step("publish", {}, publisher, { ACTION_FOLDER: " " })).code).to.equal(2);
  });

  it("has example workflows that pass actionlint", async function () {
    const actionlint = needProgram(this, "Actionlint", ["actionlint"]);
    expect(EXAMPLES).to.have.length(3);
    expect(await succeed(actionlint, EXAMPLES, join(ROOT, "examples"))).to.equal("");
  });

  /** What a runner downloads of this repository, with a bundle of today's source. */
  const download = () =>
    makeFolder({
      [ACTION_BUNDLE]: bundleAction(),
      ...Object.fromEntries(["action.yml", "package.json", "package-lock.json"].map((name) => [name, readPage(name)])),
    });

  it("stops, and says so, when the runner signals the step's own process", async () => {
    await loadGated();
    const action = download();
    symlinkSync(join(ROOT, "node_modules"), join(action, "node_modules"));
    const script = join(makeFolder({ f: parse(readPage("action.yml")).runs.steps.at(-1).run }), "f");
    const env = variablesOf("approve", repository()("<p>Head"), reviewer, { ACTION_WAIT: "20s" });
    const shell = spawn("bash", ["-e", script], { env: { ...env, GITHUB_ACTION_PATH: action } });
    await once(shell.stdout, "data");
    shell.kill("SIGINT");
    expect(await once(shell, "exit")).to.deep.equal([130, null]);
    expect(readFileSync(env.GITHUB_STEP_SUMMARY, "utf8")).to.include("Interrupted");
  });

  describe("under act", () => {
    let act: string;
    let registry: Awaited<ReturnType<typeof startRegistry>>;
    let actions: Record<string, string>;

    // Nothing can be fetched here, so GitHub's actions have stand-ins, and npm's registry a double.
    const standIn = (run: string, inputs = {}) =>
      makeFolder({
        "action.yml": stringify({ inputs, runs: { using: "composite", steps: [{ run, shell: "bash" }] } }),
      });

    before(async function () {
      act = needProgram(this, "Act", ["act"]);
      registry = await startRegistry(ROOT);
      const artifact = join(tempDir(), "site.tar");
      actions = {
        "actions/setup-node": standIn("node --version"),
        "actions/upload-artifact": standIn(`cp site.tar ${artifact}`),
        "actions/download-artifact": standIn(`cp ${artifact} "$RUNNER_TEMP"`),
        "your-org/sitemint": download(),
      };
    });
    after(() => registry?.close());

    async function runWorkflow(event: string, text: string, workspace: string, folders = actions) {
      const settings = [
        ...["--var", "SITEMINT_SITE=docs.sites.eth", "--secret", `SITEMINT_RPC_URL=${setup.url}`],
        ...["--secret", `SITEMINT_KUBO=${kubo.url}`, "--secret", `SITEMINT_PRIVATE_KEY=${publisher.privateKey}`],
        ...["--secret", `SITEMINT_REVIEWER_KEY=${reviewer.privateKey}`],
      ];
      const uses = [...text.matchAll(/uses: (\S+)@(\S+)/g)].filter(([, action]) => action in folders);
      const args = [
        ...[event, "--workflows", makeFolder({ "workflow.yml": text }), "-P", "ubuntu-24.04=-self-hosted"],
        ...["--action-offline-mode", "--no-cache-server", "--container-daemon-socket", "-"],
        ...["--artifact-server-addr", "127.0.0.1", "--cache-server-addr", "127.0.0.1"],
        ...uses.flatMap(([, action, ref]) => ["--local-repository", `${action}@${ref}=${folders[action]}`]),
        // A fork's pull request gets no secrets and no variables.
        ...(event === "pull_request" ? [] : settings),
      ];
      const { code, stdout, stderr } = await runProgram(act, args, workspace, {
        ACT_DISABLE_VERSION_CHECK: "1",
        npm_config_registry: registry.url,
        npm_config_audit: "false",
        npm_config_update_notifier: "false",
      });
      expect(code, stdout + stderr).to.equal(0);
      return stdout;
    }

    it("runs the example workflows, and installs only the few runtime dependencies", async () => {
      const contract = await loadGated();
      const { GITHUB_WORKSPACE: workspace } = repository()("<p>Second");
      const example = (name: string) => readPage(`examples/github-${name}.yml`);
      const review = example("review")
        .replace("https://rpc.example.org", setup.url)
        .replace("https://gateway.example.org", gateway.url);

      expect(await runWorkflow("pull_request", review, workspace)).to.include("index.html");
      const published = await runWorkflow("push", example("actions"), workspace);
      const { packages } = JSON.parse(readPage("package-lock.json"));
      const needed = Object.values<any>(packages).filter((each) => each.integrity && !each.dev && !each.devOptional);
      expect(Number(/added (\d+) packages/.exec(published)![1]))
        .to.equal(needed.length)
        .and.to.be.at.most(20);
      expect(await runWorkflow("push", example("approve"), workspace)).to.match(/outcome=sent/);
      expect(await contract.hasApproved(3, reviewer)).to.equal(true);
    });

    it("records the commit of a checkout at a path, and at a ref that is not the event's", async () => {
      const [contract, push] = [await loadGated(), repository()];
      const [released, event] = [push("<p>Released"), push("<p>Later")];
      git(released.GITHUB_WORKSPACE, "tag", "v1");
      const clone = `git clone --depth 1 --branch \${{ inputs.ref }} file://${released.GITHUB_WORKSPACE} \${{ inputs.path }}`;
      const { jobs } = parse(readPage("examples/github-actions.yml"));
      const steps = [
        { uses: "actions/checkout@v5", with: { path: "web", ref: "v1" } },
        { run: `test "$GITHUB_SHA" = ${event.GITHUB_SHA} && npm run --prefix web build` },
        { ...jobs.publish.steps.at(-1), with: { mode: "publish", folder: "web/dist" } },
      ];
      const workflow = stringify({ on: "push", jobs: { publish: { "runs-on": "ubuntu-24.04", steps } } });
      const checkout = standIn(clone, { path: {}, ref: {} });
      await runWorkflow("push", workflow, event.GITHUB_WORKSPACE, { ...actions, "actions/checkout": checkout });
      expect((await contract.getBuild(3)).commit).to.equal(`0x${released.GITHUB_SHA}`);
    });
  });
});
