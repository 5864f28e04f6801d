import { createHash } from "node:crypto";
import { basename } from "node:path";
import { type AstNode, changesIn } from "./guards";

/** This account's balance is the id of the mutant that is on, so that one build and one deployment serve them all. */
export const SWITCH = "0x0000000000000000000000000000000000500000";
export const OFF = 0;
/** No mutant is on, and each logs its id wherever it would have changed something. */
export const TRACE = 1;

export interface Mutant {
  id: number;
  file: string;
  line: number;
  /** Unique, and the same when lines move: `SiteRouter.mint never: paused`. */
  name: string;
}

// Guards also stand in pure functions, which reach the switch through a cast, as Hardhat's console.sol does.
const RUNTIME = `
function _mutantView(int256 id, bool value, bool forced) view returns (bool result) {
    result = value;
    if (value != forced) assembly ("memory-safe") {
        let active := balance(${BigInt(SWITCH)})
        if eq(active, id) { result := forced }
        if eq(active, ${TRACE}) {
            mstore(0, 0x2d5b6cb9) // log(int256)
            mstore(32, id)
            pop(staticcall(gas(), ${BigInt("0x636f6e736f6c652e6c6f67")}, 28, 36, 0, 0))
        }
    }
}

function _mutant(int256 id, bool value, bool forced) pure returns (bool) {
    function(int256, bool, bool) view returns (bool) asView = _mutantView;
    function(int256, bool, bool) pure returns (bool) asPure;
    assembly ("memory-safe") { asPure := asView }
    return asPure(id, value, forced);
}
`;

/** The source with every guard made switchable, and the mutants that it holds. */
export function instrument(file: string, content: string, ast: AstNode): { content: string; mutants: Mutant[] } {
  // One character a byte, since the AST counts bytes.
  const source = Buffer.from(content).toString("latin1");
  const insertions: { at: number; order: number; text: string }[] = [];
  const uses = new Map<string, number>();

  const mutants = changesIn(ast).map(({ start, end, effect, functionName }, index): Mutant => {
    const id = 2 + createHash("sha256").update(`${file}:${index}`).digest().readUIntBE(0, 5);
    if (effect === "unchecked" || effect === "undone") {
      // The negative id cancels the positive in a trace, which leaves the checks that reverted.
      const passed = effect === "unchecked" ? `_mutant(-${id}, true, false);` : "";
      insertions.push({ at: start, order: index + 1, text: `{ if (_mutant(${id}, true, false)) ` });
      insertions.push({ at: source.indexOf(";", end) + 1, order: -index, text: ` ${passed} }` });
    } else {
      insertions.push({ at: start, order: index + 1, text: `_mutant(${id}, ` });
      insertions.push({ at: end, order: -index, text: `, ${effect === "always"})` });
    }
    const code = source.slice(start, end).replace(/\s+/g, " ");
    const name = `${basename(file, ".sol")}.${functionName} ${effect}: ${code}`;
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    return { id, file, line: source.slice(0, start).split("\n").length, name: use === 1 ? name : `${name} (${use})` };
  });

  const changed = insertions
    .sort((a, b) => b.at - a.at || b.order - a.order)
    .reduce((text, insertion) => text.slice(0, insertion.at) + insertion.text + text.slice(insertion.at), source);
  return { content: Buffer.from(changed, "latin1").toString() + (mutants.length > 0 ? RUNTIME : ""), mutants };
}
