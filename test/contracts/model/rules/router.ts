import { BuildStatus, CollectionRole } from "../../../support/fixture";
import { MirrorStatus, newSite, NOBODY, SITE_ROLES, withMember } from "../state";
import {
  addBuild,
  badBuild,
  badProfile,
  type Context,
  gone,
  hasCollectionRole,
  isBlocked,
  refuseIf,
  type Rules,
  settlePending,
} from "./rule";

const { Admin, Minter, Moderator } = CollectionRole;

const lacks = (context: Context, role: number) => ({ MissingCollectionRole: !hasCollectionRole(context, role) });

const notModerator = (context: Context) => ({
  ...lacks(context, Moderator),
  AccountBlocked: isBlocked(context, context.sender) && !hasCollectionRole(context, Admin),
});

const holderOf = ({ state }: Context, tokenId: number) => state.sites[tokenId - 1]?.holder ?? NOBODY;

const actsFor = ({ state, sender }: Context, holder: string) =>
  sender === holder || state.operators.includes(`${holder} ${sender}`);

const badReceiver = (context: Context, to: string, sitesThatExist: number) => ({
  ERC721InvalidReceiver: to === NOBODY,
  ReceiverIsSite: context.siteAddresses.slice(0, sitesThatExist).includes(to),
  AccountBlocked: isBlocked(context, to),
});

function move({ state }: Context, tokenId: number, to: string) {
  const site = state.sites[tokenId - 1]!;
  settlePending(site);
  Object.assign(site, { holder: to, epoch: site.epoch + 1, approved: NOBODY, linkedName: "", autoApprove: false });
  site.roles = SITE_ROLES.map(() => []);
  for (const mirror of state.mirrors) {
    if (mirror.tokenId === tokenId && mirror.status === MirrorStatus.Approved) mirror.status = MirrorStatus.Pending;
  }
}

function transfer(context: Context, from: string, to: string, tokenId: number) {
  const { state, sender } = context;
  const holder = holderOf(context, tokenId);
  refuseIf(badReceiver(context, to, state.sites.length), {
    ERC721NonexistentToken: holder === NOBODY,
    ERC721IncorrectOwner: from !== holder,
    ERC721InsufficientApproval: !actsFor(context, holder) && state.sites[tokenId - 1]?.approved !== sender,
    AccountBlocked: isBlocked(context, sender) || isBlocked(context, holder),
  });
  move(context, tokenId, to);
}

function removeRole({ state, sender }: Context, role: number, account: string) {
  refuseIf({ AdminCannotRemoveSelf: role === Admin && account === sender });
  state.roles[role] = withMember(state.roles[role]!, account, false);
}

export const routerRules: Rules = {
  mint(context, to, label, profile, contenthash, commit) {
    const { state } = context;
    const hasBuild = contenthash !== "0x" || commit !== "0x";
    refuseIf(
      lacks(context, Minter),
      badReceiver(context, to, state.sites.length + 1),
      badProfile(profile),
      hasBuild ? badBuild(contenthash, commit) : {},
      {
        EnforcedPause: state.paused,
        AccountBlocked: isBlocked(context, context.sender),
        InvalidLabel: !/^(?!-|..--)[a-z0-9-]{1,63}(?<!-)$/.test(label),
        LabelTaken: state.sites.some((site) => site.label === label),
      },
    );
    const site = { ...newSite(label), holder: to, profile };
    if (hasBuild) site.live = addBuild(context, site, contenthash, commit, BuildStatus.Released);
    state.sites.push(site);
  },

  transferFrom: transfer,
  safeTransferFrom: transfer,

  burn(context, tokenId) {
    const holder = holderOf(context, tokenId);
    refuseIf({
      ERC721NonexistentToken: holder === NOBODY,
      NotOwner: context.sender !== holder,
      AccountBlocked: isBlocked(context, context.sender),
    });
    move(context, tokenId, NOBODY);
  },

  approve(context, to, tokenId) {
    const holder = holderOf(context, tokenId);
    refuseIf({
      ERC721NonexistentToken: holder === NOBODY,
      ERC721InvalidApprover: !actsFor(context, holder),
      AccountBlocked: to !== NOBODY && isBlocked(context, context.sender),
    });
    context.state.sites[tokenId - 1]!.approved = to;
  },

  setApprovalForAll(context, operator, approved) {
    const { state, sender } = context;
    refuseIf({ ERC721InvalidOperator: operator === NOBODY, AccountBlocked: approved && isBlocked(context, sender) });
    state.operators = withMember(state.operators, `${sender} ${operator}`, approved);
  },

  grantRole(context, role, account) {
    refuseIf(lacks(context, Admin), { InvalidMember: account === NOBODY });
    context.state.roles[role] = withMember(context.state.roles[role]!, account, true);
  },

  revokeRole(context, role, account) {
    refuseIf(lacks(context, Admin));
    removeRole(context, role, account);
  },

  renounceRole: (context, role) => removeRole(context, role, context.sender),

  setAccountBlocked(context, account, blocked) {
    refuseIf(notModerator(context));
    context.state.blockedAccounts = withMember(context.state.blockedAccounts, account, blocked);
  },

  setSiteBlocked(context, tokenId, blocked) {
    const site = context.state.sites[tokenId - 1];
    refuseIf(notModerator(context), gone(site));
    site!.blocked = blocked;
  },

  pause(context) {
    refuseIf(notModerator(context), { EnforcedPause: context.state.paused });
    context.state.paused = true;
  },

  unpause(context) {
    refuseIf(notModerator(context), { ExpectedPause: !context.state.paused });
    context.state.paused = false;
  },

  setRenderer(context, renderer) {
    refuseIf(lacks(context, Admin), { InvalidRenderer: renderer === NOBODY });
    context.state.renderer = renderer;
  },

  notifyMetadataUpdate: () => refuseIf({ NotSite: true }),
};
