import { expect } from "chai";
import { concat } from "ethers";
import { SaxesParser } from "saxes";
import { PROFILE } from "../../support/fixture";
import { encode } from "./scripted";

export type RawProfile = Partial<Record<keyof typeof PROFILE, Uint8Array | string>>;

export interface Element {
  name: string;
  attributes: Record<string, string>;
  text: string;
}

/** Throws unless the URI is canonical base64 of strictly valid UTF-8. */
function decodeURI(uri: string, mediaType: string) {
  const bytes = Buffer.from(uri.slice(uri.indexOf(",") + 1), "base64");
  expect(uri).to.equal(`data:${mediaType};base64,${bytes.toString("base64")}`);
  return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
}

/** Every element in document order. Throws unless the XML is well formed. */
export function parseXML(xml: string) {
  const [all, open]: [Element[], Element[]] = [[], []];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    all.push({ name, attributes, text: "" });
    open.push(all.at(-1)!);
  });
  parser.on("text", (text) => void (open.at(-1)!.text += text));
  parser.on("closetag", () => void open.pop());
  parser.write(xml).close();
  return all;
}

function parseCard(image: string) {
  const svg = decodeURI(image, "image/svg+xml");
  const elements = parseXML(svg);
  const find = (test: (element: Element) => unknown) => elements.findIndex(test);
  const paragraph = (group: number) => {
    const end = elements.findIndex(({ name }, i) => i > group && name !== "text");
    const lines = elements.slice(group + 1, end).map(({ text }) => text);
    return { size: Number(elements[group]!.attributes["font-size"]), lines };
  };
  return {
    svg,
    elements,
    texts: elements.map(({ text }) => text).filter(Boolean),
    title: paragraph(find(({ name, attributes }) => name === "g" && attributes["font-size"])),
    ensName: paragraph(find(({ attributes }) => attributes["font-family"]?.endsWith("monospace"))),
    logo: elements.find(({ name }) => name === "image")?.attributes.href,
  };
}

export function parseMetadata(uri: string) {
  const json = JSON.parse(decodeURI(uri, "application/json"));
  const traits = Object.fromEntries((json.attributes ?? []).map(({ trait_type, value }: any) => [trait_type, value]));
  return { json, traits, card: () => parseCard(json.image) };
}

export const readToken = async ({ router }: any, tokenId = 1) => parseMetadata(await router.tokenURI(tokenId));

export const PROFILE_AS_BYTES = "(bytes, bytes, bytes, bytes, bytes)";

export const rawProfile = (fields: RawProfile) =>
  Object.values({ ...PROFILE, ...fields }).map((value) => Buffer.from(value));

/** ethers would refuse invalid UTF-8 as a string, and `bytes` has the same encoding. */
export function setProfile({ site, owner }: any, fields: RawProfile) {
  const { selector } = site.interface.getFunction("setProfile");
  const data = concat([selector, encode([PROFILE_AS_BYTES], rawProfile(fields))]);
  return owner.sendTransaction({ to: site, data, gasLimit: 16_000_000 });
}
