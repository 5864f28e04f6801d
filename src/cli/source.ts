import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Contenthash } from "../content/contenthash";
import { quote } from "../content/names";
import { readEnvFile } from "./env-file";
import { inputError } from "./failure";
import { count, size } from "./format";
import type { Field } from "./text";

interface Content {
  contenthash?: Contenthash;
  commit: string;
  files?: number;
  bytes?: number;
  storedAt: string[];
}

/** What `publish` and `mint` say of the build that they add. */
export function describeContent(content: Content): { json: object; fields: Field[] } {
  const { contenthash, commit, files, bytes, storedAt } = content;
  return {
    json: { contenthash, cid: contenthash?.cid, files, bytes },
    fields: [
      [contenthash?.cid ? "CID" : "Content", contenthash?.cid ?? contenthash?.text],
      ["Size", files !== undefined && `${count(files, "file")}, ${size(bytes ?? 0)}`],
      ["Commit", commit],
      ["Stored at", storedAt.join(", ")],
    ],
  };
}

/** With --hidden, the file that holds the deploy key would go out with the site, and IPFS forgets nothing. */
export function refuseSecrets(folder: string): void {
  const path = join(folder, ".env");
  if (!existsSync(path)) return;
  const variables = readEnvFile({ path, names: /PRIVATE_KEY$|^SITEMINT_.*_(PASSWORD|TOKEN)$/ });
  const secret = Object.keys(variables).find((name) => variables[name]);
  if (!secret) return;
  const message = `--hidden would publish ${quote(path)}, which sets ${secret}.`;
  throw inputError("SecretInFolder", message, "Move that file out of the folder.");
}
