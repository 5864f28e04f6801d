import { expect } from "chai";
import { encryptKeystoreJsonSync } from "ethers";
import fc from "fast-check";
import { openKeystore, parsePrivateKey, signerFromKey } from "../../../../src/node/keys";
import { looksLikeAddress, parseAddress, parseLabel, parseName } from "../../../../src/core/chain/ens/names";
import {
  formatDuration,
  parseCommit,
  parseDuration,
  parseSiteRole,
  parseVersion,
} from "../../../../src/core/chain/parse";
import { redactor, redactUrl } from "../../../../src/core/redact";
import { SitemintError } from "../../../../src/core/errors";
import { failure } from "../../../support/failure";

// Hardhat's first account.
const KEY = "ac0974bec39a17e36ba4a6b4d238ff944bacb478cbed5efcae784d7bf4f2ff80";
const ADDRESS = "0xf39Fd6e51aad88F6F4ce6aB8827279cffFb92266";
const COMMIT = "3f786850e387550fdab836ed7e6dc881de23001b";

function reads(parse: (text: string) => unknown, expected: unknown, ...spellings: string[]) {
  for (const spelling of spellings) expect(parse(spelling), spelling).to.equal(expected);
}

async function refuses(parse: (text: string) => unknown, code: string, ...spellings: string[]) {
  for (const spelling of spellings) await failure(() => parse(spelling), code);
}

