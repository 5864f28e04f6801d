import { SitemintError } from "../errors";
import type { Contenthash } from "../ipfs/contenthash";
import type { Warning } from "../execute/types";
import type { Build } from "./builds";
import type { Site } from "./find";

/** By text, since one CID has two spellings in bytes. */
function findRevoked(builds: Build[], { text }: Contenthash): Build | undefined {
  return builds.find(({ status, contenthash }) => status === "revoked" && contenthash.text === text);
}

export function revokedWarnings(builds: Build[], { version, contenthash }: Build): Warning[] {
  const revoked = findRevoked(builds, contenthash);
  if (!revoked || revoked.version === version) return [];
  return [{ code: "ContentRevoked", message: `The content of v${version} was revoked as v${revoked.version}.` }];
}

/** A revocation bars one version, but its content is as harmful under another. */
export function refuseRevoked(site: Site, builds: Build[], contenthash: Contenthash): void {
  const revoked = findRevoked(builds, contenthash);
  if (!revoked) return;
  const message = `This content, ${contenthash.text}, was revoked as v${revoked.version} of ${site.name}.`;
  throw new SitemintError("refused", "ContentRevoked", message, {
    remedy: "Find out why. If it is safe, send it with force.",
  });
}
