import type { JSX } from "preact";
import { type BuildDiff, escapeInvisible, type Finding, type FindingKind } from "sitemint/core";
import { count, visible } from "../format";
import { Badge, Failure, Hash, Note, useSome, Waiting } from "../ui";
import type { Review } from "./run";

const MAX_ITEMS = 50;
const KINDS: Record<FindingKind, [noun: string, risk: string]> = {
  address: ["Address", "Visitors’ funds could go to it."],
  host: ["Host", "The site could send data there, or load from it."],
  "wallet-call": ["Wallet call", "It asks a visitor’s wallet to sign or send."],
  "outside-code": ["Outside code", "It can change at any time, with no review."],
  "code-from-data": ["Code from data", "It runs code that a review cannot read."],
  "service-worker": ["Service worker", "It stays in visitors’ browsers after a rollback."],
  page: ["Page markup", "It changes what the page runs or allows."],
  "not-checked": ["Not checked", "It could hold anything."],
};

/** The review in a sentence, or why there is none yet. */
export function Verdict({ review }: { review: Review }): JSX.Element {
  const { value, problem, retry, base, isGuess, reviewAlone } = review;
  if (problem) {
    return (
      <Failure problem={problem} retry={retry}>
        {base && <button onClick={reviewAlone}>Review without v{base.version}</button>}
      </Failure>
    );
  }
  if (!value) return <Waiting>Fetching and reviewing the build…</Waiting>;
  const { high, notice } = value.findingCounts;
  const kindsOf = (level: Finding["level"]): FindingKind[] =>
    (Object.keys(KINDS) as FindingKind[]).filter((kind) =>
      value.findings.some((each) => each.kind === kind && each.level === level),
    );
  const kinds = kindsOf("high").map((kind) => KINDS[kind][0].toLowerCase());
  const title = high > 0 ? count(high, "high finding") : notice > 0 ? "No high findings" : "No findings";
  const isSame = base && value.added.length + value.changed.length + value.removed.length === 0;
  const doubts = [
    isGuess &&
      `The node’s logs do not say what visitors had before it, so comparing it with v${base?.version} is a guess.`,
    (value.unscanned.length > 0 || kindsOf("notice").includes("not-checked")) && "Some of it was not checked.",
    isSame && `It has the same files as v${base.version}, so it is only as safe as that.`,
  ].filter(Boolean);
  return (
    <Note tone={high > 0 ? "bad" : doubts.length > 0 ? "warn" : "good"} role="status">
      <strong>
        {title}
        {high > 0 ? `: ${kinds.join(", ")}` : notice > 0 && `, ${count(notice, "notice")}`}.
      </strong>{" "}
      {high > 0
        ? "Do not trust it until you can explain each."
        : "Harmful code can give no finding, so read the changes too."}{" "}
      {!base && "It is compared with no other build. "}
      {doubts.join(" ")}
    </Note>
  );
}

/** Every high finding is shown. Only notices wait behind a button. */
export function Findings({ diff: { findings, findingCounts } }: { diff: BuildDiff }): JSX.Element {
  const high = findings.filter(({ level }) => level === "high");
  const allNotices = findings.filter(({ level }) => level !== "high");
  const [notices, more] = useSome(allNotices, 12, "notices");
  const unlisted = findingCounts.high + findingCounts.notice - findings.length;
  if (findings.length === 0) return <p class="muted">No new address, host, wallet call or outside code was found.</p>;
  return (
    <>
      <ul class="list findings">
        {[...toItems(high), ...toItems(notices)].map((item, index) =>
          item.length === 1 ? <Item key={index} finding={item[0] as Finding} /> : <Group key={index} findings={item} />,
        )}
      </ul>
      {more || (unlisted > 0 && <p>{count(unlisted, "more finding")} are counted, and not listed.</p>)}
    </>
  );
}

/** The findings of one group are one item. So are all those past the most items, so that a flood cannot stall the page. */
function toItems(findings: Finding[]): Finding[][] {
  const items = new Map<unknown, Finding[]>();
  for (const finding of findings) {
    const own = finding.group ?? finding;
    const key = items.has(own) || items.size < MAX_ITEMS ? own : "rest";
    if (!items.get(key)?.push(finding)) items.set(key, [finding]);
  }
  return [...items.values()];
}

function Group({ findings }: { findings: Finding[] }): JSX.Element {
  const lines = findings.map(({ kind, change, value }) => `${KINDS[kind][0]} ${change}: ${escapeInvisible(value)}`);
  const [file, other] = new Set(findings.flatMap(({ files }) => files));
  return (
    <li>
      <h3>
        <Level of={findings[0] as Finding} /> {count(findings.length, "finding")} together
      </h3>
      {file && (
        <p class="muted">
          In <code>{visible(file)}</code>
          {other && " and others"}
        </p>
      )}
      <pre>{lines.join("\n")}</pre>
    </li>
  );
}

function Level({ of: { level } }: { of: Finding }): JSX.Element {
  return <Badge tone={level === "high" ? "bad" : "plain"}>{level === "high" ? "High" : "Notice"}</Badge>;
}

function Item({ finding }: { finding: Finding }): JSX.Element {
  const { level, kind, change, value, count: uses, detail, resembles, replaces, excerpt, files } = finding;
  const [noun, risk] = KINDS[kind];
  const what =
    uses && (change === "more" || change === "fewer")
      ? `, from ${uses.from} to ${count(uses.to, "use")}`
      : ` ${change}`;
  const [file] = excerpt ? [excerpt.path] : files;
  return (
    <li>
      <h3>
        <Level of={finding} /> {kind === "not-checked" ? noun : noun + what}
      </h3>
      <Hash text={value} what="the finding" />
      {resembles && (
        <p>
          <strong>Made to look like</strong> <code>{visible(resembles)}</code>
        </p>
      )}
      {replaces && replaces !== resembles && (
        <p>
          In place of <code>{visible(replaces)}</code>
        </p>
      )}
      <p class="muted">
        {level === "high" && `${risk} `}
        {file && (
          <>
            In <code>{visible(file)}</code>
            {files.length > 1 && " and others"}
          </>
        )}
        {detail && ` (${visible(detail)})`}
      </p>
      {excerpt && (
        <pre>
          {excerpt.before && `…${visible(excerpt.before)}`}
          <mark>{visible(excerpt.match)}</mark>
          {excerpt.after && `${visible(excerpt.after)}…`}
        </pre>
      )}
    </li>
  );
}
