import { basename, join } from "node:path";
import { toText } from "../node/folder/disk-path";
import { quote } from "../core/text/names";
import { type ScannedFolder, scanFolder } from "../node/folder/scan";
import { SitemintError } from "../core/errors";
import { readEnvFile } from "../node/env-file";
import { inputError } from "./failure";

const ENV_FILE = /^\.env(\.|$)/i;
const SECRET_NAMES = /PRIVATE_KEY$|^SITEMINT_.*_(PASSWORD|TOKEN)$/;

/** With --hidden or through a link, a file that holds a deploy key would go out with the site. IPFS forgets nothing. */
export function refuseSecrets(source: string, hidden: boolean): void {
  let root: ScannedFolder;
  try {
    ({ root } = scanFolder({ folder: source, hidden }));
  } catch (error) {
    // The source is a CID, or packing will refuse it for the same reason.
    if (error instanceof SitemintError) return;
    throw error;
  }
  checkFolder(root, source);
}

function checkFolder({ entries }: ScannedFolder, shown: string): void {
  for (const entry of entries) {
    if ("folder" in entry) checkFolder(entry.folder, join(shown, toText(entry.name)));
    else if (ENV_FILE.test(entry.name) || ENV_FILE.test(basename(entry.path))) {
      const problem = problemWith(toText(entry.path));
      if (!problem) continue;
      const message = `This would publish ${quote(join(shown, toText(entry.name)))}, which ${problem}.`;
      throw inputError("SecretInFolder", message, "Move that file out of the folder.");
    }
  }
}

function problemWith(path: string): string | undefined {
  try {
    const [secret] = Object.entries(readEnvFile({ path, names: SECRET_NAMES })).find(([, value]) => value) ?? [];
    return secret && `sets ${secret}`;
  } catch (error) {
    if (error instanceof SitemintError && error.code === "InvalidEnvFile") return "cannot be checked for keys";
    throw error;
  }
}
