import type { Contenthash } from "../../core/ipfs/contenthash";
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
