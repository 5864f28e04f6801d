import type { Cid } from "../ipfs/cid";
import type { Contenthash } from "../ipfs/contenthash";
import type { WriteContext } from "../execute/context";

/** What a build will hold. */
export interface Content {
  contenthash: Contenthash;
  /** As git prints it, or empty. */
  commit: string;
  files?: number;
  bytes?: number;
}

export interface Stored {
  /** The endpoints that gave the build back or pinned it, or `local store` if none was asked. */
  storedAt: string[];
  files?: number;
  bytes?: number;
}

export interface Destination {
  /** The site's. */
  name: string;
  /** Its live build, or else its pending one, whose blocks are not new. */
  base?: Cid;
  /** The content is live or pending already, so no name changes. */
  repeated?: boolean;
}

/** Reads a build's content: a folder where there is a disk, or a CID. Nothing is uploaded until `store` is called. */
export type ContentSource = (write: WriteContext) => Promise<{
  content: Content;
  /** Returns only if the build is whole wherever it should be. */
  store(destination: Destination): Promise<Stored>;
}>;

/** Stands for the content when rights are checked, before anything is packed. */
export const SOME_CONTENTHASH = `0xe30101701220${"11".repeat(32)}`;
