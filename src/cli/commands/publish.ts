import { cancelRequest } from "../../core/actions/cancel";
import { findCallee, relay as relayRequest } from "../../core/actions/relay";
import { MAX_REQUEST_BYTES, parseRequest, type SignedRequest } from "../../core/execute/request";
import type { Collection, Site } from "../../core/site/find";
import type { NewerOptions } from "../../core/actions/older-work";
import type { PublishResult } from "../../core/actions/publish";
import { packFolder } from "../../node/folder/pack";
import { refuseEnvFiles } from "../../node/folder/rules/check";
import { ancestryIn } from "../../node/publish/git";
import { publish as publishBuild } from "../../node/publish/publish";
import { repositoryOf } from "../../node/publish/source";
import { openStore } from "../../node/store/store";
import { type Context, defineCommand, type Flags, type Topic } from "../command";
import { CHECKS, COMMIT, COPIES, STORAGE, TARGET, WRITE } from "../flags";
import { readChecks } from "../inputs/builds";
import { checkOutput, readSmallFile } from "../inputs/files";
import { openStorage, readCopyOptions } from "../inputs/storage";
import { openChain, openCollection, openSite, type TargetInput } from "../inputs/target";
import { withoutRelayVariable } from "../inputs/write-mode";
import { count, date, size } from "../print/format";
import { bold, type Field, green, yellow } from "../print/text";
import { describeContent, write, writeSite } from "../write";

const IF_NEWER = {
  ifNewer: { description: "do nothing if older work would replace newer, as when an old job runs again" },
} satisfies Flags;

const publish = defineCommand({
  name: "publish",
  summary: "publish a folder, a CAR, or a CID that is already stored",
  common: true,
  details:
    "It checks your rights, packs, uploads, fetches what is new back, simulates, sends, and resolves the name to " +
    "confirm. Content that is already live or pending adds no build. A live chain needs remote storage.",
  arguments: { "<source>": "the built site's folder or CAR, or a CID or other content hash" },
  flags: {
    ...COMMIT,
    ...CHECKS,
    ...COPIES,
    ...IF_NEWER,
    force: { description: "publish content that was revoked" },
    promoteFirst: { description: "if the pending build has passed review, promote it before it can lapse" },
    ...TARGET,
    ...STORAGE,
    ...WRITE,
  },
  examples: [
    "sitemint publish dist --site docs.sites.eth --kubo http://127.0.0.1:5001",
    "sitemint publish dist --dry-run",
    "sitemint publish dist --sign-only request.json",
  ],
  writeJson: ["version", "status", "promotableAt", "contenthash", "cid", "commit", "files", "bytes", "storedAt"],
  async run(input, context) {
    const { source, commit, force, ifNewer, promoteFirst } = input;
    await refuseEnvFiles(source, readChecks(input, context));
    const storage = await openStorage(input, context);
    const rules = {
      ...readCopyOptions(input, storage),
      force,
      promoteFirst,
      ...readNewerOptions(ifNewer, repositoryOf(source), context),
    };
    return writeSite(
      input,
      context,
      (options) => publishBuild({ ...options, ...readChecks(input, context), ...rules, source, storage, commit }),
      (result) => {
        const { json, fields } = describeContent(result);
        return { json: { ...json, promotableAt: result.promotableAt }, fields: [buildField(result), ...fields] };
      },
    );
  },
});

