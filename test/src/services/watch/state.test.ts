import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import { SitemintError, vetoBuild } from "../../../../src";
import { messageOf } from "../../../../src/services/watch/alerts/words";
import { current, total } from "../../../../src/services/watch/spending/budget";
import { StateFile } from "../../../../src/services/watch/state-file";
import { expectFailure, sitemint } from "../../../support/cli";
import { failure } from "../../../support/failure";
import { tempDir } from "../../../support/folders";
import { guardian } from "../../../support/library";
import { payer, SITE, useWatcher } from "./support";

describe("watch: its state and its flags", () => {
  const scene = useWatcher();

  it("lets one watcher at a time have a file, and takes over a dead one's", async () => {
    const first = await scene.start();
    await failure(scene.start(), "StateInUse");
    await scene.stop(first);
    writeFileSync(`${scene.state}.lock`, `${process.ppid}\n`);
    await failure(scene.start(), "StateInUse");
    writeFileSync(`${scene.state}.lock`, `${2 ** 30}\n`);
    await scene.start();
  });

  it("opens a damaged file or refuses it by name, and never changes one that it refuses", async () => {
    scene.hook.fault = () => [500];
    const watcher = await scene.start({ relayPort: 0 });
    const saved: any[] = [];
    scene.node.intercept = ({ method }) => void (method === "eth_sendRawTransaction" && saved.push(scene.saved()));
    await vetoBuild({
      site: await scene.site(),
      via: { mode: "relay", signer: guardian, url: watcher.relayUrl! },
      version: 2,
    });
    await scene.stop(watcher);
    const [state] = saved;
    expect(state.spending[0].flight.offers).to.have.length(1);

    const paths = (value: any): string[][] =>
      Object(value) === value
        ? Object.keys(value).flatMap((key) => [[key], ...paths(value[key]).map((rest) => [key, ...rest])])
        : [];
    const text = JSON.stringify(state);
    const changed = fc
      .tuple(fc.constantFrom(...paths(state)), fc.option(fc.jsonValue(), { nil: undefined }))
      .map(([path, value]) => {
        const copy = JSON.parse(text);
        path.slice(0, -1).reduce((inner, key) => inner[key], copy)[path.at(-1)!] = value;
        return JSON.stringify(copy);
      });
    const files = fc.oneof(
      { arbitrary: changed, weight: 4 },
      fc.nat(text.length).map((length) => text.slice(0, length)),
      fc.json(),
    );
    const path = join(tempDir(), "state.json");
    const check = (content: string) => {
      writeFileSync(path, content);
      try {
        const file = new StateFile(path, state.scope);
        file.close();
        expect(total(current(file.state.spending)) >= 0n).to.be.true;
        for (const { alert } of file.state.outbox) expect(messageOf(alert).title).to.be.a("string");
      } catch (error) {
        expect(error).to.be.instanceOf(SitemintError).and.to.include({ code: "InvalidState" });
        expect(readFileSync(path, "utf8")).to.equal(content);
      }
    };
    fc.assert(fc.property(files, check), { seed: 14, numRuns: 400 });

    writeFileSync(path, Buffer.from(`\ufeff${JSON.stringify(state, null, 2).replaceAll("\n", "\r\n")}`, "utf16le"));
    const resaved = new StateFile(path, state.scope);
    resaved.close();
    expect(resaved.state).to.deep.equal(state);
    await failure(() => new StateFile(path, "1 0x"), "InvalidState");
  });

  it("explains each mistake in its flags", async () => {
    const env = {
      SITEMINT_RPC_URL: scene.node.url,
      SITEMINT_PRIVATE_KEY: payer.privateKey,
      SITEMINT_CLOUDFLARE_TOKEN: "token",
      SITEMINT_CLOUDFLARE: scene.hook.url,
    };
    const mistakes: [string[], RegExp][] = [
      [[], /No site is given/],
      [["--notify-test"], /no target to test/],
      [["--parent", "sites.eth", "--promote"], /only on sites that are named/],
      [["--parent", "sites.eth", "--dnslink", "docs.example.org"], /follows one site/],
      [["--site", SITE, "--budget", "0,05"], /not an amount of ether/],
      [["--site", SITE, "--relay-port", "http"], /not a port/],
      [["--site", SITE, "--poll", "0"], /cannot wait 0 seconds/],
      [["--site", SITE, "--console", "console"], /console's address/],
      [["--site", SITE, "--state", tempDir()], /not a watcher's state/],
      [["--site", SITE, "--port", new URL(scene.hook.url).port], /already in use/],
    ];
    for (const [args, words] of mistakes) expectFailure(await sitemint(["watch", ...args], { env }), 2, words);
  });
});
