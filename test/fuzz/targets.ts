// The parsers that are fuzzed. Each target makes inputs from valid samples, and checks the result of each.
import { strict as assert } from "node:assert";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { CID } from "multiformats/cid";
import { parseRequest } from "../../src/core/execute/request";
import { SitemintError } from "../../src/core/errors";
import { readCar } from "../../src/core/ipfs/car";
import { parseCid } from "../../src/core/ipfs/cid-input";
import { decodeContenthash, parseContenthash } from "../../src/core/ipfs/contenthash";
import { listDirectory, readFile, resolvePath } from "../../src/core/ipfs/reader";
import { verifyBuild } from "../../src/core/ipfs/verify";
import { redirectFaults } from "../../src/core/redirects/faults";
import { parseRedirects } from "../../src/core/redirects/file";
import { matchRule, withQuery } from "../../src/core/redirects/match";
import { parsePath } from "../../src/core/redirects/url-path";
import { diffBuilds } from "../../src/core/review/diff";
import { parseEnv } from "../../src/node/env-file";
import { messageOf } from "../../src/services/watch/alerts/messages";
import { currentExpenses, total } from "../../src/services/watch/spending/budget";
import { parseState } from "../../src/services/watch/state-file";
import { dagBuilder, importFiles, KUBO_DEFAULTS } from "../support/dags";
import { writeCarBytes } from "../support/ipld";
import { mutated, withOtherValue } from "./mutations";
import { REVIEWED_FILES, REVIEWED_WORDS } from "./review-samples";

interface Target {
  inputs: fc.Arbitrary<Buffer>;
  check(input: Buffer): unknown;
}

const committed = (path: string) => readFileSync(join(__dirname, "..", "..", path));
const words = (text: string) => [...text.split(" "), " ", "\n"];
const JSON_WORDS = words('" \\u0030 , : [ { null - 0 .0 e99 0x A f');

const FOLDER = "bafybeifq2rzpqnqrsdupncmkmhs3ckxxjhuvdcbvydkgvch3ms24k5lo7q";
const KEY = "k51qzi5uqu5dlvj2baxnqndepeb86cbk3ng7n3i46uzyxzyqj2xjonzllnv0v8";

async function car(): Promise<Target> {
  const { cid, store } = await importFiles({ "index.html": "hello\n", "a/b.js": "1" }, KUBO_DEFAULTS);
  const v1 = await writeCarBytes(cid, [...store.blocks.keys()], store.blocks);
  const v2 = Buffer.concat([Buffer.from("0aa16776657273696f6e02", "hex"), Buffer.alloc(40), v1]);
  v2.writeBigUInt64LE(51n, 27);
  v2.writeBigUInt64LE(BigInt(v1.length), 35);
  return {
    inputs: mutated([v1, v2], ["roots", "version"]),
    async check(input) {
      async function* chunks() {
        for (let at = 0; at < input.length; at += 97) yield input.subarray(at, at + 97);
      }
      for await (const block of readCar(chunks(), "The CAR", [])) {
        const original = store.blocks.get(block.cid);
        if (original) assert.ok(Buffer.from(original).equals(block.bytes));
      }
    },
  };
}

