import { CollectionRole, SiteRole } from "../../../support/fixture";
import { MirrorStatus, type SiteState } from "../state";
import {
  byteLength,
  type Context,
  gone,
  hasCollectionRole,
  isOwnerOr,
  refuseIf,
  restrictions,
  type Rules,
} from "./rule";

const { Pending, Approved, Rejected, Removed } = MirrorStatus;

function find({ state }: Context, id: number) {
  const mirror = state.mirrors[id - 1];
  refuseIf({ UnknownMirror: mirror === undefined || mirror.status === Removed });
  return { mirror: mirror!, site: state.sites[mirror!.tokenId - 1]! };
}

const requireReviewer = (context: Context, site: SiteState | undefined) =>
  refuseIf(gone(site), restrictions(context, site), {
    MissingSiteRole: !isOwnerOr(context, site, SiteRole.Controller),
  });

export const mirrorRules: Rules = {
  addMirror(context, tokenId, url, contenthash) {
    const { state, sender: host } = context;
    const site = state.sites[tokenId - 1];
    refuseIf(gone(site), restrictions(context, site), {
      InvalidMirrorURL: !url.startsWith("https://"),
      TooLong: byteLength(contenthash) > 128,
      MirrorExists: state.mirrors.some(
        (other) => other.status !== Removed && other.tokenId === tokenId && other.host === host && other.url === url,
      ),
    });
    const status = contenthash === "0x" && site!.autoApprove ? Approved : Pending;
    state.mirrors.push({ tokenId, host, url, contenthash, status, attestedVersion: 0 });
  },

  reviewMirror(context, id, approved) {
    const { mirror, site } = find(context, id);
    requireReviewer(context, site);
    mirror.status = approved ? Approved : Rejected;
  },

  setAutoApprove(context, tokenId, enabled) {
    const site = context.state.sites[tokenId - 1];
    requireReviewer(context, site);
    site!.autoApprove = enabled;
  },

  removeMirror(context, id) {
    const { mirror, site } = find(context, id);
    refuseIf({
      MissingSiteRole:
        context.sender !== mirror.host && !isOwnerOr(context, site, SiteRole.Controller, SiteRole.Guardian),
    });
    mirror.status = Removed;
  },

  attestMirror(context, id, version) {
    const { mirror, site } = find(context, id);
    refuseIf(version === 0 ? {} : gone(site), restrictions(context, site, version === 0), {
      MissingCollectionRole: !hasCollectionRole(context, CollectionRole.Verifier),
      UnknownBuild: version > site.builds.length,
    });
    mirror.attestedVersion = version;
  },
};
