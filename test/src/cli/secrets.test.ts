import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { encryptKeystoreJsonSync } from "ethers";
import { expectFailure, sitemint } from "../../support/cli";
import { useCommand } from "../../support/cli-chain";
import { bytePath, makeFolder } from "../../support/folders";
import { loadSite, owner, untouched } from "../../support/library";
import { startRpcProxy } from "../../support/rpc-proxy";
import { startKubo } from "../../support/storage-servers";

const KEY = owner.privateKey.slice(2);
const PASSWORD = "correct horse battery";
const SET_DELAY = ["set", "--review-delay", "1h"];

describe("sitemint: keys and tokens", () => {
  const { setup, run, ok } = useCommand();
  const keystore = () => {
    const json = encryptKeystoreJsonSync(owner, PASSWORD, { scrypt: { N: 16 } });
    return join(makeFolder({ "key.json": `\ufeff${json}\r\n` }), "key.json");
  };

  it("shows no key that is pasted as an argument, wherever it lands", async () => {
    await loadSite();
    for (const key of [`0x${KEY}`, KEY.toUpperCase(), KEY.slice(1)]) {
      for (const args of [
        [key],
        ["role", key],
        ["pack", key],
        ["relay", key],
        ["rollback", key],
        ["status", "--site", key],
        ["status", "--rpc", key],
        ["status", `--signer=${key}`],
        ["status", `-k${key}`],
        ["burn", "--keystore", key],
        ["burn", "--private-key", key],
        ["burn", "--dry-run", "--from", key],
      ]) {
        const { code, stdout, stderr } = await run([...args, "--json"]);
        expect(code, args.join(" ")).to.equal(2);
        expect(`${stdout}${stderr}`.toLowerCase()).not.to.include(KEY.slice(8, 24));
      }
    }
  });

  it("shows no password or URL token that is pasted as an argument", async () => {
    const url = "https://me:hunter2@node.example/v3/9aa3d95b3bc440fa88ea12eaa4456161";
    for (const args of [[url], ["pack", url], ["status", "--password=hunter2"], ["status", `--node=${url}`]]) {
      const result = await sitemint(args);
      expect(result.code).to.equal(2);
      expect(result.stderr).not.to.match(/hunter2|9aa3d95b/);
    }
  });

  it("refuses to put the signer's own key on chain as a commit or a description", async () => {
    await loadSite();
    const folder = makeFolder({ "index.html": "hi" });
    await untouched(async () => {
      expectFailure(await run(["publish", folder, "--commit", KEY], { as: owner }), 2, /holds your private key/);
      const env = { SITEMINT_KEYSTORE: keystore(), SITEMINT_KEYSTORE_PASSWORD: PASSWORD };
      expectFailure(await run(["set", "--description", `0x${KEY}`], { env }), 2, /holds your private key/);
    });
  });

  it("refuses to publish a .env file that holds a key, at any depth and under any suffix", async () => {
    await loadSite();
    for (const path of [".env", ".env.local", "api/.env.production"]) {
      const folder = makeFolder({ "index.html": "hi", [path]: `SITEMINT_PRIVATE_KEY=${KEY}` });
      for (const command of [["publish"], ["mint", "blog.sites.eth"]]) {
        const result = await untouched(() => run([...command, folder, "--hidden"], { as: owner }));
        expectFailure(result, 2, new RegExp(`would publish .*/${path}", which sets SITEMINT_PRIVATE_KEY\\.`));
      }
    }
  });

  it("refuses a link to such a file, and one that it cannot read as text", async () => {
    await loadSite();
    const linked = makeFolder({ "index.html": "hi", ".env": `DEPLOYER_PRIVATE_KEY=${KEY}` });
    symlinkSync(".env", join(linked, "config.txt"));
    const garbled = makeFolder({ "index.html": "hi", ".env.local": `PRIVATE_KEY="${KEY}` });
    await untouched(async () => {
      expectFailure(await run(["publish", linked], { as: owner }), 2, /config\.txt", which sets DEPLOYER_PRIVATE_KEY/);
      expectFailure(await run(["publish", garbled, "--hidden"], { as: owner }), 2, /cannot be checked for keys/);
    });
  });

  it("refuses such a file in a folder whose name is not UTF-8", async function () {
    if (process.platform !== "linux") this.skip();
    await loadSite();
    const folder = makeFolder({ "index.html": "hi" });
    mkdirSync(bytePath(folder, "caf\xe9"));
    writeFileSync(bytePath(folder, "caf\xe9/.env"), `PRIVATE_KEY=${KEY}`);
    const result = await untouched(() => run(["publish", folder, "--hidden"], { as: owner }));
    expectFailure(result, 2, /\.env", which sets PRIVATE_KEY\./);
  });

  it("publishes beside a key that is left out, and a .env file that holds none", async () => {
    await loadSite();
    const beside = makeFolder({ "index.html": "hi", ".env": `SITEMINT_PRIVATE_KEY=${KEY}` });
    expect((await ok(["publish", beside, "--json"], { as: owner })).json.files).to.equal(1);
    const harmless = makeFolder({ "index.html": "hi", ".env.example": "PRIVATE_KEY=\nTITLE=Docs" });
    expect((await ok(["publish", harmless, "--hidden", "--json"], { as: owner })).json.files).to.equal(2);
  });

  it("takes a key without 0x from a .env file saved on Windows", async () => {
    const { contract } = await loadSite();
    const saved = Buffer.from(`\ufeffSITEMINT_PRIVATE_KEY = "${KEY}"\r\n`, "utf16le");
    await ok(SET_DELAY, { envFile: join(makeFolder({ ".env": saved }), ".env") });
    expect(await contract.reviewDelay()).to.equal(3600);
  });

  it("says what is wrong with a key, and that there is none", async () => {
    await loadSite();
    const result = await run(SET_DELAY, { env: { SITEMINT_PRIVATE_KEY: KEY.slice(1), SITEMINT_DEBUG: "1" } });
    expect(result.stderr)
      .to.include("has 63 digits")
      .and.to.match(/\n +at /)
      .and.not.to.include(KEY.slice(8, 24));
    expectFailure(await run(SET_DELAY), 2, /No key is given\. Set SITEMINT_PRIVATE_KEY or pass --keystore/);
  });

  it("asks for a keystore's password without showing it", async () => {
    const { contract } = await loadSite();
    const { stderr } = await ok([...SET_DELAY, "--keystore", keystore()], { answers: [PASSWORD] });
    expect(stderr).to.include("Keystore password:").and.not.to.include("horse");
    expect(await contract.reviewDelay()).to.equal(3600);
  });

  it("names a missing and a wrong password, and never writes over the keystore", async () => {
    await loadSite();
    const file = keystore();
    const before = readFileSync(file, "utf8");
    const args = [...SET_DELAY, "--keystore", file];
    expectFailure(await run(args), 2, /Set SITEMINT_KEYSTORE_PASSWORD/);
    expectFailure(await run(args, { env: { SITEMINT_KEYSTORE_PASSWORD: "wrong" } }), 2, /does not open/);
    expectFailure(await run([...args, "--sign-only", file], { answers: [PASSWORD] }), 2, /would be lost/);
    expect(existsSync(file) && readFileSync(file, "utf8")).to.equal(before);
  });

  it("hides the token in a node's URL, also when the node echoes it", async () => {
    await loadSite();
    const proxy = await startRpcProxy(setup.url);
    proxy.intercept = () => ({ error: { code: -32000, message: `unknown project ${proxy.secret}` } });
    const result = await run(["status", "--json"], { env: { SITEMINT_RPC_URL: proxy.url } });
    proxy.close();
    expectFailure(result, 4, /The node at http:\/\/127\.0\.0\.1:\d+ .*unknown project/);
    expect(result.stdout + result.stderr).not.to.include(proxy.secret);
  });

  it("gives each storage endpoint its own token and no other", async () => {
    await loadSite();
    const [open, closed] = [await startKubo(), await startKubo({ authorization: "Bearer token-of-the-second" })];
    const env = { SITEMINT_KUBO: `${open.url},${closed.url}`, SITEMINT_KUBO_TOKEN: ", token-of-the-second" };
    const { stdout, stderr } = await ok(["publish", makeFolder({ "index.html": "hi" })], { as: owner, env });
    await Promise.all([open.close(), closed.close()]);
    expect(stdout).to.include(`${open.url}, ${closed.url}`);
    expect(new Set(open.requests.map(({ authorization }) => authorization))).to.deep.equal(new Set([undefined]));
    expect(stdout + stderr).not.to.include("token-of");
  });
});