/** The damaged node gets its own CID, or the check of its hash would stop every input before the decoder. */
async function unixfs(): Promise<Target> {
  const pages = Object.fromEntries(Array.from({ length: 24 }, (_, n) => [`${n}.html`, "x"]));
  const plain = await importFiles({ "index.html": "hello\n", "a/b.js": "1" }, KUBO_DEFAULTS);
  const sharded = await importFiles(pages, { shardSplitThresholdBytes: 0, shardFanoutBits: 3 }, plain.store);
  const dag = await dagBuilder(sharded.store);
  dag.file([
    [dag.raw("ab"), 2],
    [dag.file([[dag.inline("c"), 1]]), 1],
  ]);
  dag.node({ type: "symlink", data: Buffer.from("a/b.js") });
  const { blocks } = dag.store;
  const intact = new Set(blocks.keys());
  return {
    inputs: mutated(
      [...blocks].flatMap(([cid, bytes]) => (CID.parse(cid).code === 0x70 ? [bytes] : [])),
      words("/ .. ."),
    ),
    async check(input) {
      for (const cid of blocks.keys()) if (!intact.has(cid)) blocks.delete(cid);
      const [source, cid] = [dag.store, dag.block(0x70, input)];
      await unlessRefused(() => resolvePath({ source, root: cid, path: "7.html" }));
      const { type, bytes } = await verifyBuild({ source, root: cid });
      // A build that passes must then be readable.
      await assert.doesNotReject(async () => {
        if (type === "file") assert.equal((await readFile({ source, cid })).length, bytes);
        if (type !== "directory") return;
        for (const { name } of await listDirectory({ source, cid })) {
          assert.ok(await resolvePath({ source, root: cid, path: [name] }));
        }
      });
    },
  };
}

function cids(): Target {
  const texts = [
    FOLDER,
    CID.parse(FOLDER).toV0().toString(),
    `f${Buffer.from(CID.parse(FOLDER).bytes).toString("hex")}`,
  ];
  const addresses = [`ipfs://${FOLDER}/`, `https://${FOLDER}.ipfs.example.org`, `https://example.org/ipfs/${FOLDER}?a`];
  const others = [`ipns://${KEY}`, "/ipns/app.example.org", `bzz://${"ab".repeat(32)}`, `ar://${"A".repeat(43)}`];
  const samples = [...texts, ...addresses, ...others];
  const hashes = samples.map((text) => parseContenthash(text).hex);
  return {
    inputs: mutated(
      [...samples, ...hashes, ...hashes.map((hex) => Buffer.from(hex.slice(2), "hex"))],
      words("/ : . % ? # 0x z b k u xn-- ipfs ipns"),
    ),
    async check(input) {
      await unlessRefused(() => {
        const cid = parseCid(input.toString());
        assert.equal(CID.parse(cid).toString(), cid);
      });
      assert.equal(decodeContenthash(input)?.hex ?? "0x", `0x${input.toString("hex")}`);
      assert.match(decodeContenthash(input)?.text ?? "", /^[\w:/.-]*$/);
      const parsed = parseContenthash(input.toString());
      assert.deepEqual(decodeContenthash(parsed.hex), parsed);
    },
  };
}

function redirects(): Target {
  const rules =
    "/blog/:year/:id /posts/:year?id=:id#top 301\n/old/* /:splat\n/out/* https://example.org/:splat 302\n/draft-* / 410";
  return {
    inputs: mutated(
      [committed("examples/site/_redirects"), rules, Buffer.from(`\ufeff${rules}`, "utf16le")],
      words("/ // \\ * : :splat :id % %2f ? # & ! .. 200 @ https://"),
    ),
    check(input) {
      redirectFaults(input, (segments) =>
        segments.length === 0 ? "folder" : segments[0] === "404.html" ? "file" : undefined,
      );
      const parsed = parseRedirects(input);
      for (const path of ["/home", "/blog/2020/a%26b", "/old//%5Cexample.org", "/out/@x", "/draft-1"]) {
        const match = matchRule(parsed, parsePath(path)!.segments);
        if (!match) continue;
        const location = withQuery(match.rule.origin + match.to, "id=1");
        assert.match(location, /^[!-~]+$/);
        const hostOf = (address: string) => new URL(address, "https://site.invalid").host;
        assert.equal(hostOf(location), hostOf(match.rule.origin));
      }
    },
  };
}

function envFile(): Target {
  const text = `# Mine\nexport SITEMINT_SITE=docs.sites.eth # live\r\nSITEMINT_PRIVATE_KEY="s3cr3t"\nSITEMINT_KUBO: 's3cr3t#1'\n`;
  return {
    inputs: mutated(
      [committed(".env.example"), text, Buffer.from(`\ufeff${text}`, "utf16le")],
      words("= \" ' ` “ ” # export $env: __proto__ SITEMINT_"),
    ),
    check(input) {
      try {
        const variables = parseEnv(input, { path: ".env", names: /^[A-Z_]+$/ });
        for (const value of Object.values(variables)) assert.doesNotMatch(value, /[\0\r\n]/);
      } catch (error) {
        assert.doesNotMatch((error as Error).message, /s3cr3t/);
        throw error;
      }
    },
  };
}

