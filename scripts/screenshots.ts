// `npm run screenshots`: the console's pictures in docs/. With a folder as its argument, it writes every view there
// instead, at both widths and in both themes, to look at after a change.
import { mkdirSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Context } from "mocha";
import { connect, findCollection, mint, openStore, type Site, signerFromKey } from "../src";
import { openBrowser } from "../test/support/browser";
import { serveDemo } from "./start/demo";
import { startLocalChain } from "./start/local-chain";
import { openScratch } from "./start/setup";

const ROOT = join(__dirname, "..");
const SIZES = { phone: { width: 390, height: 844 }, desktop: { width: 1200, height: 800 } };
const SITES = { app: "Lantern", docs: "Lantern Docs", blog: "Field Notes", vote: "Governance" };
const VIEWS = {
  sites: "#/",
  site: "#/site/app.sites.eth",
  build: "#/site/app.sites.eth/v2",
  veto: "#/site/app.sites.eth/v2",
};

type Shot = [file: string, view: keyof typeof VIEWS, size: keyof typeof SIZES, theme: "light" | "dark"];

const FOR_DOCS: Shot[] = [
  ["console-review.png", "build", "desktop", "light"],
  ["console-veto.png", "veto", "phone", "dark"],
];

async function serveSites(scratch: string): Promise<string> {
  const { rpcUrl, router, privateKey } = await startLocalChain(() => console.log("Compiling the contracts"));
  const collection = await findCollection({ chain: await connect({ rpcUrl }), parent: router });
  const source = join(ROOT, "examples", "site");
  const storage = { store: await openStore({ directory: join(scratch, "store") }) };
  const via = { mode: "send", signer: signerFromKey(privateKey) } as const;
  const sites = [];
  for (const [label, name] of Object.entries(SITES)) {
    const profile = { name, description: "Lend and borrow, with no one in between." };
    sites.push((await mint({ collection, label, profile, source, storage, commit: "", via })).site);
  }
  const [url] = await serveDemo({ site: sites[0] as Site, folder: source, storage, rpcUrl, scratch });
  return url;
}

function everyShot(): Shot[] {
  return Object.keys(VIEWS).flatMap((view) =>
    Object.keys(SIZES).flatMap((size) =>
      ["light", "dark"].map((theme) => [`${view}-${size}-${theme}.png`, view, size, theme] as Shot),
    ),
  );
}

async function main(folder: string | undefined): Promise<void> {
  const url = await serveSites(openScratch());
  const skip = (): never => {
    throw new Error("Put Chromium on PATH or at CHROMIUM_PATH.");
  };
  const { page, close } = await openBrowser({ skip } as Context);
  const into = folder ? resolve(folder) : join(ROOT, "docs");
  mkdirSync(into, { recursive: true });
  for (const [file, view, size, colorScheme] of folder ? everyShot() : FOR_DOCS) {
    await page.setViewportSize(SIZES[size]);
    await page.emulateMedia({ colorScheme });
    await page.goto("about:blank");
    await page.goto(url + VIEWS[view]);
    await page.locator("main:has(.panel):not(:has(.waiting, span.card))", { hasNotText: "Reading" }).waitFor();
    if (view === "veto") {
      for (const name of ["Veto", "Demo Guardian"]) await page.getByRole("button", { name, exact: true }).click();
      await page.getByRole("button", { name: "Confirm" }).waitFor();
    }
    await page.screenshot({ path: join(into, file), fullPage: folder !== undefined && view !== "veto" });
    console.log(join(into, file));
  }
  await close();
}

void main(process.argv[2]).then(() => process.exit());
