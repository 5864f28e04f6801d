import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { encryptKeystoreJsonSync } from "ethers";
import { openKeystore } from "../../../src/node/keys";
import { expectFailure, HELLO, HELLO_CID, HELLO_HASH, sitemint } from "../../support/cli";
import { useCommand } from "../../support/cli-chain";
import { failure } from "../../support/failure";
import { mintSite } from "../../support/fixture";
import { makeFolder, packFiles, tempDir } from "../../support/folders";
import { makeRepository } from "../../support/git";
import { writeCarBytes } from "../../support/ipld";
import { fund, loadSite, owner, publisher, untouched, warningCodes } from "../../support/library";
import { startKubo } from "../../support/storage-servers";

describe("publishing with the command", () => {
  const { setup, run, ok } = useCommand();
  const as = owner;

  describe("older work", () => {
    /** Commits A and then B of a site that git tracks. */
    async function load() {
      const loaded = await loadSite();
      const { top, git, commit, head: a } = makeRepository({ "index.html": "A" });
      writeFileSync(join(top, "index.html"), "B");
      const b = commit();
      const publish = async (at: string, flags: string[] = [], key = owner) => {
        git("checkout", at);
        return (await ok(["publish", top, "--json", ...flags], { as: key })).json;
      };
      return { ...loaded, top, git, a, b, publish };
    }
    const codes = (json: any) => warningCodes(json).filter((code) => code !== "HiddenLeftOut");

    it("does not undo a rollback with --if-newer, and warns that it does without", async () => {
      const { a, b, publish } = await load();
      for (const commit of [a, b]) await publish(commit);
      await ok(["rollback"], { as });
      const held = await untouched(() => publish(b, ["--if-newer"]));
      expect(held).to.include({ outcome: "unchanged", status: "superseded", version: 3 });
      expect(held.summary).to.include("was released as v3 and is no longer live");
      const sent = await publish(b);
      expect([sent.version, codes(sent)]).to.deep.equal([4, ["OlderBuild"]]);
    });

    it("warns of other bytes from a commit that was rolled back, and not from the live one", async () => {
      const { a, b, publish } = await load();
      for (const commit of [a, b]) await publish(commit);
      await ok(["rollback"], { as });
      const rebuild = async (id: string) =>
        (await ok(["publish", makeFolder({ "index.html": id }), "--commit", b, "--if-newer", "--json"], { as })).json;
      const first = await rebuild("B, with one build id");
      expect([first.version, codes(first)]).to.deep.equal([4, ["HistoryUnavailable", "OlderBuild"]]);
      expect(codes(await rebuild("B, with another"))).to.deep.equal([]);
    });

    it("warns of other bytes from a commit that was vetoed", async () => {
      const { a, b, publish } = await load();
      for (const commit of [a, b]) await publish(commit);
      await ok(["veto", "3", "--yes"], { as });
      const folder = makeFolder({ "index.html": "B, with a build id" });
      const { json } = await ok(["publish", folder, "--commit", b, "--if-newer", "--json"], { as });
      expect([json.version, codes(json)]).to.deep.equal([4, ["HistoryUnavailable", "OlderBuild"]]);
    });

    it("does not replace a later commit that is live or pending", async () => {
      for (const [delay, state] of [
        [0, "live"],
        [3600, "pending"],
      ] as const) {
        const { a, b, publish, contract } = await load();
        await Promise.all([fund(publisher), delay && contract.setReviewDelay(delay)]);
        await publish(b, [], publisher);
        const { summary } = await untouched(() => publish(a, ["--if-newer"], publisher));
        expect(summary).to.equal(`Commit ${a.slice(0, 7)} is older than ${b.slice(0, 7)}, which is ${state} as v2.`);
      }
    });

    it("holds a relayed request to the same rules", async () => {
      const { top, a, b, publish } = await load();
      const file = join(tempDir(), "request.json");
      await publish(a, ["--sign-only", file], publisher);
      await publish(b);
      const relay = async (...flags: string[]) => (await ok(["relay", file, "--json", ...flags], { as })).json;
      const cwd = process.cwd();
      process.chdir(top);
      try {
        expect((await untouched(() => relay("--if-newer"))).summary).to.match(/^Commit \w+ is older than/);
      } finally {
        process.chdir(cwd);
      }
      await publish(a);
      await publish(b);
      expect((await untouched(() => relay("--if-newer"))).summary).to.include("was released as v3");
      expect(codes(await relay())).to.deep.equal(["OlderBuild"]);
    });

    it("sends a revert, and a build that only lapsed", async () => {
      const { a, b, git, publish, contract } = await load();
      for (const commit of [a, b]) await publish(commit);
      git("revert", "--no-edit", b);
      const reverted = await publish("HEAD", ["--if-newer"]);
      expect([reverted.version, codes(reverted)]).to.deep.equal([4, []]);

      await Promise.all([fund(publisher), contract.setReviewDelay(3600)]);
      git("revert", "--no-edit", "HEAD");
      await publish("HEAD", [], publisher);
      await contract.rollback(2);
      expect(await publish("HEAD", ["--if-newer"], publisher)).to.include({ version: 6, status: "pending" });
    });

    async function loadShallow() {
      const loaded = await load();
      await Promise.all([fund(publisher), loaded.contract.setReviewDelay(3600)]);
      await loaded.publish(loaded.b, [], publisher);
      loaded.git("branch", "new", loaded.b);
      loaded.git("checkout", "-b", "old", loaded.a);
      const clone = tempDir();
      loaded.git("clone", "--depth=1", "--branch=old", `file://${loaded.top}`, clone);
      return { ...loaded, clone };
    }

    it("fetches what a shallow clone lacks, and leaves its pending child alone", async () => {
      const { clone } = await loadShallow();
      const { json } = await untouched(() => ok(["publish", clone, "--if-newer", "--json"], { as: publisher }));
      expect([json.status, codes(json)]).to.deep.equal(["superseded", []]);
    });

    it("publishes, and shows git's complaint, where the remote cannot be read", async () => {
      const { a, git, clone } = await loadShallow();
      git("-C", clone, "remote", "set-url", "origin", tempDir());
      const { json, stderr } = await ok(["publish", clone, "--if-newer", "--json"], { as });
      expect([json.commit, json.outcome, codes(json)]).to.deep.equal([
        a,
        "sent",
        ["HistoryUnavailable", "OrderUnknown"],
      ]);
      expect(stderr).to.include("does not appear to be a git repository");
    });
  });

  it("says which batch or request it replaces, and how to keep both", async () => {
    await loadSite();
    const file = join(tempDir(), "out.json");
    const replaced = async (...args: string[]) => {
      const { json } = await ok([...args, "--json"], { as });
      return { ...json, said: json.warnings.find(({ code }) => code === "OutputReplaced")?.message };
    };
    const safe = ["--safe", owner.address, "--safe-file", file];
    const first = await replaced("set", "--review-delay", "2h", ...safe);
    expect(first.said).to.equal(undefined);
    expect((await replaced("set", "--name", "x", ...safe, "--dry-run")).said).to.equal(undefined);
    const { name } = JSON.parse(readFileSync(file, "utf8")).meta;
    const { said } = await replaced("set", "--name", "x", ...safe);
    expect(said)
      .to.include(`"${file}", which held the Safe batch "${name}" (1 call,`)
      .and.to.include("own --safe-file");

    expect((await replaced("set", "--name", "y", "--sign-only", file)).said).to.include("the Safe batch");
    expect((await replaced("set", "--name", "z", "--sign-only", file)).said).to.include(`${owner.address} signed`);
    writeFileSync(file, readFileSync(file).subarray(0, 80));
    expect((await replaced("set", "--name", "z", ...safe)).said).to.include("cannot be read");
  });

  it("leaves no earlier request or batch when it has nothing to do, or fails", async () => {
    const { contract } = await loadSite();
    const [file, folder] = [join(tempDir(), "out.json"), makeFolder(HELLO)];
    for (const mode of [
      ["--sign-only", file],
      ["--safe", owner.address, "--safe-file", file],
    ]) {
      for (const [args, code] of [
        [["rollback", "1"], 0],
        [["publish", folder, "--site", "no.sites.eth"], 2],
      ] as const) {
        await ok(["publish", folder, ...mode], { as });
        await ok(["rollback", "1", ...mode, "--dry-run"], { as });
        expect(existsSync(file)).to.equal(true);
        expect([(await run([...args, ...mode], { as })).code, existsSync(file)]).to.deep.equal([code, false]);
      }
    }
    expect(await contract.buildCount()).to.equal(1);
  });

  it("publishes a CAR whose blocks are in any order, and stores no stray one", async () => {
    const { contract } = await loadSite();
    const blocks = new Map([
      ...(await packFiles({ stray: "stray" })).store.blocks,
      ...(await packFiles(HELLO)).store.blocks,
    ]);
    const car = join(
      makeFolder({ "site.car": await writeCarBytes(HELLO_CID, [...blocks.keys()], blocks) }),
      "site.car",
    );
    await ok(["publish", car, "--dry-run"], { as });
    expect(readdirSync(setup.store)).to.be.empty;
    expect((await ok(["publish", car, "--json"], { as })).json).to.include({ cid: HELLO_CID, files: 1, bytes: 6 });
    expect(await contract.liveContenthash()).to.equal(HELLO_HASH);
    expect(readdirSync(join(setup.store, "blocks"))).to.have.length(2);
  });

  it("checks a CAR as it does a folder, and says what to do with any other file", async () => {
    await loadSite();
    const carOf = async (files: Record<string, string>) => {
      const car = join(tempDir(), "site.car");
      await sitemint(["pack", makeFolder(files), "--car", car]);
      return readFileSync(car);
    };
    const { blocks } = (await packFiles(HELLO)).store;
    const FILES: [string, string | Buffer, number, RegExp][] = [
      ["leak.car", await carOf({ "index.html": owner.privateKey }), 2, /"index.html", which holds a key/],
      ["blank.car", await carOf({ "index.html": "" }), 2, /index.html is empty/],
      ["part.car", await writeCarBytes(HELLO_CID, [HELLO_CID], blocks), 2, /only part of its build/],
      ["cut.car", (await carOf(HELLO)).subarray(0, -3), 5, /"\S+cut.car" is damaged: it ends early/],
      ["page.car", "<html>", 5, /does not start with a CAR header/],
      ["site.zip", "PK", 2, /Unpack the archive/],
      ["about.html", "hi", 2, /in a folder as index.html/],
    ];
    for (const [name, content, code, words] of FILES) {
      expectFailure(
        await run(["publish", join(makeFolder({ [name]: content }), name), "--strict"], { as }),
        code,
        words,
      );
    }
    expect(readdirSync(setup.store)).to.be.empty;
  });

  it("reads and prints a DNSLink name, and warns that it can change", async () => {
    await loadSite();
    const { json } = await ok(["publish", "ipns://App.Example.org/", "--json"], { as });
    expect(json.contenthash.hex).to.equal(`0xe5010170000f${Buffer.from("app.example.org").toString("hex")}`);
    expect(warningCodes(json)).to.include("MutableContent");
    expect((await ok(["resolve", "/ipns/docs.sites.eth"])).stdout).to.equal("ipns://app.example.org\n");
  });

  it("never unpins content that is pending, live under another version, or live on the owner's other site", async () => {
    const { contract, system } = await loadSite();
    const kubo = await startKubo();
    const unpin = () => run(["unpin", "2", "--kubo", kubo.url]);
    for (let again = 0; again < 2; again++) await contract.publish(HELLO_HASH, "0x");
    expectFailure(await unpin(), 3, /content of v2 is live as v3/);
    await contract.rollback(1);
    await Promise.all([fund(publisher), contract.setReviewDelay(3600)]);
    await ok(["publish", makeFolder(HELLO)], { as: publisher });
    expectFailure(await unpin(), 3, /is pending as v4/);
    await contract.revokeBuild(4);
    const staging: any = await mintSite(system, { owner: contract.runner, label: "staging" });
    await staging.publish(HELLO_HASH, "0x");
    expectFailure(await unpin(), 3, /is live as v2 of staging\.sites\.eth/);
    expect(kubo.requests).to.be.empty;
    await kubo.close();
  });

  it("names the mistyped value in its error", async () => {
    await loadSite();
    expectFailure(
      await run(["status", "--site", "lantern.eth"]),
      2,
      /lantern\.eth is not the subname.*linked name.*sitemint list/,
    );
    expectFailure(await run(["set", "--url", `https://${"a".repeat(600)}`], { as }), 3, /The site's URL is 608 bytes/);
    const MISTAKES: [string, RegExp][] = [
      ["pinta", /"pinta" is not the name of a provider\. Give one of pinata, filebase, cluster/],
      ["cluster", /cluster=https/],
      ["filebase=http://127.0.0.1:1", /SITEMINT_FILEBASE_TOKEN/],
    ];
    for (const [provider, words] of MISTAKES) expectFailure(await run(["pin", "--provider", provider]), 2, words);
    expectFailure(await run(["pin", "--fetch-back", "some"]), 2, /neither changed nor all/);
    expectFailure(await run(["pin"]), 2, /No provider is given.*--provider/);
  });

  it("warns of a variable that is not its own, with the nearest name and never the value", async () => {
    const NEAREST = {
      PIN_URL: "PIN",
      RPC: "RPC_URL",
      PINATA_JWT: "PINATA_TOKEN",
      PRIVATEKEY: "PRIVATE_KEY",
      KOBO: "KUBO",
      KEY: "PRIVATE_KEY",
      NODE_URL: "RPC_URL",
      FILEBAS_TOKEN: "FILEBASE_TOKEN",
      kubo: "KUBO",
    };
    for (const [typed, meant] of Object.entries(NEAREST)) {
      const { json } = await sitemint(["pack", makeFolder(HELLO), "--json"], {
        env: { [`SITEMINT_${typed}`]: "value" },
      });
      const message = `SITEMINT_${typed} is set, and Sitemint has no such variable. Did you mean SITEMINT_${meant}?`;
      expect(json.warnings).to.deep.equal([{ code: "UnknownVariable", message }]);
    }
  });

  it("warns of a variable in lower case, and names the flag for one that only a flag can set", async () => {
    const env = { sitemint_private_key: "value", SITEMINT_MIN_COPIES: "2" };
    const { json } = await sitemint(["pack", makeFolder(HELLO), "--json"], { env });
    expect(json.warnings.map(({ message }) => message)).to.have.members([
      "sitemint_private_key is set, and Sitemint has no such variable. Did you mean SITEMINT_PRIVATE_KEY?",
      "SITEMINT_MIN_COPIES is set, and Sitemint has no such variable. Pass --min-copies instead.",
    ]);
  });

  it("names the real cause when a keystore does not open", async () => {
    const json = encryptKeystoreJsonSync(owner, "horse", { scrypt: { N: 2 } });
    const cause = async (json: string, password: string, code: string) =>
      (await failure(openKeystore({ json, password }), code)).message;
    for (const [password, words] of [
      ["horse\n", "ends in a newline"],
      ["horse\r\n", "ends in a newline"],
      ["\ufeffhorse ", "a space or a byte-order mark"],
      ['"horse"', "quotes around it"],
      ["wrong\n", "does not open"],
    ]) {
      expect(await cause(json, password, "WrongPassword"))
        .to.include(words)
        .and.not.to.include("horse");
    }
    for (const [file, words] of [
      [json.replace("aes-128-ctr", "aes-128-cbc"), 'uses "aes-128-cbc"'],
      [json.replace('"scrypt"', '"argon2id"'), 'uses "argon2id"'],
      [json.replace('"version":3', '"version":4'), "a validator's key"],
      [json.replace(/"address":"\w+"/, `"address":"${publisher.address}"`), "another address"],
      [owner.privateKey, "not encrypted"],
      ["null", "not a version 3"],
    ]) {
      expect(await cause(file, "horse", "InvalidKeystore")).to.include(words);
    }
  });

  it("opens a keystore however its maker normalised the password", async () => {
    const typed = "nº1-clav\u00e9";
    for (const made of [typed, "no1-clav\u00e9", "nº1-clave\u0301"]) {
      const json = encryptKeystoreJsonSync(owner, Buffer.from(made), { scrypt: { N: 2 } });
      expect((await openKeystore({ json, password: typed })).address).to.equal(owner.address);
      await failure(openKeystore({ json, password: "n1-clave" }), "WrongPassword");
    }
  });
});
