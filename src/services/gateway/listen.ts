import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";
import { quote } from "../../core/text/names";
import { SitemintError } from "../../core/errors";

export const DEFAULT_HOST = "127.0.0.1";
export const DEFAULT_PORT = 8080;

/** 0 stands for any free port. */
export function parsePort(port: string | number): number {
  const text = String(port).trim();
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new SitemintError("input", "InvalidPort", `${quote(text)} is not a port.`);
}

/**
 * Gives the port that the server got.
 * @param flag What chooses the port, for the remedy if it is taken.
 */
export async function listen(server: Server, host: string, port: number, flag = "--port"): Promise<number> {
  // To Node an empty host means every address, which nobody should get by leaving a variable blank.
  const address = host.trim().replace(/^\[(.*)\]$/, "$1") || DEFAULT_HOST;
  try {
    await once(server.listen(port, address), "listening");
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === "EADDRINUSE") {
      const remedy = `Stop what is using it, or choose another with ${flag}.`;
      throw new SitemintError("input", "PortTaken", `Port ${port} is already in use.`, { remedy, cause });
    }
    const remedy = code === "EACCES" ? "Choose a port above 1023." : "Give one of this machine's addresses.";
    const message = `Cannot listen on port ${port} of ${quote(address)} (${code}).`;
    throw new SitemintError("input", "CannotListen", message, { remedy, cause });
  }
  return (server.address() as AddressInfo).port;
}