describe("input as people paste it", () => {
  it("reads a name in any case, with spaces, a final dot or as a gateway's URL", () => {
    reads(
      parseName,
      "docs.sites.eth",
      "Docs.Sites.ETH",
      " docs.sites.eth.\r\n",
      '"docs.sites.eth"',
      "\ufeffdocs.sites.eth\u200e",
    );
    reads(
      parseName,
      "docs.sites.eth",
      "https://docs.sites.eth.limo/a/b?c#d",
      "docs.sites.eth.link",
      "ens://docs.sites.eth/",
    );
    reads(parseName, "docs.sites.eth", "ｄｏｃｓ.sites.eth", "HTTPS://DOCS.SITES.ETH.LIMO.");
  });

  it("normalises by ENSIP-15, which keeps an emoji's joiners", () => {
    reads(parseName, "café.eth", "cafe\u0301.eth");
    reads(parseName, "👨‍💻.eth", "👨‍💻.eth");
  });

  it("refuses what is no name, and says why", async () => {
    await refuses(parseName, "InvalidName", "", " . ", "a..eth", "a b.eth", "a_b.eth", `${"a".repeat(252)}.eth`);
    expect((await failure(() => parseName("a..eth"), "InvalidName")).message).to.contain("empty label");
  });

  it("reads labels, and refuses those that the router does", async () => {
    reads(parseLabel, "my-docs", " My-Docs ");
    await refuses(parseLabel, "InvalidLabel", "", "-a", "a-", "xn--a", "a.b", "é", "a".repeat(64));
  });

  it("reads an address in one case or with a Safe prefix, and refuses a wrong checksum", async () => {
    reads(parseAddress, ADDRESS, ADDRESS.toLowerCase(), ADDRESS.toUpperCase(), ` eth:${ADDRESS}\n`, ADDRESS.slice(2));
    await refuses(parseAddress, "InvalidAddress", ADDRESS.replace("F", "f"), ADDRESS.slice(0, -1), "alice");
    expect([ADDRESS.slice(0, -1), "0xdead.eth"].map(looksLikeAddress)).to.deep.equal([true, false]);
  });

  it("reads a key with or without 0x", () => {
    reads((text) => signerFromKey(text).address, ADDRESS, KEY, `0x${KEY}`, ` "0X${KEY.toUpperCase()}"\r\n`);
  });

  it("refuses a bad key", async () => {
    const phrase = `${"test ".repeat(11)}junk`;
    await refuses(
      parsePrivateKey,
      "InvalidPrivateKey",
      "",
      KEY.slice(1),
      ADDRESS,
      "0".repeat(64),
      "f".repeat(64),
      phrase,
    );
  });

  it("never repeats a key that was pasted in the wrong place", () => {
    for (const parse of [parseName, parseLabel, parseAddress, parseDuration, parseVersion, parseSiteRole]) {
      expect(() => parse(`0x${KEY}`))
        .to.throw(SitemintError)
        .with.property("message")
        .not.contain(KEY.slice(8, 24));
    }
    expect(() => parsePrivateKey(`${KEY}0`))
      .to.throw()
      .with.property("message")
      .not.contain(KEY.slice(8, 24));
  });

  it("opens a keystore, and tells a wrong password from a damaged file", async () => {
    const json = encryptKeystoreJsonSync({ address: ADDRESS, privateKey: `0x${KEY}` }, "pw", { scrypt: { N: 16 } });
    expect((await openKeystore({ json: `\ufeff${json}\r\n`, password: "pw" })).address).to.equal(ADDRESS);
    await failure(openKeystore({ json, password: "other" }), "WrongPassword");
    await failure(openKeystore({ json: json.slice(0, 90), password: "pw" }), "InvalidKeystore");
    await failure(openKeystore({ json: '{"version":3}', password: "pw" }), "InvalidKeystore");
  });

  it("reads durations", async () => {
    reads(parseDuration, 7200, "2h", "2 H", "120m", "7200", "7200s", " 1h 60min ", "1 hour, 3600 seconds");
    reads(parseDuration, 129_600, "1d12h", "1.5 days");
    reads(parseDuration, 0, "0", "none", "0h");
    await refuses(parseDuration, "InvalidDuration", "", "h", "-1h", "2 months", "1h30", "0.5s", "1,5h", "1e3");
  });

  it("reads back every duration that it writes", () => {
    expect(formatDuration(90_061)).to.equal("1d 1h 1m 1s");
    const property = fc.property(fc.nat(2 ** 31), (seconds) => parseDuration(formatDuration(seconds)) === seconds);
    fc.assert(property, { seed: 1 });
  });

  it("reads versions, commits and roles", async () => {
    reads(parseVersion, 12, "12", "v12", " V12 ", "#12");
    reads(parseVersion, "pending", "Pending");
    reads(parseCommit, COMMIT, COMMIT.toUpperCase(), `0x${COMMIT}\n`, `https://git.example.org/a/b/commit/${COMMIT}`);
    reads(parseSiteRole, "publisher", "Publisher", "PUBLISHER_ROLE", "publishers", "1");
    await refuses(parseVersion, "InvalidVersion", "", "v", "-1", "1.2");
    await refuses(parseCommit, "InvalidCommit", COMMIT.slice(0, 7), "main");
    await refuses(parseSiteRole, "InvalidRole", "owner", "4", "");
  });

  it("answers any text with a value or one printable line", () => {
    const parsers = [parseName, parseLabel, parseAddress, parsePrivateKey, parseDuration, parseVersion, parseCommit];
    const property = fc.property(fc.constantFrom(...parsers), fc.string({ unit: "binary" }), (parse, text) => {
      try {
        parse(text);
      } catch (error) {
        expect(error)
          .to.be.instanceOf(SitemintError)
          .with.property("message")
          .not.match(/\p{Cc}/u);
      }
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });
});

describe("redaction", () => {
  const url = "https://alice:p%40ss@node.example:8443/v3/0123456789abcdef?key=fedcba9876543210";

  it("keeps only a URL's origin", () => {
    expect(redactUrl(url)).to.equal("https://node.example:8443");
    expect(redactUrl("0123456789abcdef")).to.equal("the given URL");
  });

  it("hides keys, tokens and a URL's secret parts, and leaves the rest", () => {
    const hide = redactor([url, `0x${KEY}`, "Bearer t.o+ken", undefined, ""]);
    expect(hide(`v3 0123456789ABCDEF fedcba9876543210 p@ss ${KEY} t.o+ken node.example`)).to.equal(
      "v3 … … … … … node.example",
    );
  });
});