function request(): Target {
  const file = committed("releases/1.0.0/request.json");
  const signed = JSON.parse(file.toString());
  return {
    inputs: fc.oneof(mutated([file, Buffer.from(`\ufeff${file}`, "utf16le")], JSON_WORDS), withOtherValue(signed)),
    check: (input) => assert.deepEqual(parseRequest(input), signed),
  };
}

function watchState(): Target {
  const file = committed("scripts/release/watch-state.json");
  const saved = JSON.parse(file.toString());
  assert.deepEqual(parseState(file, "state.json", saved.scope), saved);
  return {
    inputs: fc.oneof(mutated([file, Buffer.from(`\ufeff${file}`, "utf16le")], JSON_WORDS), withOtherValue(saved)),
    check(input) {
      const { spending, outbox } = parseState(input, "state.json", saved.scope);
      // A state that opens must not make the watcher throw later.
      assert.ok(total(spending) >= total(currentExpenses(spending, Date.now())));
      for (const { flight } of spending)
        if (flight) assert.ok(flight.fromBlock >= 0 && BigInt(flight.value ?? 0) >= 0n);
      for (const { alert } of outbox) assert.equal(typeof messageOf(alert).title, "string");
    },
  };
}

/** An input is a file's name, a line break and its content. */
async function review(): Promise<Target> {
  const dag = await dagBuilder();
  const files = Object.entries(REVIEWED_FILES).map(([name, text]) =>
    mutated([text], REVIEWED_WORDS).map((content) => Buffer.concat([Buffer.from(`${name}\n`), content])),
  );
  return {
    inputs: fc.oneof(...files),
    async check(input) {
      const name = input.subarray(0, input.indexOf("\n")).toString();
      dag.store.blocks.clear();
      const [from, to] = [REVIEWED_FILES[name]!, input.subarray(name.length + 1)].map((content) =>
        dag.folder({ [name]: dag.raw(content) }),
      );
      // A review must never fail on a file's content. A file that cannot be read is a finding.
      await assert.doesNotReject(diffBuilds({ source: dag.store, from, to: to!, patches: true }));
    },
  };
}

export const TARGETS: Record<string, () => Target | Promise<Target>> = {
  car,
  unixfs,
  cid: cids,
  redirects,
  env: envFile,
  request,
  state: watchState,
  review,
};

/** Throws, with the input in hex, for anything but a result or a `SitemintError`. */
export async function fuzz(
  name: string,
  { seed, runs = Infinity, seconds = Infinity }: { seed: number; runs?: number; seconds?: number },
) {
  const { inputs, check } = await TARGETS[name]!();
  const counts = { inputs: 0, refused: 0, slowestMs: 0 };
  const deadline = Date.now() + seconds * 1000;
  for (let round = 0; counts.inputs < runs && Date.now() < deadline; round++) {
    const property = fc.asyncProperty(inputs, async (input) => {
      const start = Date.now();
      counts.inputs++;
      if (await unlessRefused(() => check(input))) counts.refused++;
      counts.slowestMs = Math.max(counts.slowestMs, Date.now() - start);
    });
    const { failed, counterexample, errorInstance } = await fc.check(property, {
      seed: seed + round,
      numRuns: Math.min(runs, 500),
    });
    if (failed)
      throw new Error(`The ${name} target fails on ${counterexample?.[0].toString("hex")}`, { cause: errorInstance });
  }
  return counts;
}

async function unlessRefused(work: () => unknown): Promise<SitemintError | undefined> {
  try {
    await work();
  } catch (error) {
    if (error instanceof SitemintError) return error;
    throw error;
  }
}
