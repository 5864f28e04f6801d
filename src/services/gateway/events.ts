import type { Cid } from "../../core/ipfs/cid";
import { printable } from "../../core/text/names";
import { SitemintError } from "../../core/errors";

export interface GatewayEvent {
  /** A name has a new build, a name lost its build, or something failed. */
  type: "serving" | "offline" | "problem";
  name?: string;
  cid?: Cid;
  /** Safe to print. It is for the host: it can name endpoints and paths, which visitors are never shown. */
  message: string;
}

export type Report = (event: GatewayEvent) => void;

export function describeFailure(error: unknown): string {
  if (!(error instanceof SitemintError)) return printable(String(error));
  return error.remedy ? `${error.message} ${error.remedy}` : error.message;
}
