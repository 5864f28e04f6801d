import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { BuildDiff } from "sitemint/core";
import { size, visible } from "../format";
import { Badge, Fold, useSome } from "../ui";

const TONES = { Added: "good", Changed: "plain", Removed: "bad" } as const;
const LINES: Record<string, string> = { "+": "added", "-": "removed", "@": "hunk" };

export function Files({ diff }: { diff: BuildDiff }): JSX.Element {
  const all = useMemo(() => {
    const files = [
      ...diff.changed.map((file) => ({ file, change: "Changed" as const })),
      ...diff.added.map((file) => ({ file, change: file.renamedFrom ? ("Changed" as const) : ("Added" as const) })),
      ...diff.removed.filter(({ renamedTo }) => !renamedTo).map((file) => ({ file, change: "Removed" as const })),
    ];
    return files.sort((a, b) => Number(a.file.namesOnly ?? 0) - Number(b.file.namesOnly ?? 0));
  }, [diff]);
  const [shown, more] = useSome(all, 25, "files");
  if (all.length === 0) return <p class="muted">The files are the same.</p>;
  return (
    <>
      <ul class="list files">
        {shown.map(({ file, change }) => (
          <li key={change + file.path}>
            <Fold
              summary={
                <>
                  <Badge tone={TONES[change]}>{change}</Badge> <code>{visible(file.path)}</code>{" "}
                  <small>{aboutOf(file)}</small>
                </>
              }
            >
              {file.patch ? <Patch text={file.patch} /> : <p class="muted">There is no patch for this file.</p>}
            </Fold>
          </li>
        ))}
      </ul>
      {more}
    </>
  );
}

function aboutOf({ size: bytes, previousSize, renamedFrom, namesOnly }: BuildDiff["changed"][number]): string {
  const sizes = previousSize === undefined ? size(bytes) : `${size(previousSize)} to ${size(bytes)}`;
  return [sizes, renamedFrom && `was ${visible(renamedFrom)}`, namesOnly && "only names of files changed"]
    .filter(Boolean)
    .join(", ");
}

function Patch({ text }: { text: string }): JSX.Element {
  const all = useMemo(() => text.replace(/^--- .*\n\+\+\+ .*\n|\n$/g, "").split(/\r?\n/), [text]);
  const [lines, more] = useSome(all, 400, "lines");
  return (
    <>
      <pre class="patch">
        {lines.map((line, index) => (
          <span key={index} class={LINES[line.charAt(0)]}>
            {visible(line)}
          </span>
        ))}
      </pre>
      {more}
    </>
  );
}
