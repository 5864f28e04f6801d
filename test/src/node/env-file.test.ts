import { join } from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { readEnvFile } from "../../../src/node/env-file";
import { SitemintError } from "../../../src/core/errors";
import { failure } from "../../support/failure";
import { makeFolder } from "../../support/folders";

const read = (content: string | Uint8Array) =>
  readEnvFile({ path: join(makeFolder({ ".env": content }), ".env"), names: /^SITEMINT_/ });

describe("readEnvFile", () => {
  const CLEAN = "# Publishing\nSITEMINT_SITE=docs.sites.eth\nSITEMINT_KEYSTORE_PASSWORD=pä#s$s=\\n\n";
  const VALUES = { SITEMINT_SITE: "docs.sites.eth", SITEMINT_KEYSTORE_PASSWORD: "pä#s$s=\\n" };
  const quoted = (open: string, close = open) => CLEAN.replace(/=(.*)/g, (_, value) => `=${open}${value}${close}`);

  const FORMS = {
    "a clean file": CLEAN,
    "a byte-order mark before the first name": `\ufeff${CLEAN.replace(/#.*\n/, "")}`,
    "Windows line endings": CLEAN.replaceAll("\n", "\r\n"),
    "old Mac line endings": CLEAN.replaceAll("\n", "\r"),
    "UTF-16 from PowerShell": Buffer.from(`\ufeff${CLEAN.replaceAll("\n", "\r\n")}`, "utf16le"),
    "big-endian UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le").swap16(),
    "UTF-16 with no mark": Buffer.from(CLEAN, "utf16le"),
    "no final newline": CLEAN.trimEnd(),
    "double quotes": quoted('"'),
    "single quotes": quoted("'"),
    "a word processor's quotes": quoted("“", "”"),
    "a comment after a quoted value": quoted('"', '" # ours'),
    "a comment after a bare value": quoted("", "  # ours"),
    export: CLEAN.replaceAll("SITEMINT", "export SITEMINT"),
    "PowerShell's own assignments": quoted('"').replaceAll("SITEMINT", "$env:SITEMINT"),
    "spaces, tabs and no-break spaces": CLEAN.replace(/(SITEMINT\w+)=(.*)/g, "\t $1 =\u00a0$2 \t"),
    "names in lower case": CLEAN.replace(/SITEMINT\w+/g, (name) => name.toLowerCase()),
    "an earlier assignment": `SITEMINT_SITE=old.sites.eth\n${CLEAN}`,
    "other tools' lines": `PEM="-----BEGIN\nabc\n-----END"\nBROKEN="open\nsource other.env\n${CLEAN}`,
    "a comment in a legacy code page": Buffer.concat([Buffer.from("# café\n", "latin1"), Buffer.from(CLEAN)]),
  };
  for (const [form, content] of Object.entries(FORMS)) {
    it(`reads ${form}`, () => expect(read(content)).to.deep.equal(VALUES));
  }

  it("finds nothing in a missing file, or in a folder of that name", () => {
    for (const folder of [makeFolder({}), makeFolder({ ".env/bin/python": "" })]) {
      expect(readEnvFile({ path: join(folder, ".env"), names: /./ })).to.deep.equal({});
    }
  });

  const FAULTS: [string, string | Uint8Array, RegExp][] = [
    ["an unclosed quote", '\nSITEMINT_PRIVATE_KEY="hunter2', /^Line 2 .* unclosed quote/],
    ["a missing equals sign", "SITEMINT_PRIVATE_KEY hunter2", /^Line 1 .* no "="/],
    ["a value in a legacy code page", Buffer.from("SITEMINT_KEYSTORE_PASSWORD=hunter2ö", "latin1"), /not UTF-8/],
    ["UTF-16 appended to UTF-8", `${CLEAN}\0S\0=\0hunter2`, /one encoding/],
    ["a huge file", "#".repeat(2 ** 20 + 1), /over 1 MiB/],
  ];
  for (const [fault, content, words] of FAULTS) {
    it(`refuses ${fault} without showing a value`, async () => {
      const { message } = await failure(() => read(content), "InvalidEnvFile");
      expect(message).to.match(words).and.not.to.include("hunter2");
    });
  }

  it("gives variables or a named error for any bytes", () => {
    fc.assert(
      fc.property(fc.uint8Array({ maxLength: 40 }), (bytes) => {
        try {
          return "SITEMINT_X" in read(Buffer.concat([Buffer.from("SITEMINT_X="), bytes]));
        } catch (error) {
          return error instanceof SitemintError;
        }
      }),
      { seed: 1, numRuns: 150 },
    );
  });
});
