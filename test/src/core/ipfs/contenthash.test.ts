import { expect } from "chai";
import fc from "fast-check";
import { bases } from "multiformats/basics";
import { CID } from "multiformats/cid";
import { parseCid, tryParseCid } from "../../../../src/core/ipfs/cid-input";
import { cidToContenthash, decodeContenthash, parseContenthash } from "../../../../src/core/ipfs/contenthash";
import { SitemintError } from "../../../../src/core/errors";
import { failure } from "../../../support/failure";

const V0 = "QmRAQB6YaCyidP37UdDnjFY5vQuiBrcqdyoW1CuDgwxkD4";
const V1 = "bafybeibj6lixxzqtsb45ysdjnupvqkufgdvzqbnvmhw2kf7cfkesy7r7d4";
const KEY = "k51qzi5uqu5dihst24f3rp2ej4co9berxohfkxaenbq1wjty7nrd5e9xp4afx1";
const SWARM = "d1de9994b4d039f6548d191eb26786769f580809256b4685ef316805265ea162";
const ARWEAVE = "ys32Pt8uC7TrVxHdOLByOspfPEq2LO63wREHQIM9SJQ";

describe("a pasted CID", () => {
  const spellings = [
    V0,
    V1.toUpperCase(),
    `B${V1.slice(1)}`,
    `  ${V1}\r\n`,
    `\ufeff\u00a0${V0}\u200b`,
    `"${V1}"`,
    `<ipfs://${V1}>`,
    `ipfs://${V0}`,
    `IPFS://${V1}/`,
    `ipfs://ipfs/${V0}`,
    `/ipfs/${V0}`,
    `ipfs/${V1}/`,
    `dweb:/ipfs/${V1}`,
    `https://ipfs.io/ipfs/${V0}?filename=site#top`,
    `https://gateway.ipfs.io/ipfs/${V0}`,
    `http://127.0.0.1:8080/ipfs/${V1}/`,
    `ipfs.io/ipfs/${V1}`,
    `https://${V1}.ipfs.dweb.link/`,
    `${V1}.ipfs.localhost:8080`,
  ];
  for (const text of spellings) it(`is read from ${JSON.stringify(text)}`, () => expect(parseCid(text)).to.equal(V1));

  it("is read in every base", () => {
    const digest = fc.uint8Array({ minLength: 32, maxLength: 32 });
    const base = fc.constantFrom(...Object.values(bases).filter(({ name }) => name !== "identity"));
    const property = fc.property(digest, base, (bytes, codec) => {
      const cid = CID.decode(Uint8Array.of(1, 0x70, 0x12, 32, ...bytes));
      expect(parseCid(codec.encode(cid.bytes))).to.equal(cid.toString());
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });

  it("is refused when it is cut, padded or no CID at all", async () => {
    for (const text of [
      "",
      "dist",
      "build",
      "./ipfs/x",
      V1.slice(0, -2),
      V0.slice(0, -1),
      `${V1}aa`,
      `/ipns/${KEY}`,
      "z".repeat(1e6),
    ]) {
      expect(tryParseCid(text), text.slice(0, 80)).to.be.undefined;
      expect((await failure(() => parseCid(text), "InvalidCid")).message.length).to.be.below(400);
    }
  });

  it("is refused when a path follows it, as that names other content", async () => {
    for (const text of [`${V1}/docs`, `ipfs://${V1}/docs`, `https://${V1}.ipfs.dweb.link/docs/`]) {
      expect((await failure(() => parseCid(text), "CidHasPath")).message).to.include("/docs");
    }
  });

  it("does not repeat a URL or a key that was pasted in its place", async () => {
    for (const text of ["https://user:secret@example.org/x", `0x${SWARM}`]) {
      expect((await failure(() => parseCid(text), "InvalidCid")).message).not.to.match(/secret|d1de99/);
    }
  });
});

describe("a content hash", () => {
  const vectors = [
    ["ipfs", "ipfs", V1, false, "e3010170122029f2d17be6139079dc48696d1f582a8530eb9805b561eda517e22a892c7e3f1f"],
    ["ipns", "ipns", KEY, true, "e50101720024080112205cbd1cc86ac20d6640795809c2a185bb2504538a2de8076da5a6971b8acb4715"],
    ["swarm", "bzz", SWARM, true, `e40101fa011b20${SWARM}`],
    ["arweave", "ar", ARWEAVE, false, "90b2ca05cacdf63edf2e0bb4eb5711dd38b0723aca5f3c4ab62ceeb7c1110740833d4894"],
  ] as const;

  for (const [protocol, scheme, id, mutable, digits] of vectors) {
    it(`of ${protocol} goes from text to bytes and back, as ENS's own library has it`, async () => {
      const expected = { protocol, text: `${scheme}://${id}`, hex: `0x${digits}`, mutable };
      expect(parseContenthash(` ${expected.text}\n`)).to.include(expected);
      expect(parseContenthash(`0x${digits.toUpperCase()}`)).to.include(expected);
      expect(decodeContenthash(Buffer.from(digits, "hex"))).to.include(expected);
      const ens = await import("@ensdomains/content-hash");
      expect([ens.encode(protocol, id), ens.decode(digits)]).to.deep.equal([digits, id]);
    });
  }

  it("is the same for either version of a CID", () => {
    const hex = `0x${vectors[0][4]}`;
    expect([parseContenthash(V0).hex, cidToContenthash(V1)]).to.deep.equal([hex, hex]);
    expect(decodeContenthash(hex.replace("0170", ""))?.cid).to.equal(V1);
  });

  it("takes an IPNS key bare, as a peer ID, a path or a gateway's URL", () => {
    const peerId = bases.base58btc.baseEncode(CID.parse(KEY).multihash.bytes);
    for (const text of [KEY, `ipns://${peerId}`, `/ipns/${KEY}`, `https://${KEY}.ipns.dweb.link/`]) {
      expect(parseContenthash(text).text).to.equal(`ipns://${KEY}`);
    }
  });

  it("refuses text that names no content", async () => {
    for (const text of ["", "0x", "0xe301", `0x${SWARM}`, "bzz://abc", "ar://short", "ipns://example"]) {
      await failure(() => parseContenthash(text), "InvalidContenthash");
    }
  });

  it("is nothing when empty, and unknown and changeable when it cannot be read", () => {
    expect(decodeContenthash("0x")).to.be.undefined;
    expect(decodeContenthash("0xe30101")).to.deep.equal({
      protocol: "unknown",
      text: "0xe30101",
      hex: "0xe30101",
      mutable: true,
    });
  });

  it("is described in plain characters whatever the chain holds", () => {
    const prefix = fc.constantFrom("", "e301", "e3010155", "e301017000", "e501017200", "e40101fa011b20", "90b2ca05");
    const property = fc.property(prefix, fc.uint8Array({ minLength: 1, maxLength: 40, size: "max" }), (start, rest) => {
      expect(decodeContenthash(`0x${start}${Buffer.from(rest).toString("hex")}`)?.text).to.match(/^[\w:/-]+$/);
    });
    fc.assert(property, { seed: 6, numRuns: 1000 });
  });

  it("is parsed from any text, or refused with a named error", () => {
    const start = fc.constantFrom("", "ipfs://", "/ipns/1", "Qm", "b", "z", "k", "m", "f01", "0x", "https://");
    const property = fc.property(start, fc.string({ size: "medium" }), (prefix, rest) => {
      try {
        expect(parseContenthash(prefix + rest).protocol).not.to.equal("unknown");
      } catch (error) {
        expect(error).to.be.instanceOf(SitemintError);
      }
    });
    fc.assert(property, { seed: 7, numRuns: 1000 });
  });
});
