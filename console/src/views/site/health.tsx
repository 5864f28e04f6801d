import type { JSX } from "preact";
import { type Build, getNameExpiry, type SiteStatus } from "sitemint/core";
import { SELDOM, useLoad } from "../../chain/load";
import { copiesOf } from "../../chain/node";
import type { Known } from "../../chain/site";
import { date, visible } from "../../format";
import { Await, Note, Panel } from "../../ui";

type Item = [title: string, advice: string];

const EXPIRY_NOTICE = 60 * 86_400;
/** A key that has delegated to a contract, by EIP-7702, can still act alone. */
const KEY_CODE = /^0x($|ef0100)/;
/** For the status's warnings: a title, and what to do where the warning does not say. */
const WARNINGS: Record<string, Item> = {
  TooFewReviewers: ["Too few Reviewers", "Add one under Roles, or lower the threshold."],
  ApprovalsOutOfReach: ["Approvals are out of reach", "Add a Reviewer, or publish again."],
  ApprovalsSuspended: ["Approvals are suspended", "Ask the operator to upgrade."],
  NameOutOfSync: ["The linked name lags", ""],
  NotResolved: ["The name does not resolve", "Tell the operator."],
  UpgradeScheduled: ["An upgrade is scheduled", "The opt-out is under Settings."],
  LiveContentMutable: ["The live content can change", ""],
};

export function Health({ known }: { known: Known }): JSX.Element {
  const { owner, live, pending, link } = known.status;
  const keys = useLoad(() => checkOwnerAndName(known), [owner, link?.name], SELDOM);
  const content = useLoad(
    async () => (await Promise.all([live, pending].map(checkStorage))).flat(),
    [live?.version, pending?.version],
    SELDOM,
  );
  const items = [...(content.value ?? []), ...checkStatus(known.status), ...(keys.value ?? [])];
  return (
    <Panel title="Health">
      {items.map(([title, advice]) => (
        <Note key={title + advice} tone="warn">
          <strong>{title}.</strong> {visible(advice)}
        </Note>
      ))}
      <Await of={keys} what="the owner and the name">
        {() => (
          <Await of={content} what="the storage">
            {() => items.length === 0 && <Note tone="good">Nothing needs doing.</Note>}
          </Await>
        )}
      </Await>
    </Panel>
  );
}

function checkStatus({ warnings, reviewDelay, roles, upgrades, autoUpgrade }: SiteStatus): Item[] {
  const items = warnings.map(({ code, message }): Item => {
    const [title, advice] = WARNINGS[code] ?? ["The pending build needs attention", ""];
    return [title, `${message} ${advice}`];
  });
  if (reviewDelay === 0)
    items.push(["No review delay", "A stolen Publisher’s key changes the site at once. Set a delay under Settings."]);
  if (roles.guardian.length === 0)
    items.push(["No Guardian", "Only the owner can veto a build. Name one under Roles."]);
  if (autoUpgrade && upgrades.searchedFrom === undefined) {
    items.push(["Upgrades are unknown", "This node gave no logs. Run “sitemint status” with one that does."]);
  }
  return items;
}

async function checkOwnerAndName({ site: { chain }, status: { owner, link, now } }: Known): Promise<Item[]> {
  const [code, expiry] = await Promise.all([
    owner && chain.provider.getCode(owner),
    // A name that is not valid has no expiry to read, and is reported as one that lags.
    link &&
      getNameExpiry({ chain, name: link.name }).catch((error) =>
        error.kind === "input" ? undefined : Promise.reject(error),
      ),
  ]);
  const items: Item[] = [];
  if (link && expiry && expiry < now + EXPIRY_NOTICE) {
    items.push([
      `The linked name ${expiry < now ? "has expired" : "expires soon"}`,
      `Renew ${link.name}. Its date is ${date(expiry)}.`,
    ]);
  }
  if (code && KEY_CODE.test(code))
    items.push(["The owner is a single key", "Whoever steals it skips review. Transfer the site to a Safe."]);
  return items;
}

async function checkStorage(build: Build | undefined): Promise<Item[]> {
  if (!build?.contenthash.cid) return [];
  const { version } = build;
  const copies = await copiesOf(build.contenthash.cid);
  if (copies.length === 0)
    return [[`v${version} was not looked for`, "Start the console with your provider or gateway."]];
  return copies.flatMap(({ name, state }): Item[] => {
    if (state === "missing")
      return [[`Storage lacks v${version}`, `It is not at ${name}. Run “sitemint pin v${version}”.`]];
    return state === "held"
      ? []
      : [[`Storage may lack v${version}`, `${name} gave no answer. Run “sitemint pin v${version} --check”.`]];
  });
}
