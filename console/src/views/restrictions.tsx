import type { JSX } from "preact";
import type { SiteStatus } from "sitemint/core";
import { Note } from "../ui";

/** What overrides the state of every build, and so heads each page of a site. */
export function Restrictions({ status: { burned, blocked, paused } }: { status: SiteStatus }): JSX.Element {
  return (
    <>
      {burned && (
        <Note tone="bad">This site is burned. Its name resolves to nothing, and only its history remains.</Note>
      )}
      {blocked && <Note tone="bad">The operator has blocked this site, so its name resolves to nothing.</Note>}
      {paused && <Note tone="warn">The operator has paused publishing. Vetoes and rollbacks still work.</Note>}
    </>
  );
}
