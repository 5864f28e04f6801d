import { diffArrays } from "diff";
import type { Binding } from "../parser";
import type { Tokens } from "./tokens";

/** A stretch that differs, as the start and end in each text or list. */
export type Edit = [oldStart: number, oldEnd: number, start: number, end: number];

const MAX_DEPTH = 12;
/** The search for a shortest edit is quadratic, so it gets only short stretches that have no landmark. */
const MAX_SEARCH = { tokens: 4000, edits: 100 };
/** Edits with fewer characters between them are shown as one. */
const MIN_GAP = 24;

/** Where two texts differ, in characters, other than by a consistent renaming of variables. */
export function findEdits(old: Tokens, current: Tokens): Edit[] {
  const partners = align(old.ids, current.ids);
  unmatchOtherVariables(partners, old.bindings, current.bindings);

  const edits: Edit[] = [];
  for (let i = 0, j = 0; i < partners.length || j < current.ids.length; i++, j++) {
    const [firstOld, first] = [i, j];
    while (partners[i] === -1) i++;
    j = partners[i] ?? current.ids.length;
    if (i === firstOld && j === first) continue;
    const edit: Edit = [...span(old, firstOld, i), ...span(current, first, j)];
    const last = edits.at(-1);
    if (last && edit[2] - last[3] < MIN_GAP) [last[1], last[3]] = [edit[1], edit[3]];
    else edits.push(edit);
  }
  return edits;
}

function span({ starts, ends }: Tokens, from: number, to: number): [number, number] {
  const end = ends[to - 1] ?? 0;
  return [from < to ? (starts[from] ?? 0) : end, end];
}

/** For each old token, the index of the same token in the other list, or -1. It is a patience diff. */
function align(a: number[], b: number[]): Int32Array {
  const partners = new Int32Array(a.length).fill(-1);
  const within = ([i, iEnd, j, jEnd]: Edit, depth: number): void => {
    while (i < iEnd && j < jEnd && a[i] === b[j]) partners[i++] = j++;
    while (i < iEnd && j < jEnd && a[iEnd - 1] === b[jEnd - 1]) partners[--iEnd] = --jEnd;
    if (i === iEnd || j === jEnd) return;

    const marks = depth < MAX_DEPTH ? uniqueAnchors(a, b, [i, iEnd, j, jEnd]) : [];
    if (marks.length > 0) {
      for (const [x, y] of marks) {
        within([i, x, j, y], depth + 1);
        partners[x] = y;
        [i, j] = [x + 1, y + 1];
      }
      return within([i, iEnd, j, jEnd], depth + 1);
    }
    if (iEnd - i + jEnd - j > MAX_SEARCH.tokens) return;
    const changes = diffArrays(a.slice(i, iEnd), b.slice(j, jEnd), { maxEditLength: MAX_SEARCH.edits }) ?? [];
    for (const { added, removed, count } of changes) {
      if (added) j += count;
      else if (removed) i += count;
      else for (let left = count; left > 0; left--) partners[i++] = j++;
    }
  };
  within([0, a.length, 0, b.length], 0);
  return partners;
}

/** The longest run, in order, of the tokens that each stretch has exactly once. */
function uniqueAnchors(a: number[], b: number[], [i, iEnd, j, jEnd]: Edit): [number, number][] {
  const places = (ids: number[], start: number, end: number): Map<number | undefined, number> => {
    const found = new Map<number | undefined, number>();
    for (let at = start; at < end; at++) found.set(ids[at], found.has(ids[at]) ? -1 : at);
    return found;
  };
  const inB = places(b, j, jEnd);
  type Link = { x: number; y: number; previous?: Link };
  const tails: Link[] = [];
  for (const [id, x] of places(a, i, iEnd)) {
    const y = inB.get(id) ?? -1;
    if (x < 0 || y < 0) continue;
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((tails[middle]?.y ?? 0) < y) low = middle + 1;
      else high = middle;
    }
    tails[low] = { x, y, previous: tails[low - 1] };
  }
  const run: [number, number][] = [];
  for (let link = tails.at(-1); link; link = link.previous) run.push([link.x, link.y]);
  return run.reverse();
}

/** A renamed variable is renamed everywhere. Where another stands in its place, as in `f(b, a)`, the code has changed. */
function unmatchOtherVariables(partners: Int32Array, olds: Tokens["bindings"], currents: Tokens["bindings"]): void {
  // Boyer and Moore's vote, for the variable that stands opposite each one most often.
  const leaders = new Map<Binding, { other: Binding; lead: number }>();
  const vote = (binding: Binding, other: Binding): void => {
    const leader = leaders.get(binding);
    if (!leader) leaders.set(binding, { other, lead: 1 });
    else if ((leader.lead += leader.other === other ? 1 : -1) < 0) Object.assign(leader, { other, lead: 1 });
  };
  const forEachPair = (visit: (old: Binding, current: Binding, index: number) => void): void =>
    partners.forEach((partner, index) => {
      const [old, current] = [olds[index], partner < 0 ? undefined : currents[partner]];
      if (old && current) visit(old, current, index);
    });
  forEachPair((old, current) => {
    vote(old, current);
    vote(current, old);
  });
  forEachPair((old, current, index) => {
    if (leaders.get(old)?.other !== current || leaders.get(current)?.other !== old) partners[index] = -1;
  });
}