const pack = defineCommand({
  name: "pack",
  summary: "print a folder's CID",
  details: "It needs no chain, and writes only what --car or --store asks for.",
  arguments: { "<folder>": "the built site" },
  flags: {
    car: { value: "<file>", description: "also write the build as a CAR file" },
    ...CHECKS,
    store: STORAGE.store,
  },
  examples: ["sitemint pack dist", "sitemint pack dist --car site.car"],
  json: ["cid", "files", "bytes", "blocks", "car"],
  async run(input, context) {
    const { folder, car, store } = input;
    const { output, signal } = context;
    if (car) checkOutput(car, "car");
    output.waiting("Packing");
    const { cid, files, bytes, blocks, warnings } = await packFolder({
      folder,
      car,
      ...readChecks(input, context),
      signal,
      store: store ? await openStore({ directory: store }) : undefined,
      onProgress: (done) => output.progress("Packing", `${size(done.bytes)} of ${size(done.totalBytes)}`),
    });
    output.done(`Packed ${count(files, "file")}, ${size(bytes)}${car ? `, into ${car}` : ""}`);
    for (const warning of warnings) output.warn(warning);
    return { json: { cid, files, bytes, blocks, car }, lines: [cid] };
  },
});

const relay = defineCommand({
  name: "relay",
  summary: "send a request that someone else signed",
  details: "You pay the gas, and the call acts as its signer. What it does is read from the call itself.",
  arguments: { "<file>": "what --sign-only wrote" },
  flags: {
    force: { description: "relay a build whose content was revoked" },
    ...IF_NEWER,
    rpc: TARGET.rpc,
    parent: { ...TARGET.parent, description: "relay only for sites under this name" },
    ...WRITE,
  },
  examples: ["sitemint relay request.json --dry-run", "sitemint relay request.json"],
  writeJson: ["signer", "expiresAt", "version", "status", "promotableAt"],
  async run(input, context) {
    const request = readSmallFile(input.file, MAX_REQUEST_BYTES, "a signed request");
    const chain = await openChain(input, context);
    const { parent, force, ifNewer } = input;
    return write(
      withoutRelayVariable(input, context),
      context,
      (options) =>
        relayRequest({ ...options, chain, request, parent, force, ...readNewerOptions(ifNewer, ".", context) }),
      ({ site, version, status, promotableAt }) => ({ json: { site, version, status, promotableAt } }),
    );
  },
});

const cancel = defineCommand({
  name: "cancel",
  summary: "void a request that you signed, before it is relayed",
  details: "It uses up the request's nonce. If your key has no ether, add --sign-only and have anyone relay that.",
  arguments: { "[file]": "what --sign-only wrote; otherwise whichever request has your key's next nonce" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint cancel request.json", "sitemint cancel --sign-only cancel.json"],
  writeJson: ["nonce"],
  async run(input, context) {
    const { file } = input;
    const request =
      file === undefined ? undefined : parseRequest(readSmallFile(file, MAX_REQUEST_BYTES, "a signed request"));
    const { collection, site } = await findCancelTarget(request, input, context);
    const report = await write(input, context, (options) => cancelRequest({ ...options, collection, site, request }));
    // A nonce belongs to the key, on all of a collection's sites.
    return { ...report, json: { site: undefined, ...report.json } };
  },
});

export const publishTopic: Topic = { title: "Publishing", commands: [publish, pack, relay, cancel] };

function buildField({ outcome, version, promotableAt }: PublishResult): Field {
  const state = promotableAt ? yellow(`pending until ${date(promotableAt)} UTC`) : green("live");
  return ["Build", outcome === "sent" && [bold(`v${version}`), ", ", state]];
}

async function findCancelTarget(
  request: SignedRequest | undefined,
  input: TargetInput,
  context: Context,
): Promise<{ collection: Collection; site?: Site }> {
  if (request) return findCallee(await openChain(input, context), request, input.parent);
  if (input.parent && !input.site) return { collection: await openCollection(input, context) };
  const site = await openSite(input, context);
  return { collection: site.collection, site };
}

/** How a write learns the order of commits. Only with `--if-newer` does git fetch the history that it lacks. */
function readNewerOptions(ifNewer: boolean, folder: string, { checkout, output, signal }: Context): NewerOptions {
  const isAncestor = ancestryIn(checkout?.folder ?? folder, {
    fetch: ifNewer,
    env: checkout?.env,
    signal,
    onWarning: ifNewer ? (warning) => output.warn(warning) : undefined,
  });
  return { ifNewer, isAncestor };
}
