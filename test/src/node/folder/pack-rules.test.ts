import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "chai";
import { packFolder } from "../../../../src/node/folder/pack";
import { openStore } from "../../../../src/node/store/store";
import { importFiles, noise, PROFILE_2025 } from "../../../support/dags";
import { failure } from "../../../support/failure";
import { type Files, makeFolder, memoryStore, tempDir } from "../../../support/folders";

const HELLO = { "index.html": "hello\n" };
const expectedCid = async (files: Files) => (await importFiles(files, PROFILE_2025)).cid;

function withLinks(files: Files, links: Record<string, string>): string {
  const folder = makeFolder(files);
  for (const [path, target] of Object.entries(links)) fs.symlinkSync(target, join(folder, path));
  return folder;
}

describe("what a pack takes in", () => {
  const visible = { ...HELLO, ".well-known/security.txt": "s", "a/b": "b" };
  const all = { ...visible, ".env": "KEY=1", ".git/HEAD": "h", "a/.DS_Store": "d", ".well-known/.secret": "s" };

  it("leaves out dot files and names them, but keeps .well-known", async () => {
    const { cid, warnings } = await packFolder({ folder: makeFolder(all) });
    expect(cid).to.equal(await expectedCid(visible));
    expect(warnings.map(({ code }) => code)).to.deep.equal(["HiddenLeftOut"]);
    expect(warnings[0].paths).to.have.members([".env", ".git", "a/.DS_Store", ".well-known/.secret"]);
    expect(warnings[0].message).to.include('".env"');
  });

  it("takes in dot files when asked to", async () => {
    const { cid, warnings } = await packFolder({ folder: makeFolder(all), hidden: true });
    expect([cid, warnings]).to.deep.equal([await expectedCid(all), []]);
  });

  it("warns of decomposed accents, and of an index.html that is missing or a folder", async () => {
    const { warnings } = await packFolder({ folder: makeFolder({ "cafe\u0301.html": "", ü: "", "index.html/x": "" }) });
    expect(warnings.map(({ code, paths }) => [code, paths])).to.deep.equal([
      ["DecomposedName", ["cafe\u0301.html"]],
      ["NoIndex", []],
    ]);
  });

  it("keeps control characters out of a warning's sentence, and the sentence short", async () => {
    const hidden = Object.fromEntries(Array.from({ length: 30 }, (_, n) => [`.\x1b[2J\n${n}`, ""]));
    const [{ message, paths }] = (await packFolder({ folder: makeFolder({ ...HELLO, ...hidden }) })).warnings;
    expect(message)
      .to.match(/^[ -~]+$/)
      .and.include("and 20 more");
    expect(paths).to.have.length(30);
  });

  it("follows links to files and folders inside the folder", async () => {
    const folder = withLinks({ ...HELLO, "v2/a": "a" }, { latest: "v2", "v2/home.html": "../index.html" });
    const copies = { "v2/a": "a", "v2/home.html": "hello\n", "latest/a": "a", "latest/home.html": "hello\n" };
    expect(await packFolder({ folder })).to.include({ cid: await expectedCid({ ...HELLO, ...copies }), files: 5 });
  });

  it("packs a folder that is itself given through a link", async () => {
    const folder = join(withLinks({}, { site: withLinks(HELLO, { home: "index.html" }) }), "site");
    expect((await packFolder({ folder })).cid).to.equal(await expectedCid({ ...HELLO, home: "hello\n" }));
  });

  it("warns when a link brings in a dot file", async () => {
    const { warnings } = await packFolder({ folder: withLinks({ ...HELLO, ".env": "KEY=1" }, { config: ".env" }) });
    expect(warnings.find(({ code }) => code === "LinkToHidden")?.paths).to.deep.equal(["config"]);
  });
});

