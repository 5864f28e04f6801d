import { parseUnits } from "ethers";
import { SitemintError } from "../errors";
import { describePasted, trimPasted } from "../text/pasted";

/** More than this is far more likely to be wei or gwei. */
const MAX_ETHER = 1_000_000n * 10n ** 18n;

/** In wei, from an amount of ether such as `0.01` or `0.01 ETH`. A comma is refused, since it has two readings. */
export function parseEther(given: string | number): bigint {
  const text =
    typeof given === "number"
      ? given.toLocaleString("en-US", { useGrouping: false, maximumFractionDigits: 18 })
      : given;
  const amount = /^(\d{0,30}\.\d{1,18}|\d{1,30})\s*(?:eth|ether)?$/i.exec(trimPasted(text))?.[1];
  const wei = amount === undefined ? undefined : parseUnits(amount, "ether");
  if (wei !== undefined && wei < MAX_ETHER) return wei;
  throw new SitemintError("input", "InvalidAmount", `${describePasted(text)} is not an amount of ether.`);
}
