import { describePasted, trimPasted } from "../../core/text/pasted";
import { inputError } from "../failure";

export function parseSwitch(text: string): boolean {
  const typed = trimPasted(text).toLowerCase();
  if (["on", "yes", "true", "1"].includes(typed)) return true;
  if (["off", "no", "false", "0"].includes(typed)) return false;
  throw inputError("InvalidChoice", `${describePasted(text)} is neither on nor off.`, "Write on or off.");
}

/** A count from 1, or `all`, which is infinity. */
export function parseLimit(text: string): number {
  if (trimPasted(text).toLowerCase() === "all") return Infinity;
  return parseNumber(text, "a count", "Give a whole number from 1, or all.");
}

export function parseNumber(text: string, what: string, remedy: string): number {
  const digits = /^#?(\d{1,15}|\d{1,3}(?:,\d{3}){1,4})$/.exec(trimPasted(text))?.[1];
  const value = Number(digits?.replaceAll(",", ""));
  if (value >= 1) return value;
  throw inputError("InvalidNumber", `${describePasted(text)} is not ${what}.`, remedy);
}