describe("what a pack refuses", () => {
  it("a folder that is missing, a file, empty, or holds only dot files or empty folders", async () => {
    const missing = join(tempDir(), "dist");
    expect((await failure(packFolder({ folder: missing }), "FolderNotFound")).message).to.include(missing);
    await failure(packFolder({ folder: "" }), "FolderNotFound");
    await failure(packFolder({ folder: join(makeFolder(HELLO), "index.html") }), "NotAFolder");
    await failure(packFolder({ folder: tempDir() }), "FolderEmpty");
    await failure(packFolder({ folder: makeFolder({ "a/b/": "" }) }), "FolderEmpty");
    const { remedy } = await failure(packFolder({ folder: makeFolder({ ".gitkeep": "" }) }), "FolderEmpty");
    expect(remedy).to.include("--hidden");
  });

  it("a link that leaves the folder, even for one whose name starts the same", async () => {
    const parent = withLinks({ "site/index.html": "", "site-keys/key": "k" }, { "site/key": "../site-keys/key" });
    const { message } = await failure(packFolder({ folder: join(parent, "site") }), "LinkOutside");
    expect(message).to.include(join(parent, "site", "key"));
  });

  it("a link that is broken or loops", async () => {
    await failure(packFolder({ folder: withLinks(HELLO, { a: "nowhere" }) }), "LinkBroken");
    const loops: Record<string, string>[] = [
      { a: "a" },
      { a: "b", b: "a" },
      { a: "." },
      { "x/up": ".." },
      { "x/y": "../y", "y/x": "../x" },
    ];
    for (const links of loops) {
      await failure(packFolder({ folder: withLinks({ ...HELLO, "x/": "", "y/": "" }, links) }), "LinkLoop");
    }
  });

  it("a pipe, without waiting on it", async () => {
    const folder = makeFolder(HELLO);
    execFileSync("mkfifo", [join(folder, "pipe")]);
    expect((await failure(packFolder({ folder }), "SpecialFile")).message).to.include("pipe");
  });

  it("a file that it may not read", async () => {
    const folder = fs.mkdtempSync(join(tmpdir(), "sitemint-test-"));
    fs.chmodSync(folder, 0o755);
    fs.writeFileSync(join(folder, "locked"), "x", { mode: 0 });
    // Root may read anything.
    const root = process.geteuid?.() === 0;
    try {
      if (root) process.seteuid!(65534);
      expect((await failure(packFolder({ folder }), "FileUnreadable")).message).to.match(/locked.*permission/);
    } finally {
      if (root) process.seteuid!(0);
      fs.rmSync(folder, { recursive: true });
    }
  });

  it("links that multiply past the limit on entries, without unfolding them", async () => {
    const levels = Array.from({ length: 40 }, (_, level) => level);
    const files = { ...Object.fromEntries(levels.map((level) => [`${level}/`, ""])), "40/x": "x" };
    const links = levels.flatMap((level) => ["a", "b"].map((name) => [`${level}/${name}`, `../${level + 1}`]));
    const { message } = await failure(
      packFolder({ folder: withLinks(files, Object.fromEntries(links)) }),
      "LimitExceeded",
    );
    expect(message).to.include("500,000");
  });

  it("more than 128 levels, and more than 16 GiB before reading any", async () => {
    expect((await packFolder({ folder: makeFolder({ [`${"d/".repeat(128)}x`]: "" }) })).files).to.equal(1);
    await failure(packFolder({ folder: makeFolder({ [`${"d/".repeat(129)}x`]: "" }) }), "LimitExceeded");
    const folder = makeFolder({ huge: "" });
    fs.truncateSync(join(folder, "huge"), 16 * 2 ** 30 + 1);
    await failure(packFolder({ folder, onProgress: () => expect.fail("it began to read") }), "LimitExceeded");
  });

  const changes: Record<string, (path: string) => void> = {
    grows: (path) => fs.appendFileSync(path, "more"),
    shrinks: (path) => fs.truncateSync(path, 10),
    "is rewritten at the same size": (path) => (
      fs.writeFileSync(path, noise(3 * 2 ** 20, "other")),
      fs.utimesSync(path, 5, 5)
    ),
  };
  for (const [name, change] of Object.entries(changes)) {
    it(`a file that ${name} while it is read`, async () => {
      const folder = makeFolder({ big: noise(3 * 2 ** 20) });
      await failure(packFolder({ folder, onProgress: () => change(join(folder, "big")) }), "FileChanged");
    });
  }

  it("a file that goes, or becomes a link to the outside, after the scan", async () => {
    const secret = join(makeFolder({ secret: "key" }), "secret");
    for (const replace of [() => {}, (path: string) => fs.symlinkSync(secret, path)]) {
      const folder = makeFolder({ a: noise(2 ** 21), z: "abc" });
      const onProgress = () => (fs.rmSync(join(folder, "z"), { force: true }), replace(join(folder, "z")));
      await failure(packFolder({ folder, onProgress }), "FileChanged");
    }
  });
});

describe("where a pack writes", () => {
  it("refuses a CAR or store inside the folder, however the path is spelled, and changes nothing", async () => {
    const folder = makeFolder(HELLO);
    const alias = join(withLinks({}, { alias: folder }), "alias");
    for (const car of [join(folder, "index.html"), join(folder, "site.car"), join(alias, "site.car")]) {
      await failure(packFolder({ folder, car }), "OutputInsideFolder");
    }
    await failure(
      packFolder({ folder, store: await openStore({ directory: join(alias, "a/b") }) }),
      "OutputInsideFolder",
    );
    expect(fs.readdirSync(folder)).to.deep.equal(["index.html"]);
    expect(fs.readFileSync(join(folder, "index.html"), "utf8")).to.equal("hello\n");
  });

  it("allows a store in a dot folder for as long as that is left out", async () => {
    const folder = makeFolder(HELLO);
    const store = await openStore({ directory: join(folder, ".sitemint") });
    for (let run = 0; run < 2; run++)
      expect((await packFolder({ folder, store })).cid).to.equal(await expectedCid(HELLO));
    await failure(packFolder({ folder, store, hidden: true }), "OutputInsideFolder");
  });

  it("refuses a CAR path that is a folder, or in one that does not exist", async () => {
    for (const car of [tempDir(), join(tempDir(), "no/site.car"), `${tempDir()}/new/`, ""]) {
      await failure(packFolder({ folder: makeFolder(HELLO), car }), "FileUnwritable");
    }
  });

  it("keeps an earlier CAR and leaves no other file when it fails or is stopped", async () => {
    const [folder, out] = [makeFolder({ big: noise(3 * 2 ** 20) }), makeFolder({ "site.car": "earlier" })];
    const car = join(out, "site.car");
    const stop = new AbortController();
    const store = { ...memoryStore(), put: () => Promise.reject(new Error("disk full")) };

    const stopped = packFolder({ folder, car, signal: stop.signal, onProgress: () => stop.abort("stopped") });
    expect(await stopped.catch((reason) => reason)).to.equal("stopped");
    expect(await packFolder({ folder, car, store }).catch((error) => error.message)).to.equal("disk full");
    expect(fs.readdirSync(out)).to.deep.equal(["site.car"]);
    expect(fs.readFileSync(car, "utf8")).to.equal("earlier");
  });

  it("writes through a link to the CAR, and keeps the link", async () => {
    const out = withLinks({ "real.car": "earlier" }, { "site.car": "real.car" });
    await packFolder({ folder: makeFolder(HELLO), car: join(out, "site.car") });
    expect(fs.lstatSync(join(out, "site.car")).isSymbolicLink()).to.be.true;
    expect(fs.readFileSync(join(out, "real.car"), "latin1")).to.include("hello\n");
  });
});
