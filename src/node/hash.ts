import { createHash, hash } from "node:crypto";
import type * as portable from "../core/ipfs/hash";

export const sha256Hex: typeof portable.sha256Hex = (bytes) => hash("sha256", bytes);

export const createSha256: typeof portable.createSha256 = () => createHash("sha256");
