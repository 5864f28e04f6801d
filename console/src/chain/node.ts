import { signal } from "@preact/signals";
import { checkPins, type Collection, connect, type Copy, findCollection, trustlessGateway } from "sitemint/core";
// eslint-disable-next-line no-restricted-imports -- Only a type, shared with the code that writes the settings.
import type { ConsoleSettings } from "../../../src/services/console/settings";
import { chainName, type Problem, problemOf, span } from "../format";

const POLL_MS = { local: 1000, live: 4000 };
const STALE_SECONDS = 120;
/** The library tries a silent node for over a minute before it fails. */
const SLOW_MS = 4000;
const SLOW = { message: "The node is slow to answer." };

// Settings come from the page alone, and never from its address or the browser's storage, which others can write.
const tag = document.querySelector<HTMLMetaElement>("[name=sitemint-settings]");
const given: ConsoleSettings = JSON.parse(tag?.content ?? "");
const absolute = (url: string): string => new URL(url, location.href).href;

export const settings = { ...given, rpcUrl: absolute(given.rpcUrl), gateways: given.gateways.map(absolute) };
export const storage = { gateways: settings.gateways.map((url) => trustlessGateway({ url })) };
export const collection = signal<Collection>();
export const nodeProblem = signal<Problem>();
/** Goes up with each new block, and when the node is back. */
export const blocks = signal(0);
/** Goes up with each of this page's own writes. */
export const writes = signal(0);

/** Connects, and then asks for the newest block while the page is visible. */
export async function followChain(): Promise<never> {
  let head: string | undefined;
  for (;;) {
    const slow = setTimeout(() => (nodeProblem.value ??= SLOW), SLOW_MS);
    try {
      const { chain } = (collection.value ??= await open());
      const { hash, timestamp } = await chain.provider.send("eth_getBlockByNumber", ["latest", false]);
      // A hash also changes in a reorganisation that keeps the height.
      if (head !== undefined && hash !== head) blocks.value++;
      head = hash;
      const age = Date.now() / 1000 - Number(timestamp);
      const isStale = !chain.local && age > STALE_SECONDS;
      nodeProblem.value = isStale ? { message: `The node's newest block is ${span(age)} old.` } : undefined;
    } catch (error) {
      head = "";
      nodeProblem.value = problemOf(error);
    }
    clearTimeout(slow);
    await new Promise((resolve) => setTimeout(resolve, POLL_MS[collection.value?.chain.local ? "local" : "live"]));
    if (document.hidden)
      await new Promise((resolve) => document.addEventListener("visibilitychange", resolve, { once: true }));
  }
}

async function open(): Promise<Collection> {
  const chain = await connect({ rpcUrl: settings.rpcUrl });
  if (chain.chainId === settings.chainId) return findCollection({ chain, parent: settings.router });
  throw new Error(
    `The node is on ${chainName(chain.chainId)}, and this console is for ${chainName(settings.chainId)}.`,
  );
}

/** Which places have a build's first block. A server also knows of providers, which a page cannot ask. */
export async function copiesOf(cid: string): Promise<Pick<Copy, "name" | "state">[]> {
  if (!settings.copiesUrl) return checkPins({ storage, cid, fetchBack: "root" });
  const response = await fetch(settings.copiesUrl + cid);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}
