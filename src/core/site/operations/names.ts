import { quote } from "../../text/names";
import { anyone, ownerOr, type SiteDefinitions } from "./operation";

export type NameOperation =
  { type: "linkName"; name: string; resolver: string } | { type: "unlinkName" } | { type: "syncName" };

export const NAME_OPERATIONS: SiteDefinitions<NameOperation> = {
  linkName: {
    params: ["name", "resolver"],
    describe: ({ name }, site) => `Link ${quote(name)} to ${site}`,
    details: ({ resolver }) => `, at the resolver ${resolver}`,
    whyNot: ownerOr(),
    preview: ({ name }, { site: { link } }) => ({
      effects: link && link.name !== name ? [linkEndsEffect(link.name)] : [],
    }),
  },

  unlinkName: {
    params: [],
    describe: (_, site) => `Unlink the linked name of ${site}`,
    whyNot: ownerOr(),
    preview: (_, { site: { link, name } }) =>
      link ? { effects: [linkEndsEffect(link.name)] } : { redundant: `${name} has no linked name.` },
  },

  syncName: {
    params: [],
    describe: (_, site) => `Sync the linked name of ${site}`,
    whyNot: anyone,
    preview: (_, { site: { link, live } }) => ({
      effects: [
        `${quote(link?.name ?? "")} serves ${live?.contenthash.text ?? "nothing, as the site has no live build"}.`,
      ],
    }),
  },
};

export function linkEndsEffect(name: string): string {
  return `The link to ${quote(name)} ends, and that name keeps its last build.`;
}
