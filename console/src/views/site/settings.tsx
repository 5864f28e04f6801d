import type { JSX } from "preact";
import {
  formatDuration,
  linkName,
  parseDuration,
  type Profile,
  type Site,
  syncName,
  transferSite,
  unlinkName,
  updateSite,
} from "sitemint/core";
import { useSite } from "../../chain/load";
import { Badge, Facts, Fold, Hash, Panel } from "../../ui";
import { type Action, ActionButton, ActionForm, Field, type FormValues } from "../../write/action";

const PROFILE: Record<keyof Profile, string> = {
  name: "Title",
  description: "Description",
  externalURL: "Website",
  image: "Image URI",
  repository: "Repository",
};

const IMAGE_HINT =
  "A data:image/ URI goes on the card. An https: or ipfs: one replaces the card in wallets, and is not fetched here.";

export function Settings(): JSX.Element {
  const { site, status } = useSite();
  const { reviewDelay, approvalThreshold, approvalSupport, autoUpgrade, logic } = status;
  const hasApprovals = approvalSupport === "available";
  // While approvals are suspended, the delay that the logic gives is only a marker.
  const delay = approvalSupport === "suspended" ? "" : reviewDelay > 0 ? formatDuration(reviewDelay) : "none";
  const fields = Object.keys(PROFILE) as (keyof Profile)[];
  return (
    <Panel title="Settings">
      <Facts
        rows={{
          "Review delay": delay || "Only the owner can release a build",
          Approvals: hasApprovals ? `${approvalThreshold || "none"} needed` : "Not in this site’s logic",
          Upgrades: autoUpgrade ? "followed" : "refused",
        }}
      />
      <div class="folds">
        <Fold summary="Change the rules of review">
          <ActionForm
            label="Save rules"
            title="Change the rules of review"
            operation={{ type: "setReviewDelay" }}
            toAction={(values) => changeRules(site, values)}
          >
            <Field name="delay" label="Review delay" initial={delay} hint="Such as 2h, 1d 12h or none." />
            {hasApprovals && (
              <Field
                name="approvals"
                label="Approvals needed"
                initial={String(approvalThreshold)}
                hint="0 for none. Approvals need a review delay too."
              />
            )}
          </ActionForm>
        </Fold>
        <Fold summary="Edit the profile">
          <ActionForm
            label="Save profile"
            title="Edit the profile"
            operation={{ type: "setProfile" }}
            toAction={({ edited }) => ({
              run: (options) =>
                updateSite({
                  ...options,
                  site,
                  profile: Object.fromEntries(fields.map((name) => [name, edited(name)])),
                }),
            })}
          >
            {fields.map((name) => (
              <Field
                key={name}
                name={name}
                label={PROFILE[name]}
                initial={status.profile[name]}
                isMultiline={name === "description"}
                hint={name === "image" ? IMAGE_HINT : undefined}
              />
            ))}
          </ActionForm>
        </Fold>
        <Fold summary={autoUpgrade ? "Opt out of upgrades" : "Follow upgrades again"}>
          <div class="stack">
            <Facts rows={{ "Its logic": <Hash text={logic} what="the logic" /> }} />
            <ActionButton
              label={autoUpgrade ? "Opt out" : "Follow upgrades"}
              look="primary"
              title={autoUpgrade ? "Opt out of upgrades" : "Follow upgrades"}
              operation={{ type: "setAutoUpgrade" }}
              // Naming the logic makes the opt-out fail if an upgrade lands first.
              run={(options) =>
                updateSite({
                  ...options,
                  site,
                  autoUpgrade: !autoUpgrade,
                  keepLogic: autoUpgrade ? logic : undefined,
                })
              }
            />
          </div>
        </Fold>
        <Fold summary="Transfer the site">
          <ActionForm
            label="Transfer"
            title="Transfer the site"
            isDangerous
            operation={{ type: "safeTransferFrom" }}
            toAction={({ field }) => ({ run: (options) => transferSite({ ...options, site, to: field("to") }) })}
          >
            <Field name="to" label="New owner" hint="An address or an ENS name. Every role ends." />
          </ActionForm>
        </Fold>
      </div>
    </Panel>
  );
}

/** A lower threshold can free the pending build. The dialog then offers to veto that in the same transaction. */
function changeRules(site: Site, values: FormValues, veto?: number): Omit<Action, "title"> {
  const [delay, approvals] = [values.edited("delay"), values.edited("approvals")];
  return {
    run: async (options) =>
      updateSite({
        ...options,
        site,
        veto,
        reviewDelay: delay === undefined ? undefined : parseDuration(delay),
        approvalThreshold: approvals === undefined ? undefined : parseCount(approvals),
      }),
    offer({ warnings }, { pending }) {
      if (!pending || !warnings.some(({ code }) => code === "ThresholdFreesBuild")) return undefined;
      const { version } = pending;
      const words = { label: `Veto v${version} too`, title: `Veto v${version}, and change the rules of review` };
      return { ...words, ...changeRules(site, values, version), isDangerous: true };
    },
  };
}

/** An empty field must not pass for 0, which would end approvals. */
function parseCount(text: string): number {
  if (/^none$/i.test(text)) return 0;
  if (/^\d+$/.test(text)) return Number(text);
  throw new Error("Give the approvals needed as a whole number, or 0 for none.");
}

export function LinkedName(): JSX.Element {
  const { site, status } = useSite();
  const { link } = status;
  return (
    <Panel
      title="Linked name"
      aside={link && <Badge tone={link.inSync ? "good" : "warn"}>{link.inSync ? "In sync" : "Lags"}</Badge>}
    >
      {link ? (
        <>
          <Hash text={link.name} what="the linked name" />
          <div class="buttons">
            {!link.inSync && (
              <ActionButton
                label="Sync"
                look="primary"
                title="Sync the name"
                run={(options) => syncName({ ...options, site })}
              />
            )}
            <ActionButton
              label="Unlink"
              title="Unlink the name"
              operation={{ type: "unlinkName" }}
              run={(options) => unlinkName({ ...options, site })}
            />
          </div>
        </>
      ) : (
        <p class="muted">None. An ENS name of your own can follow the live build.</p>
      )}
      <Fold summary="Link a name">
        <ActionForm
          label="Link"
          title="Link a name"
          operation={{ type: "linkName" }}
          toAction={({ field }) => ({ run: (options) => linkName({ ...options, site, name: field("name") }) })}
        >
          <Field
            name="name"
            label="ENS name"
            hint="One that your account owns. The first link takes two transactions."
          />
        </ActionForm>
      </Fold>
    </Panel>
  );
}
