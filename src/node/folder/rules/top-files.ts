import { MAX_REDIRECTS_BYTES } from "../../../core/redirects/file";
import { type Fault, redirectFaults } from "../../../core/redirects/faults";
import { quote } from "../../../core/text/names";
import { decodeText } from "../../../core/text/text";
import { type Outline, pathOfSegments } from "./outline";
import type { RuleFinding } from "../warnings";

const BLANK_BYTES = 4096;
const MAX_FAULTS = 50;

export function noHomePage({ files, pages }: Outline): RuleFinding[] {
  if (files.kind("index.html") === "file") return [];
  const near = pages.find(({ path }) =>
    /^(index\.html?|(dist|build|out|public|_site|browser)\/index\.html)$/i.test(path),
  );
  const hint = near ? (near.path.includes("/") ? "Publish the folder that holds" : "Rename") : undefined;
  const message = "The folder has no index.html, so the site has no home page.";
  return [{ message: near ? `${message} ${hint} ${quote(near.path)}.` : message, paths: [] }];
}

export async function emptyHomePage({ files }: Outline): Promise<RuleFinding[]> {
  if (files.kind("index.html") !== "file") return [];
  const start = await files.read("index.html", BLANK_BYTES);
  if (start.length === BLANK_BYTES || /[^\s\0]/.test(decodeText(start))) return [];
  return [
    { message: "The index.html is empty, so the home page is blank. Build the site again.", paths: ["index.html"] },
  ];
}

const faultsByBuild = new WeakMap<Outline, Promise<Fault[]>>();

/** One finding for each line of `_redirects` that has a fault of this kind. */
export function redirectsOf(kind: Fault["kind"]): (outline: Outline) => Promise<RuleFinding[]> {
  return async (outline) => {
    const all = faultsByBuild.get(outline) ?? faultsOf(outline);
    faultsByBuild.set(outline, all);
    const messages = (await all).filter((fault) => fault.kind === kind).map(({ message }) => message);
    const more = messages.splice(MAX_FAULTS).length;
    if (more > 0) messages.push(`Of the lines of _redirects, ${more} more have such a fault.`);
    return messages.map((message) => ({ message, paths: ["_redirects"] }));
  };
}

async function faultsOf({ files }: Outline): Promise<Fault[]> {
  const kind = files.kind("_redirects");
  if (kind === "file") {
    const bytes = await files.read("_redirects", MAX_REDIRECTS_BYTES + 1);
    return redirectFaults(bytes, (segments) => files.kind(pathOfSegments(segments)));
  }
  if (kind === "folder") {
    const message =
      "_redirects is a folder, so gateways answer with an error for every path that does not exist. Rename it, or make it a file of rules.";
    return [{ kind: "invalid", message }];
  }
  return files.list(/^_redirects(\.txt)?$/i, 1).map(([path]) => ({
    kind: "ineffective",
    message: `Gateways do not read ${quote(path)}. Name it _redirects, at the top of the folder.`,
  }));
}
