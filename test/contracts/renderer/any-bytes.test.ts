import { expect } from "chai";
import fc from "fast-check";
import { BuildStatus, hashOf } from "../../support/fixture";
import { instrumented } from "../../support/instrumented";
import { callData, loadScene, type Scene } from "../../support/scene";
import { anyBytes, asText, asXmlText, validText } from "./bytes";
import { LONGEST_NAME, rawNode, register } from "./names";
import { type Element, parseMetadata, PROFILE_AS_BYTES, rawProfile, readToken, setProfile } from "./read";
import { deployScripted, encode, ENS, WILDCARD_PROBE } from "./scripted";

const shapesOf = (elements: Element[]) =>
  elements.map(({ name, attributes }) => [name, ...Object.keys(attributes)].join(" "));

/** Each kind of element, with its attributes' names, that a card has with harmless text, with a logo and without. */
async function harmlessShapes(scene: Scene) {
  const plain = (await readToken(scene)).card().elements;
  await setProfile(scene, { image: "data:image/png," });
  return shapesOf([...plain, ...(await readToken(scene)).card().elements]);
}

/** A router and a site that say what real ones never would, as an upgrade or another collection could. */
async function impostor({ router, site, owner }: Scene, text: Uint8Array, linkedName = text) {
  const fake = await deployScripted();
  const word = (value: unknown, type = "uint256") => encode([type], value);
  const build = [hashOf(1), "0x", text, 0, BuildStatus.Released, false];
  for (const [call, reply] of [
    [callData(router, "ownerOf", 1), word(owner.address)],
    [callData(router, "isSiteBlocked", 1), word(0)],
    [callData(router, "siteOf", 1), word(fake.address)],
    ...["name", "symbol", "parentName"].map((getter) => [callData(router, getter), word(text, "bytes")]),
    [callData(site, "label"), word(text, "bytes")],
    [callData(site, "profile"), word(rawProfile({ name: "" }), PROFILE_AS_BYTES)],
    [callData(site, "liveVersion"), word(1)],
    [callData(site, "getBuild", 1), word(build, "(bytes, bytes, bytes, uint64, uint8, bool)")],
    [callData(site, "linkedName"), word(linkedName, "bytes")],
    [callData(site, "linkedResolver"), word(fake.address)],
  ]) {
    await fake.on(call!, reply!);
  }
  return fake;
}

describe("SiteRenderer: any bytes", () => {
  it("in a profile give valid JSON, and a well-formed card with no element or attribute of the user's", async () => {
    const scene = await loadScene();
    const shapes = await harmlessShapes(scene);
    const profiles = fc.record({
      name: anyBytes(128).filter((name) => name.length > 0),
      description: anyBytes(2048),
      externalURL: anyBytes(512),
      repository: anyBytes(512),
      image: fc
        .tuple(fc.constantFrom("data:image/", "https:", ""), anyBytes(1000))
        .map(([start, rest]) => Buffer.concat([Buffer.from(start), rest])),
    });
    // The repository that is shown is then the profile's.
    await scene.site.revokeBuild(1);

    const property = fc.asyncProperty(profiles, async (profile) => {
      await setProfile(scene, profile);
      const { json, traits, card } = await readToken(scene);
      expect(json).to.have.keys("name", "description", "owner", "external_url", "image", "attributes");
      expect([json.name, json.description, json.external_url, traits.Repository]).to.deep.equal(
        [profile.name, profile.description, profile.externalURL, profile.repository].map(asText),
      );
      if (asText(profile.image).startsWith("https:")) return void expect(json.image).to.equal(asText(profile.image));

      const { elements, title } = card();
      expect(shapes).to.include.members(shapesOf(elements));
      const [drawn, whole] = [title.lines.join(""), asXmlText(profile.name)];
      if (drawn !== whole) expect(drawn).to.equal(`${whole.slice(0, drawn.length - 1)}…`);
    });
    await fc.assert(property, { seed: 3, numRuns: 50 });
  });

  it("that are valid text come back unchanged", async () => {
    const scene = await loadScene();
    const property = fc.asyncProperty(
      validText(127),
      validText(2048),
      validText(512),
      async (rest, description, url) => {
        const name = `a${rest}`;
        await setProfile(scene, { name, description, externalURL: url });
        expect((await readToken(scene)).json).to.include({ name, description, external_url: url });
      },
    );
    await fc.assert(property, { seed: 4, numRuns: 30 });
  });

  it("in a label, a parent name, a linked name or the collection's name stay text too", async () => {
    const scene = await loadScene();
    const shapes = await harmlessShapes(scene);
    const property = fc.asyncProperty(anyBytes(300), async (bytes) => {
      const { address } = await impostor(scene, bytes);
      const token = parseMetadata(await scene.renderer.tokenURI!(address, 1));
      const collection = parseMetadata(await scene.renderer.contractURI!(address));
      expect(token.traits.ENS).to.equal(`${asText(bytes)}.${asText(bytes)}`);
      expect(collection.json).to.include({ name: asText(bytes), symbol: asText(bytes) });
      expect(shapes).to.include.members(shapesOf([...token.card().elements, ...collection.card().elements]));
    });
    const examples: [Buffer][] = [[Buffer.from("<".repeat(300))], [Buffer.alloc(0)]];
    await fc.assert(property, { seed: 5, numRuns: 8, examples });
  });

  it("in a linked name that linkName would have refused are not shown, though ENS confirms them", async () => {
    const scene = await loadScene();
    for (const [name, shown] of Object.entries({ "lantern.eth": "lantern.eth", "LANTERN.eth": "x.x" })) {
      const fake = await impostor(scene, Buffer.from("x"), Buffer.from(name));
      await register(scene, name, fake.address);
      await fake.on(ENS.encodeFunctionData("contenthash", [rawNode(name)]), encode(["bytes"], hashOf(1)));
      expect(parseMetadata(await scene.renderer.tokenURI!(fake.address, 1)).traits.ENS).to.equal(shown);
    }
  });

  (instrumented ? it.skip : it)(
    "at every limit cost under 16 million gas, with the costliest linked name",
    async () => {
      const scene = await loadScene();
      const contenthash = `0xe5010172007a${"ff".repeat(122)}`;
      const query = ENS.encodeFunctionData("contenthash", [rawNode(LONGEST_NAME)]);
      const resolver = await deployScripted();
      await register(scene, LONGEST_NAME, resolver.address);
      await scene.site.linkName(LONGEST_NAME, resolver.address);
      await resolver.on(WILDCARD_PROBE, "0x", { gas: 1_000_000 });
      await resolver.on(query, encode(["bytes"], contenthash), { gas: 950_000 });

      const filled = (length: number, start = "") => start.padEnd(length, "\x01");
      const text = { name: filled(128), description: filled(2048), externalURL: filled(512), repository: filled(512) };
      for (const start of ["data:image/", "https:"]) {
        await setProfile(scene, { ...text, image: filled(16_384, start) });
        await scene.site.publish(contenthash, `0x${"ff".repeat(32)}`);
        const { traits } = parseMetadata(await scene.router.tokenURI!(1, { gasLimit: 16_000_000 }));
        expect(traits.ENS).to.equal(LONGEST_NAME);
      }
    },
  );
});
