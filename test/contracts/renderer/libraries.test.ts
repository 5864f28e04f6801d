import { unescapeBuffer } from "node:querystring";
import { loadFixture } from "@nomicfoundation/hardhat-network-helpers";
import { expect } from "chai";
import { concat, getBytes, hexlify, zeroPadBytes } from "ethers";
import fc from "fast-check";
import { ethers } from "hardhat";
import { base32 } from "multiformats/bases/base32";
import { base36 } from "multiformats/bases/base36";
import { CID } from "multiformats/cid";
import { create } from "multiformats/hashes/digest";
import { HASHES } from "../../support/fixture";
import { anyBytes, asText, asXmlText, EDGES } from "./bytes";
import { parseXML } from "./read";

const deploy = (): Promise<any> => ethers.deployContract("RendererLibraries");
const strictly = (hex: string) => new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(getBytes(hex));
const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);

describe("The renderer's libraries", () => {
  let libraries: any;
  beforeEach(async () => {
    libraries = await loadFixture(deploy);
  });

  describe("Words", () => {
    const source = EVERY_BYTE.slice(1, 41);

    it("loads 32 bytes from any offset, with zeros past the end", async () => {
      for (const offset of [0, 1, 8, 9, 39, 40]) {
        expect(await libraries.load(source, offset)).to.equal(zeroPadBytes(source.slice(offset, offset + 32), 32));
      }
    });

    it("stores 32 bytes and touches no others", async () => {
      const word = new Uint8Array(32).fill(0xff);
      expect(await libraries.store(source, 3, word)).to.equal(concat([source.slice(0, 3), word, source.slice(35)]));
    });
  });

  describe("DataURI", () => {
    const check = async (data: Uint8Array, type = "a/b") =>
      expect(await libraries.dataURI(type, data)).to.equal(
        `data:${type};base64,${Buffer.from(data).toString("base64")}`,
      );

    it("agrees with Node at every length up to two steps and a bit", async () => {
      for (let length = 0; length <= 51; length++) await check(EVERY_BYTE.slice(256 - length));
    });

    it("agrees with Node on every digit in every lane, after a media type longer than a word", async () => {
      const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
      await check(Buffer.from(`${alphabet}A`.repeat(32), "base64"), "x".repeat(70));
    });
  });

  describe("Escape", () => {
    async function check(bytes: Uint8Array) {
      expect(JSON.parse(`"${strictly(await libraries.json(bytes))}"`)).to.equal(asText(bytes));
      const [text, uri] = [strictly(await libraries.xml(bytes)), strictly(await libraries.uri(bytes))];
      const [element, ...others] = parseXML(`<a b="${uri}">${text}</a>`);
      expect(others).to.be.empty;
      expect(element!.text).to.equal(asXmlText(bytes));
      return element!.attributes.b!;
    }

    it("keeps each ASCII character as text, alone and among others", async () => {
      for (const character of `\0\x1f !"#&';<=>?[\\]~\x7f`) await check(Buffer.from(`]]${character}`));
      await check(EVERY_BYTE);
    });

    it("replaces just what a browser does, at every boundary of UTF-8", async () => {
      for (const lead of EDGES) {
        const tails = [[0x80, 0xbf], [0xbf, 0x7f], [0x80, 0xc0], [0x7f], [0xc0]];
        await check(Uint8Array.from(EDGES.flatMap((second) => tails.flatMap((tail) => [lead, second, ...tail, 0x41]))));
      }
    });

    it("does not complete a character that is cut short with the bytes that follow it in memory", async () => {
      for (const cut of ["0xc3", "0xe3", "0xe381", "0xf09f", "0xf09f8f"]) await check(getBytes(cut));
    });

    it("keeps U+FFFE and U+FFFF in JSON, and out of XML", () => check(Buffer.from("\ufffc\ufffe\uffff\u{1ffff}")));

    it("percent-encodes a URI so that it stands for the same bytes, and leaves a plain one alone", async () => {
      expect(hexlify(unescapeBuffer(await check(EVERY_BYTE)))).to.equal(hexlify(EVERY_BYTE));
      const plain = "data:image/svg+xml;a='b c',%3Csvg/%3E";
      expect(await check(Buffer.from(plain))).to.equal(plain);
    });

    it("keeps any bytes as text", () =>
      fc.assert(
        fc.asyncProperty(anyBytes(200), async (bytes) => void (await check(bytes))),
        { seed: 1, numRuns: 60 },
      ));
  });

  describe("ContenthashText", () => {
    const digest = HASHES.ipfs.slice(-64);
    const FOLDER = "ipfs://bafybeibj6lixxzqtsb45ysdjnupvqkufgdvzqbnvmhw2kf7cfkesy7r7d4";

    for (const [kind, contenthash, text] of [
      ["IPFS", HASHES.ipfs, FOLDER],
      ["a version 0 CID as version 1", `0xe3011220${digest}`, FOLDER],
      ["IPNS", HASHES.ipns, "ipns://k51qzi5uqu5dihst24f3rp2ej4co9berxohfkxaenbq1wjty7nrd5e9xp4afx1"],
      ["Swarm", HASHES.swarm, "bzz://d1de9994b4d039f6548d191eb26786769f580809256b4685ef316805265ea162"],
      ["Arweave", HASHES.arweave, "ar://ys32Pt8uC7TrVxHdOLByOspfPEq2LO63wREHQIM9SJQ"],
      ["Arweave with URL-safe digits", `0x90b2ca05${"ff".repeat(32)}`, `ar://${"_".repeat(42)}8`],
      ["nothing as nothing", "0x", ""],
    ]) {
      it(`writes ${kind}`, async () => expect(await libraries.contenthashText(contenthash)).to.equal(text));
    }

    it("writes an unknown codec, and a damaged value of a known one, in hex", async () => {
      const resized = Object.values(HASHES).flatMap((hash) => [hash.slice(0, -2), `${hash}00`]);
      const recoded = Object.values(HASHES).map((hash) => `0xbc${hash.slice(4)}`);
      const badCids = ["", "01", "0170", "017012", "01808080", `02701220${digest}`, `1220${digest}00`, `1320${digest}`];
      for (const value of ["0xe3", ...resized, ...recoded, ...badCids.map((cid) => `0xe301${cid}`)]) {
        expect(await libraries.contenthashText(value)).to.equal(value);
      }
    });

    it("writes any CID as multiformats does", () => {
      const code = fc.oneof(fc.constantFrom(0, 0x7f, 0x80), fc.nat());
      const property = fc.asyncProperty(
        code,
        code,
        fc.uint8Array({ maxLength: 114, size: "max" }),
        async (codec, hash, bytes) => {
          const cid = CID.createV1(codec, create(hash, bytes));
          const text = (namespace: string) => libraries.contenthashText(concat([namespace, cid.bytes]));
          expect(await text("0xe301")).to.equal(`ipfs://${cid.toString(base32)}`);
          expect(await text("0xe501")).to.equal(`ipns://${cid.toString(base36)}`);
        },
      );
      return fc.assert(property, { seed: 2, numRuns: 40 });
    });
  });
});
