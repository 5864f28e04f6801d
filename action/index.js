// Generated from src/ by `npm run bundle`. Do not edit.
"use strict";

// src/cli/action/modes.ts
var import_node_path21 = require("node:path");

// src/core/text/bytes.ts
var ENCODER = new TextEncoder();
var DECODER = new TextDecoder("utf-8", { ignoreBOM: true });
var HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));
var CHARACTERS_AT_ONCE = 8192;
function concatBytes(pieces) {
  const bytes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    bytes.set(piece, offset);
    offset += piece.length;
  }
  return bytes;
}
function equalBytes(a, b) {
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}
function viewOf(bytes) {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}
function utf8ToBytes(text3) {
  return text3.length <= 64 && !/[^\0-\x7f]/.test(text3) ? latin1ToBytes(text3) : ENCODER.encode(text3);
}
function bytesToUtf8(bytes) {
  return DECODER.decode(bytes);
}
function latin1ToBytes(text3) {
  const bytes = new Uint8Array(text3.length);
  for (let index = 0; index < text3.length; index++) bytes[index] = text3.charCodeAt(index);
  return bytes;
}
function bytesToLatin1(bytes) {
  let text3 = "";
  for (let start = 0; start < bytes.length; start += CHARACTERS_AT_ONCE) {
    const piece = bytes.length > CHARACTERS_AT_ONCE ? bytes.subarray(start, start + CHARACTERS_AT_ONCE) : bytes;
    text3 += Reflect.apply(String.fromCharCode, void 0, piece);
  }
  return text3;
}
function hexToBytes(hex) {
  return Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}
function bytesToHex(bytes) {
  let hex = "";
  for (const byte of bytes) hex += HEX[byte];
  return hex;
}
function base64ToBytes(text3) {
  return latin1ToBytes(atob(text3.replaceAll("-", "+").replaceAll("_", "/")));
}
function bytesToBase64(bytes) {
  return btoa(bytesToLatin1(bytes));
}
function bytesToBase64Url(bytes) {
  return bytesToBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

// src/core/text/text.ts
function markedEncoding(bytes) {
  if (bytes[0] === 255 && bytes[1] === 254) return "utf-16le";
  return bytes[0] === 254 && bytes[1] === 255 ? "utf-16be" : void 0;
}
function decodeText(bytes) {
  return new TextDecoder(markedEncoding(bytes)).decode(bytes);
}
function percentDecode(text3) {
  try {
    return decodeURIComponent(text3);
  } catch {
    return text3;
  }
}
function grouped(count3) {
  return String(count3).replace(/\B(?=(\d{3})+$)/g, ",");
}
var INVISIBLE = String.raw`[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}\u2800]`;
var EMOJI = String.raw`(?:(?!\p{ID_Continue})\p{Extended_Pictographic})`;
var PART_OF_EMOJI = String.raw`(?<=${EMOJI})\ufe0f|(?<=${EMOJI}[\ufe0f\p{Emoji_Modifier}]?)\u200d${EMOJI}`;
var invisible;
function escapeInvisible(text3, { multiline = false } = {}) {
  if (!/[^ -~]/.test(text3)) return text3;
  invisible ??= new RegExp(String.raw`\r\n|(?!${PART_OF_EMOJI})${INVISIBLE}`, "gu");
  return text3.replace(
    invisible,
    (found) => multiline && ["	", "\n", "\r\n"].includes(found) ? found : found.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
  );
}

// src/core/text/names.ts
var ESCAPE = 56320;
var SEQUENCE = /(?:[\xc2-\xdf]|\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|(?:[\xe1-\xec\xee\xef]|\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf])[\x80-\xbf]|[\x80-\xff]/g;
function nameFromBytes(bytes) {
  const text3 = bytesToUtf8(bytes);
  if (!text3.includes("\uFFFD")) return text3;
  return bytesToLatin1(bytes).replace(
    SEQUENCE,
    (found) => found.length > 1 ? bytesToUtf8(latin1ToBytes(found)) : String.fromCharCode(ESCAPE + found.charCodeAt(0))
  );
}
function nameToBytes(name) {
  const pieces = name.split(/([\udc80-\udcff])/u);
  if (pieces.length === 1) return utf8ToBytes(name);
  return concatBytes(
    pieces.map((piece, index) => index % 2 ? Uint8Array.of(piece.charCodeAt(0) - ESCAPE) : utf8ToBytes(piece))
  );
}
function quote(text3) {
  return `"${printable(text3)}"`;
}
function printable(text3) {
  return escapeInvisible(text3.length > 300 ? `${text3.slice(0, 150)}\u2026${text3.slice(-149)}` : text3);
}

// src/core/text/pasted.ts
function trimPasted(text3) {
  const visible = text3.replace(/\p{Cf}/gu, "").trim();
  return /^["'`<“‘].*["'`>”’]$/s.test(visible) ? visible.slice(1, -1).trim() : visible;
}
function describePasted(text3) {
  if (/https?:|@|\?/i.test(text3)) return "That URL";
  return /^(0x)?[0-9a-f]{64}$/i.test(trimPasted(text3)) ? "That hex value" : quote(text3.trim());
}

// src/core/errors.ts
var SitemintError = class extends Error {
  /**
   * @param code A stable identifier for programs, such as `FolderNotFound`, or the name of a contract's error.
   * @param message The cause, as one sentence.
   */
  constructor(kind, code, message, { remedy: remedy2, cause } = {}) {
    super(message, { cause });
    this.kind = kind;
    this.code = code;
    this.remedy = remedy2;
  }
  kind;
  code;
  name = "SitemintError";
  remedy;
};

// src/core/chain/parse.ts
var SITE_ROLES = ["controller", "publisher", "guardian", "reviewer"];
var COLLECTION_ROLES = ["admin", "minter", "moderator", "verifier"];
var UNITS = [
  [/^(w|wks?|weeks?)$/, 604800],
  [/^(d|days?)$/, 86400],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(s|secs?|seconds?)$/, 1]
];
function parseDuration(text3) {
  const typed = trimPasted(text3).toLowerCase();
  if (/^(none|off)$/.test(typed)) return 0;
  if (/^\d{1,15}$/.test(typed)) return Number(typed);
  let seconds = 0;
  const rest = typed.replace(/(\d{1,9}(?:\.\d{1,9})?)\s*([a-z]+)[\s,]*/gy, (_, count3, unit) => {
    seconds += Number(count3) * (UNITS.find(([spelling]) => spelling.test(unit))?.[1] ?? NaN);
    return "";
  });
  const whole = Math.round(seconds);
  if (typed !== "" && rest === "" && Math.abs(seconds - whole) < 1e-6) return whole;
  throw invalid("InvalidDuration", text3, "a duration", "Write whole seconds, or units such as 90m, 2h or 1d 12h.");
}
function formatDuration(seconds) {
  const parts = [
    `${Math.floor(seconds / 86400)}d`,
    `${Math.floor(seconds / 3600) % 24}h`,
    `${Math.floor(seconds / 60) % 60}m`,
    `${seconds % 60}s`
  ];
  return parts.filter((part) => !part.startsWith("0")).join(" ") || "0s";
}
function formatTime(seconds) {
  const date2 = new Date(Number(seconds) * 1e3);
  return Number.isNaN(date2.getTime()) ? `Unix time ${seconds}` : date2.toISOString().replace(/T(.*)\..*/, " $1 UTC");
}
function parseVersion(text3) {
  const typed = trimPasted(text3).toLowerCase();
  if (typed === "live" || typed === "pending") return typed;
  const digits = /^(?:v|#|version)?\s*(\d{1,15})$/.exec(typed)?.[1];
  if (digits !== void 0) return Number(digits);
  throw invalid("InvalidVersion", text3, "a version", "Give a number such as 12 or v12, or live or pending.");
}
function parseCommit(text3) {
  const typed = trimPasted(text3).toLowerCase();
  if (typed === "" || typed === "none") return "";
  const hash4 = /^(?:0x|commit\s+|https?:\/\/\S+\/commits?\/)?([0-9a-f]{40}|[0-9a-f]{64})\/?(?:[?#]\S*)?$/.exec(typed);
  if (hash4?.[1]) return hash4[1];
  throw invalid("InvalidCommit", text3, "a full commit hash", "Give all 40 or 64 digits, as git rev-parse prints them.");
}
function parseSiteRole(text3) {
  return parseRole(text3, SITE_ROLES, "a role on a site");
}
function roleTitle(roles, role3) {
  return roles[Number(role3)]?.replace(/^./, (first) => first.toUpperCase()) ?? `number ${role3}`;
}
function parseRole(text3, roles, what) {
  const typed = trimPasted(text3).toLowerCase();
  const role3 = roles.find((name, index) => [name, `${name}s`, `${name}_role`, String(index)].includes(typed));
  if (role3) return role3;
  throw invalid("InvalidRole", text3, what, `Use ${roles.slice(0, -1).join(", ")} or ${roles.at(-1)}.`);
}
function invalid(code, text3, what, remedy2) {
  return new SitemintError("input", code, `${describePasted(text3)} is not ${what}.`, { remedy: remedy2 });
}

// src/core/retry.ts
var SYSTEM_CLOCK = { now: () => Date.now(), sleep };
async function retry(work, policy) {
  for (let attempt2 = 1; ; attempt2++) {
    try {
      return await work(attempt2);
    } catch (error) {
      await waitToRetry(error, attempt2, policy);
    }
  }
}
async function waitToRetry(error, attempt2, policy) {
  const least = attempt2 < policy.attempts ? policy.leastWaitMs(error, attempt2) : void 0;
  if (least === void 0) throw error;
  await sleep(Math.max(least, backoffMs(attempt2 - 1, policy.delayMs)), policy.signal);
}
function backoffMs(earlierWaits, firstMs, maxMs = Infinity) {
  return Math.min(firstMs * 2 ** earlierWaits, maxMs);
}
function sleep(milliseconds, signal) {
  return new Promise((resolve8, reject2) => {
    signal?.throwIfAborted();
    const stop = () => {
      clearTimeout(timer);
      reject2(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", stop);
      resolve8();
    }, milliseconds);
    signal?.addEventListener("abort", stop, { once: true });
  });
}

// src/node/folder/block-writer.ts
var import_node_crypto2 = require("node:crypto");
var import_promises2 = require("node:timers/promises");

// src/core/ipfs/varint.ts
var MalformedBytes = class extends Error {
};
function varintLength(value) {
  let length = 1;
  for (; value >= 128; value = Math.floor(value / 128)) length++;
  return length;
}
function writeVarint(target, offset, value) {
  for (; value >= 128; value = Math.floor(value / 128)) target[offset++] = value % 128 + 128;
  target[offset] = value;
  return offset + 1;
}
function encodeVarints(values) {
  const bytes = new Uint8Array(values.reduce((sum, value) => sum + varintLength(value), 0));
  values.reduce((offset, value) => writeVarint(bytes, offset, value), 0);
  return bytes;
}
var ByteReader = class {
  offset = 0;
  bytes;
  constructor(bytes) {
    this.bytes = bytes.constructor === Uint8Array ? bytes : new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  }
  get done() {
    return this.offset >= this.bytes.length;
  }
  byte() {
    const byte = this.bytes[this.offset++];
    if (byte === void 0) throw new MalformedBytes("it ends early");
    return byte;
  }
  /** Values past 2^53 lose precision. All of them are past our limits. */
  varint() {
    let value = 0;
    for (let scale = 1; scale < 2 ** 70; scale *= 128) {
      const byte = this.byte();
      value += byte % 128 * scale;
      if (byte < 128) return value;
    }
    throw new MalformedBytes("a number in it never ends");
  }
  take(length) {
    if (length > this.bytes.length - this.offset) throw new MalformedBytes("it ends early");
    return this.bytes.subarray(this.offset, this.offset += length);
  }
  rest() {
    return this.take(this.bytes.length - this.offset);
  }
};

// src/core/ipfs/cid.ts
var RAW = 85;
var DAG_PB = 112;
var IDENTITY = 0;
var SHA2_256 = 18;
var MAX_DIGEST_BYTES = 128;
var BASE32 = latin1ToBytes("abcdefghijklmnopqrstuvwxyz234567");
function readCidParts(reader) {
  const first = reader.varint();
  if (first === SHA2_256 && reader.varint() === 32) return { codec: DAG_PB, hash: SHA2_256, digest: reader.take(32) };
  if (first !== 1) throw new MalformedBytes("a CID in it has an unknown version");
  const [codec, hash4, length] = [reader.varint(), reader.varint(), reader.varint()];
  if (length > MAX_DIGEST_BYTES || Math.max(codec, hash4) > 2 ** 32) throw new MalformedBytes("a CID in it is too long");
  return { codec, hash: hash4, digest: reader.take(length) };
}
function cidFromParts({ codec, hash: hash4, digest }) {
  const bytes = concatBytes([encodeVarints([1, codec, hash4, digest.length]), digest]);
  const codes = ["b".charCodeAt(0)];
  for (let bit = 0; bit < bytes.length * 8; bit += 5) {
    const pair = (bytes[bit >> 3] ?? 0) << 8 | (bytes[(bit >> 3) + 1] ?? 0);
    codes.push(BASE32[pair >> 11 - (bit & 7) & 31] ?? 0);
  }
  return String.fromCharCode(...codes);
}
function cidFromBytes(bytes) {
  const reader = new ByteReader(bytes);
  const parts = readCidParts(reader);
  if (!reader.done) throw new MalformedBytes("a CID in it has bytes left over");
  return cidFromParts(parts);
}
function cidToBytes(cid) {
  if (!/^b[a-z2-7]{7,}$/.test(cid)) throw notCanonical(cid);
  const bytes = allocate((cid.length - 1) * 5 >> 3);
  for (let index = 1, length = 0, bits = 0, value = 0; index < cid.length; index++) {
    const code = cid.charCodeAt(index);
    value = (value << 5 | (code >= 97 ? code - 97 : code - 24)) & 65535;
    if ((bits += 5) >= 8) bytes[length++] = value >> (bits -= 8);
  }
  return bytes;
}
function cidParts(cid) {
  try {
    return readCidParts(new ByteReader(cidToBytes(cid)));
  } catch (error) {
    throw error instanceof MalformedBytes ? notCanonical(cid) : error;
  }
}
function isRawCid(cid) {
  return cidParts(cid).codec === RAW;
}
var pool = new Uint8Array(0);
function allocate(length) {
  if (pool.length < length) pool = new Uint8Array(Math.max(length, 8192));
  const bytes = pool.subarray(0, length);
  pool = pool.subarray(length);
  return bytes;
}
function notCanonical(cid) {
  return new SitemintError("input", "InvalidCid", `${JSON.stringify(cid)} is not a version 1 CID in base32.`, {
    remedy: "Take the `cid` that parseContenthash gives for it."
  });
}

// src/core/ipfs/car-header.ts
var MAJOR = { integer: 0, bytes: 2, text: 3, array: 4, map: 5, tag: 6 };
var CID_TAG = 42;
function encodeCarHeader(root) {
  const header = concatBytes([
    head(MAJOR.map, 2),
    text("roots"),
    head(MAJOR.array, 1),
    head(MAJOR.tag, CID_TAG),
    head(MAJOR.bytes, root.length + 1),
    Uint8Array.of(0),
    root,
    text("version"),
    head(MAJOR.integer, 1)
  ]);
  return concatBytes([encodeVarints([header.length]), header]);
}
function readCarVersion(header, roots) {
  const reader = new ByteReader(header);
  let version3;
  for (let keys = readHead(reader, MAJOR.map); keys > 0; keys--) {
    const key = bytesToLatin1(reader.take(readHead(reader, MAJOR.text)));
    if (key === "version") version3 = readHead(reader, MAJOR.integer);
    else if (key !== "roots") throw notAHeader();
    else {
      for (let count3 = readHead(reader, MAJOR.array); count3 > 0; count3--) {
        if (readHead(reader, MAJOR.tag) !== CID_TAG) throw notAHeader();
        const root = reader.take(readHead(reader, MAJOR.bytes));
        roots?.push(cidFromBytes(root.subarray(1)));
      }
    }
  }
  if (version3 === void 0 || !reader.done) throw notAHeader();
  return version3;
}
function notAHeader() {
  return new MalformedBytes("it does not start with a CAR header");
}
function head(major, value) {
  return value < 24 ? Uint8Array.of(major << 5 | value) : Uint8Array.of(major << 5 | 24, value);
}
function text(value) {
  return concatBytes([head(MAJOR.text, value.length), latin1ToBytes(value)]);
}
function readHead(reader, major) {
  const first = reader.byte();
  const value = first & 31;
  if (first >> 5 !== major || value > 26) throw notAHeader();
  if (value < 24) return value;
  return reader.take(2 ** (value - 24)).reduce((sum, byte) => sum * 256 + byte, 0);
}

// src/node/pending-file.ts
var import_node_crypto = require("node:crypto");
var import_node_fs2 = require("node:fs");
var import_promises = require("node:fs/promises");
var import_node_path2 = require("node:path");
var import_node_util = require("node:util");

// src/node/folder/disk-path.ts
var import_node_fs = require("node:fs");
var import_node_path = require("node:path");

// src/node/fs-errors.ts
var EXPLANATIONS = {
  EACCES: ["permission is denied", "Change its permissions, or run as a user who has them."],
  EPERM: ["permission is denied", "Change its permissions, or run as a user who has them."],
  EROFS: ["the disk is read-only", "Choose a place that can be written."],
  ENOSPC: ["the disk is full", "Free some space and try again."],
  EDQUOT: ["the disk quota is used up", "Free some space and try again."],
  ENOENT: ["it, or a folder above it, does not exist", "Check the path, and create the folder first."],
  ENOTDIR: ["a part of the path is a file and not a folder", "Check the path."],
  EEXIST: ["a file is in the way", "Check the path."],
  EISDIR: ["it is a folder", "Give the path of a file."],
  ELOOP: ["its links form a loop", "Remove the link."],
  ENAMETOOLONG: ["the path is too long", "Shorten the names, or nest less deeply."]
};
function systemCode(error) {
  return error instanceof Error && "syscall" in error ? error.code : void 0;
}
function fileError(error, action, path) {
  const reported = systemCode(error);
  if (reported === void 0) return error;
  const [reason2, remedy2] = EXPLANATIONS[reported] ?? [
    `the system reports ${reported}`,
    "Check the disk and try again."
  ];
  const code = action === "read" ? "FileUnreadable" : "FileUnwritable";
  return new SitemintError("input", code, `Cannot ${action} ${quote(path)}: ${reason2}.`, { remedy: remedy2, cause: error });
}

// src/node/folder/disk-path.ts
function isAscii(path) {
  return !/[\x80-\xff]/.test(path);
}
function toBinary(text3) {
  return bytesToLatin1(nameToBytes(text3));
}
function toText(path) {
  return isAscii(path) ? path : nameFromBytes(Buffer.from(path, "latin1"));
}
function toFsPath(path) {
  return isAscii(path) ? path : Buffer.from(path, "latin1");
}
function realPath(path) {
  return import_node_fs.realpathSync.native(toFsPath(path), "latin1");
}
function futureRealPath(path) {
  try {
    return realPath(toBinary(path));
  } catch (error) {
    const absolute = (0, import_node_path.resolve)(path);
    if (systemCode(error) === void 0 || (0, import_node_path.dirname)(absolute) === absolute) throw error;
    return (0, import_node_path.join)(futureRealPath((0, import_node_path.dirname)(absolute)), toBinary((0, import_node_path.basename)(absolute)));
  }
}
function withSeparator(folder) {
  return folder.endsWith(import_node_path.sep) ? folder : folder + import_node_path.sep;
}
function isWithin(folder, path) {
  return withSeparator(path).startsWith(withSeparator(folder));
}

// src/node/pending-file.ts
var writeAt = (0, import_node_util.promisify)(import_node_fs2.write);
var writeWhole = (0, import_node_util.promisify)(import_node_fs2.writeFile);
var TEMPORARY_NAME = /^\.sitemint-[0-9a-f]+\.tmp$/;
async function writeFileAtomicallyAsync(path, bytes) {
  const temporary = temporaryBeside(path);
  try {
    await writeWhole(temporary, bytes).catch(async (error) => {
      if (systemCode(error) !== "ENOENT") throw error;
      await (0, import_promises.mkdir)((0, import_node_path2.dirname)(path), { recursive: true });
      await writeWhole(temporary, bytes);
    });
    await (0, import_promises.rename)(temporary, path);
  } catch (error) {
    await (0, import_promises.rm)(temporary, { force: true }).catch(() => void 0);
    throw fileError(error, "write", path);
  }
}
function temporaryBeside(path) {
  return (0, import_node_path2.join)((0, import_node_path2.dirname)(path), `.sitemint-${(0, import_node_crypto.randomBytes)(6).toString("hex")}.tmp`);
}
var PendingFile = class {
  constructor(path, mode) {
    this.path = path;
    const real = futureRealPath(path);
    this.target = toFsPath(real);
    this.temporary = toFsPath(temporaryBeside(real));
    try {
      const existing = (0, import_node_fs2.statSync)(path, { throwIfNoEntry: false });
      if (path === "" || /[/\\]$/.test(path) || existing && !existing.isFile()) {
        throw new SitemintError("input", "FileUnwritable", `Cannot write ${quote(path)}: it is not a regular file.`, {
          remedy: "Give the path of a file."
        });
      }
      this.descriptor = (0, import_node_fs2.openSync)(this.temporary, "wx", existing?.mode ?? mode);
    } catch (error) {
      throw fileError(error, "write", path);
    }
  }
  path;
  target;
  temporary;
  descriptor;
  open = true;
  async write(bytes, position) {
    try {
      for (let done = 0; done < bytes.length; ) {
        done += (await writeAt(this.descriptor, bytes, done, bytes.length - done, position + done)).bytesWritten;
      }
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
  }
  /** Appends, and returns once the disk has it. */
  writeDurably(text3) {
    try {
      (0, import_node_fs2.writeFileSync)(this.descriptor, text3);
      (0, import_node_fs2.fsyncSync)(this.descriptor);
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
  }
  commit() {
    try {
      this.close();
      (0, import_node_fs2.renameSync)(this.temporary, this.target);
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
  }
  discard() {
    this.close();
    (0, import_node_fs2.rmSync)(this.temporary, { force: true });
  }
  close() {
    if (!this.open) return;
    this.open = false;
    (0, import_node_fs2.closeSync)(this.descriptor);
  }
};

// src/core/ipfs/murmur.ts
var C1 = 0x87c37b91114253d5n;
var C2 = 0x4cf5ad432745937fn;
var padded = new Uint8Array(0);
var words = viewOf(padded);
var wrap = (value) => BigInt.asUintN(64, value);
var rotate = (value, bits) => wrap(value << bits | value >> 64n - bits);
function avalanche(value) {
  value = wrap((value ^ value >> 33n) * 0xff51afd7ed558ccdn);
  value = wrap((value ^ value >> 33n) * 0xc4ceb9fe1a85ec53n);
  return value ^ value >> 33n;
}
function murmur64(name) {
  const length = (name.length | 15) + 1;
  if (padded.length < length) words = viewOf(padded = new Uint8Array(length));
  padded.fill(0, name.length, length).set(name);
  let [h1, h2] = [0n, 0n];
  for (let offset = 0; offset < length; offset += 16) {
    const whole = offset + 16 <= name.length;
    h1 ^= wrap(rotate(wrap(words.getBigUint64(offset, true) * C1), 31n) * C2);
    if (whole) h1 = wrap((rotate(h1, 27n) + h2) * 5n + 0x52dce729n);
    h2 ^= wrap(rotate(wrap(words.getBigUint64(offset + 8, true) * C2), 33n) * C1);
    if (whole) h2 = wrap((rotate(h2, 31n) + h1) * 5n + 0x38495ab5n);
  }
  h1 ^= BigInt(name.length);
  h2 ^= BigInt(name.length);
  h1 = wrap(h1 + h2);
  h2 = wrap(h2 + h1);
  return wrap(avalanche(h1) + avalanche(h2));
}
function shardSlot(hash4, used, bits) {
  return Number(BigInt.asUintN(bits, hash4 >> BigInt(64 - used - bits)));
}

// src/core/ipfs/unixfs-format.ts
var NODE = { data: 10, link: 18 };
var LINK = { cid: 10, name: 18, size: 24 };
var UNIXFS = {
  type: 8,
  data: 18,
  fileSize: 24,
  blockSize: 32,
  packedBlockSizes: 34,
  hashType: 40,
  fanout: 48
};
var TYPE = { raw: 0, directory: 1, file: 2, symlink: 4, shard: 5 };
var MURMUR3 = 34;

// src/node/folder/unixfs-encode.ts
var CHUNK_BYTES = 2 ** 20;
var FILE_FANOUT = 1024;
var MAX_FLAT_FOLDER_BYTES = 262144;
var SHARD_BITS = 8;
var SHARD_FANOUT = 2 ** SHARD_BITS;
async function encodeFile(chunks, emit) {
  if (chunks.length === 1 && chunks[0]) return chunks[0];
  const parents = [];
  for (let start = 0; start < chunks.length; start += FILE_FANOUT) {
    const parts = chunks.slice(start, start + FILE_FANOUT);
    const fileSize = parts.reduce((sum, part) => sum + part.fileSize, 0);
    const sizes = parts.flatMap((part) => [UNIXFS.blockSize, part.fileSize]);
    const data = encodeVarints([UNIXFS.type, TYPE.file, UNIXFS.fileSize, fileSize, ...sizes]);
    const links = parts.map((part) => ({ ...part, name: "" }));
    parents.push({ ...await encodeNode(links, data, emit), fileSize });
  }
  return encodeFile(parents, emit);
}
function encodeFolder(links, emit) {
  const data = encodeVarints([UNIXFS.type, TYPE.directory]);
  if (nodeLength(links, data) <= MAX_FLAT_FOLDER_BYTES) return encodeNode(links, data, emit);
  const entries = links.map((link2) => ({ link: link2, hash: murmur64(Buffer.from(link2.name, "latin1")) }));
  return encodeShard(entries, 0, emit);
}
async function encodeShard(entries, used, emit) {
  if (used === 64) {
    throw new SitemintError("input", "NameCollision", "Two names in one large folder have the same 64-bit hash.", {
      remedy: "Split the folder, as IPFS cannot shard it."
    });
  }
  const slots = /* @__PURE__ */ new Map();
  for (const entry of entries) {
    const slot = shardSlot(entry.hash, used, SHARD_BITS);
    if (!slots.get(slot)?.push(entry)) slots.set(slot, [entry]);
  }
  const links = [];
  const occupied = Buffer.alloc(SHARD_FANOUT / 8);
  for (const [slot, members] of [...slots].sort(([a], [b]) => a - b)) {
    const prefix = slot.toString(16).toUpperCase().padStart(2, "0");
    const only = members.length === 1 ? members[0]?.link : void 0;
    const { cid, treeSize } = only ?? await encodeShard(members, used + SHARD_BITS, emit);
    links.push({ cid, treeSize, name: prefix + (only?.name ?? "") });
    const index = occupied.length - 1 - (slot >> 3);
    occupied[index] = occupied.readUInt8(index) | 1 << (slot & 7);
  }
  const bitfield = occupied.subarray(occupied.findIndex((byte) => byte !== 0));
  const data = Buffer.concat([
    encodeVarints([UNIXFS.type, TYPE.shard, UNIXFS.data, bitfield.length]),
    bitfield,
    encodeVarints([UNIXFS.hashType, MURMUR3, UNIXFS.fanout, SHARD_FANOUT])
  ]);
  return encodeNode(links, data, emit);
}
async function encodeNode(links, data, emit) {
  const block = Buffer.allocUnsafe(nodeLength(links, data));
  let offset = 0;
  let treeSize = block.length;
  const field = (key, value) => {
    block[offset] = key;
    offset = writeVarint(block, offset + 1, value);
  };
  for (const link2 of links) {
    field(NODE.link, linkLength(link2));
    field(LINK.cid, link2.cid.length);
    offset += block.write(link2.cid, offset, "latin1");
    field(LINK.name, link2.name.length);
    offset += block.write(link2.name, offset, "latin1");
    field(LINK.size, link2.treeSize);
    treeSize += link2.treeSize;
  }
  field(NODE.data, data.length);
  block.set(data, offset);
  return { cid: await emit(block), treeSize };
}
function nodeLength(links, data) {
  return links.reduce((sum, link2) => sum + fieldLength(linkLength(link2)), fieldLength(data.length));
}
function linkLength({ cid, name, treeSize }) {
  return fieldLength(cid.length) + fieldLength(name.length) + 1 + varintLength(treeSize);
}
function fieldLength(contentLength) {
  return 1 + varintLength(contentLength) + contentLength;
}

// src/node/folder/block-writer.ts
var CID_BYTES = 36;
var RAW_PREFIX = String.fromCharCode(1, RAW, SHA2_256, 32);
var NODE_PREFIX = String.fromCharCode(1, DAG_PB, SHA2_256, 32);
var BATCH_BYTES = CHUNK_BYTES;
var BATCH_BLOCKS = 512;
var PARALLEL_PUTS = 8;
function cidFromBinary(cid) {
  return cidFromBytes(Buffer.from(cid, "latin1"));
}
var BlockWriter = class {
  car;
  store;
  seen = /* @__PURE__ */ new Set();
  batch = Buffer.allocUnsafeSlow(BATCH_BYTES + CHUNK_BYTES + 2 * CID_BYTES);
  spare = Buffer.allocUnsafeSlow(this.batch.length);
  length = 0;
  offeredBytes = 0;
  offeredBlocks = 0;
  unstored = [];
  writing = Promise.resolve([]);
  /** The header names the root, which is known last, but its length is always the same. */
  position = encodeCarHeader(Buffer.alloc(CID_BYTES)).length;
  constructor({ car, store }) {
    this.car = car === void 0 ? void 0 : new PendingFile(car);
    this.store = store;
  }
  get blocks() {
    return this.seen.size;
  }
  get due() {
    return this.offeredBytes >= BATCH_BYTES || this.offeredBlocks >= BATCH_BLOCKS;
  }
  /** Room for the next block, of at most one chunk. Fill it and pass it to `add`. */
  reserve(size2) {
    const start = this.length + varintLength(CID_BYTES + size2) + CID_BYTES;
    return this.batch.subarray(start, start + size2);
  }
  add(bytes, codec) {
    const cid = (codec === RAW ? RAW_PREFIX : NODE_PREFIX) + (0, import_node_crypto2.hash)("sha256", bytes, "binary");
    const framed = varintLength(CID_BYTES + bytes.length) + CID_BYTES + bytes.length;
    this.offeredBytes += framed;
    this.offeredBlocks++;
    if (this.seen.size === this.seen.add(cid).size) return cid;
    this.batch.write(cid, writeVarint(this.batch, this.length, CID_BYTES + bytes.length), "latin1");
    this.length += framed;
    if (this.store) this.unstored.push({ cid, bytes });
    return cid;
  }
  async flush() {
    await this.settle();
    const { batch, length, unstored, store } = this;
    const jobs = this.car ? [this.car.write(batch.subarray(0, length), this.position)] : [];
    const putAll = async (into) => {
      for (let block; block = unstored.pop(); ) await into.put(cidFromBinary(block.cid), block.bytes);
    };
    if (store) jobs.push(...Array.from({ length: PARALLEL_PUTS }, () => putAll(store)));
    this.writing = Promise.allSettled(jobs);
    this.position += length;
    [this.batch, this.spare] = [this.spare, batch];
    this.length = this.offeredBytes = this.offeredBlocks = 0;
    this.unstored = [];
    if (!this.car) await (0, import_promises2.setImmediate)();
  }
  async finish(root) {
    await this.flush();
    await this.settle();
    await this.car?.write(encodeCarHeader(Buffer.from(root, "latin1")), 0);
    this.car?.commit();
  }
  async abandon() {
    await this.writing;
    this.car?.discard();
  }
  async settle() {
    for (const result of await this.writing) if (result.status === "rejected") throw result.reason;
  }
};

// src/node/folder/open-file.ts
var import_node_fs3 = require("node:fs");
var FLAGS = import_node_fs3.constants.O_RDONLY | import_node_fs3.constants.O_NONBLOCK | import_node_fs3.constants.O_NOFOLLOW;
var SMALL_BYTES = 2 ** 15;
var EXTRA_BYTE = Buffer.alloc(1);
var OpenFile = class {
  constructor(file, offset = 0) {
    this.file = file;
    this.offset = offset;
    try {
      this.descriptor = (0, import_node_fs3.openSync)(toFsPath(file.path), FLAGS);
    } catch (error) {
      throw this.explain(error);
    }
  }
  file;
  offset;
  descriptor;
  get remaining() {
    return this.file.size - this.offset;
  }
  /** Fills `target`, which is no longer than what remains. */
  read(target) {
    try {
      if (target.length === this.file.size && target.length <= SMALL_BYTES && this.readSmall(target)) return;
      for (let filled = 0; filled < target.length; ) {
        const count3 = (0, import_node_fs3.readSync)(this.descriptor, target, filled, target.length - filled, this.offset + filled);
        if (count3 === 0) throw this.changed();
        filled += count3;
      }
      this.offset += target.length;
      if (this.remaining > 0) return;
      const { size: size2, ino, mtimeMs } = (0, import_node_fs3.fstatSync)(this.descriptor);
      if (size2 !== this.file.size || ino !== this.file.inode || mtimeMs !== this.file.modified) throw this.changed();
    } catch (error) {
      throw this.explain(error);
    }
  }
  close() {
    (0, import_node_fs3.closeSync)(this.descriptor);
  }
  /** Asking for one byte more shows in one call that the file is whole and has kept its size. */
  readSmall(target) {
    if ((0, import_node_fs3.readvSync)(this.descriptor, [target, EXTRA_BYTE], 0) !== target.length) return false;
    this.offset = target.length;
    return true;
  }
  explain(error) {
    const replaced2 = ["ENOENT", "ENOTDIR", "ELOOP", "EISDIR", "ESPIPE"].includes(systemCode(error) ?? "");
    return replaced2 ? this.changed() : fileError(error, "read", toText(this.file.path));
  }
  changed() {
    const message = `${quote(toText(this.file.path))} changed while the folder was being read.`;
    return new SitemintError("input", "FileChanged", message, { remedy: "Let the build finish, then try again." });
  }
};

// src/node/folder/rules/check.ts
var import_node_fs6 = require("node:fs");
var import_node_path4 = require("node:path");

// src/node/hash.ts
var import_node_crypto3 = require("node:crypto");
var sha256Hex = (bytes) => (0, import_node_crypto3.hash)("sha256", bytes);
var createSha256 = () => (0, import_node_crypto3.createHash)("sha256");

// src/core/ipfs/limits.ts
var LIMITS = {
  /** Files, folders and links together. */
  entries: 5e5,
  /** Folders within folders. */
  depth: 128,
  pathBytes: 4096,
  bytes: 16 * 2 ** 30,
  /** Distinct blocks. */
  blocks: 2e6,
  blockBytes: 2 * 2 ** 20
};
var DESCRIPTIONS = {
  entries: `more than ${grouped(LIMITS.entries)} files and folders`,
  depth: `more than ${LIMITS.depth} levels of nesting`,
  pathBytes: `a path of more than ${grouped(LIMITS.pathBytes)} bytes`,
  bytes: `more than ${LIMITS.bytes / 2 ** 30} GiB`,
  blocks: `more than ${grouped(LIMITS.blocks)} blocks`,
  blockBytes: `a block of more than ${LIMITS.blockBytes / 2 ** 20} MiB`
};
function checkLimit(limit, value, subject = "The content") {
  if (value <= LIMITS[limit]) return;
  throw new SitemintError("input", "LimitExceeded", `${subject} has ${DESCRIPTIONS[limit]}, which is the limit.`, {
    remedy: "Check that this is the built site and nothing more, or split it."
  });
}
var Extent = class {
  type = "directory";
  entries = 0;
  files = 0;
  bytes = 0;
  depth = 0;
  pathBytes = 0;
  addFile(nameBytes, size2) {
    this.entries++;
    this.files++;
    this.bytes += size2;
    this.pathBytes = Math.max(this.pathBytes, nameBytes);
  }
  addFolder(nameBytes, folder) {
    this.entries += folder.entries + 1;
    this.files += folder.files;
    this.bytes += folder.bytes;
    this.depth = Math.max(this.depth, folder.depth + 1);
    this.pathBytes = Math.max(this.pathBytes, nameBytes + (folder.entries > 0 ? folder.pathBytes + 1 : 0));
  }
  check(subject) {
    checkLimit("entries", this.entries, subject);
    checkLimit("bytes", this.bytes, subject);
    checkLimit("depth", this.depth, subject);
    checkLimit("pathBytes", this.pathBytes, subject);
  }
};

// src/core/ipfs/blocks.ts
function inlineBlock(cid) {
  const parts = cidParts(cid);
  if (parts.hash === IDENTITY) return parts.digest;
  if (parts.hash === SHA2_256 && parts.digest.length === 32) return void 0;
  throw new SitemintError("input", "UnsupportedContent", `${cid} uses a hash function other than SHA-256.`, {
    remedy: "Pack the folder again with sitemint."
  });
}
function checkBlock({ cid, bytes }, origin, remedy2) {
  const inline = inlineBlock(cid);
  const intact = inline ? equalBytes(inline, bytes) : sha256Hex(bytes) === bytesToHex(cidParts(cid).digest);
  if (!intact) {
    throw new SitemintError("mismatch", "CorruptBlock", `${origin} has a corrupt block: it does not hash to ${cid}.`, {
      remedy: remedy2 ?? "Get the content from another source, or publish its folder again."
    });
  }
}
async function requireBlock(source, cid) {
  const bytes = inlineBlock(cid) ?? await source.get(cid);
  if (bytes) return bytes;
  throw new SitemintError("network", "BlockMissing", `Block ${cid} is in none of the places that were asked.`, {
    remedy: "Name a block store, Kubo node or gateway that has this build."
  });
}

// src/core/ipfs/unixfs-decode.ts
var EMPTY = new Uint8Array(0);
function decoding(cid, decode2) {
  try {
    return decode2();
  } catch (error) {
    throw error instanceof MalformedBytes ? invalidContent(cid, error.message) : error;
  }
}
function invalidContent(cid, reason2) {
  return new SitemintError("mismatch", "InvalidContent", `Block ${cid} is not a valid file or folder: ${reason2}.`, {
    remedy: "Do not trust this build. If it is yours, pack its folder again."
  });
}
function decodeNode(cid, bytes) {
  const { codec } = cidParts(cid);
  if (codec === RAW) return { type: "file", size: bytes.length, data: bytes, parts: [] };
  if (codec !== DAG_PB) {
    throw new SitemintError("input", "UnsupportedContent", `${cid} is not a file or folder, but other IPLD data.`, {
      remedy: "Give the CID of a site's folder."
    });
  }
  return decoding(cid, () => {
    const { links, message } = readDagPb(bytes);
    const unixfs = readUnixFs(message);
    switch (unixfs.type) {
      case TYPE.raw:
      case TYPE.file:
        return toFile(links, unixfs);
      case TYPE.directory:
        for (const link2 of links) checkName(link2.name);
        return { type: "directory", links };
      case TYPE.shard:
        return toShard(links, unixfs);
      case TYPE.symlink:
        if (links.length > 0) throw new MalformedBytes("it is a link with content");
        return { type: "symlink", target: unixfs.data };
      default:
        throw new MalformedBytes("its type is unknown");
    }
  });
}
function readDagPb(bytes) {
  const reader = new ByteReader(bytes);
  const links = [];
  let message;
  while (!reader.done) {
    const key = reader.varint();
    if (key === NODE.link) links.push(readLink(reader.take(reader.varint())));
    else if (key === NODE.data && !message) message = reader.take(reader.varint());
    else throw new MalformedBytes("it is not dag-pb");
  }
  if (!message) throw new MalformedBytes("it has no UnixFS data");
  return { links, message };
}
function readLink(bytes) {
  const reader = new ByteReader(bytes);
  const link2 = { cid: EMPTY, name: EMPTY, statedSize: void 0 };
  for (let previous = 0; !reader.done; ) {
    const key = reader.varint();
    if (key <= previous) throw new MalformedBytes("a link's fields are repeated or out of order");
    if (key === LINK.cid) link2.cid = reader.take(reader.varint());
    else if (key === LINK.name) link2.name = reader.take(reader.varint());
    else if (key === LINK.size) link2.statedSize = reader.varint();
    else throw new MalformedBytes("a link has an unknown field");
    previous = key;
  }
  return link2;
}
function readUnixFs(bytes) {
  const reader = new ByteReader(bytes);
  const unixfs = { data: EMPTY, blockSizes: [] };
  while (!reader.done) {
    const key = reader.varint();
    if (key > 65535 || key % 8 !== 0 && key % 8 !== 2) throw new MalformedBytes("it is not UnixFS");
    const number = reader.varint();
    const content2 = key % 8 === 2 ? reader.take(number) : EMPTY;
    if (key === UNIXFS.type) unixfs.type = number;
    else if (key === UNIXFS.data) unixfs.data = content2;
    else if (key === UNIXFS.fileSize) unixfs.fileSize = number;
    else if (key === UNIXFS.blockSize) unixfs.blockSizes.push(number);
    else if (key === UNIXFS.hashType) unixfs.hashType = number;
    else if (key === UNIXFS.fanout) unixfs.fanout = number;
    else if (key === UNIXFS.packedBlockSizes) {
      for (const sizes = new ByteReader(content2); !sizes.done; ) unixfs.blockSizes.push(sizes.varint());
    }
  }
  return unixfs;
}
function toFile(links, { data, fileSize, blockSizes }) {
  const size2 = blockSizes.reduce((sum, part) => sum + part, data.length);
  if (blockSizes.length !== links.length || (fileSize ?? size2) !== size2) {
    throw new MalformedBytes("its sizes do not add up");
  }
  if (data.length > 0 && links.length > 0) throw new MalformedBytes("it has both data and parts");
  checkLimit("bytes", size2);
  return { type: "file", size: size2, data, parts: links.map(({ cid }, index) => ({ cid, size: blockSizes[index] ?? 0 })) };
}
function toShard(links, { data, hashType, fanout = 0 }) {
  const bits = Math.log2(fanout);
  if (hashType !== MURMUR3 || !Number.isInteger(bits) || bits < 3 || bits > 10 || data.length > fanout / 8) {
    throw new MalformedBytes("it is sharded in an unknown way");
  }
  const slots = [];
  for (let slot = 0; slot < data.length * 8; slot++) {
    if ((data[data.length - 1 - (slot >> 3)] ?? 0) & 1 << (slot & 7)) slots.push(slot);
  }
  if (slots.length !== links.length) throw new MalformedBytes("its slots and links disagree");
  const width2 = Math.ceil(bits / 4);
  const slotted = links.map(({ cid, name, statedSize }, index) => {
    const slot = slots[index] ?? 0;
    if (bytesToLatin1(name.subarray(0, width2)).toLowerCase() !== slot.toString(16).padStart(width2, "0")) {
      throw new MalformedBytes("its slots and links disagree");
    }
    if (name.length > width2) checkName(name.subarray(width2));
    return { cid, slot, name: name.subarray(width2), statedSize };
  });
  return { type: "shard", bits, links: slotted };
}
function checkName(name) {
  checkLimit("pathBytes", name.length);
  const onlyDots = name.length <= 2 && name.every((byte) => byte === 46);
  if (onlyDots || name.includes(47) || name.includes(0)) {
    throw new MalformedBytes(`it has an entry named ${quote(nameFromBytes(name))}`);
  }
}

// src/core/ipfs/nodes.ts
async function loadNode(source, cid) {
  return decodeNode(cid, await requireBlock(source, cid));
}
function isFolder(node) {
  return node.type === "directory" || node.type === "shard";
}
function linkedCid(parent, link2) {
  return decoding(parent, () => cidFromBytes(link2.cid));
}
function checkPart(parent, size2, part) {
  if (part.type !== "file" || part.size !== size2) {
    throw invalidContent(parent, "a part of it is not a file of the size that it states");
  }
}
async function findEntry(source, cid, folder, name) {
  if (folder.type === "directory") {
    const [link2, another] = folder.links.filter((link3) => equalBytes(link3.name, name));
    if (another) throw repeatedName(cid, nameFromBytes(name));
    return link2 && linkedCid(cid, link2);
  }
  const hash4 = murmur64(name);
  for (let shard = folder, used = 0; ; used += shard.bits) {
    const slot = shardSlot(hash4, used, shard.bits);
    const link2 = shard.links.find((link3) => link3.slot === slot);
    if (!link2) return void 0;
    if (link2.name.length > 0) return equalBytes(link2.name, name) ? linkedCid(cid, link2) : void 0;
    shard = await loadShard(source, linkedCid(cid, link2), shard.bits, used + shard.bits);
  }
}
async function* folderEntries(source, cid, folder) {
  const names = /* @__PURE__ */ new Set();
  for await (const link2 of folder.type === "directory" ? folder.links : shardLinks(source, cid, folder, 0n, 0)) {
    const name = nameFromBytes(link2.name);
    if (names.has(name)) throw repeatedName(cid, name);
    checkLimit("entries", names.add(name).size);
    yield { name, cid: linkedCid(cid, link2), statedSize: link2.statedSize };
  }
}
async function* shardLinks(source, cid, shard, prefix, used) {
  const usedBelow = used + shard.bits;
  for (const link2 of shard.links) {
    const place = prefix << BigInt(shard.bits) | BigInt(link2.slot);
    if (link2.name.length === 0) {
      const below = linkedCid(cid, link2);
      yield* shardLinks(source, below, await loadShard(source, below, shard.bits, usedBelow), place, usedBelow);
    } else if (murmur64(link2.name) >> BigInt(64 - usedBelow) === place) {
      yield link2;
    } else {
      throw invalidContent(cid, `its entry ${quote(nameFromBytes(link2.name))} is in the wrong slot`);
    }
  }
}
async function loadShard(source, cid, bits, used) {
  const node = await loadNode(source, cid);
  if (node.type === "shard" && node.bits === bits && node.links.length > 0 && used + bits <= 64) return node;
  throw invalidContent(cid, "it does not fit the sharded folder that links to it");
}
function repeatedName(cid, name) {
  return invalidContent(cid, `it has two entries named ${quote(name)}`);
}

// src/core/ipfs/reader.ts
function toEntry(cid, node) {
  if (node.type === "file") return { type: "file", cid, size: node.size };
  if (isFolder(node)) return { type: "directory", cid, size: 0 };
  return { type: "symlink", cid, size: node.target.length, target: nameFromBytes(node.target) };
}
async function statEntry({ source, cid }) {
  return toEntry(cid, await loadNode(source, cid));
}
async function resolvePath({ source, root, path }) {
  const names = (typeof path === "string" ? path.split("/") : path).filter((name) => name.length > 0);
  if (names.length > LIMITS.depth + 1) return void 0;
  let cid = root;
  for (const name of names) {
    const node = await loadNode(source, cid);
    if (!isFolder(node)) return void 0;
    const found = await findEntry(source, cid, node, typeof name === "string" ? nameToBytes(name) : name);
    if (!found) return void 0;
    cid = found;
  }
  return statEntry({ source, cid });
}
async function listDirectory({ source, cid }) {
  const node = await loadNode(source, cid);
  if (!isFolder(node)) throw new SitemintError("input", "NotAFolder", `${cid} is not a folder.`);
  const entries = [];
  for await (const entry of folderEntries(source, cid, node)) entries.push(entry);
  return entries.sort((a, b) => a.name < b.name ? -1 : 1);
}
async function* streamFile(options) {
  const { source, cid, start = 0, end: end2 = Infinity } = options;
  const root = await loadNode(source, cid);
  if (root.type !== "file") throw new SitemintError("input", "NotAFile", `${cid} is not a file.`);
  let loaded = 0;
  async function* stream(cid2, node, offset, depth) {
    checkLimit("depth", depth);
    checkLimit("blocks", ++loaded);
    const data = node.data.subarray(Math.max(start - offset, 0), Math.max(end2 - offset, 0));
    if (data.length > 0) yield data;
    for (const part of node.parts) {
      if (Math.max(start, offset) < Math.min(end2, offset + part.size)) {
        const partCid = linkedCid(cid2, part);
        const child = await loadNode(source, partCid);
        checkPart(cid2, part.size, child);
        yield* stream(partCid, child, offset, depth + 1);
      }
      offset += part.size;
    }
  }
  yield* stream(cid, root, 0, 0);
}
async function readFile({ source, cid, maxBytes }) {
  const chunks = [];
  for await (const chunk of streamFile({ source, cid, end: maxBytes })) chunks.push(chunk);
  return concatBytes(chunks);
}
async function digestFile(file) {
  const hash4 = createSha256();
  for await (const chunk of streamFile(file)) hash4.update(chunk);
  return bytesToHex(hash4.digest());
}

// src/node/folder/scan.ts
var import_node_fs4 = require("node:fs");
var import_node_path3 = require("node:path");

// src/node/folder/warnings.ts
var NAMED_PATHS = 10;
var MESSAGES = {
  HiddenLeftOut: (paths) => `Dot files were left out, which --hidden takes in: ${paths}.`,
  LinkToHidden: (paths) => `These links lead to dot files, whose content is therefore in the build: ${paths}.`,
  DecomposedName: (paths) => `These names hold decomposed accents, as macOS writes them, so links to them may fail and another machine may get another CID: ${paths}.`
};
function packWarning(code, paths) {
  return { code, message: MESSAGES[code](listed(paths)), paths };
}
function listed(paths) {
  const more = paths.length > NAMED_PATHS ? ` and ${paths.length - NAMED_PATHS} more` : "";
  return paths.slice(0, NAMED_PATHS).map(quote).join(", ") + more;
}

// src/node/folder/scan.ts
var GIVE_FOLDER = "Give the folder that holds the built site, such as dist.";
var FILE_REMEDIES = [
  [/\.(zip|tar|t?gz|7z|rar|xz|bz2|zst)$/i, "Unpack the archive, and give the folder that holds its index.html."],
  [/(^|[/\\])index\.html$/, "Give the folder that holds this page, and all of that folder becomes the site."],
  [/\.html?$/i, "Put the page in a folder as index.html, and give that folder."],
  [/\.car$/i, "A CAR is packed already: publish, mint and pin take it as it is."]
];
function scanFolder(options) {
  return new Scanner(options).run();
}
var Scanner = class {
  constructor(options) {
    this.options = options;
    this.top = findFolder(options.folder);
    this.subject = `The folder ${quote(options.folder)}`;
    this.outputs = (options.outputs ?? []).map((output) => ({ ...output, real: futureRealPath(output.path) }));
  }
  options;
  top;
  subject;
  outputs;
  /** By real path. A folder is `undefined` while the scan is inside it. */
  folders = /* @__PURE__ */ new Map();
  notes = /* @__PURE__ */ new Map();
  listed = 0;
  run() {
    this.refuseOutputsIn(this.top);
    const root = this.scan(this.top, "", 0);
    if (root.extent.files === 0) {
      const onlyHidden = this.notes.has("HiddenLeftOut");
      throw refusal(
        "FolderEmpty",
        `${this.subject} is empty${onlyHidden ? " but for dot files" : ""}.`,
        onlyHidden ? "Build the site first, or take dot files in with --hidden." : "Build the site first."
      );
    }
    return { root, warnings: [...this.notes].map(([code, paths]) => packWarning(code, paths)) };
  }
  /** @param prefix The folder's path in the build, with a final slash unless it is the top. */
  scan(real, prefix, depth) {
    checkLimit("depth", depth, this.subject);
    this.folders.set(real, void 0);
    const folder = { entries: [], extent: new Extent() };
    const base = withSeparator(real);
    for (const name of this.list(real, prefix)) {
      const place = prefix + name;
      if (!isAscii(name) && toText(name).normalize() !== toText(name)) this.note("DecomposedName", place);
      let path = base + name;
      let stats = this.stat(path, place);
      let target;
      if (stats.isSymbolicLink()) {
        path = this.follow(path, place);
        target = (0, import_node_path3.basename)(path);
        stats = this.stat(path, place);
      }
      if (stats.isFile()) {
        folder.entries.push({ name, path, target, size: stats.size, inode: stats.ino, modified: stats.mtimeMs });
        folder.extent.addFile(name.length, stats.size);
      } else if (stats.isDirectory()) {
        if (this.folders.has(path) && !this.folders.get(path)) throw this.loop(place);
        const child = this.folders.get(path) ?? this.scan(path, `${place}/`, depth + 1);
        folder.entries.push({ name, folder: child });
        folder.extent.addFolder(name.length, child.extent);
      } else {
        const message = `${quote(this.shown(place))} is a socket, pipe or device, which a site cannot hold.`;
        throw refusal("SpecialFile", message, "Move it out of the folder.");
      }
    }
    folder.extent.check(this.subject);
    this.folders.set(real, folder);
    return folder;
  }
  list(real, prefix) {
    let names;
    try {
      names = (0, import_node_fs4.readdirSync)(toFsPath(real), "latin1").sort();
    } catch (error) {
      throw fileError(error, "read", this.shown(prefix));
    }
    const kept = names.filter((name) => {
      if (this.isLeftOut(name)) this.note("HiddenLeftOut", prefix + name);
      return !this.isLeftOut(name);
    });
    checkLimit("entries", this.listed += kept.length, this.subject);
    return kept;
  }
  stat(path, place) {
    try {
      return (0, import_node_fs4.lstatSync)(toFsPath(path));
    } catch (error) {
      throw fileError(error, "read", this.shown(place));
    }
  }
  follow(link2, place) {
    let target;
    try {
      target = realPath(link2);
    } catch (error) {
      if (systemCode(error) === "ELOOP") throw this.loop(place);
      if (!isAbsent(error)) throw fileError(error, "read", this.shown(place));
      const message = `The link ${quote(this.shown(place))} leads to something that does not exist.`;
      throw refusal("LinkBroken", message, "Remove the link, or create its target.");
    }
    if (!isWithin(this.top, target)) {
      const message = `The link ${quote(this.shown(place))} leads outside the folder, to ${quote(toText(target))}.`;
      throw refusal("LinkOutside", message, "Replace the link with a copy, or remove it.");
    }
    if (this.isHiddenBelow(this.top, target)) {
      this.refuseOutputsIn(target);
      this.note("LinkToHidden", place);
    }
    return target;
  }
  refuseOutputsIn(packed) {
    for (const { what, path, real } of this.outputs) {
      if (isWithin(packed, real) && !this.isHiddenBelow(packed, real)) {
        const message = `The ${what} ${quote(path)} is inside the folder, so it would become part of the site.`;
        throw refusal("OutputInsideFolder", message, `Put the ${what} outside ${quote(this.options.folder)}.`);
      }
    }
  }
  isLeftOut(name) {
    return name.startsWith(".") && name !== ".well-known" && !this.options.hidden;
  }
  isHiddenBelow(folder, path) {
    const names = path.slice(folder.length).split(import_node_path3.sep);
    return names.some((name) => this.isLeftOut(name));
  }
  note(code, place) {
    if (!this.notes.get(code)?.push(toText(place))) this.notes.set(code, [toText(place)]);
  }
  shown(place) {
    return (0, import_node_path3.join)(this.options.folder, toText(place));
  }
  loop(place) {
    return refusal("LinkLoop", `The link at ${quote(this.shown(place))} forms a loop.`, "Remove the link.");
  }
};
function findFolder(folder) {
  try {
    const real = realPath(toBinary(folder));
    if ((0, import_node_fs4.lstatSync)(toFsPath(real)).isDirectory()) return real;
  } catch (error) {
    if (!isAbsent(error)) throw fileError(error, "read", folder);
    throw refusal("FolderNotFound", `The folder ${quote(folder)} does not exist.`, GIVE_FOLDER);
  }
  const [, remedy2 = GIVE_FOLDER] = FILE_REMEDIES.find(([name]) => name.test(folder)) ?? [];
  throw refusal("NotAFolder", `${quote(folder)} is not a folder.`, remedy2);
}
function isAbsent(error) {
  return systemCode(error) === "ENOENT" || systemCode(error) === "ENOTDIR";
}
function refusal(code, message, remedy2) {
  return new SitemintError("input", code, message, { remedy: remedy2 });
}

// src/node/folder/rules/files.ts
var FileTree = class {
  constructor(top, readStart2) {
    this.top = top;
    this.readStart = readStart2;
  }
  top;
  readStart;
  indexes = /* @__PURE__ */ new Map();
  kind(path) {
    const entry = this.find(path);
    return entry && ("folder" in entry ? "folder" : "file");
  }
  /** Empty if there is no such file. */
  async read(path, maxBytes) {
    const entry = this.find(path);
    return entry && !("folder" in entry) ? this.readStart(entry, maxBytes) : new Uint8Array();
  }
  /** The first files whose names match, from the top down. */
  list(name, most) {
    const found = [];
    const folders = /* @__PURE__ */ new Map([[this.top, ""]]);
    for (const [{ entries }, prefix] of folders) {
      for (const entry of entries) {
        if (!("folder" in entry)) {
          if (name.test(entry.name) && found.push([toText(prefix + entry.name), entry]) >= most) return found;
        } else if (!folders.has(entry.folder)) folders.set(entry.folder, `${prefix}${entry.name}/`);
      }
    }
    return found;
  }
  find(path) {
    let entry = { name: "", folder: this.top };
    for (const name of toBinary(path).split("/").filter(Boolean)) {
      if (!entry || !("folder" in entry)) return void 0;
      const folder = entry.folder;
      if (!this.indexes.has(folder)) this.indexes.set(folder, new Map(folder.entries.map((each) => [each.name, each])));
      entry = this.indexes.get(folder)?.get(name);
    }
    return entry;
  }
};
function filesOnDisk(root) {
  return new FileTree(root, async (file, maxBytes) => {
    const bytes = Buffer.allocUnsafe(Math.min(file.size, maxBytes));
    const opened = new OpenFile(file);
    try {
      opened.read(bytes);
    } finally {
      opened.close();
    }
    return bytes;
  });
}
async function filesInBlocks(source, root) {
  const known = /* @__PURE__ */ new Map();
  async function load(cid) {
    if (isRawCid(cid)) return { cid };
    const node = await loadNode(source, cid);
    if (!isFolder(node)) return node.type === "file" ? { cid } : void 0;
    const folder2 = { entries: [] };
    for await (const entry of folderEntries(source, cid, node)) {
      if (!known.has(entry.cid)) known.set(entry.cid, await load(entry.cid));
      const content2 = known.get(entry.cid);
      if (content2) folder2.entries.push({ name: toBinary(entry.name), ...content2 });
    }
    return { folder: folder2 };
  }
  const top = await load(root);
  const folder = top && "folder" in top ? top.folder : { entries: [] };
  return new FileTree(folder, ({ cid }, maxBytes) => readFile({ source, cid, maxBytes }));
}

// src/core/redirects/url-path.ts
var NEEDS_ESCAPE = /[^\w.~!$&'()*+,;=:@-]/g;
function parsePath(path) {
  if (/%(?![0-9a-f]{2})/i.test(path)) return void 0;
  const written = path.split("/").map(canonicalSegment);
  const segments = [];
  for (const segment of written) {
    if (segment === "..") segments.pop();
    else if (segment !== "" && segment !== ".") segments.push(segment);
  }
  return { segments, trailingSlash: /^\.{0,2}$/.test(written.at(-1) ?? "") };
}
function formatPath({ segments, trailingSlash }) {
  return `/${segments.join("/")}${trailingSlash && segments.length > 0 ? "/" : ""}`;
}
function canonicalSegment(written) {
  return /^[\w.-]*$/.test(written) ? written : encodeSegment(decodeSegment(written));
}
function encodeSegment(name) {
  return bytesToLatin1(name).replace(NEEDS_ESCAPE, escapeByte);
}
function decodeSegment(segment) {
  const bytes = bytesToLatin1(utf8ToBytes(segment));
  return latin1ToBytes(bytes.replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16))));
}
function encodeAddress(address2) {
  return bytesToLatin1(utf8ToBytes(address2)).replace(/[^!-~]|["<>\\`]/g, escapeByte);
}
function escapeByte(character) {
  return `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
}

// src/core/redirects/file.ts
var MAX_REDIRECTS_BYTES = 65536;
var STATUSES = ["200", "301", "302", "303", "307", "308", "404", "410", "451"];
var MAX_PLACEHOLDERS = 32;
var FORMAT = 'Write each rule as "from to [status]", and each comment on a line of its own.';
function parseRedirects(bytes) {
  checkSize(bytes);
  return writtenRules(bytes).map(({ fields: fields2, line }) => parseRule(fields2, line));
}
function checkSize(bytes) {
  if (bytes.length <= MAX_REDIRECTS_BYTES) return;
  throw new SitemintError("input", "InvalidRedirects", "The _redirects file is larger than 64 KiB.", {
    remedy: "Join rules with placeholders or a splat."
  });
}
function writtenRules(bytes) {
  return decodeText(bytes).split(/\r\n|\r|\n/).flatMap((text3, index) => {
    const fields2 = text3.trim().split(/\s+/);
    return fields2[0] === "" || fields2[0]?.startsWith("#") ? [] : [{ line: index + 1, fields: fields2 }];
  });
}
function invalidRule(line, fault, remedy2) {
  return new SitemintError("input", "InvalidRedirects", `Line ${line} of _redirects ${fault}.`, { remedy: remedy2 });
}
function parseRule(fields2, line) {
  const [from = "", to, status3 = "301", extra] = fields2;
  if (/[\p{Cc}\ufffd]/u.test(fields2.join(""))) throw invalidRule(line, "is not UTF-8 text", "Save the file as UTF-8.");
  if (to === void 0) throw invalidRule(line, `does not say where ${quote(from)} leads`, FORMAT);
  if (extra !== void 0) throw invalidRule(line, "has more than three fields", FORMAT);
  if (status3.endsWith("!")) {
    const remedy2 = 'Remove the "!". On IPFS, rules apply only to paths that do not exist.';
    throw invalidRule(line, `has the forced status ${quote(status3)}`, remedy2);
  }
  if (!STATUSES.includes(status3)) {
    throw invalidRule(line, `has the status ${quote(status3)}`, `Use one of ${STATUSES.join(", ")}.`);
  }
  return { line, ...parseFrom(from, line), ...parseTo(to, line), status: Number(status3) };
}
function parseFrom(path, line) {
  if (!path.startsWith("/")) throw invalidRule(line, `starts with ${quote(path)}`, 'Start the path with "/".');
  if (path.slice(0, -1).includes("*")) {
    throw invalidRule(line, `has a "*" inside ${quote(path)}`, 'Put it last, or use a placeholder such as ":name".');
  }
  const segments = path.split("/").filter((segment) => segment !== "");
  const splatPrefix = path.endsWith("*") ? canonicalSegment(segments.pop()?.slice(0, -1) ?? "") : void 0;
  const names = new Set(splatPrefix === void 0 ? [] : ["splat"]);
  const from = segments.map((segment) => {
    if (!segment.startsWith(":") || segment === ":") return { literal: canonicalSegment(segment) };
    const placeholder = encodeAddress(segment.slice(1));
    if (names.has(placeholder)) throw invalidRule(line, `captures ${quote(segment)} twice`, "Rename one of them.");
    names.add(placeholder);
    return { placeholder };
  });
  if (names.size > MAX_PLACEHOLDERS) throw tooManyPlaceholders(line);
  return { from, splatPrefix };
}
function parseTo(address2, line) {
  const [origin = ""] = /^(?:(?:https?|ipfs|ipns):)?\/\/[^/?#]*/i.exec(address2) ?? [];
  const valid = origin ? !/\/$|\\/.test(origin) && URL.canParse(encodeAddress(origin), "https://site.invalid") : address2.startsWith("/");
  if (!valid) {
    const remedy2 = 'Give a path that starts with "/", or an https://, http://, ipfs:// or ipns:// address.';
    throw invalidRule(line, `leads to ${quote(address2)}`, remedy2);
  }
  const to = encodeAddress(address2.slice(origin.length));
  if (to.split(":").length - 1 > MAX_PLACEHOLDERS) throw tooManyPlaceholders(line);
  return { origin: encodeAddress(origin), to };
}
function tooManyPlaceholders(line) {
  return invalidRule(line, `has more than ${MAX_PLACEHOLDERS} placeholders`, "Use a splat.");
}

// src/core/redirects/match.ts
function matchRule(rules, segments) {
  for (const rule of rules) {
    const values = capture(rule, segments);
    if (values) return { rule, to: fill(rule, values) };
  }
  return void 0;
}
function withQuery(address2, query) {
  if (query === "") return address2;
  const [, path = "", own = "", fragment = ""] = /^([^?#]*)\??([^#]*)(.*)$/.exec(address2) ?? [];
  const given = new URLSearchParams(query);
  const kept = own.split("&").filter((pair) => [...new URLSearchParams(pair).keys()].some((key) => !given.has(key)));
  return `${path}?${[...kept, query].join("&")}${fragment}`;
}
function capture({ from, splatPrefix }, segments) {
  if (splatPrefix === void 0 ? segments.length !== from.length : segments.length <= from.length) return void 0;
  if (from.some((part, index) => "literal" in part && part.literal !== segments[index])) return void 0;
  if (splatPrefix && !segments[from.length]?.startsWith(splatPrefix)) return void 0;
  const values = /* @__PURE__ */ new Map();
  for (const [index, part] of from.entries()) {
    if ("placeholder" in part) values.set(part.placeholder, segments[index] ?? "");
  }
  if (splatPrefix !== void 0) values.set("splat", segments.slice(from.length).join("/").slice(splatPrefix.length));
  return values;
}
function fill({ origin, to }, values) {
  const names = [...values.keys()].sort((a, b) => b.length - a.length);
  const queryStart = to.includes("?") ? to.indexOf("?") : Infinity;
  const filled = to.replace(/:([^:]*)/g, (whole, after, offset) => {
    const name = names.find((candidate) => after.startsWith(candidate));
    if (name === void 0) return whole;
    const value = values.get(name) ?? "";
    return (offset > queryStart ? value.replace(/[&=+;]/g, escapeByte) : value) + after.slice(name.length);
  });
  return origin ? filled : filled.replace(/^\/+/, "/");
}

// src/node/folder/rules/markup.ts
var TOKEN = /<!--.*?(?:-->|$)|<(script|style|textarea|template|title|xmp)(?=[\s>])((?:=\s*"[^"]*"|=\s*'[^']*'|[^>])*)>?.*?(?:<\/\1|$)|<([a-z][\w-]*)((?:=\s*"[^"]*"|=\s*'[^']*'|[^>])*)>?/gis;
var ATTRIBUTE = /([^\s"'=/]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g;
var STYLE_TOKEN = /\/\*.*?(?:\*\/|$)|(?:@import\s*|url\(\s*)(?:"([^"\n]*)"|'([^'\n]*)')|url\(\s*([^\s"'()]+)|"[^"\n]*"?|'[^'\n]*'?/gis;
var WITH_SOURCE = /* @__PURE__ */ new Set(["script", "img", "source", "video", "audio", "track", "iframe", "embed"]);
var NEEDED_LINK = /(^|\s)(stylesheet|modulepreload|preload|icon|manifest)(\s|$)/i;
var ENTITIES = { amp: "&", quot: '"', apos: "'", lt: "<", gt: ">" };
function addressesInPage(html) {
  const found = { loads: [], links: [] };
  for (const [, rawTag, rawText, plainTag, plainText] of html.matchAll(TOKEN)) {
    const tag = (rawTag ?? plainTag ?? "").toLowerCase();
    if (!WITH_SOURCE.has(tag) && tag !== "a" && tag !== "link" && tag !== "base") continue;
    const attributes = attributesIn(rawText ?? plainText ?? "");
    const href = attributes.get("href") ?? "";
    if (tag === "a") found.links.push(href);
    else if (tag === "base") found.base ??= href || void 0;
    else if (tag !== "link") found.loads.push(attributes.get("src") ?? "", attributes.get("poster") ?? "");
    else if (NEEDED_LINK.test(attributes.get("rel") ?? "")) found.loads.push(href);
    for (const [address2] of attributes.get("srcset")?.matchAll(/(?<=^\s{0,99}|,\s{1,99}|\d[wx],)\S*[^\s,]/g) ?? []) {
      found.loads.push(address2);
    }
  }
  return found;
}
function addressesInStyles(css) {
  return [...css.matchAll(STYLE_TOKEN)].flatMap(([, double, single, bare2]) => double ?? single ?? bare2 ?? []);
}
function attributesIn(text3) {
  const attributes = /* @__PURE__ */ new Map();
  for (const [, name = "", double, single, bare2] of text3.matchAll(ATTRIBUTE)) {
    const value = (double ?? single ?? bare2 ?? "").replace(/&(?:#x([\da-f]{1,4})|#(\d{1,4})|(\w+));/gi, decodeEntity);
    if (!attributes.has(name.toLowerCase())) attributes.set(name.toLowerCase(), value);
  }
  return attributes;
}
function decodeEntity(whole, hex, decimal, name = "") {
  if (hex ?? decimal) return String.fromCharCode(hex ? parseInt(hex, 16) : Number(decimal));
  return Object.hasOwn(ENTITIES, name) ? ENTITIES[name] : whole;
}

// src/node/folder/rules/outline.ts
var MAX_PAGES = 200;
var MAX_STYLES = 50;
var MAX_READ_BYTES = 2 ** 21;
var HOME = "https://build.invalid/";
var NOT_A_FILE = /[{}<>]|^\/(ip[fn]s|cdn-cgi)\//;
var DEV_SERVER = /^(https?:)?\/\/(localhost|127\.0\.0\.1|0\.0\.0\.0|\[::1\])[:/]/i;
async function outlineOf(files) {
  const readText = async (path) => decodeText(await files.read(path, MAX_READ_BYTES));
  const pages = [];
  for (const [path] of files.list(/\.html?$/i, MAX_PAGES)) pages.push(readPage(files, path, await readText(path)));
  const sheets = new Set(pages.flatMap(({ loads }) => loads.filter((path) => path.endsWith(".css"))));
  const styles = [];
  for (const path of [...sheets].slice(0, MAX_STYLES)) {
    styles.push({ path, loads: pathsOf(addressesInStyles(await readText(path)), urlOf(path)), links: [] });
  }
  return { files, pages, styles, rules: await readRules(files) };
}
function ruleFor({ rules = [] }, path) {
  return matchRule(rules, segmentsOf(path))?.rule;
}
function pathOfSegments(segments) {
  return segments.map((segment) => segment.includes("%") ? nameFromBytes(decodeSegment(segment)) : segment).join("/");
}
function readPage(files, path, html) {
  const { loads, links, base = "" } = addressesInPage(html);
  const from = URL.canParse(base, urlOf(path)) ? new URL(base, urlOf(path)).href : urlOf(path);
  const isFragment = !/(^|\/)index\.html$/.test(path) && !/<(!doctype|html|head|body)\b/i.test(html);
  const own = loads.filter((address2) => !isFragment || !pathsOf([address2], HOME).some((each) => files.kind(each)));
  const framework = html.includes("/_next/static/") ? "Next" : /_app\/immutable\/|__sveltekit/.test(html) ? "SvelteKit" : void 0;
  return {
    path,
    loads: pathsOf(own, from),
    links: pathsOf(links, from),
    framework,
    shell: framework === "SvelteKit" && /kit\.start\(\s*app,\s*element\s*\)/.test(html) && !/base: new URL\(/.test(html),
    devServer: loads.find((address2) => DEV_SERVER.test(address2))
  };
}
function pathsOf(addresses, from) {
  const paths = /* @__PURE__ */ new Set();
  for (const address2 of new Set(addresses)) {
    if (/^\s*($|[#?]|%23)/.test(address2) || NOT_A_FILE.test(address2) || !URL.canParse(address2, from)) continue;
    const { href, pathname } = new URL(address2, from);
    if (href.startsWith(HOME)) paths.add(pathOfSegments(pathname.split("/").filter(Boolean)));
  }
  return [...paths];
}
function urlOf(path) {
  return HOME + segmentsOf(path).join("/");
}
function segmentsOf(path) {
  return path.split("/").map((name) => encodeSegment(nameToBytes(name)));
}
async function readRules(files) {
  if (files.kind("_redirects") === "folder") return void 0;
  const bytes = await files.read("_redirects", MAX_REDIRECTS_BYTES + 1);
  try {
    return parseRedirects(bytes);
  } catch (error) {
    if (error instanceof SitemintError) return void 0;
    throw error;
  }
}

// src/node/folder/rules/secrets.ts
var import_node_module = require("node:module");

// src/core/redact.ts
var MIN_SECRET_LENGTH = 8;
function redactUrl(url) {
  const parsed = toUrl(url);
  return parsed ? `${parsed.protocol}//${parsed.host}` : "the given URL";
}
function redactor(secrets) {
  const parts = secrets.flatMap((secret) => secret ? secretParts(secret) : []);
  return (text3) => conceal(text3, parts, "\u2026");
}
function serverWords(text3, redact) {
  return printable(redact(String(text3)).replace(/\s+/g, " ").trim()).replace(/\.$/, "");
}
function secretParts(secret) {
  const [given, url] = [secret.trim(), toUrl(secret)];
  const parts = url ? urlParts(url) : [given, given.replace(/^(0x|bearer[ :]|basic |basic:([^:]*:)?)/i, "")];
  return [...new Set(parts.flatMap((part) => [part, percentDecode(part)]))].filter(Boolean);
}
function conceal(text3, parts, mask) {
  const patterns = [...parts].sort((a, b) => b.length - a.length).map((part) => part.replace(/\W/g, "\\$&"));
  return patterns.length === 0 ? text3 : text3.replace(new RegExp(patterns.join("|"), "gi"), mask);
}
function basicLogin({ username, password }) {
  const login = username || password ? `${percentDecode(username)}:${percentDecode(password)}` : "";
  return bytesToBase64(utf8ToBytes(login));
}
function urlParts(url) {
  const path = url.pathname.replace(/\/ip[fn]s\/\w+/, "").split("/");
  const query = (url.search + url.hash).split(/[?&#]/).map((pair) => pair.slice(pair.indexOf("=") + 1));
  const long = [url.username, ...path, ...query].filter((part) => part.length >= MIN_SECRET_LENGTH);
  return [...long, url.password || url.username, basicLogin(url)];
}
function toUrl(text3) {
  return /^\s*(http|ws)s?:\/\//i.test(text3) && URL.canParse(text3) ? new URL(text3) : void 0;
}

// src/node/env-file.ts
var import_node_fs5 = require("node:fs");
var MAX_BYTES = 1024 * 1024;
var ASSIGNMENT = /^\s*(?:export\s+|set\s+|\$env:)?([A-Za-z_][\w.-]*)\s*(?:[=:]\s*(.*))?/is;
var CLOSING_QUOTES = { '"': '"', "'": "'", "`": "`", "\u201C": "\u201D", "\u2018": "\u2019" };
var SAVE_AGAIN = "Save the file as UTF-8.";
function readEnvFile(options) {
  return parseEnv(readBytes(options.path), options);
}
function parseEnv(bytes, { path, names }) {
  const lines2 = decode(bytes, path).split(/\r\n|\r|\n/);
  const variables = {};
  for (const [index, line] of lines2.entries()) {
    const [, spelled = "", written] = ASSIGNMENT.exec(line) ?? [];
    const name = spelled.toUpperCase();
    if (!names.test(name)) continue;
    const value = written === void 0 ? void 0 : unquote(written);
    if (value === void 0) {
      const fault = written === void 0 ? 'has no "="' : "has an unclosed quote, or text after the closing one";
      throw invalid2(`Line ${index + 1} of ${quote(path)} ${fault}.`, "Write it as NAME=value, on one line.");
    }
    if (value.includes("\uFFFD")) throw invalid2(`Line ${index + 1} of ${quote(path)} is not UTF-8.`, SAVE_AGAIN);
    variables[name] = value;
  }
  return variables;
}
function unquote(written) {
  const closing = CLOSING_QUOTES[written.charAt(0)];
  if (!closing) return written.replace(/(^|\s)#.*/s, "").trim();
  return new RegExp(`^.([^${closing}]*)${closing}\\s*(?:#.*)?$`, "s").exec(written)?.[1];
}
function readBytes(path) {
  const file = toFsPath(toBinary(path));
  try {
    const stats = (0, import_node_fs5.statSync)(file, { throwIfNoEntry: false });
    if (!stats || stats.isDirectory()) return Buffer.alloc(0);
    if (stats.size > MAX_BYTES) throw invalid2(`${quote(path)} is over 1 MiB.`, "Keep only NAME=value lines in it.");
    return (0, import_node_fs5.readFileSync)(file);
  } catch (error) {
    throw fileError(error, "read", path);
  }
}
function decode(bytes, path) {
  if (!bytes.includes(0)) return bytes.toString();
  const units = Buffer.from(bytes.subarray(0, bytes.length - bytes.length % 2));
  const text3 = (bytes[0] === 254 || bytes[0] === 0 ? units.swap16() : units).toString("utf16le");
  if (text3.includes("\0") || /[A-Z_]{4} *=/.test(bytes.toString("latin1"))) {
    throw invalid2(`${quote(path)} is not text in one encoding.`, SAVE_AGAIN);
  }
  return text3;
}
function invalid2(message, remedy2) {
  return new SitemintError("input", "InvalidEnvFile", message, { remedy: remedy2 });
}

// src/node/folder/rules/secrets.ts
var ENV_FILE = /^\.env(rc)?(\.|$)|\.env$/i;
var SECRET_VARIABLES = /(PRIVATE_KEY|MNEMONIC)$|^SITEMINT_.*_(PASSWORD|TOKEN|SECRET)$/;
var LOGIN_FILE = /^(\.npmrc|\.netrc|\.git-credentials|credentials)$/;
var LOGIN = /_auth(Token)?\s*=\s*[^\s$]|\bpassword\s+\S|:\/\/[^\s/]+@|aws_secret_access_key\s*=\s*\S/;
var KEY_STORE_FILE = /\.(p12|pfx|jks)$/i;
var BINARY_SUSPECT = new RegExp(`${ENV_FILE.source}|${KEY_STORE_FILE.source}`, "i");
var NAMED_AS_KEY = /^(?!.*(pub|sha\d|index)).*(key|secret|private|wallet|deployer|\.pk$|^id\.json$)/i;
var MAX_KEY_FILE_BYTES = 2 ** 16;
var MAX_BARE_KEY_BYTES = 1024;
var JSON_STARTS = /* @__PURE__ */ new Set([...Buffer.from("{[ 	\r\n"), 239, 254, 255]);
var JSON_OPENING = /^[\xef\xbb\xbf\xfe\xff\s\0]*[{[][\s\0]*["{\d]/;
var JSON_FORMS = [
  ["is a keystore", /"kdf"\s*:/, /"(ciphertext|message)"\s*:\s*"(0x)?[\da-f]{32,}"/i],
  ["is a private JSON Web Key", /"kty"\s*:/, /"d"\s*:\s*"[\w-]{40,}"/],
  ["holds a private key", /"priv(ate)?_?key"\s*:\s*"((0x)?[\da-f]{64}|CA[\w+/=]{80,})"/i],
  ["holds a recovery phrase", /"(mnemonic|phrase)"\s*:\s*"([a-z]{3,8} ){11,23}[a-z]{3,8}"/]
];
function keyFile({ names, size: size2, bytes }) {
  const named = (pattern) => names.some((name) => pattern.test(name));
  if (named(ENV_FILE)) return size2 > bytes.length ? "cannot be checked for keys" : secretVariable(bytes);
  if (size2 > MAX_KEY_FILE_BYTES) return void 0;
  if (named(KEY_STORE_FILE)) return "is a store of private keys";
  if (named(LOGIN_FILE) && LOGIN.test(decodeText(bytes))) return "holds a login";
  const maybeJson = JSON_STARTS.has(bytes[0] ?? 0) && JSON_OPENING.test(bytes.toString("latin1", 0, 256));
  if (!maybeJson && size2 > MAX_BARE_KEY_BYTES && !named(/\.ppk$/i)) return void 0;
  const text3 = decodeText(bytes).trim();
  if (/^(AGE-SECRET-KEY-1\w{50}|PuTTY-User-Key-File-\d: )/m.test(text3)) return "is a private key";
  if (/^((0x)?[\da-f]{64}|\[(\s*\d+\s*,){63}\s*\d+\s*\])$/i.test(text3) && named(NAMED_AS_KEY))
    return "is a private key";
  if (/^([a-z]{3,8}\s+){11,23}[a-z]{3,8}$/.test(text3) && isRecoveryPhrase(text3)) return "is a recovery phrase";
  if (!/^[{[]/.test(text3)) return void 0;
  return JSON_FORMS.find(([, ...signs]) => signs.every((sign) => sign.test(text3)))?.[0];
}
function isBinary(start) {
  for (let index = 0; index < 64 && index < start.length; index++) {
    const byte = start[index];
    if (byte < 32 && (byte < 9 || byte > 13)) return !markedEncoding(start);
  }
  return false;
}
function secretVariable(bytes) {
  try {
    const variables = parseEnv(bytes, { path: ".env", names: SECRET_VARIABLES });
    const [name] = Object.entries(variables).find(([, value]) => value) ?? [];
    return name && `sets ${name}`;
  } catch (error) {
    if (error instanceof SitemintError) return "cannot be checked for keys";
    throw error;
  }
}
function isRecoveryPhrase(text3) {
  const { Mnemonic } = (0, import_node_module.createRequire)(__filename)("ethers");
  return Mnemonic.isValidMnemonic(text3.replace(/\s+/g, " "));
}
var OVERLAP_BYTES = 2 ** 14;
var MIN_SECRET_LENGTH2 = 12;
var PEM_MARK = Buffer.from("PRIVATE KEY");
var PEM_REST = /^PRIVATE KEY(?: BLOCK)?-----(?:\s|\\+[rn])+(?:[A-Z][\w-]+: [^\r\n\\]*(?:\s|\\+[rn])+){0,4}[A-Za-z\d+/]{60}[A-Za-z\d+/=\s\\]*-----END /;
var SecretSearch = class {
  needles;
  tail;
  wide = false;
  /** @param secrets Keys, passwords, tokens, and URLs that may hold one. */
  constructor(secrets) {
    const spellings = secrets.flatMap(partsOf).flatMap((part) => {
      return /^[\da-f]+$/i.test(part) ? [part, part.toLowerCase(), part.toUpperCase()] : [part];
    });
    this.needles = [...new Set(spellings)].map((spelling) => Buffer.from(spelling));
  }
  /** Without any, there is nothing to look for in a file that is no text. */
  get hasSecrets() {
    return this.needles.length > 0;
  }
  /** Takes each file's chunks in order, and gives what it found in this one. */
  find(chunk, { first, last, binary }) {
    if (first) this.wide = markedEncoding(chunk) !== void 0;
    const bytes = this.wide ? Buffer.from(chunk.filter((byte) => byte !== 0)) : chunk;
    const seam = first || !this.tail ? void 0 : Buffer.concat([this.tail, bytes.subarray(0, OVERLAP_BYTES)]);
    this.tail = last ? void 0 : Buffer.from(bytes.subarray(-OVERLAP_BYTES));
    return this.findIn(bytes, binary) ?? (seam && this.findIn(seam, binary));
  }
  findIn(bytes, binary) {
    if (this.needles.some((needle) => bytes.includes(needle)))
      return "holds a key, password or token that this run was given";
    if (binary) return void 0;
    for (let at = bytes.indexOf(PEM_MARK); at >= 0; at = bytes.indexOf(PEM_MARK, at + 1)) {
      if (PEM_REST.test(bytes.toString("latin1", at, at + OVERLAP_BYTES))) return "holds a private key in PEM form";
    }
    return void 0;
  }
};
function partsOf(secret) {
  const url = /^\s*(http|ws)s?:\/\//i.test(secret) && URL.canParse(secret) ? new URL(secret) : void 0;
  const password = url ? secretParts(url.password) : [];
  return secretParts(secret).filter(
    (part) => part.length >= MIN_SECRET_LENGTH2 && (!url || password.includes(part) || /^(?=.*\d)[\w+/=-]{20,}$/.test(part))
  );
}

// src/node/folder/rules/loads.ts
var SOURCE = /\.(tsx|jsx|vue|svelte)$|^src\/.*\.ts$|^@vite\//;
function unbuiltSource({ pages }) {
  for (const { path, loads, devServer } of pages) {
    const source = loads.find((load) => SOURCE.test(load));
    if (!source && !devServer) continue;
    const what = source ? `${quote(source)}, which no browser can run` : "a file from a development server on localhost";
    const message = `${quote(path)} loads ${what}. Build the site for production, and publish the folder that the build writes.`;
    return [{ message, paths: [path] }];
  }
  return [];
}
function missingFiles(outline) {
  const { files, pages, styles } = outline;
  const loaders = /* @__PURE__ */ new Map();
  for (const { path, loads } of [...pages, ...styles]) {
    for (const load of loads) {
      if (!loaders.has(load) && !files.kind(load) && !SOURCE.test(load) && !isSupplied(outline, load))
        loaders.set(load, path);
    }
  }
  const [[first, loader] = []] = loaders;
  if (first === void 0 || loader === void 0) return [];
  const paths = [...loaders.keys()];
  const others = paths.length > 1 ? ` Nor does it have ${listed(paths.slice(1))}.` : "";
  const message = `${quote(loader)} loads ${quote(first)}, which the build does not have.${others} ${remedy(outline, first)}`;
  return [{ message, paths }];
}
function isSupplied(outline, path) {
  const rule = ruleFor(outline, path);
  if (!rule || rule.status >= 400) return false;
  return Boolean(rule.origin) || !/\.(?!html?$)\w+$/.test(path) || !/(\.html?|\/)$/.test(rule.to);
}
function remedy({ files }, path) {
  if (path === "_next/image") return "Set images: { unoptimized: true } in next.config.js.";
  const names = path.split("/");
  if (names.some((name) => name.startsWith("."))) return "Dot files are left out unless you pass --hidden.";
  const cut = names.findIndex((_, index) => index > 0 && files.kind(names.slice(index).join("/")) === "file");
  if (cut > 0) {
    const base = quote(`/${names.slice(0, cut).join("/")}/`);
    return `The site was built to be served under ${base}. Unset base in Vite, basePath in Next or paths.base in SvelteKit.`;
  }
  const fold2 = (text3) => text3.normalize().toLowerCase();
  const [twin] = files.list(/^/, Infinity).find(([other]) => fold2(other) === fold2(path)) ?? [];
  return twin ? `It has ${quote(twin)}, and to a gateway that is another name.` : "Build the site again, or mend the address.";
}

// src/core/redirects/kubo.ts
var KUBO = "Kubo and gateways built on it";
function fileDifference(bytes) {
  if (markedEncoding(bytes) || bytes[0] === 239 && bytes[1] === 187 && bytes[2] === 191) {
    return `The _redirects file starts with a byte-order mark, so ${KUBO} refuse it. Save it as UTF-8 without one.`;
  }
  if (decodeText(bytes).split("\n").some((line) => line.trim().includes("\r"))) {
    return `The _redirects file ends lines with CR alone, so ${KUBO} read them as one. Save it with LF or CRLF.`;
  }
  return void 0;
}
function ruleDifference(from, to, { origin, status: status3 }) {
  if (status3 < 300 || status3 >= 400) {
    if (origin)
      return `gives status ${status3} for another site, which no gateway fetches from. Use a redirect, such as 302.`;
    if (/[?#]/.test(to))
      return `has a query or fragment in its target, which ${KUBO} take for part of a file's name. Remove it, or use a redirect.`;
    if (/%[\da-f]{2}/i.test(to))
      return `has an escape in its target, which ${KUBO} do not read. Write the character itself.`;
  }
  if (/%(?![\da-f]{2})/i.test(`${from} ${to.replace(/\?[^#]*/, "")}`)) {
    return `has a "%" that starts no escape, so ${KUBO} refuse the file. Remove it, or write "%25" in a target.`;
  }
  if (from.includes("%")) {
    return `has an escape in its first path, which ${KUBO} do not match. Write the character itself, or a placeholder.`;
  }
  if (/[^/]\*$/.test(from)) {
    return `has a "*" that starts inside a name, which ${KUBO} do not match. Put it after a "/".`;
  }
  const placeholders = from.split("/").filter((segment) => /^:./.test(segment));
  const used = [...placeholders, ":splat"].filter((name) => to.includes(name));
  if (used.some((name) => placeholders.some((other) => other !== name && name.startsWith(other)))) {
    return `has a placeholder whose name starts with another's, which ${KUBO} mix up. Rename one of them.`;
  }
  return void 0;
}

// src/core/redirects/faults.ts
var ANY = "\0";
var DEEP = Array(40).fill(ANY);
function redirectFaults(bytes, kindAt) {
  const invalid5 = [];
  const attempt2 = (parse2) => {
    try {
      return [parse2()];
    } catch (error) {
      if (!(error instanceof SitemintError)) throw error;
      const message = `${error.message} Gateways will answer with an error for every path that does not exist. ${error.remedy}`;
      invalid5.push({ kind: "invalid", message });
      return [];
    }
  };
  if (attempt2(() => checkSize(bytes)).length === 0) return invalid5;
  const lines2 = writtenRules(bytes).flatMap(
    ({ fields: fields2, line }) => attempt2(() => ({ fields: fields2, rule: parseRule(fields2, line) }))
  );
  const rules = lines2.map(({ rule }) => rule);
  const saved = invalid5.length === 0 ? fileDifference(bytes) : void 0;
  const faults = lines2.flatMap(({ fields: [from = "", to = ""], rule }) => {
    const difference = ruleDifference(from, to, rule);
    const fault = difference ?? sourceFault(from, rule, rules, kindAt) ?? targetFault(rule, rules, kindAt);
    return fault ? [{ kind: difference ? "unportable" : "ineffective", message: `Line ${rule.line} of _redirects ${fault}` }] : [];
  });
  return [...invalid5, ...saved ? [{ kind: "unportable", message: saved }] : [], ...faults];
}
function sourceFault(written, rule, rules, kindAt) {
  if (/[?#]/.test(written))
    return "has a query or fragment in its first path, and rules match the path alone. Remove it.";
  const { from, splatPrefix, status: status3, to } = rule;
  const segments = from.map((part) => "literal" in part ? part.literal : ANY);
  if (splatPrefix === void 0 && !segments.includes(ANY) && kindAt(segments)) {
    const itself = ["", ...segments, "index.html"].join("/");
    if (status3 === 200 && to === itself) return void 0;
    return `never applies: the build has ${quote(written)}, and rules apply only to paths that do not exist. Remove one of them.`;
  }
  const samples = splatPrefix === void 0 ? [segments] : [
    [...segments, splatPrefix + ANY],
    [...segments, splatPrefix + ANY, ...DEEP]
  ];
  const [first, ...others] = samples.map((sample) => matchRule(rules, sample)?.rule);
  if (!first || first === rule || others.includes(rule)) return void 0;
  return `never applies, since line ${first.line} matches first. Move it above that line.`;
}
function targetFault(rule, rules, kindAt) {
  const { from, splatPrefix, origin, to, status: status3 } = rule;
  const path = to.replace(/[?#].*/, "");
  const names = [
    ...from.flatMap((part) => "placeholder" in part ? part.placeholder : []),
    ...splatPrefix === void 0 ? [] : ["splat"]
  ];
  const stray = path.split("/").find((segment) => /^:\w/.test(segment) && !names.some((name) => segment.startsWith(`:${name}`)));
  if (stray) return `uses ${quote(stray)}, which its first path does not capture. Give both the same name.`;
  const segments = parsePath(path)?.segments;
  if (origin || !segments || names.some((name) => path.includes(`:${name}`))) return void 0;
  const kind = kindAt(segments);
  const redirects = status3 >= 300 && status3 < 400;
  if (kind === "folder" && !redirects) {
    const outcome = status3 === 200 ? "a redirect" : "an error";
    return `leads to the folder ${quote(path)}, which Kubo answers with ${outcome}. Name its index.html.`;
  }
  const next = redirects ? matchRule(rules, segments)?.rule : void 0;
  if (kind || next && next !== rule || /^\/ip[fn]s\//.test(path)) return void 0;
  return `leads to ${quote(path)}, which the build does not have. Add that file, or mend the path.`;
}

// src/node/folder/rules/top-files.ts
var BLANK_BYTES = 4096;
var MAX_FAULTS = 50;
function noHomePage({ files, pages }) {
  if (files.kind("index.html") === "file") return [];
  const near = pages.find(
    ({ path }) => /^(index\.html?|(dist|build|out|public|_site|browser)\/index\.html)$/i.test(path)
  );
  const hint = near ? near.path.includes("/") ? "Publish the folder that holds" : "Rename" : void 0;
  const message = "The folder has no index.html, so the site has no home page.";
  return [{ message: near ? `${message} ${hint} ${quote(near.path)}.` : message, paths: [] }];
}
async function emptyHomePage({ files }) {
  if (files.kind("index.html") !== "file") return [];
  const start = await files.read("index.html", BLANK_BYTES);
  if (start.length === BLANK_BYTES || /[^\s\0]/.test(decodeText(start))) return [];
  return [
    { message: "The index.html is empty, so the home page is blank. Build the site again.", paths: ["index.html"] }
  ];
}
var faultsByBuild = /* @__PURE__ */ new WeakMap();
function redirectsOf(kind) {
  return async (outline) => {
    const all = faultsByBuild.get(outline) ?? faultsOf(outline);
    faultsByBuild.set(outline, all);
    const messages = (await all).filter((fault) => fault.kind === kind).map(({ message }) => message);
    const more = messages.splice(MAX_FAULTS).length;
    if (more > 0) messages.push(`Of the lines of _redirects, ${more} more have such a fault.`);
    return messages.map((message) => ({ message, paths: ["_redirects"] }));
  };
}
async function faultsOf({ files }) {
  const kind = files.kind("_redirects");
  if (kind === "file") {
    const bytes = await files.read("_redirects", MAX_REDIRECTS_BYTES + 1);
    return redirectFaults(bytes, (segments) => files.kind(pathOfSegments(segments)));
  }
  if (kind === "folder") {
    const message = "_redirects is a folder, so gateways answer with an error for every path that does not exist. Rename it, or make it a file of rules.";
    return [{ kind: "invalid", message }];
  }
  return files.list(/^_redirects(\.txt)?$/i, 1).map(([path]) => ({
    kind: "ineffective",
    message: `Gateways do not read ${quote(path)}. Name it _redirects, at the top of the folder.`
  }));
}

// src/node/folder/rules/routes.ts
var SPECIAL = /(^|\/)(index|200|404|500|_not-found|_error|ipfs-404)\.html$/;
var SETTINGS = {
  Next: "Set trailingSlash: true in next.config.js",
  SvelteKit: 'Put export const trailingSlash = "always" in src/routes/+layout.js'
};
var MAX_SCRIPTS = 20;
var MAX_SCRIPT_BYTES = 2 ** 23;
var PUSHES_STATE = /\.pushState\(|:\s*["'`]pushState["'`]\s*\]|[^=!]=\s*["'`]pushState["'`]/;
var ROUTES_BY_HASH = /addEventListener\(\s*["'`]hashchange|onhashchange|in hash history|\+=\s*["'`]#["'`]|\.hash\.split\(["'`]#["'`]\)\.slice\(1\)/;
function pagesWithoutExtension(outline) {
  const { files, pages, rules } = outline;
  const routes = routedPages(outline).filter(
    (route) => !files.kind(route) && !((ruleFor(outline, route)?.status ?? 404) < 400)
  );
  const [first] = routes;
  if (!rules || first === void 0) return [];
  const paths = routes.map((route) => `${route}.html`);
  const line = `the line ${quote(`/${first} /${first}.html 200`)} to _redirects${routes.length > 1 ? ", and one like it for each" : ""}`;
  const setting = settingOf(pages);
  const remedy2 = setting ? `${setting}, or add ${line}.` : `Add ${line}, or save the page as ${quote(`${first}/index.html`)}.`;
  const message = `A gateway does not add .html, so it answers ${quote(`/${first}`)} with 404. This concerns ${listed(paths)}. ${remedy2}`;
  return [{ message, paths }];
}
function pagesBesideFolders(outline) {
  const { files, pages } = outline;
  const linked = new Set(pages.flatMap(({ links }) => links));
  const parents = pages.map(({ path }) => path.replace(/\/[^/]*$/, "")).filter((folder) => files.kind(`${folder}.html`) === "file" && !linked.has(`${folder}.html`));
  const routes = [.../* @__PURE__ */ new Set([...routedPages(outline), ...parents])].filter(
    (route) => files.kind(route) === "folder" && !files.kind(`${route}/index.html`)
  );
  const [first] = routes;
  if (first === void 0) return [];
  const paths = routes.map((route) => `${route}.html`);
  const remedy2 = settingOf(pages) ?? `Save the page as ${quote(`${first}/index.html`)}`;
  const message = `A gateway answers ${quote(`/${first}`)} with a listing of that folder, and not with the page beside it. This concerns ${listed(paths)}. ${remedy2}.`;
  return [{ message, paths }];
}
function unusedNotFoundPage({ files, rules }) {
  if (!rules || files.kind("404.html") !== "file" || files.kind("ipfs-404.html")) return [];
  if (rules.some(({ from, splatPrefix, to }) => to === "/404.html" || from.length === 0 && splatPrefix === ""))
    return [];
  const message = 'A gateway does not show 404.html by itself. End _redirects with the line "/* /404.html 404".';
  return [{ message, paths: ["404.html"] }];
}
async function routesWithoutRewrite(outline) {
  const { files, pages, rules } = outline;
  if (!rules || rules.some(({ status: status3, to }) => status3 === 200 || to === "/index.html")) return [];
  const home = pages.find(({ path }) => path === "index.html");
  const alone = pages.every(({ path }) => SPECIAL.test(path) && !path.includes("/"));
  const page2 = pages.find(({ shell }) => shell) ?? (home && alone && await hasRoutes(outline, home) ? home : void 0);
  if (!page2) return [];
  const line = quote(`/* /${page2.path} 200`);
  const where = files.kind("_redirects") ? "End _redirects with" : "Add a file _redirects to the public or static folder, with";
  const message = `The app seems to have routes of its own, and a gateway answers a reload of one with 404. ${where} the line ${line}.`;
  return [{ message, paths: [page2.path] }];
}
function routedPages({ files, pages }) {
  const routes = pages.flatMap(({ path, links, framework, shell }) => [
    ...framework && !shell ? [path.replace(/\.html$/, "")] : [],
    ...links
  ]);
  return [...new Set(routes)].filter(
    (route) => files.kind(`${route}.html`) === "file" && !SPECIAL.test(`${route}.html`)
  );
}
function settingOf(pages) {
  const framework = pages.find((page2) => page2.framework)?.framework;
  return framework && SETTINGS[framework];
}
async function hasRoutes({ files }, { path, loads, links, framework }) {
  if (framework) return false;
  const scripts = loads.filter((load) => /\.m?js$/.test(load)).slice(0, MAX_SCRIPTS);
  if (scripts.length > 0 && links.some((link2) => !link2.includes(".") && !files.kind(link2) && !files.kind(`${link2}.html`)))
    return true;
  let pushes = false;
  for (const script of [path, ...scripts]) {
    const code = decodeText(await files.read(script, MAX_SCRIPT_BYTES));
    if (ROUTES_BY_HASH.test(code)) return false;
    pushes ||= PUSHES_STATE.test(code) && /pathname|pushState\([^)]{0,99}["'`]\//.test(code);
  }
  return pushes;
}

// src/node/folder/rules/table.ts
var REFUSAL = { code: "SecretInFolder", find: keyFile };
var RULES = [
  { code: "NoIndex", inBuild: noHomePage },
  { code: "EmptyIndex", inBuild: emptyHomePage },
  { code: "LfsPointer", inFile: isLfsPointer, says: lfsPointers },
  { code: "UnbuiltSource", inBuild: unbuiltSource },
  { code: "MissingFile", inBuild: missingFiles },
  { code: "InvalidRedirects", inBuild: redirectsOf("invalid") },
  { code: "UnportableRedirects", inBuild: redirectsOf("unportable") },
  { code: "IneffectiveRedirects", inBuild: redirectsOf("ineffective") },
  { code: "PageNeedsExtension", inBuild: pagesWithoutExtension },
  { code: "PageBesideFolder", inBuild: pagesBesideFolders },
  { code: "NotFoundPageUnused", inBuild: unusedNotFoundPage },
  { code: "RoutesNeedRewrite", inBuild: routesWithoutRewrite }
];
function isLfsPointer({ size: size2, bytes }) {
  return size2 < 1024 && /^version https:\/\/\S+\/spec\/v1\r?\n.*^oid sha256:/ms.test(bytes.toString("latin1"));
}
function lfsPointers(paths) {
  return `These are Git LFS pointers, and not the files that they stand for: ${listed(paths)}. Run git lfs pull before the build, or set lfs: true in actions/checkout.`;
}

// src/node/folder/rules/check.ts
var FILE_RULES = RULES.filter((rule) => "inFile" in rule);
var BuildCheck = class {
  /** @param folder Where the build is on disk, or empty. */
  constructor(options, folder = "") {
    this.options = options;
    this.folder = folder;
    this.search = new SecretSearch(options.secrets ?? []);
  }
  options;
  folder;
  search;
  flagged = /* @__PURE__ */ new Map();
  /** Of the file that is passing. */
  binary = false;
  /** Takes each file's chunks in order, and refuses a secret before its chunk is stored. */
  see(path, { name, target, size: size2 }, offset, bytes) {
    if (offset === 0) {
      this.binary = isBinary(bytes);
      if (!this.binary || target || BINARY_SUSPECT.test(name))
        this.seeStart(path, { names: target ? [name, target] : [name], size: size2, bytes });
    }
    if (this.binary && !this.search.hasSecrets) return;
    const found = this.search.find(bytes, {
      first: offset === 0,
      last: offset + bytes.length === size2,
      binary: this.binary
    });
    if (found) this.refuse(toText(path), found);
  }
  /** @param earlier What listing the folder warned of. */
  async finish(files, earlier = []) {
    const outline = await outlineOf(files);
    const warnings = [...earlier];
    for (const rule of RULES) {
      const { code } = rule;
      const paths = this.flagged.get(code);
      if ("inBuild" in rule) warnings.push(...(await rule.inBuild(outline)).map((finding) => ({ code, ...finding })));
      else if (paths) warnings.push({ code, message: rule.says(paths), paths });
    }
    const faults = warnings.filter(({ code }) => code !== "HiddenLeftOut").map(({ message }) => message);
    if (!this.options.strict || faults.length === 0) return warnings;
    throw new SitemintError("input", "BuildHasWarnings", faults.join(" "), {
      remedy: "With --strict, a warning is a refusal."
    });
  }
  seeStart(path, start) {
    const secret = REFUSAL.find(start);
    if (secret) this.refuse(toText(path), secret);
    for (const rule of FILE_RULES) {
      if (!rule.inFile(start)) continue;
      if (!this.flagged.get(rule.code)?.push(toText(path))) this.flagged.set(rule.code, [toText(path)]);
    }
  }
  refuse(path, fault) {
    const onDisk2 = (0, import_node_path4.resolve)(this.folder, path);
    const allowed = (this.options.allowSecrets ?? []).some((written) => {
      const given = written.replaceAll("\\", "/");
      return covers((0, import_node_path4.resolve)(this.folder, given), onDisk2) || covers((0, import_node_path4.resolve)(given), onDisk2);
    });
    if (allowed) return;
    throw new SitemintError(
      "input",
      REFUSAL.code,
      `This would publish ${quote((0, import_node_path4.join)(this.folder, path))}, which ${fault}.`,
      {
        remedy: `IPFS forgets nothing, so take it out of the build. If it is harmless, pass --allow-secret ${quote(path)}.`
      }
    );
  }
};
async function refuseEnvFiles(folder, options) {
  if (!options.hidden || !(0, import_node_fs6.existsSync)((0, import_node_path4.join)(folder, import_node_path4.sep))) return;
  const files = filesOnDisk(scanFolder({ folder, hidden: true }).root);
  const check2 = new BuildCheck(options, folder);
  for (const [path, file] of files.list(ENV_FILE, Infinity)) {
    check2.see(toBinary(path), file, 0, Buffer.from(await files.read(path, CHUNK_BYTES)));
  }
}
async function checkBlocks({ source, root }, options) {
  const check2 = new BuildCheck(options);
  const files = await filesInBlocks(source, root);
  for (const [path, { cid }] of options.everyByte ? files.list(/^/, Infinity) : []) {
    const file = { name: toBinary((0, import_node_path4.basename)(path)), size: (await statEntry({ source, cid })).size };
    const pieces = [];
    let [seen2, read2] = [0, 0];
    for await (const piece of streamFile({ source, cid })) {
      options.signal?.throwIfAborted();
      pieces.push(piece);
      if ((read2 += piece.length) < Math.min(seen2 + CHUNK_BYTES, file.size)) continue;
      check2.see(toBinary(path), file, seen2, Buffer.concat(pieces.splice(0)));
      seen2 = read2;
    }
  }
  return check2.finish(files);
}
function covers(pattern, path) {
  const names = pattern.split("*").map((piece) => piece.replace(/\W/g, "\\$&"));
  return new RegExp(`^${names.join("[^/\\\\]*")}($|[/\\\\])`).test(path);
}

// src/node/folder/pack.ts
async function packFolder(options) {
  const { folder, hidden, car, store } = options;
  const outputs = [
    ...car ? [{ what: "CAR file", path: car }] : [],
    ...store?.directory ? [{ what: "block store", path: store.directory }] : []
  ];
  const scan = scanFolder({ folder, hidden, outputs });
  const check2 = new BuildCheck(options, folder);
  let warnings = [];
  const packed = await packScanned(scan.root, {
    ...options,
    onChunk: (path, file, offset, bytes) => check2.see(path, file, offset, bytes),
    beforeFinish: async () => void (warnings = await check2.finish(filesOnDisk(scan.root), scan.warnings))
  });
  return { ...packed, warnings };
}
async function packScanned(root, options) {
  const { files: totalFiles, bytes: totalBytes } = root.extent;
  const done = { files: 0, bytes: 0 };
  const packedFolders = /* @__PURE__ */ new Map();
  const writer = new BlockWriter(options);
  async function flush() {
    await writer.flush();
    options.onProgress?.({ ...done, totalFiles, totalBytes });
    options.signal?.throwIfAborted();
  }
  async function emitNode(block) {
    if (writer.due) await flush();
    const room = writer.reserve(block.length);
    room.set(block);
    const cid = writer.add(room, DAG_PB);
    options.onBlock?.(cid, block);
    return cid;
  }
  function packChunk(file, path) {
    const { offset } = file;
    const size2 = Math.min(file.remaining, CHUNK_BYTES);
    const room = writer.reserve(size2);
    file.read(room);
    options.onChunk?.(path, file.file, offset, room);
    done.bytes += size2;
    const cid = writer.add(room, RAW);
    options.onBlock?.(cid, { file: file.file, offset, size: size2 });
    return { cid, treeSize: size2, fileSize: size2 };
  }
  async function packChunks(file, path) {
    const chunks = [];
    while (file.remaining > 0) {
      if (writer.due) await flush();
      chunks.push(packChunk(file, path));
    }
    return encodeFile(chunks, emitNode);
  }
  async function packTree(folder, prefix) {
    const known = packedFolders.get(folder);
    if (known) {
      done.files += folder.extent.files;
      done.bytes += folder.extent.bytes;
      return known;
    }
    const links = [];
    for (const entry of folder.entries) {
      const path = prefix + entry.name;
      if ("folder" in entry) {
        links.push({ name: entry.name, ...await packTree(entry.folder, `${path}/`) });
        continue;
      }
      if (writer.due) await flush();
      const file = new OpenFile(entry);
      try {
        const { cid, treeSize } = entry.size <= CHUNK_BYTES ? packChunk(file, path) : await packChunks(file, path);
        links.push({ name: entry.name, cid, treeSize });
        done.files++;
      } finally {
        file.close();
      }
    }
    const packed = await encodeFolder(links, emitNode);
    packedFolders.set(folder, packed);
    return packed;
  }
  try {
    const { cid } = await packTree(root, "");
    await flush();
    await options.beforeFinish?.();
    await writer.finish(cid);
    return { cid: cidFromBinary(cid), files: totalFiles, bytes: totalBytes, blocks: writer.blocks };
  } catch (error) {
    await writer.abandon();
    throw error;
  }
}

// src/node/publish/git.ts
var import_node_child_process = require("node:child_process");
var import_node_fs8 = require("node:fs");
var import_node_os = require("node:os");
var import_node_path5 = require("node:path");
var import_node_util2 = require("node:util");

// src/node/outputs.ts
var import_node_fs7 = require("node:fs");
var STARTS = {
  car: /^.{1,9}\xa2(eroots|gversion)/s,
  json: /"format": "sitemint-request"|"version": "1.0",\s+"chainId"/
};
var CAR_V2 = /^\n\xa1gversion/;
var OUTPUT_START_BYTES = 256;
function outputKind(start) {
  const text3 = start.toString("latin1");
  return STARTS.car.test(text3) || CAR_V2.test(text3) ? "car" : STARTS.json.test(text3) ? "json" : void 0;
}
function outputKindAt(path) {
  const start = Buffer.alloc(OUTPUT_START_BYTES);
  try {
    const descriptor = (0, import_node_fs7.openSync)(path, import_node_fs7.constants.O_RDONLY | import_node_fs7.constants.O_NONBLOCK);
    try {
      return outputKind(start.subarray(0, (0, import_node_fs7.readSync)(descriptor, start, 0, start.length, 0)));
    } finally {
      (0, import_node_fs7.closeSync)(descriptor);
    }
  } catch {
    return void 0;
  }
}

// src/node/publish/git.ts
var LOCAL_TIMEOUT_MS = 6e4;
var FETCH_TIMEOUT_MS = 3e5;
var MAX_NAMED_FILES = 3;
var MAX_OUTPUTS = 100;
var DEEPEN_BY = 50;
var ALWAYS = ["core.fsmonitor=false", `core.hooksPath=${import_node_os.devNull}`];
var OFFLINE = [...ALWAYS, "protocol.allow=never"];
var REMOTE_ONLY = [
  ...ALWAYS,
  "http.followRedirects=false",
  "fetch.bundleURI=",
  "gc.auto=0",
  "maintenance.auto=false"
];
var GitError = class extends SitemintError {
  /** @param complaint Git's own words, with no token in them. */
  constructor(complaint, exitCode) {
    super("input", "GitFailed", `Git failed: ${complaint}.`, {
      remedy: "Check the checkout, and that this job may fetch from its remote."
    });
    this.complaint = complaint;
    this.exitCode = exitCode;
  }
  complaint;
  exitCode;
};
async function findCommit(folder, options = {}) {
  try {
    const [top = "", commit = ""] = lines(await git(folder, ["rev-parse", "--show-toplevel", "HEAD"]));
    const changed = await changedFiles(folder, top, options);
    if (changed.length === 0) return { commit };
    const names = changed.slice(0, MAX_NAMED_FILES).map(quote);
    const more = changed.length > MAX_NAMED_FILES ? ` and ${changed.length - MAX_NAMED_FILES} more` : "";
    return { problem: `the git tree has uncommitted changes (${names.join(", ")}${more})` };
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    const hasNoCommit = /not a git repository \(or any|ambiguous argument 'HEAD'/.test(error.complaint);
    return { problem: hasNoCommit ? "the folder is in no git repository that has a commit" : error.complaint };
  }
}
async function readHead2(folder, options) {
  const [commit = "", ref = ""] = lines(
    await git(folder, ["rev-parse", "HEAD", "--symbolic-full-name", "HEAD"], options)
  );
  return { commit, branch: /^refs\/heads\/(.+)/.exec(ref)?.[1] };
}
async function readRemoteHead(folder, branch, options) {
  const [remote, ref] = [await ownRemote(folder, options), `refs/heads/${branch}`];
  const listed2 = lines(await git(folder, ["ls-remote", "--", remote, ref], { ...options, online: true }));
  const [commit] = listed2.map((line) => line.split("	")).find(([, name]) => name === ref) ?? [];
  if (!commit) throw new GitError(`the remote has no branch ${quote(branch)}`);
  return commit;
}
function ancestryIn(folder, options = {}) {
  const isShallow = async () => (await git(folder, ["rev-parse", "--is-shallow-repository"], options)).trim() === "true";
  const precedes = (first, second) => git(folder, ["merge-base", "--is-ancestor", first, second], options).then(
    () => true,
    ({ exitCode }) => exitCode === 1 ? false : void 0
  );
  async function compare(commit, later) {
    const answer = await precedes(commit, later);
    if (answer !== false || await precedes(later, commit)) return answer;
    return await isShallow() ? void 0 : false;
  }
  async function fetch(depthFlag, refspecs) {
    const remote = await ownRemote(folder, options);
    const flags = ["--quiet", "--no-tags", "--no-prune", "--no-recurse-submodules"];
    if (await isShallow()) flags.push(depthFlag);
    await git(folder, ["fetch", ...flags, "--", remote, ...refspecs(remote)], { ...options, online: true });
  }
  let fullFetch;
  async function compareOrFetch(commit, later) {
    let answer = await compare(commit, later);
    if (answer !== void 0 || !options.fetch) return answer;
    if (!fullFetch) {
      await fetch(`--deepen=${DEEPEN_BY}`, () => [commit, later]).catch(() => {
      });
      answer = await compare(commit, later);
      if (answer !== void 0) return answer;
    }
    await (fullFetch ??= fetch("--unshallow", (remote) => [`+refs/heads/*:refs/remotes/${remote}/*`]));
    return compare(commit, later);
  }
  function warn(error) {
    if (!(error instanceof GitError)) throw error;
    const message = `The history of commits cannot be read: ${error.complaint}. Mend that, or older work can replace newer.`;
    options.onWarning?.({ code: "HistoryUnavailable", message });
    return void 0;
  }
  let last = Promise.resolve(void 0);
  return (commit, later) => last = last.then(() => compareOrFetch(commit, later).catch(warn));
}
async function changedFiles(folder, top, { store, isBuild = true }) {
  const status3 = await git(folder, ["status", "--porcelain", "-z", "--no-renames", "--untracked-files=all"]);
  const isIn = (parent, path) => Boolean(parent && path.startsWith(parent + import_node_path5.sep));
  const [storePath, build3] = [store && realPath2(store), isBuild ? realPath2(folder) : void 0];
  let changed = status3.split("\0").map((entry) => ({ name: entry.slice(3), path: (0, import_node_path5.resolve)(top, entry.slice(3)), state: entry.slice(0, 2) })).filter(({ name, path }) => name !== "" && !isIn(storePath, path));
  if (changed.some(({ path }) => isIn(build3, path)) && !await tracksFiles(folder)) {
    changed = changed.filter(({ path, state }) => !["??", " D"].includes(state) || !isIn(build3, path));
  }
  if (changed.length <= MAX_OUTPUTS) {
    const isOutput = (path) => realPath2(path) === build3 || !!outputKindAt(path);
    changed = changed.filter(({ path, state }) => state !== "??" || isIn(build3, path) || !isOutput(path));
  }
  return changed.map(({ name }) => name);
}
async function tracksFiles(folder) {
  const tracked = (await git(folder, ["ls-files", "-z"])).split("\0");
  return tracked.some((path) => path !== "" && !(0, import_node_path5.basename)(path).startsWith("."));
}
async function ownRemote(folder, options) {
  const remotes = lines(await git(folder, ["remote"], options));
  const remote = remotes.length === 1 ? remotes[0] : remotes.find((name) => name === "origin");
  if (!remote) throw new GitError('the repository has no remote named "origin"');
  return remote;
}
async function git(folder, args, options = {}) {
  const { online, signal, env: inherited = process.env } = options;
  const env2 = Object.entries(inherited).filter(([name]) => !/^(SITEMINT_|GIT_TRACE|GIT_CURL_VERBOSE)/i.test(name));
  const settings = (online ? REMOTE_ONLY : OFFLINE).flatMap((setting) => ["-c", setting]);
  try {
    const { stdout } = await (0, import_node_util2.promisify)(import_node_child_process.execFile)("git", ["--no-optional-locks", ...settings, "-C", folder, ...args], {
      env: { ...Object.fromEntries(env2), GIT_TERMINAL_PROMPT: "0", LC_ALL: "C" },
      timeout: online ? FETCH_TIMEOUT_MS : LOCAL_TIMEOUT_MS,
      maxBuffer: 2 ** 26,
      signal
    });
    return stdout;
  } catch (error) {
    signal?.throwIfAborted();
    const { code, killed, stderr = "" } = error;
    if (code === "ENOENT") throw new GitError("git is not installed");
    throw new GitError(killed ? `git ${args[0]} timed out` : `git ${args[0]} says "${withoutSecrets(stderr)}"`, code);
  }
}
function withoutSecrets(stderr) {
  const own = stderr.replace(/^remote:.*$|^(fatal|error): /gm, "");
  return serverWords(own, (text3) => text3.replace(/\bhttps?:\/\/\S*[^\s':]/gi, redactUrl));
}
function lines(text3) {
  return text3.split(/\r?\n/).filter(Boolean);
}
function realPath2(path) {
  try {
    return (0, import_node_fs8.realpathSync)(path);
  } catch {
    return (0, import_node_path5.resolve)(path);
  }
}

// src/cli/failure.ts
var EXIT_CODES = {
  unexpected: 1,
  input: 2,
  refused: 3,
  network: 4,
  mismatch: 5,
  interrupted: 130
};
var INTERRUPTED = { kind: "interrupted", code: "Interrupted", message: "Interrupted." };
var withoutRelay = (remedy2) => `${remedy2} To pay from the key itself, pass --relay none.`;
var FLAG_REMEDIES = {
  ContentRevoked: () => "Find out why. If it is safe, pass --force.",
  RemoteStorageRequired: (remedy2) => `${remedy2} The flags are --provider, --kubo and --gateway.`,
  BlockMissing: (remedy2) => `${remedy2} The flags are --store, --provider, --kubo and --gateway.`,
  NoProvider: (remedy2) => `${remedy2} The flags are --kubo, --pin and --provider.`,
  NameGrantMissing: () => "Have that account run sitemint name grant for this name and site, without --sign-only, then link.",
  InsufficientFunds: () => "Fund the account, or pass --sign-only and have another account relay the request.",
  RegistryNotFound: () => "Ask the operator to check that the parent name points at Sitemint's resolver.",
  PriceNotAccepted: () => "Pass --max-price with the most that you will pay, in ether.",
  PriceTooHigh: () => "If you accept that, run it again with a higher --max-price.",
  PurchaseNeedsKey: () => "Buy it with a key that holds ether: leave out --safe and --sign-only, or pass --relay none.",
  NoPendingBuild: () => "It may have gone live or lapsed. See its builds with sitemint history.",
  SiteNotFound: (remedy2) => `${remedy2} To find it, run sitemint list with --parent and --owner.`,
  RelayFailed: withoutRelay,
  RelayRefused: withoutRelay,
  RequestNotRelayed: withoutRelay
};
function describeFailure(error, debug) {
  const stack = debug && error instanceof Error ? error.stack : void 0;
  if (error instanceof SitemintError) {
    const { kind, code, message, remedy: remedy2 } = error;
    return { kind, code, message, remedy: remedy2 && (FLAG_REMEDIES[code]?.(remedy2) ?? remedy2), stack };
  }
  const cause = (error instanceof Error ? error.message : String(error)).replace(/\s+/g, " ").replace(/\.$/, "");
  return {
    kind: "unexpected",
    code: "Unexpected",
    message: `Something unexpected went wrong: ${cause}.`,
    remedy: "This is a bug in Sitemint. Run again with SITEMINT_DEBUG=1 for a trace to report.",
    stack
  };
}
function inputError(code, message, remedy2) {
  return new SitemintError("input", code, message, { remedy: remedy2 });
}

// src/cli/action/checkout.ts
var import_node_fs9 = require("node:fs");
var import_node_path6 = require("node:path");
var MAX_DEPTH = 3;
function findCheckout(folder, env2) {
  const workspace = (0, import_node_path6.resolve)(env2.GITHUB_WORKSPACE ?? "");
  const named = env2.ACTION_CHECKOUT?.trim();
  if (named && !isCheckout((0, import_node_path6.resolve)(workspace, named))) {
    throw inputError("InvalidUsage", `${quote(named)} is not a checkout.`, "Give the `path` of actions/checkout.");
  }
  const top = named ? (0, import_node_path6.resolve)(workspace, named) : holderOf(folder, workspace) ?? onlyCheckout(workspace, folder);
  return top ? { folder: top, env: { ...env2, ...tokenSettings(env2), GIT_DIR: (0, import_node_path6.join)(top, ".git") } } : void 0;
}
function holderOf(folder, workspace) {
  for (let parent = (0, import_node_path6.dirname)(folder); parent.startsWith(workspace + import_node_path6.sep); parent = (0, import_node_path6.dirname)(parent)) {
    if (isCheckout(parent)) return parent;
  }
  return isCheckout(workspace) ? workspace : void 0;
}
function onlyCheckout(workspace, folder) {
  const search = (parent, depth) => {
    if (parent === folder) return [];
    if (isCheckout(parent)) return [parent];
    if (depth === MAX_DEPTH) return [];
    const children = (0, import_node_fs9.readdirSync)(parent, { withFileTypes: true }).filter((entry) => entry.isDirectory());
    return children.flatMap(({ name }) => search((0, import_node_path6.join)(parent, name), depth + 1));
  };
  const found = search(workspace, 0);
  if (found.length < 2) return found[0];
  const names = found.map((path) => quote((0, import_node_path6.relative)(workspace, path))).join(", ");
  const remedy2 = "Name the one that the folder was built from in the input `checkout`.";
  throw inputError("InvalidUsage", `The workspace has several checkouts: ${names}.`, remedy2);
}
function isCheckout(folder) {
  return (0, import_node_fs9.existsSync)((0, import_node_path6.join)(folder, ".git"));
}
function tokenSettings({ ACTION_TOKEN, GITHUB_SERVER_URL }) {
  if (!ACTION_TOKEN || !GITHUB_SERVER_URL) return {};
  const header = `http.${GITHUB_SERVER_URL}/.extraheader`;
  return {
    GIT_CONFIG_COUNT: "2",
    // The empty value drops the header that actions/checkout may have left.
    GIT_CONFIG_KEY_0: header,
    GIT_CONFIG_VALUE_0: "",
    GIT_CONFIG_KEY_1: header,
    GIT_CONFIG_VALUE_1: `AUTHORIZATION: basic ${Buffer.from(`x-access-token:${ACTION_TOKEN}`).toString("base64")}`
  };
}

// src/cli/action/job.ts
var import_node_crypto8 = require("node:crypto");
var import_node_fs22 = require("node:fs");
var import_node_stream2 = require("node:stream");

// src/cli/inputs/files.ts
var import_node_fs10 = require("node:fs");

// src/cli/flags.ts
var CHAIN = "Chain:";
var STORAGE = "Storage:";
var SENDING = "Sending:";
var SAFE_FILE = "safe-batch.json";
var JSON_OUTPUT = { json: { description: "print the result, or the error, as JSON" } };
var HIDDEN = { hidden: { description: "take in dot files; .well-known always is" } };
var CHECKS = {
  ...HIDDEN,
  strict: { description: "refuse a build that gets a warning" },
  allowSecret: {
    value: "<path>",
    description: "let a file through that holds a harmless key; * stands for part of a name",
    repeatable: true
  }
};
var COPIES = {
  fetchBack: {
    value: "<what>",
    description: "changed or all: how much is fetched back from a node that can be asked what it has",
    default: "changed"
  },
  minCopies: { value: "<n>", description: "go on if this many providers hold the build; all must unless given" }
};
var COMMIT = {
  commit: { value: "<hash>", description: "the commit to record, or none; otherwise git's HEAD, if the tree is clean" }
};
var YES = {
  yes: { short: "y", description: "do not ask first; needed where there is no terminal" }
};
var RPC = {
  rpc: { value: "<url>", description: "an Ethereum node", variable: "SITEMINT_RPC_URL", group: CHAIN }
};
var SITE = {
  site: {
    value: "<site>",
    description: "the site's subname or address",
    variable: "SITEMINT_SITE",
    once: true,
    group: CHAIN
  }
};
var PARENT = {
  parent: { value: "<name>", description: "the name that sites go under", variable: "SITEMINT_PARENT", group: CHAIN }
};
var STORE = {
  store: { value: "<folder>", description: "the local block store", variable: "SITEMINT_STORE", group: STORAGE }
};
var PIN = {
  pin: { value: "<url>", description: "a pinning service", variable: "SITEMINT_PIN", repeatable: true, group: STORAGE }
};
var TARGET = { ...RPC, ...SITE, ...PARENT };
var SOURCES = {
  ...STORE,
  provider: {
    value: "<name>",
    description: "a storage provider, such as pinata, filebase or cluster=URL",
    variable: "SITEMINT_PROVIDER",
    repeatable: true,
    group: STORAGE
  },
  kubo: {
    value: "<url>",
    description: "a Kubo RPC endpoint",
    variable: "SITEMINT_KUBO",
    repeatable: true,
    group: STORAGE
  },
  gateway: {
    value: "<url>",
    description: "a trustless gateway",
    variable: "SITEMINT_GATEWAY",
    repeatable: true,
    group: STORAGE
  }
};
var COMMON = { ...TARGET, ...SOURCES, ...PIN };
var CLOUDFLARE = {
  cloudflare: {
    value: "<url>",
    description: "an address in place of that of Cloudflare's API",
    variable: "SITEMINT_CLOUDFLARE"
  }
};
var KEYSTORE = {
  keystore: {
    value: "<file>",
    description: "an encrypted key, in place of SITEMINT_PRIVATE_KEY",
    variable: "SITEMINT_KEYSTORE",
    group: SENDING
  }
};
var MAX_FEE = {
  maxFeeGwei: {
    value: "<gwei>",
    description: "the most to offer for a unit of gas, also when a stuck fee is raised",
    variable: "SITEMINT_MAX_FEE_GWEI",
    group: SENDING
  }
};
var WRITE = inGroup(SENDING, {
  ...KEYSTORE,
  ...MAX_FEE,
  confirmations: {
    value: "<n>",
    description: "how many blocks to wait for, with the transaction's own: 1 unless given",
    variable: "SITEMINT_CONFIRMATIONS"
  },
  dryRun: { description: "show the effect and the cost; upload and send nothing" },
  from: { value: "<account>", description: "the account that a dry run acts as, so that it needs no key" },
  signOnly: { value: "<file>", description: "sign a request for someone else to relay; needs no ether" },
  relay: {
    value: "<url>",
    description: "sign a request, and have the watcher there send it; needs no ether; none ignores the variable",
    variable: "SITEMINT_RELAY"
  },
  validFor: { value: "<duration>", description: "how long a request lasts: 24h, or 10m with --relay, unless given" },
  safe: { value: "<address>", description: "write a Transaction Builder file for this Safe; needs no key" },
  safeFile: { value: "<file>", description: `that file: ${SAFE_FILE} unless given` }
});
var PROFILE = inGroup("Profile:", {
  name: { value: "<text>", description: "the site's title" },
  description: { value: "<text>", description: "what it is about" },
  url: { value: "<text>", description: "its address on the ordinary web" },
  image: { value: "<text>", description: "its logo: a file of up to 12 kB, or an https:, ipfs: or data: URI" },
  repository: { value: "<text>", description: "where its source is" }
});
var FLAGLESS_VARIABLES = [
  "SITEMINT_PRIVATE_KEY",
  "SITEMINT_KEYSTORE_PASSWORD",
  "SITEMINT_KUBO_TOKEN",
  "SITEMINT_PIN_TOKEN",
  "SITEMINT_GATEWAY_TOKEN",
  "SITEMINT_PINATA_TOKEN",
  "SITEMINT_FILEBASE_TOKEN",
  "SITEMINT_CLUSTER_TOKEN",
  "SITEMINT_CLOUDFLARE_TOKEN",
  "SITEMINT_NOTIFY_SECRET",
  "SITEMINT_DEBUG"
];
function flagsOf({ flags }) {
  const own = { ...flags, ...JSON_OUTPUT };
  const accepted = "rpc" in own ? { ...COMMON, ...YES } : {};
  return { own, ignored: Object.fromEntries(Object.entries(accepted).filter(([name]) => !(name in own))) };
}
function longName(name) {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}
function usageOf(name, { short: short2, value }) {
  return `${short2 ? `-${short2}, ` : ""}${longName(name)}${value ? ` ${value}` : ""}`;
}
function inGroup(group, flags) {
  return Object.fromEntries(Object.entries(flags).map(([name, flag2]) => [name, { ...flag2, group }]));
}

// src/cli/print/format.ts
function count(amount3, noun) {
  return `${grouped(amount3)} ${noun}${amount3 === 1 ? "" : "s"}`;
}
function date(seconds) {
  const time = new Date(seconds * 1e3);
  return Number.isNaN(time.getTime()) ? String(seconds) : time.toISOString().replace(/T(\d+:\d+).*/, " $1");
}
function ago(seconds) {
  if (seconds < 60) return "just now";
  if (seconds < 3600) return `${count(Math.floor(seconds / 60), "minute")} ago`;
  if (seconds < 2 * 86400) return `${count(Math.floor(seconds / 3600), "hour")} ago`;
  return `${count(Math.floor(seconds / 86400), "day")} ago`;
}
function shorten(text3, length) {
  const characters = [...text3];
  return characters.length > length ? `${characters.slice(0, length - 1).join("")}\u2026` : text3;
}
function size(bytes) {
  if (bytes < 1e3) return `${bytes} B`;
  const power = Math.min(Math.floor(Math.log10(bytes * 1.0005) / 3), 4);
  const value = bytes / 1e3 ** power;
  return `${value.toFixed(value < 99.95 ? 1 : 0)} ${["kB", "MB", "GB", "TB"][power - 1]}`;
}
function capitalized(text3) {
  return text3.charAt(0).toUpperCase() + text3.slice(1);
}
function amount({ done, total: total2 }) {
  if (done === void 0) return "";
  return total2 === void 0 ? size(done) : `${size(Math.min(done, total2))} of ${size(total2)}`;
}

// src/cli/inputs/files.ts
var MAX_DESCRIBED_BYTES = 4 * 1024 * 1024;
var KEEP_BOTH = {
  batch: "If the Safe does not have that batch yet, run its command again. To keep both, give each its own --safe-file.",
  request: "If that is not relayed yet, sign it again. To keep both, give each its own file."
};
function readSmallFile(path, maxBytes, what) {
  const bytes = readStart(path, maxBytes + 1, what);
  if (bytes.length <= maxBytes) return bytes;
  const remedy2 = `Give one of at most ${size(maxBytes)}.`;
  throw inputError("LimitExceeded", `${quote(path)} is too large for ${what}.`, remedy2);
}
function readStart(path, maxBytes, what) {
  const buffer = Buffer.alloc(maxBytes);
  let length = 0;
  try {
    const descriptor = (0, import_node_fs10.openSync)(path, "r");
    try {
      for (let read2 = 1; read2 > 0 && length < maxBytes; length += read2) {
        read2 = (0, import_node_fs10.readSync)(descriptor, buffer, length, buffer.length - length, null);
      }
    } finally {
      (0, import_node_fs10.closeSync)(descriptor);
    }
  } catch (error) {
    if (error.code !== "ENOENT") throw fileError(error, "read", path);
    throw inputError("FileUnreadable", `The file ${quote(path)} does not exist.`, `Give the path of ${what}.`);
  }
  return buffer.subarray(0, length);
}
function checkOutput(path, kind) {
  if (path === "-") throw inputError("FileUnwritable", "This cannot go to standard output.", "Give a file's path.");
  new PendingFile(path).discard();
  const start = (0, import_node_fs10.existsSync)(path) ? readStart(path, OUTPUT_START_BYTES, "the output") : void 0;
  if (!start?.length || outputKind(start) === kind) return;
  throw inputError("FileExists", `${quote(path)} holds something else, which would be lost.`, "Choose another file.");
}
function removeStaleOutput(input, output) {
  const path = input.safe ? input.safeFile ?? SAFE_FILE : input.signOnly;
  if (!path || input.dryRun || outputKindAt(path) !== "json") return;
  try {
    const real = (0, import_node_fs10.realpathSync)(path);
    const isInput = input.file !== void 0 && (0, import_node_fs10.existsSync)(input.file) && (0, import_node_fs10.realpathSync)(input.file) === real;
    const held2 = describeOutput(real);
    if (!isInput) (0, import_node_fs10.rmSync)(real);
    const advice = input.safe ? KEEP_BOTH.batch : KEEP_BOTH.request;
    output.warn({ code: "OutputReplaced", message: `This run replaces ${quote(path)}, which held ${held2}. ${advice}` });
  } catch (error) {
    throw fileError(error, "write", path);
  }
}
function describeOutput(path) {
  const written = `written ${date((0, import_node_fs10.statSync)(path).mtimeMs / 1e3)} UTC`;
  try {
    const file = JSON.parse(readStart(path, MAX_DESCRIBED_BYTES, "the output").toString());
    if ("format" in file) return `a request that ${file.from} signed with nonce ${file.nonce}, ${written}`;
    return `the Safe batch ${quote(file.meta.name)} (${count(file.transactions.length, "call")}, ${written})`;
  } catch {
    return `a request or Safe batch that cannot be read, ${written}`;
  }
}
async function writeJsonFile(path, value) {
  const file = new PendingFile(path);
  try {
    await file.write(Buffer.from(`${JSON.stringify(value, null, 2)}
`), 0);
    file.commit();
  } catch (error) {
    file.discard();
    throw error;
  }
}

// src/cli/inputs/prompt.ts
var import_node_readline = require("node:readline");
var import_node_stream = require("node:stream");
function prompt({ question, secret, host, interrupt: interrupt2 }) {
  let echo = true;
  const output = new import_node_stream.Writable({
    write(chunk, _encoding, callback) {
      if (echo) host.stderr.write(chunk.toString());
      callback();
    }
  });
  const reader = (0, import_node_readline.createInterface)({ input: host.stdin, output, terminal: true, signal: interrupt2.signal });
  return new Promise((resolve8, reject2) => {
    let answer;
    reader.on("SIGINT", () => interrupt2.abort());
    reader.on("close", () => {
      if (secret || answer === void 0) host.stderr.write("\n");
      if (interrupt2.signal.aborted) reject2(interrupt2.signal.reason);
      else resolve8(answer ?? "");
    });
    reader.question(`${escapeInvisible(question)} `, (line) => {
      answer = line;
      reader.close();
    });
    echo = !secret;
  });
}

// src/cli/parse.ts
var import_commander2 = require("commander");
var import_node_fs21 = require("node:fs");
var import_node_path20 = require("node:path");

// src/cli/secrets.ts
var MASK = "[hidden]";
var MIN_LENGTH = 12;
var URLS = /(?:https?|wss?):\/\/(?:([^\s/]*)@)?[^\s,]*/gi;
var Secrets = class {
  constructor(args) {
    this.args = args;
    for (const argument of args) {
      for (const key of argument.match(/[0-9a-f]{56,}/gi) ?? []) this.suspected.add(key);
      this.suspectUrls(argument);
    }
  }
  args;
  known = /* @__PURE__ */ new Set();
  suspected = /* @__PURE__ */ new Set();
  urls = /* @__PURE__ */ new Set();
  learn(env2) {
    for (const [name, value = ""] of Object.entries(env2)) {
      if (!name.startsWith("SITEMINT_")) continue;
      if (name.endsWith("_KEY")) this.add(value.trim().replace(/^["']?(0x)?|["']$/gi, ""));
      else if (name.endsWith("_PASSWORD")) this.add(value);
      else if (name.endsWith("_SECRET")) this.add(value.trim().replace(/^whsec_/, ""));
      else if (name.endsWith("_TOKEN")) value.split(/[\s,]+/).forEach((token) => this.add(token));
      else this.suspectUrls(value);
    }
  }
  /** Masks a private key, and throws if an argument holds it: as a commit or a description it would go on chain. */
  addKey(text3) {
    const key = /[0-9a-f]{64}/i.exec(text3)?.[0].toLowerCase();
    if (!key) return;
    this.add(key);
    if (this.args.some((argument) => argument.toLowerCase().includes(key))) {
      const remedy2 = "Take it out, and out of the shell's history. A key is never given as an argument.";
      throw inputError("SecretInArgument", "An argument holds your private key.", remedy2);
    }
  }
  add(secret) {
    if (secret.length >= MIN_LENGTH) this.known.add(secret);
  }
  /** Every key, password and token of this run, and every URL that may hold one. */
  held() {
    return [...this.known, ...this.urls];
  }
  hide(text3) {
    return conceal(text3, this.known, MASK);
  }
  /** Also hides what only may be a secret, such as an argument that is either a commit or a key. For errors. */
  hideSuspected(text3) {
    return conceal(this.hide(text3), this.suspected, MASK);
  }
  suspectUrls(text3) {
    for (const [url, login = ""] of text3.matchAll(URLS)) {
      this.urls.add(url);
      if (login.length > 3) this.suspected.add(`${login}@`);
      const parts = secretParts(url.replace(/\/\/[^/?#]*/, "//host"));
      for (const part of parts) if (part.length >= MIN_LENGTH) this.suspected.add(part);
    }
  }
};

// src/cli/print/text.ts
var COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
var styled = (style) => (text3) => ({ style, text: text3 });
var bold = styled("bold");
var dim = styled("dim");
var red = styled("red");
var green = styled("green");
var yellow = styled("yellow");
var cyan = styled("cyan");
var DOUBLE_WIDTH = String.raw`[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]`;
var NO_WIDTH = String.raw`[\p{Mn}\p{Me}\p{Cf}]`;
var every = (characters) => new RegExp(characters, "gu");
function render(text3, colour, clean = escapeInvisible) {
  if (typeof text3 === "string") return clean(text3);
  if (Array.isArray(text3)) return text3.map((part) => render(part, colour, clean)).join("");
  const inner = render(text3.text, colour, clean);
  return colour && inner ? `\x1B[${COLOURS[text3.style]}m${inner}\x1B[0m` : inner;
}
function width(text3) {
  const plain = render(text3, false);
  if (/^[ -~]*$/.test(plain)) return plain.length;
  const wide = plain.match(every(DOUBLE_WIDTH)) ?? [];
  return [...plain.replace(every(NO_WIDTH), "")].length + wide.length;
}
function table(rows) {
  const trimmed = rows.map((row2) => row2.slice(0, row2.findLastIndex((cell) => width(cell) > 0) + 1));
  const widths = [];
  for (const row2 of trimmed) {
    row2.slice(0, -1).forEach((cell, column) => widths[column] = Math.max(widths[column] ?? 0, width(cell)));
  }
  return trimmed.map(
    (row2) => row2.map(
      (cell, column) => column === row2.length - 1 ? cell : [cell, " ".repeat((widths[column] ?? 0) - width(cell) + 2)]
    )
  );
}
function fields(rows) {
  return table(rows.flatMap(([label, value]) => value ? [[dim(label), value]] : []));
}
function indent(lines2) {
  return lines2.map((line) => ["  ", line]);
}

// src/cli/print/output.ts
var SPINNER = "\u280B\u2819\u2839\u2838\u283C\u2834\u2826\u2827\u2807\u280F";
var FRAME_MS = 80;
var LOG_MS = 1e4;
var CLEAR_LINE = "\r\x1B[K";
function hasColour(writer, env2) {
  if (env2.NO_COLOR) return false;
  if (env2.FORCE_COLOR) return !["0", "false"].includes(env2.FORCE_COLOR);
  return isInteractive(writer, env2);
}
function isInteractive(writer, env2) {
  return writer.isTTY === true && env2.TERM !== "dumb";
}
var Output = class {
  constructor(host) {
    this.host = host;
    this.secrets = new Secrets(host.args);
    this.secrets.learn(host.env);
  }
  host;
  secrets;
  json = false;
  warnings = [];
  running;
  reported = false;
  closed = false;
  /** Shows the current step. It may be called often: a terminal redraws one line, and a log is rate-limited. */
  progress(label, detail = "") {
    if (this.closed) return;
    const interactive = isInteractive(this.host.stderr, this.host.env);
    if (this.running?.label !== label) {
      this.endProgress();
      this.running = { label, detail, shownAt: 0 };
      if (interactive) this.running.timer = setInterval(() => this.draw(), FRAME_MS).unref();
    }
    const { shownAt } = this.running;
    this.running.detail = detail;
    if (Date.now() - shownAt < (interactive ? FRAME_MS : LOG_MS)) return;
    this.running.shownAt = Date.now();
    if (interactive) this.draw();
    else this.write(this.host.stderr, [shownAt && detail ? `${label}: ${detail}` : `${label}...`]);
  }
  /** Shows progress on a terminal only, and keeps it out of logs. */
  waiting(label) {
    if (isInteractive(this.host.stderr, this.host.env)) this.progress(label);
  }
  /** Ends the current step with a permanent line. */
  done(text3) {
    this.endProgress();
    this.note(isInteractive(this.host.stderr, this.host.env) ? [green("\u2713 "), text3] : text3);
  }
  note(...lines2) {
    this.write(this.host.stderr, lines2);
  }
  warn({ code, message }) {
    const clean = this.secrets.hide(message);
    if (!this.reported) {
      if (this.warnings.some((warning) => warning.message === clean)) return;
      this.warnings.push({ code, message: clean });
    }
    this.note([yellow("warning: "), clean]);
  }
  report({ json, lines: lines2 }) {
    this.endProgress();
    if (this.json) this.writeJson({ ok: true, ...json });
    else this.write(this.host.stdout, lines2);
    this.reported = true;
  }
  fail({ kind, code, stack, ...failure }, report) {
    this.endProgress();
    const message = this.secrets.hideSuspected(failure.message);
    const remedy2 = failure.remedy && this.secrets.hideSuspected(failure.remedy);
    if (this.json) this.writeJson({ ok: false, ...report?.json, error: { kind, code, message, remedy: remedy2 } });
    else if (report) this.write(this.host.stdout, report.lines);
    this.note([red(bold("error: ")), message, remedy2 ? ` ${remedy2}` : ""]);
    if (stack) this.note(...this.secrets.hideSuspected(stack).split("\n"));
  }
  endProgress() {
    if (this.running?.timer) this.host.stderr.write(CLEAR_LINE);
    clearInterval(this.running?.timer);
    this.running = void 0;
  }
  /** Silences a command that is still running after an interruption. */
  close() {
    this.endProgress();
    this.closed = true;
  }
  draw() {
    if (!this.running) return;
    const { stderr, env: env2 } = this.host;
    const frame = SPINNER.charAt(Math.floor(Date.now() / FRAME_MS) % SPINNER.length);
    const text3 = this.clean(`${this.running.label} ${this.running.detail}`);
    stderr.write(`${CLEAR_LINE}\x1B[?7l${render(cyan(frame), hasColour(stderr, env2))} ${text3}\x1B[?7h`);
  }
  clean = (text3) => escapeInvisible(this.secrets.hide(text3));
  write(writer, lines2) {
    if (this.closed || lines2.length === 0) return;
    if (this.running?.timer) this.host.stderr.write(CLEAR_LINE);
    const colour = hasColour(writer, this.host.env);
    writer.write(lines2.map((line) => `${render(line, colour, this.clean)}
`).join(""));
  }
  writeJson(result) {
    if (this.closed || this.reported) return;
    const json = JSON.stringify({ ...result, warnings: this.warnings }, (_key, value) => {
      if (typeof value === "string") return this.secrets.hide(value);
      return typeof value === "bigint" ? value.toString() : value ?? null;
    });
    this.host.stdout.write(`${escapeInvisible(json)}
`);
  }
};

// src/cli/program.ts
var import_commander = require("commander");

// src/core/chain/ens/resolve.ts
var import_ethers13 = require("ethers");

// src/core/dns/domain.ts
var DOMAIN = /^(?=.{1,253}$)(?:(?!-)[a-z0-9_-]{1,63}(?<!-)\.)+[a-z][a-z0-9-]{1,62}$/;
function asDomain(text3) {
  if (/[\s/\\:@?#%]/.test(text3) || !URL.canParse(`http://${text3}`)) return void 0;
  const domain = new URL(`http://${text3}`).hostname.replace(/\.$/, "");
  return DOMAIN.test(domain) ? domain : void 0;
}

// src/core/ipfs/multibase.ts
var BASE322 = "abcdefghijklmnopqrstuvwxyz234567";
var DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz";
var BASE62 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";
var ALPHABETS = {
  0: DIGITS.slice(0, 2),
  7: DIGITS.slice(0, 8),
  9: DIGITS.slice(0, 10),
  f: DIGITS.slice(0, 16),
  b: BASE322,
  c: BASE322,
  v: DIGITS.slice(0, 32),
  t: DIGITS.slice(0, 32),
  h: "ybndrfg8ejkmcpqxot1uwisza345h769",
  k: DIGITS,
  z: "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz",
  Z: "123456789abcdefghijkmnopqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ",
  m: `${BASE62}+/`,
  M: `${BASE62}+/`,
  u: `${BASE62}-_`,
  U: `${BASE62}-_`,
  "\u{1F680}": "\u{1F680}\u{1FA90}\u2604\u{1F6F0}\u{1F30C}\u{1F311}\u{1F312}\u{1F313}\u{1F314}\u{1F315}\u{1F316}\u{1F317}\u{1F318}\u{1F30D}\u{1F30F}\u{1F30E}\u{1F409}\u2600\u{1F4BB}\u{1F5A5}\u{1F4BE}\u{1F4BF}\u{1F602}\u2764\u{1F60D}\u{1F923}\u{1F60A}\u{1F64F}\u{1F495}\u{1F62D}\u{1F618}\u{1F44D}\u{1F605}\u{1F44F}\u{1F601}\u{1F525}\u{1F970}\u{1F494}\u{1F496}\u{1F499}\u{1F622}\u{1F914}\u{1F606}\u{1F644}\u{1F4AA}\u{1F609}\u263A\u{1F44C}\u{1F917}\u{1F49C}\u{1F614}\u{1F60E}\u{1F607}\u{1F339}\u{1F926}\u{1F389}\u{1F49E}\u270C\u2728\u{1F937}\u{1F631}\u{1F60C}\u{1F338}\u{1F64C}\u{1F60B}\u{1F497}\u{1F49A}\u{1F60F}\u{1F49B}\u{1F642}\u{1F493}\u{1F929}\u{1F604}\u{1F600}\u{1F5A4}\u{1F603}\u{1F4AF}\u{1F648}\u{1F447}\u{1F3B6}\u{1F612}\u{1F92D}\u2763\u{1F61C}\u{1F48B}\u{1F440}\u{1F62A}\u{1F611}\u{1F4A5}\u{1F64B}\u{1F61E}\u{1F629}\u{1F621}\u{1F92A}\u{1F44A}\u{1F973}\u{1F625}\u{1F924}\u{1F449}\u{1F483}\u{1F633}\u270B\u{1F61A}\u{1F61D}\u{1F634}\u{1F31F}\u{1F62C}\u{1F643}\u{1F340}\u{1F337}\u{1F63B}\u{1F613}\u2B50\u2705\u{1F97A}\u{1F308}\u{1F608}\u{1F918}\u{1F4A6}\u2714\u{1F623}\u{1F3C3}\u{1F490}\u2639\u{1F38A}\u{1F498}\u{1F620}\u261D\u{1F615}\u{1F33A}\u{1F382}\u{1F33B}\u{1F610}\u{1F595}\u{1F49D}\u{1F64A}\u{1F639}\u{1F5E3}\u{1F4AB}\u{1F480}\u{1F451}\u{1F3B5}\u{1F91E}\u{1F61B}\u{1F534}\u{1F624}\u{1F33C}\u{1F62B}\u26BD\u{1F919}\u2615\u{1F3C6}\u{1F92B}\u{1F448}\u{1F62E}\u{1F646}\u{1F37B}\u{1F343}\u{1F436}\u{1F481}\u{1F632}\u{1F33F}\u{1F9E1}\u{1F381}\u26A1\u{1F31E}\u{1F388}\u274C\u270A\u{1F44B}\u{1F630}\u{1F928}\u{1F636}\u{1F91D}\u{1F6B6}\u{1F4B0}\u{1F353}\u{1F4A2}\u{1F91F}\u{1F641}\u{1F6A8}\u{1F4A8}\u{1F92C}\u2708\u{1F380}\u{1F37A}\u{1F913}\u{1F619}\u{1F49F}\u{1F331}\u{1F616}\u{1F476}\u{1F974}\u25B6\u27A1\u2753\u{1F48E}\u{1F4B8}\u2B07\u{1F628}\u{1F31A}\u{1F98B}\u{1F637}\u{1F57A}\u26A0\u{1F645}\u{1F61F}\u{1F635}\u{1F44E}\u{1F932}\u{1F920}\u{1F927}\u{1F4CC}\u{1F535}\u{1F485}\u{1F9D0}\u{1F43E}\u{1F352}\u{1F617}\u{1F911}\u{1F30A}\u{1F92F}\u{1F437}\u260E\u{1F4A7}\u{1F62F}\u{1F486}\u{1F446}\u{1F3A4}\u{1F647}\u{1F351}\u2744\u{1F334}\u{1F4A3}\u{1F438}\u{1F48C}\u{1F4CD}\u{1F940}\u{1F922}\u{1F445}\u{1F4A1}\u{1F4A9}\u{1F450}\u{1F4F8}\u{1F47B}\u{1F910}\u{1F92E}\u{1F3BC}\u{1F975}\u{1F6A9}\u{1F34E}\u{1F34A}\u{1F47C}\u{1F48D}\u{1F4E3}\u{1F942}"
};
function decodeMultibase(text3) {
  const [prefix = "", ...characters] = text3.replace(/=+$/, "");
  const alphabet = [...ALPHABETS[prefix] ?? ""];
  const digits = characters.map((character) => alphabet.indexOf(character));
  if (digits.length === 0 || digits.includes(-1)) return void 0;
  const value = digits.reduce((sum, digit) => sum * BigInt(alphabet.length) + BigInt(digit), 0n);
  const bits = Math.log2(alphabet.length);
  if (!Number.isInteger(bits)) {
    const zeros = digits.findIndex((digit) => digit > 0);
    return zeros < 0 ? void 0 : toBytes(value, zeros + Math.ceil(value.toString(16).length / 2));
  }
  const spare = digits.length * bits % 8;
  if (spare >= bits || BigInt.asUintN(spare, value) > 0n) return void 0;
  return toBytes(value >> BigInt(spare), digits.length * bits >> 3);
}
function cidInBase36(cid) {
  return `k${BigInt(`0x${bytesToHex(cid)}`).toString(36)}`;
}
function toBytes(value, length) {
  return hexToBytes(value.toString(16).padStart(length * 2, "0"));
}

// src/core/ipfs/cid-input.ts
var MAX_CID_LENGTH = 1200;
function decodeCid(text3) {
  if (text3.length > MAX_CID_LENGTH) return void 0;
  for (const spelling of text3.startsWith("Qm") ? [`z${text3}`] : [text3, text3.toLowerCase()]) {
    const bytes = decodeMultibase(spelling);
    try {
      if (bytes) return cidFromBytes(bytes);
    } catch {
      continue;
    }
  }
  return void 0;
}
function findInAddress(text3, namespace, decode2) {
  const shapes = [
    `^${namespace}:/{0,3}(?:${namespace}/)?([^/?#]+)([^?#]*)`,
    `^(?:https?://)?([^/.]+)\\.${namespace}\\.[^/?#]+([^?#]*)`,
    `^(?:https?://[^/]+|dweb:|[^/.][^/.]*[.:][^/]+)?/?${namespace}/([^/?#]+)([^?#]*)`,
    "^([^/?#]+)([^?#]*)"
  ];
  for (const shape2 of shapes) {
    const [, id7 = "", path = ""] = new RegExp(shape2, "i").exec(text3) ?? [];
    const found = decode2(id7.replace(/%3d/gi, "="));
    if (found === void 0) continue;
    if (/^\/*$/.test(path)) return found;
    throw new SitemintError("input", "CidHasPath", `The path ${quote(path)} follows ${printable(id7)}.`, {
      remedy: "A build is a whole folder: leave the path out, or give the CID of what is at that path."
    });
  }
  return void 0;
}
function tryParseCid(text3) {
  const trimmed = trimPasted(text3);
  return decodeCid(trimmed) ?? findInAddress(trimmed, "ipfs", decodeCid);
}
function parseCid(text3) {
  const cid = tryParseCid(text3);
  if (cid) return cid;
  throw new SitemintError("input", "InvalidCid", `${describePasted(text3)} is not a CID.`, {
    remedy: "Copy all of it: a CID starts with bafy or Qm, and may follow ipfs:// or a gateway's /ipfs/."
  });
}

// src/core/ipfs/contenthash.ts
var IPFS = "e301";
var IPNS = "e501";
var SWARM = "e40101fa011b20";
var ARWEAVE = "90b2ca05";
var FIXED_CID = /^e301(01(70|55))?1220[0-9a-f]{64}$/;
var LIBP2P_KEY = 114;
var MAX_INLINE_BYTES = 128;
function cidToContenthash(cid) {
  return `0x${IPFS}${bytesToHex(cidToBytes(cid))}`;
}
function decodeContenthash(value) {
  const digits = typeof value === "string" ? value.toLowerCase().replace(/^0x/, "") : bytesToHex(value);
  if (!/^[0-9a-f]*$/.test(digits) || digits.length % 2 !== 0) throw invalid3(String(value));
  return digits === "" ? void 0 : describe(digits);
}
function parseContenthash(text3) {
  const digits = encode(trimPasted(text3));
  const contenthash = digits === void 0 ? void 0 : describe(digits);
  if (!contenthash || contenthash.protocol === "unknown") throw invalid3(text3);
  return contenthash;
}
function describe(digits) {
  const hex = `0x${digits}`;
  const after = (prefix) => hexToBytes(digits.startsWith(prefix) ? digits.slice(prefix.length) : "");
  const cid = cidIn(after(IPFS));
  if (cid) return { protocol: "ipfs", text: `ipfs://${cid}`, hex, cid, mutable: !FIXED_CID.test(digits) };
  const key = cidIn(after(IPNS));
  const name = key && (dnslinkIn(key) ?? cidInBase36(cidToBytes(key)));
  if (name) return { protocol: "ipns", text: `ipns://${name}`, hex, mutable: true };
  if (after(SWARM).length === 32) {
    return { protocol: "swarm", text: `bzz://${bytesToHex(after(SWARM))}`, hex, mutable: true };
  }
  if (after(ARWEAVE).length === 32) {
    return { protocol: "arweave", text: `ar://${bytesToBase64Url(after(ARWEAVE))}`, hex, mutable: false };
  }
  return { protocol: "unknown", text: hex, hex, mutable: true };
}
function encode(text3) {
  const hex = /^0x((?:[0-9a-f]{2})+)$/i.exec(text3)?.[1];
  if (hex) return hex.toLowerCase();
  const swarm = /^(?:bzz|swarm):\/*(?:0x)?([0-9a-f]{64})\/?$/i.exec(text3)?.[1];
  if (swarm) return SWARM + swarm.toLowerCase();
  const arweave = /^(?:ar|arweave):\/*([\w-]{43})\/?$/i.exec(text3)?.[1];
  if (arweave) return ARWEAVE + bytesToHex(base64ToBytes(arweave));
  const cid = tryParseCid(text3);
  if (cid && cidParts(cid).codec !== LIBP2P_KEY) return cidToContenthash(cid).slice(2);
  const key = cid ?? findInAddress(text3, "ipns", decodeKey) ?? findDnslink(text3);
  return key && IPNS + bytesToHex(cidToBytes(key));
}
function decodeKey(text3) {
  if (!/^1[1-9A-HJ-NP-Za-km-z]{40,60}$/.test(text3)) {
    const cid = decodeCid(text3);
    return cid && text3.startsWith("Qm") ? cidFromParts({ ...cidParts(cid), codec: LIBP2P_KEY }) : cid;
  }
  const multihash = decodeMultibase(`z${text3}`);
  return multihash?.[0] === IDENTITY ? cidIn(Uint8Array.of(1, LIBP2P_KEY, ...multihash)) : void 0;
}
function findDnslink(text3) {
  const domain = asDomain(/^(?:ipns:\/{0,3}|(?:https?:\/\/[^/]+)?\/ipns\/)([^/?#]+)\/*$/i.exec(text3)?.[1] ?? "");
  if (!domain || domain.length > MAX_INLINE_BYTES) return void 0;
  return cidFromParts({ codec: DAG_PB, hash: IDENTITY, digest: utf8ToBytes(domain) });
}
function dnslinkIn(key) {
  const { hash: hash4, digest } = cidParts(key);
  const name = hash4 === IDENTITY ? bytesToUtf8(digest) : "";
  return asDomain(name) === name ? name : void 0;
}
function cidIn(bytes) {
  try {
    return cidFromBytes(bytes);
  } catch (error) {
    if (error instanceof MalformedBytes) return void 0;
    throw error;
  }
}
function invalid3(text3) {
  return new SitemintError("input", "InvalidContenthash", `${describePasted(text3)} is not a CID or a content hash.`, {
    remedy: "Give a CID, or an ipfs://, ipns://, bzz:// or ar:// address."
  });
}

// src/core/chain/rpc/transport.ts
var NodeRefusal = class extends SitemintError {
  constructor(message, repeated = false) {
    super("network", "NodeFailed", message, { remedy: "Try again, or use another node." });
    this.repeated = repeated;
  }
  repeated;
};
var NodeBusy = class extends SitemintError {
  constructor(message) {
    super("network", "NodeFailed", message, { remedy: "Try again later, or use another node." });
  }
};
function unlessRefused(request2) {
  return request2.catch((error) => {
    if (error instanceof NodeRefusal) return void 0;
    throw error;
  });
}
function providerTransport(provider) {
  return {
    name: "the given provider",
    clean: (text3) => serverWords(text3, (words2) => words2.replace(/\b(http|ws)s?:\/\/\S+/gi, redactUrl)),
    request: (method, params) => provider.request({ method, params }).then(
      (result) => ({ result }),
      (error) => ({ error: Object(error) })
    ),
    close: () => void 0
  };
}

// src/core/chain/rpc/blocks.ts
var lastWrites = /* @__PURE__ */ new WeakMap();
var calls = /* @__PURE__ */ new WeakMap();
async function atBlock(target, block) {
  const { chain } = target;
  return { ...target, chain: fixedAt(chain, block ?? chain.block ?? await headNumber(chain)) };
}
function fixedAt(chain, block) {
  if (chain.block === block && calls.has(chain)) return chain;
  const fixed = { ...chain, block };
  calls.set(fixed, /* @__PURE__ */ new Map());
  return fixed;
}
function callAt(chain, call) {
  const { to, data, from, value } = call;
  const [made, key] = [calls.get(chain), `${to} ${data} ${from} ${value}`];
  const known = made?.get(key);
  if (known) return known;
  const reply = chain.provider.call({ to, data, from, value, blockTag: chain.block });
  made?.set(key, reply);
  reply.catch((error) => error instanceof SitemintError && error.kind === "network" && made?.delete(key));
  return reply;
}
function toBlockTag(tag) {
  return typeof tag === "number" ? `0x${tag.toString(16)}` : tag;
}
async function readBlock(chain, tag) {
  const block = await chain.provider.send("eth_getBlockByNumber", [toBlockTag(tag), false]);
  if (!block) return void 0;
  const baseFee = /^0x[0-9a-f]+$/i.test(block.baseFeePerGas) ? BigInt(block.baseFeePerGas) : void 0;
  const { hash: hash4, parentHash } = block;
  return { number: Number(block.number), hash: hash4, parentHash, timestamp: Number(block.timestamp), baseFee };
}
async function latestBlock(chain) {
  const block = await readBlock(chain, "latest");
  if (block && Number.isSafeInteger(block.number)) return block;
  throw new SitemintError("network", "NodeFailed", `The node at ${chain.endpoint} gave no latest block.`, {
    remedy: "Try again, or use another node."
  });
}
async function headNumber(chain) {
  const { provider } = chain;
  const head2 = await provider.getBlockNumber();
  const written = lastWrites.get(provider);
  if (!written || written.blockNumber <= head2) return head2;
  const receipt = await provider.send("eth_getTransactionReceipt", [written.hash]);
  return Math.max(head2, Number(receipt?.blockNumber ?? 0));
}
function noteWrite({ provider }, { hash: hash4, blockNumber }) {
  lastWrites.set(provider, { hash: hash4, blockNumber });
}
async function chainTime(chain) {
  const next = chain.local ? await unlessRefused(readBlock(chain, "pending")) : void 0;
  return (next ?? await latestBlock(chain)).timestamp;
}
async function isDevelopmentNode({ provider }) {
  return /^(anvil|hardhat)/i.test(await provider.send("web3_clientVersion", []).catch(() => ""));
}

// src/core/chain/contract-errors.ts
var import_ethers10 = require("ethers");

// src/core/generated/factories/Forwarder__factory.ts
var import_ethers = require("ethers");
var _abi = [
  {
    inputs: [],
    stateMutability: "nonpayable",
    type: "constructor"
  },
  {
    inputs: [
      {
        internalType: "uint48",
        name: "deadline",
        type: "uint48"
      }
    ],
    name: "ERC2771ForwarderExpiredRequest",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "signer",
        type: "address"
      },
      {
        internalType: "address",
        name: "from",
        type: "address"
      }
    ],
    name: "ERC2771ForwarderInvalidSigner",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "requestedValue",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "msgValue",
        type: "uint256"
      }
    ],
    name: "ERC2771ForwarderMismatchedValue",
    type: "error"
  },
  {
    inputs: [],
    name: "ERC2771ForwarderNoRefundReceiver",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "target",
        type: "address"
      },
      {
        internalType: "address",
        name: "forwarder",
        type: "address"
      }
    ],
    name: "ERC2771UntrustfulTarget",
    type: "error"
  },
  {
    inputs: [],
    name: "FailedCall",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "balance",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "needed",
        type: "uint256"
      }
    ],
    name: "InsufficientBalance",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        internalType: "uint256",
        name: "currentNonce",
        type: "uint256"
      }
    ],
    name: "InvalidAccountNonce",
    type: "error"
  },
  {
    inputs: [],
    name: "InvalidShortString",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "str",
        type: "string"
      }
    ],
    name: "StringTooLong",
    type: "error"
  },
  {
    anonymous: false,
    inputs: [],
    name: "EIP712DomainChanged",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "address",
        name: "signer",
        type: "address"
      },
      {
        indexed: false,
        internalType: "uint256",
        name: "nonce",
        type: "uint256"
      },
      {
        indexed: false,
        internalType: "bool",
        name: "success",
        type: "bool"
      }
    ],
    name: "ExecutedForwardRequest",
    type: "event"
  },
  {
    inputs: [],
    name: "eip712Domain",
    outputs: [
      {
        internalType: "bytes1",
        name: "fields",
        type: "bytes1"
      },
      {
        internalType: "string",
        name: "name",
        type: "string"
      },
      {
        internalType: "string",
        name: "version",
        type: "string"
      },
      {
        internalType: "uint256",
        name: "chainId",
        type: "uint256"
      },
      {
        internalType: "address",
        name: "verifyingContract",
        type: "address"
      },
      {
        internalType: "bytes32",
        name: "salt",
        type: "bytes32"
      },
      {
        internalType: "uint256[]",
        name: "extensions",
        type: "uint256[]"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        components: [
          {
            internalType: "address",
            name: "from",
            type: "address"
          },
          {
            internalType: "address",
            name: "to",
            type: "address"
          },
          {
            internalType: "uint256",
            name: "value",
            type: "uint256"
          },
          {
            internalType: "uint256",
            name: "gas",
            type: "uint256"
          },
          {
            internalType: "uint48",
            name: "deadline",
            type: "uint48"
          },
          {
            internalType: "bytes",
            name: "data",
            type: "bytes"
          },
          {
            internalType: "bytes",
            name: "signature",
            type: "bytes"
          }
        ],
        internalType: "struct ERC2771Forwarder.ForwardRequestData",
        name: "request",
        type: "tuple"
      }
    ],
    name: "execute",
    outputs: [],
    stateMutability: "payable",
    type: "function"
  },
  {
    inputs: [
      {
        components: [
          {
            internalType: "address",
            name: "from",
            type: "address"
          },
          {
            internalType: "address",
            name: "to",
            type: "address"
          },
          {
            internalType: "uint256",
            name: "value",
            type: "uint256"
          },
          {
            internalType: "uint256",
            name: "gas",
            type: "uint256"
          },
          {
            internalType: "uint48",
            name: "deadline",
            type: "uint48"
          },
          {
            internalType: "bytes",
            name: "data",
            type: "bytes"
          },
          {
            internalType: "bytes",
            name: "signature",
            type: "bytes"
          }
        ],
        internalType: "struct ERC2771Forwarder.ForwardRequestData[]",
        name: "requests",
        type: "tuple[]"
      },
      {
        internalType: "address payable",
        name: "refundReceiver",
        type: "address"
      }
    ],
    name: "executeBatch",
    outputs: [],
    stateMutability: "payable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "owner",
        type: "address"
      }
    ],
    name: "nonces",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        components: [
          {
            internalType: "address",
            name: "from",
            type: "address"
          },
          {
            internalType: "address",
            name: "to",
            type: "address"
          },
          {
            internalType: "uint256",
            name: "value",
            type: "uint256"
          },
          {
            internalType: "uint256",
            name: "gas",
            type: "uint256"
          },
          {
            internalType: "uint48",
            name: "deadline",
            type: "uint48"
          },
          {
            internalType: "bytes",
            name: "data",
            type: "bytes"
          },
          {
            internalType: "bytes",
            name: "signature",
            type: "bytes"
          }
        ],
        internalType: "struct ERC2771Forwarder.ForwardRequestData",
        name: "request",
        type: "tuple"
      }
    ],
    name: "verify",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  }
];
var Forwarder__factory = class {
  static abi = _abi;
  static createInterface() {
    return new import_ethers.Interface(_abi);
  }
  static connect(address2, runner) {
    return new import_ethers.Contract(address2, _abi, runner);
  }
};

// src/core/generated/factories/MirrorRegistry__factory.ts
var import_ethers2 = require("ethers");
var _abi2 = [
  {
    inputs: [
      {
        internalType: "address",
        name: "siteRouter",
        type: "address"
      },
      {
        internalType: "address",
        name: "forwarder",
        type: "address"
      }
    ],
    stateMutability: "nonpayable",
    type: "constructor"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "AccountBlocked",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "target",
        type: "address"
      }
    ],
    name: "AddressEmptyCode",
    type: "error"
  },
  {
    inputs: [],
    name: "EnforcedPause",
    type: "error"
  },
  {
    inputs: [],
    name: "FailedCall",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "url",
        type: "string"
      }
    ],
    name: "InvalidMirrorURL",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "id",
        type: "uint256"
      }
    ],
    name: "MirrorExists",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "MissingCollectionRole",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "MissingSiteRole",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "NoSuchSite",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "NotOwner",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "SiteBlocked",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "field",
        type: "string"
      },
      {
        internalType: "uint256",
        name: "length",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "limit",
        type: "uint256"
      }
    ],
    name: "TooLong",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "UnknownBuild",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "id",
        type: "uint256"
      }
    ],
    name: "UnknownMirror",
    type: "error"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        indexed: false,
        internalType: "bool",
        name: "enabled",
        type: "bool"
      }
    ],
    name: "AutoApproveSet",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "id",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "address",
        name: "host",
        type: "address"
      },
      {
        indexed: false,
        internalType: "string",
        name: "url",
        type: "string"
      },
      {
        indexed: false,
        internalType: "bytes",
        name: "contenthash",
        type: "bytes"
      }
    ],
    name: "MirrorAdded",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "id",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "address",
        name: "verifier",
        type: "address"
      },
      {
        indexed: false,
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "MirrorAttested",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "id",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "address",
        name: "sender",
        type: "address"
      }
    ],
    name: "MirrorRemoved",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "id",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        indexed: false,
        internalType: "bool",
        name: "approved",
        type: "bool"
      }
    ],
    name: "MirrorReviewed",
    type: "event"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        internalType: "string",
        name: "url",
        type: "string"
      },
      {
        internalType: "bytes",
        name: "contenthash",
        type: "bytes"
      }
    ],
    name: "addMirror",
    outputs: [
      {
        internalType: "uint256",
        name: "id",
        type: "uint256"
      }
    ],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "approvedMirrorCount",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "id",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "attestMirror",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "autoApprove",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "offset",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "limit",
        type: "uint256"
      }
    ],
    name: "getApprovedMirrors",
    outputs: [
      {
        components: [
          {
            internalType: "uint256",
            name: "id",
            type: "uint256"
          },
          {
            internalType: "uint256",
            name: "tokenId",
            type: "uint256"
          },
          {
            internalType: "address",
            name: "host",
            type: "address"
          },
          {
            internalType: "string",
            name: "url",
            type: "string"
          },
          {
            internalType: "bytes",
            name: "contenthash",
            type: "bytes"
          },
          {
            internalType: "enum MirrorStatus",
            name: "status",
            type: "uint8"
          },
          {
            internalType: "uint256",
            name: "attestedVersion",
            type: "uint256"
          }
        ],
        internalType: "struct Mirror[]",
        name: "",
        type: "tuple[]"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "id",
        type: "uint256"
      }
    ],
    name: "getMirror",
    outputs: [
      {
        components: [
          {
            internalType: "uint256",
            name: "id",
            type: "uint256"
          },
          {
            internalType: "uint256",
            name: "tokenId",
            type: "uint256"
          },
          {
            internalType: "address",
            name: "host",
            type: "address"
          },
          {
            internalType: "string",
            name: "url",
            type: "string"
          },
          {
            internalType: "bytes",
            name: "contenthash",
            type: "bytes"
          },
          {
            internalType: "enum MirrorStatus",
            name: "status",
            type: "uint8"
          },
          {
            internalType: "uint256",
            name: "attestedVersion",
            type: "uint256"
          }
        ],
        internalType: "struct Mirror",
        name: "",
        type: "tuple"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "offset",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "limit",
        type: "uint256"
      }
    ],
    name: "getMirrors",
    outputs: [
      {
        components: [
          {
            internalType: "uint256",
            name: "id",
            type: "uint256"
          },
          {
            internalType: "uint256",
            name: "tokenId",
            type: "uint256"
          },
          {
            internalType: "address",
            name: "host",
            type: "address"
          },
          {
            internalType: "string",
            name: "url",
            type: "string"
          },
          {
            internalType: "bytes",
            name: "contenthash",
            type: "bytes"
          },
          {
            internalType: "enum MirrorStatus",
            name: "status",
            type: "uint8"
          },
          {
            internalType: "uint256",
            name: "attestedVersion",
            type: "uint256"
          }
        ],
        internalType: "struct Mirror[]",
        name: "",
        type: "tuple[]"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "forwarder",
        type: "address"
      }
    ],
    name: "isTrustedForwarder",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "mirrorCount",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes[]",
        name: "data",
        type: "bytes[]"
      }
    ],
    name: "multicall",
    outputs: [
      {
        internalType: "bytes[]",
        name: "results",
        type: "bytes[]"
      }
    ],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "id",
        type: "uint256"
      }
    ],
    name: "removeMirror",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "id",
        type: "uint256"
      },
      {
        internalType: "bool",
        name: "approved",
        type: "bool"
      }
    ],
    name: "reviewMirror",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [],
    name: "router",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        internalType: "bool",
        name: "enabled",
        type: "bool"
      }
    ],
    name: "setAutoApprove",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [],
    name: "trustedForwarder",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  }
];
var MirrorRegistry__factory = class {
  static abi = _abi2;
  static createInterface() {
    return new import_ethers2.Interface(_abi2);
  }
  static connect(address2, runner) {
    return new import_ethers2.Contract(address2, _abi2, runner);
  }
};

// src/core/generated/factories/NameWriter__factory.ts
var import_ethers3 = require("ethers");
var _abi3 = [
  {
    inputs: [
      {
        internalType: "uint256",
        name: "available",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "needed",
        type: "uint256"
      }
    ],
    name: "InsufficientGas",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "caller",
        type: "address"
      }
    ],
    name: "NotWritersSite",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "epoch",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "currentEpoch",
        type: "uint256"
      }
    ],
    name: "WriterExpired",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "router",
        type: "address"
      },
      {
        internalType: "uint64",
        name: "tokenId",
        type: "uint64"
      },
      {
        internalType: "uint64",
        name: "epoch",
        type: "uint64"
      }
    ],
    name: "createWriter",
    outputs: [
      {
        internalType: "address",
        name: "writer",
        type: "address"
      }
    ],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "resolver",
        type: "address"
      },
      {
        internalType: "string",
        name: "name",
        type: "string"
      },
      {
        internalType: "bytes",
        name: "contenthash",
        type: "bytes"
      },
      {
        internalType: "uint256",
        name: "gasLimit",
        type: "uint256"
      }
    ],
    name: "write",
    outputs: [
      {
        internalType: "bool",
        name: "accepted",
        type: "bool"
      },
      {
        internalType: "bytes",
        name: "reason",
        type: "bytes"
      }
    ],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "router",
        type: "address"
      },
      {
        internalType: "uint64",
        name: "tokenId",
        type: "uint64"
      },
      {
        internalType: "uint64",
        name: "epoch",
        type: "uint64"
      }
    ],
    name: "writerAddress",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  }
];
var NameWriter__factory = class {
  static abi = _abi3;
  static createInterface() {
    return new import_ethers3.Interface(_abi3);
  }
  static connect(address2, runner) {
    return new import_ethers3.Contract(address2, _abi3, runner);
  }
};

// src/core/generated/factories/Site__factory.ts
var import_ethers4 = require("ethers");
var _abi4 = [
  {
    inputs: [
      {
        internalType: "address",
        name: "forwarder",
        type: "address"
      },
      {
        internalType: "address",
        name: "nameWriterTemplate",
        type: "address"
      }
    ],
    stateMutability: "nonpayable",
    type: "constructor"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "AccountBlocked",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "target",
        type: "address"
      }
    ],
    name: "AddressEmptyCode",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        internalType: "address",
        name: "reviewer",
        type: "address"
      }
    ],
    name: "AlreadyWithdrawn",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        internalType: "enum BuildStatus",
        name: "status",
        type: "uint8"
      }
    ],
    name: "BuildNotPending",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        internalType: "enum BuildStatus",
        name: "status",
        type: "uint8"
      }
    ],
    name: "BuildNotReleased",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "caller",
        type: "address"
      }
    ],
    name: "CannotInitialize",
    type: "error"
  },
  {
    inputs: [],
    name: "EmptyContenthash",
    type: "error"
  },
  {
    inputs: [],
    name: "EnforcedPause",
    type: "error"
  },
  {
    inputs: [],
    name: "FailedCall",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        internalType: "address",
        name: "reviewer",
        type: "address"
      }
    ],
    name: "IneligibleReviewer",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "length",
        type: "uint256"
      }
    ],
    name: "InvalidCommit",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "InvalidMember",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "name",
        type: "string"
      }
    ],
    name: "InvalidName",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "named",
        type: "address"
      },
      {
        internalType: "address",
        name: "running",
        type: "address"
      }
    ],
    name: "LogicChanged",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "MissingCollectionRole",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "MissingSiteRole",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "MutableContent",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "resolver",
        type: "address"
      },
      {
        internalType: "bytes",
        name: "reason",
        type: "bytes"
      }
    ],
    name: "NameWriteRefused",
    type: "error"
  },
  {
    inputs: [],
    name: "NoLinkedName",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "NoSuchSite",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "approvals",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "threshold",
        type: "uint256"
      }
    ],
    name: "NotEnoughApprovals",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "NotOwner",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "delay",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "limit",
        type: "uint256"
      }
    ],
    name: "ReviewDelayTooLong",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "promotableAt",
        type: "uint256"
      }
    ],
    name: "ReviewNotOver",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "SiteBlocked",
    type: "error"
  },
  {
    inputs: [],
    name: "ThresholdNeedsDelay",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "field",
        type: "string"
      },
      {
        internalType: "uint256",
        name: "length",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "limit",
        type: "uint256"
      }
    ],
    name: "TooLong",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "limit",
        type: "uint256"
      }
    ],
    name: "TooManyReviewers",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "UnknownBuild",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "UnknownRole",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "WrongContenthash",
    type: "error"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: false,
        internalType: "uint8",
        name: "threshold",
        type: "uint8"
      }
    ],
    name: "ApprovalThresholdSet",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "address",
        name: "reviewer",
        type: "address"
      }
    ],
    name: "ApprovalWithdrawn",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: false,
        internalType: "bool",
        name: "enabled",
        type: "bool"
      }
    ],
    name: "AutoUpgradeSet",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "address",
        name: "beacon",
        type: "address"
      }
    ],
    name: "BeaconUpgraded",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "address",
        name: "reviewer",
        type: "address"
      }
    ],
    name: "BuildApproved",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "address",
        name: "verifier",
        type: "address"
      },
      {
        indexed: false,
        internalType: "bool",
        name: "verified",
        type: "bool"
      }
    ],
    name: "BuildAttested",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "BuildLapsed",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "address",
        name: "publisher",
        type: "address"
      },
      {
        indexed: false,
        internalType: "bytes",
        name: "contenthash",
        type: "bytes"
      },
      {
        indexed: false,
        internalType: "bytes",
        name: "commit",
        type: "bytes"
      },
      {
        indexed: false,
        internalType: "uint256",
        name: "promotableAt",
        type: "uint256"
      }
    ],
    name: "BuildPublished",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "address",
        name: "sender",
        type: "address"
      }
    ],
    name: "BuildRevoked",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "LiveVersionSet",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: false,
        internalType: "string",
        name: "name",
        type: "string"
      },
      {
        indexed: true,
        internalType: "address",
        name: "resolver",
        type: "address"
      }
    ],
    name: "NameLinked",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        indexed: false,
        internalType: "bytes",
        name: "reason",
        type: "bytes"
      }
    ],
    name: "NameSyncFailed",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "NameSynced",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [],
    name: "NameUnlinked",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        components: [
          {
            internalType: "string",
            name: "name",
            type: "string"
          },
          {
            internalType: "string",
            name: "description",
            type: "string"
          },
          {
            internalType: "string",
            name: "externalURL",
            type: "string"
          },
          {
            internalType: "string",
            name: "image",
            type: "string"
          },
          {
            internalType: "string",
            name: "repository",
            type: "string"
          }
        ],
        indexed: false,
        internalType: "struct Profile",
        name: "profile",
        type: "tuple"
      }
    ],
    name: "ProfileSet",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: false,
        internalType: "uint32",
        name: "delay",
        type: "uint32"
      }
    ],
    name: "ReviewDelaySet",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint8",
        name: "role",
        type: "uint8"
      },
      {
        indexed: true,
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        indexed: true,
        internalType: "address",
        name: "sender",
        type: "address"
      }
    ],
    name: "RoleGranted",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint8",
        name: "role",
        type: "uint8"
      },
      {
        indexed: true,
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        indexed: true,
        internalType: "address",
        name: "sender",
        type: "address"
      }
    ],
    name: "RoleRevoked",
    type: "event"
  },
  {
    inputs: [],
    name: "approvalThreshold",
    outputs: [
      {
        internalType: "uint8",
        name: "",
        type: "uint8"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        internalType: "bytes",
        name: "contenthash",
        type: "bytes"
      }
    ],
    name: "approveBuild",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        internalType: "bool",
        name: "verified",
        type: "bool"
      }
    ],
    name: "attest",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [],
    name: "autoUpgrade",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "buildCount",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "getBuild",
    outputs: [
      {
        components: [
          {
            internalType: "bytes",
            name: "contenthash",
            type: "bytes"
          },
          {
            internalType: "bytes",
            name: "commit",
            type: "bytes"
          },
          {
            internalType: "string",
            name: "repository",
            type: "string"
          },
          {
            internalType: "uint64",
            name: "publishedAt",
            type: "uint64"
          },
          {
            internalType: "enum BuildStatus",
            name: "status",
            type: "uint8"
          },
          {
            internalType: "bool",
            name: "verified",
            type: "bool"
          }
        ],
        internalType: "struct Build",
        name: "build",
        type: "tuple"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "offset",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "limit",
        type: "uint256"
      }
    ],
    name: "getBuilds",
    outputs: [
      {
        components: [
          {
            internalType: "bytes",
            name: "contenthash",
            type: "bytes"
          },
          {
            internalType: "bytes",
            name: "commit",
            type: "bytes"
          },
          {
            internalType: "string",
            name: "repository",
            type: "string"
          },
          {
            internalType: "uint64",
            name: "publishedAt",
            type: "uint64"
          },
          {
            internalType: "enum BuildStatus",
            name: "status",
            type: "uint8"
          },
          {
            internalType: "bool",
            name: "verified",
            type: "bool"
          }
        ],
        internalType: "struct Build[]",
        name: "builds",
        type: "tuple[]"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      },
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "grantRole",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        internalType: "address",
        name: "reviewer",
        type: "address"
      }
    ],
    name: "hasApproved",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      },
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "hasRole",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "implementation",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "siteLabel",
        type: "string"
      },
      {
        components: [
          {
            internalType: "string",
            name: "name",
            type: "string"
          },
          {
            internalType: "string",
            name: "description",
            type: "string"
          },
          {
            internalType: "string",
            name: "externalURL",
            type: "string"
          },
          {
            internalType: "string",
            name: "image",
            type: "string"
          },
          {
            internalType: "string",
            name: "repository",
            type: "string"
          }
        ],
        internalType: "struct Profile",
        name: "firstProfile",
        type: "tuple"
      },
      {
        internalType: "bytes",
        name: "contenthash",
        type: "bytes"
      },
      {
        internalType: "bytes",
        name: "commit",
        type: "bytes"
      }
    ],
    name: "initialize",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "forwarder",
        type: "address"
      }
    ],
    name: "isTrustedForwarder",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "label",
    outputs: [
      {
        internalType: "string",
        name: "",
        type: "string"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "name",
        type: "string"
      },
      {
        internalType: "address",
        name: "resolver",
        type: "address"
      }
    ],
    name: "linkName",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [],
    name: "linkedName",
    outputs: [
      {
        internalType: "string",
        name: "",
        type: "string"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "linkedResolver",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "liveContenthash",
    outputs: [
      {
        internalType: "bytes",
        name: "",
        type: "bytes"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "liveVersion",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes[]",
        name: "data",
        type: "bytes[]"
      }
    ],
    name: "multicall",
    outputs: [
      {
        internalType: "bytes[]",
        name: "results",
        type: "bytes[]"
      }
    ],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [],
    name: "nameWriter",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "owner",
    outputs: [
      {
        internalType: "address",
        name: "holder",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "pendingVersion",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "pendingVotes",
    outputs: [
      {
        components: [
          {
            internalType: "address",
            name: "reviewer",
            type: "address"
          },
          {
            internalType: "enum Vote",
            name: "vote",
            type: "uint8"
          }
        ],
        internalType: "struct ReviewerVote[]",
        name: "votes",
        type: "tuple[]"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "profile",
    outputs: [
      {
        components: [
          {
            internalType: "string",
            name: "name",
            type: "string"
          },
          {
            internalType: "string",
            name: "description",
            type: "string"
          },
          {
            internalType: "string",
            name: "externalURL",
            type: "string"
          },
          {
            internalType: "string",
            name: "image",
            type: "string"
          },
          {
            internalType: "string",
            name: "repository",
            type: "string"
          }
        ],
        internalType: "struct Profile",
        name: "",
        type: "tuple"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "promotableAt",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "promote",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes",
        name: "contenthash",
        type: "bytes"
      },
      {
        internalType: "bytes",
        name: "commit",
        type: "bytes"
      }
    ],
    name: "publish",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "renounceRole",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [],
    name: "reviewDelay",
    outputs: [
      {
        internalType: "uint32",
        name: "",
        type: "uint32"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "revokeBuild",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      },
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "revokeRole",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "roleMembers",
    outputs: [
      {
        internalType: "address[]",
        name: "",
        type: "address[]"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "rollback",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [],
    name: "router",
    outputs: [
      {
        internalType: "address",
        name: "siteRouter",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint8",
        name: "k",
        type: "uint8"
      }
    ],
    name: "setApprovalThreshold",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bool",
        name: "enabled",
        type: "bool"
      }
    ],
    name: "setAutoUpgrade",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        components: [
          {
            internalType: "string",
            name: "name",
            type: "string"
          },
          {
            internalType: "string",
            name: "description",
            type: "string"
          },
          {
            internalType: "string",
            name: "externalURL",
            type: "string"
          },
          {
            internalType: "string",
            name: "image",
            type: "string"
          },
          {
            internalType: "string",
            name: "repository",
            type: "string"
          }
        ],
        internalType: "struct Profile",
        name: "newProfile",
        type: "tuple"
      }
    ],
    name: "setProfile",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint32",
        name: "delay",
        type: "uint32"
      }
    ],
    name: "setReviewDelay",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes4",
        name: "interfaceId",
        type: "bytes4"
      }
    ],
    name: "supportsInterface",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "pure",
    type: "function"
  },
  {
    inputs: [],
    name: "syncName",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [],
    name: "tokenId",
    outputs: [
      {
        internalType: "uint256",
        name: "id",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "trustedForwarder",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "unlinkName",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "fallbackVersion",
        type: "uint256"
      }
    ],
    name: "veto",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "withdrawApproval",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  }
];
var Site__factory = class {
  static abi = _abi4;
  static createInterface() {
    return new import_ethers4.Interface(_abi4);
  }
  static connect(address2, runner) {
    return new import_ethers4.Contract(address2, _abi4, runner);
  }
};

// src/core/generated/factories/SiteMinter__factory.ts
var import_ethers5 = require("ethers");
var _abi5 = [
  {
    inputs: [
      {
        internalType: "address",
        name: "siteRouter",
        type: "address"
      },
      {
        internalType: "address",
        name: "upgrader",
        type: "address"
      },
      {
        internalType: "address",
        name: "registry",
        type: "address"
      },
      {
        internalType: "address",
        name: "universalResolver",
        type: "address"
      }
    ],
    stateMutability: "nonpayable",
    type: "constructor"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "AccountBlocked",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "target",
        type: "address"
      }
    ],
    name: "AddressEmptyCode",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "readyAt",
        type: "uint256"
      }
    ],
    name: "CommitmentTooNew",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "implementation",
        type: "address"
      }
    ],
    name: "ERC1967InvalidImplementation",
    type: "error"
  },
  {
    inputs: [],
    name: "ERC1967NonPayable",
    type: "error"
  },
  {
    inputs: [],
    name: "EnforcedPause",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "to",
        type: "address"
      }
    ],
    name: "EtherRefused",
    type: "error"
  },
  {
    inputs: [],
    name: "FailedCall",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "paid",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "fee",
        type: "uint256"
      }
    ],
    name: "FeeNotPaid",
    type: "error"
  },
  {
    inputs: [],
    name: "InvalidInitialization",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "label",
        type: "string"
      }
    ],
    name: "InvalidLabel",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "label",
        type: "string"
      }
    ],
    name: "LabelReserved",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "label",
        type: "string"
      }
    ],
    name: "LabelShadowed",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "MissingCollectionRole",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "MissingSiteRole",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "bytes32",
        name: "commitment",
        type: "bytes32"
      }
    ],
    name: "NoCommitment",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "NoSuchSite",
    type: "error"
  },
  {
    inputs: [],
    name: "NotInitializing",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "NotOwner",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "caller",
        type: "address"
      }
    ],
    name: "NotTimelock",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "to",
        type: "address"
      }
    ],
    name: "RecipientNotConsenting",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "SiteBlocked",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "field",
        type: "string"
      },
      {
        internalType: "uint256",
        name: "length",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "limit",
        type: "uint256"
      }
    ],
    name: "TooLong",
    type: "error"
  },
  {
    inputs: [],
    name: "UUPSUnauthorizedCallContext",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "bytes32",
        name: "slot",
        type: "bytes32"
      }
    ],
    name: "UUPSUnsupportedProxiableUUID",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "UnknownBuild",
    type: "error"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "bytes32",
        name: "commitment",
        type: "bytes32"
      }
    ],
    name: "Committed",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [],
    name: "EIP712DomainChanged",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: false,
        internalType: "uint256",
        name: "fee",
        type: "uint256"
      }
    ],
    name: "FeeSet",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: false,
        internalType: "uint64",
        name: "version",
        type: "uint64"
      }
    ],
    name: "Initialized",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: false,
        internalType: "string",
        name: "label",
        type: "string"
      },
      {
        indexed: false,
        internalType: "bool",
        name: "reserved",
        type: "bool"
      }
    ],
    name: "LabelReservedSet",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "address",
        name: "payer",
        type: "address"
      },
      {
        indexed: false,
        internalType: "uint256",
        name: "fee",
        type: "uint256"
      }
    ],
    name: "SiteSold",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "address",
        name: "implementation",
        type: "address"
      }
    ],
    name: "Upgraded",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "address",
        name: "to",
        type: "address"
      },
      {
        indexed: false,
        internalType: "uint256",
        name: "amount",
        type: "uint256"
      }
    ],
    name: "Withdrawn",
    type: "event"
  },
  {
    inputs: [],
    name: "UPGRADE_INTERFACE_VERSION",
    outputs: [
      {
        internalType: "string",
        name: "",
        type: "string"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes32",
        name: "commitment",
        type: "bytes32"
      }
    ],
    name: "commit",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        components: [
          {
            internalType: "address",
            name: "to",
            type: "address"
          },
          {
            internalType: "string",
            name: "label",
            type: "string"
          },
          {
            components: [
              {
                internalType: "string",
                name: "name",
                type: "string"
              },
              {
                internalType: "string",
                name: "description",
                type: "string"
              },
              {
                internalType: "string",
                name: "externalURL",
                type: "string"
              },
              {
                internalType: "string",
                name: "image",
                type: "string"
              },
              {
                internalType: "string",
                name: "repository",
                type: "string"
              }
            ],
            internalType: "struct Profile",
            name: "profile",
            type: "tuple"
          },
          {
            internalType: "bytes",
            name: "contenthash",
            type: "bytes"
          },
          {
            internalType: "bytes",
            name: "commit",
            type: "bytes"
          }
        ],
        internalType: "struct Order",
        name: "order",
        type: "tuple"
      },
      {
        internalType: "bytes32",
        name: "salt",
        type: "bytes32"
      }
    ],
    name: "commitmentOf",
    outputs: [
      {
        internalType: "bytes32",
        name: "",
        type: "bytes32"
      }
    ],
    stateMutability: "pure",
    type: "function"
  },
  {
    inputs: [
      {
        components: [
          {
            internalType: "address",
            name: "to",
            type: "address"
          },
          {
            internalType: "string",
            name: "label",
            type: "string"
          },
          {
            components: [
              {
                internalType: "string",
                name: "name",
                type: "string"
              },
              {
                internalType: "string",
                name: "description",
                type: "string"
              },
              {
                internalType: "string",
                name: "externalURL",
                type: "string"
              },
              {
                internalType: "string",
                name: "image",
                type: "string"
              },
              {
                internalType: "string",
                name: "repository",
                type: "string"
              }
            ],
            internalType: "struct Profile",
            name: "profile",
            type: "tuple"
          },
          {
            internalType: "bytes",
            name: "contenthash",
            type: "bytes"
          },
          {
            internalType: "bytes",
            name: "commit",
            type: "bytes"
          }
        ],
        internalType: "struct Order",
        name: "order",
        type: "tuple"
      },
      {
        internalType: "uint256",
        name: "deadline",
        type: "uint256"
      }
    ],
    name: "consentDigest",
    outputs: [
      {
        internalType: "bytes32",
        name: "",
        type: "bytes32"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "eip712Domain",
    outputs: [
      {
        internalType: "bytes1",
        name: "fields",
        type: "bytes1"
      },
      {
        internalType: "string",
        name: "name",
        type: "string"
      },
      {
        internalType: "string",
        name: "version",
        type: "string"
      },
      {
        internalType: "uint256",
        name: "chainId",
        type: "uint256"
      },
      {
        internalType: "address",
        name: "verifyingContract",
        type: "address"
      },
      {
        internalType: "bytes32",
        name: "salt",
        type: "bytes32"
      },
      {
        internalType: "uint256[]",
        name: "extensions",
        type: "uint256[]"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "fee",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "firstFee",
        type: "uint256"
      },
      {
        internalType: "string[]",
        name: "reservedLabels",
        type: "string[]"
      }
    ],
    name: "initialize",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "label",
        type: "string"
      }
    ],
    name: "isReserved",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        components: [
          {
            internalType: "address",
            name: "to",
            type: "address"
          },
          {
            internalType: "string",
            name: "label",
            type: "string"
          },
          {
            components: [
              {
                internalType: "string",
                name: "name",
                type: "string"
              },
              {
                internalType: "string",
                name: "description",
                type: "string"
              },
              {
                internalType: "string",
                name: "externalURL",
                type: "string"
              },
              {
                internalType: "string",
                name: "image",
                type: "string"
              },
              {
                internalType: "string",
                name: "repository",
                type: "string"
              }
            ],
            internalType: "struct Profile",
            name: "profile",
            type: "tuple"
          },
          {
            internalType: "bytes",
            name: "contenthash",
            type: "bytes"
          },
          {
            internalType: "bytes",
            name: "commit",
            type: "bytes"
          }
        ],
        internalType: "struct Order",
        name: "order",
        type: "tuple"
      },
      {
        internalType: "bytes32",
        name: "salt",
        type: "bytes32"
      },
      {
        internalType: "uint256",
        name: "deadline",
        type: "uint256"
      },
      {
        internalType: "bytes",
        name: "signature",
        type: "bytes"
      }
    ],
    name: "mint",
    outputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    stateMutability: "payable",
    type: "function"
  },
  {
    inputs: [],
    name: "proxiableUUID",
    outputs: [
      {
        internalType: "bytes32",
        name: "",
        type: "bytes32"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes32",
        name: "commitment",
        type: "bytes32"
      }
    ],
    name: "readyAt",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "label",
        type: "string"
      }
    ],
    name: "requireForSale",
    outputs: [],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "router",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "newFee",
        type: "uint256"
      }
    ],
    name: "setFee",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "string[]",
        name: "labels",
        type: "string[]"
      },
      {
        internalType: "bool",
        name: "reserved",
        type: "bool"
      }
    ],
    name: "setReserved",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes4",
        name: "interfaceId",
        type: "bytes4"
      }
    ],
    name: "supportsInterface",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "pure",
    type: "function"
  },
  {
    inputs: [],
    name: "timelock",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "newImplementation",
        type: "address"
      },
      {
        internalType: "bytes",
        name: "data",
        type: "bytes"
      }
    ],
    name: "upgradeToAndCall",
    outputs: [],
    stateMutability: "payable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "to",
        type: "address"
      }
    ],
    name: "withdraw",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  }
];
var SiteMinter__factory = class {
  static abi = _abi5;
  static createInterface() {
    return new import_ethers5.Interface(_abi5);
  }
  static connect(address2, runner) {
    return new import_ethers5.Contract(address2, _abi5, runner);
  }
};

// src/core/generated/factories/SiteResolver__factory.ts
var import_ethers6 = require("ethers");
var _abi6 = [
  {
    inputs: [
      {
        internalType: "address",
        name: "siteRouter",
        type: "address"
      },
      {
        internalType: "address",
        name: "mirrors",
        type: "address"
      },
      {
        internalType: "address",
        name: "previous",
        type: "address"
      }
    ],
    stateMutability: "nonpayable",
    type: "constructor"
  },
  {
    inputs: [],
    name: "FailedCall",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "bytes",
        name: "name",
        type: "bytes"
      }
    ],
    name: "MalformedName",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "sender",
        type: "address"
      },
      {
        internalType: "string[]",
        name: "urls",
        type: "string[]"
      },
      {
        internalType: "bytes",
        name: "callData",
        type: "bytes"
      },
      {
        internalType: "bytes4",
        name: "callbackFunction",
        type: "bytes4"
      },
      {
        internalType: "bytes",
        name: "extraData",
        type: "bytes"
      }
    ],
    name: "OffchainLookup",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "bytes4",
        name: "selector",
        type: "bytes4"
      }
    ],
    name: "UnsupportedResolverProfile",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "bytes32",
        name: "node",
        type: "bytes32"
      }
    ],
    name: "addr",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes32",
        name: "node",
        type: "bytes32"
      },
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    name: "addr",
    outputs: [
      {
        internalType: "bytes",
        name: "",
        type: "bytes"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes32",
        name: "node",
        type: "bytes32"
      }
    ],
    name: "contenthash",
    outputs: [
      {
        internalType: "bytes",
        name: "",
        type: "bytes"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "mirrorRegistry",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "previousResolver",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes",
        name: "name",
        type: "bytes"
      },
      {
        internalType: "bytes",
        name: "data",
        type: "bytes"
      }
    ],
    name: "resolve",
    outputs: [
      {
        internalType: "bytes",
        name: "",
        type: "bytes"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes",
        name: "response",
        type: "bytes"
      },
      {
        internalType: "bytes",
        name: "extraData",
        type: "bytes"
      }
    ],
    name: "resolveCallback",
    outputs: [
      {
        internalType: "bytes",
        name: "",
        type: "bytes"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "router",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes4",
        name: "id",
        type: "bytes4"
      }
    ],
    name: "supportsInterface",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "pure",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes32",
        name: "node",
        type: "bytes32"
      },
      {
        internalType: "string",
        name: "",
        type: "string"
      }
    ],
    name: "text",
    outputs: [
      {
        internalType: "string",
        name: "",
        type: "string"
      }
    ],
    stateMutability: "view",
    type: "function"
  }
];
var SiteResolver__factory = class {
  static abi = _abi6;
  static createInterface() {
    return new import_ethers6.Interface(_abi6);
  }
  static connect(address2, runner) {
    return new import_ethers6.Contract(address2, _abi6, runner);
  }
};

// src/core/generated/factories/SiteRouter__factory.ts
var import_ethers7 = require("ethers");
var _abi7 = [
  {
    inputs: [
      {
        internalType: "address",
        name: "admin",
        type: "address"
      },
      {
        internalType: "address",
        name: "siteFactory",
        type: "address"
      },
      {
        internalType: "address",
        name: "firstRenderer",
        type: "address"
      },
      {
        internalType: "address",
        name: "forwarder",
        type: "address"
      },
      {
        internalType: "string",
        name: "parent",
        type: "string"
      }
    ],
    stateMutability: "nonpayable",
    type: "constructor"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "AccountBlocked",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "target",
        type: "address"
      }
    ],
    name: "AddressEmptyCode",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "AdminCannotRemoveSelf",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "sender",
        type: "address"
      },
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        internalType: "address",
        name: "owner",
        type: "address"
      }
    ],
    name: "ERC721IncorrectOwner",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "operator",
        type: "address"
      },
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "ERC721InsufficientApproval",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "approver",
        type: "address"
      }
    ],
    name: "ERC721InvalidApprover",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "operator",
        type: "address"
      }
    ],
    name: "ERC721InvalidOperator",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "owner",
        type: "address"
      }
    ],
    name: "ERC721InvalidOwner",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "receiver",
        type: "address"
      }
    ],
    name: "ERC721InvalidReceiver",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "sender",
        type: "address"
      }
    ],
    name: "ERC721InvalidSender",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "ERC721NonexistentToken",
    type: "error"
  },
  {
    inputs: [],
    name: "EnforcedPause",
    type: "error"
  },
  {
    inputs: [],
    name: "ExpectedPause",
    type: "error"
  },
  {
    inputs: [],
    name: "FailedCall",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "label",
        type: "string"
      }
    ],
    name: "InvalidLabel",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "InvalidMember",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "renderer",
        type: "address"
      }
    ],
    name: "InvalidRenderer",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "label",
        type: "string"
      },
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "LabelTaken",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "MissingCollectionRole",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "MissingSiteRole",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "NoSuchSite",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "NotOwner",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "caller",
        type: "address"
      },
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "NotSite",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "site",
        type: "address"
      }
    ],
    name: "ReceiverIsSite",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "SiteBlocked",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "field",
        type: "string"
      },
      {
        internalType: "uint256",
        name: "length",
        type: "uint256"
      },
      {
        internalType: "uint256",
        name: "limit",
        type: "uint256"
      }
    ],
    name: "TooLong",
    type: "error"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "version",
        type: "uint256"
      }
    ],
    name: "UnknownBuild",
    type: "error"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        indexed: false,
        internalType: "bool",
        name: "blocked",
        type: "bool"
      }
    ],
    name: "AccountBlockedSet",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "address",
        name: "owner",
        type: "address"
      },
      {
        indexed: true,
        internalType: "address",
        name: "approved",
        type: "address"
      },
      {
        indexed: true,
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "Approval",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "address",
        name: "owner",
        type: "address"
      },
      {
        indexed: true,
        internalType: "address",
        name: "operator",
        type: "address"
      },
      {
        indexed: false,
        internalType: "bool",
        name: "approved",
        type: "bool"
      }
    ],
    name: "ApprovalForAll",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: false,
        internalType: "uint256",
        name: "_fromTokenId",
        type: "uint256"
      },
      {
        indexed: false,
        internalType: "uint256",
        name: "_toTokenId",
        type: "uint256"
      }
    ],
    name: "BatchMetadataUpdate",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [],
    name: "ContractURIUpdated",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: false,
        internalType: "uint256",
        name: "_tokenId",
        type: "uint256"
      }
    ],
    name: "MetadataUpdate",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: false,
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "Paused",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "address",
        name: "renderer",
        type: "address"
      }
    ],
    name: "RendererSet",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint8",
        name: "role",
        type: "uint8"
      },
      {
        indexed: true,
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        indexed: true,
        internalType: "address",
        name: "sender",
        type: "address"
      }
    ],
    name: "RoleGranted",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint8",
        name: "role",
        type: "uint8"
      },
      {
        indexed: true,
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        indexed: true,
        internalType: "address",
        name: "sender",
        type: "address"
      }
    ],
    name: "RoleRevoked",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        indexed: false,
        internalType: "bool",
        name: "blocked",
        type: "bool"
      }
    ],
    name: "SiteBlockedSet",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        indexed: true,
        internalType: "address",
        name: "site",
        type: "address"
      },
      {
        indexed: false,
        internalType: "string",
        name: "label",
        type: "string"
      }
    ],
    name: "SiteMinted",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: true,
        internalType: "address",
        name: "from",
        type: "address"
      },
      {
        indexed: true,
        internalType: "address",
        name: "to",
        type: "address"
      },
      {
        indexed: true,
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "Transfer",
    type: "event"
  },
  {
    anonymous: false,
    inputs: [
      {
        indexed: false,
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "Unpaused",
    type: "event"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "accessOf",
    outputs: [
      {
        internalType: "address",
        name: "holder",
        type: "address"
      },
      {
        internalType: "uint64",
        name: "epoch",
        type: "uint64"
      },
      {
        internalType: "enum Restriction",
        name: "restriction",
        type: "uint8"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "to",
        type: "address"
      },
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "approve",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "holder",
        type: "address"
      }
    ],
    name: "balanceOf",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "beacon",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "burn",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [],
    name: "contractURI",
    outputs: [
      {
        internalType: "string",
        name: "",
        type: "string"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "epochOf",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "factory",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "getApproved",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      },
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "grantRole",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      },
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "hasRole",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "isAccountBlocked",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "owner",
        type: "address"
      },
      {
        internalType: "address",
        name: "operator",
        type: "address"
      }
    ],
    name: "isApprovedForAll",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "isSiteBlocked",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "forwarder",
        type: "address"
      }
    ],
    name: "isTrustedForwarder",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "label",
        type: "string"
      }
    ],
    name: "lookup",
    outputs: [
      {
        internalType: "address",
        name: "site",
        type: "address"
      },
      {
        internalType: "address",
        name: "holder",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "to",
        type: "address"
      },
      {
        internalType: "string",
        name: "label",
        type: "string"
      },
      {
        components: [
          {
            internalType: "string",
            name: "name",
            type: "string"
          },
          {
            internalType: "string",
            name: "description",
            type: "string"
          },
          {
            internalType: "string",
            name: "externalURL",
            type: "string"
          },
          {
            internalType: "string",
            name: "image",
            type: "string"
          },
          {
            internalType: "string",
            name: "repository",
            type: "string"
          }
        ],
        internalType: "struct Profile",
        name: "profile",
        type: "tuple"
      },
      {
        internalType: "bytes",
        name: "contenthash",
        type: "bytes"
      },
      {
        internalType: "bytes",
        name: "commit",
        type: "bytes"
      }
    ],
    name: "mint",
    outputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes[]",
        name: "data",
        type: "bytes[]"
      }
    ],
    name: "multicall",
    outputs: [
      {
        internalType: "bytes[]",
        name: "results",
        type: "bytes[]"
      }
    ],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [],
    name: "name",
    outputs: [
      {
        internalType: "string",
        name: "",
        type: "string"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint64",
        name: "tokenId",
        type: "uint64"
      }
    ],
    name: "notifyMetadataUpdate",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "ownerOf",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "parentName",
    outputs: [
      {
        internalType: "string",
        name: "",
        type: "string"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "pause",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [],
    name: "paused",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "renderer",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "renounceRole",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      },
      {
        internalType: "address",
        name: "account",
        type: "address"
      }
    ],
    name: "revokeRole",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint8",
        name: "role",
        type: "uint8"
      }
    ],
    name: "roleMembers",
    outputs: [
      {
        internalType: "address[]",
        name: "",
        type: "address[]"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "from",
        type: "address"
      },
      {
        internalType: "address",
        name: "to",
        type: "address"
      },
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "safeTransferFrom",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "from",
        type: "address"
      },
      {
        internalType: "address",
        name: "to",
        type: "address"
      },
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        internalType: "bytes",
        name: "data",
        type: "bytes"
      }
    ],
    name: "safeTransferFrom",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "account",
        type: "address"
      },
      {
        internalType: "bool",
        name: "blocked",
        type: "bool"
      }
    ],
    name: "setAccountBlocked",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "operator",
        type: "address"
      },
      {
        internalType: "bool",
        name: "approved",
        type: "bool"
      }
    ],
    name: "setApprovalForAll",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "newRenderer",
        type: "address"
      }
    ],
    name: "setRenderer",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      },
      {
        internalType: "bool",
        name: "blocked",
        type: "bool"
      }
    ],
    name: "setSiteBlocked",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "siteOf",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "bytes4",
        name: "interfaceId",
        type: "bytes4"
      }
    ],
    name: "supportsInterface",
    outputs: [
      {
        internalType: "bool",
        name: "",
        type: "bool"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "symbol",
    outputs: [
      {
        internalType: "string",
        name: "",
        type: "string"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "string",
        name: "label",
        type: "string"
      }
    ],
    name: "tokenIdOf",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "tokenURI",
    outputs: [
      {
        internalType: "string",
        name: "",
        type: "string"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "totalMinted",
    outputs: [
      {
        internalType: "uint256",
        name: "",
        type: "uint256"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [
      {
        internalType: "address",
        name: "from",
        type: "address"
      },
      {
        internalType: "address",
        name: "to",
        type: "address"
      },
      {
        internalType: "uint256",
        name: "tokenId",
        type: "uint256"
      }
    ],
    name: "transferFrom",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  },
  {
    inputs: [],
    name: "trustedForwarder",
    outputs: [
      {
        internalType: "address",
        name: "",
        type: "address"
      }
    ],
    stateMutability: "view",
    type: "function"
  },
  {
    inputs: [],
    name: "unpause",
    outputs: [],
    stateMutability: "nonpayable",
    type: "function"
  }
];
var SiteRouter__factory = class {
  static abi = _abi7;
  static createInterface() {
    return new import_ethers7.Interface(_abi7);
  }
  static connect(address2, runner) {
    return new import_ethers7.Contract(address2, _abi7, runner);
  }
};

// src/core/chain/abis.ts
var abis = {
  Forwarder: Forwarder__factory.abi,
  MirrorRegistry: MirrorRegistry__factory.abi,
  NameWriter: NameWriter__factory.abi,
  Site: Site__factory.abi,
  SiteMinter: SiteMinter__factory.abi,
  SiteResolver: SiteResolver__factory.abi,
  SiteRouter: SiteRouter__factory.abi
};

// src/core/chain/decode.ts
var import_ethers8 = require("ethers");
function decodeValues(params, data) {
  return withText(params, import_ethers8.AbiCoder.defaultAbiCoder().decode(stringsAsBytes(params), data));
}
function stringsAsBytes(params) {
  return params.map((param) => import_ethers8.ParamType.from(param.format("sighash").replaceAll("string", "bytes")));
}
function withText(params, values) {
  return import_ethers8.Result.fromItems(
    params.map((param, index) => restore(param, values[index])),
    params.map(({ name }) => name || null)
  );
}
function restore(param, value) {
  if (param.isArray()) return [...value].map((item) => restore(param.arrayChildren, item));
  if (param.isTuple()) return withText(param.components, value);
  return param.type === "string" ? bytesToUtf8((0, import_ethers8.getBytes)(value)) : value;
}

// src/core/chain/error-sentences.ts
var import_ethers9 = require("ethers");
var BUILD_STATUSES = ["none", "pending", "released", "lapsed", "revoked"];
var ASK_OPERATOR = "Ask the operator to unblock it. Rollbacks and revocations still work.";
var SIGN_AGAIN = "Have the request signed again.";
var REAL_ACCOUNT = "Name a real account.";
var CHECK_ADDRESS = "Check that the address is that of a Sitemint contract.";
var NOT_PENDING_REMEDIES = {
  released: "If it is no longer live, roll back to it.",
  revoked: "Ask the owner or the Guardians why it was revoked."
};
var status = (value) => BUILD_STATUSES[Number(value)] ?? `in state ${value}`;
var ERROR_SENTENCES = {
  EnforcedPause: () => [
    "The operator has paused mints and writes.",
    "Wait for the operator to unpause. Rollbacks and revocations still work."
  ],
  ExpectedPause: () => ["The router is not paused.", "Nothing is left to do."],
  AccountBlocked: ([account]) => [`The operator has blocked the account ${account}.`, ASK_OPERATOR],
  SiteBlocked: ([id7]) => [`The operator has blocked site ${id7}.`, ASK_OPERATOR],
  NoSuchSite: ([id7]) => [`Site ${id7} was burned or never minted.`, "A burned site takes no writes: mint another."],
  NotOwner: ([account]) => [
    `${account} does not own the site, and only its owner may do this.`,
    "Use the owner's key."
  ],
  MissingSiteRole: ([account, role3]) => [
    SITE_ROLES[Number(role3)] === "reviewer" ? `${account} is not a Reviewer of the site.` : `${account} is neither the site's owner nor a ${roleTitle(SITE_ROLES, role3)} of it.`,
    "Use another key, or have the owner grant the role. Every grant ends when the token moves."
  ],
  MissingCollectionRole: ([account, role3]) => [
    `${account} lacks the router's ${roleTitle(COLLECTION_ROLES, role3)} role.`,
    "Use another key, or ask the operator for the role."
  ],
  TooLong: ([field, length, limit]) => [
    `${field === "externalURL" ? "The site's URL" : `The value of ${quote(field)}`} is ${length} bytes long, and its limit is ${limit}.`,
    "Shorten it."
  ],
  InvalidMember: ([account]) => [`A role cannot be granted to ${account}.`, REAL_ACCOUNT],
  UnknownRole: ([role3]) => [`Sites have no role ${role3}.`, "Use controller, publisher, guardian or reviewer."],
  InvalidLabel: ([label]) => [
    `${quote(label)} cannot be a site's label.`,
    "Use 1 to 63 of a-z, 0-9 and hyphens, with no hyphen first or last and no -- as characters 3 and 4."
  ],
  LabelTaken: ([label, id7]) => [
    `The label ${quote(label)} belongs to site ${id7}.`,
    "Choose another: not even a burn frees a label."
  ],
  ReceiverIsSite: ([site]) => [
    `${site} is a site's contract, where the token would be stuck.`,
    "Give the new owner's account."
  ],
  AdminCannotRemoveSelf: ([account]) => [
    `${account} cannot remove itself as an admin.`,
    "Grant the role to the next admin, and have that one revoke yours."
  ],
  InvalidRenderer: ([renderer]) => [`There is no contract at ${renderer}.`, "Deploy the renderer first."],
  NotSite: ([caller, id7]) => [`${caller} is not the contract of site ${id7}.`, "Make the change through the site."],
  CannotInitialize: ([caller]) => [`${caller} cannot initialise this site.`, "Mint through the router."],
  UnknownBuild: ([version3]) => [`The site has no v${version3}.`, "Choose a version from its history."],
  EmptyContenthash: () => ["A build needs a content hash.", "Give one. To go offline, revoke the live build."],
  InvalidCommit: ([length]) => [`A commit is 20 or 32 bytes long, not ${length}.`, "Give the full hash, or none."],
  BuildNotPending: ([version3, state]) => [
    `v${version3} is ${status(state)}, and only the pending build can be approved or promoted.`,
    NOT_PENDING_REMEDIES[status(state)] ?? "Publish the content again."
  ],
  BuildNotReleased: ([version3, state]) => [
    `v${version3} is ${status(state)}, and a rollback needs a released build.`,
    "Choose a build that has been live and is not revoked."
  ],
  ReviewNotOver: ([version3, time]) => [
    `v${version3} is under review until ${formatTime(time)}.`,
    "Wait until then, or have the owner promote it."
  ],
  MutableContent: ([version3]) => [
    `The content of v${version3} could change after its review.`,
    "Have the owner promote it."
  ],
  ReviewDelayTooLong: ([delay, limit]) => [
    `A review delay of ${formatDuration(Number(delay))} is past the limit of ${formatDuration(Number(limit))}.`,
    "Choose a shorter delay."
  ],
  ThresholdNeedsDelay: () => [
    "A site that needs approvals must have a review delay.",
    "Set a delay too, or set the approvals to 0."
  ],
  NotEnoughApprovals: ([version3, approvals, threshold]) => [
    `v${version3} has ${approvals} of the ${threshold} approvals that it needs.`,
    "Wait for the Reviewers, or have the owner promote it."
  ],
  WrongContenthash: ([version3]) => [
    `The approval names other content than v${version3} has.`,
    "Review the pending build, and approve it again."
  ],
  IneligibleReviewer: ([version3, reviewer]) => [
    `${reviewer} cannot approve v${version3}: it published that build, or 1.0.0's logic recorded no publisher for it.`,
    "Have another Reviewer approve, or publish it again from an account that is no Reviewer."
  ],
  AlreadyWithdrawn: ([version3, reviewer]) => [
    `${reviewer} has withdrawn from v${version3}, which is final.`,
    "Publish the content again, and approve the new version."
  ],
  TooManyReviewers: ([limit]) => [`A site can have at most ${limit} Reviewers.`, "Revoke one first."],
  LogicChanged: ([named, running]) => [
    `The opt-out was to keep the logic at ${named}, but an upgrade came first: the site runs that at ${running}.`,
    "Opt out again only if you accept that logic. Otherwise ask the operator to restore the former one."
  ],
  InvalidName: ([name]) => [`${quote(name)} is not a normalised ENS name.`, "Use lower case, with no final dot."],
  NameWriteRefused: ([resolver]) => [
    `The resolver ${resolver} refused the site's content hash.`,
    "Link the name again, which finds its resolver and renews the grant."
  ],
  NoLinkedName: () => ["The site has no linked name.", "Link one first. A transfer ends a link."],
  NotWritersSite: ([caller]) => [
    `${caller} is not this name writer's site.`,
    "Link or sync the name through the site."
  ],
  WriterExpired: () => ["The token has moved since this name writer was made.", "Link the name again."],
  InsufficientGas: ([available, needed]) => [
    `The call left ${available} gas for the linked name's resolver, which must be offered ${needed}.`,
    "Send it with the gas limit that the node estimates. Unused gas is not charged."
  ],
  InvalidMirrorURL: ([url]) => [
    `${quote(url)} cannot be a mirror's URL.`,
    "Use HTTPS, punycode for the host and percent-encoding for the rest."
  ],
  MirrorExists: ([id7]) => [`This account already lists that URL, as mirror ${id7}.`, "Remove that mirror first."],
  UnknownMirror: ([id7]) => [`There is no mirror ${id7}, or it was removed.`, "Take an id from the site's list."],
  MalformedName: () => ["The name is not in DNS wire format.", "Put each label's length before it, and a zero last."],
  UnsupportedResolverProfile: ([selector]) => [
    `The resolver has no getter ${selector}.`,
    "Ask for contenthash, addr or text."
  ],
  OffchainLookup: () => ["The record is kept off chain.", "Use a client that follows CCIP-Read."],
  NoCommitment: () => [
    "The minter has no commitment to this order from the last 24 hours.",
    "Mint again, which commits anew."
  ],
  CommitmentTooNew: ([time]) => [`The order cannot be revealed until ${formatTime(time)}.`, "Mint again then."],
  FeeNotPaid: ([paid, fee]) => [
    `A site costs ${(0, import_ethers9.formatEther)(fee)} ETH, and ${(0, import_ethers9.formatEther)(paid)} ETH was sent.`,
    "If you accept the fee, mint again. The commitment still stands."
  ],
  LabelReserved: ([label]) => [
    `The operator keeps ${quote(label)} from sale.`,
    "Choose another label, or ask the operator."
  ],
  LabelShadowed: ([label]) => [
    `The subname of ${quote(label)} has a resolver of its own in ENS, so it would not serve the site.`,
    "Choose another label."
  ],
  RecipientNotConsenting: ([to]) => [`${to} has not signed this order.`, "Buy the site from that account."],
  EtherRefused: ([to]) => [`${to} does not take ether.`, "Pay exactly the fee, or withdraw to another account."],
  NotTimelock: ([caller]) => [`${caller} is not the timelock, which alone upgrades the minter.`, "Run hardhat deploy."],
  InvalidInitialization: () => ["The minter has been set up already.", "Use its setters."],
  NotInitializing: () => ["The minter is not being set up.", CHECK_ADDRESS],
  ERC1967InvalidImplementation: ([logic]) => [`${logic} is no logic for the minter.`, CHECK_ADDRESS],
  ERC1967NonPayable: () => ["An upgrade with no call takes no ether.", "Send none."],
  UUPSUnauthorizedCallContext: () => [
    "This call is for the minter's proxy and not its logic, or the reverse.",
    CHECK_ADDRESS
  ],
  UUPSUnsupportedProxiableUUID: () => [
    "That logic keeps its address in another slot than the minter does.",
    CHECK_ADDRESS
  ],
  ERC721IncorrectOwner: ([sender, id7, owner]) => [
    `Token ${id7} is held by ${owner}, not by ${sender}.`,
    "The token has moved: check who holds it."
  ],
  ERC721InsufficientApproval: ([operator, id7]) => [
    `${operator} neither holds token ${id7} nor is approved to move it.`,
    "Use the owner's key."
  ],
  ERC721InvalidApprover: ([approver]) => [`${approver} may not approve others for this token.`, "Use the owner's key."],
  ERC721InvalidOperator: ([operator]) => [`${operator} cannot be an operator.`, REAL_ACCOUNT],
  ERC721InvalidOwner: ([owner]) => [`${owner} cannot hold tokens.`, REAL_ACCOUNT],
  ERC721InvalidReceiver: ([receiver]) => [
    `${receiver} cannot receive the token.`,
    "Give an ordinary account, or a contract that accepts ERC-721 tokens."
  ],
  ERC721InvalidSender: ([sender]) => [`${sender} cannot send this token.`, "Use the owner's key."],
  ERC721NonexistentToken: ([id7]) => [`Token ${id7} was burned or never minted.`, "Check the site."],
  ERC2771ForwarderExpiredRequest: ([deadline]) => [`The request expired at ${formatTime(deadline)}.`, SIGN_AGAIN],
  ERC2771ForwarderInvalidSigner: ([, from]) => [`The request was used, or was not signed by ${from}.`, SIGN_AGAIN],
  ERC2771ForwarderMismatchedValue: ([requested, sent]) => [
    `The request asks for ${requested} wei, and ${sent} were sent.`,
    "Send no ether: no forwarded call takes any."
  ],
  ERC2771ForwarderNoRefundReceiver: () => [
    "A request in the batch failed, and its ether has nowhere to go.",
    "Name a refund receiver."
  ],
  ERC2771UntrustfulTarget: ([target, forwarder]) => [`${target} takes no calls from ${forwarder}.`, CHECK_ADDRESS],
  InvalidAccountNonce: ([account, nonce]) => [`The next request of ${account} must be number ${nonce}.`, SIGN_AGAIN],
  FailedCall: () => [
    "An inner call failed and gave no reason, as when it runs out of gas.",
    "Try again with more gas."
  ],
  AddressEmptyCode: ([target]) => [`There is no contract at ${target}.`, CHECK_ADDRESS],
  InsufficientBalance: ([balance, needed]) => [
    `The forwarder has ${balance} wei and needs ${needed}.`,
    "Send no ether: no forwarded call takes any."
  ],
  InvalidShortString: () => ["The forwarder's name is stored wrongly.", CHECK_ADDRESS],
  StringTooLong: ([text3]) => [`${quote(text3)} is too long for a forwarder's name.`, "Use at most 31 bytes."]
};

// src/core/chain/contract-errors.ts
var RevertError = class extends SitemintError {
  constructor(data, code, message, remedy2) {
    super("refused", code, message, { remedy: remedy2 });
    this.data = data;
  }
  data;
};
var BUILT_IN = ["Error(string)", "Panic(uint256)"];
var UNKNOWN_REMEDY = "Check that the address is right and that the node is on the right chain.";
var fragments;
function errorFragment(selector) {
  fragments ??= new Map(
    [...Object.values(abis).flatMap((abi) => [...abi].filter(({ type }) => type === "error")), ...BUILT_IN].map((entry) => import_ethers10.ErrorFragment.from(entry)).map((fragment) => [fragment.selector, fragment])
  );
  return fragments.get(selector);
}
function explainRevert(data) {
  const selector = data.slice(0, 10).toLowerCase();
  const fragment = errorFragment(selector);
  const reverted = (how) => new RevertError(data, "Reverted", `A contract refused the call ${how}.`, UNKNOWN_REMEDY);
  if (!fragment) return reverted(data.length < 10 ? "and gave no reason" : `with the unknown error ${selector}`);
  try {
    const args = decodeValues(fragment.inputs, `0x${data.slice(10)}`);
    const sentences = ERROR_SENTENCES[fragment.name];
    if (sentences) return new RevertError(data, fragment.name, ...sentences(args));
    return reverted(fragment.name === "Error" ? `with the words ${quote(args[0])}` : `with panic ${args[0]}`);
  } catch {
    return reverted(`with a malformed error ${selector}`);
  }
}
function explainError(error) {
  if (error instanceof SitemintError) return error;
  const data = findRevertData(error);
  return explainDecline(error) ?? (data === void 0 ? void 0 : explainRevert(data));
}
function explainDecline(error) {
  if (!nestedIn(error).some(({ code }) => code === 4001 || code === "ACTION_REJECTED")) return void 0;
  return new SitemintError("refused", "UserDeclined", "The user declined the request in the wallet.", {
    remedy: "Try again, and confirm it in the wallet."
  });
}
function findRevertData(error) {
  return nestedIn(error).map(({ data }) => typeof data === "string" ? data.replace(/^revert(ed)?:? /i, "") : void 0).find((hex) => (0, import_ethers10.isHexString)(hex, true));
}
function nestedIn(error, depth = 0) {
  if (typeof error !== "object" || error === null || depth > 4) return [];
  const outer = error;
  const inner = [outer.data, outer.error, outer.originalError, outer.info, outer.cause];
  return [outer, ...inner.flatMap((each) => nestedIn(each, depth + 1))];
}

// src/core/chain/contracts.ts
var import_ethers11 = require("ethers");
var TolerantInterface = class extends import_ethers11.Interface {
  decodeFunctionResult(key, data) {
    const fragment = typeof key === "string" ? this.getFunction(key) : key;
    try {
      return decodeValues(fragment.outputs, data);
    } catch {
      throw new SitemintError("mismatch", "UnexpectedReply", `A contract gave no valid answer to ${fragment.name}().`, {
        remedy: "Check that the address is right and that the node is on the right chain."
      });
    }
  }
};
var interfaces = /* @__PURE__ */ new Map();
function interfaceFor(abi) {
  const known = interfaces.get(abi) ?? new TolerantInterface(abi);
  interfaces.set(abi, known);
  return known;
}
function interfaceOf(name) {
  return interfaceFor(abis[name]);
}
function contractAt(chain, name, address2) {
  return new import_ethers11.Contract(address2, interfaceOf(name), {
    provider: null,
    call: ({ data }) => callAt(chain, { to: address2, data: data ?? "0x" })
  });
}
function siteContract({ chain, address: address2 }) {
  return contractAt(chain, "Site", address2);
}
function routerContract({ chain, collection }) {
  return contractAt(chain, "SiteRouter", collection.router);
}
function early(read2) {
  read2.catch(() => void 0);
  return read2;
}
async function probe(call) {
  try {
    return await call;
  } catch (error) {
    if (error instanceof SitemintError && (error.kind === "refused" || error.code === "UnexpectedReply"))
      return void 0;
    throw error;
  }
}

// src/core/chain/ens/abi.ts
var ENS_REGISTRY = "0x00000000000C2E074eC69A0dFb2997BA6C7d2e1e";
var ETH_REGISTRAR = "0x57f1887a8BF19b14fC0dF6Fd9B2acc9Af147eA85";
var UNIVERSAL_RESOLVER = "0xeEeEEEeE14D718C2B47D9923Deab1335E144EeEe";
var ENS = new TolerantInterface([
  // The registry
  "function owner(bytes32 node) view returns (address)",
  "function resolver(bytes32 node) view returns (address)",
  // The .eth registrar
  "function nameExpires(uint256 labelhash) view returns (uint256)",
  // The NameWrapper
  "function ownerOf(uint256 node) view returns (address)",
  "function getData(uint256 node) view returns (address owner, uint32 fuses, uint64 expiry)",
  "function canModifyName(bytes32 node, address account) view returns (bool)",
  // Resolvers
  "function supportsInterface(bytes4 id) view returns (bool)",
  "function resolve(bytes name, bytes data) view returns (bytes)",
  "function addr(bytes32 node) view returns (address)",
  "function contenthash(bytes32 node) view returns (bytes)",
  "function text(bytes32 node, string key) view returns (string)",
  "function setContenthash(bytes32 node, bytes contenthash)",
  "function setContenthash(bytes name, bytes contenthash)",
  "function isApprovedFor(address owner, bytes32 node, address delegate) view returns (bool)",
  "function approve(bytes32 node, address delegate, bool approved)",
  "function authorisations(bytes32 node, address owner, address delegate) view returns (bool)",
  "function setAuthorisation(bytes32 node, address delegate, bool authorised)",
  "function grantRootRoles(uint256 roles, address account)"
]);
var UNIVERSAL = new TolerantInterface([
  "function resolve(bytes name, bytes data) view returns (bytes result, address resolver)",
  "function findResolver(bytes name) view returns (address resolver, bytes32 node, uint256 offset)",
  "error ResolverNotFound(bytes name)",
  "error ResolverNotContract(bytes name, address resolver)",
  "error ResolverError(bytes reason)",
  // As its earlier release spells them.
  "error ResolverNotFound()",
  "error ResolverNotContract()",
  "error ResolverWildcardNotSupported()"
]);
async function readEns(chain, to, method, args) {
  const reply = await callAt(chain, { to, data: ENS.encodeFunctionData(method, args) });
  return ENS.decodeFunctionResult(method, reply)[0];
}

// src/core/chain/ens/names.ts
var import_ethers12 = require("ethers");
var MAX_NAME_BYTES = 255;
var ADDRESS = /^(?:[a-z][a-z0-9-]*:)?(?:0x)?([0-9a-f]{40})$/i;
var SECRET_SHAPED = /^(0x)?[0-9a-f]{60,}$/i;
function parseName(text3) {
  const typed = text3.replace(/^[\s\p{Cf}"'`<“‘]+/u, "");
  const host = typed.slice(0, 2048).replace(/^(https?:\/\/[^/]+)?\/ipns\/|^(https?|ens|ipns):\/\//i, "").replace(/[/?#].*/s, "").replace(/[\s\u200b\u200e\u200f\u202c\u2069"'`>”’]+$/u, "").replace(/\.$/, "").replace(/\.eth\.(limo|link)$/i, ".eth");
  let reason2;
  try {
    const name = (0, import_ethers12.ensNormalize)(host);
    if (SECRET_SHAPED.test(name)) reason2 = "it looks like a key or a hash";
    else if (utf8ToBytes(name).length > MAX_NAME_BYTES) reason2 = `it is longer than ${MAX_NAME_BYTES} bytes`;
    else return name;
  } catch (error) {
    const detail = /: ([^:"]+)(?:: .*)?\)$/s.exec(error.shortMessage ?? "")?.[1];
    reason2 = host === "" ? "it is empty" : printable(detail ?? "ENS does not allow it");
  }
  throw new SitemintError("input", "InvalidName", `${describePasted(text3)} is not an ENS name: ${reason2}.`, {
    remedy: "Give a name such as docs.sites.eth."
  });
}
function parseLabel(text3) {
  const label = trimPasted(text3).toLowerCase();
  if (/^(?!-|..--)[a-z0-9-]{1,63}(?<!-)$/.test(label)) return label;
  throw new SitemintError("input", "InvalidLabel", `${describePasted(text3)} cannot be a site's label.`, {
    remedy: "Use 1 to 63 of a-z, 0-9 and hyphens, with no hyphen first or last and no -- as characters 3 and 4."
  });
}
function looksLikeAddress(text3) {
  const typed = trimPasted(text3);
  return ADDRESS.test(typed) || /^([a-z0-9-]+:)?0x[^.]{30,}$|^0x[0-9a-f]*$/i.test(typed);
}
function parseAddress(text3) {
  const digits = ADDRESS.exec(trimPasted(text3))?.[1];
  if (digits && (0, import_ethers12.isAddress)(`0x${digits}`)) return (0, import_ethers12.getAddress)(`0x${digits}`);
  const shown = SECRET_SHAPED.test(trimPasted(text3)) ? "That hex value" : describePasted(text3);
  const problem = digits ? "has a wrong checksum, so it holds a typing mistake" : "is not an address";
  throw new SitemintError("input", "InvalidAddress", `${shown} ${problem}.`, {
    remedy: "Copy it again: an address is 0x and 40 hex digits."
  });
}

// src/core/chain/ens/resolve.ts
var WILDCARD_INTERFACE = "0x9061b923";
var MAX_LABEL_BYTES = 255;
var withUniversal = /* @__PURE__ */ new WeakSet();
function resolveName({ chain, name }) {
  return resolveLikely(chain, name, void 0);
}
async function resolveLikely(chain, typed, likely) {
  const name = parseName(typed);
  const { resolver, value } = await lookUp(chain, name, ["contenthash"], likely);
  return { name, resolver, contenthash: decodeContenthash(value ?? "0x") };
}
async function resolveText({ chain, name, key }) {
  return (await findText(chain, name, key)).value;
}
async function findText(chain, name, key) {
  const { resolver, value = "" } = await lookUp(chain, parseName(name), ["text", key]);
  return { resolver, value };
}
async function resolveAccount({ chain, account }) {
  if (looksLikeAddress(account) || !account.includes(".")) return parseAddress(account);
  const name = parseName(account);
  const { value } = await lookUp(chain, name, ["addr"]);
  if (value && value !== import_ethers13.ZeroAddress) return value;
  throw new SitemintError("input", "NameHasNoAddress", `${name} resolves to no address on chain ${chain.chainId}.`, {
    remedy: "Check its spelling, or give the address itself."
  });
}
function wireName(name) {
  return (0, import_ethers13.dnsEncode)(name, MAX_LABEL_BYTES);
}
async function lookUp(chain, name, [getter, ...args], likely) {
  const query = ENS.encodeFunctionData(getter, [(0, import_ethers13.namehash)(name), ...args]);
  const walk2 = withUniversal.has(chain.provider) ? void 0 : early(registryResolvers(chain, name));
  if (walk2 && likely && chain.block !== void 0) askResolver(chain, likely, name, query);
  const { resolver, reply } = await askUniversal(chain, name, query) ?? await askRegistry(chain, name, query, await (walk2 ?? registryResolvers(chain, name)));
  return { resolver, value: reply && reply !== "0x" ? ENS.decodeFunctionResult(getter, reply)[0] : void 0 };
}
async function askUniversal(chain, name, query) {
  try {
    const data = UNIVERSAL.encodeFunctionData("resolve", [wireName(name), query]);
    const returned = await callAt(chain, { to: UNIVERSAL_RESOLVER, data });
    if (returned === "0x") return void 0;
    withUniversal.add(chain.provider);
    const [reply, resolver] = UNIVERSAL.decodeFunctionResult("resolve", returned);
    return { resolver, reply };
  } catch (error) {
    if (!(error instanceof RevertError)) throw error;
    const failure = UNIVERSAL.getError(error.data.slice(0, 10).padEnd(10, "0"));
    if (failure && failure.name !== "ResolverError") return {};
    const cause = failure ? explainRevert(UNIVERSAL.decodeErrorResult(failure, error.data).reason) : error;
    if (!lacksGetter(cause)) throw resolverFailed(name, cause);
    return {};
  }
}
function registryResolvers(chain, name) {
  const labels = name.split(".");
  return Promise.all(labels.map((_, index) => registryResolver(chain, labels.slice(index).join("."))));
}
async function takesWildcards(chain, resolver) {
  return await probe(readEns(chain, resolver, "supportsInterface", [WILDCARD_INTERFACE])) === true;
}
function askResolver(chain, resolver, name, query) {
  return {
    wildcard: early(takesWildcards(chain, resolver)),
    byName: early(readEns(chain, resolver, "resolve", [wireName(name), query])),
    byNode: early(callAt(chain, { to: resolver, data: query }))
  };
}
async function askRegistry(chain, name, query, resolvers) {
  const resolver = resolvers.find(Boolean);
  if (!resolver) return {};
  const { wildcard, byName, byNode } = askResolver(chain, resolver, name, query);
  if (!await wildcard && !resolvers[0]) return {};
  try {
    return { resolver, reply: await (await wildcard ? byName : byNode) };
  } catch (error) {
    if (!lacksGetter(error)) throw resolverFailed(name, error);
    if (await probe(readEns(chain, resolver, "supportsInterface", [query.slice(0, 10)])))
      throw resolverFailed(name, error);
    return { resolver };
  }
}
async function registryResolver(chain, name) {
  const resolver = await probe(readEns(chain, ENS_REGISTRY, "resolver", [(0, import_ethers13.namehash)(name)]));
  if (resolver !== void 0) return resolver === import_ethers13.ZeroAddress ? void 0 : resolver;
  throw new SitemintError("input", "EnsNotFound", `Chain ${chain.chainId} at ${chain.endpoint} has no ENS registry.`, {
    remedy: "Use a node of Ethereum mainnet, of Sepolia, or of a local chain that Sitemint is deployed on."
  });
}
function lacksGetter(error) {
  return error instanceof RevertError && (error.data === "0x" || error.code === "UnsupportedResolverProfile");
}
function resolverFailed(name, error) {
  if (!(error instanceof RevertError)) return error;
  if (error.code === "OffchainLookup") {
    return new SitemintError("refused", "OffchainName", `${name} keeps its records on a web server, off chain.`, {
      remedy: "Sitemint contacts no server that you did not name. Give an address, or use a client with CCIP-Read."
    });
  }
  return new SitemintError("refused", "ResolverFailed", `The resolver of ${name} failed to answer.`, {
    remedy: "Check the name's resolver in the ENS app.",
    cause: error
  });
}

// src/core/site/builds.ts
var PAGE = 100;
var PAGES_AT_ONCE = 20;
async function getBuild(options) {
  const site = await atBlock(options.site);
  const contract = siteContract(site);
  const wanted = parseVersion(String(options.version));
  const number = wanted === "live" ? contract.liveVersion() : wanted === "pending" ? contract.pendingVersion() : wanted;
  const [live2, [version3, stored]] = await Promise.all([
    contract.liveVersion().then(Number),
    Promise.resolve(number).then(async (found) => [Number(found), await contract.getBuild(found)])
  ]);
  if (stored.status !== 0n) return toBuild(stored, version3, live2);
  const count3 = await contract.buildCount();
  const remedy2 = count3 === 0n ? "Publish a build first." : `Give a version from v1 to v${count3}.`;
  const code = typeof wanted === "number" ? "UnknownBuild" : wanted === "live" ? "NoLiveBuild" : "NoPendingBuild";
  const what = typeof wanted === "number" ? `v${wanted}` : `${wanted} build`;
  throw new SitemintError("input", code, `${site.name} has no ${what}.`, { remedy: remedy2 });
}
async function getLiveBuild(options) {
  const contract = siteContract(await atBlock(options.site));
  const version3 = Number(await contract.liveVersion());
  return version3 === 0 ? void 0 : toBuild(await contract.getBuild(version3), version3, version3);
}
async function getHistory(options) {
  const { limit = Infinity, before = Infinity } = options;
  const contract = siteContract(await atBlock(options.site));
  const [total2 = 0, live2 = 0] = (await Promise.all([contract.buildCount(), contract.liveVersion()])).map(Number);
  const newest = Math.min(total2, Math.floor(before) - 1);
  const skipped = Math.max(0, newest - Math.floor(limit));
  const builds = [];
  for (let start = skipped; start < newest; start += PAGE * PAGES_AT_ONCE) {
    const count3 = Math.min(PAGES_AT_ONCE, Math.ceil((newest - start) / PAGE));
    const offsets = Array.from({ length: count3 }, (_, index) => start + index * PAGE);
    const pages = await Promise.all(
      offsets.map((offset) => contract.getBuilds(offset, Math.min(PAGE, newest - offset)))
    );
    builds.push(...pages.flatMap((page2) => [...page2]).map((stored, index) => toBuild(stored, start + index + 1, live2)));
  }
  return { total: total2, builds: builds.reverse() };
}
async function updateHistory(site, { total: known, builds }, matter) {
  const contract = siteContract(site);
  const [total2, live2, added, older] = await Promise.all([
    contract.buildCount().then(Number),
    contract.liveVersion().then(Number),
    contract.getBuilds(known, PAGE),
    Promise.all(
      builds.map(
        (build3) => build3.status === "pending" || matter(build3) ? contract.getBuild(build3.version) : void 0
      )
    )
  ]);
  if (total2 !== known + added.length) return getHistory({ site });
  const kept = builds.map((build3, index) => {
    const stored = older[index];
    return stored ? toBuild(stored, build3.version, live2) : { ...build3, live: build3.version === live2 };
  });
  return {
    total: total2,
    builds: [...[...added].map((stored, index) => toBuild(stored, known + index + 1, live2)).reverse(), ...kept]
  };
}
function toBuild(stored, version3, liveVersion) {
  return {
    version: version3,
    status: BUILD_STATUSES[Number(stored.status)],
    live: version3 === liveVersion,
    // The site refuses an empty one.
    contenthash: decodeContenthash(stored.contenthash),
    commit: stored.commit.slice(2),
    repository: stored.repository,
    publishedAt: Number(stored.publishedAt),
    verified: stored.verified
  };
}

// src/core/site/find.ts
var import_ethers14 = require("ethers");
var LINKED = "A linked name will not do, since ENS does not record which site it follows.";
function findCollection({ chain, parent }) {
  return requireCollection(chain, parent);
}
async function requireCollection(chain, parent, onRouter) {
  const byAddress = looksLikeAddress(parent);
  const given = byAddress ? parseAddress(parent) : parseName(parent);
  const collection = await (byAddress ? collectionAt(chain, given, onRouter) : collectionUnder(chain, given, onRouter));
  if (collection) return collection;
  const message = `${given} is no Sitemint ${byAddress ? "router" : "parent name"} on chain ${chain.chainId}.`;
  throw new SitemintError("input", "CollectionNotFound", message, {
    remedy: "Give the name that the sites go under, such as sites.eth, and check that the node is on the right chain."
  });
}
async function findSite({ chain, site, parent }) {
  if (looksLikeAddress(site)) return siteAt(chain, parseAddress(site), parent);
  const name = parseName(site);
  const [label = "", ...rest] = name.split(".");
  const under = rest.join(".");
  if (parent === void 0 && under === "") throw notFound(`${name} is only a label, with no parent name.`);
  let entry;
  const onRouter = (address3) => {
    const router = contractAt(chain, "SiteRouter", address3);
    entry = early(Promise.all([router.tokenIdOf(label), router.lookup(label)]));
  };
  const collection = await (parent === void 0 ? collectionUnder(chain, under, onRouter) : requireCollection(chain, parent, onRouter));
  if (!collection || !entry) {
    const why = rest.length === 1 ? "" : `: ${under} is no Sitemint parent name on chain ${chain.chainId}`;
    throw notFound(`${name} is not the subname of a site${why}. ${LINKED}`);
  }
  if (under !== "" && under !== collection.parent)
    throw notFound(`${name} is not under ${collection.parent}. ${LINKED}`);
  const [tokenId, { site: served }] = await entry;
  if (tokenId === 0n) throw notFound(`No site has been minted as ${label}.${collection.parent}.`);
  const address2 = served === import_ethers14.ZeroAddress ? await routerContract({ chain, collection }).siteOf(tokenId) : served;
  return describeSite(collection, address2, tokenId, label);
}
function describeSite(collection, address2, tokenId, label) {
  const { chain, parent } = collection;
  return { chain, collection, address: address2, tokenId: Number(tokenId), label, name: `${label}.${parent}` };
}
async function contractRecord(chain, parent, key) {
  return (await readRecord(chain, parent, key)).address;
}
async function readRecord(chain, parent, key) {
  const { value = "", resolver } = await probe(findText(chain, parent, `sitemint.${key}`)) ?? {};
  return {
    address: value.startsWith("0x") && (0, import_ethers14.isAddress)(value) && value !== import_ethers14.ZeroAddress ? (0, import_ethers14.getAddress)(value) : void 0,
    resolver
  };
}
async function vouchedCollection(chain, router) {
  const collection = await collectionAt(chain, router);
  if (!collection || collection.wired || !await contractRecord(chain, collection.parent, "router")) return collection;
  throw new SitemintError(
    "mismatch",
    "NotASite",
    `${router} claims to be the router of ${collection.parent}, and is not.`,
    {
      remedy: "Use the site's subname. If you trust this router, give its address as the parent."
    }
  );
}
async function siteAt(chain, address2, parent) {
  const contract = siteContract({ chain, address: address2 });
  const [expected, code, claimed, tokenId = 0n, label = ""] = await Promise.all([
    parent === void 0 ? void 0 : findCollection({ chain, parent }),
    chain.provider.getCode(address2),
    probe(contract.router()),
    probe(contract.tokenId()),
    probe(contract.label())
  ]);
  if (code === "0x") throw notFound(`There is no contract at ${address2} on chain ${chain.chainId}.`);
  const routerAddress = expected?.router ?? claimed;
  const router = routerAddress ? contractAt(chain, "SiteRouter", routerAddress) : void 0;
  const [collection, listed2, labelled] = await Promise.all([
    expected ?? (claimed ? vouchedCollection(chain, claimed) : void 0),
    router && probe(router.siteOf(tokenId)),
    // The label comes from upgradeable logic, so the router confirms it too.
    router && probe(router.tokenIdOf(label))
  ]);
  if (collection && tokenId && listed2 === address2 && labelled === tokenId) {
    return describeSite(collection, address2, tokenId, parseLabel(label));
  }
  const message = `The contract at ${address2} is not a site${collection ? ` of ${collection.parent}` : ""}.`;
  throw new SitemintError("mismatch", "NotASite", message, { remedy: "Do not trust it. Use the site's subname." });
}
async function collectionUnder(chain, parent, onRouter) {
  const { address: router, resolver } = await readRecord(chain, parent, "router");
  if (!router) return void 0;
  onRouter?.(router);
  const [claimed, beacon] = await Promise.all([parentOf(chain, router), beaconOf(chain, router)]);
  return claimed === parent ? { chain, router, parent, wired: true, resolver, beacon } : void 0;
}
async function collectionAt(chain, router, onRouter) {
  onRouter?.(router);
  const [parent, beacon] = await Promise.all([parentOf(chain, router), beaconOf(chain, router)]);
  if (parent === void 0) return void 0;
  const { address: address2, resolver } = await readRecord(chain, parent, "router");
  return { chain, router, parent, wired: address2 === router, resolver, beacon };
}
function beaconOf(chain, router) {
  return probe(contractAt(chain, "SiteRouter", router).beacon());
}
async function parentOf(chain, router) {
  const parent = await probe(contractAt(chain, "SiteRouter", router).parentName());
  try {
    return parent && parseName(parent) === parent ? parent : void 0;
  } catch {
    return void 0;
  }
}
function notFound(message) {
  return new SitemintError("input", "SiteNotFound", message, {
    remedy: "Check the node's chain, and give the site's subname, such as docs.sites.eth, or its contract's address."
  });
}

// src/core/site/list.ts
var import_ethers15 = require("ethers");
var SITES_AT_ONCE = 8;
var HOLDERS_AT_ONCE = 40;
async function listSites(options) {
  const collection = await atBlock(options.collection);
  const { chain } = collection;
  const router = contractAt(chain, "SiteRouter", collection.router);
  const owner = options.owner === void 0 ? void 0 : await resolveAccount({ chain, account: options.owner });
  const total2 = Number(await router.totalMinted());
  const held2 = owner === void 0 ? total2 : Number(await router.balanceOf(owner));
  const wanted = Math.min(held2, Math.floor(options.limit ?? Infinity));
  const sites = [];
  const step = owner === void 0 ? SITES_AT_ONCE : HOLDERS_AT_ONCE;
  for (let first = Math.floor(Math.max(options.after ?? 0, 0)) + 1; first <= total2 && sites.length < wanted; first += step) {
    const ids = Array.from({ length: Math.min(step, total2 - first + 1) }, (_, index) => first + index);
    const tokens = await Promise.all(
      ids.map(async (id7) => ({ id: id7, holder: (await router.accessOf(id7, import_ethers15.ZeroAddress)).holder }))
    );
    const chosen = tokens.filter(({ holder }) => owner === void 0 || holder === owner).slice(0, wanted - sites.length);
    for (let start = 0; start < chosen.length; start += SITES_AT_ONCE) {
      const some = chosen.slice(start, start + SITES_AT_ONCE);
      sites.push(...await Promise.all(some.map(({ id: id7, holder }) => summarize(collection, id7, holder))));
    }
  }
  return sites;
}
async function summarize(collection, tokenId, holder) {
  const { chain } = collection;
  const router = routerContract({ chain, collection });
  const address2 = await router.siteOf(tokenId);
  const contract = siteContract({ chain, address: address2 });
  const [stored, blocked, live2, pending, count3] = await Promise.all([
    contract.label(),
    router.isSiteBlocked(tokenId),
    contract.liveVersion(),
    contract.pendingVersion(),
    contract.buildCount()
  ]);
  const { label, name } = describeSite(collection, address2, BigInt(tokenId), printable(stored));
  const burned = holder === import_ethers15.ZeroAddress;
  return {
    tokenId,
    label,
    name,
    address: address2,
    owner: burned ? void 0 : holder,
    burned,
    blocked,
    liveVersion: Number(live2),
    pendingVersion: Number(pending),
    buildCount: Number(count3)
  };
}

// src/core/site/status.ts
var import_ethers18 = require("ethers");

// src/core/site/review-state.ts
var VOTES = ["awaited", "approved", "withdrawn", "ineligible"];
var MAX_DELAY = 90 * 86400;
async function readReviewState(site) {
  const contract = siteContract(site);
  const [delay, version3, promotableAt, threshold, votes = []] = await Promise.all([
    contract.reviewDelay().then(Number),
    contract.pendingVersion().then(Number),
    contract.promotableAt().then(Number),
    probe(contract.approvalThreshold()),
    probe(contract.pendingVotes())
  ]);
  return {
    delay,
    threshold: Number(threshold ?? 0),
    support: threshold !== void 0 ? "available" : delay > MAX_DELAY ? "suspended" : "unavailable",
    version: version3,
    promotableAt,
    votes: [...votes].map(({ reviewer, vote }) => ({ reviewer, vote: VOTES[Number(vote)] ?? "ineligible" }))
  };
}
function countVotes({ votes }, ...wanted) {
  return votes.filter(({ vote }) => wanted.includes(vote)).length;
}
function obstaclesTo(pending, review3, now) {
  if (isHeld(pending, review3) || !passesForFixed(pending, review3)) return ["owner"];
  const obstacles = now < review3.promotableAt ? ["delay"] : [];
  return countVotes(review3, "approved") < review3.threshold ? [...obstacles, "approvals"] : obstacles;
}
function reviewWarnings(review3, reviewers, pending) {
  const { threshold, version: version3, support } = review3;
  const warnings = [];
  if (support === "suspended") {
    const message = "The site has an approval threshold, but is back on 1.0.0's logic. Until the next upgrade only its owner can release a build.";
    warnings.push({ code: "ApprovalsSuspended", message });
  } else if (pending && isHeld(pending, review3)) {
    const message = `v${version3} was held under 1.0.0's logic. Have the owner promote it. Or roll back to the live build, which lapses it, and publish again.`;
    warnings.push({ code: "BuildHeld", message });
  } else if (pending && reviewers >= threshold && countVotes(review3, "approved", "awaited") < threshold) {
    const message = `v${version3} cannot get its approvals: too many Reviewers have withdrawn or may not approve it.`;
    warnings.push({ code: "ApprovalsOutOfReach", message });
  }
  if (reviewers < threshold) warnings.push(fewReviewersWarning(reviewers, threshold));
  if (pending?.contenthash.mutable && !obstaclesTo(pending, review3, 0).includes("owner")) {
    const message = `The hash of v${version3} does not fix its content, but 1.0.0's logic lets anyone promote it. Veto it.`;
    warnings.push({ code: "UnsoundContenthash", message });
  }
  return warnings;
}
function fewReviewersWarning(reviewers, threshold) {
  const has = reviewers === 1 ? "1 Reviewer" : `${reviewers || "no"} Reviewers`;
  const message = `A build needs ${approvalsText(threshold)}, and the site has ${has}. Until it has enough, only its owner can release a build.`;
  return { code: "TooFewReviewers", message };
}
function waitEffect({ delay, threshold, support }) {
  if (support === "suspended") return "It waits for the owner to promote it, since the site's approvals are suspended.";
  return `It waits ${formatDuration(delay)} for review${threshold > 0 ? `, and needs ${approvalsText(threshold)}` : ""}.`;
}
function approvalsText(count3) {
  return count3 === 1 ? "1 approval" : `${count3} approvals`;
}
async function requireApprovalSupport(site) {
  const [review3, follows2] = await Promise.all([readReviewState(site), siteContract(site).autoUpgrade()]);
  if (review3.support === "available") return review3;
  const message = `${site.name} runs 1.0.0's logic, which has no approvals: ${whyOldLogic(review3.support, follows2)}.`;
  throw new SitemintError("refused", "ApprovalsUnavailable", message, {
    remedy: `${follows2 ? "Ask the operator to upgrade" : "Have it follow upgrades again"}, or make a Safe its only Publisher.`
  });
}
function whyOldLogic(support, followsUpgrades) {
  if (!followsUpgrades) return "its owner has opted out of upgrades";
  return support === "suspended" ? "the operator has gone back to that logic" : "the operator has not upgraded it";
}
function isHeld({ publishedAt }, { promotableAt }) {
  return promotableAt - publishedAt > MAX_DELAY;
}
function passesForFixed({ contenthash }, { support }) {
  return support === "available" ? !contenthash.mutable : /^0x(e301|90b2ca05)/.test(contenthash.hex);
}

// src/core/site/upgrades.ts
var import_ethers17 = require("ethers");

// src/core/chain/rpc/logs.ts
var import_ethers16 = require("ethers");
var RANGES = [1e4, 2e3, 500];
var MOST_SEARCHES = 12;
var PATIENCE_MS = 5e3;
var UNKNOWN = { logs: [], searchedFrom: void 0 };
async function getLogs({ provider }, filter, from, to) {
  const blocks = { fromBlock: (0, import_ethers16.toQuantity)(from), toBlock: to === void 0 ? "latest" : (0, import_ethers16.toQuantity)(to) };
  const logs = await provider.send("eth_getLogs", [{ ...filter, ...blocks }]);
  if (Array.isArray(logs)) return logs;
  throw new SitemintError("network", "NodeFailed", "The node gave a malformed answer to eth_getLogs.", {
    remedy: "Try again, or use another node."
  });
}
async function* inRanges([first, last], search, range = { blocks: Infinity, least: 1 }) {
  for (let from = first; from <= last; ) {
    const to = Math.min(from + range.blocks - 1, last);
    let found;
    try {
      found = await search(from, to);
    } catch (error) {
      const refused = error instanceof SitemintError && error.code === "NodeFailed" && !(error instanceof NodeBusy);
      if (!refused || to - from < range.least) throw error;
      range.blocks = Math.max(Math.floor((to - from + 1) / 2), range.least);
      continue;
    }
    yield { from, to, found };
    from = to + 1;
  }
}
function recentLogs(chain, filter) {
  return new Promise((resolve8, reject2) => {
    const timer = setTimeout(() => resolve8(UNKNOWN), PATIENCE_MS);
    searchBack(chain, filter).then(resolve8, (error) => error instanceof SitemintError ? resolve8(UNKNOWN) : reject2(error)).finally(() => clearTimeout(timer));
  });
}
async function searchBack(chain, filter) {
  const search = (from, to) => unlessRefused(getLogs(chain, filter, from, to));
  const all = await search(0, chain.block);
  if (all) return { logs: all, searchedFrom: 0 };
  const head2 = chain.block ?? await headNumber(chain);
  for (const range of RANGES) {
    const startOf2 = (index) => Math.max(head2 + 1 - (index + 1) * range, 0);
    const newest = await search(startOf2(0), head2);
    if (!newest) continue;
    const count3 = Math.min(MOST_SEARCHES, Math.ceil((head2 + 1) / range)) - 1;
    const older = await Promise.all(Array.from({ length: count3 }, (_, i) => search(startOf2(i + 1), startOf2(i) - 1)));
    const pages = [newest, ...older];
    const found = pages.includes(void 0) ? pages.indexOf(void 0) : pages.length;
    return { logs: pages.slice(0, found).reverse().flat(), searchedFrom: startOf2(found - 1) };
  }
  return UNKNOWN;
}

// src/core/site/upgrades.ts
var BEACON = new TolerantInterface([
  "function owner() view returns (address)",
  "function upgradeTo(address)",
  "function transferOwnership(address)",
  "event Upgraded(address indexed implementation)",
  "event OwnershipTransferred(address indexed previousOwner, address indexed newOwner)"
]);
var TIMELOCK = new TolerantInterface([
  "function getTimestamp(bytes32) view returns (uint256)",
  "event CallScheduled(bytes32 indexed id, uint256 indexed index, address target, uint256 value, bytes data, bytes32 predecessor, uint256 delay)",
  "event CallExecuted(bytes32 indexed id, uint256 indexed index, address target, uint256 value, bytes data)",
  "event Cancelled(bytes32 indexed id)",
  "event RoleGranted(bytes32 indexed role, address indexed account, address indexed sender)"
]);
async function getUpgrades(options) {
  const { collection } = options;
  const { chain } = collection;
  const beacon = collection.beacon ?? await routerContract({ chain, collection }).beacon();
  const timelock = await timelockOf(chain, beacon);
  const { logs, searchedFrom } = await recentLogs(chain, { address: timelock });
  const scheduled = await Promise.all(
    scheduledCalls(logs).filter(({ target }) => target === beacon).flatMap(({ id: id7, data }) => changesOf(data).map(({ logic }) => ({ id: id7, logic }))).map(async ({ id: id7, logic }) => {
      const [readyAt = 0] = await read(chain, TIMELOCK, timelock, "getTimestamp", id7) ?? [];
      return { id: id7, logic, readyAt: Number(readyAt) };
    })
  );
  return { scheduled, searchedFrom };
}
async function timelockOf(chain, beacon) {
  return (await read(chain, BEACON, beacon, "owner"))?.[0] ?? import_ethers17.ZeroAddress;
}
function scheduledCalls(logs) {
  const operations = /* @__PURE__ */ new Map();
  for (const log2 of logs) {
    const { name, args } = parseTimelockLog(log2) ?? {};
    if (!args || name === "RoleGranted") continue;
    if (name === "CallScheduled") {
      const { id: id7, index, target, data, delay } = args;
      const call = { id: id7, index: Number(index), target, data, delay: Number(delay), log: log2 };
      operations.set(id7, [...operations.get(id7) ?? [], call]);
    } else operations.delete(args.id);
  }
  return [...operations.values()].flat();
}
function upgradeWarning({ logic, readyAt }, running) {
  const what = logic ? `An upgrade to the logic at ${logic}` : "A change of who may upgrade this site";
  const message = `${what} is scheduled, and anyone may execute it from ${formatTime(readyAt)}. To refuse it, opt out first and keep the logic at ${running}.`;
  return { code: "UpgradeScheduled", message };
}
function changesOf(data) {
  const name = data.length >= 74 ? BEACON.getFunction(data.slice(0, 10))?.name : void 0;
  if (name === "upgradeTo") return [{ logic: (0, import_ethers17.getAddress)((0, import_ethers17.dataSlice)(data, 16, 36)) }];
  return name === "transferOwnership" ? [{ logic: void 0 }] : [];
}
function parseTimelockLog(log2) {
  try {
    return TIMELOCK.parseLog(log2);
  } catch {
    return null;
  }
}
function read(chain, abi, to, name, ...args) {
  const reply = callAt(chain, { to, data: abi.encodeFunctionData(name, args) });
  return probe(reply.then((data) => abi.decodeFunctionResult(name, data)));
}

// src/core/site/status.ts
async function getStatus(options) {
  const upgrading = early(getUpgrades({ collection: { ...options.site.collection, chain: options.site.chain } }));
  const site = await atBlock(options.site);
  const { chain, collection, name, label, address: address2, tokenId } = site;
  const [contract, router] = [siteContract(site), routerContract(site)];
  const followed = early(
    Promise.all([
      serves(site, name, collection.resolver),
      getLink(site).then((link3) => !link3 || serves(site, link3.name, link3.resolver))
    ])
  );
  const [
    owner,
    blocked,
    paused,
    profile2,
    buildCount,
    live2,
    pending,
    now,
    review3,
    autoUpgrade,
    logic,
    nameWriter,
    roles,
    link2
  ] = await Promise.all([
    getOwner(site),
    router.isSiteBlocked(tokenId),
    router.paused(),
    contract.profile(),
    contract.buildCount(),
    getLiveBuild({ site }),
    getPending(site),
    chainTime(chain),
    readReviewState(site),
    contract.autoUpgrade(),
    contract.implementation(),
    contract.nameWriter(),
    getRoles({ site }),
    getLink(site)
  ]);
  const [[resolves, inSync], upgrades] = await Promise.all([followed, upgrading]);
  const served = resolves || !owner || blocked;
  const warnings = [...served ? [] : [subnameWarning(site)], ...link2 && !inSync ? [linkWarning(link2.name)] : []];
  if (owner) {
    warnings.push(...mutableLiveWarnings(live2), ...reviewWarnings(review3, roles.reviewer.length, pending));
    if (autoUpgrade) warnings.push(...upgrades.scheduled.map((upgrade) => upgradeWarning(upgrade, logic)));
  }
  const halted = paused || blocked ? ["operator"] : [];
  return {
    name,
    label,
    address: address2,
    tokenId,
    router: collection.router,
    chainId: chain.chainId,
    owner,
    burned: !owner,
    blocked,
    paused,
    profile: profile2.toObject(),
    buildCount: Number(buildCount),
    live: live2,
    pending: pending && {
      ...pending,
      promotableAt: review3.promotableAt,
      votes: review3.votes,
      waitsFor: [...obstaclesTo(pending, review3, now), ...halted]
    },
    now,
    reviewDelay: review3.delay,
    approvalThreshold: review3.threshold,
    approvalSupport: review3.support,
    autoUpgrade,
    logic,
    upgrades,
    nameWriter,
    roles,
    link: link2 && { ...link2, inSync },
    warnings
  };
}
async function getRoles(options) {
  const contract = siteContract(await atBlock(options.site));
  const entries = SITE_ROLES.map(async (role3, index) => [role3, [...await contract.roleMembers(index)]]);
  return Object.fromEntries(await Promise.all(entries));
}
async function getOwner(site) {
  const { holder } = await routerContract(site).accessOf(site.tokenId, import_ethers18.ZeroAddress);
  return holder === import_ethers18.ZeroAddress ? void 0 : holder;
}
async function getPending(site) {
  const version3 = Number(await siteContract(site).pendingVersion());
  return version3 === 0 ? void 0 : getBuild({ site, version: version3 });
}
async function getLink(site) {
  const contract = siteContract(site);
  const [name, resolver] = await Promise.all([contract.linkedName(), contract.linkedResolver()]);
  return name === "" ? void 0 : { name, resolver };
}
async function serves(site, name, likelyResolver) {
  const live2 = early(siteContract(site).liveContenthash());
  try {
    const { contenthash } = await resolveLikely(site.chain, name, likelyResolver);
    return contenthash?.hex === decodeContenthash(await live2)?.hex;
  } catch (error) {
    if (error instanceof SitemintError && error.kind !== "network") return false;
    throw error;
  }
}
function subnameWarning({ name, collection }) {
  const cause = collection.wired ? "a subname of its own may shadow the site" : `${collection.parent} does not point at this site's router, and may have expired`;
  return { code: "NotResolved", message: `${name} does not resolve to the live build: ${cause}.` };
}
function linkWarning(name) {
  const message = `The linked name ${quote(name)} does not resolve to the live build. Sync it, or link it again if its resolver or owner changed.`;
  return { code: "NameOutOfSync", message };
}
function mutableLiveWarnings(live2) {
  if (!live2?.contenthash.mutable) return [];
  const message = `v${live2.version} is ${live2.contenthash.text}, whose content can change with no transaction. While it is live, whoever holds its key decides what visitors get, with or without a role. Publish a CID in its place.`;
  return [{ code: "LiveContentMutable", message }];
}

// src/cli/command.ts
function defineCommand(command) {
  return command;
}

// src/core/chain/rpc/connect.ts
var import_ethers19 = require("ethers");

// src/node/http/exchange.ts
var import_node_events2 = require("node:events");
var import_node_process = require("node:process");

// src/core/http/exchange.ts
var Silence = class extends Error {
};
var BodyFailure = class extends Error {
};
var STRETCH_BYTES = 2 ** 16;
var ReplyClock = class {
  constructor(timeoutMs) {
    this.timeoutMs = timeoutMs;
  }
  timeoutMs;
  waitedMs = 0;
  received = 0;
  async time(next) {
    const since = performance.now();
    const chunk = await next(Math.max(this.timeoutMs - this.waitedMs, 0));
    this.waitedMs += performance.now() - since;
    if ((this.received += chunk?.length ?? 0) >= STRETCH_BYTES) this.waitedMs = this.received = 0;
    return chunk;
  }
};

// src/node/http/proxy.ts
var import_node_events = require("node:events");
var import_node_http = require("node:http");
var import_node_https = require("node:https");
var import_node_net = require("node:net");
var import_node_tls = require("node:tls");
function proxyFor(url, variables) {
  const valueOf = (name2) => variables[name2]?.trim() || variables[name2.toUpperCase()]?.trim() || "";
  const name = [`${url.protocol.slice(0, -1)}_proxy`, "all_proxy"].find(valueOf);
  if (!name || isExempt(bare(url.hostname), valueOf("no_proxy"))) return void 0;
  const address2 = valueOf(name).replace(/^(?!\w+:\/\/)/, "http://");
  if (/^https?:/i.test(address2) && URL.canParse(address2)) return new URL(address2);
  throw new SitemintError("input", "InvalidProxy", `${name.toUpperCase()} is not the URL of an HTTP or HTTPS proxy.`, {
    remedy: `Give one such as http://proxy.example.org:3128, or add ${url.hostname} to NO_PROXY.`
  });
}
async function openRequest(url, proxy, options, timeoutMs) {
  if (!proxy) return clientFor(url)(url, options);
  const login = basicLogin(proxy);
  const headers = { host: url.host, ...login && { "proxy-authorization": `Basic ${login}` } };
  if (url.protocol === "http:") {
    const path2 = url.origin + url.pathname + url.search;
    return clientFor(proxy)(proxy.origin, {
      ...options,
      ...serverName(proxy),
      path: path2,
      headers: { ...options.headers, ...headers }
    });
  }
  const path = `${url.hostname}:${url.port || 443}`;
  const asking = clientFor(proxy)(proxy.origin, {
    method: "CONNECT",
    path,
    headers: { ...headers, host: path },
    signal: options.signal,
    ...serverName(proxy)
  });
  const timer = setTimeout(() => asking.destroy(new Silence()), timeoutMs);
  const [{ statusCode }, socket] = await (0, import_node_events.once)(asking.end(), "connect").finally(() => clearTimeout(timer));
  if (statusCode !== 200) {
    socket.destroy();
    throw Object.assign(new Error(), { code: `HTTP ${statusCode}` });
  }
  const createConnection = () => (0, import_node_tls.connect)({ socket, host: bare(url.hostname), ...serverName(url) });
  return (0, import_node_https.request)(url, { ...options, defaultPort: 443, createConnection });
}
function clientFor({ protocol }) {
  return protocol === "https:" ? import_node_https.request : import_node_http.request;
}
function serverName({ hostname }) {
  return { servername: (0, import_node_net.isIP)(bare(hostname)) ? "" : hostname };
}
function isExempt(host, list5) {
  return list5.toLowerCase().split(/[\s,]+/).some(
    (entry) => entry === "*" || ((0, import_node_net.isIP)(host) ? holdsAddress(entry, host) : `.${host}`.endsWith(`.${bare(entry)}`))
  );
}
function holdsAddress(range, host) {
  const [family, size2] = (0, import_node_net.isIP)(host) === 4 ? ["ipv4", 32] : ["ipv6", 128];
  const [network = "", bits = String(size2)] = range.split("/");
  if ((0, import_node_net.isIP)(bare(network)) !== (0, import_node_net.isIP)(host) || !/^\d+$/.test(bits) || Number(bits) > size2) return false;
  const list5 = new import_node_net.BlockList();
  list5.addSubnet(bare(network), Number(bits), family);
  return list5.check(host, family);
}
function bare(host) {
  return host.replace(/^(\*?\.|\[)|[.\]]$/g, "");
}

// src/node/http/exchange.ts
var exchange = async (url, { method, body, timeoutMs, signal, ...options }) => {
  if (signal) (0, import_node_events2.setMaxListeners)(0, signal);
  const proxy = proxyFor(url, import_node_process.env);
  const explain = (error) => {
    throw proxy && error.code ? Object.assign(new Error(), { code: `${error.code}, through the proxy at ${proxy.origin}` }) : error;
  };
  const headers = { "user-agent": "sitemint", ...options.headers };
  const request2 = await openRequest(url, proxy, { method, headers, signal }, timeoutMs).catch(explain);
  let failure;
  const fail = (error) => void request2.destroy(failure ??= error);
  async function patiently(event, allowedMs = timeoutMs) {
    const timer = setTimeout(() => fail(new Silence()), allowedMs);
    try {
      return await event;
    } catch (error) {
      throw failure ?? error;
    } finally {
      clearTimeout(timer);
    }
  }
  const answered = new Promise(
    (resolve8, reject2) => request2.on("response", resolve8).on("error", reject2)
  ).catch(explain);
  const sent = sendBody(request2, body, patiently).catch((cause) => fail(new BodyFailure("", { cause })));
  await Promise.race([sent, answered.catch(() => void 0)]);
  const response = await patiently(answered);
  response.on("error", () => void 0);
  const incoming = response[Symbol.asyncIterator]();
  const clock = new ReplyClock(timeoutMs);
  async function next() {
    const coming = incoming.next();
    if (!request2.writableEnded) await Promise.race([sent, coming.catch(() => void 0)]);
    const chunk = await clock.time(async (allowedMs) => (await patiently(coming, allowedMs)).value);
    if (failure) throw failure;
    return chunk;
  }
  function close() {
    if (!response.readableEnded || !request2.writableEnded) request2.destroy();
  }
  const header = (name) => response.headers[name]?.toString();
  return { status: response.statusCode ?? 0, header, chunks: chunksOf(next, close), close };
};
async function* chunksOf(next, close) {
  try {
    for (let chunk; chunk = await next(); ) yield chunk;
  } finally {
    close();
  }
}
async function sendBody(request2, body, patiently) {
  if (body === void 0 || body instanceof Uint8Array) return void request2.end(body);
  for await (const chunk of body) {
    for (let start = 0; start < chunk.length; start += STRETCH_BYTES) {
      if (request2.destroyed) return;
      if (!request2.write(chunk.subarray(start, start + STRETCH_BYTES))) await patiently(drained(request2));
    }
  }
  request2.end();
}
function drained(request2) {
  return new Promise((resolve8) => {
    const done = () => {
      request2.off("drain", done).off("close", done);
      resolve8();
    };
    request2.on("drain", done).on("close", done);
  });
}

// src/core/http/replies.ts
function parseObject(text3) {
  try {
    return asObject(JSON.parse(text3));
  } catch {
    return void 0;
  }
}
function asObject(value) {
  return typeof value === "object" && value !== null ? value : void 0;
}
async function readUpTo(chunks, maxBytes) {
  const pieces = [];
  let length = 0;
  for await (const chunk of chunks) {
    pieces.push(chunk);
    if ((length += chunk.length) >= maxBytes) break;
  }
  return concatBytes(pieces);
}
function explanationIn(body) {
  const json = parseObject(body);
  if (!json) return body.trimStart().startsWith("<") ? "" : body;
  const details = [json.error, json.errors].flat().map(asObject);
  const parts = [
    json.Message,
    json.message,
    json.error,
    ...details.flatMap((one) => [one?.reason, one?.details, one?.message])
  ];
  return parts.filter((part) => typeof part === "string" && part !== "").join(": ");
}
function parseRetryAfter(header = "") {
  const waitMs = /^\d+(\.\d+)?$/.test(header) ? Number(header) * 1e3 : Date.parse(header) - Date.now();
  return waitMs > 0 ? waitMs : void 0;
}

// src/core/http/post.ts
var MAX_REPLY_BYTES = 64 * 1024;
var TIMEOUT_MS = 3e4;
async function postJson(target, json, { headers, signal } = {}) {
  const [url, login] = [new URL(target), basicLogin(target)];
  url.username = url.password = "";
  try {
    const reply = await exchange(url, {
      method: "POST",
      headers: { "content-type": "application/json", ...login && { authorization: `Basic ${login}` }, ...headers },
      body: utf8ToBytes(json),
      timeoutMs: TIMEOUT_MS,
      signal
    });
    const text3 = bytesToUtf8(await readUpTo(reply.chunks, MAX_REPLY_BYTES).finally(reply.close));
    return { status: reply.status, text: text3, retryAfterMs: parseRetryAfter(reply.header("retry-after")) };
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof SitemintError) throw error;
    return { status: 0, text: error instanceof Silence ? "no answer in time" : Object(error).code ?? "no reply" };
  }
}
function asHttpUrl(text3) {
  const typed = trimPasted(text3).replace(/^(localhost|127\.0\.0\.1|\[::1\])(?=[:/]|$)/i, "http://$1");
  return /^https?:\/\//i.test(typed) && URL.canParse(typed) ? new URL(typed) : void 0;
}

// src/core/chain/rpc/batch.ts
var MAX_BATCH = 40;
function batching(post) {
  let open2;
  let refused = false;
  async function sendSoon(calls2) {
    await new Promise((resolve8) => setTimeout(resolve8));
    if (open2?.calls === calls2) open2 = void 0;
    return post(calls2.length === 1 ? calls2[0] : calls2);
  }
  return async (call) => {
    if (refused) return post(call);
    if (!open2 || open2.calls.length === MAX_BATCH) {
      const calls3 = [];
      open2 = { calls: calls3, answer: sendSoon(calls3) };
    }
    const { calls: calls2 } = open2;
    calls2.push(call);
    const answer = await open2.answer;
    if (calls2.length === 1 || answer.status === 429) return answer;
    const own = Array.isArray(answer.json) ? answer.json.map(asObject).find((item) => item?.id === call.id) : void 0;
    if (own && !/batch|response too large/i.test(String(asObject(own.error)?.message))) return { ...answer, json: own };
    refused ||= answer.status < 500;
    return post(call);
  };
}

// src/core/chain/rpc/http-transport.ts
var MAX_REPLY_BYTES2 = 32 * 1024 * 1024;
var RETRY_DELAY_MS = 250;
var MAX_RETRY_AFTER_MS = 1e4;
var ATTEMPTS = { down: 3, busy: 6, behind: 8 };
var BUSY = /rate.?limit|too many requests|(^|request |call )limit (exceeded|reached)|per second|try again/i;
var BEHIND = /header not found|unknown block|(?<!(finalized|safe|pending) )block not found/i;
var Passing = class extends Error {
  constructor(state, outcome, waitMs = 0) {
    super();
    this.state = state;
    this.outcome = outcome;
    this.waitMs = waitMs;
  }
  state;
  outcome;
  waitMs;
};
function httpTransport({ rpcUrl, timeoutMs = 3e4, attempts }) {
  const url = parseRpcUrl(rpcUrl);
  const [name, redact, login] = [redactUrl(url.href), redactor([url.href]), basicLogin(url)];
  const headers = { "content-type": "application/json", ...login && { authorization: `Basic ${login}` } };
  url.username = url.password = "";
  const closing = new AbortController();
  const { signal } = closing;
  let lastId = 0;
  const clean = (text3) => serverWords(text3, redact);
  const failure = (code, problem, remedy2) => new SitemintError("network", code, `The node at ${name} ${problem}.`, { remedy: remedy2 });
  async function post(payload) {
    try {
      const body = utf8ToBytes(JSON.stringify(payload));
      const reply = await exchange(url, { method: "POST", headers, body, timeoutMs, signal });
      const json = parseObject(bytesToUtf8(await readUpTo(reply.chunks, MAX_REPLY_BYTES2).finally(reply.close)));
      return { status: reply.status, json, retryAfterMs: parseRetryAfter(reply.header("retry-after")) };
    } catch (error) {
      if (error instanceof SitemintError) throw error;
      if (signal.aborted) throw failure("NodeUnreachable", "is no longer connected", "Connect again.");
      const [remedy2, { code = "no reply" }] = ["Check the RPC URL, and that the node is running.", Object(error)];
      throw new Passing(
        "down",
        error instanceof Silence ? failure("NodeTimeout", `did not answer within ${timeoutMs / 1e3} s`, remedy2) : failure("NodeUnreachable", `cannot be reached (${clean(code)})`, remedy2)
      );
    }
  }
  function read2({ status: status3, json, retryAfterMs = 0 }) {
    const reply = toReply(json);
    const error = reply && "error" in reply ? reply.error : void 0;
    const problem = status3 < 300 ? "gave a reply that is not JSON-RPC" : `answered with HTTP ${status3}`;
    if (status3 === 402) throw failure("NodeFailed", problem, statusRemedy(status3));
    const outcome = reply ?? failure("NodeFailed", problem, statusRemedy(status3));
    const state = status3 === 429 ? "busy" : error ? passingState(error) : !reply && status3 >= 500 && "down";
    if (state) throw new Passing(state, outcome, Math.min(retryAfterMs, MAX_RETRY_AFTER_MS));
    if (outcome instanceof SitemintError) throw outcome;
    return outcome;
  }
  const postInBatch = batching(post);
  async function request2(method, params) {
    const call = { jsonrpc: "2.0", id: ++lastId, method, params };
    const most = method === "eth_sendTransaction" ? 1 : attempts;
    let repeated = false;
    const outcome = await retry(
      // A later try goes alone, in case the batch was the cause. A batch may be sent twice, so it holds no transaction.
      // Nor does it hold a search of logs, which may be slow.
      async (attempt2) => read2(await (attempt2 > 1 || /^eth_(send|getLogs)/.test(method) ? post : postInBatch)(call)),
      {
        attempts: most ?? Infinity,
        delayMs: RETRY_DELAY_MS,
        leastWaitMs(error, attempt2) {
          if (!(error instanceof Passing) || signal.aborted) return void 0;
          repeated ||= error.state === "down";
          return attempt2 < (most ?? ATTEMPTS[error.state]) ? error.waitMs : void 0;
        }
      }
    ).catch((error) => {
      if (!(error instanceof Passing)) throw error;
      if (error.state === "down") return error.outcome;
      const words2 = "error" in error.outcome ? clean(error.outcome.error.message) : "HTTP 429";
      const problem = `${error.state === "busy" ? "limits requests" : "lacks a block that it is asked about"}: ${words2}`;
      const failed2 = failure("NodeFailed", problem, statusRemedy(429));
      return error.state === "busy" && !repeated ? new NodeBusy(failed2.message) : failed2;
    });
    if (outcome instanceof SitemintError) throw outcome;
    return "error" in outcome ? { ...outcome, repeated } : outcome;
  }
  return { name, clean, request: request2, close: () => closing.abort() };
}
function passingState({ code, message, data }) {
  const words2 = String(message);
  if (code === 3 || /revert/i.test(words2)) return void 0;
  if (BEHIND.test(words2)) return "behind";
  const limited = code === 429 || code === -32005 && !/results|range|size/i.test(words2) && !asObject(data)?.from;
  return limited || BUSY.test(words2) ? "busy" : void 0;
}
function toReply(json) {
  const { result, error } = asObject(json) ?? {};
  if (error) return { error: asObject(error) ?? { message: error } };
  return result === void 0 ? void 0 : { result };
}
function parseRpcUrl(text3) {
  const url = asHttpUrl(text3);
  if (url) return url;
  throw new SitemintError("input", "InvalidRpcUrl", "The RPC URL is not an http:// or https:// URL.", {
    remedy: "Give the node's HTTP address, such as http://127.0.0.1:8545."
  });
}
function statusRemedy(status3) {
  if (status3 === 401 || status3 === 403) return "Check the key in the RPC URL.";
  if (status3 === 402) return "The node's quota is used up. Raise its plan, or use another node.";
  if (status3 === 407) return "Check the login in HTTPS_PROXY or HTTP_PROXY.";
  if (status3 === 429 || status3 >= 500) return "Try again later, or use another node.";
  return status3 >= 300 && status3 < 400 ? "Give the URL that it redirects to." : "Check that the URL is a node's.";
}

// src/core/chain/rpc/connect.ts
var LOCAL_CHAIN_IDS = [1337, 31337];
var EXECUTES = ["eth_call", "eth_estimateGas"];
var EXECUTION_FAILED = /revert|invalid opcode|invalidfe|out ?of ?gas|gas required exceeds|VM (exception|execution)/i;
var GIVES_HEX = /^eth_(call|estimateGas|chainId|blockNumber|getCode|getBalance|getTransactionCount|gasPrice)$/;
async function connect2(options) {
  return connectTo("provider" in options ? providerTransport(options.provider) : httpTransport(options));
}
async function connectAtHead(options) {
  const transport = httpTransport(options);
  const [chain, head2] = await Promise.all([connectTo(transport), request(transport, "eth_blockNumber", [])]);
  return { ...chain, block: Number(head2) };
}
async function connectTo(transport) {
  const chainId = Number(await request(transport, "eth_chainId", []));
  if (!Number.isSafeInteger(chainId)) throw nodeFailed(transport, "gave no valid chain id");
  return {
    provider: new Provider(transport, chainId),
    chainId,
    local: LOCAL_CHAIN_IDS.includes(chainId),
    endpoint: transport.name,
    close: () => transport.close()
  };
}
var Provider = class extends import_ethers19.JsonRpcApiProvider {
  // Private at run time too, so that logging a chain shows nothing of its URL.
  #transport;
  constructor(transport, chainId) {
    const network = new import_ethers19.Network("unknown", chainId);
    super(network, { staticNetwork: network, cacheTimeout: -1, polling: true });
    this.#transport = transport;
    this.disableCcipRead = true;
  }
  send(method, params) {
    return request(this.#transport, method, params);
  }
  _send() {
    throw new Error("The transport makes the batches.");
  }
};
async function request(transport, method, params) {
  const reply = await transport.request(method, params);
  if ("error" in reply) throw explainFailure(transport, method, reply.error, reply.repeated);
  if (GIVES_HEX.test(method) && !/^0x[0-9a-f]*$/i.test(String(reply.result))) {
    throw nodeFailed(transport, `gave a malformed answer to ${method}`);
  }
  return reply.result;
}
function explainFailure(transport, method, error, repeated) {
  const data = findRevertData(error);
  const words2 = String(error.message ?? "no reason given");
  const executed = EXECUTES.includes(method) ? data !== void 0 || EXECUTION_FAILED.test(words2) : /revert/i.test(words2);
  if (executed) return explainRevert(data ?? "0x");
  const message = `The node at ${transport.name} refused ${method}: ${transport.clean(words2)}.`;
  return explainDecline(error) ?? new NodeRefusal(message, repeated);
}
function nodeFailed({ name }, problem) {
  return new SitemintError("network", "NodeFailed", `The node at ${name} ${problem}.`, {
    remedy: "Try again, or use another node."
  });
}

// src/cli/inputs/target.ts
function openChain({ rpc, atHead }, { output }) {
  if (!rpc) {
    const remedy2 = "Pass --rpc or set SITEMINT_RPC_URL; a local chain is usually at http://127.0.0.1:8545.";
    throw inputError("MissingRpc", "No Ethereum node is given.", remedy2);
  }
  output.waiting("Reading the chain");
  return (atHead ? connectAtHead : connect2)({ rpcUrl: rpc });
}
async function openSite(input, context) {
  const { site, parent } = input;
  if (!site) {
    throw inputError("MissingSite", "No site is given.", "Pass --site or set SITEMINT_SITE, such as docs.sites.eth.");
  }
  return findSite({ chain: await openChain(input, context), site, parent });
}
async function openCollection(input, context) {
  const { parent } = input;
  if (!parent) {
    const remedy2 = "Pass --parent or set SITEMINT_PARENT, such as sites.eth.";
    throw inputError("MissingParent", "No parent name is given.", remedy2);
  }
  return findCollection({ chain: await openChain(input, context), parent });
}

// src/cli/inputs/values.ts
var import_node_path7 = require("node:path");
var MAX_IMAGE_BYTES = 12200;
var IMAGE_TYPES = {
  ".svg": "svg+xml",
  ".png": "png",
  ".jpg": "jpeg",
  ".jpeg": "jpeg",
  ".gif": "gif",
  ".webp": "webp"
};
function readProfile({ name, description, url, image, repository }) {
  const profile2 = { name, description, externalURL: url, image: image?.trim() && imageUri(image.trim()), repository };
  return Object.fromEntries(
    Object.entries(profile2).flatMap(([field, value]) => value === void 0 ? [] : [[field, value.trim()]])
  );
}
function imageUri(image) {
  if (/^(data:|https:\/\/|ipfs:\/\/)/i.test(image)) return image;
  const type = image.includes("://") ? void 0 : IMAGE_TYPES[(0, import_node_path7.extname)(image).toLowerCase()];
  if (!type) {
    const remedy2 = "Give an SVG, PNG, JPEG, GIF or WebP file, or an https:, ipfs: or data: URI.";
    throw inputError("InvalidImage", `${quote(image)} is not an image that a wallet can show.`, remedy2);
  }
  return `data:image/${type};base64,${readSmallFile(image, MAX_IMAGE_BYTES, "an on-chain image").toString("base64")}`;
}
function parseSwitch(text3) {
  const typed = trimPasted(text3).toLowerCase();
  if (["on", "yes", "true", "1"].includes(typed)) return true;
  if (["off", "no", "false", "0"].includes(typed)) return false;
  throw inputError("InvalidChoice", `${describePasted(text3)} is neither on nor off.`, "Write on or off.");
}
function parseLimit(text3) {
  if (trimPasted(text3).toLowerCase() === "all") return Infinity;
  return parseNumber(text3, "a count", "Give a whole number from 1, or all.");
}
function parseNumber(text3, what, remedy2) {
  const digits = /^#?(\d{1,15}|\d{1,3}(?:,\d{3}){1,4})$/.exec(trimPasted(text3))?.[1];
  const value = Number(digits?.replaceAll(",", ""));
  if (value >= 1) return value;
  throw inputError("InvalidNumber", `${describePasted(text3)} is not ${what}.`, remedy2);
}
function parseSize(text3) {
  const [, amount3, prefix = "", binary] = /^(\d+(?:\.\d+)?)\s*(?:([kmgt])(i)?)?b?$/.exec(text3.trim().toLowerCase()) ?? [];
  const bytes = Math.round(Number(amount3) * (binary ? 1024 : 1e3) ** (prefix ? "kmgt".indexOf(prefix) + 1 : 0));
  if (Number.isSafeInteger(bytes)) return bytes;
  throw inputError("InvalidCacheSize", `${quote(text3)} is not a size.`, "Give one such as 500MB or 2GiB.");
}
function parseThreshold(text3) {
  if (/^(0+|none|off)$/i.test(trimPasted(text3))) return 0;
  return parseNumber(text3, "a number of approvals", "Give a whole number, or 0 for none.");
}

// src/cli/print/status.ts
var MAX_TEXT = 160;
var VOTE_WORDS = {
  approved: green("has approved"),
  awaited: "has not approved",
  withdrawn: red("has withdrawn"),
  ineligible: dim("may not approve it")
};
function statusLines(site) {
  const { name, profile: profile2, link: link2 } = site;
  const title = profile2.name && profile2.name !== site.label ? ["  ", shorten(profile2.name, MAX_TEXT)] : "";
  return [
    [bold(name), title],
    ...profile2.description ? [dim(shorten(profile2.description, MAX_TEXT))] : [],
    ...alerts(site),
    "",
    ...fields([
      ...liveFields(site),
      ...pendingFields(site),
      ["Own name", link2 && [link2.name, "  ", link2.inSync ? green("in sync") : red("out of sync")]],
      ...ruleFields(site),
      ...memberFields(site.owner, site.roles),
      ["URL", shorten(profile2.externalURL, MAX_TEXT)],
      ["Repository", shorten(profile2.repository, MAX_TEXT)],
      ...upgradeFields(site),
      ["Contract", [site.address, dim(`  token ${site.tokenId}, chain ${site.chainId}`)]]
    ])
  ];
}
function alerts({ burned, blocked, paused }) {
  return [
    ...burned ? [red("Burned: its subname resolves to nothing, and it takes no more writes.")] : [],
    ...blocked ? [red("Blocked by the operator: its subname resolves to nothing, and it takes no writes.")] : [],
    ...paused ? [yellow("The operator has paused writes. Rollbacks and revocations still work.")] : []
  ];
}
function liveFields({ live: live2, buildCount, burned, now }) {
  if (live2) return buildFields(burned ? "Last live" : "Live", live2, green, now);
  return [["Live", buildCount === 0 ? "nothing published yet" : red(`nothing, of ${count(buildCount, "build")}`)]];
}
function pendingFields(site) {
  const { pending, now } = site;
  return pending ? [...buildFields("Pending", pending, yellow, now), ...waitingFields(site, pending)] : [];
}
function buildFields(label, build3, colour, now) {
  const facts = [
    `published ${ago(now - build3.publishedAt)}`,
    build3.commit ? `commit ${build3.commit.slice(0, 10)}` : "no commit",
    ...build3.verified ? ["verified"] : []
  ];
  return [
    [label, [bold(colour(`v${build3.version}`)), "  ", build3.contenthash.cid ?? build3.contenthash.text]],
    ["", facts.join(", ")]
  ];
}
function waitingFields(site, pending) {
  const waits = pending.waitsFor.map((obstacle) => {
    if (obstacle === "delay") return delayText(pending.promotableAt, site.now);
    if (obstacle === "approvals") return approvalsText2(countVotes(pending, "approved"), site.approvalThreshold);
    if (obstacle === "operator") return "nobody can promote it until the operator allows writes again";
    return `${pending.contenthash.mutable ? "its content can change" : "1.0.0's logic has held it"}, so only the owner may promote it`;
  });
  return [
    ...(waits.length > 0 ? waits : ["anyone may promote it"]).map((text3) => ["", yellow(text3)]),
    ...pending.votes.map(({ reviewer, vote }) => ["", [reviewer, " ", VOTE_WORDS[vote]]])
  ];
}
function ruleFields({ reviewDelay, approvalThreshold, approvalSupport, autoUpgrade, roles }) {
  const delay = reviewDelay ? `${formatDuration(reviewDelay)} for all but the owner` : "none: builds go live at once";
  const needed = approvalThreshold ? `${approvalThreshold} needed, of ${count(roles.reviewer.length, "Reviewer")}` : "none needed";
  const lacking = `not in the 1.0.0 logic that it runs: ${whyOldLogic(approvalSupport, autoUpgrade)}`;
  return [
    ["Review", approvalSupport === "suspended" ? red("only the owner can release a build") : delay],
    ["Approvals", approvalSupport === "available" ? needed : lacking]
  ];
}
function upgradeFields({ autoUpgrade, logic, upgrades }) {
  const { scheduled, searchedFrom } = upgrades;
  const gap = searchedFrom === void 0 ? "unknown whether one is scheduled: the node gave no logs" : searchedFrom > 0 && `the node gave no logs before block ${grouped(searchedFrom)}, so an older one may be scheduled`;
  const colour = autoUpgrade ? yellow : dim;
  return [
    ["Upgrades", autoUpgrade ? "followed" : "refused"],
    ...scheduled.map(({ logic: next, readyAt }) => {
      const what = next ? `an upgrade to ${next}` : "a change of who may upgrade";
      return ["", colour(`${what} is scheduled for ${date(readyAt)} UTC`)];
    }),
    ["", gap && dim(gap)],
    ["Logic", logic]
  ];
}
function delayText(until, now) {
  const wait = until - now;
  return `in review for ${formatDuration(wait > 60 ? Math.ceil(wait / 60) * 60 : wait)} more, until ${date(until)} UTC`;
}
function approvalsText2(has, needs) {
  return `needs ${count(needs - has, "more approval")}: it has ${has} of ${needs}`;
}
function memberFields(owner, roles) {
  const members = SITE_ROLES.flatMap((role3) => roles[role3].map((account) => [capitalized(role3), account]));
  return [["Owner", owner ?? "nobody"], ...members];
}

// src/cli/commands/inspect.ts
var status2 = defineCommand({
  name: "status",
  summary: "show what is live and pending, and who may change it",
  common: true,
  flags: TARGET,
  examples: ["sitemint status --site docs.sites.eth", "sitemint status --json"],
  json: [
    "site",
    "label",
    "address",
    "tokenId",
    "router",
    "chainId",
    "owner",
    "burned",
    "blocked",
    "paused",
    "profile",
    "buildCount",
    "live",
    "pending",
    "now",
    "reviewDelay",
    "autoUpgrade",
    "nameWriter",
    "roles",
    "link",
    "approvalThreshold",
    "approvalSupport",
    "logic",
    "upgrades"
  ],
  async run(input, context) {
    const site = await getStatus({ site: await openSite({ ...input, atHead: true }, context) });
    for (const warning of site.warnings) context.output.warn(warning);
    const { name, ...facts } = site;
    return { json: { site: name, ...facts }, lines: statusLines(site) };
  }
});
var history = defineCommand({
  name: "history",
  summary: "list a site's builds, newest first",
  common: true,
  flags: {
    limit: { value: "<count>", description: "how many to list, or all", default: "20" },
    before: { value: "<version>", description: "only builds older than this" },
    ...TARGET
  },
  examples: ["sitemint history --site docs.sites.eth", "sitemint history --limit all --json"],
  json: ["site", "total", "builds"],
  async run(input, context) {
    const limit = parseLimit(input.limit);
    const version3 = input.before ? parseVersion(input.before) : void 0;
    const site = await openSite(input, context);
    const before = typeof version3 === "string" ? (await getBuild({ site, version: version3 })).version : version3;
    const { total: total2, builds } = await getHistory({ site, limit, before });
    const json = { site: site.name, total: total2, builds };
    const oldest = builds.at(-1)?.version;
    if (!oldest) return { json, lines: [`${site.name} has no builds${total2 ? ` before v${before}` : " yet"}.`] };
    const heading3 = ["", "STATUS", "PUBLISHED (UTC)", "COMMIT", "CONTENT"].map(dim);
    const more = oldest > 1 ? [dim(`${count(oldest - 1, "older build")}: sitemint history --before v${oldest}`)] : [];
    return { json, lines: [...table([heading3, ...builds.map(buildRow)]), ...more] };
  }
});
var list = defineCommand({
  name: "list",
  summary: "list the sites under a parent name",
  flags: { owner: { value: "<account>", description: "only this account's sites" }, ...RPC, ...PARENT },
  examples: ["sitemint list --parent sites.eth", "sitemint list --owner lantern.eth"],
  json: ["parent", "router", "sites"],
  async run(input, context) {
    const collection = await openCollection(input, context);
    const sites = await listSites({ collection, owner: input.owner });
    const { parent, router } = collection;
    const json = { parent, router, sites };
    if (sites.length === 0) {
      return { json, lines: [`${input.owner ? "That account holds" : "There are"} no sites under ${parent}.`] };
    }
    const heading3 = ["TOKEN", "SITE", "LIVE", "OWNER"].map(dim);
    return { json, lines: table([heading3, ...sites.map(siteRow)]) };
  }
});
var resolve5 = defineCommand({
  name: "resolve",
  summary: "print any ENS name's content hash",
  arguments: { "<name>": "an ENS name, or its eth.limo URL" },
  flags: { ...RPC },
  examples: ["sitemint resolve docs.sites.eth", "sitemint resolve v1.docs.sites.eth"],
  json: ["name", "resolver", "contenthash", "cid"],
  async run(input, context) {
    const chain = await openChain(input, context);
    const { name, resolver, contenthash } = await resolveName({ chain, name: input.name });
    const json = { name, resolver, contenthash, cid: contenthash?.cid };
    if (contenthash) return { json, lines: [contenthash.text] };
    const message = `${name} has no ${resolver ? "content hash" : "resolver"} on chain ${chain.chainId}.`;
    const remedy2 = "Check the name and the node's chain. If it is a site, see sitemint status.";
    return { json, lines: [], failure: inputError("NoContenthash", message, remedy2) };
  }
});
var inspectTopic = { title: "Inspecting", commands: [status2, history, list, resolve5] };
function buildRow({ version: version3, status: status3, live: live2, publishedAt, commit, contenthash, verified }) {
  const state = { pending: yellow(status3), released: status3, lapsed: dim(status3), revoked: red(status3) }[status3];
  return [
    live2 ? bold(`v${version3}`) : `v${version3}`,
    live2 ? bold(green("live")) : state,
    date(publishedAt),
    commit.slice(0, 7) || "-",
    [contenthash.cid ?? contenthash.text, verified ? green("  verified") : ""]
  ];
}
function siteRow({ tokenId, name, owner, blocked, liveVersion, pendingVersion }) {
  const note = blocked ? red("blocked") : pendingVersion ? yellow(`v${pendingVersion} pending`) : "";
  return [String(tokenId), name, owner && liveVersion ? `v${liveVersion}` : "-", owner ?? red("burned"), note];
}

// src/core/chain/mirrors/list.ts
var STATUSES2 = ["none", "pending", "approved", "rejected", "removed"];
var PAGE2 = 100;
async function listMirrors(options) {
  const { approvedOnly, limit = 1e3 } = options;
  const site = await atBlock(options.site);
  const { tokenId } = site;
  const { address: address2, contract } = await findRegistry({ ...options, site });
  const [approved, all, autoApprove2] = await Promise.all([
    contract.approvedMirrorCount(tokenId),
    contract.mirrorCount(tokenId),
    contract.autoApprove(tokenId)
  ]);
  const found = /* @__PURE__ */ new Map();
  const total2 = Number(approvedOnly ? approved : all);
  for (const [count3, getPage] of [
    [approved, contract.getApprovedMirrors],
    [all, contract.getMirrors]
  ]) {
    for (let offset = 0; offset < count3 && found.size < Math.min(limit, total2); offset += PAGE2) {
      for (const stored of await getPage(tokenId, offset, PAGE2)) found.set(stored.id, stored);
    }
  }
  return { registry: address2, autoApprove: autoApprove2, total: total2, mirrors: [...found.values()].slice(0, limit).map(toMirror) };
}
async function findRegistry({
  site,
  registry
}) {
  const { chain, collection } = site;
  const address2 = await (registry === void 0 ? contractRecord(chain, collection.parent, "mirrors") : resolveAccount({ chain, account: registry }));
  if (address2) {
    const contract = contractAt(chain, "MirrorRegistry", address2);
    const [router, count3] = await Promise.all([probe(contract.router()), probe(contract.mirrorCount(site.tokenId))]);
    if (router === collection.router && count3 !== void 0) return { address: address2, contract };
  }
  const message = address2 ? `${address2} is not the mirror registry of ${collection.parent}.` : `${collection.parent} names no mirror registry.`;
  throw new SitemintError("input", "RegistryNotFound", message, {
    remedy: "Ask the operator for the MirrorRegistry's address, and give that."
  });
}
async function findMirror(registry, site, id7) {
  const mirror = Number.isSafeInteger(id7) && id7 > 0 ? toMirror(await registry.getMirror(id7)) : void 0;
  if (mirror?.tokenId === site.tokenId && mirror.status !== "removed") return mirror;
  throw new SitemintError("input", "UnknownMirror", `${site.name} has no mirror ${id7}.`, {
    remedy: "Take an id from the site's list of mirrors."
  });
}
function toMirror(stored) {
  return {
    id: Number(stored.id),
    tokenId: Number(stored.tokenId),
    host: stored.host,
    url: stored.url,
    contenthash: decodeContenthash(stored.contenthash),
    status: STATUSES2[Number(stored.status)],
    attestedVersion: Number(stored.attestedVersion)
  };
}

// src/core/execute/calls.ts
var import_ethers20 = require("ethers");
var SITE2 = interfaceOf("Site");
var ROUTER = interfaceOf("SiteRouter");
function submitToSite(write3, site, data, { minGas, ...action }) {
  return write3.submit({ ...action, steps: [{ to: site.address, data, minGas }], site: site.address });
}
async function nothingToDo(write3, call, reason2) {
  await write3.tryCall(call);
  return write3.unchanged(reason2);
}
function encodeWithBytes(fragment, args) {
  return (0, import_ethers20.concat)([fragment.selector, import_ethers20.AbiCoder.defaultAbiCoder().encode(stringsAsBytes(fragment.inputs), args)]);
}

// src/core/tx/status.ts
var import_ethers22 = require("ethers");

// src/core/tx/fees.ts
var import_ethers21 = require("ethers");
var GWEI = 1000000000n;
var DEFAULT_FEE_CAP = 20n * GWEI;
var MIN_TIP = GWEI / 100n;
var MIN_URGENT_TIP = GWEI / 10n;
var PERCENTILES = [20, 75];
var HISTORY_BLOCKS = 10;
var MAX_TIP_FROM_HISTORY = 3n * GWEI;
async function readFeeMarket(chain) {
  const ask = (method) => chain.provider.send(method, []);
  const [{ baseFee }, suggested, [usual = 0n, high = 0n]] = await Promise.all([
    latestBlock(chain),
    unlessRefused(ask("eth_maxPriorityFeePerGas")),
    readRecentTips(chain)
  ]);
  if (baseFee === void 0) {
    const price = BigInt(await ask("eth_gasPrice"));
    return { baseFee: 0n, tip: price, urgentTip: price, legacy: true };
  }
  const tip = max(toAmount(suggested) ?? (usual || GWEI), usual, MIN_TIP);
  return { baseFee, tip, urgentTip: max(tip, high, MIN_URGENT_TIP), legacy: false };
}
async function readRecentTips({ provider }) {
  const params = [(0, import_ethers21.toQuantity)(HISTORY_BLOCKS), "latest", PERCENTILES];
  const rewards = (await provider.send("eth_feeHistory", params).catch(() => void 0))?.reward;
  return PERCENTILES.map((_, index) => {
    const tips = (Array.isArray(rewards) ? rewards : []).map((block) => toAmount(block?.[index]) ?? 0n);
    const median = tips.sort((a, b) => Number(a - b))[Math.floor(tips.length / 2)];
    return min(median ?? 0n, MAX_TIP_FROM_HISTORY);
  });
}
function initialFees({ baseFee, tip }, cap = 2n * baseFee + tip, setting = "the cap") {
  if (baseFee > cap) {
    const message = `The base fee is ${formatGwei(baseFee)}, which is over your cap of ${formatGwei(cap)}.`;
    throw new SitemintError("refused", "FeeCapTooLow", message, {
      remedy: `Wait for it to fall, or raise ${setting}.`
    });
  }
  const maxFeePerGas = min(2n * baseFee + tip, cap);
  return { maxFeePerGas, maxPriorityFeePerGas: min(tip, maxFeePerGas) };
}
function replacementFees(last, { baseFee, tip }, cap) {
  const raise = (fee) => fee + fee / 8n + 1n;
  if (raise(last.maxFeePerGas) > cap) return void 0;
  const quadrupled = min(4n * last.maxPriorityFeePerGas, GWEI);
  const priority = min(max(raise(last.maxPriorityFeePerGas), quadrupled, tip), cap);
  const wanted = max(raise(last.maxFeePerGas), 2n * baseFee + priority);
  return { maxFeePerGas: raise(wanted) > cap ? cap : wanted, maxPriorityFeePerGas: priority };
}
function feesAfterRefusal(last, market, cap) {
  if (last.maxPriorityFeePerGas >= cap || market.baseFee > cap) return void 0;
  return initialFees({ ...market, tip: max(2n * last.maxPriorityFeePerGas, market.tip, MIN_TIP) }, cap);
}
function toAmount(value) {
  return /^0x[0-9a-f]+$/i.test(String(value)) ? BigInt(String(value)) : void 0;
}
function parseFeeCap(gweiText) {
  const text3 = typeof gweiText === "number" ? gweiText.toFixed(9) : gweiText;
  const amount3 = /^(\d{0,12}\.\d{1,9}|\d{1,12})\s*(?:gwei)?$/i.exec(trimPasted(text3))?.[1];
  const cap = amount3 ? (0, import_ethers21.parseUnits)(amount3, "gwei") : 0n;
  if (cap > 0n) return cap;
  throw new SitemintError("input", "InvalidFeeCap", `${describePasted(text3)} is not an amount of gwei above zero.`, {
    remedy: "Give a number such as 20 or 0.5."
  });
}
function formatGwei(wei) {
  return `${(0, import_ethers21.formatUnits)(wei, "gwei").replace(/\.0$/, "")} gwei`;
}
function min(...amounts) {
  return amounts.reduce((a, b) => a < b ? a : b);
}
function max(...amounts) {
  return amounts.reduce((a, b) => a > b ? a : b);
}

// src/core/tx/nonces.ts
var MAX_BLOCKS_SEARCHED = 64;
var IMPOSSIBLE_NONCE = 1e9;
var MAX_PENDING = 5120;
var NONCE_READS = 6;
async function readNonce({ provider }, from, block) {
  for (let read2 = 0; read2 < NONCE_READS; read2++) {
    const count3 = Number(await provider.send("eth_getTransactionCount", [from, toBlockTag(block)]));
    if (count3 < IMPOSSIBLE_NONCE) return count3;
  }
  return void 0;
}
async function readNonces(chain, from) {
  const [mined, pending = 0, pool2] = await Promise.all([
    readNonce(chain, from, chain.block ?? "latest"),
    unlessRefused(readNonce(chain, from, "pending")),
    // Hardhat's count leaves out a transaction that offers less than the base fee.
    chain.local && unlessRefused(chain.provider.send("eth_pendingTransactions", []))
  ]);
  if (mined === void 0) {
    const message = `The node at ${chain.endpoint} reports a nonce for ${from} that no account can have.`;
    throw new SitemintError("network", "NodeFailed", message, { remedy: "Try again, or use another node." });
  }
  let next = pending > mined && pending <= mined + MAX_PENDING ? pending : mined;
  while (findIn(pool2, from, next)) next++;
  return { mined, next };
}
async function waitForNonce(chain, { from, count: count3, timeoutMs, signal }) {
  const deadline = Date.now() + timeoutMs;
  for (let polls = 0; ; polls++) {
    if ((await readNonce(chain, from, "latest").catch(ignoreNetwork) ?? 0) >= count3) return true;
    if (Date.now() >= deadline) return false;
    await sleep(Math.min(pollDelayMs(polls), deadline - Date.now()), signal);
  }
}
function pollDelayMs(earlierPolls) {
  return backoffMs(earlierPolls / 2, 50, 2e3);
}
async function findPending({ provider, local }, from, nonce) {
  const ask = (method, ...params) => provider.send(method, params).catch(ignoreNetwork);
  const answers = await Promise.all([
    ask("txpool_contentFrom", from),
    ask("eth_getTransactionBySenderAndNonce", from, `0x${nonce.toString(16)}`),
    ask("eth_getBlockByNumber", "pending", true),
    // These give the whole pool, which is small only here.
    ...local ? [ask("txpool_content"), ask("eth_pendingTransactions")] : []
  ]);
  return findIn(answers, from, nonce);
}
async function findMined({ provider }, { from, nonce, fromBlock }) {
  const head2 = await provider.getBlockNumber();
  for (let number = head2; number > Math.max(fromBlock, head2 - MAX_BLOCKS_SEARCHED); number--) {
    const found = findIn(await provider.send("eth_getBlockByNumber", [toBlockTag(number), true]), from, nonce);
    if (found) return found;
  }
  return void 0;
}
function ignoreNetwork(error) {
  if (error instanceof SitemintError && error.kind === "network") return void 0;
  throw error;
}
function findIn(answer, from, nonce, depth = 0) {
  const fields2 = depth <= 4 ? asObject(answer) : void 0;
  if (!fields2) return void 0;
  if (!("from" in fields2)) {
    return Object.values(fields2).reduce(
      (found, inner) => found ?? findIn(inner, from, nonce, depth + 1),
      void 0
    );
  }
  const { hash: hash4, to, input, gasPrice, maxFeePerGas = gasPrice, maxPriorityFeePerGas = gasPrice } = fields2;
  const isIt = String(fields2.from).toLowerCase() === from.toLowerCase() && Number(fields2.nonce) === nonce;
  if (!isIt || !/^0x[0-9a-f]{64}$/i.test(String(hash4))) return void 0;
  const fees = {
    maxFeePerGas: toAmount(maxFeePerGas) ?? 0n,
    maxPriorityFeePerGas: toAmount(maxPriorityFeePerGas) ?? 0n
  };
  return { hash: String(hash4), to: to ? String(to) : void 0, data: String(input), fees };
}

// src/core/tx/status.ts
async function getTransactionStatus(chain, transaction, confirmations = 1, onReceipt) {
  const find = async () => (await Promise.all(transaction.offers.map(({ hash: hash4 }) => receiptOf(chain, hash4)))).find(Boolean);
  const [used = 0, first] = await Promise.all([readNonce(chain, transaction.from, "latest"), find()]);
  const raw = first ?? (used > transaction.nonce ? await find() : void 0);
  if (!raw) return { state: used > transaction.nonce ? "unknown" : "pending" };
  const receipt = {
    hash: raw.transactionHash,
    blockNumber: Number(raw.blockNumber),
    blockHash: raw.blockHash,
    gasUsed: BigInt(raw.gasUsed),
    fee: BigInt(raw.gasUsed) * BigInt(raw.effectiveGasPrice ?? 0),
    logs: (raw.logs ?? []).map(({ address: address2, topics: topics2, data }) => ({ address: (0, import_ethers22.getAddress)(address2), topics: topics2, data }))
  };
  onReceipt?.(receipt);
  const [canonical2, head2] = await Promise.all([isCanonical(chain, receipt), chain.provider.getBlockNumber()]);
  if (!canonical2) return { state: "undone" };
  if (confirmations > 1 && head2 < receipt.blockNumber + confirmations - 1) return { state: "confirming" };
  return { state: Number(raw.status) === 1 ? "mined" : "reverted", receipt };
}
async function isCanonical(chain, { hash: hash4, blockNumber, blockHash }) {
  const [block, again] = await Promise.all([readBlock(chain, blockNumber), receiptOf(chain, hash4)]);
  return (block?.hash ?? again?.blockHash) === blockHash;
}
async function isKnown({ provider }, { offers }) {
  return (await Promise.all(offers.map(({ hash: hash4 }) => provider.send("eth_getTransactionByHash", [hash4])))).some(Boolean);
}
async function receiptOf({ provider }, hash4) {
  const receipt = await provider.send("eth_getTransactionReceipt", [hash4]);
  return receipt?.blockNumber ? receipt : void 0;
}

// src/core/tx/journal.ts
function foreignAttempt(hash4) {
  return { hash: hash4, maxFeePerGas: "0", maxPriorityFeePerGas: "0" };
}

// src/core/tx/sender.ts
var import_ethers23 = require("ethers");
var REFUSALS = [
  [/already ?(known|imported|exists)|known transaction/i, "accepted"],
  [/in-?flight|delegated|already reserved|pool.{0,12}full|pool limit|account limit|future transaction/i, "poolBusy"],
  [/nonce.*(too low|already|used)|oldnonce/i, "nonceUsed"],
  [/replace/i, "nonceHeld"],
  [
    /underpriced|base ?fee|(fee|price|tip).{0,32}(too ?low|below (the )?minimum)|minimum (priority fee|tip)/i,
    "underpriced"
  ]
];
var POOL_WAIT_MS = 6e4;
var MAX_REORGANISATIONS = 3;
var Sender = class {
  constructor(chain, transaction, policy) {
    this.chain = chain;
    this.transaction = transaction;
    this.policy = policy;
    this.clock = policy.clock ?? SYSTEM_CLOCK;
  }
  chain;
  transaction;
  policy;
  clock;
  signed;
  atCap = false;
  /** Signs a new attempt and records it. The journal has its hash before any node is asked. */
  async sign(fees) {
    const signed = await this.policy.sign?.(fees);
    if (!signed) return;
    const [maxFeePerGas, maxPriorityFeePerGas] = [`${fees.maxFeePerGas}`, `${fees.maxPriorityFeePerGas}`];
    const attempt2 = { hash: (0, import_ethers23.keccak256)(signed), maxFeePerGas, maxPriorityFeePerGas };
    this.transaction.offers.push(attempt2);
    try {
      this.policy.journal.record(this.transaction, attempt2);
    } catch (error) {
      this.transaction.offers.pop();
      throw error;
    }
    this.signed = signed;
  }
  /** Signs an attempt that can replace the last one, or another transaction. False if the cap forbids it. */
  async outbid(rival = this.lastFees()) {
    const fees = replacementFees(rival, await readFeeMarket(this.chain), this.policy.cap);
    if (fees) await this.sign(fees);
    return fees !== void 0;
  }
  /**
   * Gives the last attempt to the node. It waits out a busy pool, and raises a fee that the node finds too low, so
   * `underpriced` means that the cap is reached. Any other refusal is thrown.
   */
  async broadcast(deadline = Infinity, signal) {
    const giveUpAt = Math.min(deadline, this.clock.now() + POOL_WAIT_MS);
    for (let polls = 0; ; polls++) {
      const { result, refusal: refusal2 } = await this.sendRaw();
      if (result === "poolBusy") {
        if (this.clock.now() >= giveUpAt) throw new NodeBusy(refusal2 ?? "");
        await this.clock.sleep(pollDelayMs(polls), signal);
        continue;
      }
      if (result !== "underpriced" || !refusal2) return result;
      const fees = feesAfterRefusal(this.lastFees(), await readFeeMarket(this.chain), this.policy.cap);
      if (!fees) return result;
      await this.sign(fees);
    }
  }
  /** Waits until the transaction is settled. If the time runs out or the signal fires, it gives the state so far. */
  async waitForReceipt(deadline = Infinity, signal) {
    const { clock, policy } = this;
    const { raiseAfterMs, receiptAfterMs, onFailure } = policy;
    let status3 = { state: "pending" };
    let [raiseAt, giveUpAt, reorganisations] = [clock.now() + raiseAfterMs, Infinity, 0];
    for (let polls = 0; ; polls++) {
      try {
        const wasMined = status3.state === "confirming";
        status3 = await policy.getStatus();
        if (status3.receipt) noteWrite(this.chain, status3.receipt);
        if (status3.state === "mined" || status3.state === "reverted") return status3;
        if (wasMined && status3.state === "pending") status3 = { state: "undone" };
        policy.onWait?.(status3.state);
        giveUpAt = status3.state === "unknown" ? Math.min(giveUpAt, clock.now() + receiptAfterMs) : Infinity;
        if (clock.now() >= giveUpAt) return status3;
        if (status3.state === "undone") {
          if (++reorganisations > MAX_REORGANISATIONS || !await this.sendAgain(deadline)) return status3;
        }
        if (status3.state === "pending" && policy.sign && (clock.now() >= raiseAt || await this.isPricedOut())) {
          raiseAt = clock.now() + raiseAfterMs;
          this.atCap = !await this.outbid();
          if (this.atCap) policy.onStuck?.();
          await this.sendRaw();
        }
      } catch (error) {
        if (!onFailure) throw error;
        onFailure(error);
      }
      if (signal?.aborted || clock.now() >= deadline) return status3;
      const pause = Math.min(pollDelayMs(polls), raiseAfterMs / 4, deadline - clock.now());
      await clock.sleep(pause, signal).catch(() => void 0);
    }
  }
  /** `refusal` has the node's words, if it was asked and said no. */
  async sendRaw() {
    const fees = this.lastFees();
    if (fees.maxFeePerGas > this.policy.cap) return { result: "underpriced" };
    this.signed ??= await this.policy.sign?.(fees);
    try {
      if (this.signed) await this.chain.provider.send("eth_sendRawTransaction", [this.signed]);
      return { result: "accepted" };
    } catch (error) {
      if (error instanceof RevertError) return { result: "accepted" };
      const result = error instanceof NodeRefusal && REFUSALS.find(([words2]) => words2.test(error.message))?.[1];
      if (!result) throw error;
      return result === "nonceUsed" && error.repeated ? { result: "accepted" } : { result, refusal: error.message };
    }
  }
  /** A node puts the transactions of a replaced block back in its pool, but need not. */
  async sendAgain(deadline) {
    if (this.policy.sign) await this.broadcast(deadline);
    return this.policy.sign !== void 0 || isKnown(this.chain, this.transaction);
  }
  async isPricedOut() {
    return !this.atCap && (await readFeeMarket(this.chain)).baseFee > this.lastFees().maxFeePerGas;
  }
  lastFees() {
    const { maxFeePerGas = 0, maxPriorityFeePerGas = 0 } = this.transaction.offers.at(-1) ?? {};
    return { maxFeePerGas: BigInt(maxFeePerGas), maxPriorityFeePerGas: BigInt(maxPriorityFeePerGas) };
  }
};

// src/core/tx/transaction.ts
var RAISE_AFTER_MS = { usual: 6e4, urgent: 24e3 };
var RECEIPT_AFTER_MS = 3e3;
async function broadcast(prepared) {
  const { chain, account, unsigned, nonce, rival, signal } = prepared;
  const sender = senderFor(prepared);
  const { transaction } = sender;
  if ("send" in account) {
    const hash4 = await account.send({ ...unsigned, capped: prepared.cap !== void 0 });
    transaction.offers.push(foreignAttempt(hash4));
    const shown = await chain.provider.send("eth_getTransactionByHash", [hash4]).catch(ignoreNetwork);
    transaction.nonce = Number(shown?.nonce ?? nonce);
    return sender;
  }
  const deadline = Date.now() + prepared.timeoutMs;
  const overbids = rival && rival.maxFeePerGas > 0n && await sender.outbid(rival);
  if (!overbids) await sender.sign(unsigned);
  for (; ; ) {
    const result = await sender.broadcast(deadline, signal).catch((error) => afterFailure(chain, transaction, error));
    if (result === "accepted") return sender;
    if (result === "nonceUsed" || result === "nonceHeld" && !rival) {
      return await isKnown(chain, transaction) ? sender : void 0;
    }
    if (result === "nonceHeld" && await sender.outbid()) continue;
    const what = result === "nonceHeld" ? `to replace the transaction at nonce ${nonce}` : "for this transaction";
    const message = `The node wants more than the cap of ${formatGwei(capOf(prepared))} ${what}, so nothing was sent.`;
    throw new SitemintError("refused", "FeeCapTooLow", message, { remedy: "Raise the cap on fees." });
  }
}
async function waitForSuccess(prepared, sender) {
  const { chain, unsigned, signal } = prepared;
  const { transaction } = sender;
  prepared.onBroadcast(lastHash(transaction), transaction);
  const deadline = Date.now() + prepared.timeoutMs;
  let status3;
  do
    status3 = await sender.waitForReceipt(deadline, signal);
  while (status3.state === "unknown" && await requireNotReplaced(chain, transaction) && Date.now() < deadline && !signal?.aborted);
  const { state, receipt } = status3;
  if (receipt && state === "mined") return receipt;
  if (state === "undone") throw undoneError(lastHash(transaction));
  if (state === "confirming") {
    throw pendingError(transaction, `is in a block, but lacks its ${prepared.confirmations} confirmations`);
  }
  if (!receipt) throw pendingError(transaction, "was sent and is not yet in a block");
  const { to, data, value } = unsigned;
  const replayed = await chain.provider.call({ to, data, value, from: transaction.from, blockTag: receipt.blockNumber }).catch((error) => error);
  const cause = replayed instanceof RevertError ? replayed : void 0;
  const message = `Transaction ${receipt.hash} failed and changed nothing.${cause ? ` ${cause.message}` : ""}`;
  throw new SitemintError("refused", cause?.code ?? "Reverted", message, { remedy: cause?.remedy ?? "Try again." });
}
function undoneError(hash4) {
  const message = `A reorganisation of the chain undid transaction ${hash4}.`;
  return new SitemintError("network", "TransactionUndone", message, {
    remedy: "It may be mined again. Look at the site's status, and try again if the change is missing."
  });
}
function senderFor(prepared) {
  const { chain, account, unsigned, nonce, journal, onWarning } = prepared;
  const { to, data, value, gasLimit } = unsigned;
  const transaction = {
    from: account.address,
    nonce,
    fromBlock: chain.block ?? 0,
    to,
    data,
    value: `${value}`,
    gasLimit: `${gasLimit}`,
    offers: []
  };
  const cap = capOf(prepared);
  return new Sender(chain, transaction, {
    sign: "sign" in account ? (fees) => account.sign({ ...unsigned, ...fees }, nonce) : void 0,
    journal,
    cap,
    raiseAfterMs: RAISE_AFTER_MS[prepared.urgent ? "urgent" : "usual"],
    receiptAfterMs: RECEIPT_AFTER_MS,
    getStatus: () => getTransactionStatus(chain, transaction, prepared.confirmations, prepared.onReceipt),
    onWait(state) {
      const message = `The block that held ${lastHash(transaction)} was replaced, so the transaction must be mined again.`;
      if (state === "undone") onWarning({ code: "Reorganised", message });
    },
    onStuck() {
      const message = `Transaction ${lastHash(transaction)} is stuck, and a higher fee would pass the cap of ${formatGwei(cap)}. A rollback or a veto from this key can take its place.`;
      onWarning({ code: "TransactionStuck", message });
    },
    onFailure: ignoreNetwork
  });
}
function capOf({ cap, unsigned }) {
  return cap ?? max(DEFAULT_FEE_CAP, 2n * unsigned.maxFeePerGas);
}
async function afterFailure(chain, transaction, error) {
  if (error instanceof NodeBusy) throw new NodeBusy(`${error.message} The transaction was not sent.`);
  ignoreNetwork(error);
  const known = await isKnown(chain, transaction).catch(ignoreNetwork);
  if (known) return "accepted";
  if (error instanceof NodeRefusal && !error.repeated) throw error;
  throw pendingError(transaction, `may have been sent, but the node at ${chain.endpoint} stopped answering`);
}
async function requireNotReplaced(chain, transaction) {
  const { from, to, data, offers } = transaction;
  const found = await Promise.all([findMined(chain, transaction), isKnown(chain, transaction)]).catch(ignoreNetwork);
  const [other, known] = found ?? [void 0, true];
  if (other ? other.to?.toLowerCase() === to?.toLowerCase() && other.data === data : known) {
    if (other && !offers.some(({ hash: hash4 }) => hash4 === other.hash)) offers.push(foreignAttempt(other.hash));
    return true;
  }
  const message = `Another transaction of ${from}${other ? `, ${other.hash},` : ""} took the place of ${lastHash(transaction)}.`;
  throw replacedError(message);
}
function replacedError(message) {
  return new SitemintError("refused", "TransactionReplaced", message, {
    remedy: "Look at the site's status, and try again if the change is missing."
  });
}
function pendingError(transaction, state) {
  return new SitemintError("network", "TransactionPending", `Transaction ${lastHash(transaction)} ${state}.`, {
    remedy: "It may still be mined: look it up before you try again."
  });
}
function lastHash({ offers }) {
  return offers.at(-1)?.hash ?? "";
}

// src/core/site/go-live.ts
async function lapseEffects(site) {
  const pending = await siteContract(site).pendingVersion();
  return pending === 0n ? [] : [`The pending build, v${pending}, lapses.`];
}
async function linkEffects(site) {
  const link2 = await getLink(site);
  return link2 ? [`The site passes the change on to its linked name, ${quote(link2.name)}.`] : [];
}
async function confirmLive(write3, before, strict = false) {
  const { receipt } = write3;
  if (!receipt) return;
  const site = write3.at(before);
  write3.progress("confirm", `Resolving ${site.name}`);
  const found = await unlessNodeFails(write3, async () => {
    early(getLink(before).then((link3) => link3 && serves(site, link3.name, link3.resolver)));
    const [standing, link2, blocked, served] = await Promise.all([
      isCanonical(site.chain, receipt),
      getLink(site),
      routerContract(site).isSiteBlocked(site.tokenId),
      serves(site, site.name, site.collection.resolver)
    ]);
    const behind2 = link2 && !await serves(site, link2.name, link2.resolver) ? link2.name : void 0;
    return { standing, served: blocked || served, behind: behind2 };
  });
  if (found?.standing === false) throw undoneError(receipt.hash);
  if (found?.behind && !write3.warned("NameSyncFailed")) write3.warn(linkWarning(found.behind));
  if (!found || found.served) return;
  const { code, message } = subnameWarning(site);
  if (!strict || !site.collection.wired) return write3.warn({ code, message });
  throw new SitemintError("mismatch", code, `Transaction ${receipt.hash} succeeded, but ${message}`, {
    remedy: `Ask whoever owns ${site.collection.parent} to remove that subname.`
  });
}
async function unlessNodeFails(write3, check2) {
  try {
    return await check2();
  } catch (error) {
    if (!(error instanceof SitemintError) || error.kind !== "network") throw error;
    write3.warn({
      code: "Unconfirmed",
      message: `The transaction succeeded, but could not be checked. ${error.message}`
    });
    return void 0;
  }
}

// src/core/site/recovery.ts
var REDUCES_HARM = { urgent: true, minGas: 3e5 };
var MAY_CHANGE_LIVE = { urgent: true, minGas: 15e5 };
async function watchingForBuilds(write3, before, submit2) {
  const read2 = (site) => Promise.all([siteContract(site).liveVersion(), siteContract(site).pendingVersion()]);
  const [wasLive, wasPending] = await read2(before);
  const result = await submit2();
  if (!write3.receipt) return result;
  const [live2 = wasLive, pending = wasPending] = await unlessNodeFails(write3, () => read2(write3.at(before))) ?? [];
  if (live2 && live2 !== wasLive) {
    const message = `v${live2} went live just before this change. Check it, and veto it if it should not be live.`;
    write3.warn({ code: "WentLiveFirst", message });
  }
  if (pending && pending !== wasPending) {
    const message = `v${pending} was published just before this change, and is pending. Check when it can be promoted.`;
    write3.warn({ code: "PublishedFirst", message });
  }
  return result;
}

// src/core/execute/dry-run.ts
var import_ethers25 = require("ethers");

// src/core/tx/gas.ts
var import_ethers24 = require("ethers");
var MAX_GAS = 16777216;
async function estimateGas(chain, from, { to, data, value }) {
  const { provider, block } = chain;
  const call = { from, to, data, ...value && { value: (0, import_ethers24.toQuantity)(value) } };
  const ask = async (...tag) => Number(await provider.send("eth_estimateGas", [call, ...tag]));
  try {
    return await (block === void 0 ? ask() : ask((0, import_ethers24.toQuantity)(block))).catch((error) => {
      if (block !== void 0 && (error instanceof RevertError || error instanceof NodeRefusal)) return ask();
      throw error;
    });
  } catch (error) {
    if (error instanceof RevertError && error.data === "0x") await provider.call({ from, to, data, value });
    if (/greater than the cap/.test(error.message)) return searchGas(chain, { from, to, data, value });
    throw error;
  }
}
async function searchGas(chain, call) {
  let [tooLittle, enough] = [0, MAX_GAS];
  while (enough - tooLittle > enough / 16) {
    const gasLimit = Math.floor((tooLittle + enough) / 2);
    const reply = await probe(chain.provider.call({ ...call, gasLimit, blockTag: "pending" }));
    if (reply === void 0) tooLittle = gasLimit;
    else enough = gasLimit;
  }
  return enough;
}
function gasLimitFor(estimate, least = 0) {
  const wanted = Math.max(Math.ceil(estimate * 1.2), least);
  return estimate > MAX_GAS ? wanted : Math.min(wanted, MAX_GAS);
}
function formatEth(wei, rounding = "nearest") {
  const unit = 10n ** BigInt(Math.max(String(wei).length - 3, 0));
  const extra = { down: 0n, nearest: unit / 2n, up: unit - 1n }[rounding];
  return `${(0, import_ethers24.formatEther)((wei + extra) / unit * unit)} ETH`;
}

// src/core/execute/dry-run.ts
var RESOLVER_GAS = 1e6;
async function dryRun(chain, calls2, estimates, warn) {
  const [used, { baseFee, tip }] = await Promise.all([measureGas(chain, calls2), readFeeMarket(chain)]);
  const gas = used ?? estimates.reduce((sum, part) => sum + part, 0);
  if (used === void 0 && gas > RESOLVER_GAS) {
    const message = "This node tells only the gas that must be offered. With a linked name that is about 1,000,000 more than is used and paid for.";
    warn({ code: "CostIsUpperBound", message });
  }
  return { gas, gasPrice: String(baseFee + tip), cost: String((baseFee + tip) * BigInt(gas)) };
}
async function measureGas(chain, calls2) {
  const spelled = calls2.map((call) => ({ ...call, value: (0, import_ethers25.toQuantity)(call.value ?? 0), gas: (0, import_ethers25.toQuantity)(MAX_GAS) }));
  const request2 = { blockStateCalls: [{ calls: spelled }] };
  const blocks = await chain.provider.send("eth_simulateV1", [request2, "latest"]).catch(() => void 0);
  const results = blocks?.[0]?.calls;
  if (!Array.isArray(results) || results.length !== calls2.length) return void 0;
  const used = results.reduce(
    (sum, result) => sum + (result?.status === "0x1" ? Number(result.gasUsed) : NaN),
    0
  );
  return Number.isSafeInteger(used) ? used : void 0;
}

// src/core/execute/safe.ts
var import_ethers26 = require("ethers");
function safeBatch({ chainId, safe, name, description = "", calls: calls2, createdAt }) {
  const batch = {
    version: "1.0",
    chainId: String(chainId),
    createdAt: createdAt ?? Date.now(),
    meta: { name, description, createdFromSafeAddress: (0, import_ethers26.getAddress)(safe), createdFromOwnerAddress: "" },
    transactions: calls2.map(({ to, data, value = 0n }) => ({ to: (0, import_ethers26.getAddress)(to), value: String(value), data }))
  };
  return { ...batch, meta: { ...batch.meta, checksum: safeChecksum(batch) } };
}
function safeChecksum(batch) {
  return (0, import_ethers26.id)(canonical({ ...batch, meta: { ...batch.meta, name: null } }));
}
function canonical(value) {
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  const entries = Object.entries(value).sort(([a], [b]) => a < b ? -1 : 1);
  return `{${JSON.stringify(entries.map(([key]) => key))}${entries.map(([, item]) => `${canonical(item)},`).join("")}}`;
}

// src/core/tx/queue.ts
var NonceConflictError = class extends SitemintError {
  constructor(from) {
    super("refused", "NonceTaken", `Other transactions of ${from} keep taking the next nonce.`, {
      remedy: "Try again when the key's other jobs have finished."
    });
  }
};
var NONCE_ATTEMPTS = 8;
var URGENT_WAIT_MS = 24e3;
var queues = /* @__PURE__ */ new Map();
var broadcasts = 0;
async function readAccountState(chain, from) {
  const before = broadcasts;
  const [nonces, balance, market] = await Promise.all([
    readNonces(chain, from),
    chain.provider.getBalance(from),
    readFeeMarket(chain)
  ]);
  return { nonces, balance, market, broadcasts: before };
}
function requireFunds(from, { balance, market }, cost) {
  const needed = BigInt(cost.gasLimit) * initialFees(market, cost.cap).maxFeePerGas + (cost.call.value ?? 0n);
  if (balance >= needed) return;
  const message = `${from} has ${formatEth(balance, "down")}, and must hold ${formatEth(needed, "up")} to send this.`;
  throw new SitemintError("refused", "InsufficientFunds", message, {
    remedy: "Fund the account, or sign a request for another account to relay."
  });
}
async function sendTransaction(request2) {
  const key = `${request2.chain.chainId}:${request2.account.address}`;
  const queue = queues.get(key) ?? { tail: Promise.resolve(), nonce: -1, broadcast: 0 };
  queues.set(key, queue);
  const turn = queue.tail.then(async () => {
    const sent = await broadcastAtFreeNonce(request2, queue.broadcast > request2.state.broadcasts ? queue.nonce + 1 : 0);
    Object.assign(queue, { nonce: sent.sender.transaction.nonce, broadcast: ++broadcasts });
    return sent;
  });
  queue.tail = turn.catch(() => void 0);
  const { prepared, sender } = await turn;
  return waitForSuccess(prepared, sender);
}
async function describeEarlier(chain, from, { mined }) {
  const [found, { baseFee }] = await Promise.all([findPending(chain, from, mined), readFeeMarket(chain)]);
  const stuck = found !== void 0 && found.fees.maxFeePerGas < baseFee;
  const why = stuck ? `, which offers ${formatGwei(found.fees.maxFeePerGas)} under a base fee of ${formatGwei(baseFee)}` : "";
  return {
    name: `${found ? `transaction ${found.hash}` : "a transaction"} of ${from} at nonce ${mined}${why}`,
    stuck,
    found
  };
}
async function broadcastAtFreeNonce(request2, leastNonce) {
  const { chain, account, call, state } = request2;
  const from = account.address;
  requireFunds(from, state, request2);
  const { legacy } = state.market;
  const unsigned = { ...call, value: call.value ?? 0n, chainId: chain.chainId, legacy, ...chooseGasAndFees(request2) };
  let slot = await claimStuckNonce(request2, state.nonces) ?? { nonce: Math.max(state.nonces.next, leastNonce) };
  for (let attempt2 = 1; attempt2 <= NONCE_ATTEMPTS; attempt2++) {
    if (request2.nonce !== void 0 && request2.nonce !== slot.nonce) break;
    const prepared = { ...request2, unsigned, ...slot };
    const sender = await broadcast(prepared);
    if (sender) return { prepared, sender };
    const { mined, next } = await readNonces({ ...chain, block: void 0 }, from);
    const seen2 = { mined, next: Math.max(next, slot.nonce + 1) };
    slot = mined === slot.nonce && await claimStuckNonce(request2, seen2) || { nonce: seen2.next };
  }
  throw new NonceConflictError(from);
}
function chooseGasAndFees(request2) {
  const { account, call, cap, state, urgent, allowance: allowance2, onWarning } = request2;
  const [wanted, balance] = [BigInt(request2.spareGasLimit), state.balance - (call.value ?? 0n)];
  const funds = min(balance, allowance2 ?? balance);
  const high = initialFees({ ...state.market, tip: state.market.urgentTip }, cap);
  const fees = urgent && wanted * high.maxFeePerGas <= funds ? high : initialFees(state.market, cap);
  const cost = wanted * fees.maxFeePerGas;
  if (cost > balance) {
    const message = `${account.address} needs ${formatEth(cost, "up")} to offer spare gas. With less, this may fail if another transaction changes the site first.`;
    onWarning({ code: "LowBalance", message });
  }
  return {
    ...fees,
    gasLimit: cost <= funds ? wanted : max(funds / (fees.maxFeePerGas || 1n), BigInt(request2.gasLimit))
  };
}
async function claimStuckNonce(request2, nonces) {
  const { chain, account, signal, onWarning } = request2;
  const [from, { mined, next }] = [account.address, nonces];
  if (mined === next) return void 0;
  const { name, stuck, found } = await describeEarlier(chain, from, nonces);
  const mayReplace = request2.urgent && request2.replaceStuck !== false && "sign" in account;
  if (!mayReplace || !stuck) {
    const rule = mayReplace ? `If that is not mined in ${URGENT_WAIT_MS / 1e3} s, this takes its place.` : "";
    onWarning({ code: "EarlierTransaction", message: `This waits behind ${name}. ${rule}`.trim() });
  }
  const timeoutMs = stuck ? 0 : Math.min(URGENT_WAIT_MS, request2.timeoutMs / 2);
  if (!mayReplace || await waitForNonce(chain, { from, count: mined + 1, timeoutMs, signal })) return void 0;
  const later = next - mined > 1 ? ` The key's later transactions, up to nonce ${next - 1}, still follow it.` : "";
  onWarning({ code: "ReplacesTransaction", message: `This takes the place of ${name}.${later}` });
  return { nonce: mined, rival: found?.fees ?? { maxFeePerGas: 0n, maxPriorityFeePerGas: 0n } };
}

// src/core/execute/request.ts
var import_ethers27 = require("ethers");
var MAX_REQUEST_BYTES = 1024 * 1024;
var HEADER = { format: "sitemint-request", version: 1 };
var TYPES = {
  ForwardRequest: [
    { name: "from", type: "address" },
    { name: "to", type: "address" },
    { name: "value", type: "uint256" },
    { name: "gas", type: "uint256" },
    { name: "nonce", type: "uint256" },
    { name: "deadline", type: "uint48" },
    { name: "data", type: "bytes" }
  ]
};
var SIGN_AGAIN2 = "Get an unchanged copy of the file, or have the request signed again.";
async function signRequest(signer, fields2) {
  const signature = await signer.signTypedData(domainOf(fields2), TYPES, messageOf(fields2));
  return { ...HEADER, ...fields2, signature };
}
function parseRequest(file) {
  const json = typeof file === "string" || file instanceof Uint8Array ? parseJson(file) : { ...file };
  if (json.format !== HEADER.format) throw invalid4("is not a Sitemint request");
  if (json.version !== HEADER.version) {
    if (!isCount(json.version)) throw invalid4("has no valid version");
    const message2 = `The request is in version ${json.version} of its format, and this Sitemint reads version 1.`;
    throw new SitemintError("input", "UnsupportedRequestVersion", message2, { remedy: "Update Sitemint." });
  }
  function field(name, isValid) {
    const value = json[name];
    if (isValid(value)) return value;
    throw invalid4(value === void 0 ? `has no ${name}` : `has a damaged ${name}`);
  }
  const request2 = {
    ...HEADER,
    chainId: field("chainId", isCount),
    forwarder: (0, import_ethers27.getAddress)(field("forwarder", isHexAddress)),
    from: (0, import_ethers27.getAddress)(field("from", isHexAddress)),
    to: (0, import_ethers27.getAddress)(field("to", isHexAddress)),
    gas: field("gas", isCount),
    nonce: field("nonce", isCount),
    deadline: field("deadline", (value) => isCount(value) && value < 2 ** 48),
    data: field("data", (value) => isBytes(value)).toLowerCase(),
    signature: field("signature", (value) => isBytes(value) && value.length === 132).toLowerCase()
  };
  if (isSigned(request2)) return request2;
  const message = `The request was changed after it was signed, or was not signed by ${request2.from}.`;
  throw new SitemintError("refused", "RequestForged", message, { remedy: SIGN_AGAIN2 });
}
function isSigned(request2) {
  if (!/1[bc]$/.test(request2.signature)) return false;
  try {
    return (0, import_ethers27.verifyTypedData)(domainOf(request2), TYPES, messageOf(request2), request2.signature) === request2.from;
  } catch {
    return false;
  }
}
function parseJson(file) {
  if (file.length > MAX_REQUEST_BYTES) throw invalid4("is far too large to be a request");
  const text3 = (typeof file === "string" ? file : decodeText(file)).trim();
  try {
    return Object(JSON.parse(text3));
  } catch {
    throw invalid4(text3 === "" ? "is empty" : "is not JSON, or was cut short");
  }
}
function domainOf({ chainId, forwarder }) {
  return { name: "Sitemint", version: "1", chainId, verifyingContract: forwarder };
}
function messageOf({ from, to, gas, nonce, deadline, data }) {
  return { from, to, value: 0, gas, nonce, deadline, data };
}
function isCount(value) {
  return Number.isSafeInteger(value) && value >= 0 && !Object.is(value, -0);
}
function isBytes(value) {
  return (0, import_ethers27.isHexString)(value, true);
}
function isHexAddress(value) {
  return (0, import_ethers27.isHexString)(value, 20) && (0, import_ethers27.isAddress)(value);
}
function invalid4(problem) {
  return new SitemintError("input", "InvalidRequest", `The request file ${problem}.`, { remedy: SIGN_AGAIN2 });
}

// src/core/execute/sign.ts
var LINKED_NAME_GAS = 135e4;
async function signFor(collection, { from, account, validFor }, { to, data }, gasLimit) {
  const { chain } = collection;
  const forwarder = await routerContract({ chain, collection }).trustedForwarder();
  const [nonce, now] = await Promise.all([contractAt(chain, "Forwarder", forwarder).nonces(from), chainTime(chain)]);
  return signRequest(account, {
    chainId: chain.chainId,
    forwarder,
    from,
    to,
    // A name may be linked between the signing and the relay. The relayer pays only for what is used.
    gas: Math.min(gasLimit + LINKED_NAME_GAS, MAX_GAS),
    nonce: Number(nonce),
    deadline: now + validFor,
    data
  });
}

// src/core/execute/through-relay.ts
var import_ethers28 = require("ethers");
var FORWARDER = interfaceOf("Forwarder");
var POST_AGAIN_MS = 3e4;
var TRIES_WHILE_DOWN = 5;
function parseRelayUrl(text3) {
  const url = asHttpUrl(String(text3));
  if (!url) {
    throw new SitemintError("input", "InvalidRelayUrl", "The relay's address is not an http:// or https:// URL.", {
      remedy: "Give the base address of a watcher that has --relay-port."
    });
  }
  url.pathname = url.pathname.replace(/(\/relay)?\/*$/, "/relay");
  return url;
}
async function sendThroughRelay(chain, request2, { url, timeoutMs, confirmations }, signal) {
  const deadline = Date.now() + timeoutMs;
  let [postAt, failures, last] = [0, 0, { status: 0, text: "" }];
  for (let pause = 50; ; pause = Math.min(pause * 1.5, 2e3)) {
    if (Date.now() >= postAt) {
      last = await postJson(url, JSON.stringify(request2), { signal });
      failures = isDown(last) ? failures + 1 : 0;
      const soon = failures > 0 ? 500 * 2 ** failures : Math.max(last.retryAfterMs ?? 0, 1e3);
      postAt = Date.now() + (isTaken(last) ? POST_AGAIN_MS : Math.min(soon, POST_AGAIN_MS));
    }
    const found = await findExecution(chain, request2, confirmations).catch(ignoreNetwork);
    if (typeof found === "object") return found;
    if (found === "used") postAt = Date.now() + POST_AGAIN_MS;
    const givenUp = failures >= TRIES_WHILE_DOWN || !(isTaken(last) || isBusy(last) || isDown(last));
    if (Date.now() >= deadline || givenUp && found === "unused") throw notRelayed(request2, url, last);
    await sleep(pause, signal);
  }
}
var isTaken = ({ status: status3 }) => status3 >= 200 && status3 < 300 || status3 === 409;
var isBusy = ({ status: status3, retryAfterMs }) => status3 === 429 || status3 === 503 && !!retryAfterMs;
var isDown = (posted) => (posted.status === 0 || posted.status >= 500) && !isBusy(posted);
async function findExecution(chain, request2, confirmations) {
  const { forwarder, from, nonce } = request2;
  const head2 = await headNumber(chain);
  if (await contractAt(fixedAt({ ...chain }, head2), "Forwarder", forwarder).nonces(from) <= nonce) return "unused";
  const event = FORWARDER.getEvent("ExecutedForwardRequest");
  const filter = { address: forwarder, topics: [event.topicHash, (0, import_ethers28.zeroPadValue)(from.toLowerCase(), 32)] };
  for await (const { found } of inRanges([chain.block ?? head2, head2], (a, b) => getLogs(chain, filter, a, b))) {
    for (const { data, topics: topics2, transactionHash: hash4 } of found) {
      const executed = FORWARDER.decodeEventLog(event, data, topics2);
      if (Number(executed.nonce) !== nonce) continue;
      const sent = await chain.provider.send("eth_getTransactionByHash", [hash4]);
      if (!sent) return "used";
      const offers = [{ hash: hash4, maxFeePerGas: "0", maxPriorityFeePerGas: "0" }];
      const { receipt } = await getTransactionStatus(
        chain,
        { from: sent.from, nonce: Number(sent.nonce), offers },
        confirmations
      );
      if (!receipt) return "used";
      if (!makesCall(sent, request2)) throw replaced(request2, hash4);
      if (!executed.success) throw failed(hash4);
      noteWrite(chain, receipt);
      return receipt;
    }
  }
  return "used";
}
function makesCall(sent, { forwarder, from, to, data }) {
  const call = sent.to?.toLowerCase() === forwarder.toLowerCase() && FORWARDER.parseTransaction({ data: sent.input });
  const all = !call ? [] : call.name === "execute" ? [call.args[0]] : [...call.args[0]];
  const own = all.filter((request2) => request2.from === from);
  return own.length > 0 && own.every((request2) => request2.to === to && request2.data === data.toLowerCase());
}
function replaced({ from }, hash4) {
  const message = `Transaction ${hash4} used the request's nonce, and may hold another request of ${from}.`;
  return new SitemintError("refused", "TransactionReplaced", message, {
    remedy: "Look at the site's status, and try again if the change is missing."
  });
}
function failed(hash4) {
  const message = `The request was relayed in transaction ${hash4}, and its call failed.`;
  return new SitemintError("refused", "Reverted", message, { remedy: "Try again." });
}
function notRelayed({ deadline }, url, last) {
  const subject = `The relay at ${redactUrl(url.href)}`;
  const words2 = serverWords(explanationIn(last.text), redactor([url.href]));
  const remedy2 = `The request can still be sent until ${formatTime(deadline)}, unless you cancel it.`;
  if (isTaken(last)) {
    const message2 = `${subject} took the request, and the chain does not show it.`;
    return new SitemintError("network", "RequestNotRelayed", message2, { remedy: remedy2 });
  }
  if (last.status === 0) {
    return new SitemintError("network", "RelayFailed", `${subject} cannot be reached (${words2}).`, { remedy: remedy2 });
  }
  const message = `${subject} answered with HTTP ${last.status}${words2 && `: ${words2}`}.`;
  return isDown(last) || isBusy(last) ? new SitemintError("network", "RelayFailed", message, { remedy: remedy2 }) : new SitemintError("refused", "RelayRefused", message, { remedy: remedy2 });
}

// src/core/tx/account.ts
var import_ethers29 = require("ethers");
function openAccount(signer) {
  return guarded(async () => {
    const given = Object(signer);
    if ("getAddress" in given) return fromEthers(given);
    if (isLocal(given)) return fromViem(given);
    if ("request" in given) return isLocal(given.account) ? fromViem(given.account) : fromWallet(given);
    throw new SitemintError("input", "InvalidSigner", "The signer cannot sign.", {
      remedy: "Give an ethers signer, a viem account or wallet client, or an EIP-1193 wallet."
    });
  })();
}
async function fromEthers(signer) {
  const request2 = ({ chainId, to, data, value, gasLimit, ...fees }, withFees = true) => {
    return { chainId, to, data, value, gasLimit, ...withFees && { type: fees.legacy ? 0 : 2, ...feeFields(fees) } };
  };
  const isWallet = "sendUncheckedTransaction" in signer;
  const common = {
    address: (0, import_ethers29.getAddress)(await signer.getAddress()),
    signTypedData: guarded((...typed) => signer.signTypedData(...typed))
  };
  return "signingKey" in signer || !signer.provider ? { ...common, sign: guarded((unsigned, nonce) => signer.signTransaction({ ...request2(unsigned), nonce })) } : {
    ...common,
    send: guarded(
      async (unsigned) => (await signer.sendTransaction(request2(unsigned, unsigned.capped || !isWallet))).hash
    )
  };
}
function fromViem(account) {
  return {
    address: (0, import_ethers29.getAddress)(account.address),
    signTypedData: guarded((domain, types, message) => {
      const primaryType = import_ethers29.TypedDataEncoder.getPrimaryType(types);
      return account.signTypedData({ domain, types, primaryType, message });
    }),
    sign: guarded(
      ({ chainId, to, data, value, gasLimit: gas, ...fees }, nonce) => account.signTransaction({ chainId, to, data, value, gas, nonce, ...feeFields(fees) })
    )
  };
}
async function fromWallet(client) {
  const ask = (method, ...params) => client.request({ method, params });
  const first = async (method) => (await ask(method))[0];
  const from = (0, import_ethers29.getAddress)(
    client.account?.address ?? await first("eth_accounts") ?? await first("eth_requestAccounts") ?? ""
  );
  async function requireChain(wanted) {
    const chainId = Number(await ask("eth_chainId"));
    if (chainId === Number(wanted)) return;
    throw new SitemintError(
      "input",
      "WrongChain",
      `The wallet is on chain ${chainId}, and this is for chain ${wanted}.`,
      {
        remedy: "Switch the wallet's network."
      }
    );
  }
  return {
    address: from,
    signTypedData: guarded(async (domain, types, message) => {
      await requireChain(domain.chainId);
      return ask("eth_signTypedData_v4", from, JSON.stringify(import_ethers29.TypedDataEncoder.getPayload(domain, types, message)));
    }),
    send: guarded(async ({ chainId, to, data, value, gasLimit: gas, capped, ...fees }) => {
      await requireChain(chainId);
      const amounts = Object.entries({ chainId, value, gas, ...capped && feeFields(fees) });
      const spelled = Object.fromEntries(amounts.map(([name, amount3]) => [name, (0, import_ethers29.toQuantity)(amount3)]));
      return ask("eth_sendTransaction", { from, to, data, ...spelled });
    })
  };
}
function isLocal(account) {
  return typeof account?.address === "string" && "signTypedData" in Object(account);
}
function feeFields({ legacy, maxFeePerGas, maxPriorityFeePerGas }) {
  return legacy ? { gasPrice: maxFeePerGas } : { maxFeePerGas, maxPriorityFeePerGas };
}
function guarded(work) {
  return (async (...args) => {
    try {
      return await work(...args);
    } catch (cause) {
      const remedy2 = "Check the wallet, and whether it sent a transaction.";
      throw explainError(cause) ?? new SitemintError("refused", "SignerFailed", "The wallet failed.", { remedy: remedy2, cause });
    }
  });
}

// src/core/execute/via.ts
var DAY = 86400;
var WAIT_MS = 6e5;
var MAX_CONFIRMATIONS = 1e3;
var BLOCK_MS = 12e3;
function parseConfirmations(given) {
  const count3 = Number(/^\d+$/.exec(trimPasted(String(given)))?.[0]);
  if (count3 >= 1 && count3 <= MAX_CONFIRMATIONS) return count3;
  const message = `${describePasted(String(given))} is not a number of confirmations.`;
  throw new SitemintError("input", "InvalidConfirmations", message, {
    remedy: `Give a whole number from 1 to ${MAX_CONFIRMATIONS}.`
  });
}
function waitOf(settings) {
  const confirmations = parseConfirmations(settings.confirmations ?? 1);
  return { confirmations, timeoutMs: settings.timeoutMs ?? WAIT_MS + (confirmations - 1) * BLOCK_MS };
}
async function openVia(chain, via) {
  switch (via?.mode) {
    case "send": {
      const [wait, { maxFeeGwei }] = [waitOf(via), via];
      const cap = maxFeeGwei === void 0 ? void 0 : parseFeeCap(maxFeeGwei);
      const account = await openAccount(via.signer);
      return {
        mode: "send",
        from: account.address,
        account,
        ...wait,
        cap,
        hooks: via.hooks
      };
    }
    case "sign":
    case "relay": {
      const relay3 = via.mode === "relay" ? { url: parseRelayUrl(via.url), ...waitOf(via) } : void 0;
      const { validFor = relay3 ? WAIT_MS / 1e3 : DAY } = via;
      if (!Number.isInteger(validFor) || validFor <= 0 || validFor > 365 * DAY) {
        throw new SitemintError("input", "InvalidDuration", `A request cannot be valid for ${validFor} seconds.`, {
          remedy: "Choose from one second to 365 days."
        });
      }
      const account = await openAccount(via.signer);
      return { mode: "sign", from: account.address, account, validFor, relay: relay3 };
    }
    case "dry-run":
    case "safe": {
      const account = via.mode === "safe" ? via.safe : via.from;
      if (typeof account === "string") return { mode: via.mode, from: await resolveAccount({ chain, account }) };
    }
  }
  throw new SitemintError("input", "InvalidEnding", "The write's `via` is none of the endings.", {
    remedy: 'Give the mode "send" or "sign" with a signer, "relay" with a signer and url, "dry-run" with from, or "safe" with safe.'
  });
}

// src/core/execute/view.ts
var MAX_HEAD_AGE_SECONDS = 120;
async function look(last, sender) {
  const latest = { ...last, block: void 0 };
  const [head2, block, nonces] = await Promise.all([
    headNumber(last),
    latestBlock(last),
    sender === void 0 ? void 0 : readNonces(latest, sender)
  ]);
  const chain = fixedAt(last, Math.max(head2, block.number, last.block ?? 0));
  const exact = sender && nonces && nonces.next > nonces.mined ? await readNonces(chain, sender) : nonces;
  return { chain, time: block.timestamp, nonces: exact };
}
async function requireCurrent({ chain, time }) {
  const age = Math.floor(Date.now() / 1e3) - time;
  if (chain.local || age <= MAX_HEAD_AGE_SECONDS || await isDevelopmentNode(chain)) return;
  const message = `The node at ${chain.endpoint} shows nothing to do, but its latest block is ${formatDuration(age)} old.`;
  throw new SitemintError("network", "NodeBehind", message, {
    remedy: "Use another node, or check this machine's clock."
  });
}

// src/core/execute/write.ts
var SAFE_GAS = 2e5;
var Write = class _Write {
  constructor(via, view, collection, options) {
    this.via = via;
    this.view = view;
    this.collection = collection;
    this.options = options;
    this.from = via.from;
  }
  via;
  view;
  collection;
  options;
  /** The account that the contracts see as the caller. */
  from;
  /** The last transaction's, once it is in a block. */
  receipt;
  warnings = [];
  lookedAgain = false;
  simulated = false;
  /** @param collection Needed to sign a request. */
  static async start(chain, collection, options) {
    const via = await openVia(chain, options.via);
    const { from, mode } = via;
    const [view, code] = await Promise.all([
      look(chain, mode === "send" ? from : void 0),
      mode === "safe" && chain.provider.getCode(from)
    ]);
    const write3 = new _Write(via, view, collection, options);
    const message = `${from} is no contract on chain ${chain.chainId}, so it is not a Safe.`;
    if (code === "0x") write3.warn({ code: "NotASafe", message });
    return write3;
  }
  /** Fixed at the block that the write last looked at, or that holds its last transaction. */
  get chain() {
    return this.view.chain;
  }
  get signal() {
    return this.options.signal;
  }
  /** Whether the key has a transaction that is not yet in a block, and may change what has been read. */
  get hasEarlier() {
    const { nonces } = this.view;
    return nonces !== void 0 && nonces.next > nonces.mined;
  }
  /** A site or a collection, as of the write's block. */
  at(target) {
    return { ...target, chain: this.chain };
  }
  /** Each warning is given once. */
  warn(...warnings) {
    for (const { code, message } of warnings) {
      if (this.warnings.some((given) => given.code === code && given.message === message)) continue;
      this.warnings.push({ code, message });
      this.options.onWarning?.({ code, message });
    }
  }
  warned(code) {
    return this.warnings.some((warning) => warning.code === code);
  }
  progress(step, message, details) {
    this.options.onProgress?.({ step, message, ...details });
  }
  /** Throws if the chain would refuse the call. */
  async tryCall({ to, data, value }) {
    await callAt(this.chain, { from: this.from, to, data, value });
  }
  /** Throws if the call could not be paid for. Worth asking before slow work. */
  async requireFunds(call) {
    const { chain, from, via } = this;
    if (via.mode !== "send") return;
    const [gas, standing] = await Promise.all([call.assumedGas ?? this.estimate(call), readAccountState(chain, from)]);
    requireFunds(from, standing, { call, gasLimit: gasLimitFor(gas), cap: via.cap });
  }
  /** Moves to the newest block, once the key's earlier transactions are in one. Take the site from `at` again. */
  async lookAgain() {
    const { from, via, signal } = this;
    this.lookedAgain = true;
    this.view = await look(this.chain, via.mode === "send" ? from : void 0);
    const { chain, nonces } = this.view;
    if (via.mode !== "send" || !nonces || !this.hasEarlier) return;
    const { name } = await describeEarlier(chain, from, nonces);
    this.warn({ code: "EarlierTransaction", message: `This waits behind ${name}.` });
    this.progress("wait", `Waiting for an earlier transaction of ${from}`);
    if (!await waitForNonce(chain, { from, count: nonces.next, timeoutMs: via.timeoutMs, signal })) {
      throw new SitemintError("network", "TransactionPending", `This waited in vain behind ${name}.`, {
        remedy: "Wait for it, or replace it from a wallet with a higher fee."
      });
    }
    this.view = await look(chain, from);
  }
  /** Whether a second look shows a newer block than the write has read. Throws if the node has stopped. */
  async wasBehind() {
    const { block } = this.chain;
    if (!this.lookedAgain) await this.lookAgain();
    await requireCurrent(this.view);
    return this.chain.block !== block;
  }
  /** Whether a plan that failed before its simulation had passed was made at an older block than the node has now. */
  async plannedTooEarly() {
    const { chain, from, via } = this;
    if (this.simulated || this.lookedAgain) return false;
    this.view = await look(chain, via.mode === "send" ? from : void 0).catch(ignoreNetwork) ?? this.view;
    return this.chain.block !== chain.block;
  }
  unchanged(reason2) {
    return { outcome: "unchanged", summary: reason2, effects: [], warnings: this.warnings };
  }
  /** Simulates the action, asks if there is someone to ask, and takes it to this write's ending. */
  async submit(action) {
    const { via, options } = this;
    const effects = [...action.effects ?? [], ...via.mode === "safe" ? safeGasEffects(action) : []];
    const plan = { summary: action.summary, effects, warnings: this.warnings };
    this.signal?.throwIfAborted();
    this.progress("simulate", "Simulating");
    const [gas, standing] = await Promise.all([
      Promise.all(action.steps.map((step) => step.assumedGas ?? this.estimate(step))),
      // While a person thinks, fees and nonces go stale.
      via.mode === "send" && !options.confirm ? readAccountState(this.chain, this.senderOf(action.steps[0])) : void 0
    ]);
    this.simulated = true;
    if (via.mode !== "dry-run" && options.confirm) {
      if (!await options.confirm(plan))
        throw new SitemintError("input", "Cancelled", "Cancelled, and nothing was changed.");
      this.view = { ...await look(this.chain, void 0), nonces: this.view.nonces };
    }
    this.signal?.throwIfAborted();
    return { ...await this.end({ ...action, effects }, gas, standing), ...plan };
  }
  /** The arguments of the first event of this name that a contract emitted in the last transaction. */
  event(contract, address2, name) {
    const topic = contract.getEvent(name)?.topicHash;
    const log2 = this.receipt?.logs.find((each) => each.address === address2 && each.topics[0] === topic);
    return log2 && contract.decodeEventLog(name, log2.data, log2.topics);
  }
  async end(action, gas, standing) {
    const { chain, from, via, collection } = this;
    const { steps } = action;
    switch (via.mode) {
      case "send":
        return { outcome: "sent", from, transactions: await this.send(via, action, gas, standing) };
      case "dry-run": {
        const calls2 = steps.map(({ to, data, value, account }) => ({
          to,
          data,
          value,
          from: account?.address ?? from
        }));
        return { outcome: "dry-run", from, ...await dryRun(chain, calls2, gas, (warning) => this.warn(warning)) };
      }
      case "sign": {
        const [step, second] = steps;
        if (!collection || !step || second || step.value)
          throw new Error("A signed request holds one call, and no ether.");
        const request2 = await signFor(this.at(collection), via, step, gasLimitFor(gas[0] ?? 0, step.minGas));
        if (!via.relay) return { outcome: "signed", from, request: request2 };
        this.progress("wait", `Waiting for the relay at ${via.relay.url.origin}`);
        const receipt = await sendThroughRelay(chain, request2, via.relay, this.signal);
        return { outcome: "sent", from, transactions: [this.landed(action, receipt)] };
      }
      case "safe": {
        const [name, description] = [action.summary, action.effects?.join(" ")];
        return {
          outcome: "safe",
          from,
          batch: safeBatch({ chainId: chain.chainId, safe: from, name, description, calls: steps })
        };
      }
    }
  }
  async send(via, action, estimates, first) {
    const transactions = [];
    for (const [index, planned] of action.steps.entries()) {
      try {
        const step = { ...planned, ...await planned.whenDue?.() };
        const [gas, standing] = await Promise.all([
          step.assumedGas === void 0 && estimates[index] || this.estimate(step),
          index === 0 && !step.whenDue && first || readAccountState(this.chain, this.senderOf(step))
        ]);
        transactions.push(await this.sendStep(via, action, step, gas, standing));
      } catch (error) {
        const [done] = transactions;
        if (!done || !(error instanceof SitemintError)) throw error;
        const message = `${error.message} The step before it, ${done.hash}, succeeded and need not be repeated.`;
        throw new SitemintError(error.kind, error.code, message, { remedy: error.remedy, cause: error });
      }
    }
    return transactions;
  }
  async sendStep(via, action, step, gas, standing) {
    const { chain, signal } = this;
    signal?.throwIfAborted();
    this.progress("send", "Sending");
    const receipt = await sendTransaction({
      ...via,
      chain,
      signal,
      state: standing,
      allowance: via.hooks?.allowance(),
      account: step.account ?? via.account,
      call: { to: step.to, data: step.data, value: step.value },
      gasLimit: gasLimitFor(gas),
      spareGasLimit: gasLimitFor(gas, step.minGas),
      urgent: action.urgent,
      nonce: action.once ? this.view.nonces?.next : void 0,
      journal: {
        record: (entry, attempt2) => {
          via.hooks?.journal.record(entry, attempt2);
          this.progress("send", "Sending", {
            transaction: { hash: attempt2.hash, from: entry.from, nonce: entry.nonce }
          });
        }
      },
      onBroadcast: (hash4, { from, nonce }) => this.progress("wait", `Waiting for ${hash4}`, { transaction: { hash: hash4, from, nonce } }),
      onWarning: (warning) => this.warn(warning)
    });
    return this.landed(action, receipt);
  }
  landed({ site }, receipt) {
    const { hash: hash4, blockNumber, gasUsed, fee } = this.receipt = receipt;
    this.view = { ...this.view, chain: fixedAt(this.chain, blockNumber), nonces: void 0 };
    const failed2 = site && this.event(interfaceOf("Site"), site, "NameSyncFailed");
    if (failed2) this.warn(syncFailure(failed2.reason));
    return { hash: hash4, blockNumber, gasUsed: Number(gasUsed), cost: String(fee) };
  }
  estimate(step) {
    return estimateGas(this.chain, this.senderOf(step), step);
  }
  senderOf(step) {
    return step?.account?.address ?? this.from;
  }
};
function safeGasEffects({ steps }) {
  const gas = steps.reduce((sum, { minGas = 0 }) => sum + minGas, 0);
  if (gas === 0) return [];
  return [
    `Execute it with a gas limit of ${grouped(gas + SAFE_GAS)}, whatever the Safe app estimates. It needs more if another transaction lands first, and unused gas is not charged.`
  ];
}
function syncFailure(reason2) {
  const why = reason2 === "0x" ? "giving no reason" : `with the error ${reason2.slice(0, 10)}`;
  return {
    code: "NameSyncFailed",
    message: `The site changed, but its linked name still serves the old build: the resolver refused, ${why}. Sync the name, or link it again to renew the grant.`
  };
}

// src/core/execute/define.ts
function defineWrite(plan) {
  return (async (options) => {
    const {
      site,
      chain,
      collection = site?.collection
    } = options;
    const write3 = await Write.start(site?.chain ?? collection?.chain ?? chain, collection, options);
    const run2 = () => plan(write3, {
      ...options,
      ...site && { site: write3.at(site) },
      ...collection && { collection: write3.at(collection) },
      ...chain && { chain: write3.chain }
    });
    const result = await run2().catch(async (error) => {
      const mayBeStale = error instanceof SitemintError && error.kind !== "network";
      if (mayBeStale && await write3.plannedTooEarly()) return run2();
      throw error;
    });
    return result.outcome === "unchanged" && await write3.wasBehind() ? run2() : result;
  });
}

// src/core/chain/mirrors/writes.ts
var MIRRORS = interfaceOf("MirrorRegistry");
var addMirror = defineWrite(
  async (write3, options) => {
    const { site } = options;
    const url = parseMirrorUrl(options.url);
    const content2 = options.contenthash ? parseContenthash(options.contenthash) : void 0;
    const { address: address2, contract } = await findRegistry(options);
    const approved = !content2 && await contract.autoApprove(site.tokenId);
    const result = await write3.submit({
      summary: `Offer ${quote(url)} as ${content2 ? `an alternative to ${site.name}, serving ${content2.text}` : `a copy of ${site.name}`}`,
      effects: [
        approved ? "The site approves all copies." : "It is pending until the owner or a Controller approves it."
      ],
      steps: [
        { to: address2, data: MIRRORS.encodeFunctionData("addMirror", [site.tokenId, url, content2?.hex ?? "0x"]) }
      ]
    });
    const added = write3.event(MIRRORS, address2, "MirrorAdded");
    return { ...result, url, id: added && Number(added.id) };
  }
);
var reviewMirror = defineWrite(
  async (write3, options) => {
    const { approved } = options;
    const status3 = approved ? "approved" : "rejected";
    return changeMirror(write3, options, (mirror, subject) => ({
      data: MIRRORS.encodeFunctionData("reviewMirror", [mirror.id, approved]),
      summary: `${approved ? "Approve" : "Reject"} ${subject}`,
      already: mirror.status === status3 ? `Mirror ${mirror.id} is already ${status3}.` : void 0
    }));
  }
);
var removeMirror = defineWrite(
  async (write3, options) => {
    return changeMirror(write3, options, (mirror, subject) => ({
      data: MIRRORS.encodeFunctionData("removeMirror", [mirror.id]),
      summary: `Remove ${subject}`
    }));
  }
);
var attestMirror = defineWrite(
  async (write3, options) => {
    const wanted = parseVersion(String(options.version));
    const version3 = wanted === 0 ? 0 : (await getBuild({ site: options.site, version: wanted })).version;
    const state = version3 === 0 ? "not attested" : `already attested to serve v${version3}`;
    return changeMirror(write3, options, (mirror, subject) => ({
      data: MIRRORS.encodeFunctionData("attestMirror", [mirror.id, version3]),
      summary: version3 === 0 ? `Withdraw the attestation of ${subject}` : `Attest that v${version3} is served by ${subject}`,
      already: mirror.attestedVersion === version3 ? `Mirror ${mirror.id} is ${state}.` : void 0
    }));
  }
);
var setAutoApprove = defineWrite(
  async (write3, options) => {
    const { site, enabled } = options;
    const { address: address2, contract } = await findRegistry(options);
    const call = { to: address2, data: MIRRORS.encodeFunctionData("setAutoApprove", [site.tokenId, enabled]) };
    if (await contract.autoApprove(site.tokenId) === enabled) {
      return nothingToDo(write3, call, `${site.name} already ${enabled ? "approves all" : "reviews"} new copies.`);
    }
    const summary = `${enabled ? "Approve all" : "Review"} new copies of ${site.name}`;
    const effects = enabled ? ["Anyone can then list any URL as an approved copy."] : ["Approved copies stay approved."];
    return write3.submit({ summary, effects, steps: [call] });
  }
);
async function changeMirror(write3, options, plan) {
  const { site, id: id7 } = options;
  const { address: address2, contract } = await findRegistry(options);
  const mirror = await findMirror(contract, site, id7);
  const { data, summary, already } = plan(mirror, `mirror ${id7} of ${site.name}, ${quote(mirror.url)}`);
  const call = { to: address2, data };
  const { minGas } = REDUCES_HARM;
  return already ? nothingToDo(write3, call, already) : write3.submit({ summary, steps: [{ ...call, minGas }] });
}
function parseMirrorUrl(text3) {
  const typed = trimPasted(text3);
  const full = /^[a-z][a-z0-9+.-]*:\/\//i.test(typed) ? typed : `https://${typed}`;
  const url = URL.canParse(full) ? new URL(full) : void 0;
  if (url?.protocol === "https:" && !url.username && !url.password) {
    return url.origin + (url.pathname === "/" && !url.search ? "" : url.pathname) + url.search;
  }
  const problem = url?.protocol === "https:" ? "holds a login, which the chain would make public" : "is not an HTTPS URL";
  throw new SitemintError("input", "InvalidMirrorURL", `The mirror's address ${problem}.`, {
    remedy: "Give a URL such as https://mirror.example.org."
  });
}

// src/core/ipfs/car.ts
var MAX_HEADER_BYTES = 2 ** 20;
var MAX_SECTION_BYTES = LIMITS.blockBytes + 256;
var V2_HEADER_BYTES = 40;
async function* readCar(chunks, origin = "The CAR", roots) {
  const input = new StreamReader(chunks[Symbol.asyncIterator]());
  try {
    const end2 = await skipHeader(input, roots);
    while (input.position < end2 && (end2 < Infinity || await input.fill(1))) {
      const length = await input.varint();
      if (length > MAX_SECTION_BYTES) throw new MalformedBytes("a block in it is larger than IPFS allows");
      const section2 = new ByteReader(await input.take(length));
      const block = { cid: cidFromParts(readCidParts(section2)), bytes: section2.rest() };
      checkBlock(block, origin);
      yield block;
    }
  } catch (error) {
    if (!(error instanceof MalformedBytes)) throw error;
    throw new SitemintError("mismatch", "InvalidCar", `${origin} is damaged: ${error.message}.`, {
      remedy: "Get it again, or from another source."
    });
  } finally {
    await input.close();
  }
}
async function skipHeader(input, roots) {
  let version3 = await readVersion(input, roots);
  let end2 = Infinity;
  if (version3 === 2) {
    const header = viewOf(await input.take(V2_HEADER_BYTES));
    const start = Number(header.getBigUint64(16, true));
    if (start < input.position || start > MAX_HEADER_BYTES) throw notAHeader();
    end2 = start + Number(header.getBigUint64(24, true));
    await input.take(start - input.position);
    version3 = await readVersion(input, roots);
  }
  if (version3 !== 1) throw new MalformedBytes(`its version, ${version3}, is unknown`);
  return end2;
}
async function readVersion(input, roots) {
  const length = await input.varint();
  if (length > MAX_HEADER_BYTES || length === 0) throw notAHeader();
  const first = await input.take(1);
  if ((first[0] ?? 0) >> 4 !== 10) throw notAHeader();
  return readCarVersion(concatBytes([first, await input.take(length - 1)]), roots);
}
var StreamReader = class {
  constructor(chunks) {
    this.chunks = chunks;
  }
  chunks;
  position = 0;
  buffered = new Uint8Array(0);
  /** False if the stream ends before `length` bytes are at hand. */
  async fill(length) {
    const pieces = [this.buffered];
    for (let total2 = this.buffered.length; total2 < length; ) {
      const next = await this.chunks.next();
      if (next.done) break;
      pieces.push(next.value);
      total2 += next.value.length;
    }
    if (pieces.length > 1) this.buffered = concatBytes(pieces);
    return this.buffered.length >= length;
  }
  async take(length) {
    if (!await this.fill(length)) throw new MalformedBytes("it ends early");
    const bytes = this.buffered.subarray(0, length);
    this.buffered = this.buffered.subarray(length);
    this.position += length;
    return bytes;
  }
  async varint() {
    await this.fill(10);
    const reader = new ByteReader(this.buffered);
    const value = reader.varint();
    await this.take(reader.offset);
    return value;
  }
  async close() {
    await this.chunks.return?.();
  }
};

// src/core/storage/credentials.ts
var Credentials = class {
  header;
  /** What must not be published. It is a function so that logging an endpoint does not show them. */
  secrets;
  redact;
  constructor(url, token) {
    const [given, login] = [token?.trim(), basicLogin(url)];
    this.header = given ? toHeader(given) : login ? `Basic ${login}` : void 0;
    if (/[^\x20-\x7e]/.test(this.header ?? "")) {
      const message = `The token for ${url.origin} has a line break or another character that no token has.`;
      throw new SitemintError("input", "InvalidEndpoint", message, { remedy: "Copy the token again." });
    }
    const secrets = [url.href, given, this.header].filter((secret) => secret !== void 0);
    this.secrets = () => secrets;
    this.redact = redactor(secrets);
  }
  clean(text3) {
    return serverWords(text3, this.redact);
  }
};
function toHeader(token) {
  if (/^(basic|bearer) /i.test(token)) return token;
  const basic = /^basic:(.+)/is.exec(token)?.[1];
  if (basic) return `Basic ${basic.includes(":") ? bytesToBase64(utf8ToBytes(basic)) : basic}`;
  return `Bearer ${token.replace(/^bearer:/i, "")}`;
}

// src/core/storage/endpoint.ts
var EndpointError = class extends SitemintError {
  constructor(code, message, remedy2, outcome = {}) {
    super("network", code, message, { remedy: remedy2 });
    this.outcome = outcome;
  }
  outcome;
};
var MAX_RETRY_AFTER_MS2 = 6e4;
var MAX_REDIRECTS = 3;
var MAX_ERROR_BYTES = 16384;
var TRY_LATER = "Try again later, or use another endpoint.";
var Endpoint = class {
  /** @param suffix What people paste at the end of the address, and every request's path starts with. */
  constructor(kind, suffix, options) {
    this.options = options;
    this.base = parseUrl(kind, options.url);
    this.name = this.base.origin;
    this.subject = `The ${kind} at ${this.name}`;
    this.credentials = new Credentials(this.base, options.token);
    this.base.username = this.base.password = "";
    this.base.pathname = this.base.pathname.replace(/\/+$/, "").replace(suffix, "");
  }
  options;
  /** The origin alone, since keys also travel in paths and queries. */
  name;
  /** Such as "The gateway at https://example.org", to start a sentence with. */
  subject;
  credentials;
  base;
  /** Runs `work` again while it fails in a way that may pass. */
  retrying(work, signal) {
    return retry(work, this.policy(signal));
  }
  /** Waits until the next try is due, or throws `error` if there should be none. */
  waitToRetry(error, attempt2, signal) {
    return waitToRetry(error, attempt2, this.policy(signal));
  }
  pause(milliseconds, signal) {
    return sleep(milliseconds, this.signalWith(signal));
  }
  /** One try. Gives the body of a 2xx answer, and throws for any other. */
  async *stream({ path, query = {}, method = "GET", body, ...request2 }) {
    let url = this.urlOf(path);
    for (const [name, values] of Object.entries(query)) {
      for (const value of [values].flat()) url.searchParams.append(name, value);
    }
    const { header } = this.credentials;
    const headers = { ...request2.headers, ...header && { authorization: header } };
    const timeoutMs = (this.options.timeoutMs ?? 3e4) * (request2.slow ? 10 : 1);
    const signal = this.signalWith(request2.signal);
    let reply;
    try {
      for (let redirects = 0; ; redirects++) {
        reply = await exchange(url, { method, headers, body, timeoutMs, signal });
        if (reply.status < 300) {
          request2.onReply?.(reply);
          return yield* reply.chunks;
        }
        if (reply.status >= 400) throw await this.refusal(reply);
        reply.close();
        url = this.redirectTarget(url, reply.header("location"), method === "GET" && redirects < MAX_REDIRECTS);
      }
    } catch (error) {
      signal?.throwIfAborted();
      if (error instanceof BodyFailure) throw error.cause;
      if (error instanceof Silence) throw this.timedOut(timeoutMs, request2.timeoutRemedy);
      throw error instanceof SitemintError ? error : this.connectionFailure(error, reply !== void 0);
    } finally {
      reply?.close();
    }
  }
  /** One try, for an answer that is small enough to hold. */
  async read(request2, maxBytes) {
    const bytes = await readUpTo(this.stream(request2), maxBytes + 1);
    if (bytes.length > maxBytes) throw this.unexpected(`more than ${maxBytes} bytes`);
    return bytes;
  }
  async text(request2) {
    return bytesToUtf8(await this.read(request2, 2 ** 22));
  }
  async json(request2) {
    const value = parseObject(await this.text(request2));
    if (!value) throw this.unexpected("something that is not JSON");
    return value;
  }
  /** An address that the answer to `path` named. The token would go there, so it must be of the same origin. */
  linked(path, location) {
    if (!location) throw this.unexpected("no address for the upload");
    return this.redirectTarget(this.urlOf(path), location, true);
  }
  unexpected(what) {
    return new EndpointError("EndpointFailed", `${this.subject} answered with ${what}.`, "Check the address.");
  }
  cutShort() {
    const message = `${this.subject} broke off before its answer was complete.`;
    return new EndpointError("EndpointFailed", message, TRY_LATER, { transient: true });
  }
  urlOf(path) {
    if (typeof path !== "string") return new URL(path);
    const url = new URL(this.base);
    url.pathname = url.pathname.replace(/\/$/, "") + path;
    return url;
  }
  policy(signal) {
    const { attempts = 3, retryDelayMs: delayMs = 500 } = this.options;
    return { attempts, delayMs, leastWaitMs, signal: this.signalWith(signal) };
  }
  signalWith(signal) {
    const own = this.options.signal;
    return own && signal ? AbortSignal.any([own, signal]) : own ?? signal;
  }
  redirectTarget(from, location, mayFollow) {
    const to = location && URL.canParse(location, from.href) ? new URL(location, from) : void 0;
    if (mayFollow && to?.origin === this.name) return to;
    const where = to && to.origin !== this.name ? ` to ${this.credentials.clean(to.origin)}` : "";
    const message = `${this.subject} answered with a redirect${where}, which was not followed.`;
    const remedy2 = to?.hostname.endsWith(`.ipfs.${from.hostname}`) ? "It gives each build a subdomain. Use its trustless address, which for a local Kubo has 127.0.0.1 for localhost." : "Give the final address, if you trust it.";
    throw new EndpointError("EndpointRedirected", message, remedy2);
  }
  async refusal({ status: status3, header, chunks }) {
    const body = await readUpTo(chunks, MAX_ERROR_BYTES).then(bytesToUtf8, () => "");
    const said = this.credentials.clean(explanationIn(body));
    const retryAfterMs = parseRetryAfter(header("retry-after"));
    const message = `${this.subject} answered HTTP ${status3}${said && `: ${said}`}.`;
    if (status3 === 408 || status3 === 429 || status3 >= 500 && status3 !== 501) {
      const remedy3 = retryAfterMs ? `It asks for a wait of ${Math.ceil(retryAfterMs / 1e3)} s.` : TRY_LATER;
      return new EndpointError("EndpointFailed", message, remedy3, { status: status3, retryAfterMs, transient: true });
    }
    const remedy2 = REMEDIES[status3] ?? "Check that the address is that of the service's API.";
    return new EndpointError("EndpointRefused", message, remedy2, { status: status3 });
  }
  timedOut(timeoutMs, remedy2 = TRY_LATER) {
    const message = `${this.subject} timed out after ${timeoutMs / 1e3} s.`;
    return new EndpointError("EndpointTimeout", message, remedy2, { transient: true });
  }
  connectionFailure(error, answered) {
    const { code = "no reason given" } = error;
    if (answered || code === "ECONNRESET" || code === "EPIPE") return this.cutShort();
    const message = `${this.subject} cannot be reached (${code}).`;
    return new EndpointError("EndpointUnreachable", message, "Check the address, and that the service is running.", {
      transient: true
    });
  }
};
var REMEDIES = {
  401: "Check the token or password.",
  402: "Add funds to the account.",
  403: "Check the token or password, and what it is allowed to do.",
  407: "Check the login in HTTPS_PROXY or HTTP_PROXY.",
  409: "Add funds to the account.",
  413: "Raise the limit on the size of a request, which a proxy in front of it may set."
};
function leastWaitMs(error, attempt2) {
  if (!(error instanceof EndpointError) || !error.outcome.transient) return void 0;
  if (error.code === "EndpointTimeout" && attempt2 > 1) return void 0;
  const { retryAfterMs = 0 } = error.outcome;
  return retryAfterMs > MAX_RETRY_AFTER_MS2 ? void 0 : retryAfterMs;
}
function parseUrl(kind, text3) {
  const trimmed = text3.trim();
  const scheme = /^(localhost|127(\.\d+){3}|\[::1\])([:/]|$)/i.test(trimmed) ? "http" : "https";
  const whole = /^\w+:\/|^\//.test(trimmed) ? trimmed : `${scheme}://${trimmed}`;
  const url = URL.canParse(whole) ? new URL(whole) : void 0;
  if (url?.protocol === "http:" || url?.protocol === "https:") return url;
  throw new SitemintError("input", "InvalidEndpoint", `The address of the ${kind} is not an HTTP or HTTPS URL.`, {
    remedy: "Give one such as https://ipfs.example.org."
  });
}

// src/core/storage/remote.ts
var SEARCHING = {
  timeoutRemedy: "It may be searching for content that nobody serves. Check that a reachable node has it, and try again."
};
async function fetchBlock(endpoint, cid, request2, isAbsent2) {
  const read2 = () => endpoint.read({ ...request2, ...SEARCHING }, LIMITS.blockBytes).catch((error) => {
    if (isAbsent2(error)) return void 0;
    throw error;
  });
  const bytes = await endpoint.retrying(read2, request2.signal);
  if (bytes) checkBlock({ cid, bytes }, endpoint.subject);
  return bytes;
}
async function* fetchCar(endpoint, request2) {
  for (let attempt2 = 1; ; attempt2++) {
    try {
      return yield* readCar(endpoint.stream({ ...request2, ...SEARCHING }), `The CAR from ${endpoint.name}`);
    } catch (error) {
      await endpoint.waitToRetry(error, attempt2, request2.signal);
    }
  }
}
function blockMissing({ name }, cid) {
  return new SitemintError("network", "BlockMissing", `${name} does not have block ${cid}.`, {
    remedy: "Upload or pin the build there, or use an endpoint that has it."
  });
}
function hasStatus(error, ...statuses) {
  return error instanceof EndpointError && statuses.includes(error.outcome.status ?? 0);
}
function withRemotes({ local, remotes, cache }) {
  const near = cache ? [...local, cache] : local;
  let far = remotes;
  return {
    async get(cid) {
      const failures = [];
      for (const source of [...near, ...far]) {
        const bytes = await source.get(cid).catch((error) => {
          if (!(error instanceof SitemintError)) throw error;
          failures.push(error);
        });
        if (!bytes) continue;
        if (far.includes(source)) {
          far = [source, ...far.filter((other) => other !== source)];
          await cache?.put(cid, bytes);
        }
        return bytes;
      }
      if (failures.length > 0) throw allFailed(failures);
      return void 0;
    }
  };
}
function allFailed(failures) {
  const [first = new SitemintError("input", "NoRemote", "No node or gateway was given to fetch from.")] = failures;
  if (failures.length <= 1) return first;
  const message = failures.map((failure) => failure.message).join(" ");
  return new SitemintError(first.kind, first.code, message, { remedy: first.remedy, cause: first });
}

// src/core/storage/storage.ts
function remotesOf({ kubo = [], providers = [], gateways = [] }) {
  return [...kubo, ...providers.flatMap(({ remote }) => remote ?? []), ...gateways];
}
function providersOf({ kubo = [], providers = [], pinning = [] }) {
  return [
    ...kubo.map((node) => {
      const store = async (options) => void await node.upload(options);
      const addresses = () => node.addresses();
      return node.provider ?? { ...opaque(node.name), takes: "car", store, remote: node, addresses };
    }),
    ...providers,
    ...pinning.map((service) => {
      const store = async (options) => void await service.pin(options);
      return service.provider ?? { ...opaque(service.name), takes: "cid", store };
    })
  ];
}
function opaque(name) {
  return {
    name,
    holds: async () => void 0,
    remove: () => Promise.reject(new SitemintError("input", "CannotUnpin", `The client for ${name} cannot unpin.`))
  };
}
function sourceOf(storage) {
  return withRemotes({ local: storage.store ? [storage.store] : [], remotes: remotesOf(storage) });
}

// src/services/mirrors/addresses.ts
var import_node_net2 = require("node:net");
function rangesOf(family, ...ranges) {
  const list5 = new import_node_net2.BlockList();
  for (const [network = "", prefix] of ranges.map((range) => range.split("/"))) {
    list5.addSubnet(network, Number(prefix), family);
  }
  return list5;
}
var SPECIAL_V4 = rangesOf(
  "ipv4",
  ...["0.0.0.0/8", "127.0.0.0/8", "169.254.0.0/16"],
  ...["10.0.0.0/8", "100.64.0.0/10", "172.16.0.0/12", "192.168.0.0/16"],
  ...["192.0.0.0/24", "192.0.2.0/24", "192.88.99.0/24", "198.18.0.0/15", "198.51.100.0/24", "203.0.113.0/24"],
  "224.0.0.0/3"
);
var GLOBAL_V6 = rangesOf("ipv6", "2000::/3");
var SPECIAL_V6 = rangesOf("ipv6", "2001::/23", "2002::/16", "2001:db8::/32", "3fff::/20");
function isPublicAddress(address2) {
  if ((0, import_node_net2.isIP)(address2) === 4) return !SPECIAL_V4.check(address2, "ipv4");
  if ((0, import_node_net2.isIP)(address2) !== 6 || address2.includes("%")) return false;
  return GLOBAL_V6.check(address2, "ipv6") && !SPECIAL_V6.check(address2, "ipv6");
}

// src/services/mirrors/check-one.ts
var import_node_events3 = require("node:events");

// src/services/mirrors/compare.ts
var import_node_crypto4 = require("node:crypto");
var import_promises3 = require("node:stream/promises");
var import_node_zlib = require("node:zlib");

// src/core/review/files.ts
var MAX_FILE_BYTES = 2 ** 24;
var MEDIA = /\.(a?png|avif|bmp|gif|heic|ico|jpe?g|jxl|tiff?|webp|aac|flac|m4[av]|mkv|mov|mp[34]|og[agv]|opus|wav|webm|eot|[ot]tf|woff2?|glb|pdf|br|gz|tgz|zip)$/i;
var MAX_CACHED_BYTES = 2 ** 24;
function isMedia(path) {
  return MEDIA.test(path);
}
function isSourceMap(path) {
  return /\.map$/i.test(path);
}
function isUnread(path) {
  return isMedia(path) || isSourceMap(path);
}
function isBinary2(bytes) {
  const start = bytes.subarray(0, 4096);
  const controls = start.filter((byte) => byte < 9 || byte > 13 && byte < 32).length;
  return controls * 20 > start.length && !markedEncoding(bytes);
}
function remembering(source, signal) {
  const blocks = /* @__PURE__ */ new Map();
  let size2 = 0;
  return {
    async get(cid) {
      signal?.throwIfAborted();
      const bytes = blocks.get(cid) ?? await source.get(cid);
      if (!bytes || blocks.has(cid)) return bytes;
      blocks.set(cid, bytes);
      size2 += bytes.length;
      for (const [oldest, { length }] of size2 > MAX_CACHED_BYTES ? blocks : []) {
        blocks.delete(oldest);
        if ((size2 -= length) <= MAX_CACHED_BYTES / 2) break;
      }
      return bytes;
    }
  };
}

// src/core/review/tree-diff.ts
async function findDifferences(source, from, to) {
  const differences = [];
  const stat = once2((cid) => statEntry({ source, cid }));
  const list5 = once2(async (cid) => new Map((await listDirectory({ source, cid })).map((entry) => [entry.name, entry])));
  const digest = once2((cid) => digestFile({ source, cid }));
  function visitor() {
    const seen2 = { entries: -1, bytes: 0 };
    return async (link2) => {
      if (!link2) return void 0;
      const { name, cid, statedSize: size2 } = link2;
      const entry = size2 && isUnread(name) && isRawCid(cid) ? { type: "file", cid, size: size2 } : await stat(cid);
      checkLimit("entries", ++seen2.entries);
      checkLimit("bytes", seen2.bytes += entry.size);
      return entry;
    };
  }
  const [visitBefore, visitAfter] = [visitor(), visitor()];
  async function isSameFile(before, after) {
    if (before.type !== after.type || before.size !== after.size) return false;
    if (before.type === "symlink") return before.target === after.target;
    if (await differInABlock(source, before.cid, after.cid)) return false;
    return await digest(before.cid) === await digest(after.cid);
  }
  function record(path, entry, before, after) {
    const change = { path, type: entry.type, size: entry.size, ...before && after && { previousSize: before.size } };
    differences.push({ change, before, after });
  }
  async function compare(path, depth, before, after) {
    const entry = after ?? before;
    if (!entry) return;
    if (before && after && before.type === "directory" !== (after.type === "directory")) {
      await compare(path, depth, before, void 0);
      return compare(path, depth, void 0, after);
    }
    if (entry.type !== "directory") {
      if (!before || !after || !await isSameFile(before, after)) record(path, entry, before, after);
      return;
    }
    checkLimit("depth", depth);
    const [old, current2] = [before && await list5(before.cid), after && await list5(after.cid)];
    const names = [.../* @__PURE__ */ new Set([...old?.keys() ?? [], ...current2?.keys() ?? []])].sort();
    if (names.length === 0 && path && !(before && after)) record(path, entry, before, after);
    const prefix = path && `${path}/`;
    const prefixBytes = nameToBytes(prefix).length;
    for (const name of names) {
      const [was, is] = [old?.get(name), current2?.get(name)];
      if (was?.cid === is?.cid) continue;
      checkLimit("pathBytes", prefixBytes + nameToBytes(name).length);
      await compare(prefix + name, depth + 1, ...await Promise.all([visitBefore(was), visitAfter(is)]));
    }
  }
  const top = (cid) => cid ? { name: "", cid } : void 0;
  if (from !== to) await compare("", 0, await visitBefore(top(from)), await visitAfter(top(to)));
  return differences;
}
async function differInABlock(source, a, b, depth = 0) {
  if (isRawCid(a) || isRawCid(b)) return [a, b].every((cid) => isRawCid(cid) && !inlineBlock(cid));
  const [old, current2] = [await loadNode(source, a), await loadNode(source, b)];
  if (old.type !== "file" || current2.type !== "file") return false;
  checkLimit("depth", depth);
  for (const [index, part] of old.parts.entries()) {
    const other = current2.parts[index];
    if (part.size !== other?.size) return false;
    const [was, is] = [linkedCid(a, part), linkedCid(b, other)];
    if (was !== is) return differInABlock(source, was, is, depth + 1);
  }
  return false;
}
function groupChanges(differences) {
  const changes = { added: [], changed: [], removed: [] };
  for (const { change, before, after } of differences) {
    changes[before && after ? "changed" : after ? "added" : "removed"].push(change);
  }
  return changes;
}
function once2(load) {
  const results = /* @__PURE__ */ new Map();
  return (cid) => {
    const result = results.get(cid) ?? load(cid);
    results.set(cid, result);
    return result;
  };
}

// src/services/mirrors/compare.ts
var CONCURRENT_FILES = 4;
var gzipBound = (size2) => size2 * 1.01 + 1024;
async function expectedFiles(source, root, signal) {
  const describe7 = async (path, { cid, size: size2 }) => {
    signal?.throwIfAborted();
    return { path, size: size2, sha256: await digestFile({ source, cid }) };
  };
  const top = await statEntry({ source, cid: root });
  if (top.type === "file") return [await describe7("", top)];
  const files = [];
  for (const { change, after } of await findDifferences(source, void 0, root)) {
    if (after?.type === "file" && change.path !== "_redirects") files.push(await describe7(change.path, after));
  }
  return files;
}
async function compareMirror(visitor, base, files) {
  const differences = [];
  const remaining = files.values();
  await Promise.all(
    Array.from({ length: CONCURRENT_FILES }, async () => {
      for (const file of remaining) {
        const difference = await compareFile(visitor, base, file);
        if (difference) differences.push(difference);
      }
    })
  );
  return differences.sort((a, b) => a.path < b.path ? -1 : 1);
}
async function compareFile(visitor, base, file) {
  const { path } = file;
  const encoded = path.replace(/[^/]+/g, (name) => encodeSegment(nameToBytes(name)));
  for (const relative3 of /* @__PURE__ */ new Set([encoded.replace(/(^|\/)index\.html$/, "$1"), encoded])) {
    const url = new URL(base);
    url.pathname = `${base.pathname.replace(/\/$/, "")}/${relative3}`;
    const difference = await visitor.get(url, async (reply) => {
      const { statusCode: status3 = 0 } = reply;
      if (status3 === 429 || status3 >= 500) {
        throw new SitemintError("network", "MirrorFailed", `It answered HTTP ${status3}.`);
      }
      if (status3 !== 200) return { path, problem: "missing", status: status3 };
      return await isSame(reply, file) ? void 0 : { path, problem: "changed", status: status3 };
    });
    if (difference) return difference;
  }
  return void 0;
}
var TooLong = class extends Error {
};
async function isSame(reply, { size: size2, sha256 }) {
  const hash4 = (0, import_node_crypto4.createHash)("sha256");
  const digest = async (bytes) => {
    for await (const chunk of upTo(bytes, size2)) hash4.update(chunk);
  };
  try {
    const gzipped = reply.headers["content-encoding"] === "gzip";
    await (gzipped ? (0, import_promises3.pipeline)(upTo(reply, gzipBound(size2)), (0, import_node_zlib.createGunzip)(), digest) : digest(reply));
  } catch (error) {
    if (error instanceof TooLong || error.code?.startsWith("Z_")) return false;
    throw error;
  }
  return hash4.digest("hex") === sha256;
}
async function* upTo(chunks, maxBytes) {
  let length = 0;
  for await (const chunk of chunks) {
    if ((length += chunk.length) > maxBytes) throw new TooLong();
    yield chunk;
  }
}

// src/services/mirrors/visitor.ts
var import_node_dns = require("node:dns");
var import_node_https2 = require("node:https");
var import_node_net3 = require("node:net");
var MAX_REDIRECTS2 = 5;
var REDIRECTS = [301, 302, 303, 307, 308];
var HEADERS = { "user-agent": "sitemint", accept: "*/*", "accept-encoding": "identity" };
var Visitor = class {
  constructor(options) {
    this.options = options;
    const checkedLookup = (hostname, lookupOptions, callback) => {
      (0, import_node_dns.lookup)(hostname, lookupOptions, (error, found, family) => {
        const addresses = error ? [] : typeof found === "string" ? [found] : found.map(({ address: address2 }) => address2);
        const refused = addresses.find((address2) => !options.permits(address2));
        callback(refused === void 0 ? error : privateAddress(hostname, refused), found, family);
      });
    };
    this.agent = new import_node_https2.Agent({ keepAlive: true, lookup: checkedLookup, ca: options.ca });
  }
  options;
  agent;
  /** Follows redirects, and gives the last answer to `read`. What that leaves unread is dropped. */
  async get(start, read2) {
    let url = start;
    let reply;
    try {
      for (let redirects = 0; redirects <= MAX_REDIRECTS2; redirects++) {
        reply = await this.request(url);
        const { location } = reply.headers;
        if (!REDIRECTS.includes(reply.statusCode ?? 0) || !location || !URL.canParse(location, url.href)) {
          return await read2(reply);
        }
        reply.destroy();
        url = new URL(location, url);
      }
      throw new SitemintError("network", "MirrorFailed", `It redirects more than ${MAX_REDIRECTS2} times.`);
    } catch (cause) {
      this.options.signal.throwIfAborted();
      if (cause instanceof SitemintError) throw cause;
      const { code = "no reason given" } = cause;
      const message = `The connection to ${printable(url.host)} failed (${code}).`;
      throw new SitemintError("network", "MirrorUnreachable", message, { cause });
    } finally {
      reply?.destroy();
    }
  }
  close() {
    this.agent.destroy();
  }
  request(url) {
    this.admit(url);
    const { timeoutMs, signal } = this.options;
    return new Promise((resolve8, reject2) => {
      let reply;
      const request2 = (0, import_node_https2.get)(url, { agent: this.agent, headers: HEADERS, timeout: timeoutMs, signal }, (answer) => {
        resolve8(reply = answer);
      });
      request2.on("error", reject2).on("timeout", () => {
        const message = `${printable(url.host)} was silent for ${timeoutMs / 1e3} s.`;
        (reply ?? request2).destroy(new SitemintError("network", "MirrorTimeout", message));
      });
      request2.on("close", () => reject2(new Error("No answer")));
    });
  }
  admit(url) {
    if (url.protocol !== "https:" || url.username || url.password) {
      throw new SitemintError("refused", "UnsafeMirrorUrl", "It leads to an address that is not plain HTTPS.");
    }
    const host = url.hostname.replace(/[[\]]/g, "");
    if ((0, import_node_net3.isIP)(host) && !this.options.permits(host)) throw privateAddress(host, host);
  }
};
function privateAddress(host, address2) {
  const where = host === address2 ? address2 : `${printable(host)} (${address2})`;
  return new SitemintError("refused", "PrivateAddress", `It leads to ${where}, which is not a public address.`, {
    remedy: "Allow private addresses only if you trust its host."
  });
}

// src/services/mirrors/check-one.ts
var TIMEOUTS_IN_ALL = 30;
async function checkOne(options) {
  const { id: id7, url, contenthash: own } = options.mirror;
  const expected = own ?? options.live;
  const kind = own ? "alternative" : "copy";
  const blank = { id: id7, url, kind, expected: expected?.text, files: 0, differences: [] };
  if (!expected) return { ...blank, outcome: "skipped", code: "NoLiveBuild", message: "The site has no live build." };
  if (!expected.cid) {
    return { ...blank, outcome: "skipped", code: "UnsupportedContent", message: "Only IPFS builds can be compared." };
  }
  try {
    if (!URL.canParse(url)) throw new SitemintError("refused", "UnsafeMirrorUrl", "Its address is not a valid URL.");
    const files = await options.filesOf(expected.cid);
    if (files.length === 0) return { ...blank, outcome: "skipped", code: "NoFiles", message: "The build has no file." };
    const differences = await visit(new URL(url), files, options);
    const [count3, wrong] = [files.length, differences.length];
    const counted = `${count3} ${count3 === 1 ? "file" : "files"}`;
    const message = wrong ? `${wrong} of ${counted} ${wrong === 1 ? "differs" : "differ"}.` : `${counted} compared.`;
    return { ...blank, outcome: wrong ? "differs" : "matches", message, files: count3, differences };
  } catch (error) {
    options.signal?.throwIfAborted();
    if (!(error instanceof SitemintError)) throw error;
    const message = [error.message, error.remedy].join(" ").trim();
    return { ...blank, outcome: "failed", code: error.code, message };
  }
}
async function visit(base, files, options) {
  const controller = new AbortController();
  const signal = options.signal ? AbortSignal.any([controller.signal, options.signal]) : controller.signal;
  (0, import_node_events3.setMaxListeners)(0, signal);
  const allowedMs = options.timeoutMs * TIMEOUTS_IN_ALL;
  const tooSlow = new SitemintError("network", "MirrorTimeout", `It had not finished after ${allowedMs / 1e3} s.`);
  const timer = setTimeout(() => controller.abort(tooSlow), allowedMs);
  const visitor = new Visitor({ ...options, signal });
  try {
    return await compareMirror(visitor, base, files);
  } finally {
    clearTimeout(timer);
    controller.abort();
    visitor.close();
  }
}

// src/services/mirrors/check.ts
async function checkMirrors(options) {
  const { storage, allowPrivate = false, timeoutMs = 3e4, signal, onResult } = options;
  const site = await atBlock(options.site);
  const live2 = (await getLiveBuild({ site }))?.contenthash;
  const mirrors = await mirrorsToCheck({ ...options, site });
  const source = sourceOf(storage);
  let liveFiles;
  const filesOf2 = (root) => root === live2?.cid ? liveFiles ??= expectedFiles(source, root, signal) : expectedFiles(source, root, signal);
  const permits = (address2) => allowPrivate || isPublicAddress(address2);
  const checks = [];
  for (const mirror of mirrors) {
    const check2 = await checkOne({ mirror, live: live2, filesOf: filesOf2, permits, timeoutMs, signal });
    checks.push(check2);
    onResult?.(check2);
  }
  return checks;
}
async function mirrorsToCheck({ site, registry, id: id7 }) {
  if (id7 === void 0) return (await listMirrors({ site, registry, approvedOnly: true, limit: Infinity })).mirrors;
  const { contract } = await findRegistry({ site, registry });
  return [await findMirror(contract, site, id7)];
}

// src/cli/inputs/storage.ts
var import_node_os3 = require("node:os");
var import_node_path10 = require("node:path");

// src/core/storage/provider.ts
async function untilPinned(endpoint, wait, look3) {
  const { root, bytes = 0, pollMs = 500, waitMs = 12e4 + Math.floor(bytes / 1e6) * 1e3, signal } = wait;
  const deadline = performance.now() + waitMs;
  for (let looks = 1, state; (state = await look3()) !== "pinned"; looks++) {
    if (performance.now() >= deadline) {
      const message = `${endpoint.subject} still has ${root} as ${state} after ${waitMs / 1e3} s.`;
      throw new EndpointError("EndpointTimeout", message, wait.remedy);
    }
    await endpoint.pause(pollMs * Math.min(looks, 10), signal);
  }
}
function checkCid(endpoint, root, given) {
  if (typeof given !== "string" || given === "") throw endpoint.unexpected("no CID for the build");
  if (decodeCid(given) === root) return;
  const message = `${endpoint.subject} took the build as ${endpoint.credentials.clean(given)} and not ${root}.`;
  throw new SitemintError("mismatch", "WrongCid", message, { remedy: "Use another provider: this one altered it." });
}
function pinFailed(endpoint, root, reason2, remedy2) {
  const said = reason2 ? `: ${endpoint.credentials.clean(String(reason2))}` : "";
  return new EndpointError("PinFailed", `${endpoint.subject} could not pin ${root}${said}.`, remedy2);
}
async function removeAt(endpoint, path, signal) {
  try {
    await endpoint.retrying(() => endpoint.text({ method: "DELETE", path, signal }), signal);
    return true;
  } catch (error) {
    if (hasStatus(error, 404)) return false;
    throw error;
  }
}
function pathSegment(id7) {
  return encodeURIComponent(bytesToUtf8(utf8ToBytes(id7)));
}

// src/core/dns/cloudflare.ts
var API = "https://api.cloudflare.com";
var TTL_SECONDS = 60;
var MAX_RECORDS = 100;
function cloudflareDns(options) {
  const endpoint = new Endpoint("Cloudflare API", /\/client\/v4$/, { ...options, url: options.url ?? API });
  const zones = /* @__PURE__ */ new Map();
  async function call(request2) {
    const reply = await endpoint.json(request2);
    if (reply.success === true) return reply.result;
    const said = endpoint.credentials.clean(explanationIn(JSON.stringify(reply)));
    const message = `${endpoint.subject} did not carry out the request${said && `: ${said}`}.`;
    throw new EndpointError("EndpointRefused", message, "Check the token, and what it is allowed to do.");
  }
  async function list5(request2) {
    const result = await endpoint.retrying(() => call(request2), request2.signal);
    if (!Array.isArray(result)) throw endpoint.unexpected("something that is not a list");
    return result.map(asObject).filter((item) => item !== void 0);
  }
  async function recordsPath(name, signal) {
    for (const labels = name.split(".").slice(1); !zones.has(name) && labels.length > 1; labels.shift()) {
      const candidate = labels.join(".");
      const [zone] = await list5({ path: "/client/v4/zones", query: { name: candidate }, signal });
      if (zone) zones.set(name, `/client/v4/zones/${pathSegment(String(zone.id))}/dns_records`);
    }
    const path = zones.get(name);
    if (path) return path;
    throw new SitemintError("input", "ZoneNotFound", `The Cloudflare token reaches no zone that holds ${name}.`, {
      remedy: "Check the domain, and give the token Zone Read and DNS Edit on its zone."
    });
  }
  async function read2(name, signal) {
    const query = { type: "TXT", "name.exact": name, per_page: String(MAX_RECORDS) };
    const records = await list5({ path: await recordsPath(name, signal), query, signal });
    return records.filter((record) => record.type === "TXT" && String(record.name).toLowerCase() === name).map(({ id: id7, content: content2 }) => ({ id: String(id7), text: unquote2(String(content2)) }));
  }
  return {
    name: endpoint.name,
    read: read2,
    async write(name, { id: id7, text: text3 }, signal) {
      const records = await recordsPath(name, signal);
      const body = utf8ToBytes(JSON.stringify({ type: "TXT", name, content: `"${text3}"`, ttl: TTL_SECONDS }));
      const request2 = { headers: { "content-type": "application/json" }, body, signal };
      let tried = false;
      await endpoint.retrying(async () => {
        if (id7 !== void 0) return call({ ...request2, method: "PATCH", path: `${records}/${pathSegment(id7)}` });
        if (tried && (await read2(name, signal)).some((record) => record.text === text3)) return void 0;
        tried = true;
        return call({ ...request2, method: "POST", path: records });
      }, signal);
    },
    async remove(name, id7, signal) {
      await removeAt(endpoint, `${await recordsPath(name, signal)}/${pathSegment(id7)}`, signal);
    }
  };
}
function unquote2(content2) {
  return /^\s*"(.*)"\s*$/s.exec(content2)?.[1]?.replace(/"\s+"/g, "") ?? content2.trim();
}

// src/core/ipfs/verify.ts
var BLOCK_OVERHEAD = 2;
async function verifyBuild({ source, root, onBlock, signal }) {
  const measures = /* @__PURE__ */ new Map();
  const blocks = /* @__PURE__ */ new Set();
  const seen2 = { entries: 0, bytes: 0, blockBytes: 0 };
  let hasIndex = false;
  const checked = {
    async get(cid) {
      signal?.throwIfAborted();
      const bytes2 = await source.get(cid);
      if (!bytes2 || blocks.has(cid)) return bytes2;
      checkLimit("blockBytes", bytes2.length);
      checkLimit("blocks", blocks.add(cid).size);
      checkLimit("bytes", (seen2.blockBytes += bytes2.length) / BLOCK_OVERHEAD);
      checkBlock({ cid, bytes: bytes2 }, "The build");
      await onBlock?.(cid, bytes2);
      return bytes2;
    }
  };
  function count3(entries, bytes2) {
    checkLimit("entries", seen2.entries += entries);
    checkLimit("bytes", seen2.bytes += bytes2);
  }
  async function measureEntry(cid, depth) {
    let measure = measures.get(cid);
    if (measure) {
      if (measure instanceof Extent) count3(measure.entries, measure.bytes);
      else count3(0, measure.size);
      return measure;
    }
    const node = await loadNode(checked, cid);
    if (node.type === "symlink") {
      measure = { type: "symlink", size: 0 };
    } else if (node.type === "file") {
      count3(0, node.size);
      measure = await measureFile(cid, node, 0);
    } else {
      measure = await measureFolder(cid, node, depth);
    }
    measures.set(cid, measure);
    return measure;
  }
  async function measureFolder(cid, node, depth) {
    checkLimit("depth", depth);
    const extent = new Extent();
    for await (const entry of folderEntries(checked, cid, node)) {
      count3(1, 0);
      const child = await measureEntry(entry.cid, depth + 1);
      const nameBytes = nameToBytes(entry.name).length;
      if (child instanceof Extent) extent.addFolder(nameBytes, child);
      else extent.addFile(nameBytes, child.size);
      if (depth === 0 && entry.name === "index.html") hasIndex = child.type === "file";
    }
    extent.check();
    return extent;
  }
  async function measureFile(cid, node, depth) {
    checkLimit("depth", depth);
    const file = { type: "file", size: node.size, height: 0, reads: 1 };
    for (const part of node.parts) {
      const partCid = linkedCid(cid, part);
      let child = measures.get(partCid);
      if (!child) {
        const partNode = await loadNode(checked, partCid);
        checkPart(cid, part.size, partNode);
        measures.set(partCid, child = await measureFile(partCid, partNode, depth + 1));
      }
      checkPart(cid, part.size, child);
      checkLimit("depth", file.height = Math.max(file.height, child.height + 1));
      checkLimit("blocks", file.reads += child.reads);
    }
    return file;
  }
  const top = await measureEntry(root, 0);
  const { files, bytes } = top instanceof Extent ? top : { files: 1, bytes: top.size };
  return { cid: root, type: top.type, files, bytes, blocks: blocks.size, hasIndex };
}

// src/node/store/spool.ts
var import_node_crypto5 = require("node:crypto");
var import_promises4 = require("node:fs/promises");
var import_node_os2 = require("node:os");
var import_node_path8 = require("node:path");
var Spool = class {
  /** Once it holds more, a download stops reading its CAR and asks block by block. */
  maxBytes = 2 ** 28;
  size = 0;
  path = (0, import_node_path8.join)((0, import_node_os2.tmpdir)(), `sitemint-${(0, import_node_crypto5.randomBytes)(8).toString("hex")}.spool`);
  places = /* @__PURE__ */ new Map();
  file;
  async add({ cid, bytes }) {
    if (this.places.has(cid)) return;
    try {
      if (!this.file) {
        this.file = await (0, import_promises4.open)(this.path, "ax+", 384);
        await (0, import_promises4.rm)(this.path);
      }
      await this.file.appendFile(bytes);
    } catch (error) {
      throw fileError(error, "write", this.path);
    }
    this.places.set(cid, { position: this.size, length: bytes.length });
    this.size += bytes.length;
  }
  async get(cid) {
    const place = this.places.get(cid);
    if (!place || !this.file) return void 0;
    return (await this.file.read(Buffer.alloc(place.length), 0, place.length, place.position)).buffer;
  }
  async close() {
    await this.file?.close();
  }
};

// src/core/storage/download.ts
var Download = class {
  constructor(remote, root, signal) {
    this.remote = remote;
    this.signal = signal;
    this.car = remote.blocksOf(root, signal);
  }
  remote;
  signal;
  car;
  carFailure;
  spool = new Spool();
  passed = /* @__PURE__ */ new Set();
  unasked = { blocks: 0, bytes: 0 };
  /** Tells it of a block that came from elsewhere, which it then need not keep. */
  skip(cid) {
    this.passed.add(cid);
  }
  async get(cid) {
    const bytes = await this.spool.get(cid) ?? await this.readUntil(cid) ?? await this.fetchAlone(cid);
    this.passed.add(cid);
    return bytes;
  }
  async close() {
    await this.closeCar();
    await this.spool.close();
  }
  async readUntil(cid) {
    if (this.passed.has(cid)) return void 0;
    try {
      for (let next; (next = await this.car?.next()) && !next.done; ) {
        const block = next.value;
        if (block.cid === cid) return block.bytes;
        if (!this.passed.has(block.cid)) await this.spool.add(block);
        this.unasked.bytes += block.bytes.length;
        const endless = ++this.unasked.blocks > LIMITS.entries || this.unasked.bytes > LIMITS.bytes;
        if (endless || this.spool.size > this.spool.maxBytes) break;
      }
    } catch (error) {
      if (!singleBlocksMayWork(error)) throw error;
      this.carFailure = error;
    }
    await this.closeCar();
    return void 0;
  }
  async fetchAlone(cid) {
    const bytes = await this.remote.get(cid, this.signal).catch((error) => {
      throw error instanceof SitemintError ? this.carFailure ?? error : error;
    });
    if (bytes) return bytes;
    if (this.carFailure && !hasStatus(this.carFailure, 404, 410, 500)) throw this.carFailure;
    throw blockMissing(this.remote, cid);
  }
  async closeCar() {
    await this.car?.return(void 0);
    this.car = void 0;
  }
};
function singleBlocksMayWork(error) {
  if (!(error instanceof SitemintError) || hasStatus(error, 401, 429)) return false;
  return ["InvalidCar", "EndpointFailed", "EndpointRefused"].includes(error.code);
}

// src/core/storage/parallel.ts
var AT_ONCE = 8;
async function* ahead(items, work) {
  const running = [];
  for (const item of items) {
    const result = work(item);
    result.catch(() => void 0);
    if (running.push(result) === AT_ONCE) yield await running.shift();
  }
  for (const result of running) yield await result;
}

// src/core/storage/fetch.ts
async function verifyRemote({ remote, ...options }) {
  const download = new Download(remote, options.root, options.signal);
  try {
    return await walk(download, options);
  } finally {
    await download.close();
  }
}
async function fetchBlocks(options) {
  const { remote, cids, signal, onProgress } = options;
  const done = { blocks: 0, bytes: 0 };
  async function sizeOf(cid) {
    const bytes = inlineBlock(cid) ?? await remote.get(cid, signal);
    if (!bytes) throw blockMissing(remote, cid);
    return bytes.length;
  }
  for await (const size2 of ahead(cids, sizeOf)) {
    done.blocks++;
    done.bytes += size2;
    onProgress?.({ ...done });
  }
}
async function fetchBuild({ remotes, into, local, ...options }) {
  const downloads = remotes.map((remote) => new Download(remote, options.root, options.signal));
  const failures = [];
  async function fetchMissing(cid) {
    for (const download of downloads.slice(failures.length)) {
      try {
        return await download.get(cid);
      } catch (error) {
        if (!(error instanceof SitemintError)) throw error;
        failures.push(error);
      }
    }
    if (failures.length > 0) throw allFailed(failures);
    return void 0;
  }
  const intact = (source, cid) => source?.get(cid).catch((error) => {
    if (error instanceof SitemintError && error.code === "CorruptBlock" && remotes.length > 0) return void 0;
    throw error;
  });
  async function get2(cid) {
    const present = await intact(local, cid) ?? await intact(into, cid);
    const bytes = present ?? await fetchMissing(cid);
    if (bytes && !present) await into.put(cid, bytes);
    for (const download of downloads) download.skip(cid);
    return bytes;
  }
  try {
    return await walk({ get: get2 }, options);
  } finally {
    await Promise.all(downloads.map((download) => download.close()));
  }
}
function walk(source, { root, signal, onProgress }) {
  const done = { blocks: 0, bytes: 0 };
  const onBlock = (_, { length }) => onProgress?.({ blocks: ++done.blocks, bytes: done.bytes += length });
  return verifyBuild({ source, root, signal, onBlock });
}

// src/core/storage/copies.ts
var SETTLE_ATTEMPTS = 6;
var Copies = class {
  constructor(job) {
    this.job = job;
    const places = placesOf(job.storage);
    this.keepers = places.filter(({ provider }) => provider);
    this.gateways = places.filter(({ provider }) => !provider);
    checkCopyOptions(job, job.storage);
  }
  job;
  keepers;
  gateways;
  /** Known if all of the build came back from somewhere. */
  summary;
  get places() {
    return [...this.keepers, ...this.gateways];
  }
  /** Those that take uploads and give no blocks, so that only a gateway can show what they have. */
  get blind() {
    return this.keepers.filter(({ provider, remote, failure }) => provider?.takes !== "cid" && !remote && !failure);
  }
  async upload(places = this.keepers, force = false) {
    const takers = places.filter(({ provider }) => provider && provider.takes !== "cid");
    const { source, root, name, base, signal } = this.job;
    await this.each(takers, "upload", "Uploading to", async (place, onProgress) => {
      const provider = place.provider;
      if (provider.takes === "car" && !force && await provider.holds(root, signal)) return;
      place.receipt = await provider.store({ source, root, name, base, force, signal, onProgress });
      place.sentAll = !place.receipt;
    });
  }
  /** Pinning services fetch the build themselves, so they come after the uploads. */
  async pin(places = this.keepers) {
    const services = places.filter(({ provider }) => provider?.takes === "cid");
    if (services.length === 0) return;
    const nodes = this.keepers.filter(({ failure }) => !failure);
    const origins = (await Promise.all(nodes.map(({ provider }) => provider?.addresses?.() ?? []))).flat();
    const { source, root, name, signal } = this.job;
    await this.each(
      services,
      "pin",
      "Pinning at",
      ({ provider }) => provider.store({ source, root, name, origins, signal })
    );
  }
  /** A provider that said it had blocks which then do not come back is sent all of the build, once. */
  async fetchBack(places = this.places) {
    const tried = places.filter(({ remote, failure }) => remote && !failure);
    await this.fetchFrom(tried);
    const lacking = tried.filter(({ failure }) => isAboutContent(failure));
    const unseen = lacking.some(({ provider }) => !provider) && !this.gateways.some(({ checked }) => checked);
    const doubted = [...lacking, ...unseen ? this.blind : []].filter(
      (place) => place.provider && !place.sentAll && places.includes(place)
    );
    if (doubted.length === 0) return;
    const again = lacking.filter((place) => !place.provider || doubted.includes(place));
    for (const place of again) place.failure = void 0;
    await this.upload(doubted, true);
    await this.fetchFrom(again.filter(({ failure }) => !failure));
  }
  /**
   * Throws if too few hold the build, and otherwise gives a warning for each place that failed.
   * A gateway keeps nothing, so it counts as a copy only where no provider is given.
   */
  judge(places = this.places) {
    const { minCopies, root } = this.job;
    const failed2 = places.filter(({ failure }) => failure);
    const failures = failed2.map(({ failure }) => failure);
    const denied = this.gateways.length > 0 && this.gateways.every(({ failure }) => failure) ? this.blind : [];
    const counted = this.keepers.length > 0 ? this.keepers : this.gateways;
    const copies = distinct(counted.filter((place) => !place.failure && !denied.includes(place)));
    if (minCopies === void 0 ? failures.length > 0 : copies < minCopies) {
      throw allFailed(failures.length > 0 ? failures : this.gateways.flatMap(({ failure }) => failure ?? []));
    }
    return failed2.map(({ name, failure }) => missingCopy(name, root, failure));
  }
  /** For a provider that has only its own word to show. */
  unchecked(places = this.keepers) {
    if (this.gateways.some(({ checked }) => checked)) return [];
    return this.blind.filter((place) => places.includes(place)).map(({ name }) => ({
      code: "CopyUnchecked",
      message: `${name} says that it holds the build, and gives no blocks to check that. Add a gateway that can fetch from it.`
    }));
  }
  fetchFrom(places) {
    const { root, fetchBack, settleMs = 1e3, signal } = this.job;
    const settling = this.blind.some(({ sentAll }) => sentAll);
    return this.each(places, "fetch", "Fetching back from", async (place, onProgress) => {
      const remote = place.remote;
      const cids = fetchBack === "all" ? "all" : place.receipt?.fetchBack ?? "all";
      const fetch = async () => {
        if (cids === "all") this.summary = await verifyRemote({ remote, root, signal, onProgress });
        else await fetchBlocks({ remote, cids, signal, onProgress });
      };
      const leastWaitMs2 = (error) => settling && !place.provider && error.code === "BlockMissing" ? 0 : void 0;
      await retry(fetch, { attempts: SETTLE_ATTEMPTS, delayMs: settleMs, leastWaitMs: leastWaitMs2, signal });
      place.checked = true;
    });
  }
  /** Their progress is added up, since one line shows it. */
  async each(places, step, doing, work) {
    if (places.length === 0) return;
    const { onProgress, signal } = this.job;
    signal?.throwIfAborted();
    const message = `${doing} ${[...new Set(places.map(({ name }) => name))].join(", ")}`;
    const amounts = /* @__PURE__ */ new Map();
    const sum = (key) => [...amounts.values()].reduce((all, one) => all + (one[key] ?? 0), 0);
    onProgress?.({ step, message });
    const results = await Promise.allSettled(
      places.map(
        (place) => work(place, (amount3) => {
          amounts.set(place, amount3);
          onProgress?.({ step, message, done: sum("bytes"), total: sum("total") || void 0 });
        }).catch((error) => {
          if (!(error instanceof SitemintError)) throw error;
          place.failure = error;
        })
      )
    );
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }
};
function placesOf(storage) {
  return [
    ...providersOf(storage).map((provider) => ({ name: provider.name, provider, remote: provider.remote })),
    ...(storage.gateways ?? []).map((remote) => ({ name: remote.name, remote }))
  ];
}
function checkCopyOptions({ fetchBack, minCopies }, storage) {
  if (fetchBack !== void 0 && fetchBack !== "changed" && fetchBack !== "all") {
    throw new SitemintError("input", "InvalidFetchBack", "What to fetch back is neither changed nor all.", {
      remedy: "Give one of those two words."
    });
  }
  const places = distinct(providersOf(storage)) || distinct(storage.gateways ?? []);
  if (minCopies === void 0 || Number.isInteger(minCopies) && minCopies >= 1 && minCopies <= places) return;
  const message = `The least number of copies must be a whole number from 1 to the number of providers, which is ${places}.`;
  throw new SitemintError("input", "InvalidMinCopies", message, {
    remedy: "Ask for another number, or add a provider. A gateway beside a provider is no copy."
  });
}
function distinct(places) {
  return new Set(places.map(({ name }) => name)).size;
}
function missingCopy(name, root, { message, remedy: remedy2 = "" }) {
  return { code: "CopyMissing", message: `${name} may lack ${root}. ${message} ${remedy2}`.trim() };
}
function isAboutContent(failure) {
  return ["BlockMissing", "CorruptBlock", "InvalidCar"].includes(failure?.code ?? "");
}

// src/core/storage/block-list.ts
function linksOf(cid, node) {
  if (node.type === "symlink") return /* @__PURE__ */ new Map();
  if (node.type === "file") return new Map(node.parts.map((part, index) => [`/${index}`, linkedCid(cid, part)]));
  return new Map(
    node.links.map((link2) => [`${"slot" in link2 ? link2.slot : ""}/${bytesToLatin1(link2.name)}`, linkedCid(cid, link2)])
  );
}
async function listBlocks(source, root, base) {
  const passed = new Set(base && [base.root]);
  const listed2 = [];
  async function linksInBase(cid) {
    try {
      return base && cid && !isRawCid(cid) ? linksOf(cid, await loadNode(base.source, cid)) : void 0;
    } catch (error) {
      if (error instanceof SitemintError) return void 0;
      throw error;
    }
  }
  async function visit2(cid, counterpart) {
    if (passed.has(cid)) return;
    passed.add(cid);
    if (!inlineBlock(cid)) checkLimit("blocks", listed2.push(cid));
    if (isRawCid(cid)) return;
    const before = await linksInBase(counterpart);
    for (const link2 of before?.values() ?? []) passed.add(link2);
    for (const [place, link2] of linksOf(cid, await loadNode(source, cid))) await visit2(link2, before?.get(place));
  }
  await visit2(root, base?.root);
  return listed2;
}

// src/core/storage/upload.ts
var LARGE_BYTES = 2 ** 26;
var Car = class _Car {
  constructor(options, blocks) {
    this.options = options;
    this.blocks = blocks;
    this.header = encodeCarHeader(cidToBytes(options.root));
    this.length = blocks.reduce((sum, { length }) => sum + length, this.header.length);
  }
  options;
  blocks;
  length;
  header;
  /** Of the whole build, unless `cids` is given. A block that the source lacks fails here, before anything is sent. */
  static async of(options, cids) {
    const { source, root, signal } = options;
    const blocks = [];
    const measure = async (cid) => {
      const [prefix, bytes] = await section(source, cid);
      return { cid, length: prefix.length + bytes.length };
    };
    for await (const block of ahead(cids ?? await listBlocks(source, root), measure)) {
      signal?.throwIfAborted();
      blocks.push(block);
    }
    return new _Car(options, blocks);
  }
  async *read(start = 0, end2 = this.length) {
    const { source, onProgress } = this.options;
    const within = (bytes, position2) => bytes.subarray(Math.max(start - position2, 0), Math.max(end2 - position2, 0));
    let position = this.header.length;
    yield within(this.header, 0);
    for (const { cid, length } of this.blocks) {
      if (position >= end2) return;
      if (position + length > start) {
        const [prefix, bytes] = await section(source, cid);
        yield within(prefix, position);
        yield within(bytes, position + prefix.length);
        onProgress?.({ bytes: Math.min(position + length, end2), total: this.length });
      }
      position += length;
    }
  }
  /** A request's form, with these fields and then the CAR as `file`. It can be sent once. */
  form(fields2 = {}) {
    const boundary = bytesToHex(crypto.getRandomValues(new Uint8Array(16)));
    const part = (name) => `--${boundary}\r
Content-Disposition: form-data; name="${name}"`;
    const opening = utf8ToBytes(
      Object.entries(fields2).map(([name, value]) => `${part(name)}\r
\r
${value}\r
`).join("") + `${part("file")}; filename="build.car"\r
Content-Type: application/vnd.ipld.car\r
\r
`
    );
    const closing = utf8ToBytes(`\r
--${boundary}--\r
`);
    async function* enclose(content2) {
      yield opening;
      yield* content2;
      yield closing;
    }
    const headers = {
      "content-type": `multipart/form-data; boundary=${boundary}`,
      "content-length": String(opening.length + this.length + closing.length)
    };
    return { method: "POST", headers, body: enclose(this.read()), slow: this.length > LARGE_BYTES };
  }
};
async function section(source, cid) {
  const [id7, bytes] = [cidToBytes(cid), await requireBlock(source, cid)];
  return [concatBytes([encodeVarints([id7.length + bytes.length]), id7]), bytes];
}

// src/core/storage/providers/cluster.ts
var UNDER_WAY = ["pinning", "pin_queued", "queued"];
var SEE_STATUS = "See ipfs-cluster-ctl status.";
function cluster(options) {
  const endpoint = new Endpoint("IPFS Cluster", /\/(add|pins)$/, options);
  async function peers(root, signal) {
    try {
      const reply = await endpoint.retrying(() => endpoint.json({ path: `/pins/${root}`, signal }), signal);
      if (!("peer_map" in reply)) throw endpoint.unexpected("something that is not the status of a pin");
      return Object.values(asObject(reply.peer_map) ?? {}).map(asObject).map((peer) => ({ status: String(peer?.status), error: peer?.error }));
    } catch (error) {
      if (hasStatus(error, 404)) return [];
      throw error;
    }
  }
  return {
    name: endpoint.name,
    takes: "car",
    secrets: endpoint.credentials.secrets,
    async store(store) {
      const { root, name = root, signal } = store;
      const car = await Car.of(store);
      const query = { format: "car", "stream-channels": "false", name };
      const added = await endpoint.retrying(
        () => endpoint.json({ path: "/add", query, signal, ...car.form() }),
        signal
      );
      const { cid } = asObject(Array.isArray(added) ? added.at(-1) : added) ?? {};
      checkCid(endpoint, root, asObject(cid)?.["/"] ?? cid);
      await untilPinned(endpoint, { ...options, root, bytes: car.length, remedy: SEE_STATUS, signal }, async () => {
        const all = await peers(root, signal);
        if (all.some(({ status: status3 }) => status3 === "pinned")) return "pinned";
        if (all.some(({ status: status3 }) => UNDER_WAY.includes(status3))) return "pinning";
        const failed2 = all.find(({ status: status3 }) => status3 === "pin_error");
        if (failed2) throw pinFailed(endpoint, root, failed2.error, SEE_STATUS);
        return "unpinned";
      });
    },
    holds: async (root, signal) => (await peers(root, signal)).some(({ status: status3 }) => status3 === "pinned"),
    remove: (root, signal) => removeAt(endpoint, `/pins/${root}`, signal)
  };
}

// src/core/storage/kubo-rpc.ts
var CIDS_AT_ONCE = 100;
var NOT_FOUND = /not found|could not find/;
var NOT_PINNED = /not pinned/;
var KuboRpc = class {
  constructor(endpoint) {
    this.endpoint = endpoint;
  }
  endpoint;
  request(command, query, signal) {
    return { method: "POST", path: `/api/v0/${command}`, query, signal };
  }
  /** @param offline Whether the node must not search the network for a block that it lacks. */
  getBlock(cid, signal, offline = false) {
    const request2 = this.request("block/get", { arg: cid, ...offline && { offline: "true" } }, signal);
    return fetchBlock(this.endpoint, cid, request2, isNotFound);
  }
  /** One try. The status is 200 whatever happened, so only a line with our root and no pin error means success. */
  async importAndPin(car, root, { signal, slow }) {
    const { endpoint } = this;
    const request2 = { ...this.request("dag/import", { "pin-roots": "true" }, signal), ...car.form() };
    const lines2 = await this.lines({ ...request2, slow: slow ?? request2.slow });
    const pins = lines2.flatMap((line) => {
      const pin3 = asObject(line.Root);
      return pin3 ? [{ cid: String(asObject(pin3.Cid)?.["/"]), error: pin3.PinErrorMsg }] : [];
    });
    const pin2 = pins.find(({ cid }) => decodeCid(cid) === root) ?? pins[0];
    const error = pin2?.error || lines2.find((line) => line.Type === "error")?.Message;
    if (error) throw pinFailed(endpoint, root, error, "Check the node's log and its free space, or the plan's quota.");
    if (!pin2) throw endpoint.cutShort();
    checkCid(endpoint, root, pin2.cid);
  }
  /** One try. What arrived is for `isWhole` to say. */
  async importBlocks(car, signal) {
    await this.lines({ ...this.request("dag/import", { "pin-roots": "false" }, signal), ...car.form() });
  }
  /** Which of up to `CIDS_AT_ONCE` blocks it lacks. That it has a block says nothing of those below it. */
  async lacking(cids, signal) {
    const request2 = this.request("refs", { arg: cids, recursive: "true", "max-depth": "0", offline: "true" }, signal);
    const lines2 = await this.endpoint.retrying(() => this.lines(request2), signal);
    const named = lines2.flatMap(({ Err }) => Err ? [decodeCid(/\w+$/.exec(String(Err))?.[0] ?? "")] : []);
    return named.includes(void 0) ? cids : cids.filter((cid) => named.includes(cid));
  }
  /** Whether it has every block of a build on its own disk. It reads them all to find out. */
  async isWhole(root, signal) {
    const request2 = this.request("dag/stat", { arg: root, offline: "true", progress: "false" }, signal);
    const stat = await this.unless(NOT_FOUND, { ...request2, slow: true });
    return Boolean(stat?.DagStats ?? stat?.NumBlocks);
  }
  async isPinned(root, signal) {
    const reply = await this.unless(NOT_PINNED, this.request("pin/ls", { arg: root, type: "recursive" }, signal));
    return Object.keys(asObject(reply?.Keys) ?? {}).some((cid) => decodeCid(cid) === root);
  }
  async unpin(root, signal) {
    return await this.unless(NOT_PINNED, this.request("pin/rm", { arg: root }, signal)) !== void 0;
  }
  /** Kubo says no with status 500, which is then an answer and no reason to try again. */
  unless(no, request2) {
    const ask = () => this.endpoint.json(request2).catch((error) => {
      if (says(error, no)) return void 0;
      throw error;
    });
    return this.endpoint.retrying(ask, request2.signal);
  }
  async lines(request2) {
    const reply = await this.endpoint.text(request2);
    if (!/^\s*({|$)/.test(reply)) throw this.endpoint.unexpected("something that is not JSON");
    return reply.split("\n").map(parseObject).filter((line) => line !== void 0);
  }
};
function isNotFound(error) {
  return says(error, NOT_FOUND);
}
function says(error, words2) {
  return hasStatus(error, 500) && words2.test(error.message);
}

// src/core/storage/providers/filebase.ts
function filebase(options) {
  const endpoint = new Endpoint("Filebase API", /\/api\/v0$/, options);
  const rpc = new KuboRpc(endpoint);
  async function* walk2(cids, asked, signal) {
    const fetchNew = async (cid) => {
      if (asked.has(cid)) return void 0;
      asked.add(cid);
      const bytes = inlineBlock(cid) ?? await rpc.getBlock(cid, signal);
      return bytes && { cid, bytes };
    };
    for await (const block of ahead(cids, fetchNew)) {
      if (!block) continue;
      yield block;
      if (isRawCid(block.cid)) continue;
      yield* walk2(linksOf(block.cid, decodeNode(block.cid, block.bytes)).values(), asked, signal);
    }
  }
  return {
    name: endpoint.name,
    takes: "car",
    secrets: endpoint.credentials.secrets,
    async store(store) {
      const { root, signal } = store;
      const car = await Car.of(store);
      await endpoint.retrying(() => rpc.importAndPin(car, root, { signal }), signal);
      const remedy2 = "It took the upload and does not list it. Look at the bucket, and at the plan's quota.";
      await untilPinned(
        endpoint,
        { ...options, root, bytes: car.length, remedy: remedy2, signal },
        async () => await rpc.isPinned(root, signal) ? "pinned" : "unlisted"
      );
    },
    holds: (root, signal) => rpc.isPinned(root, signal),
    remove: (root, signal) => rpc.unpin(root, signal),
    remote: {
      name: endpoint.name,
      get: (cid, signal) => rpc.getBlock(cid, signal),
      blocksOf: (root, signal) => walk2([root], /* @__PURE__ */ new Set(), signal)
    }
  };
}

// src/core/storage/tus.ts
async function uploadInChunks(endpoint, upload) {
  const { path, car, metadata, chunkBytes, signal } = upload;
  async function send({ headers: headers2, ...request2 }) {
    let answer2 = { header: () => void 0 };
    const onReply = (reply) => void (answer2 = reply);
    await endpoint.text({ ...request2, headers: { "tus-resumable": "1.0.0", ...headers2 }, signal, onReply });
    return answer2;
  }
  function offsetIn({ header }) {
    const offset = Number(/^\d+$/.exec(header("upload-offset") ?? "")?.[0]);
    if (offset <= car.length) return offset;
    throw endpoint.unexpected("no valid offset for the upload");
  }
  const pairs = Object.entries(metadata).map(([key, value]) => `${key} ${bytesToBase64(utf8ToBytes(value))}`);
  const headers = { "upload-length": String(car.length), "upload-metadata": pairs.join() };
  let answer = await endpoint.retrying(() => send({ method: "POST", path, headers }), signal);
  const url = endpoint.linked(path, answer.header("location"));
  async function sendFrom(start) {
    const end2 = Math.min(start + chunkBytes, car.length);
    const headers2 = {
      "content-type": "application/offset+octet-stream",
      "content-length": String(end2 - start),
      "upload-offset": String(start)
    };
    const sent = await send({
      method: "PATCH",
      path: url,
      headers: headers2,
      body: car.read(start, end2),
      slow: end2 === car.length
    });
    if (offsetIn(sent) <= start) throw endpoint.cutShort();
    return sent;
  }
  for (let offset = 0, furthest = 0, failures = 0; offset < car.length; offset = offsetIn(answer)) {
    try {
      answer = await sendFrom(offset);
    } catch (error) {
      const passing = hasStatus(error, 409, 423) ? outOfStep(endpoint) : error;
      await endpoint.waitToRetry(passing, ++failures, signal);
      answer = await endpoint.retrying(() => send({ method: "HEAD", path: url }), signal);
    }
    if (offsetIn(answer) > furthest) [furthest, failures] = [offsetIn(answer), 0];
  }
  return answer;
}
function outOfStep({ subject }) {
  const message = `${subject} would not go on with the upload from where it said that it was.`;
  return new EndpointError("EndpointFailed", message, "Try again later.", { transient: true });
}

// src/core/storage/providers/pinata.ts
var PINATA_API = "https://api.pinata.cloud";
var UPLOADS = "https://uploads.pinata.cloud";
var CHUNK_BYTES2 = 2 ** 25;
var FILES = "/v3/files";
function pinata(options) {
  const at = (url) => new Endpoint("Pinata API", /\/v3(\/files)?$/, { ...options, url });
  const api = at(options.url);
  const uploads = api.name === PINATA_API ? at(UPLOADS) : api;
  async function fileIds(root, signal) {
    const { data } = await api.retrying(
      () => api.json({ path: `${FILES}/public`, query: { cid: root }, signal }),
      signal
    );
    if (!asObject(data)) throw api.unexpected("something that is not a list of files");
    const files = [asObject(data)?.files].flat().map(asObject);
    return files.flatMap((file) => decodeCid(String(file?.cid)) === root ? [String(file?.id)] : []);
  }
  async function upload(car, { root, name = root, signal }) {
    const fields2 = { network: "public", car: "true" };
    if (car.length > CHUNK_BYTES2) {
      const metadata = { filename: name, ...fields2 };
      const last = await uploadInChunks(uploads, { path: FILES, car, metadata, chunkBytes: CHUNK_BYTES2, signal });
      if (last.header("upload-cid")) checkCid(uploads, root, last.header("upload-cid"));
      return;
    }
    const post = () => uploads.json({ path: FILES, signal, ...car.form({ name, ...fields2 }) });
    const reply = await uploads.retrying(post, signal);
    if (reply.error) throw pinFailed(uploads, root, explanationIn(JSON.stringify(reply)), "Look at the account.");
    checkCid(uploads, root, asObject(reply.data)?.cid);
  }
  return {
    name: api.name,
    takes: "car",
    secrets: api.credentials.secrets,
    async store(store) {
      const { root, signal } = store;
      const car = await Car.of(store);
      await upload(car, store).catch((error) => {
        if (!hasStatus(error, 402, 403) || !/paid|plan|upgrade/i.test(error.message)) throw error;
        const remedy3 = "Pinata takes CAR files only on a paid plan. Upgrade, or use another provider.";
        throw new EndpointError("PlanLacksFeature", error.message, remedy3);
      });
      const remedy2 = "Pinata checks a CAR after it has taken it, and may have dropped this one. Look at the account.";
      await untilPinned(
        api,
        { ...options, root, bytes: car.length, remedy: remedy2, signal },
        async () => (await fileIds(root, signal)).length > 0 ? "pinned" : "unlisted"
      );
    },
    holds: async (root, signal) => (await fileIds(root, signal)).length > 0,
    async remove(root, signal) {
      const ids = await fileIds(root, signal);
      for (const id7 of ids) await removeAt(api, `${FILES}/public/${pathSegment(id7)}`, signal);
      return ids.length > 0;
    }
  };
}

// src/core/storage/providers/index.ts
var PROVIDERS = {
  pinata: { create: pinata, url: PINATA_API },
  filebase: { create: filebase, url: "https://rpc.filebase.io" },
  cluster: { create: cluster }
};
function storageProvider({ name, ...options }) {
  const known = Object.hasOwn(PROVIDERS, name) ? PROVIDERS[name] : void 0;
  if (!known) {
    const shown = /^[a-z0-9-]{1,16}$/.test(name) ? `"${name}"` : "That";
    throw new SitemintError("input", "UnknownProvider", `${shown} is not the name of a provider.`, {
      remedy: `Give one of ${Object.keys(PROVIDERS).join(", ")}.`
    });
  }
  const url = options.url ?? known.url;
  if (!url?.trim()) {
    throw new SitemintError("input", "InvalidEndpoint", `No address is given for ${name}.`, {
      remedy: `Give that of its API, as in ${name}=https://ipfs.example.org.`
    });
  }
  if (known.url && !options.token?.trim()) {
    throw new SitemintError("input", "MissingToken", `No token is given for ${name}.`, {
      remedy: `Give its API token, which the command takes from ${tokenVariable(name)}.`
    });
  }
  return known.create({ ...options, url });
}
function tokenVariable(name) {
  return `SITEMINT_${name.toUpperCase()}_TOKEN`;
}

// src/core/storage/providers/gateway.ts
var CAR = "application/vnd.ipld.car; version=1; order=dfs; dups=n";
var RAW2 = "application/vnd.ipld.raw";
function trustlessGateway(options) {
  const endpoint = new Endpoint("gateway", /\/ipfs$/, options);
  return {
    name: endpoint.name,
    secrets: endpoint.credentials.secrets,
    get(cid, signal) {
      const request2 = { path: `/ipfs/${cid}`, query: { format: "raw" }, headers: { accept: RAW2 }, signal };
      return fetchBlock(endpoint, cid, request2, (error) => hasStatus(error, 404, 410));
    },
    blocksOf(root, signal) {
      return fetchCar(endpoint, { path: `/ipfs/${root}`, query: { format: "car" }, headers: { accept: CAR }, signal });
    }
  };
}

// src/core/storage/providers/kubo.ts
var ROUNDS = 3;
function kuboNode(options) {
  const endpoint = new Endpoint("Kubo node", /\/api\/v0$/, { ...options, url: fromMultiaddr(options.url) });
  const rpc = new KuboRpc(endpoint);
  const { name } = endpoint;
  const { secrets } = endpoint.credentials;
  const remote = {
    name,
    blocksOf: (root, signal) => fetchCar(endpoint, rpc.request("dag/export", { arg: root }, signal)),
    async get(cid, signal) {
      const allowed = await ifAllowed(async () => ({ bytes: await rpc.getBlock(cid, signal) }));
      if (allowed) return allowed.bytes;
      try {
        for await (const block of remote.blocksOf(cid, signal)) return block.cid === cid ? block.bytes : void 0;
      } catch (error) {
        if (!isNotFound(error)) throw error;
      }
      return void 0;
    }
  };
  async function upload(upload2) {
    const { root, signal } = upload2;
    const car = await Car.of(upload2);
    await endpoint.retrying(() => rpc.importAndPin(car, root, { signal }), signal);
  }
  async function addresses() {
    const { Addresses } = await endpoint.json(rpc.request("id", {})).catch((error) => {
      if (error instanceof EndpointError) return { Addresses: [] };
      throw error;
    });
    return Array.isArray(Addresses) ? Addresses.filter((address2) => typeof address2 === "string") : [];
  }
  const provider = {
    name,
    takes: "blocks",
    store: async (store) => (store.force ? void 0 : await sendLacking(rpc, store)) ?? upload(store),
    holds: (root, signal) => ifAllowed(async () => await rpc.isPinned(root, signal) && rpc.isWhole(root, signal)),
    remove: (root, signal) => rpc.unpin(root, signal),
    remote,
    addresses,
    secrets
  };
  return { ...remote, upload, addresses, provider };
}
async function sendLacking(rpc, options) {
  const { source, root, base, signal } = options;
  const { endpoint } = rpc;
  const probe2 = () => rpc.lacking([root], signal).then(() => rpc.isWhole(root, signal));
  let whole = await ifAllowed(probe2, 400, 401);
  if (whole === void 0) return void 0;
  const near = { get: async (cid) => await source.get(cid) ?? rpc.getBlock(cid, signal, true) };
  const every2 = await listBlocks(source, root);
  const fresh = base ? await listBlocks(source, root, { source: near, root: base }) : every2;
  const fetchBack = /* @__PURE__ */ new Set([root, ...fresh]);
  async function send(candidates) {
    const lacking = [];
    for await (const some of ahead(batches(candidates), (cids) => rpc.lacking(cids, signal))) lacking.push(...some);
    for (const cid of lacking) fetchBack.add(cid);
    if (lacking.length > 0) await rpc.importBlocks(await Car.of(options, lacking), signal);
  }
  await endpoint.retrying(async () => {
    for (let round = 0; !whole; round++) {
      if (round === ROUNDS)
        throw pinFailed(endpoint, root, "it does not keep what it is sent", "Check its free space.");
      await send(round === 0 ? fresh : every2);
      whole = await rpc.isWhole(root, signal);
    }
    whole = false;
    await rpc.importAndPin(await Car.of(options, []), root, { signal, slow: true });
  }, signal);
  return { fetchBack: fetchBack.size === every2.length ? "all" : [...fetchBack] };
}
function* batches(cids) {
  for (let start = 0; start < cids.length; start += CIDS_AT_ONCE) yield cids.slice(start, start + CIDS_AT_ONCE);
}
async function ifAllowed(work, ...refusals) {
  try {
    return await work();
  } catch (error) {
    if (hasStatus(error, 403, 404, 405, 501, ...refusals)) return void 0;
    throw error;
  }
}
function fromMultiaddr(address2) {
  const match = /^\/(ip4|ip6|dns[46]?)\/([^/]+)\/tcp\/(\d+)(\/https|\/tls\/http|\/tls|\/http)?\/?$/.exec(
    address2.trim()
  );
  if (!match) return address2;
  const [, kind, host, port, scheme = "/http"] = match;
  return `${scheme === "/http" ? "http" : "https"}://${kind === "ip6" ? `[${host}]` : host}:${port}`;
}

// src/core/storage/providers/pinning.ts
var STATUSES3 = ["queued", "pinning", "pinned", "failed"];
var MAX_NAME_LENGTH = 255;
var MAX_ORIGINS = 20;
var MAX_RESULTS = 1e3;
var MAX_UNKNOWN = 14;
function pinningService(options) {
  const { pollMs, waitMs = 6e5 } = options;
  const endpoint = new Endpoint("pinning service", /\/pins$/, options);
  function parseRequest2(value) {
    const { requestid: id7, status: given, pin: pin3, info } = asObject(value) ?? {};
    const status3 = STATUSES3.find((known) => known === given);
    if (typeof id7 !== "string" || !status3) throw endpoint.unexpected("something that is not the status of a pin");
    const details = String(asObject(info)?.status_details ?? "");
    return { path: `/pins/${pathSegment(id7)}`, status: status3, cid: String(asObject(pin3)?.cid), details };
  }
  async function requestsFor(root, statuses, signal) {
    const query = { cid: root, status: statuses.join(), limit: String(MAX_RESULTS) };
    const { results } = await endpoint.json({ path: "/pins", query, signal });
    return (Array.isArray(results) ? results : []).map(parseRequest2).filter(({ cid, status: status3 }) => decodeCid(cid) === root && statuses.includes(status3));
  }
  async function findOrCreate({ root, name, origins = [], signal }) {
    const ours = await requestsFor(root, ["queued", "pinning", "pinned"], signal);
    const existing = ours.find(({ status: status3 }) => status3 === "pinned") ?? ours[0];
    if (existing) return existing;
    const pin3 = {
      cid: root,
      name: name && [...name].slice(0, MAX_NAME_LENGTH).join(""),
      origins: origins.length > 0 ? [...new Set(origins)].slice(0, MAX_ORIGINS) : void 0
    };
    const [headers, body] = [{ "content-type": "application/json" }, utf8ToBytes(JSON.stringify(pin3))];
    return parseRequest2(await endpoint.json({ method: "POST", path: "/pins", headers, body, signal }));
  }
  async function pin2(pinOptions) {
    const { root, onStatus, signal } = pinOptions;
    let request2 = await endpoint.retrying(() => findOrCreate(pinOptions), signal);
    const { path } = request2;
    let unknown = 0;
    let reported;
    const remedy2 = `Run this again to go on waiting. ${NEEDS_A_SOURCE}`;
    await untilPinned(endpoint, { root, pollMs, waitMs, remedy: remedy2, signal }, async () => {
      try {
        if (reported) request2 = parseRequest2(await endpoint.retrying(() => endpoint.json({ path, signal }), signal));
      } catch (error) {
        if (!hasStatus(error, 404)) throw error;
        if (++unknown > MAX_UNKNOWN) throw pinFailed(endpoint, root, "it has lost the request", "Run this again.");
      }
      checkCid(endpoint, root, request2.cid);
      if (request2.status !== reported) onStatus?.(request2.status);
      if (request2.status === "failed") throw pinFailed(endpoint, root, request2.details, NEEDS_A_SOURCE);
      return reported = request2.status;
    });
  }
  const provider = {
    name: endpoint.name,
    takes: "cid",
    secrets: endpoint.credentials.secrets,
    store: pin2,
    holds: async (root, signal) => (await endpoint.retrying(() => requestsFor(root, ["pinned"], signal), signal)).length > 0,
    async remove(root, signal) {
      const requests = await endpoint.retrying(() => requestsFor(root, STATUSES3, signal), signal);
      for (const { path } of requests) await removeAt(endpoint, path, signal);
      return requests.length > 0;
    }
  };
  return { name: endpoint.name, pin: pin2, provider };
}
var NEEDS_A_SOURCE = "The service takes no upload, so check that a node it can reach has the build.";

// src/node/store/store.ts
var import_node_fs11 = require("node:fs");
var import_node_path9 = require("node:path");
var import_node_util3 = require("node:util");
var readFile2 = (0, import_node_util3.promisify)(import_node_fs11.readFile);
var MARKER = "sitemint-store.json";
var VERSION = 1;
function blockKey(cid) {
  return bytesToHex(cidParts(cid).digest);
}
var BlockFiles = class _BlockFiles {
  directory;
  area;
  marked = false;
  constructor(directory, area) {
    this.directory = (0, import_node_path9.resolve)(directory);
    this.area = (0, import_node_path9.join)(this.directory, area);
  }
  static async open(directory, area) {
    const files = new _BlockFiles(directory, area);
    await files.checkMarker();
    return files;
  }
  pathOf(key) {
    return (0, import_node_path9.join)(this.area, key.slice(0, 2), key);
  }
  async get(cid) {
    const inline = inlineBlock(cid);
    if (inline) return inline;
    const path = this.pathOf(blockKey(cid));
    const bytes = await readIfPresent(path);
    if (!bytes) return void 0;
    if (!this.marked) await this.checkMarker();
    const remedy2 = `Pack or fetch the build again, which repairs ${quote(path)}.`;
    checkBlock({ cid, bytes }, `The block store ${quote(this.directory)}`, remedy2);
    return bytes;
  }
  async put(cid, bytes) {
    checkLimit("blockBytes", bytes.length);
    checkBlock({ cid, bytes }, "The content to be stored");
    if (inlineBlock(cid)) return;
    if (!this.marked && !await this.checkMarker()) {
      await writeFileAtomicallyAsync(
        (0, import_node_path9.join)(this.directory, MARKER),
        Buffer.from(`${JSON.stringify({ version: VERSION })}
`)
      );
      this.marked = true;
    }
    const path = this.pathOf(blockKey(cid));
    if (!(await readIfPresent(path))?.equals(bytes)) await writeFileAtomicallyAsync(path, bytes);
  }
  /** False if the store has not been written to yet. */
  async checkMarker() {
    const marker = await readIfPresent((0, import_node_path9.join)(this.directory, MARKER));
    if (!marker) return false;
    if (versionOf(marker) === VERSION) return this.marked = true;
    const message = `The block store ${quote(this.directory)} is not in format ${VERSION}, which this release reads.`;
    throw new SitemintError("input", "UnsupportedStore", message, {
      remedy: "Upgrade sitemint, or use another directory as the store."
    });
  }
};
function versionOf(marker) {
  try {
    return JSON.parse(marker.toString()).version;
  } catch {
    return void 0;
  }
}
async function readIfPresent(path) {
  try {
    return await readFile2(path);
  } catch (error) {
    if (systemCode(error) === "ENOENT") return void 0;
    throw fileError(error, "read", path);
  }
}
function openStore({ directory }) {
  return BlockFiles.open(directory, "blocks");
}

// src/cli/inputs/storage.ts
async function openStorage(input, context) {
  return {
    kubo: withTokens("kubo", input.kubo, context).map(kuboNode),
    pinning: withTokens("pin", input.pin, context).map(pinningService),
    gateways: withTokens("gateway", input.gateway, context).map(trustlessGateway),
    providers: namedProviders(input.provider ?? [], context),
    store: await openStore({ directory: input.store ?? defaultStore(context) })
  };
}
function defaultStore({ env: env2 }) {
  try {
    return (0, import_node_path10.join)(env2.XDG_DATA_HOME ?? (0, import_node_path10.join)((0, import_node_os3.homedir)(), ".local", "share"), "sitemint");
  } catch {
    throw inputError("InvalidUsage", "There is no home folder for the block store.", "Set SITEMINT_STORE to a folder.");
  }
}
function readCopyOptions({ fetchBack, minCopies }, storage) {
  const options = {
    fetchBack: fetchBack?.trim().toLowerCase(),
    minCopies: minCopies === void 0 ? void 0 : Number(minCopies)
  };
  checkCopyOptions(options, storage);
  return options;
}
function namedProviders(given, context) {
  const urls = /* @__PURE__ */ new Map();
  for (const text3 of given) {
    const [, written = "", url] = /^([^=]*)(?:=(.*))?$/s.exec(text3) ?? [];
    const name = written.trim().toLowerCase();
    urls.set(name, [...urls.get(name) ?? [], url]);
  }
  return [...urls].flatMap(
    ([name, each]) => withTokens(name, each, context).map((options) => storageProvider({ name, ...options }))
  );
}
function withTokens(kind, urls = [], { env: env2, signal }) {
  const variable = tokenVariable(kind);
  const tokens = env2[variable]?.split(",");
  if (tokens && urls.length > 0 && tokens.length !== urls.length) {
    throw inputError(
      "TokenCount",
      `${variable} holds ${count(tokens.length, "token")} for ${count(urls.length, "endpoint")}.`,
      "Give one for each, in order, with commas between, and leave a place empty for none."
    );
  }
  return urls.map((url, index) => ({ url, token: tokens?.[index]?.trim() || void 0, signal }));
}
function openCloudflare(url, { env: env2 }) {
  const token = env2.SITEMINT_CLOUDFLARE_TOKEN;
  if (token) return cloudflareDns({ url, token });
  const remedy2 = "Set SITEMINT_CLOUDFLARE_TOKEN to one with Zone Read and DNS Edit on the domain's zone.";
  throw inputError("MissingToken", "No token is given for Cloudflare.", remedy2);
}

// src/node/keys.ts
var import_ethers30 = require("ethers");
var STRAY_CHARACTERS = {
  "ends in a newline": /[\r\n]+$/,
  "has a space or a byte-order mark at one end": /^\s+|\s+$/g,
  "has quotes around it": /^["']|["']\s*$/g
};
function parsePrivateKey(text3) {
  const digits = trimPasted(text3).replace(/^0x/i, "").toLowerCase();
  const problem = problemWith(digits);
  if (!problem) return `0x${digits}`;
  throw new SitemintError("input", "InvalidPrivateKey", `The private key ${problem}.`, {
    remedy: "Give the key's 64 hex digits, with or without 0x."
  });
}
function signerFromKey(text3) {
  return new import_ethers30.Wallet(parsePrivateKey(text3));
}
async function openKeystore({ json, password }) {
  const text3 = json.trim();
  checkKeystoreFormat(text3);
  for (const form of unicodeForms(password)) {
    const wallet = await decrypt(text3, form);
    if (wallet) return wallet;
  }
  for (const [stray, pattern] of Object.entries(STRAY_CHARACTERS)) {
    if (password.match(pattern) && await decrypt(text3, password.replace(pattern, ""))) {
      throw wrongPassword(
        `The password ${stray}, and is right otherwise.`,
        "Take that out where the password is kept."
      );
    }
  }
  throw wrongPassword("The password does not open the keystore.", "Check the password.");
}
function checkKeystoreFormat(text3) {
  let file;
  try {
    file = Object(JSON.parse(text3));
  } catch {
    if (problemWith(text3.replace(/^0x/i, "").toLowerCase())) throw invalidKeystore("is not JSON, or is cut short");
    throw invalidKeystore("is a private key that is not encrypted", "Give it as SITEMINT_PRIVATE_KEY instead.");
  }
  const version3 = Number(file.version);
  if (version3 === 4) throw invalidKeystore("is in version 4 of the format, which holds a validator's key");
  if (version3 !== 3) throw invalidKeystore("is not a version 3 keystore");
  const { cipher, kdf } = file.crypto ?? file.Crypto ?? {};
  const unsupported2 = (name, known) => {
    if (typeof name !== "string" || known.includes(name.toLowerCase())) return;
    const fault = `uses ${quote(name.slice(0, 24))}, and Sitemint reads only ${known.join(" and ")}`;
    throw invalidKeystore(
      fault,
      "Export the key from the wallet that wrote it, and encrypt it with cast wallet import."
    );
  };
  unsupported2(cipher, ["aes-128-ctr"]);
  unsupported2(kdf, ["scrypt", "pbkdf2"]);
}
async function decrypt(json, password) {
  try {
    return new import_ethers30.Wallet((await (0, import_ethers30.decryptKeystoreJson)(json, new TextEncoder().encode(password))).privateKey);
  } catch (error) {
    const { argument } = error;
    if (argument === "password") return void 0;
    throw invalidKeystore(argument === "address" ? "holds the key of another address than it names" : "is damaged");
  }
}
function unicodeForms(password) {
  return [.../* @__PURE__ */ new Set([password, ...["NFKC", "NFC", "NFD", "NFKD"].map((form) => password.normalize(form))])];
}
function invalidKeystore(fault, remedy2 = "Give the encrypted JSON file that geth or cast wallet wrote.") {
  return new SitemintError("input", "InvalidKeystore", `The keystore ${fault}.`, { remedy: remedy2 });
}
function wrongPassword(message, remedy2) {
  return new SitemintError("input", "WrongPassword", message, { remedy: remedy2 });
}
function problemWith(digits) {
  if (digits === "") return "is empty";
  if (/^([a-z]+\s+){11,}[a-z]+$/.test(digits)) return "is a recovery phrase, not a key";
  if (/[^0-9a-f]/.test(digits)) return "holds a character that is no hex digit";
  if (digits.length === 40) return "is an address, not a key";
  if (digits.length !== 64) return `has ${digits.length} digits`;
  const value = BigInt(`0x${digits}`);
  return value === 0n || value >= import_ethers30.N ? "is outside the range of valid keys" : void 0;
}

// src/cli/inputs/write-mode.ts
var MAX_KEYSTORE_BYTES = 1e5;
var GIVE_KEY = "Set SITEMINT_PRIVATE_KEY or pass --keystore";
async function chooseWriteMode(input, context) {
  const { keystore, dryRun: dryRun2, from, signOnly, validFor, safe, safeFile } = input;
  const relay3 = relayOf(input, context);
  if (relay3 && (signOnly ?? safe))
    throw misuse(`--relay and ${safe ? "--safe" : "--sign-only"} exclude each other.`, "Choose one.");
  if (signOnly && safe) throw misuse("--sign-only and --safe exclude each other.", "Choose one.");
  if (from && safe) throw misuse("--from and --safe exclude each other.", "Choose one.");
  if (from && !dryRun2) throw misuse("--from only works with --dry-run.", "A real write is sent from its key.");
  if (validFor && !signOnly && !relay3)
    throw misuse("--valid-for only works with --sign-only or --relay.", "Add one, or leave it out.");
  if (safeFile && !safe) throw misuse("--safe-file only works with --safe.", "Add that, or leave it out.");
  const seconds = validFor ? parseDuration(validFor) : void 0;
  const sending = { maxFeeGwei: input.maxFeeGwei, confirmations: parseConfirmations(input.confirmations ?? 1) };
  if (dryRun2) {
    const remedy2 = `${GIVE_KEY}, or name the account with --from.`;
    return { via: { mode: "dry-run", from: from ?? safe ?? (await openSigner(keystore, context, remedy2)).address } };
  }
  const file = safe ? safeFile ?? SAFE_FILE : signOnly;
  if (file) checkOutput(file, "json");
  if (safe) return { via: { mode: "safe", safe }, file };
  const signer = await openSigner(keystore, context, `${GIVE_KEY}; a Safe needs only --safe.`);
  if (relay3)
    return { via: { mode: "relay", signer, url: relay3, validFor: seconds, confirmations: sending.confirmations } };
  return { via: signOnly ? { mode: "sign", signer, validFor: seconds } : { mode: "send", signer, ...sending }, file };
}
function withoutRelayVariable(input, { env: env2 }) {
  return input.relay === env2.SITEMINT_RELAY?.trim() ? { ...input, relay: void 0 } : input;
}
function relayOf(input, context) {
  const { relay: relay3 } = input.signOnly ?? input.safe ? withoutRelayVariable(input, context) : input;
  return relay3?.trim().toLowerCase() === "none" ? void 0 : relay3;
}
function misuse(message, remedy2) {
  return inputError("InvalidUsage", message, remedy2);
}
async function openSigner(keystore, context, remedy2) {
  const { env: env2, output, ask } = context;
  if (!keystore) {
    if (env2.SITEMINT_PRIVATE_KEY) return signerFromKey(env2.SITEMINT_PRIVATE_KEY);
    throw inputError("MissingKey", "No key is given.", remedy2);
  }
  if (env2.SITEMINT_PRIVATE_KEY) {
    output.warn({ code: "KeyIgnored", message: "A keystore is given, so SITEMINT_PRIVATE_KEY is not used." });
  }
  const json = decodeText(readSmallFile(keystore, MAX_KEYSTORE_BYTES, "a keystore"));
  const password = env2.SITEMINT_KEYSTORE_PASSWORD ?? await ask?.("Keystore password:", { secret: true });
  if (password === void 0) {
    const message = "The keystore needs its password, and there is no terminal to ask at.";
    throw inputError("MissingPassword", message, "Set SITEMINT_KEYSTORE_PASSWORD.");
  }
  output.secrets.add(password);
  output.waiting("Opening the keystore");
  const wallet = await openKeystore({ json, password });
  output.secrets.addKey(wallet.privateKey);
  return wallet;
}

// src/cli/write.ts
async function writeSite(input, context, action, describe7) {
  const site = await openSite(input, context);
  const report = await write2(input, context, (options) => action({ ...options, site }), describe7);
  return { ...report, json: { site: site.name, ...report.json } };
}
async function write2(input, context, action, describe7) {
  const { output, signal } = context;
  const { via, file } = await chooseWriteMode(input, context);
  let asked = false;
  let sent;
  signal.addEventListener("abort", () => {
    const message = `${sent} may have gone out, and stopping does not take it back. See sitemint status before a retry.`;
    if (sent) output.warn({ code: "TransactionPending", message });
  });
  const result = await action({
    via,
    signal,
    confirm: input.yes === false ? (plan) => (asked = true, confirm(plan, context)) : void 0,
    onWarning: (warning) => output.warn(warning),
    onProgress: (progress) => {
      if (progress.transaction) sent = progress.transaction.hash;
      else if (via.mode === "relay" && progress.step === "wait") sent = "The signed request";
      output.progress(progress.message, amount(progress));
    }
  });
  for (const warning of result.warnings) output.warn(warning);
  const { request: request2, batch, ...rest } = result;
  const written = request2 ?? batch ? file : void 0;
  if (written) await writeJsonFile(written, request2 ?? batch);
  if (file && !written) output.note(`There is nothing to send, so ${file} was not written.`);
  const extra = describe7?.(result);
  const details = fields([...extra?.fields ?? [], ...outcomeFields(result, via.mode === "relay", written)]);
  const effects = asked ? [] : bullets(result.effects);
  return {
    json: { ...rest, ...extra?.json, file: written },
    lines: [headline(result), ...effects, ...details.length > 0 ? ["", ...details] : []]
  };
}
async function confirm({ summary, effects }, { output, ask }) {
  output.endProgress();
  output.note(bold(summary), ...bullets(effects));
  if (!ask) {
    const remedy2 = "Pass --yes to go ahead.";
    throw inputError("ConfirmationNeeded", "This cannot be undone, and there is no terminal to ask at.", remedy2);
  }
  return /^y(es)?$/i.test((await ask("Go ahead? [y/N]")).trim());
}
function bullets(sentences) {
  return sentences.map((sentence) => `  - ${sentence}`);
}
function headline({ outcome, summary }) {
  const label = {
    sent: green("Done:"),
    unchanged: green("Nothing to do:"),
    "dry-run": cyan("Dry run, nothing sent:"),
    signed: cyan("Signed, not yet sent:"),
    safe: cyan("For the Safe, not yet sent:")
  }[outcome];
  return [bold(label), " ", summary];
}
function outcomeFields(result, relayed, file = "") {
  switch (result.outcome) {
    case "unchanged":
      return [];
    case "sent": {
      const gas = result.transactions.reduce((sum, { gasUsed }) => sum + gasUsed, 0);
      const cost = result.transactions.reduce((sum, each) => sum + BigInt(each.cost), 0n);
      return [
        ...result.transactions.map(({ hash: hash4 }) => ["Transaction", hash4]),
        ["Cost", `${formatEth(cost)} for ${grouped(gas)} gas${relayed ? ", paid by the relay" : ""}`]
      ];
    }
    case "dry-run":
      return [
        ["From", result.from],
        ["Cost", `about ${formatEth(BigInt(result.cost))} for ${grouped(result.gas)} gas`]
      ];
    case "signed":
      return [
        ["Signer", result.from],
        ["Next", `Anyone with ether can send it: sitemint relay ${file}`]
      ];
    case "safe":
      return [
        ["Safe", result.from],
        ["Next", `Load ${file} in the Safe's Transaction Builder.`]
      ];
  }
}
function describeContent(content2) {
  const { contenthash, commit, files, bytes, storedAt } = content2;
  return {
    json: { contenthash, cid: contenthash?.cid, files, bytes },
    fields: [
      [contenthash?.cid ? "CID" : "Content", contenthash?.cid ?? contenthash?.text],
      ["Size", files !== void 0 && `${count(files, "file")}, ${size(bytes ?? 0)}`],
      ["Commit", commit],
      ["Stored at", storedAt.join(", ")]
    ]
  };
}

// src/cli/commands/mirror.ts
var ID = { "<id>": "the mirror's number in the list" };
var SHOWN_DIFFERENCES = 20;
var parseId = (text3) => parseNumber(text3, "a mirror's id", "Take one from sitemint mirror list.");
var list2 = defineCommand({
  name: "mirror list",
  summary: "list a site's mirrors",
  flags: {
    approved: { description: "only those that the site has approved" },
    limit: { value: "<count>", description: "how many to list, or all", default: "1000" },
    ...TARGET
  },
  examples: ["sitemint mirror list"],
  json: ["site", "registry", "autoApprove", "total", "mirrors"],
  async run(input, context) {
    const limit = parseLimit(input.limit);
    const site = await openSite(input, context);
    const result = await listMirrors({ site, approvedOnly: input.approved, limit });
    const { mirrors, total: total2 } = result;
    const heading3 = ["ID", "STATUS", "URL", "HOST", "SERVES"].map(dim);
    const lines2 = [
      ...total2 > 0 ? table([heading3, ...mirrors.map(row)]) : [`${site.name} has no ${input.approved ? "approved " : ""}mirrors.`],
      ...total2 > mirrors.length ? [dim(`${grouped(total2 - mirrors.length)} more: pass --limit all`)] : [],
      ...result.autoApprove ? [dim("New copies are approved at once.")] : []
    ];
    return { json: { site: site.name, ...result }, lines: lines2 };
  }
});
var check = defineCommand({
  name: "mirror check",
  summary: "compare what each approved mirror serves with the chain",
  details: "It exits with 5 if one differs, and with 4 if one could not be checked.",
  arguments: { "[id]": "only this mirror, approved or not" },
  flags: { allowPrivate: { description: "also follow URLs to private and loopback addresses" }, ...TARGET, ...SOURCES },
  examples: ["sitemint mirror check", "sitemint mirror check 1"],
  json: ["site", "mirrors"],
  async run(input, context) {
    const id7 = input.id === void 0 ? void 0 : parseId(input.id);
    const storage = await openStorage(input, context);
    const site = await openSite(input, context);
    context.output.progress("Checking mirrors");
    const mirrors = await checkMirrors({ site, storage, id: id7, allowPrivate: input.allowPrivate, signal: context.signal });
    const lines2 = mirrors.length > 0 ? mirrors.flatMap(checkLines) : [`${site.name} has no approved mirrors.`];
    return { json: { site: site.name, mirrors }, lines: lines2, failure: checkFailure(mirrors) };
  }
});
var add = defineCommand({
  name: "mirror add",
  summary: "offer a mirror that you host",
  arguments: { "<url>": "its HTTPS URL", "[contenthash]": "what it serves, if not a copy of the live build" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint mirror add https://docs.mirror.example"],
  writeJson: ["id", "url"],
  run: ({ url, contenthash, ...input }, context) => writeSite(
    input,
    context,
    (options) => addMirror({ ...options, url, contenthash }),
    ({ id: id7 }) => ({ json: { id: id7 }, fields: [["Mirror", id7?.toString()]] })
  )
});
var approve = defineCommand({
  name: "mirror approve",
  summary: "approve a mirror",
  arguments: ID,
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint mirror approve 1"],
  run(input, context) {
    const id7 = parseId(input.id);
    return writeSite(input, context, (options) => reviewMirror({ ...options, id: id7, approved: true }));
  }
});
var reject = defineCommand({
  name: "mirror reject",
  summary: "reject a mirror",
  arguments: ID,
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint mirror reject 1"],
  run(input, context) {
    const id7 = parseId(input.id);
    return writeSite(input, context, (options) => reviewMirror({ ...options, id: id7, approved: false }));
  }
});
var remove = defineCommand({
  name: "mirror remove",
  summary: "take a mirror off the list",
  arguments: ID,
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint mirror remove 1"],
  run(input, context) {
    const id7 = parseId(input.id);
    return writeSite(input, context, (options) => removeMirror({ ...options, id: id7 }));
  }
});
var autoApprove = defineCommand({
  name: "mirror auto-approve",
  summary: "choose whether new copies are approved at once",
  arguments: { "<choice>": "on or off" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint mirror auto-approve on"],
  run(input, context) {
    const enabled = parseSwitch(input.choice);
    return writeSite(input, context, (options) => setAutoApprove({ ...options, enabled }));
  }
});
var attest = defineCommand({
  name: "mirror attest",
  summary: "say which version a mirror serves, as a Verifier",
  arguments: { ...ID, "<version>": "a version such as v3, or live; 0 withdraws" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint mirror attest 1 live"],
  run(input, context) {
    const [id7, version3] = [parseId(input.id), parseVersion(input.version)];
    return writeSite(input, context, (options) => attestMirror({ ...options, id: id7, version: version3 }));
  }
});
var mirrorTopic = {
  title: "Mirrors",
  summary: "list, offer, review and check a site's mirrors",
  commands: [list2, check, add, approve, reject, remove, autoApprove, attest]
};
function row({ id: id7, status: status3, url, host, contenthash, attestedVersion }) {
  const colour = { approved: green, pending: yellow, rejected: red, removed: dim }[status3];
  const attested = attestedVersion ? `, attested as v${attestedVersion}` : "";
  return [String(id7), colour(status3), url, host, `${contenthash?.text ?? "a copy"}${attested}`];
}
function checkLines({ id: id7, url, outcome, message, differences }) {
  const colour = { matches: green, differs: red, failed: yellow, skipped: dim }[outcome];
  const shown = differences.slice(0, SHOWN_DIFFERENCES).map(({ problem, path }) => `${problem}  ${path}`);
  const hidden = differences.length - shown.length;
  const more = hidden > 0 ? [dim(`${grouped(hidden)} more: --json lists them all`)] : [];
  return [[colour(outcome), `  mirror ${id7}  ${url}`], ...indent([message, ...shown, ...more])];
}
function checkFailure(mirrors) {
  const differing = mirrors.filter(({ outcome }) => outcome === "differs");
  if (differing.length > 0) {
    const message2 = `${count(differing.length, "mirror")} served other content than the chain names.`;
    const remedy3 = "Tell the host, or run sitemint mirror reject.";
    return new SitemintError("mismatch", "MirrorDiffers", message2, { remedy: remedy3 });
  }
  const failed2 = mirrors.filter(({ outcome }) => outcome === "failed");
  if (failed2.length === 0) return void 0;
  const remedy2 = failed2.some(({ code }) => code === "PrivateAddress") ? "Pass --allow-private if you trust a mirror at a private address." : "Try again later, or tell the host.";
  const message = `${count(failed2.length, "mirror")} could not be checked.`;
  return new SitemintError("network", "MirrorUnchecked", message, { remedy: remedy2 });
}

// src/core/chain/ens/grant.ts
var import_ethers32 = require("ethers");

// src/core/chain/ens/owner.ts
var import_ethers31 = require("ethers");
var PARENT_CANNOT_CONTROL = 1n << 16n;
async function findNameOwner(chain, name) {
  const found = await readOwner(chain, name);
  return found.owner === import_ethers31.ZeroAddress ? void 0 : found;
}
async function findExpiry(chain, name) {
  const labels = name.split(".");
  const [label = "", top] = labels.slice(-2);
  const dates = await Promise.all([
    top === "eth" ? probe(readEns(chain, ETH_REGISTRAR, "nameExpires", [(0, import_ethers31.id)(label)])) : void 0,
    ...labels.slice(0, -2).map(async (_, index) => {
      const { owner, wrapper } = await readOwner(chain, labels.slice(index).join("."));
      return wrapper && (wrapper.fuses & PARENT_CANNOT_CONTROL || owner === import_ethers31.ZeroAddress) ? wrapper.expiry : void 0;
    })
  ]);
  return dates.reduce((first, date2) => date2 && (!first || date2 < first) ? date2 : first, void 0) || void 0;
}
async function readOwner(chain, name) {
  const node = (0, import_ethers31.namehash)(name);
  const listed2 = await readEns(chain, ENS_REGISTRY, "owner", [node]);
  const reply = callAt(chain, { to: listed2, data: ENS.encodeFunctionData("getData", [node]) });
  const [isWrapper, holder, data] = await Promise.all([
    probe(readEns(chain, listed2, "canModifyName", [node, listed2])),
    probe(readEns(chain, listed2, "ownerOf", [node])),
    probe(reply.then((returned) => ENS.decodeFunctionResult("getData", returned)))
  ]);
  const wrapper = isWrapper === void 0 ? void 0 : { address: listed2, fuses: data?.fuses ?? 0n, expiry: data?.expiry };
  return { owner: (wrapper && holder) ?? listed2, wrapper };
}

// src/core/chain/ens/grant.ts
var PERMISSIONED_INTERFACE = "0xc5d7badd";
var CONTENTHASH_ROLE = 1n << 8n;
async function findRealResolver(chain, resolution, writer) {
  const { name, resolver: reported, contenthash } = resolution;
  if (reported && await grantMethod({ chain, name, resolver: reported, writer })) return reported;
  const listed2 = await registryResolver(chain, name);
  const held2 = listed2 && await probe(readEns(chain, listed2, "contenthash", [(0, import_ethers32.namehash)(name)]));
  const resolver = held2 === (contenthash?.hex ?? "0x") ? listed2 : reported;
  if (resolver) return resolver;
  throw new SitemintError("input", "NameHasNoResolver", `${name} has no resolver that holds a content hash.`, {
    remedy: "Check that the name is registered, and give it the public resolver in the ENS app."
  });
}
async function canWrite(target, account = target.writer) {
  const { chain, name, resolver } = target;
  if (await chain.provider.getCode(resolver) === "0x") return false;
  const data = await isPermissioned(target) ? ENS.encodeFunctionData("setContenthash(bytes,bytes)", [wireName(name), "0x"]) : ENS.encodeFunctionData("setContenthash(bytes32,bytes)", [(0, import_ethers32.namehash)(name), "0x"]);
  return await probe(callAt(chain, { from: account, to: resolver, data })) !== void 0;
}
async function planGrant(target, sender) {
  const { name, resolver, writer } = target;
  const method = await grantMethod(target);
  if (!method) throw unsupported(`The resolver of ${name}, ${resolver}, offers no grant for one name's content hash.`);
  if (method === "grantRootRoles") {
    const reach2 = `The grant covers the content hash of every name on the resolver ${resolver}, and no other record.`;
    return { method, reach: reach2, call: { to: resolver, data: ENS.encodeFunctionData(method, [CONTENTHASH_ROLE, writer]) } };
  }
  const owner = await obeyedOwner(target, sender);
  const reach = `The grant covers every record of ${name} for as long as ${owner ?? "its owner"} owns it.`;
  return {
    method,
    reach,
    owner,
    call: { to: resolver, data: ENS.encodeFunctionData(method, [(0, import_ethers32.namehash)(name), writer, true]) }
  };
}
async function mayGrant(target, { method, owner, call }, account) {
  if (owner) return owner === account;
  if (method !== "grantRootRoles") return canWrite(target, account);
  return await probe(callAt(target.chain, { ...call, from: account })) !== void 0;
}
async function obeyedOwner(target, sender) {
  const { chain, name, resolver } = target;
  const { owner } = await findNameOwner(chain, name) ?? {};
  if (owner && await canWrite(target, owner)) return owner;
  const [obeysSender, listed2] = await Promise.all([canWrite(target, sender), registryResolver(chain, name)]);
  if (obeysSender || listed2 !== resolver) return void 0;
  if (!owner)
    throw new SitemintError("input", "NameHasNoOwner", `Nobody owns ${name}.`, {
      remedy: "Register or renew it first."
    });
  throw unsupported(
    `The resolver ${resolver} does not obey ${owner}, who owns ${name}. Older ones know no wrapped names.`
  );
}
async function grantMethod(target) {
  const { chain, name, resolver, writer } = target;
  const has = async (method, args) => await probe(readEns(chain, resolver, method, args)) !== void 0;
  if (await isPermissioned(target)) return "grantRootRoles";
  if (await has("isApprovedFor", [writer, (0, import_ethers32.namehash)(name), writer])) return "approve";
  return await has("authorisations", [(0, import_ethers32.namehash)(name), writer, writer]) ? "setAuthorisation" : void 0;
}
async function isPermissioned({ chain, resolver }) {
  return await probe(readEns(chain, resolver, "supportsInterface", [PERMISSIONED_INTERFACE])) === true;
}
function unsupported(message) {
  return new SitemintError("refused", "ResolverUnsupported", message, {
    remedy: "Give the name the current public resolver in the ENS app, then link it."
  });
}

// src/core/chain/ens/link-target.ts
async function findTarget(write3, options) {
  const { site } = options;
  const { chain } = site;
  const [before, writer, now] = await Promise.all([
    resolveName({ chain, name: options.name }),
    siteContract(site).nameWriter(),
    chainTime(chain)
  ]);
  if (before.name === site.name) {
    throw new SitemintError("input", "InvalidName", `${site.name} is the site's own subname, which needs no link.`, {
      remedy: "Give an ENS name of your own."
    });
  }
  await refuseSitemintName(chain, before.name, site.collection.parent, options.resolver);
  const resolver = await (options.resolver === void 0 ? findRealResolver(chain, before, writer) : resolveAccount({ chain, account: options.resolver }));
  const [expiry, listed2] = await Promise.all([findExpiry(chain, before.name), registryResolver(chain, before.name)]);
  if (expiry !== void 0 && expiry <= now && listed2 === resolver) {
    const message = `${before.name} expired at ${formatTime(expiry)}. Renew it: whoever registers it next decides what it serves.`;
    write3.warn({ code: "NameExpired", message });
  }
  return { target: { chain, name: before.name, resolver, writer }, before };
}
async function refuseSitemintName(chain, name, ownParent, given) {
  const router = name === ownParent ? void 0 : await contractRecord(chain, name, "router");
  const parent = router ? await probe(contractAt(chain, "SiteRouter", router).parentName()) : ownParent;
  if (name === parent) {
    const message = `${name} is the parent of many sites. Linking it takes another resolver, which would take every one of them offline.`;
    throw new SitemintError("input", "InvalidName", message, { remedy: "Give an ENS name of your own." });
  }
  if (!router || given !== void 0) return;
  throw new SitemintError(
    "refused",
    "ResolverUnsupported",
    `${name} is another site's subname, which serves that site.`,
    {
      remedy: "Give an ENS name of your own."
    }
  );
}

// src/core/chain/ens/link.ts
var ASSUMED_LINK_GAS = 15e5;
var linkName = defineWrite(async (write3, options) => {
  const { site } = options;
  const { target, before } = await findTarget(write3, options);
  const { name, resolver } = target;
  const link2 = { to: site.address, data: SITE2.encodeFunctionData("linkName", [name, resolver]) };
  await write3.tryCall(link2).catch((error) => {
    if (!(error instanceof SitemintError) || error.code !== "NameWriteRefused") throw error;
  });
  const [granted, live2, current2] = await Promise.all([canWrite(target), getLiveBuild({ site }), getLink(site)]);
  const hash4 = live2?.contenthash.hex;
  if (granted && current2?.name === name && current2.resolver === resolver && before.contenthash?.hex === hash4) {
    return describe2(write3.unchanged(`${name} is already linked to ${site.name}.`), target);
  }
  const grant3 = granted ? void 0 : await planGrant(target, write3.from);
  const steps = grant3 ? [await grantStep(write3, target, grant3, options.nameSigner), { ...link2, assumedGas: ASSUMED_LINK_GAS }] : [link2];
  warnOfLink(write3, options, before, live2, grant3);
  const result = await write3.submit({
    summary: `Link ${name} to ${site.name}`,
    effects: [
      ...grant3 ? grantEffects(target, grant3) : [],
      servesEffect(before, live2),
      ...current2 && current2.name !== name ? [`The link to ${quote(current2.name)} ends, and that name keeps its last build.`] : []
    ],
    steps
  });
  await confirmLink(write3, options, target);
  return describe2(result, target, grant3);
});
var grantName = defineWrite(async (write3, options) => {
  const { site } = options;
  const { target } = await findTarget(write3, options);
  if (await canWrite(target))
    return describe2(write3.unchanged(`${site.name} may already write to ${target.name}.`), target);
  const grant3 = await planGrant(target, write3.from);
  const result = await write3.submit({
    summary: `Let ${site.name} set the content hash of ${target.name}`,
    effects: [...grantEffects(target, grant3), "Once the site's owner links the name, the site decides what it serves."],
    steps: [await grantStep(write3, target, grant3)]
  });
  if (write3.receipt && await unlessNodeFails(write3, () => canWrite({ ...target, chain: write3.chain })) === false) {
    const message = `The resolver took the grant from ${write3.from}, and honours only one from the owner of ${target.name}.`;
    throw new SitemintError("refused", "NameGrantMissing", message, {
      remedy: "Send the grant from the owner's account."
    });
  }
  return describe2(result, target, grant3);
});
var unlinkName = defineWrite(async (write3, options) => {
  const { site } = options;
  const data = SITE2.encodeFunctionData("unlinkName");
  const link2 = await getLink(site);
  if (!link2) return nothingToDo(write3, { to: site.address, data }, `${site.name} has no linked name.`);
  const writer = await siteContract(site).nameWriter();
  return submitToSite(write3, site, data, {
    summary: `Unlink ${quote(link2.name)} from ${site.name}`,
    effects: [
      "The name keeps its last build.",
      `The grant to ${writer} on the resolver ${link2.resolver} stays until the name's owner withdraws it.`
    ]
  });
});
var syncName = defineWrite(async (write3, options) => {
  const { site } = options;
  const [link2, live2] = await Promise.all([getLink(site), getLiveBuild({ site })]);
  if (link2 && await serves(site, link2.name, link2.resolver)) {
    return write3.unchanged(`${quote(link2.name)} already resolves to the live build of ${site.name}.`);
  }
  const result = await submitToSite(write3, site, SITE2.encodeFunctionData("syncName"), {
    summary: `Sync the linked name of ${site.name}`,
    effects: [
      `${quote(link2?.name ?? "")} serves ${live2?.contenthash.text ?? "nothing, as the site has no live build"}.`
    ]
  });
  await confirmLive(write3, site);
  return result;
});
async function grantStep(write3, target, grant3, nameSigner) {
  const { name, resolver, writer } = target;
  const { mode } = write3.via;
  const isOwn = await mayGrant(target, grant3, write3.from);
  if (isOwn && mode !== "sign") return grant3.call;
  const account = nameSigner && (mode === "send" || mode === "dry-run") ? await openAccount(nameSigner) : void 0;
  if (account && await mayGrant(target, grant3, account.address)) return { ...grant3.call, account };
  const who = grant3.owner ? `its owner, ${grant3.owner},` : grant3.method === "grantRootRoles" ? "an admin of its resolver" : "its owner in ENSv2,";
  const problem = isOwn ? "a resolver takes no relayed request" : `${write3.from} cannot give it`;
  const message = `${name} needs a grant from ${who} and ${problem}.`;
  throw new SitemintError("refused", "NameGrantMissing", message, {
    remedy: `Have that account grant the site's name writer, ${writer}, by ${grant3.method} on ${resolver}, then link.`
  });
}
function grantEffects({ resolver, writer }, { method, reach }) {
  return [
    `The site's name writer, ${writer}, is granted by ${method} on the resolver ${resolver}.`,
    `${reach} The writer's own code can set nothing but a content hash, and only until the token moves.`
  ];
}
function servesEffect({ name, contenthash }, live2) {
  if (!live2) return `${name} serves each build that goes live from now on.`;
  const replaced2 = contenthash && contenthash.hex !== live2.contenthash.hex ? `, in place of ${contenthash.text}` : "";
  return `${name} serves ${live2.contenthash.text}${replaced2}, and follows every later build.`;
}
function warnOfLink(write3, { site }, before, live2, grant3) {
  if (!live2 && before.contenthash) {
    const message = `${site.name} has no live build, so linking clears the content hash of ${before.name}, now ${before.contenthash.text}. Publish first to avoid that.`;
    write3.warn({ code: "ClearsContenthash", message });
  }
  if (grant3?.method === "grantRootRoles") {
    const message = "Until the token moves, the site's owner could link any other name on this resolver, and so replace its content hash.";
    write3.warn({ code: "WideGrant", message });
  }
}
async function confirmLink(write3, options, { name, resolver }) {
  if (!write3.receipt) return;
  write3.progress("confirm", `Resolving ${name}`);
  const check2 = () => serves(write3.at(options.site), name, resolver);
  if (await unlessNodeFails(write3, check2) !== false) return;
  const message = `${name} is linked, but does not resolve to the live build: ENS does not ask ${resolver} for it.`;
  if (options.resolver !== void 0) return write3.warn({ code: "NameOutOfSync", message });
  throw new SitemintError("mismatch", "NameOutOfSync", message, {
    remedy: "Find the name's resolver in the ENS app, and link again with that address."
  });
}
function describe2(result, { name, resolver, writer }, grant3) {
  return {
    ...result,
    name,
    resolver,
    nameWriter: writer,
    grant: grant3 && { method: grant3.method, reach: grant3.reach }
  };
}

// src/cli/commands/name.ts
var NAME = { "<name>": "an ENS name, such as lantern.eth" };
var RESOLVER = {
  resolver: { value: "<address>", description: "the name's resolver, if it cannot be found" }
};
var link = defineCommand({
  name: "name link",
  summary: "make your own ENS name follow the live build",
  details: "It gives the site's name writer the narrowest grant that the name's resolver offers, says how far that reaches, links, and confirms by resolving.",
  arguments: NAME,
  flags: { ...RESOLVER, ...TARGET, ...WRITE },
  examples: ["sitemint name link lantern.eth", "sitemint name link lantern.eth --dry-run"],
  writeJson: ["name", "resolver", "nameWriter", "grant"],
  run: ({ name, resolver, ...input }, context) => writeSite(
    input,
    context,
    (options) => linkName({ ...options, name, resolver }),
    (result) => ({
      fields: [
        ["Resolver", result.resolver],
        ["Name writer", result.nameWriter]
      ]
    })
  )
});
var grant = defineCommand({
  name: "name grant",
  summary: "let a site that is not yours write to your name",
  details: "The name's owner runs this, and the site's owner then links the name.",
  arguments: NAME,
  flags: { ...RESOLVER, ...TARGET, ...WRITE },
  examples: ["sitemint name grant lantern.eth --site docs.sites.eth"],
  writeJson: ["name", "resolver", "nameWriter", "grant"],
  run: ({ name, resolver, ...input }, context) => writeSite(withoutRelayVariable(input, context), context, (options) => grantName({ ...options, name, resolver }))
});
var sync = defineCommand({
  name: "name sync",
  summary: "write the live build to the linked name again",
  details: "Anyone may, after the name's resolver has refused a change.",
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint name sync"],
  run: (input, context) => writeSite(input, context, syncName)
});
var unlink = defineCommand({
  name: "name unlink",
  summary: "end the link, and leave the name at its last build",
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint name unlink"],
  run: (input, context) => writeSite(input, context, unlinkName)
});
var nameTopic = {
  title: "Your own name",
  summary: "make your own ENS name follow the site",
  commands: [link, grant, sync, unlink]
};

// src/core/execute/cancel.ts
var DAY2 = 86400;
var EMPTY_BATCH_GAS = 5e4;
var cancelRequest = defineWrite(async (write3, options) => {
  const { collection, site } = options;
  const { chain, via, from } = write3;
  if (via.mode === "safe") {
    throw new SitemintError("input", "InvalidEnding", "A Safe signs no requests, so it has none to cancel.", {
      remedy: "Use the key that signed the request."
    });
  }
  const forwarder = await routerContract({ chain, collection }).trustedForwarder();
  const nextNonce = () => contractAt(write3.chain, "Forwarder", forwarder).nonces(from).then(Number);
  const nonce = await nextNonce();
  if (options.request !== void 0) {
    const request2 = parseRequest(options.request);
    requireCancellable(request2, { chainId: chain.chainId, forwarder, from, nonce });
    if (request2.deadline < await chainTime(chain))
      return { ...write3.unchanged("The request has expired, and can no longer be sent."), nonce };
  }
  const to = site && via.mode === "sign" && via.relay ? site.address : collection.router;
  const nothing = { to, data: ROUTER.encodeFunctionData("multicall", [[]]) };
  const words2 = {
    summary: `Cancel request number ${nonce} of ${from}`,
    effects: ["No request that has this number can be relayed afterwards."]
  };
  if (via.mode !== "send") return { ...await write3.submit({ ...words2, steps: [nothing] }), nonce };
  const signing = { mode: "sign", from, account: via.account, validFor: DAY2 };
  const signed = await signFor(collection, signing, nothing, EMPTY_BATCH_GAS);
  const data = interfaceOf("Forwarder").encodeFunctionData("execute", [{ ...signed, value: 0 }]);
  try {
    return { ...await write3.submit({ ...words2, steps: [{ to: forwarder, data }], urgent: true }), nonce };
  } catch (error) {
    if (!(error instanceof SitemintError) || error.kind !== "refused") throw error;
    await write3.lookAgain();
    throw await nextNonce() > nonce ? tooLate(from, error) : error;
  }
});
function requireCancellable(request2, next) {
  if (request2.chainId !== next.chainId || request2.forwarder !== next.forwarder) {
    const message = `The request is for the forwarder ${request2.forwarder} on chain ${request2.chainId}, which is not this collection's.`;
    throw new SitemintError("input", "InvalidRequest", message, { remedy: "Use the request's own node and site." });
  }
  if (request2.from !== next.from) {
    const message = `The request was signed by ${request2.from}, and only that key can cancel it.`;
    throw new SitemintError("refused", "NotTheSigner", message, { remedy: "Use that key, or revoke its role." });
  }
  if (request2.nonce < next.nonce) throw tooLate(next.from);
  if (request2.nonce > next.nonce) {
    const message = `The request is number ${request2.nonce} of ${next.from}, and number ${next.nonce} must be used first.`;
    throw new SitemintError("refused", "RequestOutOfOrder", message, {
      remedy: "Relay or cancel the earlier requests."
    });
  }
}
function tooLate(from, cause) {
  const message = `The request was already relayed, or another request of ${from} took its place.`;
  return new SitemintError("refused", "RequestUsed", message, {
    remedy: "It cannot be sent again. Check the site's history for its change.",
    cause
  });
}

// src/core/execute/relay.ts
var import_ethers35 = require("ethers");

// src/core/site/opt-out.ts
var import_ethers33 = require("ethers");
function optOutData(logic) {
  return (0, import_ethers33.concat)([SITE2.encodeFunctionData("setAutoUpgrade", [false]), (0, import_ethers33.zeroPadValue)(logic, 32)]);
}
function namedLogic(data) {
  const digits = /^0x.{72}0{24}(?!0{40})(.{40})/.exec(data)?.[1];
  return digits && (0, import_ethers33.getAddress)(`0x${digits}`);
}
async function logicToKeep(site, named) {
  const wanted = named === void 0 ? void 0 : parseAddress(named);
  const running = await siteContract(site).implementation();
  if (!wanted || wanted === running) return running;
  throw new SitemintError("refused", "LogicChanged", `${site.name} runs the logic at ${running}, and not ${wanted}.`, {
    remedy: "An upgrade may have come first. Opt out again only if you accept that logic."
  });
}
async function confirmOptOut(write3, site, logic) {
  const { receipt } = write3;
  const kept = receipt && await unlessNodeFails(write3, () => siteContract(write3.at(site)).implementation());
  if (!kept || kept === logic) return;
  const message = `Transaction ${receipt.hash} succeeded, but the logic changed just before it: ${site.name} now keeps that at ${kept}, and not ${logic}.`;
  throw new SitemintError("mismatch", "LogicChanged", message, {
    remedy: "If you do not want to keep that logic, have the site follow upgrades again."
  });
}

// src/core/site/profile.ts
var import_ethers34 = require("ethers");
var PROFILE_FIELDS = ["name", "description", "externalURL", "image", "repository"];
async function readProfileBytes({ chain, address: address2 }) {
  const fragment = SITE2.getFunction("profile");
  const reply = await callAt(chain, { to: address2, data: fragment.selector });
  const [fields2] = import_ethers34.AbiCoder.defaultAbiCoder().decode(stringsAsBytes(fragment.outputs), reply);
  return [...fields2].map((field) => (0, import_ethers34.getBytes)(field));
}
function profileBytes(profile2, current2 = []) {
  return PROFILE_FIELDS.map((field, index) => {
    const text3 = profile2[field];
    return text3 === void 0 ? current2[index] ?? new Uint8Array() : utf8ToBytes(text3);
  });
}

// src/core/execute/describe-call.ts
var MAX_BATCH_DEPTH = 4;
var content = (hex) => decodeContenthash(hex)?.text ?? "nothing";
var build = (hex, commit) => content(hex) + (commit === "0x" ? "" : ` (commit ${commit.slice(2)})`);
var profile = (fields2) => PROFILE_FIELDS.map((field) => `${field} ${quote(fields2[field])}`).join(", ");
var role = (number, { name, isSite }) => `the ${roleTitle(isSite ? SITE_ROLES : COLLECTION_ROLES, number)} role of ${name}`;
var transfer = ([, to, id7], { name }) => `Transfer site ${id7} of ${name} to ${to}`;
var WORDS = {
  publish: ([hash4, commit], { name }) => `Publish ${build(hash4, commit)} to ${name}`,
  promote: ([version3], { name }) => `Promote v${version3} of ${name}`,
  rollback: ([version3], { name }) => `Roll ${name} back to v${version3}`,
  revokeBuild: ([version3], { name }) => `Revoke v${version3} of ${name}`,
  veto: ([version3, fallback], { name }) => `Veto v${version3} of ${name}, and if it is live, ${fallback ? `go back to v${fallback}` : "go offline"}`,
  approveBuild: ([version3, hash4], { name }) => `Approve v${version3} of ${name}, which is ${content(hash4)}`,
  withdrawApproval: ([version3], { name }) => `Withdraw from approving v${version3} of ${name}`,
  setApprovalThreshold: ([k], { name }) => `Have builds of ${name} need ${approvalsText(Number(k))}`,
  attest: ([version3, verified], { name }) => `${verified ? "Attest" : "Withdraw the attestation of"} v${version3} of ${name}`,
  setProfile: ([fields2], { name }) => `Set the profile of ${name} to ${profile(fields2)}`,
  setReviewDelay: ([delay], { name }) => `Set the review delay of ${name} to ${formatDuration(Number(delay))}`,
  setAutoUpgrade([enabled], { name }, data) {
    const logic = enabled ? void 0 : namedLogic(data);
    return `Have ${name} ${enabled ? "follow" : "refuse"} upgrades${logic ? `, and keep the logic at ${logic}` : ""}`;
  },
  linkName: ([linked, resolver], { name }) => `Link ${quote(linked)}, at the resolver ${resolver}, to ${name}`,
  unlinkName: (_, { name }) => `Unlink the linked name of ${name}`,
  syncName: (_, { name }) => `Sync the linked name of ${name}`,
  grantRole: ([number, account], callee) => `Give ${account} ${role(number, callee)}`,
  revokeRole: ([number, account], callee) => `Take ${role(number, callee)} from ${account}`,
  renounceRole: ([number], callee) => `Give up ${role(number, callee)}`,
  mint: ([to, label, fields2, hash4, commit], { name }) => `Mint ${quote(`${label}.${name}`)} for ${to}, serving ${build(hash4, commit)}, with ${profile(fields2)}`,
  burn: ([id7], { name }) => `Burn site ${id7} of ${name}`,
  transferFrom: transfer,
  safeTransferFrom: transfer,
  addMirror: ([id7, url, hash4], { name }) => `Offer ${quote(url)} as a mirror of site ${id7} of ${name}${hash4 === "0x" ? "" : `, serving ${content(hash4)}`}`,
  reviewMirror: ([id7, approved], { name }) => `${approved ? "Approve" : "Reject"} mirror ${id7} under ${name}`,
  removeMirror: ([id7], { name }) => `Remove mirror ${id7} under ${name}`,
  setAutoApprove: ([id7, enabled], { name }) => `${enabled ? "Approve all" : "Review"} new copies of site ${id7} of ${name}`,
  attestMirror: ([id7, version3], { name }) => version3 === 0n ? `Withdraw the attestation of mirror ${id7} under ${name}` : `Attest that mirror ${id7} under ${name} serves v${version3}`
};
function decodeCalls(abi, data, depth = 0) {
  const fragment = data.length >= 10 ? abi.getFunction(data.slice(0, 10)) : null;
  if (!fragment || fragment.constant || depth > MAX_BATCH_DEPTH) throw unreadable();
  let args;
  try {
    args = decodeValues(fragment.inputs, `0x${data.slice(10)}`);
  } catch {
    throw unreadable();
  }
  if (fragment.name !== "multicall") return [{ name: fragment.name, args, data }];
  return args[0].flatMap((call) => decodeCalls(abi, call, depth + 1));
}
function describeCall(callee, data) {
  return decodeCalls(callee.abi, data).map(({ name, args, data: own }) => {
    const shown = () => [...args].map((value) => typeof value === "string" ? quote(value) : String(value)).join(", ");
    return WORDS[name]?.(args, callee, own) ?? `Call ${name}(${shown()}) on ${callee.name}`;
  });
}
function unreadable() {
  return new SitemintError("input", "InvalidRequest", "The request holds a call that is none of Sitemint's writes.", {
    remedy: "Do not relay it. Ask its signer what it is for."
  });
}

// src/core/site/revoked.ts
function findRevoked(builds, { text: text3 }) {
  return builds.find(({ status: status3, contenthash }) => status3 === "revoked" && contenthash.text === text3);
}
function revokedWarnings(builds, { version: version3, contenthash }) {
  const revoked = findRevoked(builds, contenthash);
  if (!revoked || revoked.version === version3) return [];
  return [{ code: "ContentRevoked", message: `The content of v${version3} was revoked as v${revoked.version}.` }];
}
function refuseRevoked(site, builds, contenthash) {
  const revoked = findRevoked(builds, contenthash);
  if (!revoked) return;
  const message = `This content, ${contenthash.text}, was revoked as v${revoked.version} of ${site.name}.`;
  throw new SitemintError("refused", "ContentRevoked", message, {
    remedy: "Find out why. If it is safe, send it with force."
  });
}

// src/core/site/approvals.ts
var approveBuild = defineWrite(async (write3, options) => {
  const { site } = options;
  const review3 = await requireApprovalSupport(site);
  const [build3, { builds }] = await Promise.all([getBuild({ site, version: options.version }), getHistory({ site })]);
  const { version: version3, contenthash } = build3;
  const subject = `v${version3} of ${site.name}`;
  const reviewed = options.contenthash === void 0 ? contenthash : parseContenthash(options.contenthash);
  if (reviewed.text !== contenthash.text) {
    const message = `${subject} is ${contenthash.text}, and not the ${reviewed.text} that was reviewed.`;
    throw new SitemintError("mismatch", "WrongContenthash", message, { remedy: "Review that version again." });
  }
  const data = SITE2.encodeFunctionData("approveBuild", [version3, contenthash.hex]);
  if (build3.status === "pending" && voteOf(review3, write3.from) === "approved") {
    const reason2 = `${write3.from} has already approved ${subject}.`;
    return { ...await nothingToDo(write3, { to: site.address, data }, reason2), version: version3 };
  }
  write3.warn(...revokedWarnings(builds, build3));
  if (contenthash.mutable) {
    const message = `The content of v${version3} can change after your review, so only the owner can promote it.`;
    write3.warn({ code: "MutableContent", message });
  }
  const effects = [`You vouch for ${contenthash.text}.`, ...contenthash.mutable ? [] : [approvalEffect(review3)]];
  return { ...await submitToSite(write3, site, data, { summary: `Approve ${subject}`, effects }), version: version3 };
});
var withdrawApproval = defineWrite(
  async (write3, options) => {
    const { site } = options;
    const review3 = await requireApprovalSupport(site);
    const build3 = await getBuild({ site, version: options.version });
    const { version: version3, status: status3 } = build3;
    const subject = `v${version3} of ${site.name}`;
    const data = SITE2.encodeFunctionData("withdrawApproval", [version3]);
    refuseReleased(site, build3);
    if (status3 !== "pending" || voteOf(review3, write3.from) === "withdrawn") {
      const reason2 = status3 === "pending" ? `${write3.from} has already withdrawn from ${subject}.` : `${subject} is ${status3}, and can never go live.`;
      return { ...await nothingToDo(write3, { to: site.address, data }, reason2), version: version3 };
    }
    const result = await submitToSite(write3, site, data, {
      summary: `Withdraw from approving ${subject}`,
      effects: [
        `${write3.from} can never approve v${version3}, not even with a request that it has already signed.`,
        "The build stays pending. Only the owner or a Guardian can veto it."
      ],
      ...REDUCES_HARM
    });
    await confirmWithdrawal(write3, site, version3);
    return { ...result, version: version3 };
  }
);
async function confirmWithdrawal(write3, site, version3) {
  if (!write3.receipt || write3.event(SITE2, site.address, "ApprovalWithdrawn")) return;
  const build3 = await unlessNodeFails(write3, () => getBuild({ site: write3.at(site), version: version3 }));
  if (build3) refuseReleased(site, build3);
}
function refuseReleased(site, { version: version3, status: status3 }) {
  if (status3 !== "released") return;
  const message = `v${version3} of ${site.name} has been released, so it is too late to withdraw an approval.`;
  throw new SitemintError("refused", "WentLiveFirst", message, { remedy: "Have the owner or a Guardian veto it." });
}
function voteOf({ votes }, account) {
  return votes.find(({ reviewer }) => reviewer === account)?.vote;
}
function approvalEffect(review3) {
  const { threshold, promotableAt } = review3;
  if (threshold === 0) return "The site needs no approvals, so this changes nothing about who may promote it.";
  const count3 = countVotes(review3, "approved") + 1;
  const next = count3 < threshold ? "" : ` Anyone may promote it from ${formatTime(promotableAt)}.`;
  return `It then has ${approvalsText(count3)}, and needs ${threshold}.${next}`;
}

// src/core/site/older-work.ts
async function checkNewer({ ifNewer, isAncestor }, { contenthash, commit }, builds, warn) {
  const again = builds.find(
    (build3) => build3.status === "released" && build3.contenthash.text === contenthash.text && build3.commit === commit
  );
  const current2 = builds.filter(({ live: live2, status: status3 }) => live2 || status3 === "pending");
  if (current2.some((build3) => build3.contenthash.text === contenthash.text)) return void 0;
  const order = await Promise.all(
    current2.map(
      (build3) => commit && build3.commit ? commit !== build3.commit && isAncestor?.(commit, build3.commit) : void 0
    )
  );
  const [newer, unknown] = [current2[order.indexOf(true)], current2[order.indexOf(void 0)]];
  const rebuilt = commit && !current2.some((build3) => build3.commit === commit) && builds.find(
    (build3) => ["released", "revoked"].includes(build3.status) && build3.commit === commit && build3.contenthash.text !== contenthash.text
  );
  const reason2 = again ? `This content${commit && `, from commit ${short(commit)},`} was released as v${again.version} and is no longer live.` : newer && `Commit ${short(commit)} is older than ${short(newer.commit)}, which is ${describe3(newer)}.`;
  if (reason2 && ifNewer) return { reason: reason2, version: again?.version };
  if (reason2) warn({ code: "OlderBuild", message: `${reason2} With --if-newer it would not be published.` });
  else if (rebuilt) {
    const message = `Commit ${short(commit)} was published as v${rebuilt.version}, which is ${rebuilt.status === "revoked" ? "revoked" : "no longer live"}. This build of it has other bytes, so it counts as new.`;
    warn({ code: "OlderBuild", message });
  } else if (unknown && ifNewer) {
    const cause = !commit ? "it has no commit" : unknown.commit ? `git does not have the history of ${short(commit)} and ${short(unknown.commit)}. Fetch all of it: in actions/checkout, set fetch-depth: 0` : "that has no commit";
    warn({
      code: "OrderUnknown",
      message: `There is no telling whether this build is newer than what is ${describe3(unknown)}: ${cause}.`
    });
  }
  return void 0;
}
async function follows({ ifNewer, isAncestor }, { commit }, build3) {
  if (!ifNewer || !commit || !build3.commit || commit === build3.commit) return false;
  return await isAncestor?.(build3.commit, commit) === true;
}
function describe3({ live: live2, version: version3 }) {
  return `${live2 ? "live" : "pending"} as v${version3}`;
}
function short(commit) {
  return commit.slice(0, 7);
}

// src/core/site/promote-first.ts
async function findPromotable(site, builds) {
  const pending = builds.find(({ status: status3 }) => status3 === "pending");
  if (!pending || revokedWarnings(builds, pending).length > 0) return void 0;
  const [review3, now] = await Promise.all([readReviewState(site), chainTime(site.chain)]);
  return !pending.contenthash.mutable && obstaclesTo(pending, review3, now).length === 0 ? pending : void 0;
}
async function afterPromoting(site, { version: version3 }, publish4) {
  const [review3, links] = await Promise.all([readReviewState(site), linkEffects(site)]);
  return {
    data: SITE2.encodeFunctionData("multicall", [[SITE2.encodeFunctionData("promote", [version3]), publish4]]),
    effects: [waitEffect(review3), `The pending build, v${version3}, has passed review, and goes live first.`, ...links]
  };
}
function lapseWarning({ version: version3 }) {
  const message = `v${version3} has passed review, and lapses without going live. Promote it first, or publish with --promote-first.`;
  return { code: "ReviewedBuildLapses", message };
}

// src/core/site/releases.ts
var promoteBuild = defineWrite(
  async (write3, options) => {
    const { site } = options;
    const [build3, links, review3, now] = await Promise.all([
      toGoLive(write3, site, getBuild({ site, version: options.version ?? "pending" })),
      linkEffects(site),
      readReviewState(site),
      chainTime(site.chain)
    ]);
    const { version: version3 } = build3;
    if (build3.live) return { ...write3.unchanged(`v${version3} of ${site.name} is already live.`), version: version3 };
    const result = await submitToSite(write3, site, SITE2.encodeFunctionData("promote", [version3]), {
      summary: `Promote v${version3} of ${site.name}`,
      effects: [servesEffect2(site, build3), ...skipEffects(obstaclesTo(build3, review3, now)), ...links]
    });
    await confirmLive(write3, site);
    return { ...result, version: version3 };
  }
);
var rollback = defineWrite(
  async (write3, options) => {
    const { site, version: wanted } = options;
    const [build3, lapses, links] = await Promise.all([
      toGoLive(write3, site, wanted === void 0 ? requirePreviousRelease(site) : getBuild({ site, version: wanted })),
      lapseEffects(site),
      linkEffects(site)
    ]);
    const { version: version3 } = build3;
    const data = SITE2.encodeFunctionData("rollback", [version3]);
    if (build3.live && lapses.length === 0 && !write3.hasEarlier) {
      const reason2 = `v${version3} of ${site.name} is already live.`;
      return { ...await nothingToDo(write3, { to: site.address, data }, reason2), version: version3 };
    }
    const result = await submitToSite(write3, site, data, {
      summary: `Roll ${site.name} back to v${version3}`,
      effects: [servesEffect2(site, build3), ...lapses, ...links],
      ...MAY_CHANGE_LIVE
    });
    await confirmLive(write3, site);
    return { ...result, version: version3 };
  }
);
var attestBuild = defineWrite(
  async (write3, options) => {
    const { site, verified = true } = options;
    const build3 = await getBuild({ site, version: options.version });
    const { version: version3 } = build3;
    const data = SITE2.encodeFunctionData("attest", [version3, verified]);
    const subject = `v${version3} of ${site.name}`;
    if (build3.verified === verified) {
      const reason2 = `${subject} is ${verified ? "already" : "not"} attested.`;
      return { ...await nothingToDo(write3, { to: site.address, data }, reason2), version: version3 };
    }
    if (verified && !build3.commit) write3.warn({ code: "NoCommit", message: `${subject} records no commit.` });
    const claim = `You vouch that ${build3.commit ? `commit ${build3.commit}` : "its source"} builds ${build3.contenthash.text}.`;
    const words2 = verified ? { summary: `Attest ${subject}`, effects: [claim] } : { summary: `Withdraw the attestation of ${subject}`, minGas: REDUCES_HARM.minGas };
    return { ...await submitToSite(write3, site, data, words2), version: version3 };
  }
);
async function toGoLive(write3, site, finding) {
  const [build3, history2] = await Promise.all([finding, getHistory({ site }).catch(() => void 0)]);
  write3.warn(...mutableLiveWarnings(build3), ...revokedWarnings(history2?.builds ?? [], build3));
  return build3;
}
function skipEffects(obstacles) {
  const skipped = [
    ...obstacles.includes("delay") ? ["the rest of the review delay"] : [],
    ...obstacles.includes("approvals") ? ["the approvals that the build lacks"] : []
  ];
  return skipped.length > 0 ? [`As the owner, you skip ${skipped.join(" and ")}.`] : [];
}
function servesEffect2(site, { contenthash }) {
  return `${site.name} serves ${contenthash.text}.`;
}
async function earlierReleases(site) {
  const { builds } = await getHistory({ site });
  const live2 = builds.find((build3) => build3.live);
  const barred = new Set(
    builds.filter((build3) => build3.status === "revoked" || build3.live).map((build3) => build3.contenthash.text)
  );
  return builds.filter(
    (build3) => build3.version < (live2?.version ?? Infinity) && build3.status === "released" && !barred.has(build3.contenthash.text)
  );
}
async function requirePreviousRelease(site) {
  const [found] = await earlierReleases(site);
  if (found) return found;
  throw new SitemintError("input", "NoEarlierBuild", `${site.name} has no earlier released build to go back to.`, {
    remedy: "Name a version from its history, or publish a new build."
  });
}

// src/core/site/roles.ts
var POWERS = {
  controller: "It can publish, change the profile and review mirrors.",
  publisher: "It can publish.",
  guardian: "It can roll back, revoke builds and Publishers, and remove mirrors.",
  reviewer: "It can approve builds that others publish, and do nothing else."
};
var grantRole = defineWrite(async (write3, options) => {
  const { site } = options;
  const { role: role3, index, title, account, isMember } = await begin(write3, options);
  const data = SITE2.encodeFunctionData("grantRole", [index, account]);
  if (isMember) {
    const reason2 = `${account} is already a ${title} of ${site.name}.`;
    return { ...await nothingToDo(write3, { to: site.address, data }, reason2), role: role3, account };
  }
  const effects = [POWERS[role3]];
  if (role3 === "reviewer" && (await requireApprovalSupport(site)).threshold === 0) {
    effects.push("The site needs no approvals yet: set a threshold.");
  }
  if (canPublish(role3) && await siteContract(site).reviewDelay() === 0n) {
    effects.push("The site has no review delay, so its builds go live at once and it can roll back.");
  }
  const summary = `Make ${account} a ${title} of ${site.name}`;
  return { ...await submitToSite(write3, site, data, { summary, effects }), role: role3, account };
});
var revokeRole = defineWrite(async (write3, options) => {
  return endRole(write3, options);
});
var renounceRole = defineWrite(
  async (write3, options) => {
    return endRole(write3, { ...options, account: void 0 });
  }
);
async function endRole(write3, options) {
  const { site } = options;
  const { role: role3, index, title, account, isMember } = await begin(write3, options);
  const data = options.account === void 0 ? SITE2.encodeFunctionData("renounceRole", [index]) : SITE2.encodeFunctionData("revokeRole", [index, account]);
  await warnOfWhatRemains(write3, site, role3, account);
  if (!isMember) {
    const reason2 = `${account} is not a ${title} of ${site.name}.`;
    return { ...await nothingToDo(write3, { to: site.address, data }, reason2), role: role3, account };
  }
  const summary = `Remove ${account} as a ${title} of ${site.name}`;
  const effects = role3 === "reviewer" ? await reviewerEffects(write3, site, account) : canPublish(role3) ? await lapseEffects(site) : [];
  const result = await watchingForBuilds(
    write3,
    site,
    () => submitToSite(write3, site, data, { summary, effects, ...REDUCES_HARM })
  );
  return { ...result, role: role3, account };
}
async function warnOfWhatRemains(write3, site, ended, account) {
  const [live2, roles] = await Promise.all([canPublish(ended) ? getLiveBuild({ site }) : void 0, getRoles({ site })]);
  write3.warn(...mutableLiveWarnings(live2));
  for (const [index, role3] of SITE_ROLES.entries()) {
    if (role3 === ended || !roles[role3].includes(account)) continue;
    const message = `${account} is still a ${roleTitle(SITE_ROLES, index)} of ${site.name}. ${POWERS[role3]}`;
    write3.warn({ code: "RoleRemains", message });
  }
}
function canPublish(role3) {
  return role3 === "controller" || role3 === "publisher";
}
async function reviewerEffects(write3, site, account) {
  const [{ support, threshold, version: version3, votes }, reviewers] = await Promise.all([
    readReviewState(site),
    siteContract(site).roleMembers(SITE_ROLES.indexOf("reviewer"))
  ]);
  if (support !== "available") return lapseEffects(site);
  if (reviewers.length <= threshold) write3.warn(fewReviewersWarning(reviewers.length - 1, threshold));
  const hasApproved = votes.some(({ reviewer, vote }) => reviewer === account && vote === "approved");
  return hasApproved ? [`Its approval of v${version3} ends.`] : [];
}
async function begin(write3, options) {
  const { site } = options;
  const role3 = parseSiteRole(options.role);
  const index = SITE_ROLES.indexOf(role3);
  const account = await resolveAccount({ chain: site.chain, account: options.account ?? write3.from });
  const isMember = await siteContract(site).hasRole(index, account);
  return { role: role3, index, title: roleTitle(SITE_ROLES, index), account, isMember };
}

// src/core/site/veto.ts
var vetoBuild = defineWrite((write3, options) => bar(write3, options, "Veto"));
var revokeBuild = defineWrite((write3, options) => bar(write3, options, "Revoke"));
async function bar(write3, options, verb) {
  const { site } = options;
  const [build3, live2, links, { support }, count3] = await Promise.all([
    getBuild({ site, version: options.version }),
    getLiveBuild({ site }),
    linkEffects(site),
    readReviewState(site),
    siteContract(site).buildCount()
  ]);
  const { version: version3, status: status3 } = build3;
  const revoke3 = SITE2.encodeFunctionData("revokeBuild", [version3]);
  if (!build3.live && live2?.contenthash.text === build3.contenthash.text) {
    const message = `The live build, v${live2.version}, has the same content, and stays live.`;
    write3.warn({ code: "ContentStillLive", message });
  }
  if (status3 === "revoked") {
    const reason2 = `v${version3} of ${site.name} is already revoked.`;
    return { ...await nothingToDo(write3, { to: site.address, data: revoke3 }, reason2), version: version3 };
  }
  const fallback = !build3.live ? live2 : verb === "Veto" ? await lastLive(site) : void 0;
  write3.warn(...mutableLiveWarnings(fallback));
  const rollsBack = fallback !== void 0 && support !== "available" && (build3.live || status3 === "pending");
  let data = revoke3;
  if (fallback && support === "available") data = SITE2.encodeFunctionData("veto", [version3, fallback.version]);
  if (rollsBack) {
    data = SITE2.encodeFunctionData("multicall", [[SITE2.encodeFunctionData("rollback", [fallback.version]), revoke3]]);
    const message = `${site.name} runs 1.0.0's logic, which has no veto, so this also rolls back to v${fallback.version}. That undoes any newer build that lands first.`;
    write3.warn({ code: "VetoRollsBack", message });
  }
  const result = await submitToSite(write3, site, data, {
    summary: `${verb} v${version3} of ${site.name}`,
    effects: [...effectsOf(site, build3, fallback), ...build3.live ? links : []],
    ...MAY_CHANGE_LIVE
  });
  if (rollsBack) await reportRollback(write3, site, build3, Number(count3));
  else reportFallback(write3, site, build3, fallback?.version);
  await Promise.all([
    write3.event(SITE2, site.address, "LiveVersionSet") && confirmLive(write3, site),
    warnOfSameContent(write3, write3.at(site), build3)
  ]);
  return { ...result, version: version3 };
}
async function lastLive(site) {
  const releases = await earlierReleases(site);
  if (releases.length < 2) return releases[0];
  const events = ["BuildPublished", "LiveVersionSet"].map((name) => SITE2.getEvent(name).topicHash);
  const { logs } = await recentLogs(site.chain, { address: site.address, topics: [events] });
  const byVersion = new Map(releases.map((build3) => [build3.version, build3]));
  for (const log2 of [...logs].reverse()) {
    const args = SITE2.parseLog(log2)?.args;
    const build3 = !args?.promotableAt && byVersion.get(Number(args?.version));
    if (build3) return build3;
  }
  return releases[0];
}
function effectsOf(site, { version: version3, contenthash, status: status3, live: live2 }, fallback) {
  const barred = `v${version3} (${contenthash.text}) can never go live or resolve again.`;
  const instead = fallback ? `v${fallback.version} (${fallback.contenthash.text}) is live in its place` : `${site.name} goes offline until a rollback or a new build`;
  if (live2) return [barred, `It is live, so ${instead}.`];
  return status3 === "pending" ? [barred, "This vetoes the pending build.", `If it is promoted first, ${instead}.`] : [barred];
}
async function warnOfSameContent(write3, site, vetoed) {
  const newest = (await unlessNodeFails(write3, () => getHistory({ site, limit: 1 })))?.builds[0];
  if (newest?.status !== "pending" || newest.version === vetoed.version) return;
  if (newest.contenthash.text !== vetoed.contenthash.text) return;
  const message = `The pending build, v${newest.version}, has the same content. Veto it too, and revoke its Publisher.`;
  write3.warn({ code: "ContentStillPending", message });
}
function reportFallback(write3, site, build3, fallback) {
  const live2 = write3.event(SITE2, site.address, "LiveVersionSet")?.version;
  if (live2 !== void 0 && !build3.live) {
    const message = `v${build3.version} went live before it was revoked. Gateways may show it for some minutes.`;
    write3.warn({ code: "WentLiveFirst", message });
  }
  if (live2 === 0n && fallback) {
    const message = `v${fallback} did not go live in its place, so ${site.name} is offline. Roll back, or publish.`;
    write3.warn({ code: "SiteOffline", message });
  }
}
async function reportRollback(write3, site, build3, known) {
  if (!write3.receipt) return;
  const history2 = await unlessNodeFails(write3, () => getHistory({ site: write3.at(site), limit: 10 }));
  const undone = history2?.builds.find(({ version: version3, status: status3 }) => version3 > known && status3 === "released");
  if (undone) {
    const message = `v${undone.version} went live just before this, and was rolled back. If it is good, roll back to v${undone.version}.`;
    write3.warn({ code: "NewerBuildUndone", message });
  } else if (!build3.live && !write3.event(SITE2, site.address, "BuildLapsed")) {
    const message = `v${build3.version} was no longer pending when this landed, and may have been live. It is revoked now.`;
    write3.warn({ code: "WentLiveFirst", message });
  }
}

// src/core/execute/relayed-calls.ts
var REDUCING_HARM = ["veto", "revokeBuild", "rollback", "revokeRole", "renounceRole", "withdrawApproval"];
function reducesHarm({ name }) {
  return REDUCING_HARM.includes(name);
}
function endsRole({ name }) {
  return name === "revokeRole" || name === "renounceRole";
}
async function checkRelayed(write3, site, { calls: calls2, signer }, options) {
  for (const call of calls2) {
    const { name, args } = call;
    if (name === "withdrawApproval" && calls2.length === 1)
      refuseReleased(site, await getBuild({ site, version: Number(args[0]) }));
    if (keptLogic(call)) await logicToKeep(site, keptLogic(call));
    if (name === "promote" || name === "rollback")
      await toGoLive(write3, site, getBuild({ site, version: Number(args[0]) }));
    const ended = endsRole(call) && SITE_ROLES[Number(args[0])];
    if (ended) await warnOfWhatRemains(write3, site, ended, name === "revokeRole" ? args[1] : signer);
    if (name !== "publish") continue;
    const { builds } = await getHistory({ site });
    const contenthash = decodeContenthash(args[0]);
    if (contenthash && !options.force) refuseRevoked(site, builds, contenthash);
    const work = contenthash && { contenthash, commit: String(args[1]).slice(2) };
    const older = work && await checkNewer(options, work, builds, (warning) => write3.warn(warning));
    if (older) return older;
    const lapsing = !calls2.some((other) => other.name === "promote") && await findPromotable(site, builds);
    if (lapsing) write3.warn(lapseWarning(lapsing));
  }
  return void 0;
}
async function confirmRelayed(write3, site, calls2) {
  for (const call of calls2) {
    const { name, args } = call;
    const logic = keptLogic(call);
    if (logic) await confirmOptOut(write3, site, logic);
    if (name === "withdrawApproval") await confirmWithdrawal(write3, site, Number(args[0]));
    if (name === "veto") reportFallback(write3, site, { version: Number(args[0]), live: false }, Number(args[1]));
  }
}
function keptLogic({ name, args, data }) {
  return name === "setAutoUpgrade" && !args[0] ? namedLogic(data) : void 0;
}

// src/core/execute/relay.ts
var SIGN_AGAIN3 = "Have it signed again.";
var FORWARDING_GAS = 15e4;
var relay = defineWrite(async (write3, options) => {
  const { chain } = options;
  if (write3.via.mode === "sign") {
    throw new SitemintError("input", "AlreadySigned", "A request that is signed cannot be signed again.", {
      remedy: "Send it, or try it in a dry run."
    });
  }
  const request2 = parseRequest(options.request);
  const { collection, callee, site } = await findTarget2(chain, request2, options.parent);
  const orders = describeCall(callee, request2.data);
  await checkCurrent(chain, request2);
  await simulateInner(chain, request2);
  const calls2 = decodeCalls(callee.abi, request2.data);
  const about = { signer: request2.from, site: site?.name, expiresAt: request2.deadline };
  const older = site && await checkRelayed(write3, write3.at(site), { calls: calls2, signer: request2.from }, options);
  if (older) return { ...write3.unchanged(older.reason), ...about };
  const urgent = site !== void 0 && calls2.some(reducesHarm);
  if (!collection.wired) {
    const message = `ENS does not name the router ${collection.router} for ${collection.parent}.`;
    write3.warn({ code: "NotResolved", message });
  }
  const data = interfaceOf("Forwarder").encodeFunctionData("execute", [{ ...request2, value: 0 }]);
  const [only, second] = orders;
  const single = second === void 0 ? only : void 0;
  const submit2 = () => write3.submit({
    summary: single ?? (only ? `Make ${orders.length} changes to ${callee.name}` : `Cancel request number ${request2.nonce} of ${request2.from}`),
    effects: [
      ...single ? [] : orders.map((order) => `${order}.`),
      `${request2.from} signed it, and it is valid until ${formatTime(request2.deadline)}.`
    ],
    // An estimate covers only what the call needs now, and not all that its signer allowed for.
    steps: [{ to: request2.forwarder, data, minGas: urgent ? request2.gas + FORWARDING_GAS : void 0 }],
    site: site?.address,
    urgent: urgent && options.replaceStuck !== false
  });
  const result = await (site && single && calls2.some(endsRole) ? watchingForBuilds(write3, write3.at(site), submit2) : submit2());
  if (site) await confirmRelayed(write3, site, calls2);
  const event = (name) => site && write3.event(SITE2, site.address, name);
  const published = event("BuildPublished");
  if (site && (event("LiveVersionSet") || published?.promotableAt === 0n)) await confirmLive(write3, site);
  const relayed = { ...result, ...about };
  if (!published) return relayed;
  const [version3, promotableAt] = [Number(published.version), Number(published.promotableAt) || void 0];
  relayed.effects.push(
    `The build is v${version3}, ${promotableAt ? `pending until ${formatTime(promotableAt)}` : "live"}.`
  );
  return { ...relayed, version: version3, status: promotableAt ? "pending" : "live", promotableAt };
});
async function findTarget2(chain, request2, parent) {
  const { chainId, to, forwarder, gas } = request2;
  if (chainId !== chain.chainId) {
    const message = `The request is for chain ${chainId}, and ${chain.endpoint} is on chain ${chain.chainId}.`;
    throw new SitemintError("input", "WrongChain", message, { remedy: "Use a node of the request's chain." });
  }
  const target = await identify(chain, to, parent);
  const trusted = target && await routerContract({ chain, collection: target.collection }).trustedForwarder();
  if (target && trusted === forwarder && gas <= MAX_GAS) return target;
  const problem = !target ? `is for ${to}, which is no Sitemint contract${parent === void 0 ? "" : " of the given parent"} on this chain` : trusted === forwarder ? "asks for more gas than a transaction may use" : `names ${forwarder} as the forwarder, which is ${trusted}`;
  throw new SitemintError("input", "InvalidRequest", `The request ${problem}.`, {
    remedy: "Do not relay it. Check the node, and where the file came from."
  });
}
async function identify(chain, to, parent) {
  const contract = siteContract({ chain, address: to });
  const [router = to, tokenId] = await Promise.all([probe(contract.router()), probe(contract.tokenId())]);
  if (tokenId !== void 0) {
    const site = await findSite({ chain, site: to, parent });
    return { collection: site.collection, site, callee: { abi: SITE2, name: site.name, isSite: true } };
  }
  const collection = await (parent === void 0 ? vouchedCollection(chain, router) : findCollection({ chain, parent }));
  if (collection?.router !== router) return void 0;
  if (to !== router && to !== await contractRecord(chain, collection.parent, "mirrors")) return void 0;
  const abi = to === router ? ROUTER : interfaceOf("MirrorRegistry");
  return { collection, callee: { abi, name: collection.parent, isSite: false } };
}
async function checkCurrent(chain, { forwarder, from, nonce, deadline }) {
  const [next, now] = await Promise.all([contractAt(chain, "Forwarder", forwarder).nonces(from), chainTime(chain)]);
  if (nonce < next) {
    const message = `The request was already relayed, or another request of ${from} took its place.`;
    throw new SitemintError("refused", "RequestUsed", message, {
      remedy: "If its change is missing, have it signed again."
    });
  }
  if (deadline < now) {
    throw new SitemintError("refused", "RequestExpired", `The request expired at ${formatTime(deadline)}.`, {
      remedy: SIGN_AGAIN3
    });
  }
  if (nonce > next) {
    const message = `The request is number ${nonce} of ${from}, and number ${next} must come first.`;
    throw new SitemintError("refused", "RequestOutOfOrder", message, { remedy: "Relay the earlier request first." });
  }
}
async function simulateInner(chain, { forwarder, to, data, from, gas }) {
  const call = { to, data: (0, import_ethers35.concat)([data, from]) };
  const needed = await estimateGas(chain, forwarder, call);
  if (needed <= gas + intrinsicGas(call.data)) return;
  const message = `The request allows ${gas} gas, and its call now needs about ${needed}.`;
  throw new SitemintError("refused", "InsufficientGas", message, { remedy: SIGN_AGAIN3 });
}
function intrinsicGas(data) {
  return 21e3 + data.length / 2 * 40;
}

// src/core/site/minter.ts
var MINTER_ROLE = COLLECTION_ROLES.indexOf("minter");
var MINTER_INTERFACE = "0xbdcb6d7e";
async function findMinter(options) {
  const collection = await atBlock(options.collection);
  const { chain } = collection;
  const members = await routerContract({ chain, collection }).roleMembers(MINTER_ROLE);
  const found = await Promise.all(
    [...members].map(async (address2) => {
      const minter = contractAt(chain, "SiteMinter", address2);
      const [sells, router, fee] = await Promise.all([
        probe(minter.supportsInterface(MINTER_INTERFACE)),
        probe(minter.router()),
        probe(minter.fee())
      ]);
      return sells && router === collection.router && fee !== void 0 ? { address: address2, fee: String(fee) } : void 0;
    })
  );
  return found.find(Boolean);
}

// src/core/site/purchase.ts
var import_ethers37 = require("ethers");

// src/core/chain/ether.ts
var import_ethers36 = require("ethers");
var MAX_ETHER = 1000000n * 10n ** 18n;
function parseEther(given) {
  const text3 = typeof given === "number" ? given.toLocaleString("en-US", { useGrouping: false, maximumFractionDigits: 18 }) : given;
  const amount3 = /^(\d{0,30}\.\d{1,18}|\d{1,30})\s*(?:eth|ether)?$/i.exec(trimPasted(text3))?.[1];
  const wei = amount3 === void 0 ? void 0 : (0, import_ethers36.parseUnits)(amount3, "ether");
  if (wei !== void 0 && wei < MAX_ETHER) return wei;
  throw new SitemintError("input", "InvalidAmount", `${describePasted(text3)} is not an amount of ether.`, {
    remedy: "Give ether and not wei, with a point for decimals, such as 0.01."
  });
}

// src/core/site/purchase.ts
var MINTER_GAS = 9e4;
var CONSENT_SECONDS = 86400;
var USABLE_SECONDS = 23 * 3600;
var POLL_MS = 2e3;
var fieldsOf = (type, ...names) => names.map((name) => ({ name, type }));
var CONSENT_TYPES = {
  Consent: [
    ...fieldsOf("address", "to"),
    ...fieldsOf("string", "label"),
    ...fieldsOf("Profile", "profile"),
    ...fieldsOf("bytes", "contenthash", "commit"),
    ...fieldsOf("uint256", "deadline")
  ],
  Profile: fieldsOf("string", ...PROFILE_FIELDS)
};
var Purchase = class {
  constructor(write3, collection, minter, options) {
    this.write = write3;
    this.collection = collection;
    this.minter = minter;
    this.options = options;
    this.limit = options.maxPrice === void 0 ? BigInt(minter.fee) : parseEther(options.maxPrice);
  }
  write;
  collection;
  minter;
  options;
  /** The most that the buyer has agreed to pay, in wei. */
  limit;
  /**
   * Throws whatever would fail the reveal, before anything is uploaded or paid, and gets the price accepted.
   * @param mint The call that the minter will make to the router.
   */
  async check({ to, label }, mint3) {
    const { write: write3, collection, minter, options } = this;
    const { chain, from, via } = write3;
    if (via.mode === "sign" || via.mode === "safe") {
      const message = `${from} has no Minter role, so it must buy the site. That takes two transactions with a secret, which no Safe file or signed request can hold.`;
      throw new SitemintError("input", "PurchaseNeedsKey", message, {
        remedy: "Buy it with a key, and then transfer it."
      });
    }
    const signer = options.ownerSigner && (await openAccount(options.ownerSigner)).address;
    if (to !== from && to !== signer) {
      throw new SitemintError(
        "refused",
        "RecipientNotConsenting",
        `The minter sells ${to} a site only with its signature.`,
        {
          remedy: "Buy it from that account, or buy it for yourself and then transfer it."
        }
      );
    }
    const [blocked] = await Promise.all([
      routerContract({ chain, collection }).isAccountBlocked(from),
      contractAt(chain, "SiteMinter", minter.address).requireForSale(label),
      callAt(chain, { ...mint3, from: minter.address })
    ]);
    if (blocked)
      throw new SitemintError("refused", "AccountBlocked", `The operator has blocked the account ${from}.`, {
        remedy: "Ask the operator to unblock it."
      });
    const fee = this.requireAffordable(BigInt(minter.fee));
    await write3.requireFunds({
      ...mint3,
      value: fee,
      assumedGas: await estimateGas(chain, minter.address, mint3) + MINTER_GAS
    });
    if (via.mode === "dry-run" || fee === 0n || options.maxPrice !== void 0 || options.confirm) return;
    if (await options.acceptPrice?.(fee)) return;
    throw new SitemintError(
      "input",
      "PriceNotAccepted",
      `A site costs ${(0, import_ethers37.formatEther)(fee)} ETH, and that was not accepted.`,
      {
        remedy: "Give the most that you will pay, in ether, as the maximum price."
      }
    );
  }
  /** The steps that are left. A commitment that an earlier run made is used, and not paid for again. */
  async plan(order, mint3) {
    const { write: write3, minter } = this;
    const abi = interfaceOf("SiteMinter");
    const [secret, consent] = [await this.saltOf(order), await this.consentTo(order)];
    const readyAtOf = async (salt2) => Number(await contractAt(write3.chain, "SiteMinter", minter.address).readyAt(commitmentOf(order, salt2)));
    const [first, now, gas] = await Promise.all([
      readyAtOf(secret),
      chainTime(write3.chain),
      estimateGas(write3.chain, minter.address, mint3)
    ]);
    const salt = first !== 0 && now > first + USABLE_SECONDS ? (0, import_ethers37.keccak256)(secret) : secret;
    const call = {
      to: minter.address,
      data: abi.encodeFunctionData("mint", [order, salt, ...consent]),
      value: BigInt(minter.fee)
    };
    const reveal = { ...call, assumedGas: gas + MINTER_GAS, whenDue: () => this.waitToReveal(call) };
    const price = `It costs ${(0, import_ethers37.formatEther)(minter.fee)} ETH, paid to the operator, besides gas.`;
    if (await readyAtOf(salt) !== 0)
      return { steps: [reveal], effects: [price, "The commitment from an earlier try is used."] };
    const commit = { to: minter.address, data: abi.encodeFunctionData("commit", [commitmentOf(order, salt)]) };
    return {
      steps: [commit, reveal],
      effects: [price, "It takes two transactions, a minute apart, so that nobody can take the label in between."]
    };
  }
  /** A key signs the same words the same way, so the next run finds the secret again with nothing kept on disk. */
  async saltOf(order) {
    const { via } = this.write;
    if (via.mode !== "send") return import_ethers37.ZeroHash;
    const types = { Secret: [...fieldsOf("string", "purpose"), ...fieldsOf("bytes32", "order")] };
    const words2 = { purpose: "Hide this order until it is revealed", order: commitmentOf(order, import_ethers37.ZeroHash) };
    return (0, import_ethers37.keccak256)(await via.account.signTypedData(this.domain(), types, words2));
  }
  async consentTo(order) {
    const { write: write3, options } = this;
    if (order.to === write3.from || write3.via.mode !== "send" || !options.ownerSigner) return [0, "0x"];
    const [account, now] = await Promise.all([openAccount(options.ownerSigner), chainTime(write3.chain)]);
    const deadline = now + CONSENT_SECONDS;
    const profile2 = Object.fromEntries(PROFILE_FIELDS.map((field, index) => [field, order.profile[index]]));
    return [deadline, await account.signTypedData(this.domain(), CONSENT_TYPES, { ...order, profile: profile2, deadline })];
  }
  /** Only the node knows when its clock has passed the wait. The fee is the one that holds then. */
  async waitToReveal(call) {
    const { write: write3, minter } = this;
    const deadline = Date.now() + (write3.via.mode === "send" ? write3.via.timeoutMs : 0);
    for (; ; ) {
      await write3.lookAgain();
      const value = this.requireAffordable(await contractAt(write3.chain, "SiteMinter", minter.address).fee());
      try {
        await estimateGas(write3.chain, write3.from, { ...call, value });
        return { ...call, value };
      } catch (error) {
        if (!(error instanceof RevertError && error.code === "CommitmentTooNew") || Date.now() > deadline) throw error;
      }
      write3.progress("wait", "Waiting for the commitment to be a minute old");
      await sleep(write3.chain.local ? POLL_MS / 4 : POLL_MS, write3.signal);
    }
  }
  requireAffordable(fee) {
    if (fee <= this.limit) return fee;
    const message = `A site now costs ${(0, import_ethers37.formatEther)(fee)} ETH, which is over the ${(0, import_ethers37.formatEther)(this.limit)} ETH that you accepted.`;
    throw new SitemintError("refused", "PriceTooHigh", message, {
      remedy: "If you accept that, try again with a higher maximum price."
    });
  }
  domain() {
    return {
      name: "SiteMinter",
      version: "1",
      chainId: this.write.chain.chainId,
      verifyingContract: this.minter.address
    };
  }
};
function commitmentOf(order, salt) {
  const { inputs } = interfaceOf("SiteMinter").getFunction("commitmentOf");
  return (0, import_ethers37.keccak256)(import_ethers37.AbiCoder.defaultAbiCoder().encode(inputs, [order, salt]));
}

// src/core/site/supply.ts
var SOME_CONTENTHASH = `0xe30101701220${"11".repeat(32)}`;

// src/core/site/mint.ts
async function mintSupplied(write3, options, supplyOf2) {
  if (write3.hasEarlier) await write3.lookAgain();
  const { source, storage } = options;
  const collection = write3.at(options.collection);
  const { chain, router, parent } = collection;
  const label = labelUnder(parent, options.label);
  const name = `${label}.${parent}`;
  checkSource(options);
  const owner = await resolveAccount({ chain, account: options.to ?? write3.from });
  const profile2 = profileBytes({ ...options.profile, name: options.profile?.name ?? label });
  const callWith = (contenthash2, commit2) => ({
    to: router,
    data: encodeWithBytes(ROUTER.getFunction("mint"), [owner, utf8ToBytes(label), profile2, contenthash2, `0x${commit2}`])
  });
  const lasting = { ...collection, chain: { ...chain, block: void 0 } };
  const resultOf = (result2, site2, build4) => {
    return {
      ...result2,
      commit: "",
      storedAt: [],
      ...build4,
      name,
      owner,
      site: site2,
      tokenId: site2?.tokenId,
      address: site2?.address
    };
  };
  const supply = source !== void 0 && storage ? supplyOf2({ source, storage }) : void 0;
  write3.progress("check", `Checking that ${write3.from} may mint ${name}`);
  const contract = routerContract({ chain, collection });
  const minter = await contract.hasRole(MINTER_ROLE, write3.from) ? void 0 : await findMinter({ collection });
  const [tokenId, { site: address2, holder }] = minter ? await Promise.all([contract.tokenIdOf(label), contract.lookup(label)]) : [0n, {}];
  if (address2 && holder === owner) {
    const [content2, first] = [(await supply?.(write3))?.content, await siteContract({ chain, address: address2 }).getBuild(1)];
    if (!content2 || content2.contenthash.hex === first.contenthash) {
      return resultOf(
        write3.unchanged(`${name} already belongs to ${owner}.`),
        describeSite(lasting, address2, tokenId, label),
        content2
      );
    }
  }
  const purchase = minter && new Purchase(write3, collection, minter, options);
  const trial = callWith(supply ? SOME_CONTENTHASH : "0x", "");
  await (purchase ? purchase.check({ to: owner, label }, trial) : Promise.all([write3.tryCall(trial), supply && write3.requireFunds(trial)]));
  let build3;
  if (supply) {
    const { content: content2, store } = await supply(write3);
    build3 = { ...content2, ...await store({ name }) };
    await write3.lookAgain();
  }
  const [contenthash, commit] = [build3?.contenthash.hex ?? "0x", build3?.commit ?? ""];
  const call = callWith(contenthash, commit);
  const order = { to: owner, label, profile: profile2.map(bytesToUtf8), contenthash, commit: `0x${commit}` };
  const { steps = [call], effects = [] } = await purchase?.plan(order, call) ?? {};
  const result = await write3.submit({
    summary: `Mint ${name} for ${owner}`,
    effects: [build3 ? `It serves ${build3.contenthash.text} as v1.` : "It has no build yet.", ...effects],
    steps
  });
  const minted = write3.event(ROUTER, router, "SiteMinted");
  const site = minted && describeSite(lasting, minted.site, minted.tokenId, label);
  const paid = minter && write3.event(interfaceOf("SiteMinter"), minter.address, "SiteSold")?.fee;
  if (site) await confirmLive(write3, site, true);
  return { ...resultOf(result, site, build3), price: minter && String(paid ?? minter.fee) };
}
function labelUnder(parent, text3) {
  const name = text3.includes(".") ? parseName(text3) : text3;
  return parseLabel(name.endsWith(`.${parent}`) ? name.slice(0, -parent.length - 1) : name);
}
function checkSource({ source, storage, commit }) {
  if (source !== void 0 && !storage) {
    throw new SitemintError("input", "StorageRequired", "A first build needs storage.", {
      remedy: "Give a block store."
    });
  }
  if (source === void 0 && parseCommit(commit ?? "") !== "") {
    throw new SitemintError("input", "EmptyContenthash", "A commit was given with no first build.", {
      remedy: "Give the folder too, or leave the commit out."
    });
  }
}

// src/core/site/publish.ts
var MAX_OVERTAKINGS = 16;
var SOME_COMMIT = "11".repeat(20);
async function publishSupplied(write3, options, supply) {
  const { site } = options;
  write3.progress("check", `Checking that ${write3.from} may publish to ${site.name}`);
  const trial = { to: site.address, data: publishData({ hex: SOME_CONTENTHASH }, SOME_COMMIT) };
  const funds = early(write3.requireFunds(trial));
  const [, first] = await Promise.all([write3.tryCall(trial), getHistory({ site }), readReview(write3, site)]);
  const { content: content2, store } = await supply(write3);
  let history2 = first;
  let readAt = site.chain.block;
  let stored;
  async function lookAgain() {
    await write3.lookAgain();
    const now = write3.at(site);
    if (now.chain.block === readAt) return findRepeated(options, history2, content2);
    readAt = now.chain.block;
    [history2] = await Promise.all([
      updateHistory(now, history2, (build3) => hasContent(build3, content2)),
      readReview(write3, now)
    ]);
    return findRepeated(options, history2, content2);
  }
  async function holdBack() {
    const older = await checkNewer(options, content2, history2.builds, (warning) => write3.warn(warning));
    if (!older) return void 0;
    const result = write3.unchanged(older.reason);
    return { ...result, ...content2, version: older.version ?? 0, status: "superseded", storedAt: [] };
  }
  let repeated = write3.hasEarlier || await findRepeated(options, history2, content2) ? await lookAgain() : void 0;
  if (repeated) {
    stored = await store({ name: site.name, base: content2.contenthash.cid, repeated: true });
  } else {
    const held2 = await holdBack();
    if (held2) return held2;
    await funds;
    const base = history2.builds.find(({ live: live2 }) => live2) ?? history2.builds.find(({ status: status3 }) => status3 === "pending");
    stored = await store({ name: site.name, base: base?.contenthash.cid });
    repeated = await lookAgain();
  }
  for (let overtaken = 1; !repeated; overtaken++) {
    const held2 = await holdBack();
    if (held2) return { ...held2, ...stored };
    try {
      return { ...await submit(write3, write3.at(site), content2, history2, options), ...content2, ...stored };
    } catch (error) {
      const replaced2 = error instanceof SitemintError && error.code === "TransactionReplaced";
      const raced = error instanceof NonceConflictError || error instanceof SitemintError && error.code === "BuildNotPending";
      if (!replaced2 && !(raced && overtaken < MAX_OVERTAKINGS)) throw error;
      repeated = await lookAgain();
      if (replaced2 && !repeated) throw error;
    }
  }
  return { ...await repeat(write3, write3.at(site), content2, repeated), ...stored };
}
function publishData(contenthash, commit) {
  return SITE2.encodeFunctionData("publish", [contenthash.hex, `0x${commit}`]);
}
async function readReview(write3, site) {
  const [owner, review3, lapses, links] = await Promise.all([
    getOwner(site),
    readReviewState(site),
    lapseEffects(site),
    linkEffects(site)
  ]);
  return review3.delay > 0 && owner !== write3.from ? { reviewed: true, effects: [waitEffect(review3), ...lapses] } : { reviewed: false, effects: ["It goes live at once.", ...lapses, ...links] };
}
async function submit(write3, site, { contenthash, commit }, { total: total2, builds }, { promoteFirst }) {
  const { reviewed, effects } = await readReview(write3, site);
  const summary = `Publish ${contenthash.text} to ${site.name}`;
  const plain = { data: publishData(contenthash, commit), effects };
  const passed = reviewed ? await findPromotable(site, builds) : void 0;
  if (passed && !promoteFirst) write3.warn(lapseWarning(passed));
  const { data, ...words2 } = passed && promoteFirst ? await afterPromoting(site, passed, plain.data) : plain;
  const result = await submitToSite(write3, site, data, { summary, ...words2, once: true });
  const published = write3.event(SITE2, site.address, "BuildPublished");
  const promotableAt = Number(published?.promotableAt) || void 0;
  const status3 = (published ? promotableAt : reviewed) ? "pending" : "live";
  if (status3 === "live" || passed && promoteFirst) await confirmLive(write3, site, status3 === "live");
  return { ...result, version: published ? Number(published.version) : total2 + 1, status: status3, promotableAt };
}
function hasContent(build3, { contenthash }) {
  return build3.contenthash.text === contenthash.text;
}
async function findRepeated(options, { builds }, content2) {
  const { site, force } = options;
  const [live2, pending] = [builds.find((build3) => build3.live), builds.find(({ status: status3 }) => status3 === "pending")];
  const repeated = [live2, pending].find((build3) => build3 && hasContent(build3, content2));
  if (repeated && pending && !hasContent(pending, content2) && await follows(options, content2, pending))
    return void 0;
  if (!repeated && !force) refuseRevoked(site, builds, content2.contenthash);
  return repeated;
}
async function repeat(write3, site, content2, build3) {
  const { version: version3, live: live2, commit } = build3;
  const contract = siteContract(site);
  const [pending, time] = await Promise.all([contract.pendingVersion(), contract.promotableAt()]);
  if (live2 && pending !== 0n && !hasContent(await getBuild({ site, version: Number(pending) }), content2)) {
    const message = `v${pending} has other content and is still pending. Revoke it if it should not go live.`;
    write3.warn({ code: "OtherBuildPending", message });
  }
  const state = live2 ? "live" : `pending, until ${formatTime(time)},`;
  const result = write3.unchanged(`${content2.contenthash.text} is already ${state} as v${version3} of ${site.name}.`);
  const promotableAt = live2 ? void 0 : Number(time);
  return { ...result, ...content2, commit, version: version3, status: live2 ? "live" : "pending", promotableAt, storedAt: [] };
}

// src/node/publish/source.ts
var import_node_fs13 = require("node:fs");
var import_node_path11 = require("node:path");

// src/core/storage/supply.ts
var NOWHERE = { get: async () => void 0, put: async () => void 0 };
function pastedSupply(contenthash, options, inspect = warnOfNoIndex) {
  return async (write3) => {
    const { cid, text: text3, mutable } = contenthash;
    checkCopyOptions(options, options.storage);
    const content2 = { contenthash, commit: parseCommit(options.commit ?? "") };
    if (cid && isRawCid(cid)) throw notAFolder(cid);
    if (mutable) {
      const message = `What ${text3} serves can change with no transaction, which defeats review and rollback. Only the owner can promote it.`;
      write3.warn({ code: "MutableContent", message });
    }
    if (!cid) {
      const message = `Sitemint cannot fetch ${text3}, so check yourself that it is there.`;
      write3.warn({ code: "ContentUnchecked", message });
    }
    if (options.commit === void 0) warnNoCommit(write3, "the content was not packed from a folder here");
    return { content: content2, store: (destination) => storeBuild(write3, options, content2, destination, inspect) };
  };
}
async function storeBuild(write3, { storage, fetchBack, minCopies }, { contenthash: { cid: root } }, { name, base, repeated }, inspect) {
  const { signal } = write3;
  const providers = providersOf(storage);
  const keptLocally = write3.chain.local && storage.store !== void 0 && providers.length === 0;
  const nowhere = providers.length === 0 && (keptLocally || remotesOf(storage).length === 0);
  if (!root || repeated && (nowhere || write3.via.mode === "dry-run")) return { storedAt: [] };
  const missing = repeated ? void 0 : missingStorage(write3, storage);
  async function accept(summary2, near) {
    requireFolder(summary2);
    for (const warning of await inspect?.(summary2, sourceOf(storage), near) ?? []) write3.warn(warning);
    return summary2;
  }
  if (write3.via.mode === "dry-run") {
    if (missing) warnOfRealRun(write3, "would", missing);
    else if (inspect) await tryPasted(write3, storage, root, accept);
    return { storedAt: [] };
  }
  if (missing) throw missing;
  const uploads = providers.some(({ takes }) => takes !== "cid");
  const early2 = inspect && (keptLocally || uploads);
  let summary = early2 ? await accept(await fetchLocally(write3, storage, root), Boolean(storage.store)) : void 0;
  const source = storage.store ?? sourceOf(storage);
  const onProgress = ({ step, message, ...amount3 }) => write3.progress(step, message, amount3);
  const job = { storage, source, root, name, base, fetchBack, minCopies, signal, onProgress };
  const copies = new Copies(keptLocally ? { ...job, storage: {}, minCopies: void 0 } : job);
  await copies.upload();
  copies.judge();
  await copies.pin();
  copies.judge();
  await copies.fetchBack();
  for (const warning of [...copies.judge(), ...copies.unchecked()]) write3.warn(warning);
  const { places } = copies;
  if (!repeated && !places.some(({ checked }) => checked)) {
    const failures = places.flatMap(({ remote, failure }) => (remote && failure) ?? []);
    if (failures.length > 0) throw allFailed(failures);
    write3.progress("fetch", "Checking the local store");
    summary ??= copies.summary = await verifyBuild({ source, root, signal });
  }
  if (inspect && !early2 && copies.summary) summary = await accept(copies.summary, false);
  if (!write3.chain.local && providers.length === 0) {
    const message = "A gateway serves the build now, but nothing here pinned it. See that something does.";
    write3.warn({ code: "NotPinned", message });
  }
  const storedAt = [...new Set(places.filter(({ failure }) => !failure).map((place) => place.name))];
  return {
    storedAt: storedAt.length > 0 ? storedAt : ["local store"],
    ...summary && { files: summary.files, bytes: summary.bytes }
  };
}
function requireFolder(summary) {
  if (summary.type === "directory") return summary;
  throw notAFolder(summary.cid);
}
function warnNoCommit(write3, problem) {
  write3.warn({ code: "NoCommit", message: `No commit is recorded: ${problem}.` });
}
function missingStorage({ chain }, storage) {
  if (remotesOf(storage).length > 0) return void 0;
  const refusal2 = (message, remedy2) => new SitemintError("input", "RemoteStorageRequired", message, { remedy: remedy2 });
  const blind = providersOf(storage).find(({ takes }) => takes !== "cid");
  if (blind) {
    const message = `Nothing that was given can fetch the build back from ${blind.name}, which gives no blocks itself.`;
    return refusal2(message, "Add a trustless gateway that can reach it.");
  }
  if (chain.local && storage.store) return void 0;
  return storage.pinning?.length ? refusal2(
    "A pinning service takes no uploads and gives nothing back to check.",
    "Also give a Kubo node, or a gateway if something already serves the build."
  ) : refusal2(
    storage.store ? `Chain ${chain.chainId} is live, and visitors cannot fetch from the local store.` : "No storage is given.",
    "Give a provider or a Kubo node to upload to, or a gateway if the build is already hosted."
  );
}
async function tryPasted(write3, storage, root, accept) {
  write3.progress("fetch", `Fetching ${root}`);
  try {
    await accept(await verifyBuild({ source: sourceOf(storage), root, signal: write3.signal }), false);
  } catch (error) {
    if (!(error instanceof SitemintError) || error.kind !== "network") throw error;
    warnOfRealRun(write3, "may", error);
  }
}
function warnOfRealRun(write3, chance, { code, message, remedy: remedy2 = "" }) {
  write3.warn({ code, message: `A real run ${chance} fail. ${message} ${remedy2}`.trim() });
}
function fetchLocally(write3, storage, root) {
  const onProgress = ({ bytes: done }) => write3.progress("fetch", `Fetching ${root}`, { done });
  const remotes = [.../* @__PURE__ */ new Set([...storage.gateways ?? [], ...remotesOf(storage)])];
  return fetchBuild({ root, remotes, into: storage.store ?? NOWHERE, signal: write3.signal, onProgress });
}
async function warnOfNoIndex({ hasIndex }) {
  return hasIndex ? [] : [{ code: "NoIndex", message: "The build has no index.html, so the site has no home page." }];
}
function notAFolder(cid) {
  return new SitemintError("input", "NotAFolder", `ipfs://${cid} is a single file, and a build is a folder.`, {
    remedy: "Put the file in a folder as index.html, and publish that."
  });
}

// src/node/publish/local-build.ts
var import_node_fs12 = require("node:fs");
function isCar(path) {
  return outputKindAt(path) === "car" || /\.car$/i.test(path) && isFile(path);
}
function loadLocalBuild(options) {
  return isCar(options.path) ? loadCar(options) : packFolder({ ...options, folder: options.path });
}
async function loadCar(options) {
  const { path, store, signal, onProgress } = options;
  const subject = `The CAR ${quote(path)}`;
  const source = new Spool();
  const refusal2 = (fault) => new SitemintError("input", "InvalidCar", `${subject} ${fault}.`, {
    remedy: "Make it again, as sitemint pack --car does."
  });
  try {
    const totalBytes = (0, import_node_fs12.statSync)(path).size;
    checkLimit("bytes", totalBytes / 2, subject);
    const roots = [];
    let count3 = 0;
    for await (const block of readCar((0, import_node_fs12.createReadStream)(path), subject, roots)) {
      signal?.throwIfAborted();
      checkLimit("blocks", ++count3, subject);
      await source.add(block);
      onProgress?.({ bytes: source.size, totalBytes });
    }
    const [root, ...others] = new Set(roots);
    if (!root || others.length > 0) throw refusal2(`has ${roots.length} roots, and a build has one`);
    const { files, bytes, blocks } = requireFolder(await verifyBuild({ source, root, signal }));
    const warnings = await checkBlocks({ source, root }, { ...options, everyByte: true });
    if (store) await verifyBuild({ source, root, signal, onBlock: (cid, block) => store.put(cid, block) });
    return { cid: root, files, bytes, blocks, warnings };
  } catch (error) {
    if (!(error instanceof SitemintError)) throw signal?.aborted ? error : fileError(error, "read", path);
    throw error.code === "BlockMissing" ? refusal2("holds only part of its build") : error;
  } finally {
    await source.close();
  }
}
function isFile(path) {
  try {
    return (0, import_node_fs12.statSync)(path).isFile();
  } catch {
    return false;
  }
}

// src/node/publish/source.ts
function supplyOf(options) {
  return async (write3) => {
    const { source: path, storage } = options;
    const checks = { ...options, secrets: secretsOf(options), signal: write3.signal };
    const pasted = (0, import_node_fs13.existsSync)(path) ? void 0 : asContenthash(path);
    if (pasted) {
      const inspect = ({ cid: root }, source, everyByte) => checkBlocks({ source, root }, { ...checks, everyByte });
      return pastedSupply(pasted, options, inspect)(write3);
    }
    checkCopyOptions(options, storage);
    const given = options.commit === void 0 ? void 0 : parseCommit(options.commit);
    const { cid, files, bytes, warnings } = await loadLocalBuild({
      ...checks,
      path,
      store: write3.via.mode === "dry-run" ? void 0 : storage.store,
      onProgress: ({ bytes: done, totalBytes: total2 }) => write3.progress("pack", "Packing", { done, total: total2 })
    });
    for (const warning of warnings) write3.warn(warning);
    const contenthash = decodeContenthash(cidToContenthash(cid));
    const content2 = { contenthash, commit: given ?? await commitOf(write3, options), files, bytes };
    return { content: content2, store: (destination) => storeBuild(write3, options, content2, destination) };
  };
}
function repositoryOf(source) {
  return !(0, import_node_fs13.existsSync)(source) ? "." : isCar(source) ? (0, import_node_path11.dirname)(source) : source;
}
async function commitOf(write3, { source, storage }) {
  const found = await findCommit(repositoryOf(source), { store: storage.store.directory, isBuild: !isCar(source) });
  if ("commit" in found) return found.commit;
  warnNoCommit(write3, found.problem);
  return "";
}
function secretsOf({ secrets = [], via, storage }) {
  const { privateKey } = "signer" in via ? via.signer : {};
  const tokens = placesOf(storage).flatMap(({ provider, remote }) => (provider ?? remote)?.secrets?.() ?? []);
  return [...secrets, ...typeof privateKey === "string" ? [privateKey] : [], ...tokens];
}
function asContenthash(text3) {
  try {
    return parseContenthash(text3);
  } catch (error) {
    const meantAsOne = /^\W*([a-z]{2,}:\/\/|\/ip[fn]s\/|(baf|qm|k51|0x)\w{30})/i.test(text3);
    if (meantAsOne || error.code !== "InvalidContenthash") throw error;
    return void 0;
  }
}

// src/node/publish/publish.ts
var publish = defineWrite(
  (write3, options) => publishSupplied(write3, { isAncestor: ancestryIn(repositoryOf(options.source)), ...options }, supplyOf(options))
);
var mint = defineWrite(
  (write3, options) => mintSupplied(write3, options, (source) => supplyOf({ ...options, ...source }))
);

// src/cli/inputs/builds.ts
var import_node_fs14 = require("node:fs");

// src/core/review/pairs.ts
var NAME2 = /[\w-]{8,}/g;
var SAMPLED_BYTES = 2 ** 18;
var MAX_SAMPLED_FILES = 1e3;
var MAX_FILES_WITH_WORD = 8;
var MIN_LIKENESS = 0.5;
async function pairFiles(source, differences) {
  const pairs = /* @__PURE__ */ new Map();
  const [removed, added] = [/* @__PURE__ */ new Set(), /* @__PURE__ */ new Set()];
  for (const { change, before, after } of differences) {
    const { path } = change;
    const pair = { change, before: before && { ...before, path }, after: after && { ...after, path } };
    pairs.set(change, pair);
    const side = pair.before ?? pair.after;
    if (side && !(before && after)) (before ? removed : added).add({ change, side });
  }
  const names = /* @__PURE__ */ new Map();
  function join16(old, current2) {
    if (!removed.has(old) || !added.has(current2)) return;
    removed.delete(old);
    added.delete(current2);
    pairs.delete(old.change);
    const moved = withoutHashes(old.side) !== withoutHashes(current2.side);
    pairs.set(current2.change, { change: current2.change, before: old.side, after: current2.side, moved });
    old.change.renamedTo = current2.side.path;
    current2.change.renamedFrom = old.side.path;
    if (!moved) learnNames(names, old.side.path, current2.side.path);
  }
  function* groups(keyOf2) {
    const byKey = /* @__PURE__ */ new Map();
    for (const [index, list5] of [removed, added].entries()) {
      for (const lone of list5) {
        const key = keyOf2(lone.side);
        if (!byKey.has(key)) byKey.set(key, [[], []]);
        byKey.get(key)?.[index]?.push(lone);
      }
    }
    for (const group of byKey.values()) if (group[0].length > 0 && group[1].length > 0) yield group;
  }
  function joinInOrder([olds, currents]) {
    const bySize = (list5) => list5.toSorted((a, b) => a.side.size - b.side.size);
    const sorted = bySize(currents);
    bySize(olds).forEach((old, index) => sorted[index] && join16(old, sorted[index]));
  }
  let sampled = 0;
  async function joinByLikeness([olds, currents], least) {
    if (isUnread(olds[0]?.side.path ?? "") || (sampled += olds.length + currents.length) > MAX_SAMPLED_FILES) return;
    for (const [likeness, old, current2] of await likenesses(source, olds, currents))
      if (likeness > least) join16(old, current2);
  }
  for (const group of groups((side) => `${side.cid} ${withoutHashes(side)}`)) joinInOrder(group);
  for (const list5 of [removed, added]) for (const lone of list5) if (lone.side.type !== "file") list5.delete(lone);
  for (const group of groups(withoutHashes)) if (group.flat().length > 2) await joinByLikeness(group, 0);
  const later = new Map([...pairs.values()].map(({ before, after }) => [`${before?.path}.map`, `${after?.path}.map`]));
  for (const group of groups(({ path }) => isSourceMap(path) && later.get(path) || path)) joinInOrder(group);
  for (const group of groups(withoutHashes)) joinInOrder(group);
  for (const group of groups(({ cid }) => cid)) joinInOrder(group);
  for (const group of groups(({ path }) => /\.([cm]?js|css)$/.exec(path)?.[1] ?? path))
    await joinByLikeness(group, MIN_LIKENESS);
  const rename2 = (text3) => names.size > 0 ? text3.replace(NAME2, (name) => names.get(name) ?? name) : text3;
  return { pairs: [...pairs.values()], rename: rename2 };
}
function markNamesOnly({ change, before, after, moved }, rename2, old, current2) {
  const same = before?.cid === after?.cid || old !== void 0 && current2 !== void 0 && isRenamed(old, current2, rename2);
  if (before && after && same && !moved) change.namesOnly = true;
}
function isRenamed(old, current2, rename2) {
  let offset = 0;
  for (const [piece] of old.matchAll(/[^]{1,16384}[\w-]{0,256}/g)) {
    const renamed = rename2(piece);
    if (!current2.startsWith(renamed, offset)) return false;
    offset += renamed.length;
  }
  return offset === current2.length;
}
function withoutHashes({ path, type }) {
  const hashed = /\.html?$/.test(path) ? path : path.replace(/(?<=[-.])[\w-]{8}(?=(\.[a-z\d]{1,7})+$)/, "#");
  return (type === "directory" ? `${path}/` : hashed).replace(/(?<=^|\/)[\w-]{20,22}(?=\/)/g, "#").replace(/(?<![a-z\d])(?!0x)[a-z\d]{8,}/gi, (word) => /\d|^[a-f]+$|[a-z][A-Z].*[A-Z]/.test(word) ? "#" : word);
}
function learnNames(names, from, to) {
  for (const separator of [/[^\w-]/, /\W/]) {
    const [olds, currents] = [from.split(separator), to.split(separator)];
    if (olds.length !== currents.length) continue;
    for (const [index, old] of olds.entries()) {
      const isWord = /^[a-z]+$/.test(old) && /[g-z]/.test(old);
      if (old !== currents[index] && old.length >= 8 && !isWord) names.set(old, currents[index] ?? old);
    }
  }
}
async function likenesses(source, olds, currents) {
  const wordsOf = async ({ side: { cid } }) => new Set(decodeText(await readFile({ source, cid, maxBytes: SAMPLED_BYTES })).match(/[a-z]{4,12}/gi));
  const holders = /* @__PURE__ */ new Map();
  const sizes = /* @__PURE__ */ new Map();
  for (const old of olds) {
    const words2 = await wordsOf(old);
    sizes.set(old, words2.size);
    for (const word of words2) if (!holders.get(word)?.push(old)) holders.set(word, [old]);
  }
  const found = [];
  for (const current2 of currents) {
    const words2 = await wordsOf(current2);
    const shared = /* @__PURE__ */ new Map();
    for (const word of words2) {
      const having = holders.get(word) ?? [];
      if (having.length <= MAX_FILES_WITH_WORD) for (const old of having) shared.set(old, (shared.get(old) ?? 0) + 1);
    }
    for (const [old, count3] of shared) found.push([count3 / Math.max(words2.size, sizes.get(old) ?? 0), old, current2]);
  }
  return found.sort(([a], [b]) => b - a);
}

// src/core/review/patch/patch.ts
var import_diff2 = require("diff");

// src/core/review/patch/align.ts
var import_diff = require("diff");
var MAX_DEPTH2 = 12;
var MAX_SEARCH = { tokens: 4e3, edits: 100 };
var MIN_GAP = 24;
function findEdits(old, current2) {
  const partners = align(old.ids, current2.ids);
  unmatchOtherVariables(partners, old.bindings, current2.bindings);
  const edits = [];
  for (let i = 0, j = 0; i < partners.length || j < current2.ids.length; i++, j++) {
    const [firstOld, first] = [i, j];
    while (partners[i] === -1) i++;
    j = partners[i] ?? current2.ids.length;
    if (i === firstOld && j === first) continue;
    const edit = [...span(old, firstOld, i), ...span(current2, first, j)];
    const last = edits.at(-1);
    if (last && edit[2] - last[3] < MIN_GAP) [last[1], last[3]] = [edit[1], edit[3]];
    else edits.push(edit);
  }
  return edits;
}
function span({ starts, ends: ends2 }, from, to) {
  const end2 = ends2[to - 1] ?? 0;
  return [from < to ? starts[from] ?? 0 : end2, end2];
}
function align(a, b) {
  const partners = new Int32Array(a.length).fill(-1);
  const within = ([i, iEnd, j, jEnd], depth) => {
    while (i < iEnd && j < jEnd && a[i] === b[j]) partners[i++] = j++;
    while (i < iEnd && j < jEnd && a[iEnd - 1] === b[jEnd - 1]) partners[--iEnd] = --jEnd;
    if (i === iEnd || j === jEnd) return;
    const marks = depth < MAX_DEPTH2 ? landmarks(a, b, [i, iEnd, j, jEnd]) : [];
    if (marks.length > 0) {
      for (const [x, y] of marks) {
        within([i, x, j, y], depth + 1);
        partners[x] = y;
        [i, j] = [x + 1, y + 1];
      }
      return within([i, iEnd, j, jEnd], depth + 1);
    }
    if (iEnd - i + jEnd - j > MAX_SEARCH.tokens) return;
    const changes = (0, import_diff.diffArrays)(a.slice(i, iEnd), b.slice(j, jEnd), { maxEditLength: MAX_SEARCH.edits }) ?? [];
    for (const { added, removed, count: count3 } of changes) {
      if (added) j += count3;
      else if (removed) i += count3;
      else for (let left = count3; left > 0; left--) partners[i++] = j++;
    }
  };
  within([0, a.length, 0, b.length], 0);
  return partners;
}
function landmarks(a, b, [i, iEnd, j, jEnd]) {
  const places = (ids, start, end2) => {
    const found = /* @__PURE__ */ new Map();
    for (let at = start; at < end2; at++) found.set(ids[at], found.has(ids[at]) ? -1 : at);
    return found;
  };
  const inB = places(b, j, jEnd);
  const tails = [];
  for (const [id7, x] of places(a, i, iEnd)) {
    const y = inB.get(id7) ?? -1;
    if (x < 0 || y < 0) continue;
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = low + high >> 1;
      if ((tails[middle]?.y ?? 0) < y) low = middle + 1;
      else high = middle;
    }
    tails[low] = { x, y, previous: tails[low - 1] };
  }
  const run2 = [];
  for (let link2 = tails.at(-1); link2; link2 = link2.previous) run2.push([link2.x, link2.y]);
  return run2.reverse();
}
function unmatchOtherVariables(partners, olds, currents) {
  const leaders = /* @__PURE__ */ new Map();
  const vote = (binding, other) => {
    const leader = leaders.get(binding);
    if (!leader) leaders.set(binding, { other, lead: 1 });
    else if ((leader.lead += leader.other === other ? 1 : -1) < 0) Object.assign(leader, { other, lead: 1 });
  };
  const forEachPair = (visit2) => partners.forEach((partner, index) => {
    const [old, current2] = [olds[index], partner < 0 ? void 0 : currents[partner]];
    if (old && current2) visit2(old, current2, index);
  });
  forEachPair((old, current2) => {
    vote(old, current2);
    vote(current2, old);
  });
  forEachPair((old, current2, index) => {
    if (leaders.get(old)?.other !== current2 || leaders.get(current2)?.other !== old) partners[index] = -1;
  });
}

// src/core/review/parser.ts
var import_acorn = require("acorn");
var Scope = class {
  constructor(parent, holdsVars = true) {
    this.parent = parent;
    this.holdsVars = holdsVars;
  }
  parent;
  holdsVars;
  bindings;
  declare(name) {
    if (!(this.bindings ??= /* @__PURE__ */ new Map()).has(name)) this.bindings.set(name, {});
  }
  /** Undefined for a global, and for a variable whose declaration is still to be parsed. */
  find(name) {
    return this.bindings?.get(name) ?? this.parent?.find(name);
  }
};
var BIND_VAR = 1;
var DROPPED = { type: "EmptyStatement" };
var ScopedParser = class extends import_acorn.Parser {
  listener = {};
  /** Where `await` is only a name, the slash divides. */
  awaitsRegExp = false;
  scope = new Scope();
  /** The scope that ended last. */
  closed = this.scope;
  finishNode(node, type) {
    super.finishNode(node, type);
    if (node.type === "AwaitExpression") this.awaitsRegExp ||= this.input[node.argument.start] === "/";
    this.listener.onNode?.(node, this.scope);
    return node;
  }
  parseStatement(context, topLevel, exports2) {
    const exported = this.input.startsWith("export", this.lastTokStart);
    const statement = super.parseStatement(context, topLevel, exports2);
    return exported && !topLevel ? statement : DROPPED;
  }
  parseIdent(isProperty) {
    const node = super.parseIdent(isProperty);
    if (!isProperty) this.listener.variables?.push({ start: node.start, name: node.name, scope: this.scope });
    return node;
  }
  parseFunction(node, statement, ...rest) {
    return this.withOwnName(!statement, () => super.parseFunction(node, statement, ...rest));
  }
  parseClass(node, statement) {
    return this.withOwnName(!statement, () => super.parseClass(node, statement));
  }
  parseArrowExpression(node, ...rest) {
    const outer = this.scope;
    super.parseArrowExpression(node, ...rest);
    this.moveParameters(node.start, outer, this.closed);
    return node;
  }
  parseCatchClauseParam() {
    const outer = this.scope;
    const parameter = super.parseCatchClauseParam();
    this.moveParameters(parameter.start, outer, this.scope);
    return parameter;
  }
  enterScope(flags) {
    super.enterScope(flags);
    this.scope = new Scope(this.scope, this.currentScope() === this.currentVarScope());
  }
  exitScope() {
    super.exitScope();
    this.closed = this.scope;
    this.scope = this.scope.parent ?? this.scope;
  }
  declareName(name, type) {
    let { scope } = this;
    while (type === BIND_VAR && !scope.holdsVars && scope.parent) scope = scope.parent;
    scope.declare(name);
  }
  checkLocalExport() {
  }
  validateRegExpPattern() {
  }
  /** Acorn reads these parameters before it opens their scope. */
  moveParameters(start, from, to) {
    const { variables = [] } = this.listener;
    for (let at = variables.length - 1, variable; (variable = variables[at]) && variable.start >= start; at--) {
      if (variable.scope === from) variable.scope = to;
    }
  }
  /** The name of a function or class in an expression is known only inside it. */
  withOwnName(isExpression, parse2) {
    if (!isExpression) return parse2();
    const outer = this.scope;
    const own = this.scope = new Scope(outer, false);
    const node = parse2();
    if ("id" in node && node.id?.type === "Identifier") own.declare(node.id.name);
    this.scope = outer;
    return node;
  }
};
var EITHER = { allowImportExportEverywhere: true, allowAwaitOutsideFunction: true };
var EACH = [{ sourceType: "script" }, { sourceType: "module" }];
function parseScript(code, listen2) {
  let ambiguous = false;
  function read2(mode) {
    const listener = listen2();
    const onComment = (block, text3, start, end2) => {
      ambiguous ||= code.startsWith("<!--", start);
      if (typeof listener.options?.onComment === "function") listener.options.onComment(block, text3, start, end2);
    };
    const options = { ...listener.options, ...mode, onComment, allowReturnOutsideFunction: true };
    try {
      const parser = Object.assign(new ScopedParser({ ...options, ecmaVersion: "latest" }, code), { listener });
      parser.parse();
      ambiguous ||= parser.awaitsRegExp;
      return [listener];
    } catch (error) {
      if (error instanceof SyntaxError || error instanceof RangeError) return [];
      throw error;
    }
  }
  const readings = read2(EITHER);
  return readings.length > 0 && !ambiguous ? readings : EACH.flatMap(read2);
}

// src/core/review/patch/tokens.ts
var VARIABLE = 0;
var LABEL = 1;
var LONG_TOKEN = 80;
var WORD = /[\p{L}\p{N}_$-]+|\s+|[^]/gu;
var Tokeniser = class {
  ids = /* @__PURE__ */ new Map();
  /** @param rename Is applied to each token before it is numbered. */
  tokenise(text3, isScript, rename2 = String) {
    const tokens = { text: text3, starts: [], ends: [], ids: [], bindings: [] };
    const push = (start, end2, id7 = this.idOf(text3.slice(start, end2), rename2), binding) => {
      tokens.starts.push(start);
      tokens.ends.push(end2);
      tokens.ids.push(id7);
      tokens.bindings.push(binding);
    };
    const pushWords = (start, end2) => {
      for (const { 0: word, index } of text3.slice(start, end2).matchAll(WORD))
        push(start + index, start + index + word.length);
    };
    const [reading, another] = isScript ? parseScript(text3, () => new Reading()) : [];
    if (!reading || another) pushWords(0, text3.length);
    else {
      const { bounds, labels, variables } = reading;
      variables.sort((a, b) => a.start - b.start);
      for (let index = 0, next = 0; index < bounds.length; index += 2) {
        const [start = 0, end2 = 0] = [bounds[index], bounds[index + 1]];
        while ((variables[next]?.start ?? Infinity) < start) next++;
        const variable = variables[next]?.start === start && end2 > start ? variables[next] : void 0;
        const binding = variable?.scope.find(variable.name);
        if (end2 > start && labels.has(start)) push(start, end2, LABEL);
        else if (binding) push(start, end2, VARIABLE, binding);
        else if (end2 - start > LONG_TOKEN) pushWords(start, end2);
        else push(start, end2);
      }
    }
    return tokens;
  }
  idOf(written, rename2) {
    const token = written.length < 8 ? written : rename2(written);
    let id7 = this.ids.get(token);
    if (id7 === void 0) this.ids.set(token, id7 = this.ids.size + LABEL + 1);
    return id7;
  }
};
var Reading = class {
  /** The start and end of each token and comment. */
  bounds = [];
  variables = [];
  labels = /* @__PURE__ */ new Set();
  options = {
    onToken: ({ start, end: end2 }) => this.add(start, end2),
    onComment: (_block, _text, start, end2) => this.add(start, end2),
    // A line break can end a statement, so it is a token where it does.
    onInsertedSemicolon: () => this.add(this.bounds.at(-1) ?? 0, this.bounds.at(-1) ?? 0)
  };
  onNode(node, scope) {
    if ("label" in node && node.label) this.labels.add(node.label.start);
    if (node.type === "ExportSpecifier" && node.local.type === "Identifier" && node.local.start < node.exported.start) {
      this.variables.push({ start: node.local.start, name: node.local.name, scope });
    }
  }
  add(start, end2) {
    this.bounds.push(start, end2);
  }
};

// src/core/review/patch/patch.ts
var MAX_EDITED_LINES = 2e3;
var CONTEXT = { lines: 3, characters: 40 };
var MAX_SHOWN = { removed: 2e3, file: 2 ** 21 };
var MAX_COMPARED = 2 ** 27;
async function addPatches(source, { pairs, rename: rename2 }) {
  let room = MAX_COMPARED;
  for (const pair of pairs) {
    const texts = room > 0 ? await textsOf(source, pair) : void 0;
    if (!texts) continue;
    const { change, before, after } = pair;
    const name = (prefix, side) => side ? prefix + printable(side.path) : "/dev/null";
    const names = [name("a/", before), name("b/", after)];
    if (!texts.some((text3) => isMinified(change.path, text3))) change.patch = linePatch(names, ...texts);
    else
      change.patch = tokenPatch(names, ...texts, change.namesOnly ? [] : editsBetween(change.path, ...texts, rename2));
    room -= texts[0].length + texts[1].length;
  }
}
async function textsOf(source, { before, after }) {
  const [old, current2] = [await textOf(source, before), await textOf(source, after)];
  return old === void 0 || current2 === void 0 ? void 0 : [old, current2];
}
function editsBetween(path, old, current2, rename2) {
  if (old === "" || current2 === "") return [[0, old.length, 0, current2.length]];
  const tokeniser = new Tokeniser();
  const isScript = /\.[cm]?js$/i.test(path);
  return findEdits(tokeniser.tokenise(old, isScript, rename2), tokeniser.tokenise(current2, isScript));
}
async function textOf(source, side) {
  if (!side) return "";
  if (side.type !== "file" || side.size > MAX_FILE_BYTES || isUnread(side.path)) return side.target;
  const bytes = await readFile({ source, cid: side.cid });
  if (isBinary2(bytes)) return void 0;
  return markedEncoding(bytes) ? decodeText(bytes) : nameFromBytes(bytes);
}
function isMinified(path, text3) {
  const longest = /\.([cm]?js|css)$/i.test(path) ? 200 : 1e3;
  return text3.length > MAX_SHOWN.file || text3.split("\n").some((line) => line.length > longest);
}
function linePatch(names, old, current2) {
  const options = { context: CONTEXT.lines, maxEditLength: MAX_EDITED_LINES, headerOptions: import_diff2.FILE_HEADERS_ONLY };
  return (0, import_diff2.createTwoFilesPatch)(...names, old, current2, void 0, void 0, options) ?? rewrite(names, old, current2);
}
function tokenPatch([from, to], old, current2, edits) {
  let patch = `--- ${from}
+++ ${to}
`;
  for (const [index, [oldStart, oldEnd, start, end2]] of edits.entries()) {
    if (patch.length > MAX_SHOWN.file)
      return `${patch}\\ ${grouped(edits.length - index)} more changes are not shown
`;
    patch += `@@ character ${start + 1} @@
`;
    patch += hunkSide("-", old, oldStart, oldEnd, MAX_SHOWN.removed) + hunkSide("+", current2, start, end2, MAX_SHOWN.file);
  }
  return patch;
}
function hunkSide(sign, text3, start, end2, most) {
  if (text3 === "") return "";
  const hidden = end2 - start - most;
  const [from, to] = [Math.max(start - CONTEXT.characters, 0), hidden > 0 ? start + most : end2 + CONTEXT.characters];
  const lead = (from > 0 ? "\u2026" : "") + text3.slice(from, start);
  const rest = text3.slice(end2, to) + (to < text3.length ? "\u2026" : "");
  const shown = lead.slice(lead.lastIndexOf("\n") + 1) + text3.slice(start, Math.min(end2, to)) + rest.replace(/\n.*/s, "");
  const note = hidden > 0 ? `\\ ${grouped(hidden)} more characters are not shown
` : "";
  return `${sign}${shown.replaceAll("\n", `
${sign}`)}
${note}`;
}
function rewrite([from, to], old, current2) {
  const side = (sign, text3) => {
    const lines2 = text3.match(/[^\n]*\n|[^\n]+/g) ?? [];
    const ending = text3 === "" || text3.endsWith("\n") ? "" : "\n\\ No newline at end of file\n";
    const body = lines2.map((line) => sign + line).join("") + ending;
    return { range: `${sign}${Math.min(lines2.length, 1)},${lines2.length}`, body };
  };
  const [removed, added] = [side("-", old), side("+", current2)];
  return `--- ${from}
+++ ${to}
@@ ${removed.range} ${added.range} @@
${removed.body}${added.body}`;
}

// src/core/review/look-alike.ts
var MIN_NAME_LENGTH = 5;
var MAX_NAME_LENGTH2 = 63;
function hostLookAlikes(known) {
  const index = /* @__PURE__ */ new Map();
  for (const host of known) {
    for (const spelling of [...nearby(ownName(host)), skeleton(host)])
      if (!index.has(spelling)) index.set(spelling, host);
  }
  return (host) => {
    const twin = index.get(skeleton(host));
    if (twin) return twin;
    const borrowed = host.split(/[.-]/).flatMap((word) => word.length < MIN_NAME_LENGTH ? [] : [`=${skeleton(word)}`]);
    const matches2 = [...nearby(ownName(host)), ...borrowed].flatMap((spelling) => index.get(spelling) ?? []);
    return matches2.some((match) => domainOf2(match) === domainOf2(host)) ? void 0 : matches2[0];
  };
}
function addressLookAlikes(known) {
  const ends2 = (address2) => address2.slice(2, 5) + address2.slice(-3);
  const index = new Map(known.map((address2) => [ends2(address2), address2]));
  return (address2) => index.get(ends2(address2));
}
function domainOf2(host) {
  return /[^.]+\.(?:(?:com?|org|net|ac|gov)\.\w\w|[^.]+)$/.exec(host.slice(-253))?.[0] ?? host;
}
function ownName(host) {
  return /^[\d.]+$/.test(host) ? "" : skeleton(domainOf2(host).replace(/\..*/, ""));
}
function skeleton(name) {
  return name.replace(/\bxn--([^.]{1,63})-[^.-]+/g, "$1").replaceAll("-", "").replaceAll("rn", "m").replaceAll("vv", "w").replace(/[1i]/g, "l").replaceAll("0", "o");
}
function nearby(name) {
  if (name.length < MIN_NAME_LENGTH - 1 || name.length > MAX_NAME_LENGTH2) return [];
  const shorter = name.length < MIN_NAME_LENGTH ? [] : [...name].map((_, at) => name.slice(0, at) + name.slice(at + 1));
  return [`=${name}`, name, ...shorter];
}

// src/core/review/compare.ts
var LEVELS = {
  address: { added: "high", more: "high", removed: "notice" },
  host: { added: "high", more: "notice", removed: "notice" },
  "wallet-call": { added: "high", more: "high", removed: "notice", fewer: "notice" },
  "outside-code": { added: "high", more: "notice", removed: "notice" },
  "code-from-data": { added: "high", more: "high" },
  "service-worker": { added: "high", more: "high" },
  page: { added: "high", more: "notice", changed: "notice", removed: "notice" }
};
function talliesDiffer({ from, to }) {
  return from.counts.size !== to.counts.size || [...to.counts].some(([key, { total: total2 }]) => total2 !== totalOf(from, key));
}
function compareTallies(tallies) {
  const { from, to, both } = tallies;
  const shapes = (...counted) => new Set(counted.flatMap(({ counts }) => [...counts.values()].flatMap(({ fact }) => fact.shape ?? [])));
  const [earlierShapes, laterShapes] = [shapes(from, both), shapes(to)];
  const findings = [];
  for (const [key, either] of new Map([...from.counts, ...to.counts])) {
    const [was, is, shared] = [from.counts.get(key), to.counts.get(key), totalOf(both, key)];
    const count3 = { from: totalOf(from, key) + shared, to: totalOf(to, key) + shared };
    const { kind, value, detail, minor, shape: shape2 } = either.fact;
    if (count3.from === count3.to || count3.to === 0 && laterShapes.has(shape2)) continue;
    const rose = count3.to > count3.from;
    const arrival = earlierShapes.has(shape2) ? "changed" : "added";
    const change = rose ? count3.from > 0 ? "more" : arrival : count3.to > 0 ? "fewer" : "removed";
    const level = LEVELS[kind]?.[change];
    const most = rose ? is : was;
    if (!level || !most) continue;
    const files = rose ? filesThatGained(most, was, tallies) : [...most.byFile.keys()];
    const excerpt = unmatchedExcerpt(most, rose ? was : is, files);
    findings.push({ level: minor ? "notice" : level, kind, change, value, files, count: count3, detail, excerpt });
  }
  markReplacements(findings);
  markLookAlikes(findings, [...from.counts.values(), ...both.counts.values()]);
  return findings;
}
function filesThatGained(is, was, { earlierPaths }) {
  const earlier = (path) => was?.byFile.get(earlierPaths.get(path) ?? path) ?? 0;
  return [...is.byFile].flatMap(([path, count3]) => count3 > earlier(path) ? [path] : []);
}
function totalOf({ counts }, key) {
  return counts.get(key)?.total ?? 0;
}
function unmatchedExcerpt({ excerpts }, other, files) {
  const others = new Set(other?.excerpts.map(surroundings));
  const paths = new Set(files);
  const candidates = excerpts.filter(({ path }) => paths.has(path));
  return candidates.find((excerpt) => !others.has(surroundings(excerpt))) ?? candidates.at(-1);
}
function surroundings({ before, after }) {
  const bare2 = (code) => code.replace(/(?<![\w$])[\w$]{1,3}(?![\w$])/g, "");
  return `${bare2(before).slice(-12)} ${bare2(after).slice(0, 12)}`;
}
function markReplacements(findings) {
  const placeOf = ({ kind, excerpt }) => excerpt && (kind === "address" || kind === "host") ? `${kind} ${surroundings(excerpt)}` : void 0;
  const left = /* @__PURE__ */ new Map();
  for (const finding of findings.filter(({ change }) => change === "removed")) {
    const place = placeOf(finding);
    if (place) left.set(place, left.has(place) ? void 0 : finding.value);
  }
  for (const finding of findings.filter(({ change }) => change === "added" || change === "more")) {
    const replaced2 = left.get(placeOf(finding));
    if (replaced2) finding.replaces = replaced2;
  }
}
function markLookAlikes(findings, earlier) {
  for (const [kind, index] of Object.entries({ host: hostLookAlikes, address: addressLookAlikes })) {
    const added = findings.filter((finding) => finding.kind === kind && finding.change === "added");
    if (added.length === 0) continue;
    const lookAlikeOf = index(earlier.flatMap(({ fact }) => fact.kind === kind ? [fact.value] : []));
    for (const finding of added) {
      const known = lookAlikeOf(finding.value);
      if (known) finding.resembles = known;
    }
  }
}

// src/core/review/finding.ts
var FINDING_KINDS = [
  "address",
  "host",
  "wallet-call",
  "outside-code",
  "code-from-data",
  "service-worker",
  "page",
  "not-checked"
];
var MAX_OF_A_KIND = 1e3;
var MAX_FILES = 20;
var MAX_VALUE_LENGTH = 500;
function rankFindings(all) {
  const [high, notice2] = [all.filter(({ level }) => level === "high"), all.filter(({ level }) => level !== "high")];
  const ofKind = (list5, kind) => list5.filter((finding) => finding.kind === kind);
  const kept = FINDING_KINDS.map(
    (kind) => [...byWeight(ofKind(high, kind)), ...ofKind(notice2, kind)].slice(0, MAX_OF_A_KIND)
  );
  const findings = ["high", "notice"].flatMap(
    (wanted) => inTurns(kept.map((list5) => list5.filter(({ level }) => level === wanted)))
  );
  for (const finding of findings) {
    finding.files = finding.files.slice(0, MAX_FILES);
    if (finding.value.length > MAX_VALUE_LENGTH) finding.value = `${finding.value.slice(0, MAX_VALUE_LENGTH)}\u2026`;
  }
  return { findings, findingCounts: { high: high.length, notice: notice2.length } };
}
function byWeight(findings) {
  const groups = /* @__PURE__ */ new Map();
  for (const finding of findings) {
    const group = `${finding.resembles ? 0 : 1}${finding.replaces ? 0 : 1}${finding.change} ${finding.files[0]}`;
    if (!groups.get(group)?.push(finding)) groups.set(group, [finding]);
  }
  const rank = (group) => Number(group.slice(0, 2));
  const sorted = [...groups].sort(([a, ofA], [b, ofB]) => rank(a) - rank(b) || ofA.length - ofB.length);
  return inTurns(sorted.map(([, group]) => group));
}
function inTurns(lists2) {
  const rounds = [];
  for (const list5 of lists2) list5.forEach((item, index) => (rounds[index] ??= []).push(item));
  return rounds.flat();
}

// src/core/review/tally.ts
var MAX_FACTS = { ofAKind: 1e5, inFiles: 2e6 };
var MAX_EXCERPTS = { ofAFact: 256, all: 1e5 };
var CONTEXT_LENGTH = 40;
var MATCH_LENGTH = 120;
var Tally = class {
  counts = /* @__PURE__ */ new Map();
  distinct = /* @__PURE__ */ new Map();
  inFiles = 0;
  excerpts = 0;
  /** False if there is no room for it. */
  add(fact, path, place) {
    const key = keyOf(fact);
    let count3 = this.counts.get(key);
    const inFile = count3?.byFile.get(path) ?? 0;
    if (inFile === 0 && ++this.inFiles > MAX_FACTS.inFiles) return false;
    if (!count3) {
      const distinct2 = this.distinct.get(fact.kind) ?? 0;
      if (distinct2 === MAX_FACTS.ofAKind) return false;
      this.distinct.set(fact.kind, distinct2 + 1);
      count3 = { fact: { ...fact, value: detached(fact.value) }, total: 0, byFile: /* @__PURE__ */ new Map(), excerpts: [] };
      this.counts.set(detached(key), count3);
    }
    count3.byFile.set(path, inFile + 1);
    const wanted = ++count3.total <= MAX_EXCERPTS.ofAFact || inFile === 0;
    if (count3.total === 1 || wanted && this.excerpts++ < MAX_EXCERPTS.all)
      count3.excerpts.push(excerptAt(path, place));
    return true;
  }
};
function keyOf({ kind, value, key = value }) {
  return `${kind} ${key}`;
}
function wholly(text3) {
  return { text: text3, start: 0, end: text3.length };
}
function excerptAt(path, { text: text3, start, end: end2 }) {
  const piece = (from, to) => detached(text3.slice(Math.max(from, 0), to).replace(/\s+/g, " "));
  const cut = end2 - start > MATCH_LENGTH;
  return {
    path,
    before: piece(start - CONTEXT_LENGTH, start),
    match: cut ? `${piece(start, start + MATCH_LENGTH)}\u2026` : piece(start, end2),
    after: cut ? "" : piece(end2, end2 + CONTEXT_LENGTH)
  };
}
function detached(text3) {
  return ` ${text3}`.slice(1);
}

// src/core/review/scan/url.ts
var HOME_HOST = "build.invalid";
var MAX_AUTHORITY_LENGTH = 512;
var AUTHORITY = /^[\0- ]*(?:(?:https?|wss?|ftp|file):|[/\\]{2})[/\\]*([^/\\?#]*)/i;
function resolveUrl(written, base = `https://${HOME_HOST}/`) {
  const long = written.length > MAX_AUTHORITY_LENGTH;
  const authority = long && AUTHORITY.exec(written.replace(/[\t\n\r]/g, ""))?.[1] || "";
  if (authority.length > MAX_AUTHORITY_LENGTH && /[^ -~]|%|xn--/i.test(authority)) throw new RangeError();
  return URL.canParse(written, base) ? new URL(written, base) : void 0;
}
function fileNameIn(address2) {
  const path = address2.replace(/[\t\n\r]|[?#].*/gs, "").trim();
  return percentDecode(path.slice(Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\")) + 1));
}

// src/core/review/scan/values.ts
var METHODS = `eth_sendTransaction eth_sendRawTransaction eth_sendRawTransactionSync eth_sendUserOperation eth_sign
  eth_signTransaction eth_signTypedData eth_signTypedData_v1 eth_signTypedData_v3 eth_signTypedData_v4 eth_decrypt
  personal_sign wallet_sendCalls wallet_sendTransaction wallet_grantPermissions wallet_requestExecutionPermissions
  sendTransaction sendTransactionAsync sendTransactionSync sendUncheckedTransaction sendRawTransaction sendCalls
  sendUserOperation signMessage signMessageAsync signTypedData signTypedDataAsync _signTypedData signTransaction
  signAuthorization writeContract writeContractAsync writeContractSync setApprovalForAll increaseAllowance
  increaseApproval transferFrom safeTransferFrom safeBatchTransferFrom transferWithAuthorization
  TransferWithAuthorization PermitSingle PermitBatch PermitTransferFrom PermitBatchTransferFrom`.split(/\s+/);
var WORDS2 = ["approve", "permit", "Permit", "transfer"];
var SELECTORS = {
  "095ea7b3": "approve",
  a22cb465: "setApprovalForAll",
  "39509351": "increaseAllowance",
  d73dd623: "increaseApproval",
  d505accf: "permit",
  "8fcbaf0c": "DAI's permit",
  "87517c45": "Permit2's approve",
  "2b67b570": "Permit2's permit",
  "2a2d80d1": "Permit2's batch permit",
  a9059cbb: "transfer",
  "23b872dd": "transferFrom",
  "42842e0e": "safeTransferFrom",
  b88d4fde: "safeTransferFrom",
  f242432a: "safeTransferFrom",
  "2eb2c2d6": "safeBatchTransferFrom"
};
var WALLET_NAMES = /* @__PURE__ */ new Set([...METHODS, ...WORDS2]);
var WALLET_NAME = new RegExp(`\\b(?:(?:${METHODS.join("|")})\\b|(?:${WORDS2.join("|")})(?=\\())`, "g");
var HEX_RUN = /[0-9a-f]{8,}/gi;
var ESCAPE2 = /\\u([\da-f]{4})|\\u\{([\da-f]{1,5})\}|(?:\\x|%)([\da-f]{2})|&#x([\da-f]{1,5});|&#(\d{1,6});|\\(?=\/)/gi;
var SCHEME = String.raw`(?:\b(?:https?|wss?|stuns?|turns?):[/\\]*|:\/\/[/\\]*|(?<=^|[\s"'\x60(=,])[/\\]{2,})`;
var AUTHORITY2 = String.raw`(?:\*\.)?(\[[\da-f:.]{2,45}\]|[^\s/\\?#"'\x60<>(){}[\],;|^$*]+)`;
var URL_START = new RegExp(SCHEME + AUTHORITY2, "gi");
var BARE_HOST = /^\.?((?:[\p{L}\d-]{1,63}\.){1,9}(?:(?:com|net|org|io|xyz|eth|fi|finance|dev|co|cc|ru|cn|gg|ai)(?=$|[:/?])|(?!js\/)[a-z]{2,12}(?=\/)))/u;
var NAMESPACE_HOST = "www.w3.org";
function scanValues(scan, written, { locate, prose, derived } = {}) {
  if (written.length < 4) return;
  const text3 = /[\\%&]/.test(written) ? unescaped(written) : written;
  const note = (fact, start, length, once8 = derived) => {
    const match = { text: text3, start, end: start + length };
    scan.note(fact, locate?.(match) ?? match, once8);
  };
  for (const { 0: run2, index } of matches(text3, HEX_RUN)) {
    for (const [fact, start, length] of inHex(run2.toLowerCase(), /x/i.test(text3.charAt(index - 1)))) {
      note(fact, index + start, length - Math.min(start, 0));
    }
  }
  for (const { 0: whole2, 1: authority = "", index } of matches(text3, URL_START)) {
    const start = index + whole2.length - authority.length;
    const named = /\b(?:ipfs|ipns|ar|bzz):\/\/$/i.exec(text3.slice(Math.max(start - 8, 0), start))?.[0];
    const host = named ? named.toLowerCase() + authority : hostOf(`https://${authority.replace(/[.:!]$/, "")}`);
    const doubtful = !whole2.includes(":") && !/\.[a-z][\w-]+(:\d+)?$|^\d+(\.\d+){3}|[^ -~]/i.test(authority);
    if (host && !doubtful) note({ kind: "host", value: host }, start, authority.length);
  }
  if (prose) return;
  const whole = /^[\0- ]*(?:[a-z]+:|[/\\]{2})/i.test(text3.replace(/[\t\n\r]/g, "")) && hostOf(written);
  if (whole) note({ kind: "host", value: whole }, 0, text3.length, true);
  const bare2 = text3.includes(".") && BARE_HOST.exec(text3);
  const bareHost = bare2 && hostOf(`https://${bare2[1]}`);
  if (bareHost) note({ kind: "host", value: bareHost }, 0, bare2[0].length);
  if (WORDS2.includes(text3)) note({ kind: "wallet-call", value: text3 }, 0, text3.length);
  for (const { 0: value, index } of matches(text3, WALLET_NAME))
    note({ kind: "wallet-call", value }, index, value.length);
  const wasm = text3.search(/(?:^|,)AGFzbQ/);
  if (wasm >= 0) note({ kind: "code-from-data", value: "WebAssembly in a string", key: digestOf(text3) }, wasm, 16);
}
function digestOf(text3) {
  return sha256Hex(utf8ToBytes(text3));
}
function matches(text3, pattern) {
  return text3.search(pattern) < 0 ? [] : text3.matchAll(pattern);
}
function unescaped(text3) {
  return text3.replace(ESCAPE2, (_, unit, point, byte, entity, decimal) => {
    const hex = unit ?? point ?? byte ?? entity;
    return hex || decimal ? String.fromCodePoint(hex ? parseInt(hex, 16) : Number(decimal)) : "";
  });
}
function* inHex(run2, prefixed) {
  const address2 = (digits) => ({ kind: "address", value: `0x${digits}`, minor: /^(.)\1+$/.test(digits) });
  const first = prefixed ? -2 : 0;
  if (run2.length === 40 && (prefixed || /[a-f]/.test(run2))) return yield [address2(run2), first, 40];
  const selector = run2.slice(0, 8);
  const detail = SELECTORS[selector];
  if (detail) yield [{ kind: "wallet-call", value: `0x${selector}`, detail }, first, 8];
  for (let word = run2.length % 64 === 0 ? 0 : 8; word + 64 <= run2.length; word += 64) {
    if (/^0{24}(?!0{12})/.test(run2.slice(word, word + 36)))
      yield [address2(run2.slice(word + 24, word + 64)), word + 24, 40];
  }
}
function hostOf(address2) {
  const host = resolveUrl(address2)?.hostname.replace(/\.$/, "") ?? "";
  return /^\[|\w\.\w/.test(host) && host !== NAMESPACE_HOST && host !== HOME_HOST ? host : void 0;
}

// src/core/review/scan/json.ts
function scanJson(scan, json) {
  try {
    JSON.parse(json);
  } catch {
    return false;
  }
  for (const { 0: literal, index } of json.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"/g)) {
    const locate = (match) => match.text.length === literal.length - 2 ? { text: json, start: index + 1 + match.start, end: index + 1 + match.end } : match;
    scanValues(scan, literal.includes("\\") ? JSON.parse(literal) : literal.slice(1, -1), { locate });
  }
  return true;
}

// src/core/review/scan/markup.ts
var import_parse52 = require("parse5");

// src/core/review/scan/constants.ts
var MAX_LENGTH = 512;
function constantOf(node, scope) {
  if (node?.type === "Literal") return typeof node.value === "string" ? node.value : void 0;
  if (node?.type === "TemplateLiteral" && node.quasis.length === 1) return node.quasis[0]?.value.cooked ?? void 0;
  return node?.type === "Identifier" ? scope.find(node.name)?.text : node?.folded;
}
function fold(node, scope) {
  const text3 = partsOf2(node, scope)?.reduce(
    (sum, part) => sum === void 0 || part === void 0 ? void 0 : sum + part,
    ""
  );
  return text3 !== void 0 && text3.length <= MAX_LENGTH ? node.folded = text3 : void 0;
}
function startOf(node, scope) {
  const whole = constantOf(node, scope);
  if (whole !== void 0) return whole;
  if (node.type === "BinaryExpression" && node.operator === "+") {
    const left = constantOf(node.left, scope);
    return left === void 0 ? startOf(node.left, scope) : (left + startOf(node.right, scope)).slice(0, MAX_LENGTH);
  }
  if (node.type === "TemplateLiteral") {
    const parts = partsOf2(node, scope) ?? [];
    const known = parts.includes(void 0) ? parts.slice(0, parts.indexOf(void 0)) : parts;
    return known.slice(0, 16).join("").slice(0, MAX_LENGTH);
  }
  if (node.type === "MemberExpression" && nameOf(node, scope) === "href") return startOf(node.object, scope);
  if (node.type !== "NewExpression" || nameOf(node.callee, scope) !== "URL") return "";
  const [address2 = "", base] = node.arguments.map((argument) => startOf(argument, scope));
  return base && resolveUrl(address2, resolveUrl(base)?.href)?.href || address2;
}
function nameOf(node, scope) {
  if (node?.type === "Identifier") return node.name;
  if (node?.type === "SequenceExpression") return nameOf(node.expressions.at(-1), scope);
  if (node?.type === "ChainExpression") return nameOf(node.expression, scope);
  if (node?.type !== "MemberExpression") return void 0;
  return node.computed ? constantOf(node.property, scope) : nameOf(node.property, scope);
}
function partsOf2(node, scope) {
  if (node.type === "BinaryExpression" && node.operator === "+") {
    const right = constantOf(node.right, scope);
    return right === void 0 ? void 0 : [constantOf(node.left, scope), right];
  }
  if (node.type === "TemplateLiteral" && node.expressions.length > 0) {
    return node.quasis.flatMap(({ value, tail }, index) => [
      value.cooked ?? void 0,
      tail ? "" : constantOf(node.expressions[index], scope)
    ]);
  }
  return node.type === "CallExpression" ? partsOfCall(node, scope) : void 0;
}
function partsOfCall({ callee, arguments: given }, scope) {
  const object = callee.type === "MemberExpression" ? callee.object : void 0;
  switch (nameOf(callee, scope)) {
    case "concat":
      return [object, ...given].map((part) => constantOf(part, scope));
    case "join": {
      const separator = given[0] ? constantOf(given[0], scope) : ",";
      return itemsOf(object, scope)?.flatMap((item, index) => [index > 0 ? separator : "", item]);
    }
    case "fromCharCode":
    case "fromCodePoint":
      return given.map(
        (code) => code.type === "Literal" && typeof code.value === "number" ? String.fromCharCode(code.value) : void 0
      );
    case "decodeURIComponent":
    case "unescape":
      return [decoded(constantOf(given[0], scope), percentDecode)];
    case "atob":
      return [decoded(constantOf(given[0], scope), (text3) => bytesToLatin1(base64ToBytes(text3)))];
  }
  return void 0;
}
function itemsOf(node, scope) {
  if (node?.type === "ArrayExpression") return node.elements.map((element) => constantOf(element, scope));
  if (node?.type !== "CallExpression" || node.callee.type !== "MemberExpression") return void 0;
  const [method, { object }] = [nameOf(node.callee, scope), node.callee];
  if (method === "reverse") return itemsOf(object, scope)?.reverse();
  const [text3, separator] = [constantOf(object, scope), constantOf(node.arguments[0], scope)];
  return method === "split" && text3 && text3.length <= MAX_LENGTH && separator !== void 0 ? text3.split(separator) : void 0;
}
function decoded(text3, decode2) {
  try {
    return text3 && text3.length <= 3 * MAX_LENGTH ? decode2(text3) : void 0;
  } catch {
    return void 0;
  }
}

// src/core/review/scan/script.ts
var WORKER_EVENTS = /* @__PURE__ */ new Set(["fetch", "install", "activate", "push"]);
var WORKER_NAMES = /* @__PURE__ */ new Set(["skipWaiting", "respondWith", "onfetch"]);
var WASM_CALLS = /* @__PURE__ */ new Set(["instantiate", "instantiateStreaming", "compile", "compileStreaming", "Module"]);
var ELEMENTS = /* @__PURE__ */ new Map([
  ["script", ["src", "script"]],
  ["iframe", ["src", "frame"]],
  ["form", ["action", "form"]]
]);
var SHORT_STRING = 100;
var MAX_CONSTANT_LENGTH = 2048;
function scanScript(scan, code) {
  const readings = parseScript(code, () => new Reading2(code));
  for (const reading of readings) reading.report(scan);
  return readings.length > 1 ? readings.flatMap(({ strings }) => strings) : readings[0]?.strings;
}
var Reading2 = class {
  constructor(code) {
    this.code = code;
  }
  code;
  strings = [];
  derived = [];
  facts = [];
  loads = [];
  makesScripts = false;
  actsAsWorker = false;
  onNode(node, scope) {
    switch (node.type) {
      case "Identifier":
        if (node.name.length > 3) this.onName(node.name, node);
        return;
      case "Literal":
        if (typeof node.value === "string") this.onString(node.value, node.start + 1, node.end - 1);
        else if (node.raw && node.raw.length >= 10 && !node.regex) this.onNumber(node.raw, node);
        return;
      case "TemplateElement":
        return this.onString(node.value.cooked ?? node.value.raw, node.start, node.end);
      case "BinaryExpression":
      case "TemplateLiteral":
        return this.onDerived(node, scope);
      case "CallExpression":
      case "NewExpression":
        this.onDerived(node, scope);
        return this.onCall(node, scope);
      case "VariableDeclarator":
        return node.init ? this.onAssignment(node.id, node.init, node, scope) : void 0;
      case "AssignmentExpression":
        return node.operator === "=" ? this.onAssignment(node.left, node.right, node, scope) : void 0;
      case "ImportExpression":
        return this.onImport("import()", node.source, node, scope);
      case "ImportDeclaration":
      case "ExportAllDeclaration":
      case "ExportNamedDeclaration":
        if (node.source) this.load("import", node.source, node.source, scope);
    }
  }
  report(scan) {
    const { code } = this;
    for (const { text: text3, start, end: end2 } of this.strings) {
      const locate = (match) => {
        if (match.text.length === end2 - start)
          return { text: code, start: start + match.start, end: start + match.end };
        return end2 - start > SHORT_STRING ? match : { text: code, start, end: end2 };
      };
      scanValues(scan, text3, { locate });
    }
    for (const { text: text3, start, end: end2 } of this.derived) {
      scanValues(scan, text3, { derived: true, locate: () => ({ text: code, start, end: end2 }) });
    }
    for (const [fact, place] of this.facts) scan.note(fact, place);
    for (const { via, address: address2, scope, place } of this.loads) {
      const url = startOf(address2, scope);
      if (via === "register") {
        scan.registers.push(url);
        scan.note(
          { kind: "service-worker", value: scan.rename(url) || "a computed address", detail: "registered" },
          place
        );
      } else if (url && (via !== "src" || this.makesScripts)) {
        scan.references.push({ url, via: via === "src" ? "script" : via, place });
      }
    }
    scan.actsAsWorker ||= this.actsAsWorker;
  }
  onName(name, node) {
    if (WALLET_NAMES.has(name)) this.facts.push([{ kind: "wallet-call", value: name }, this.placeOf(node)]);
    else if (name === "eval") this.codeFromData("eval", node);
    else if (WORKER_NAMES.has(name)) this.actsAsWorker = true;
    else if (name.length === 40) this.derived.push({ text: name, start: node.start, end: node.end });
  }
  onString(text3, start, end2) {
    this.strings.push({ text: text3, start, end: end2 });
  }
  onNumber(raw, { start, end: end2 }) {
    if (/^0x/i.test(raw)) this.derived.push({ text: raw, start, end: end2 });
  }
  onDerived(node, scope) {
    const text3 = fold(node, scope);
    if (text3 === void 0) return;
    const { start, end: end2 } = node;
    if (this.derived.at(-1)?.start === start) this.derived.pop();
    this.derived.push({ text: text3, start, end: end2 });
  }
  onAssignment(target, value, node, scope) {
    if (target.type === "Identifier") {
      const text3 = constantOf(value, scope);
      const binding = text3 === void 0 || text3.length > MAX_CONSTANT_LENGTH ? void 0 : scope.find(target.name);
      if (binding) binding.text = text3;
      if (value.type === "Identifier" && value.name === "Function") this.codeFromData("Function", node);
    } else if (nameOf(target, scope) === "src") {
      this.load("src", value, node, scope);
    }
  }
  onCall(node, scope) {
    const { callee } = node;
    const [first, second] = node.arguments;
    if (!first) return;
    if (second?.type === "ObjectExpression") this.onElement(first, second.properties, node, scope);
    const name = nameOf(callee, scope);
    const owner = callee.type === "MemberExpression" ? nameOf(callee.object, scope) : void 0;
    switch (name) {
      case "eval":
        return callee.type === "MemberExpression" && callee.computed ? this.codeFromData(name, node) : void 0;
      case "Function":
        return this.codeFromData(name, node);
      case "call":
      case "apply":
      case "construct":
        if (owner === "Function" || name === "construct" && nameOf(first, scope) === "Function") {
          this.codeFromData("Function", node);
        }
        return;
      case "constructor":
      case "setTimeout":
      case "setInterval":
        return startOf(first, scope) ? this.codeFromData(`${name} with a string`, node) : void 0;
      case "write":
      case "writeln":
        return owner === "document" ? this.codeFromData("document.write", node) : void 0;
      case "importScripts":
        return node.arguments.forEach((address2) => this.onImport(name, address2, node, scope));
      case "Worker":
      case "SharedWorker":
      case "addModule":
        return this.onImport(name, first, node, scope);
      case "register":
        if (owner === "serviceWorker" || isScriptName(constantOf(first, scope)))
          this.load("register", first, node, scope);
        return;
      case "createElement":
      case "createElementNS":
        if (constantOf(name === "createElement" ? first : second, scope)?.toLowerCase() !== "script") return;
        this.makesScripts = true;
        return this.codeFromData('createElement("script")', node);
      case "setAttribute":
        return second && constantOf(first, scope) === "src" ? this.load("src", second, node, scope) : void 0;
      case "addEventListener":
        this.actsAsWorker ||= (owner ?? "self") === "self" && WORKER_EVENTS.has(constantOf(first, scope) ?? "");
        return;
    }
    if (owner === "WebAssembly" && WASM_CALLS.has(name ?? "")) this.codeFromData(`WebAssembly.${name}`, node);
  }
  /** As in `jsx("script", { src })`, or `Object.assign(document.createElement("script"), { src })`. */
  onElement(tag, properties, node, scope) {
    const [name, via] = ELEMENTS.get(constantOf(tag.type === "CallExpression" ? tag.arguments[0] : tag, scope)) ?? [];
    if (!via) return;
    for (const property of properties) {
      if (property.type !== "Property" || (nameOf(property.key, scope) ?? constantOf(property.key, scope)) !== name)
        continue;
      this.load(via, property.value, node, scope);
    }
  }
  onImport(how, address2, node, scope) {
    this.load("import", address2, node, scope);
    if (!isWrittenOut(address2, scope)) this.codeFromData(`computed ${how}`, node);
  }
  load(via, address2, node, scope) {
    this.loads.push({ via, address: address2, scope, place: this.placeOf(node) });
  }
  codeFromData(value, node) {
    this.facts.push([{ kind: "code-from-data", value }, this.placeOf(node)]);
  }
  placeOf({ start, end: end2 }) {
    return { text: this.code, start, end: end2 };
  }
};
function isWrittenOut(node, scope) {
  if (node?.type === "NewExpression" && nameOf(node.callee, scope) === "URL")
    return isWrittenOut(node.arguments[0], scope);
  return node?.type === "Literal" || node?.type === "TemplateLiteral" && node.expressions.length === 0;
}
function isScriptName(text3 = "") {
  return /\.m?js(\?|$)/.test(text3);
}

// src/core/review/scan/style.ts
var TOKEN2 = /\\.|"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|'[^'\\\n]*(?:\\.[^'\\\n]*)*'?|url\(\s*[^\s"')][^)]*|\/\*.*?(?:\*\/|$)/gis;
var ESCAPE3 = /\\(?:([\da-f]{1,6})\s?|\r?\n|(.))/gis;
var IMPORT = /@import\s*(?:url\(\s*)?(?:"([^"]*)|'([^']*)|([^\s);]+))/gi;
function scanStyle(scan, css) {
  const text3 = css.replace(TOKEN2, (token) => token.startsWith("/*") ? " " : token).replace(
    ESCAPE3,
    (_, hex, character = "") => hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 1114111)) : character
  );
  scanValues(scan, text3, { prose: true });
  for (const { 0: whole, 1: double, 2: single, 3: bare2 = "", index } of text3.matchAll(IMPORT)) {
    const place = { text: text3, start: index, end: index + whole.length };
    scan.references.push({ url: double ?? single ?? bare2, via: "style", place });
  }
}

// src/core/review/scan/markup.ts
var MAX_NESTING = 8;
var MAX_ELEMENTS = { open: 512, all: 25e4 };
var FRAME_ATTRIBUTES = /* @__PURE__ */ new Map([
  ["iframe", "src"],
  ["frame", "src"],
  ["embed", "src"],
  ["object", "data"]
]);
var XML_TOKEN = /<!\[CDATA\[.*?(?:]]>|$)|<!--.*?(?:-->|$)|<\?.*?(?:\?>|$)|<!DOCTYPE(?:"[^"]*"|'[^']*'|[^"'>[]){0,999}>?|<\/?/gs;
var DATUM = /(?<![\w$])(?:\d+|null|__sveltekit_\w+)(?![\w$])/g;
var RUNNABLE_TYPE = /^$|^module$|(java|ecma|j|live)script/;
function scanHtml(scan, html, nesting = 0) {
  if (nesting > MAX_NESTING) throw new RangeError();
  const stack = [parseWithinLimits(html)];
  const scanned = /* @__PURE__ */ new Set();
  let afterScript = false;
  for (let node; node = stack.pop(); ) {
    if ("value" in node) scanValues(scan, node.value, { prose: true });
    if ("tagName" in node) {
      const tag = localName(node.tagName);
      if (!scanned.has(node.attrs)) scanElement(scan, node, nesting, afterScript);
      scanned.add(node.attrs);
      afterScript ||= tag === "script";
      if (tag === "script" || tag === "style") continue;
    }
    if ("content" in node) stack.push(node.content);
    if ("childNodes" in node) for (const child of node.childNodes.toReversed()) stack.push(child);
  }
}
function scanXml(scan, xml) {
  const markup = xml.replace(XML_TOKEN, (token) => {
    if (/^<!DOCTYPE.*[^>]$|^<\?xml-stylesheet.*(xsl|\/xml)/s.test(token)) scan.unchecked = "it has entities or XSL";
    if (token.startsWith("<![")) return token;
    return /^<[!?]/.test(token) ? "" : `${token}xml:`;
  });
  scanHtml(scan, `<svg>${markup}`);
}
function scanCode(scan, code, nesting = 0) {
  const strings = scanScript(scan, code);
  for (const { text: text3 } of strings ?? []) if (/<script[\s/][^<]*src/i.test(text3)) scanHtml(scan, text3, nesting + 1);
  return strings;
}
function parseWithinLimits(html) {
  const elements = { open: 0, all: 0 };
  const treeAdapter = {
    ...import_parse52.defaultTreeAdapter,
    // Finding a node's place among its siblings is slow, and the order in a broken table tells nothing.
    insertBefore: import_parse52.defaultTreeAdapter.appendChild,
    insertTextBefore: import_parse52.defaultTreeAdapter.insertText,
    onItemPop: () => void elements.open--,
    onItemPush: () => void elements.open++,
    createElement(...element) {
      if (elements.open > MAX_ELEMENTS.open || ++elements.all > MAX_ELEMENTS.all) throw new RangeError();
      return import_parse52.defaultTreeAdapter.createElement(...element);
    }
  };
  return (0, import_parse52.parse)(html, { treeAdapter });
}
function scanElement(scan, element, nesting, afterScript) {
  const tag = localName(element.tagName);
  const values = (name) => element.attrs.filter((attribute2) => localName(attribute2.name) === name).map(({ value }) => value);
  const word = (name) => (element.attrs.find((a) => a.name === name)?.value ?? "").trim().toLowerCase();
  const placeOf = (name, value, within = wholly(value)) => {
    if (within.start > CONTEXT_LENGTH) return within;
    const opening = `<${tag.slice(0, CONTEXT_LENGTH)} ${name}="`;
    return {
      text: `${opening}${within.text}">`,
      start: opening.length + within.start,
      end: opening.length + within.end
    };
  };
  const add2 = (name, via) => {
    const integrity = values("integrity").join();
    const condition = integrity && digestOf(integrity);
    for (const url of values(name)) scan.references.push({ url, via, condition, place: placeOf(name, url) });
  };
  const text3 = () => element.childNodes.map((child) => "value" in child ? child.value : "").join("");
  if (tag === "script") {
    add2("src", "script");
    add2("href", "script");
    if (word("type") === "importmap") scanImportMap(scan, text3());
    else if (RUNNABLE_TYPE.test(word("type"))) scanInline(scan, "inline script", text3(), nesting);
    else if (!scanJson(scan, text3())) scanValues(scan, text3(), { prose: true });
  } else if (tag === "style") {
    scanStyle(scan, text3());
  } else if (tag === "link") {
    const forCode = /preload|prefetch/.test(word("rel")) && /script|worker|worklet/.test(word("as"));
    if (forCode || word("rel").includes("modulepreload")) add2("href", "preload");
    if (word("rel").includes("stylesheet")) add2("href", "style");
  } else if (tag === "base") {
    for (const href of values("href")) {
      scan.bases.add(href);
      scan.note({ kind: "page", value: `<base href="${href}">` }, placeOf("href", href));
    }
  } else if (tag === "meta" && word("http-equiv") === "refresh") {
    const [content2 = ""] = values("content");
    const url = /^[\s\d.]*[;,]?\s*(?:url\s*=\s*)?["']?([^"']*)/i.exec(content2)?.[1];
    if (url) scan.references.push({ url, via: "redirect", place: placeOf("content", content2) });
  } else if (tag === "meta" && values("http-equiv")[0]?.toLowerCase() === "content-security-policy") {
    const policy = (values("content")[0] ?? "").trim().replace(/\s+/g, " ");
    if (nesting === 0 && element.parentNode?.nodeName === "head") {
      scan.policies.push(afterScript ? `${policy} (after a script)` : policy);
    }
  } else if (element.attrs.length > 0) {
    add2(FRAME_ATTRIBUTES.get(tag) ?? "", "frame");
    add2(tag === "form" ? "action" : "formaction", "form");
  }
  for (const { name, value } of element.attrs) {
    const inUrl = codeInUrl(value);
    if (inUrl) scanInline(scan, "javascript: URL", inUrl, nesting);
    else if (/^on[a-z]{3,}$/.test(name)) scanInline(scan, `${name} handler`, value, nesting);
    else if (name === "style") scanStyle(scan, value);
    else if (name === "srcdoc") scanHtml(scan, value, nesting + 1);
    else scanValues(scan, value, { locate: (match) => placeOf(name, value, match) });
  }
}
function scanInline(scan, value, code, nesting) {
  if (code.trim() === "") return;
  const strings = scanCode(scan, code, nesting);
  if (!strings) {
    scan.unchecked = `its ${value} does not parse`;
    scanValues(scan, code, { prose: true });
  }
  const shape2 = digestOf(value + shapeOf(code, strings ?? []));
  scan.note({ kind: "page", value, key: digestOf(value + scan.rename(code)), shape: shape2 }, wholly(code.trim()));
}
function shapeOf(code, strings) {
  const between = [{ end: 0 }, ...strings].map(({ end: end2 }, index) => code.slice(end2, strings[index]?.start));
  return JSON.stringify(between.map((piece) => piece.replace(DATUM, "0").replace(/\b0,\s*(?=0\b)/g, "")));
}
function scanImportMap(scan, json) {
  if (!scanJson(scan, json)) return;
  const { imports, scopes } = JSON.parse(json) ?? {};
  for (const map of [imports, ...Object.values(scopes ?? {})]) {
    for (const url of Object.values(map ?? {})) {
      if (typeof url === "string") scan.references.push({ url, via: "importmap", place: wholly(url) });
    }
  }
}
function localName(name) {
  return name.slice(name.lastIndexOf(":") + 1).toLowerCase();
}
function codeInUrl(value) {
  const url = /^[\0- ]*j/i.test(value) && URL.canParse(value) ? new URL(value) : void 0;
  if (url?.protocol !== "javascript:") return void 0;
  const code = url.href.slice(url.protocol.length);
  return code.replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
}

// src/core/review/scan/outside.ts
var MAX_BASES = 16;
var MAX_REFERENCES = 2e4;
var MAX_URL_LENGTH = 2048;
var HOMES = ["https", "http"].map((scheme) => `${scheme}://${HOME_HOST}/ipfs/build/`);
function scanReferences(scan) {
  if (scan.references.splice(MAX_REFERENCES).length > 0) scan.unchecked = "it loads too many files";
  const pages = HOMES.map((home) => home + scan.path.replace(/[^/]+/g, "_"));
  const declared = [...scan.bases].filter(({ length }) => length <= MAX_URL_LENGTH).slice(0, MAX_BASES);
  if (declared.length < scan.bases.size) scan.unchecked = "its <base> elements are too many or too long";
  const bases = [...declared.flatMap((href) => pages.flatMap((page2) => resolveUrl(href, page2)?.href ?? [])), ...pages];
  for (const { url: written, via, condition = "", place } of scan.references) {
    const url = via === "import" && !/[:/\\]/.test(written) ? void 0 : outsideUrl(written, bases);
    if (via === "form") {
      scan.note({ kind: "page", value: `<form action="${url ?? written}">`, minor: url === void 0 }, place);
    } else if (url === void 0) {
      const runs = (via === "script" || via === "import" || via === "importmap") && !isReadAsScript(fileNameIn(written));
      if (runs) scan.note({ kind: "code-from-data", value: scan.rename(written), detail: "loaded as code" }, place);
    } else if (!/^(about|javascript|node):/.test(url)) {
      const key = JSON.stringify([url, via, condition]);
      scan.note({ kind: "outside-code", value: url.slice(0, MAX_URL_LENGTH), key, detail: via }, place);
    }
  }
}
function isReadAsScript(name) {
  return !isUnread(name) && !/\.(css|[sx]?html?|svg|xht|xml|xslt?)$/i.test(name);
}
function outsideUrl(written, bases) {
  for (const base of bases) {
    const url = resolveUrl(written, base);
    if (!url && /^\s*(https?:)?[/\\]{2}/i.test(written)) return written.trim();
    if (!url) continue;
    if (url.host !== HOME_HOST) return url.href;
    const [, namespace, name = ""] = url.pathname.split("/");
    if (namespace === "ipns" && name || namespace === "ipfs" && decodeCid(name)) return url.pathname + url.search;
  }
  return void 0;
}

// src/core/review/scan/file.ts
var RUNNABLE = /^\.([sx]?html?|svg|[cm]?js)$/i;
async function scanFile(scan, source, { type, cid, size: size2 }) {
  if (type !== "file" || isMedia(scan.path)) return {};
  if (isUnread(scan.path)) {
    if (/^(\)]}'.*\n)?\s*\{\s*"\w+"\s*:/.test(decodeText(await readFile({ source, cid, maxBytes: 256 })))) return {};
  }
  const bytes = await readFile({ source, cid, maxBytes: size2 > MAX_FILE_BYTES ? 4 : void 0 });
  if (bytesToLatin1(bytes.subarray(0, 4)) === "\0asm") return { isWasm: true };
  if (size2 > MAX_FILE_BYTES) {
    scan.unchecked = `larger than ${MAX_FILE_BYTES / 2 ** 20} MiB`;
    return {};
  }
  const text3 = decodeText(bytes);
  try {
    scanText(scan, text3, bytes);
    scanReferences(scan);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    scan.unchecked = "something in it is too long or nested too deeply";
  }
  return isBinary2(bytes) ? {} : { text: text3 };
}
function scanText(scan, text3, bytes) {
  const { path } = scan;
  if (path === "_redirects") return scanRedirects(scan, bytes);
  if (/\.css$/i.test(path)) return scanStyle(scan, text3);
  const isScript = /\.[cm]?js$/i.test(path);
  const markup = isScript ? void 0 : markupOf(path, text3);
  if (markup) {
    if (text3.includes("\x1B(") || text3.includes("\x1B$")) scan.unchecked = "it has ISO-2022 escapes";
    return markup === "xml" ? scanXml(scan, text3) : scanHtml(scan, text3);
  }
  if (!isScript && scanJson(scan, text3) || scanCode(scan, text3)) {
    if (!isScript) scanValues(scan, text3, { prose: true, derived: true });
    return;
  }
  if (isScript) scan.unchecked = "it does not parse";
  if (!isBinary2(bytes)) scanValues(scan, text3, { prose: true });
}
function markupOf(path, text3) {
  if (/\.s?html?$/i.test(path)) return "html";
  if (/\.(svg|xht|xhtml|xml|xslt?)$/i.test(path) || /^\s*<(\?xml|svg)/i.test(text3)) return "xml";
  return /^\s*</.test(text3) ? "html" : void 0;
}
function scanRedirects(scan, bytes) {
  for (const { fields: fields2 } of writtenRules(bytes)) {
    const [from, url = "", status3] = fields2;
    const place = wholly(fields2.join(" "));
    scanValues(scan, place.text, { prose: true });
    scan.references.push({ url, via: "redirect", condition: from, place });
    const extension = (address2 = "") => /\.\w+$/.exec(fileNameIn(address2))?.[0];
    const runs = isUnread(fileNameIn(url)) || RUNNABLE.test(extension(from) ?? "") && !RUNNABLE.test(extension(url) ?? ".html");
    if (status3 === "200" && runs && extension(from) !== extension(url)) {
      scan.note({ kind: "code-from-data", value: url, key: place.text, detail: `served as ${from}` }, place);
    }
  }
}

// src/core/review/scan/scan.ts
var Scan = class {
  /** @param rename Puts the later build's chunk names in the earlier one's text. */
  constructor(path, tally, rename2 = String) {
    this.path = path;
    this.tally = tally;
    this.rename = rename2;
  }
  path;
  tally;
  rename;
  references = [];
  /** Every `<base href>`. */
  bases = /* @__PURE__ */ new Set();
  /** Each Content-Security-Policy that a browser would apply. */
  policies = [];
  /** The addresses of the service workers that it registers. */
  registers = [];
  /** Whether it does what only a service worker can. */
  actsAsWorker = false;
  /** Why some of it could not be read, and may hide more. */
  unchecked;
  noted = /* @__PURE__ */ new Set();
  /** @param once For a second reading of some text, which must not count again what the first found. */
  note(fact, place, once8 = false) {
    const key = keyOf(fact);
    if (once8 && this.noted.has(key)) return;
    if (this.tally.add(fact, this.path, place)) this.noted.add(key);
    else this.unchecked = "the build has more values than can be counted";
  }
};

// src/core/review/review.ts
var MAX_CHANGED_BYTES = 2 ** 29;
var MAX_SHARED = { bytes: 2 ** 26, entries: 5e3 };
var WORKER_NAME = /(^|[-./])(sw|service-?worker)\.m?js$/i;
async function reviewPairs(source, to, { pairs, rename: rename2 }) {
  const reader = new Reader(source);
  for (const pair of pairs) await reader.readPair(pair, rename2);
  const { tallies, findings } = reader;
  const mayBeWorker = ({ change, before }) => before?.path === change.path && /\.m?js$/.test(change.path);
  if (talliesDiffer(tallies) || pairs.some(mayBeWorker)) await reader.readShared(to, pairs);
  const workers = reader.workers();
  for (const pair of pairs) {
    const { change, after } = pair;
    if (!workers.has(nameIn(change.path)) || change.type !== "file") continue;
    const level = after && !change.namesOnly ? "high" : "notice";
    findings.push({ ...aboutFile("service-worker", pair), level });
  }
  const outside = [...tallies.to.counts].flatMap(([key, count3]) => {
    const { kind, value: url, detail } = count3.fact;
    const was = tallies.from.counts.get(key);
    if (kind !== "outside-code" || count3.total <= (was?.total ?? 0)) return [];
    return filesThatGained(count3, was, tallies).map((path) => ({ path, url, via: detail }));
  });
  return { ...rankFindings([...findings, ...compareTallies(tallies)]), outside, unscanned: reader.unscanned };
}
var Reader = class {
  constructor(source) {
    this.source = source;
  }
  source;
  tallies = { from: new Tally(), to: new Tally(), both: new Tally(), earlierPaths: /* @__PURE__ */ new Map() };
  findings = [];
  unscanned = [];
  bytes = /* @__PURE__ */ new Map();
  // Files go by their last names here, since an address in a script is relative to a page that is not known.
  workerNames = /* @__PURE__ */ new Set();
  imports = /* @__PURE__ */ new Map();
  async readPair(pair, rename2) {
    const { before, after } = pair;
    const old = before && await this.read(before, this.tallies.from, MAX_CHANGED_BYTES, rename2);
    const current2 = after && await this.read(after, this.tallies.to, MAX_CHANGED_BYTES);
    if (!current2) return;
    if (before) this.tallies.earlierPaths.set(after.path, before.path);
    markNamesOnly(pair, rename2, old?.text, current2.text);
    const { unchecked, policies } = current2.scan;
    if (unchecked) {
      this.unscanned.push(after.path);
      this.findings.push({ ...aboutFile("not-checked", pair), detail: unchecked });
    }
    if (current2.isWasm && before?.cid !== after.cid)
      this.findings.push({ ...aboutFile("code-from-data", pair), detail: "WebAssembly" });
    if (old) this.findings.push(...policyChange(after.path, old.scan.policies.join(", "), policies.join(", ")));
  }
  async readShared(root, pairs) {
    const differing = new Set(pairs.map(({ after }) => after?.path));
    const queue = [{ path: "", cid: root }];
    const skipped = [];
    let visited = 0;
    for (const [index, { path, cid }] of queue.entries()) {
      if (differing.has(path) || isRawCid(cid) && (isUnread(path) || /\.svg$/i.test(path))) continue;
      try {
        const entry = await statEntry({ source: this.source, cid });
        if (entry.type === "directory") {
          const entries = await listDirectory({ source: this.source, cid });
          for (const { name, cid: cid2 } of entries) queue.push({ path: path ? `${path}/${name}` : name, cid: cid2 });
        } else if ((await this.read({ ...entry, path }, this.tallies.both, MAX_SHARED.bytes)).scan.unchecked) {
          skipped.push(path);
        }
      } catch (error) {
        if (!(error instanceof SitemintError) || error.code !== "BlockMissing") throw error;
        skipped.push(path);
      }
      if (++visited < MAX_SHARED.entries) continue;
      for (const { path: path2 } of queue.slice(index + 1)) if (!differing.has(path2) && !isUnread(path2)) skipped.push(path2);
      break;
    }
    if (skipped.length === 0) return;
    const value = `${grouped(skipped.length)} of the files that are the same in both builds`;
    const detail = "what is called new may be in them, and a look-alike or a service worker may go unmarked";
    this.findings.push({ level: "notice", kind: "not-checked", change: "changed", value, files: skipped, detail });
  }
  /** The last names of the service workers, and of all that they import. */
  workers() {
    for (const name of this.workerNames)
      for (const imported of this.imports.get(name) ?? []) this.workerNames.add(imported);
    return this.workerNames;
  }
  async read(side, tally, maxBytes, rename2) {
    const scan = new Scan(side.path, tally, rename2);
    const bytes = (this.bytes.get(tally) ?? 0) + (isUnread(side.path) ? 0 : side.size);
    if (bytes > maxBytes) {
      scan.unchecked = `past the ${maxBytes / 2 ** 20} MiB that are read of one build`;
      return { scan };
    }
    this.bytes.set(tally, bytes);
    const scanned = await scanFile(scan, this.source, side);
    const name = nameIn(side.path);
    if (scan.actsAsWorker || WORKER_NAME.test(name)) this.workerNames.add(name);
    for (const url of scan.registers) this.workerNames.add(fileNameIn(url));
    for (const { via, url } of scan.references) {
      if (via === "import") this.imports.set(name, (this.imports.get(name) ?? /* @__PURE__ */ new Set()).add(fileNameIn(url)));
    }
    return { ...scanned, scan };
  }
};
function aboutFile(kind, { change: { path }, before, after }) {
  return {
    level: "high",
    kind,
    change: after ? before ? "changed" : "added" : "removed",
    value: path,
    files: [path]
  };
}
function policyChange(path, old, current2) {
  if (old === current2) return [];
  const text3 = current2 || old;
  let start = 0;
  while (current2 && start < old.length && old[start] === current2[start]) start++;
  const excerpt = excerptAt(path, { text: text3, start: text3.lastIndexOf(" ", start) + 1, end: text3.length });
  const change = old && current2 ? "changed" : old ? "removed" : "added";
  return [
    { level: old ? "high" : "notice", kind: "page", change, value: "Content-Security-Policy", files: [path], excerpt }
  ];
}
function nameIn(path) {
  return path.slice(path.lastIndexOf("/") + 1);
}

// src/core/review/diff.ts
async function diffBuilds({ from, to, patches, ...options }) {
  const source = remembering(options.source, options.signal);
  const differences = await findDifferences(source, from, to);
  const pairing = await pairFiles(source, differences);
  const review3 = await reviewPairs(source, to, pairing);
  if (patches) await addPatches(source, pairing);
  return { ...review3, ...groupChanges(differences) };
}

// src/core/review/versions.ts
async function diffVersions({
  storage,
  patches,
  signal,
  ...options
}) {
  const site = await atBlock(options.site);
  const [from, to] = await Promise.all([
    options.from === void 0 ? getLiveBuild({ site }) : getBuild({ site, version: options.from }),
    getBuild({ site, version: options.to ?? "pending" })
  ]);
  return { from, to, ...await diffCids({ storage, from: from && cidOf(from), to: cidOf(to), patches, signal }) };
}
async function diffCids({ storage, from, to, ...options }) {
  const earlier = from === void 0 ? void 0 : parseCid(from);
  return diffBuilds({ ...options, source: sourceOf(storage), from: earlier, to: parseCid(to) });
}
function cidOf({ version: version3, contenthash }) {
  if (contenthash.cid) return contenthash.cid;
  throw new SitemintError(
    "input",
    "UnsupportedContent",
    `v${version3} is ${contenthash.text}, which is not an IPFS CID.`,
    {
      remedy: "Only builds that are fixed on IPFS can be read."
    }
  );
}

// src/core/review/causes.ts
var SIGNS = [
  ["path", /(?:\/(?:home|Users|tmp|builds?|workspaces?|app|root|var|opt|mnt|private)\/|\b[A-Z]:\\)[^\s"'`]+/g],
  [
    "timestamp",
    /\b(?:20\d\d-\d\d-\d\d(?:[T ][\d:.]+)?|\d\d?:\d\d:\d\d|\d\d? \w{3} 20\d\d|[12]\d{9}(?:\d{3})?\b|[12]\d{6,11}e\d\b)/g
  ],
  ["commit", /(?<![\w-])(?:[\da-f]{40}|(?=\d*[a-f])[\da-f]{7})(?![\w-])/g],
  ["version", /(?<![\d.])\d+\.\d+\.\d+(?![\d.])/g],
  ["build-id", /(?<![\w-])(?!0x)(?:(?=[\w-]{0,40}?(?:\d|[A-Z][a-z]?[A-Z]))[\w-]{16,36}|__sveltekit_\w+)(?![\w-])/g]
];
var REACH = 60;
var MAX = { files: 200, edits: 50, editLength: 1e3 };
var STRAY_FILE = /(^|\/)(\.[^/]+|Thumbs\.db|desktop\.ini)(\/|$)/i;
async function findCauses(source, { pairs, rename: rename2 }) {
  const causes = /* @__PURE__ */ new Map();
  let read2 = 0;
  for (const pair of pairs) {
    const texts = pair.before && pair.after && read2++ < MAX.files ? await textsOf(source, pair) : void 0;
    markNamesOnly(pair, rename2, texts?.[0], texts?.[1]);
    const found = [
      ...causesInName(pair),
      ...texts && texts[0] !== texts[1] && !pair.change.namesOnly ? causesInText(pair, ...texts, rename2) : []
    ];
    if (found.length === 0 && !pair.change.namesOnly) found.push({ cause: "other" });
    for (const { cause, example } of found) {
      const known = causes.get(cause) ?? { cause, files: [] };
      causes.set(cause, { ...known, example: known.example ?? example });
      if (known.files.at(-1) !== pair.change.path) known.files.push(pair.change.path);
    }
  }
  return [...causes.values()].sort((a, b) => Number(a.cause === "other") - Number(b.cause === "other"));
}
function causesInName({ change: { path }, before, after }) {
  if (!before || !after)
    return STRAY_FILE.test(path) ? [{ cause: "stray-file" }] : isSourceMap(path) ? [{ cause: "source-map" }] : [];
  const folder = (name) => excerptAt(name, { text: name, start: 0, end: name.lastIndexOf("/") + 1 });
  const example = { from: folder(before.path), to: folder(after.path) };
  const idOf = (name) => /(?:^|\/)([\w-]{16,})\//.exec(name)?.[1];
  const [was, is] = [idOf(before.path), idOf(after.path)];
  if (was && is && was !== is) return [{ cause: "build-id", example }];
  if (isSourceMap(path) && before.path === after.path) return [{ cause: "source-map" }];
  return [];
}
function causesInText({ before, after }, old, current2, rename2) {
  const [from = "", to = ""] = [before?.path, after?.path];
  if (rename2(old).replaceAll("\r", "") === current2.replaceAll("\r", "")) return [{ cause: "line-endings" }];
  const edits = editsBetween(to, old, current2, rename2);
  if (edits.length === 0) return [{ cause: "minifier" }];
  return edits.slice(0, MAX.edits).map(([oldStart, oldEnd, start, end2]) => {
    const signs = (text3, first, last, sign) => {
      const offset = Math.max(first - REACH, 0);
      const found = [...text3.slice(offset, Math.min(last, first + MAX.editLength) + REACH).matchAll(sign)];
      return found.filter(({ 0: value, index }) => offset + index <= last && offset + index + value.length >= first).join();
    };
    const [cause = "other"] = SIGNS.find(([, sign]) => {
      const [was, is] = [signs(old, oldStart, oldEnd, sign), signs(current2, start, end2, sign)];
      return was && is && was !== is;
    }) ?? [];
    const example = {
      from: excerptAt(from, { text: old, start: oldStart, end: oldEnd }),
      to: excerptAt(to, { text: current2, start, end: end2 })
    };
    return { cause, example };
  });
}

// src/node/folder/compare.ts
async function compareFolder({ root, patches, ...options }) {
  const { cid, warnings, ...folder } = await openFolder(options);
  const source = remembering(folder.source);
  const differences = await findDifferences(source, root, cid);
  const pairing = await pairFiles(source, differences);
  const causes = await findCauses(source, pairing);
  if (patches) await addPatches(source, pairing);
  return { equal: cid === root, cid, ...groupChanges(differences), causes, warnings };
}
async function openFolder({
  folder,
  hidden,
  source
}) {
  const scan = scanFolder({ folder, hidden });
  const own = /* @__PURE__ */ new Map();
  const { cid } = await packScanned(scan.root, { onBlock: (cid2, block) => own.set(cidFromBinary(cid2), block) });
  async function get2(cid2) {
    const block = own.get(cid2);
    if (!block) return source.get(cid2);
    return Buffer.isBuffer(block) ? block : readChunk(cid2, block);
  }
  return { cid, source: { get: get2 }, warnings: scan.warnings };
}
function readChunk(cid, { file, offset, size: size2 }) {
  const bytes = Buffer.allocUnsafe(size2);
  const opened = new OpenFile(file, offset);
  try {
    opened.read(bytes);
  } finally {
    opened.close();
  }
  checkBlock({ cid, bytes }, "The folder", "Let the build finish, then try again.");
  return bytes;
}

// src/cli/inputs/builds.ts
var NamedBuilds = class _NamedBuilds {
  constructor(input, context, source) {
    this.input = input;
    this.context = context;
    this.source = source;
  }
  input;
  context;
  source;
  site;
  static async open(input, context) {
    return new _NamedBuilds(input, context, sourceOf(await openStorage(input, context)));
  }
  async live() {
    const build3 = await getLiveBuild({ site: await this.openSite() });
    return build3 && fromBuild(build3);
  }
  async find(text3) {
    const version3 = tryParseVersion(text3);
    if (version3 !== void 0) return fromBuild(await getBuild({ site: await this.openSite(), version: version3 }));
    const cid = text3.startsWith(".") || text3.startsWith("/") && (0, import_node_fs14.existsSync)(text3) ? void 0 : tryParseCid(text3);
    if (cid) return { cid, json: { cid }, title: cid };
    if (!(0, import_node_fs14.existsSync)(text3)) {
      const remedy2 = "Give a version such as v12, live or pending, a whole CID, or the path of a built site.";
      throw inputError("InvalidVersion", `${describePasted(text3)} is not a version, a CID or a folder.`, remedy2);
    }
    const folder = await openFolder({ folder: text3, hidden: this.input.hidden, source: this.source });
    for (const warning of folder.warnings) this.context.output.warn(warning);
    this.source = folder.source;
    return { cid: folder.cid, json: { cid: folder.cid, folder: text3 }, title: [bold(text3), "  ", folder.cid] };
  }
  async openSite() {
    return this.site ??= await atBlock(await openSite(this.input, this.context));
  }
};
function fromBuild(build3) {
  const cid = cidOf(build3);
  return {
    cid,
    json: build3,
    title: [bold(`v${build3.version}`), ` ${(build3.live ? "live" : build3.status).padEnd(8)}  `, cid]
  };
}
function tryParseVersion(text3) {
  try {
    return parseVersion(text3);
  } catch (error) {
    if (error instanceof SitemintError) return void 0;
    throw error;
  }
}
function readChecks(input, { output }) {
  const { hidden, strict, allowSecret: allowSecrets } = input;
  return { hidden, strict, allowSecrets, secrets: output.secrets.held() };
}

// src/cli/commands/publish.ts
var IF_NEWER = {
  ifNewer: { description: "do nothing if older work would replace newer, as when an old job runs again" }
};
var publish2 = defineCommand({
  name: "publish",
  summary: "publish a folder, a CAR, or a CID that is already stored",
  common: true,
  details: "It checks your rights, packs, uploads, fetches what is new back, simulates, sends, and resolves the name to confirm. Content that is already live or pending adds no build. A live chain needs remote storage.",
  arguments: { "<source>": "the built site's folder or CAR, or a CID or other content hash" },
  flags: {
    ...COMMIT,
    ...CHECKS,
    ...COPIES,
    ...IF_NEWER,
    force: { description: "publish content that was revoked" },
    promoteFirst: { description: "if the pending build has passed review, promote it before it can lapse" },
    ...TARGET,
    ...SOURCES,
    ...PIN,
    ...WRITE
  },
  examples: [
    "sitemint publish dist --site docs.sites.eth --kubo http://127.0.0.1:5001",
    "sitemint publish dist --dry-run",
    "sitemint publish dist --sign-only request.json"
  ],
  writeJson: ["version", "status", "promotableAt", "contenthash", "cid", "commit", "files", "bytes", "storedAt"],
  async run(input, context) {
    const { source, commit, force, ifNewer, promoteFirst } = input;
    await refuseEnvFiles(source, readChecks(input, context));
    const storage = await openStorage(input, context);
    const rules = {
      ...readCopyOptions(input, storage),
      force,
      promoteFirst,
      ...readNewerOptions(ifNewer, repositoryOf(source), context)
    };
    return writeSite(
      input,
      context,
      (options) => publish({ ...options, ...readChecks(input, context), ...rules, source, storage, commit }),
      (result) => {
        const { json, fields: fields2 } = describeContent(result);
        return { json: { ...json, promotableAt: result.promotableAt }, fields: [buildField(result), ...fields2] };
      }
    );
  }
});
var pack = defineCommand({
  name: "pack",
  summary: "print a folder's CID",
  details: "It needs no chain, and writes only what --car or --store asks for.",
  arguments: { "<folder>": "the built site" },
  flags: { car: { value: "<file>", description: "also write the build as a CAR file" }, ...CHECKS, ...STORE },
  examples: ["sitemint pack dist", "sitemint pack dist --car site.car"],
  json: ["cid", "files", "bytes", "blocks", "car"],
  async run(input, context) {
    const { folder, car, store } = input;
    const { output, signal } = context;
    if (car) checkOutput(car, "car");
    output.waiting("Packing");
    const { cid, files, bytes, blocks, warnings } = await packFolder({
      folder,
      car,
      ...readChecks(input, context),
      signal,
      store: store ? await openStore({ directory: store }) : void 0,
      onProgress: (done) => output.progress("Packing", `${size(done.bytes)} of ${size(done.totalBytes)}`)
    });
    output.done(`Packed ${count(files, "file")}, ${size(bytes)}${car ? `, into ${car}` : ""}`);
    for (const warning of warnings) output.warn(warning);
    return { json: { cid, files, bytes, blocks, car }, lines: [cid] };
  }
});
var relay2 = defineCommand({
  name: "relay",
  summary: "send a request that someone else signed",
  details: "You pay the gas, and the call acts as its signer. What it does is read from the call itself.",
  arguments: { "<file>": "what --sign-only wrote" },
  flags: {
    force: { description: "relay a build whose content was revoked" },
    ...IF_NEWER,
    ...RPC,
    parent: { ...PARENT.parent, description: "relay only for sites under this name" },
    ...WRITE
  },
  examples: ["sitemint relay request.json --dry-run", "sitemint relay request.json"],
  writeJson: ["signer", "expiresAt", "version", "status", "promotableAt"],
  async run(input, context) {
    const request2 = readSmallFile(input.file, MAX_REQUEST_BYTES, "a signed request");
    const chain = await openChain(input, context);
    const { parent, force, ifNewer } = input;
    return write2(
      withoutRelayVariable(input, context),
      context,
      (options) => relay({ ...options, chain, request: request2, parent, force, ...readNewerOptions(ifNewer, ".", context) }),
      ({ site, version: version3, status: status3, promotableAt }) => ({ json: { site, version: version3, status: status3, promotableAt } })
    );
  }
});
var cancel = defineCommand({
  name: "cancel",
  summary: "void a request that you signed, before it is relayed",
  details: "It uses up the request's nonce. If your key has no ether, add --sign-only and have anyone relay that.",
  arguments: { "[file]": "what --sign-only wrote; otherwise whichever request has your key's next nonce" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint cancel request.json", "sitemint cancel --sign-only cancel.json"],
  writeJson: ["nonce"],
  async run(input, context) {
    const { file } = input;
    const request2 = file === void 0 ? void 0 : parseRequest(readSmallFile(file, MAX_REQUEST_BYTES, "a signed request"));
    const { collection, site } = await findCancelTarget(request2, input, context);
    const report = await write2(input, context, (options) => cancelRequest({ ...options, collection, site, request: request2 }));
    return { ...report, json: { site: void 0, ...report.json } };
  }
});
var publishTopic = { title: "Publishing", commands: [publish2, pack, relay2, cancel] };
function buildField({ outcome, version: version3, promotableAt }) {
  const state = promotableAt ? yellow(`pending until ${date(promotableAt)} UTC`) : green("live");
  return ["Build", outcome === "sent" && [bold(`v${version3}`), ", ", state]];
}
async function findCancelTarget(request2, input, context) {
  if (request2) return findTarget2(await openChain(input, context), request2, input.parent);
  if (input.parent && !input.site) return { collection: await openCollection(input, context) };
  const site = await openSite(input, context);
  return { collection: site.collection, site };
}
function readNewerOptions(ifNewer, folder, { checkout, output, signal }) {
  const isAncestor = ancestryIn(checkout?.folder ?? folder, {
    fetch: ifNewer,
    env: checkout?.env,
    signal,
    onWarning: ifNewer ? (warning) => output.warn(warning) : void 0
  });
  return { ifNewer, isAncestor };
}

// src/cli/commands/release.ts
var promote = defineCommand({
  name: "promote",
  summary: "make the pending build live",
  common: true,
  details: "The owner may at any time, and anyone may once it has its approvals and the review delay has passed.",
  arguments: { "[version]": "the build that you reviewed, so that a newer one cannot take its place" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint promote v3"],
  writeJson: ["version"],
  run(input, context) {
    const version3 = input.version === void 0 ? void 0 : parseVersion(input.version);
    return writeSite(input, context, (options) => promoteBuild({ ...options, version: version3 }));
  }
});
var veto = defineCommand({
  name: "veto",
  summary: "bar a build for good, and keep the earlier one live",
  common: true,
  details: "It ends the same way whether or not the build has gone live by then. It asks first.",
  arguments: { "<version>": "a version such as v3, or live or pending" },
  flags: { ...YES, ...TARGET, ...WRITE },
  examples: ["sitemint veto v3", "sitemint veto pending --yes"],
  writeJson: ["version"],
  run(input, context) {
    const version3 = parseVersion(input.version);
    return writeSite(input, context, (options) => vetoBuild({ ...options, version: version3 }));
  }
});
var rollback2 = defineCommand({
  name: "rollback",
  summary: "make an earlier build live again",
  common: true,
  arguments: { "[version]": "a released build; otherwise the one before the live build" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint rollback", "sitemint rollback v1"],
  writeJson: ["version"],
  run(input, context) {
    const version3 = input.version === void 0 ? void 0 : parseVersion(input.version);
    return writeSite(input, context, (options) => rollback({ ...options, version: version3 }));
  }
});
var revoke = defineCommand({
  name: "revoke",
  summary: "bar a build for good",
  details: "Revoking the live build takes the site offline. Any other is vetoed. It asks first.",
  arguments: { "<version>": "a version such as v3, or live or pending" },
  flags: { ...YES, ...TARGET, ...WRITE },
  examples: ["sitemint revoke pending", "sitemint revoke v3 --yes"],
  writeJson: ["version"],
  run(input, context) {
    const version3 = parseVersion(input.version);
    return writeSite(input, context, (options) => revokeBuild({ ...options, version: version3 }));
  }
});
var releaseTopic = { title: "Releasing", commands: [promote, veto, rollback2, revoke] };

// src/cli/commands/review.ts
var import_node_events6 = require("node:events");

// src/node/review.ts
async function verifyFolder({ site, storage, version: version3, ...options }) {
  const build3 = await getBuild({ site, version: version3 ?? "live" });
  return { build: build3, ...await compareFolder({ ...options, source: sourceOf(storage), root: cidOf(build3) }) };
}

// src/services/gateway/preview.ts
var import_node_crypto6 = require("node:crypto");
var import_node_http3 = require("node:http");

// src/services/gateway/compress.ts
var import_node_util4 = require("node:util");
var import_node_zlib2 = require("node:zlib");

// src/services/gateway/lru.ts
var Lru = class {
  constructor(maxWeight, onDrop) {
    this.maxWeight = maxWeight;
    this.onDrop = onDrop;
  }
  maxWeight;
  onDrop;
  entries = /* @__PURE__ */ new Map();
  weight = 0;
  get(key) {
    const entry = this.entries.get(key);
    if (entry) entry.used = true;
    return entry?.value;
  }
  set(key, value, weight = 1) {
    this.delete(key);
    for (const [oldest, entry] of this.entries) {
      if (this.weight + weight <= this.maxWeight) break;
      if (entry.used) {
        entry.used = false;
        this.entries.delete(oldest);
        this.entries.set(oldest, entry);
      } else {
        this.delete(oldest);
        this.onDrop?.(entry.value);
      }
    }
    this.entries.set(key, { value, weight, used: false });
    this.weight += weight;
  }
  *values() {
    for (const { value } of this.entries.values()) yield value;
  }
  clear() {
    for (const value of this.values()) this.onDrop?.(value);
    this.entries.clear();
    this.weight = 0;
  }
  delete(key) {
    this.weight -= this.entries.get(key)?.weight ?? 0;
    this.entries.delete(key);
  }
};

// src/services/gateway/compress.ts
var ENCODERS = {
  br: (bytes) => (0, import_node_util4.promisify)(import_node_zlib2.brotliCompress)(bytes, { params: { [import_node_zlib2.constants.BROTLI_PARAM_QUALITY]: 5 } }),
  gzip: (bytes) => (0, import_node_util4.promisify)(import_node_zlib2.gzip)(bytes)
};
var SIZES = { least: 1024, most: 8 * 2 ** 20 };
var MAX_KEPT_BYTES = 32 * 2 ** 20;
var CONCURRENT_FILES2 = 8;
function isCompressible(type, size2) {
  return size2 >= SIZES.least && size2 <= SIZES.most && /^text\/|json$|xml$|wasm$/.test(type);
}
function chooseEncoding(header) {
  if (!header) return void 0;
  const accepted = header.toLowerCase().replaceAll(" ", "").split(",");
  const names = accepted.filter((item) => !/;q=0(\.0*)?$/.test(item)).map((item) => item.split(";")[0]);
  return ["br", "gzip"].find((encoding) => names.includes(encoding));
}
var Compressor = class {
  constructor(source) {
    this.source = source;
  }
  source;
  kept = new Lru(MAX_KEPT_BYTES);
  running = /* @__PURE__ */ new Map();
  /** Undefined when it is busy with other files, so that nobody waits in line. */
  async get(cid, encoding) {
    const key = cid + encoding;
    const known = this.kept.get(key) ?? this.running.get(key);
    if (known || this.running.size === CONCURRENT_FILES2) return known;
    const work = readFile({ source: this.source, cid }).then(ENCODERS[encoding]);
    this.running.set(key, work);
    const bytes = await work.finally(() => this.running.delete(key));
    this.kept.set(key, bytes, bytes.buffer.byteLength);
    return bytes;
  }
};

// src/services/gateway/events.ts
function describeFailure2(error) {
  if (!(error instanceof SitemintError)) return printable(String(error));
  return error.remedy ? `${error.message} ${error.remedy}` : error.message;
}

// src/services/gateway/hot-blocks.ts
var MAX_BYTES2 = 64 * 2 ** 20;
var OVERHEAD_BYTES = 512;
var HotBlocks = class {
  constructor(source) {
    this.source = source;
  }
  source;
  blocks = new Lru(MAX_BYTES2);
  loading = /* @__PURE__ */ new Map();
  peek(cid) {
    return this.blocks.get(cid);
  }
  async get(cid) {
    return this.peek(cid) ?? this.loading.get(cid) ?? this.load(cid);
  }
  async load(cid) {
    const loading = this.source.get(cid);
    this.loading.set(cid, loading);
    const bytes = await loading.finally(() => this.loading.delete(cid));
    if (bytes) this.blocks.set(cid, bytes, bytes.buffer.byteLength + OVERHEAD_BYTES);
    return bytes;
  }
};

// src/services/gateway/pages.ts
var import_node_http2 = require("node:http");
var STYLE = ":root{color-scheme:light dark}body{font:1.05rem/1.55 system-ui,sans-serif;max-width:40rem;margin:12vh auto;padding:0 1.5rem;overflow-wrap:anywhere}h1{font-size:1.5rem}footer{margin-top:3rem;opacity:.6;font-size:.85rem}";
function notice(status3, ...sentences) {
  const title = status3 === 200 ? "Sitemint gateway" : `${status3} ${import_node_http2.STATUS_CODES[status3]}`;
  return page(status3, title, sentences.map((text3) => text3 ? `<p>${escapeHtml(text3)}</p>` : "").join(""));
}
function listing(path, names, complete) {
  const items = names.map((name) => {
    return `<li><a href="./${escapeHtml(encodeSegment(nameToBytes(name)))}">${escapeHtml(printable(name))}</a></li>`;
  });
  const rest = complete ? "" : `<p>Only ${names.length} of its entries are shown.</p>`;
  return page(200, `Index of ${printable(path)}`, `<ul>${items.join("")}</ul>${rest}`);
}
function page(status3, title, body) {
  const heading3 = escapeHtml(title);
  const html = `<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>${heading3}</title><style>${STYLE}</style><h1>${heading3}</h1>${body}<footer>sitemint serve</footer></html>
`;
  return { kind: "page", status: status3, html };
}
function escapeHtml(text3) {
  return text3.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

// src/services/gateway/conditions.ts
function select(headers, etag, size2) {
  const { range, "if-match": ifMatch, "if-none-match": ifNoneMatch, "if-range": ifRange = etag } = headers;
  if (ifMatch !== void 0 && !lists(ifMatch, [etag])) return { status: 412 };
  if (ifNoneMatch !== void 0 && lists(ifNoneMatch, [etag, `W/${etag}`])) return { status: 304 };
  const part = range !== void 0 && ifRange === etag && size2 > 0 ? parseRange(range, size2) : void 0;
  return part ?? { status: 200, start: 0, end: size2 };
}
function lists(header, etags) {
  return header === "*" || header.split(",").some((etag) => etags.includes(etag.trim()));
}
function parseRange(header, size2) {
  const [, first = "", last = ""] = /^bytes= *(\d*)-(\d*)$/i.exec(header) ?? [];
  if (first === "" && last === "") return void 0;
  const start = first === "" ? Math.max(size2 - Number(last), 0) : Number(first);
  const end2 = first === "" || last === "" ? size2 : Math.min(Number(last) + 1, size2);
  return start < end2 ? { status: 206, start, end: end2 } : { status: 416 };
}

// src/services/gateway/respond.ts
var CACHE_CONTROL = "no-cache";
var ALLOW_ORIGIN = "Access-Control-Allow-Origin";
function sendPreflight(response) {
  response.writeHead(204, {
    [ALLOW_ORIGIN]: "*",
    "Access-Control-Allow-Methods": "GET, HEAD, OPTIONS",
    "Access-Control-Allow-Headers": "Content-Type, Range, User-Agent, X-Requested-With"
  });
  response.end();
}
function sendScript(response, code) {
  response.writeHead(200, { "Content-Type": "text/javascript; charset=utf-8", "Cache-Control": "no-store" }).end(code);
}
function sendPage(response, { status: status3, html, headers }) {
  response.writeHead(status3, {
    "Content-Type": "text/html; charset=utf-8",
    "Content-Length": Buffer.byteLength(html),
    "Cache-Control": CACHE_CONTROL,
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'",
    "X-Content-Type-Options": "nosniff",
    [ALLOW_ORIGIN]: "*",
    ...headers
  });
  response.end(html);
}
function sendRedirect(response, status3, location) {
  response.writeHead(status3, { Location: location, "Content-Length": 0, "Cache-Control": CACHE_CONTROL, [ALLOW_ORIGIN]: "*" }).end();
}
async function sendFile(request2, response, { status: status3, cid, size: size2, type, raw, ipfsPath }, blocks, compressor) {
  const etag = `"${cid}"`;
  const part = select(status3 === 200 ? request2.headers : {}, etag, size2);
  const headers = {
    "Cache-Control": CACHE_CONTROL,
    "X-Ipfs-Path": ipfsPath,
    [ALLOW_ORIGIN]: "*",
    "Access-Control-Expose-Headers": "Content-Length, Content-Range, X-Ipfs-Path"
  };
  const compressible = isCompressible(type, size2);
  if (compressible) headers.Vary = "Accept-Encoding";
  const encoding = compressible && !request2.headers.range ? chooseEncoding(request2.headers["accept-encoding"]) : void 0;
  if (status3 === 200) {
    headers.ETag = encoding ? `W/${etag}` : etag;
    headers["Accept-Ranges"] = "bytes";
  }
  if (!("start" in part)) {
    if (part.status === 304) return void response.writeHead(304, headers).end();
    const range = part.status === 416 ? { "Content-Range": `bytes */${size2}` } : void 0;
    return sendPage(response, { ...notice(part.status), headers: range });
  }
  const { start, end: end2 } = part;
  headers["Content-Type"] = type;
  headers["Content-Length"] = end2 - start;
  if (part.status === 206) headers["Content-Range"] = `bytes ${start}-${end2 - 1}/${size2}`;
  const begin2 = () => response.headersSent ? response : response.writeHead(status3 === 200 ? part.status : status3, headers);
  const body = encoding && await compressor.get(cid, encoding);
  if (body) {
    headers["Content-Encoding"] = encoding;
    headers["Content-Length"] = body.length;
    return void begin2().end(body);
  }
  if (request2.method === "HEAD") return void begin2().end();
  const whole = raw ? blocks.peek(cid) : void 0;
  if (whole) return void begin2().end(whole.subarray(start, end2));
  for await (const chunk of streamFile({ source: blocks, cid, start, end: end2 })) {
    if (!begin2().write(chunk)) await drained2(request2, response);
    if (request2.socket.destroyed) return;
  }
  begin2().end();
}
function drained2(request2, response) {
  return new Promise((resolve8) => {
    if (request2.socket.destroyed) return resolve8();
    const done = () => {
      request2.off("close", done);
      response.off("drain", done).off("close", done);
      resolve8();
    };
    request2.on("close", done);
    response.on("drain", done).on("close", done);
  });
}

// src/services/gateway/content-type.ts
var HTML = "text/html";
var SNIFFED_BYTES = 512;
var TEXT = "text/plain; charset=utf-8";
var EXTENSIONS = {
  [HTML]: "html htm shtml",
  [TEXT]: "txt text log asc",
  "text/calendar; charset=utf-8": "ics",
  "text/css; charset=utf-8": "css",
  "text/csv; charset=utf-8": "csv",
  "text/javascript; charset=utf-8": "js mjs cjs",
  "text/markdown; charset=utf-8": "md markdown",
  "text/vtt; charset=utf-8": "vtt",
  "text/yaml; charset=utf-8": "yaml yml",
  "application/atom+xml": "atom",
  "application/dash+xml": "mpd",
  "application/epub+zip": "epub",
  "application/geo+json": "geojson",
  "application/gzip": "gz tgz",
  "application/json": "json map",
  "application/ld+json": "jsonld",
  "application/manifest+json": "webmanifest",
  "application/octet-stream": "bin",
  "application/pdf": "pdf",
  "application/rss+xml": "rss",
  "application/vnd.apple.mpegurl": "m3u8",
  "application/vnd.ms-fontobject": "eot",
  "application/wasm": "wasm",
  "application/x-tar": "tar",
  "application/xhtml+xml": "xhtml xht",
  "application/xml": "xml xsl xslt",
  "application/zip": "zip",
  "audio/aac": "aac",
  "audio/flac": "flac",
  "audio/mp4": "m4a",
  "audio/mpeg": "mp3",
  "audio/ogg": "ogg oga opus",
  "audio/wav": "wav",
  "font/otf": "otf",
  "font/ttf": "ttf",
  "font/woff": "woff",
  "font/woff2": "woff2",
  "image/apng": "apng",
  "image/avif": "avif",
  "image/bmp": "bmp",
  "image/gif": "gif",
  "image/jpeg": "jpg jpeg",
  "image/jxl": "jxl",
  "image/png": "png",
  "image/svg+xml": "svg",
  "image/tiff": "tif tiff",
  "image/webp": "webp",
  "image/x-icon": "ico",
  "model/gltf+json": "gltf",
  "model/gltf-binary": "glb",
  "video/mp4": "mp4 m4v",
  "video/ogg": "ogv",
  "video/quicktime": "mov",
  "video/webm": "webm"
};
var TYPES2 = new Map(
  Object.entries(EXTENSIONS).flatMap(([type, list5]) => list5.split(" ").map((extension) => [extension, type]))
);
var SIGNATURES = [
  [/^(\xef\xbb\xbf)?\s*<(!doctype html|html|head|body|script|title|div|h1|p|!--)[\s>]/i, HTML],
  [/^\s*(<\?xml[^>]*>\s*)?<svg[\s>]/, "image/svg+xml"],
  [/^\s*<\?xml/, "application/xml"],
  [/^\x89PNG\r\n/, "image/png"],
  [/^\xff\xd8\xff/, "image/jpeg"],
  [/^GIF8[79]a/, "image/gif"],
  [/^RIFF.{4}WEBP/s, "image/webp"],
  [/^%PDF-/, "application/pdf"]
];
function typeOfName(name) {
  return TYPES2.get(/\.([a-z0-9]+)$/i.exec(name)?.[1]?.toLowerCase() ?? "");
}
function typeOfContent(start) {
  const text3 = bytesToLatin1(start);
  const known = SIGNATURES.find(([signature]) => signature.test(text3));
  if (known) return known[1];
  const binary = !markedEncoding(start) && start.some((byte) => byte < 9 || byte > 13 && byte < 27);
  return binary ? "application/octet-stream" : TEXT;
}

// src/services/gateway/routes.ts
var MAX_LISTED = 1e3;
var MAX_REMEMBERED_BYTES = 8 * 2 ** 20;
var Routes = class {
  constructor(source) {
    this.source = source;
  }
  source;
  routes = new Lru(MAX_REMEMBERED_BYTES);
  rules = new Lru(16 * MAX_REDIRECTS_BYTES);
  /** @param path As it was requested, without the query. */
  async find(root, path) {
    const known = this.routes.get(root + path);
    if (known) return known;
    const route = await this.route(root, path);
    const key = Buffer.from(root + path).toString();
    const textLength = route.kind === "page" ? route.html.length : route.kind === "redirect" ? route.location.length : 0;
    if (route.status < 400 || route.kind === "file") this.routes.set(key, route, 1024 + 4 * key.length + textLength);
    return route;
  }
  async route(root, written) {
    const path = parsePath(written);
    if (!path) return notice(400, "The address has a percent sign that starts no escape.");
    if (written.length > 3 * LIMITS.pathBytes + 2) return notice(414, "No build holds a path as long as this.");
    const entry = await this.entryAt(root, path.segments);
    if (!entry) return this.routeMissing(root, path);
    if (entry.type !== "directory") return this.file(root, path.segments, entry, 200);
    if (!path.trailingSlash) {
      return { kind: "redirect", status: 301, location: formatPath({ ...path, trailingSlash: true }) };
    }
    return await this.pageAt(root, path.segments, 200) ?? this.list(entry.cid, path);
  }
  async routeMissing(root, path) {
    try {
      const match = matchRule(await this.rulesOf(root), path.segments);
      if (match) return await this.follow(root, match);
    } catch (error) {
      if (!(error instanceof SitemintError) || error.code !== "InvalidRedirects") throw error;
      return notice(500, error.message, error.remedy);
    }
    const own = await this.nearestNotFoundPage(root, path.segments);
    return own ?? notice(404, `This site has nothing at ${quote(readable(formatPath(path)))}.`);
  }
  async follow(root, { rule: { line, origin, status: status3 }, to }) {
    if (status3 >= 300 && status3 < 400) return { kind: "redirect", status: status3, location: origin + to };
    if (origin) throw invalidRule(line, `gives status ${status3} for another site`, "Use a redirect, such as 302.");
    const target = to.replace(/[?#].*/, "");
    const segments = parsePath(target)?.segments;
    const page2 = segments && await this.pageAt(root, segments, status3);
    const missing = `Line ${line} of _redirects leads to ${quote(readable(target))}, which this site does not have.`;
    return page2 ?? notice(status3 === 200 ? 404 : status3, missing);
  }
  async rulesOf(root) {
    const entry = await this.entryAt(root, ["_redirects"]);
    if (entry?.type !== "file") return [];
    const { cid, size: size2 } = entry;
    const known = this.rules.get(cid);
    if (known) return known;
    const rules = parseRedirects(await readFile({ source: this.source, cid, maxBytes: MAX_REDIRECTS_BYTES + 1 }));
    this.rules.set(cid, rules, size2 + 256);
    return rules;
  }
  /** The convention that came before `_redirects`, which gateways still honour. */
  async nearestNotFoundPage(root, segments) {
    let nearest2;
    let folder = root;
    for (let depth = 0; folder && depth < segments.length; depth++) {
      const entry = await this.entryAt(folder, ["ipfs-404.html"]);
      if (entry?.type === "file") nearest2 = { segments: [...segments.slice(0, depth), "ipfs-404.html"], entry };
      folder = (await this.entryAt(folder, segments.slice(depth, depth + 1)))?.cid;
    }
    return nearest2 && this.file(root, nearest2.segments, nearest2.entry, 404);
  }
  /** The file at a path, or the index of the folder there. */
  async pageAt(root, segments, status3) {
    for (const candidate of [segments, [...segments, "index.html"]]) {
      const entry = await this.entryAt(root, candidate);
      if (entry?.type === "file") return this.file(root, candidate, entry, status3);
    }
    return void 0;
  }
  async file(root, segments, { cid, size: size2, target }, status3) {
    if (target !== void 0) return notice(404, `This is a link to ${quote(target)}, and links are not followed.`);
    const type = typeOfName(segments.at(-1) ?? "") ?? (status3 === 200 ? typeOfContent(await readFile({ source: this.source, cid, maxBytes: SNIFFED_BYTES })) : HTML);
    const ipfsPath = Buffer.from(["/ipfs", root, ...segments].join("/")).toString();
    return { kind: "file", status: status3, cid, size: size2, type, raw: isRawCid(cid), ipfsPath };
  }
  async list(cid, path) {
    const node = await loadNode(this.source, cid);
    const names = [];
    for await (const { name } of isFolder(node) ? folderEntries(this.source, cid, node) : []) {
      if (names.push(name) > MAX_LISTED) break;
    }
    return listing(readable(formatPath(path)), names.slice(0, MAX_LISTED).sort(), names.length <= MAX_LISTED);
  }
  entryAt(root, segments) {
    return resolvePath({ source: this.source, root, path: segments.map(decodeSegment) });
  }
};
function readable(path) {
  return nameFromBytes(decodeSegment(path));
}

// src/services/gateway/worker-remover.ts
var WORKER_REMOVER = `self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(leave()));

async function leave() {
  for (const name of await caches.keys()) await caches.delete(name);
  await self.registration.unregister();
  for (const tab of await self.clients.matchAll({ type: "window" })) tab.navigate(tab.url);
}
`;
function asksForWorker({ headers }) {
  return headers["service-worker"] === "script";
}
function lacksWorker(route) {
  if (route.kind === "file") return route.status !== 200 || !route.type.startsWith("text/javascript");
  return route.status !== 502 && route.status !== 503;
}

// src/services/gateway/handler.ts
var MAX_OPEN_REQUESTS = 4096;
var MAX_OPEN_ON_CONNECTION = 16;
var REPORT_INTERVAL_MS = 1e3;
function createHandler({ source, rootOf, report, screen }) {
  const blocks = new HotBlocks(source);
  const routes = new Routes(blocks);
  const compressor = new Compressor(blocks);
  const openOn = /* @__PURE__ */ new WeakMap();
  let open2 = 0;
  let reportedAt = -Infinity;
  async function answer(request2, response) {
    const { method, url = "", headers } = request2;
    if (method === "OPTIONS") return sendPreflight(response);
    if (method !== "GET" && method !== "HEAD") {
      return sendPage(response, {
        ...notice(405, "Sites can only be read."),
        headers: { Allow: "GET, HEAD, OPTIONS" }
      });
    }
    if (!url.startsWith("/")) return sendPage(response, notice(400, "The request is not for a path."));
    const root = await rootOf(headers.host);
    const queryAt = url.includes("?") ? url.indexOf("?") : url.length;
    const found = typeof root === "string" ? await routes.find(root, url.slice(0, queryAt)) : root;
    const route = screen?.(found) ?? found;
    if (asksForWorker(request2) && lacksWorker(route)) return sendScript(response, WORKER_REMOVER);
    if (route.kind === "file") return sendFile(request2, response, route, blocks, compressor);
    if (route.kind === "page") return sendPage(response, route);
    sendRedirect(response, route.status, withQuery(route.location, encodeAddress(url.slice(queryAt + 1))));
  }
  function fail(response, error) {
    if (performance.now() - reportedAt > REPORT_INTERVAL_MS) {
      reportedAt = performance.now();
      report({ type: "problem", message: `A request failed. ${describeFailure2(error)}` });
    }
    if (response.headersSent) return void response.destroy();
    const expected = error instanceof SitemintError;
    sendPage(response, expected ? notice(502, `This gateway cannot read that (${error.code}).`) : notice(500));
  }
  return async (request2, response) => {
    const { socket } = request2;
    const pipelined = openOn.get(socket) ?? 0;
    if (open2 >= MAX_OPEN_REQUESTS || pipelined >= MAX_OPEN_ON_CONNECTION) {
      return sendPage(response, notice(503, "This gateway is busy."));
    }
    open2++;
    openOn.set(socket, pipelined + 1);
    try {
      await answer(request2, response);
    } catch (error) {
      fail(response, error);
    }
    open2--;
    openOn.set(socket, (openOn.get(socket) ?? 1) - 1);
  };
}

// src/services/gateway/listen.ts
var import_node_events4 = require("node:events");
var DEFAULT_HOST = "127.0.0.1";
var DEFAULT_PORT = 8080;
function parsePort(port) {
  const text3 = String(port).trim();
  if (/^\d{1,5}$/.test(text3) && Number(text3) <= 65535) return Number(text3);
  throw new SitemintError("input", "InvalidPort", `${quote(text3)} is not a port.`, {
    remedy: "Give a number from 1 to 65535, or 0 for any free port."
  });
}
async function listen(server, host, port, flag2 = "--port") {
  const address2 = host.trim().replace(/^\[(.*)\]$/, "$1") || DEFAULT_HOST;
  try {
    await (0, import_node_events4.once)(server.listen(port, address2), "listening");
  } catch (cause) {
    const { code } = cause;
    if (code === "EADDRINUSE") {
      const remedy3 = `Stop what is using it, or choose another with ${flag2}.`;
      throw new SitemintError("input", "PortTaken", `Port ${port} is already in use.`, { remedy: remedy3, cause });
    }
    const remedy2 = code === "EACCES" ? "Choose a port above 1023." : "Give one of this machine's addresses.";
    const message = `Cannot listen on port ${port} of ${quote(address2)} (${code}).`;
    throw new SitemintError("input", "CannotListen", message, { remedy: remedy2, cause });
  }
  return server.address().port;
}

// src/services/gateway/preview.ts
var MAX_REPORT_BYTES = 2 ** 16;
var MAX_OF_A_KIND2 = 100;
var MAX_KINDS = 32;
async function preview({ source, root, onBlocked, report }) {
  await statEntry({ source, cid: root });
  const name = `${(0, import_node_crypto6.randomBytes)(12).toString("hex")}.localhost`;
  const reportPath = `/.sitemint-${(0, import_node_crypto6.randomBytes)(12).toString("hex")}`;
  const told = /* @__PURE__ */ new Map();
  function tell(what, url) {
    const urls = told.get(what) ?? /* @__PURE__ */ new Set();
    if (urls.has(url) || urls.size > MAX_OF_A_KIND2 || urls.size === 0 && told.size === MAX_KINDS) return;
    told.set(what, urls.add(url));
    onBlocked({ what, url: urls.size > MAX_OF_A_KIND2 ? "and more, which are not shown" : url });
  }
  const handler = createHandler({
    source,
    rootOf: async () => root,
    report,
    screen(route) {
      if (route.kind !== "redirect" || /^\/(?!\/)/.test(route.location)) return route;
      tell("redirect", route.location);
      return notice(403, `The build sends this path to ${route.location}, which a preview does not follow.`);
    }
  });
  const policy = [
    "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:",
    "form-action 'self'",
    "frame-ancestors 'self'",
    // This leaves out new windows and downloads.
    "sandbox allow-scripts allow-same-origin allow-forms allow-modals",
    `report-uri ${reportPath}`
  ].join("; ");
  const server = (0, import_node_http3.createServer)((request2, response) => {
    if (request2.headers.host !== `${name}:${port}`)
      return sendPage(response, notice(404, "Open the address that was printed."));
    response.setHeader("Content-Security-Policy", policy);
    response.setHeader("Connection-Allowlist", "(response-origin)");
    response.setHeader("X-DNS-Prefetch-Control", "off");
    if (asksForWorker(request2)) {
      tell("service worker", request2.url ?? "");
      sendPage(response, notice(403, "A preview installs no service worker."));
    } else if (request2.method === "POST" && request2.url === reportPath) {
      void readViolation(request2).then((blocked) => {
        if (blocked) tell(blocked.what, blocked.url);
        response.writeHead(204).end();
      });
    } else {
      handler(request2, response);
    }
  });
  const port = await listen(server, DEFAULT_HOST, 0);
  return {
    url: `http://${name}:${port}/`,
    close: () => new Promise((resolve8) => server.close(() => resolve8()).closeAllConnections())
  };
}
async function readViolation(request2) {
  try {
    let body = "";
    for await (const chunk of request2.setEncoding("utf8"))
      if ((body += chunk).length > MAX_REPORT_BYTES) return void 0;
    const { "effective-directive": directive, "blocked-uri": url } = JSON.parse(body)["csp-report"];
    const what = /^(?:script|style|img|font|media|connect|frame|worker|object|manifest|form|default)\b/.exec(
      directive
    )?.[0];
    return typeof url === "string" ? { what: what ?? "request", url } : void 0;
  } catch {
    return void 0;
  }
}

// src/cli/browser.ts
var import_node_child_process2 = require("node:child_process");
var import_node_events5 = require("node:events");
var import_node_fs15 = require("node:fs");
var import_promises5 = require("node:fs/promises");
var import_node_os4 = require("node:os");
var import_node_path12 = require("node:path");
var ON_PATH = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "microsoft-edge"];
var ON_MACOS = ["Chromium", "Google Chrome", "Microsoft Edge"].map(
  (name) => `/Applications/${name}.app/Contents/MacOS/${name}`
);
var ON_WINDOWS = ["Google/Chrome/Application/chrome.exe", "Microsoft/Edge/Application/msedge.exe"];
var REMEDY = "Name Chromium, Chrome or Edge with --browser, or leave out --open.";
function findBrowser(env2) {
  const within = (folders, names) => names.flatMap((name) => folders.flatMap((folder) => folder ? [(0, import_node_path12.join)(folder, name)] : []));
  const found = [
    ...within(env2.PATH?.split(import_node_path12.delimiter) ?? [], ON_PATH),
    ...ON_MACOS,
    ...within([env2.ProgramFiles, env2["ProgramFiles(x86)"], env2.LOCALAPPDATA], ON_WINDOWS)
  ].find((path) => (0, import_node_fs15.existsSync)(path));
  if (found) return found;
  throw inputError("BrowserNotFound", "No browser was found to open the preview in.", REMEDY);
}
async function showInFreshProfile(program, url, signal) {
  const profile2 = await (0, import_promises5.mkdtemp)((0, import_node_path12.join)((0, import_node_os4.tmpdir)(), "sitemint-preview-"));
  const flags = [
    `--user-data-dir=${profile2}`,
    "--disable-extensions",
    "--no-first-run",
    "--no-default-browser-check",
    "--no-proxy-server",
    `--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE ${new URL(url).hostname}`
  ];
  const env2 = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("SITEMINT_")));
  const browser = (0, import_node_child_process2.spawn)(program, [...flags, url], { env: env2, stdio: "ignore" });
  const stop = () => void browser.kill();
  signal.addEventListener("abort", stop);
  if (signal.aborted) stop();
  try {
    const [status3] = await (0, import_node_events5.once)(browser, "exit").catch((error) => [error.code]);
    if (status3 && !signal.aborted)
      throw inputError("BrowserFailed", `The browser ${quote(program)} failed (${status3}).`, REMEDY);
  } finally {
    signal.removeEventListener("abort", stop);
    await (0, import_promises5.rm)(profile2, { recursive: true, force: true, maxRetries: 5 });
  }
}

// src/cli/print/changes.ts
var MAX_LISTED2 = 20;
function filesOf({ added, changed, removed }) {
  return [...added, ...changed, ...removed].filter((file) => !file.renamedTo).sort((a, b) => a.path < b.path ? -1 : 1);
}
function changeLines(changes, words2, all = false) {
  const added = new Set(changes.added);
  const earlier = new Map(changes.removed.map((file) => [file.path, file]));
  const files = filesOf(changes);
  const maps = files.filter(({ path }) => !all && isSourceMap(path)).length;
  const own = files.filter(({ path, namesOnly }) => all || !(namesOnly || isSourceMap(path)));
  const isCode = ({ path }) => Number(/\.([cm]?js|html?|wasm)$/i.test(path));
  const listed2 = new Set(all ? own : own.toSorted((a, b) => isCode(b) - isCode(a)).slice(0, MAX_LISTED2));
  const rows = own.flatMap((file) => {
    if (!listed2.has(file)) return [];
    const { path, renamedFrom, previousSize = earlier.get(renamedFrom ?? "")?.size } = file;
    const label = previousSize !== void 0 ? yellow(words2[1]) : added.has(file) ? green(words2[0]) : red(words2[2]);
    const folder = path.slice(0, path.lastIndexOf("/") + 1);
    const was = renamedFrom ? `, was ${printable(renamedFrom.slice(renamedFrom.startsWith(folder) ? folder.length : 0))}` : "";
    return [[label, [printable(path), "  ", dim(`(${describe4({ ...file, previousSize })}${was})`)]]];
  });
  const [folded, unlisted] = [files.length - own.length - maps, own.length - listed2.size];
  const rest = [
    ...folded > 0 ? [`${count(folded, "file")} in which only the names of files changed`] : [],
    ...maps > 0 ? [count(maps, "source map")] : []
  ];
  return [
    ...table(rows),
    ...unlisted > 0 ? [`${grouped(unlisted)} more are not listed. --all lists them.`] : [],
    ...rest.length > 0 ? [dim(`${rows.length > 0 ? "Also " : ""}${rest.join(", and ")}.`)] : []
  ];
}
function describe4({ type, size: bytes, previousSize }) {
  if (type !== "file") return type === "directory" ? "empty folder" : "link";
  return previousSize === void 0 ? size(bytes) : `${size(previousSize)} to ${size(bytes)}`;
}
function patchSections(changes) {
  return filesOf(changes).map(({ path, type, patch, namesOnly }) => {
    if (namesOnly || type === "directory" || isSourceMap(path)) return [];
    if (patch === void 0) return [dim(`${printable(path)} is binary or too large to show.`)];
    const lines2 = patch.replace(/\n$/, "").split("\n");
    if (lines2.length <= 2) return [dim(`In ${printable(path)}, nothing changed but spacing or names.`)];
    return lines2.map((raw, index) => {
      const line = raw.replace(/\r$/, "").replaceAll("	", "    ");
      if (index < 2) return bold(line);
      return ({ "+": green, "-": red, "@": cyan }[line.charAt(0)] ?? String)(line);
    });
  });
}
function excerptLine({ before, match, after }) {
  return [dim(before.trimStart()), bold(match), dim(after.trimEnd())];
}
function joinSections(sections) {
  return sections.flatMap((section2) => section2.length > 0 ? ["", ...section2] : []).slice(1);
}

// src/cli/print/rebuild.ts
var CAUSES = {
  "build-id": ["A random build id", "Fix it: generateBuildId in Next, version.name in SvelteKit, buildId in Nuxt."],
  timestamp: ["The time of the build", "Leave it out, or use the commit's time. In SvelteKit, set version.name."],
  path: ["The path of the build's folder", "Make it relative, or build in the same path on both machines."],
  commit: ["A commit's hash", "Build the same commit, with a clean tree."],
  version: ["A version number", "Install from the lock file, with npm ci, on the same version of Node."],
  "line-endings": ["Line endings", 'Commit a .gitattributes with "* text=auto eol=lf", and check out again.'],
  minifier: ["The minifier's names or spacing", "Install from the lock file, so that both use the same bundler."],
  "source-map": ["Source maps", "Publish none, or build both with the same setting and in the same path."],
  "stray-file": [
    "Files that are no part of the site",
    "Empty the folder before building, and use --hidden on both or neither."
  ],
  other: ["No usual cause", "The source, a dependency or a variable differs. Do not approve until you know which."]
};
function rebuildLines(comparison, { patch = false, all = false } = {}) {
  return joinSections([
    changeLines(comparison, ["only in the folder", "differs", "only in the build"], all),
    ...patch ? patchSections(comparison) : [],
    ...comparison.causes.map(causeLines)
  ]);
}
function causeLines({ cause, files, example }) {
  const [name, remedy2] = CAUSES[cause];
  const path = printable(example?.to.path ?? files[0] ?? "");
  const where = files.length > 1 ? `${count(files.length, "file")}, such as ${path}` : path;
  const sides = fields([
    ["build", example && excerptLine(example.from)],
    ["folder", example && excerptLine(example.to)]
  ]);
  return [[bold(name), `: ${where}`], ...indent([...sides, remedy2])];
}

// src/cli/print/review.ts
var NOUNS = {
  address: "address",
  host: "host",
  "wallet-call": "wallet call",
  "outside-code": "outside code",
  "code-from-data": "code from data",
  "service-worker": "service worker",
  page: "page",
  "not-checked": "not checked"
};
var MAX_SHOWN2 = { high: 12, notice: 6 };
var MARGIN = " ".repeat("notice  ".length);
function reviewLines(diff2, { patch = false, all = false } = {}) {
  const files = filesOf(diff2);
  if (files.length === 0) return ["The files are the same."];
  const renamed = files.filter(({ renamedFrom }) => renamedFrom).length;
  const totals = [diff2.added.length - renamed, diff2.changed.length + renamed, diff2.removed.length - renamed].map(
    grouped
  );
  return joinSections([
    [verdict(diff2)],
    findingLines(diff2, "high", all),
    findingLines(diff2, "notice", all),
    [
      ...changeLines(diff2, ["added", "changed", "removed"], all),
      `${totals[0]} added, ${totals[1]} changed, ${totals[2]} removed`
    ],
    ...patch ? patchSections(diff2) : [],
    // The verdict is repeated last, so that text from the build cannot pose as it.
    patch || all ? [verdict(diff2)] : []
  ]);
}
function verdict({ findingCounts: { high, notice: notice2 } }) {
  if (high > 0) return bold(red(`${count(high, "high finding")}${notice2 > 0 ? `, ${count(notice2, "notice")}` : ""}`));
  return notice2 > 0 ? bold(yellow(`No high findings, ${count(notice2, "notice")}`)) : bold(green("No findings"));
}
function findingLines({ findings, findingCounts }, level, all) {
  const shown = findings.filter((finding) => finding.level === level).slice(0, all ? void 0 : MAX_SHOWN2[level]);
  const lines2 = FINDING_KINDS.flatMap((kind) => shown.filter((finding) => finding.kind === kind).flatMap(describe5));
  const rest = findingCounts[level] - shown.length;
  if (rest === 0) return lines2;
  return [
    ...lines2,
    bold(`${MARGIN}${grouped(rest)} more are not shown.${all ? "" : " --all shows up to 1,000 of a kind."}`)
  ];
}
function describe5(finding) {
  const { level, value, detail, resembles, replaces, excerpt, files } = finding;
  const title = [heading(finding), " ", bold(printable(value)), detail ? ` (${printable(detail)})` : ""];
  const [file = value] = excerpt ? [excerpt.path] : files;
  const where = file === value ? "" : `in ${printable(file)}${files.length > 1 ? " and others" : ""}`;
  if (level === "notice") return [[yellow("notice  "), title, where && dim(`  ${where}`)]];
  const notes = [
    resembles && bold(red(`looks like ${printable(resembles)}`)),
    replaces && replaces !== resembles && `in place of ${printable(replaces)}`,
    where,
    excerpt && excerptLine(excerpt)
  ];
  return [[bold(red("HIGH    ")), title], ...notes.flatMap((note) => note ? [[MARGIN, note]] : [])];
}
function heading({ kind, change, count: uses }) {
  const noun = capitalized(NOUNS[kind]);
  if (kind === "not-checked") return `${noun}:`;
  if (uses && (change === "more" || change === "fewer"))
    return `${noun}, from ${uses.from} to ${count(uses.to, "use")}:`;
  return `${noun} ${change}:`;
}

// src/cli/commands/review.ts
var DETAIL = {
  patch: { short: "p", description: "also show what changed in text files" },
  all: { description: "list everything, not only what fits a screen" }
};
var WALLET_WARNING = "No policy keeps this build from a wallet extension. Open it in a browser profile that has none, or pass --open.";
var diff = defineCommand({
  name: "diff",
  summary: "review what changes between two builds",
  common: true,
  details: "With no argument it compares the live build with the pending one, and with one, the live build with that. It reports new addresses, hosts, wallet calls, outside code and service workers, and then the files.",
  arguments: { "[from]": "a version such as v3, live or pending; a CID; or a folder", "[to]": "another" },
  flags: {
    ...DETAIL,
    check: { description: "exit with 5 if there is a high finding" },
    ...HIDDEN,
    ...TARGET,
    ...SOURCES
  },
  examples: ["sitemint diff", "sitemint diff v1 v2 --patch", "sitemint diff live dist --check"],
  json: ["site", "from", "to", "added", "changed", "removed", "outside", "unscanned", "findings", "findingCounts"],
  async run(input, context) {
    const [later = "pending", earlier] = [input.to, input.from].filter((text3) => text3 !== void 0);
    const builds = await NamedBuilds.open(input, context);
    const to = await builds.find(later);
    const from = await (earlier === void 0 ? builds.live() : builds.find(earlier));
    context.output.waiting("Comparing");
    const { source, site } = builds;
    const result = await diffBuilds({
      source,
      from: from?.cid,
      to: to.cid,
      patches: input.patch,
      signal: context.signal
    });
    const header = fields([
      ["From", from?.title ?? "nothing"],
      ["To", to.title]
    ]);
    const report = {
      json: { site: site?.name, from: from?.json, to: to.json, ...result },
      lines: [...header, "", ...reviewLines(result, input)]
    };
    const { high } = result.findingCounts;
    if (!input.check || high === 0) return report;
    const message = `The review has ${count(high, "high finding")}.`;
    const remedy2 = "Check each against the change that was meant.";
    return { ...report, failure: new SitemintError("mismatch", "HighFindings", message, { remedy: remedy2 }) };
  }
});
var preview2 = defineCommand({
  name: "preview",
  summary: "look at a build before it is released",
  common: true,
  details: "It serves one build on a new loopback origin, blocks service workers and outside requests, and prints those that the build tries.",
  arguments: { "[version]": "a version such as v3, a CID or a folder; otherwise the pending build" },
  flags: {
    open: { description: "open it in a new browser profile, which has no wallet" },
    browser: {
      value: "<program>",
      description: "the Chromium, Chrome or Edge for --open",
      variable: "SITEMINT_BROWSER"
    },
    ...HIDDEN,
    ...TARGET,
    ...SOURCES
  },
  examples: ["sitemint preview --open", "sitemint preview v3"],
  json: ["site", "build", "cid", "url"],
  async run(input, context) {
    const { output, signal } = context;
    const browser = input.open ? input.browser ?? findBrowser(context.env) : void 0;
    const builds = await NamedBuilds.open(input, context);
    const build3 = await builds.find(input.version ?? "pending");
    const { url, close } = await preview({
      source: builds.source,
      root: build3.cid,
      onBlocked: ({ what, url: url2 }) => output.note([red("blocked "), `${what}: ${printable(url2)}`]),
      report: ({ message }) => output.warn({ code: "Gateway", message })
    });
    try {
      if (!browser) output.warn({ code: "WalletExposed", message: WALLET_WARNING });
      const lines2 = fields([
        ["Build", build3.title],
        ["Preview", bold(url)]
      ]);
      output.report({ json: { site: builds.site?.name, build: build3.json, cid: build3.cid, url }, lines: lines2 });
      if (browser) await showInFreshProfile(browser, url, signal);
      else if (!signal.aborted) await (0, import_node_events6.once)(signal, "abort");
    } finally {
      await close();
    }
    return void 0;
  }
});
var approve2 = defineCommand({
  name: "approve",
  summary: "approve the pending build, as a Reviewer",
  common: true,
  details: "It shows the build's review against the live one, and then asks.",
  arguments: { "<version>": "the pending build's version, such as v3" },
  flags: {
    ...DETAIL,
    skipReview: { description: "do not fetch the build, if you have reviewed it elsewhere" },
    ...YES,
    ...TARGET,
    ...SOURCES,
    ...WRITE
  },
  examples: ["sitemint approve v3", "sitemint approve v3 --sign-only approval.json"],
  writeJson: ["version", "findings", "findingCounts"],
  async run(input, context) {
    const wanted = parseVersion(input.version);
    const site = await openSite(input, context);
    await requireApprovalSupport(site);
    const { version: version3, contenthash, status: status3 } = await getBuild({ site, version: wanted });
    const diff2 = input.skipReview || status3 !== "pending" ? void 0 : await reviewAgainstLive(site, version3, input, context);
    const lines2 = diff2 ? [heading2(diff2), "", ...reviewLines(diff2, input), ""] : [];
    const asks = !input.yes && !input.dryRun;
    context.output.endProgress();
    if (asks) context.output.note(...lines2);
    const report = await write2(
      input,
      context,
      (options) => approveBuild({ ...options, site, version: version3, contenthash: (diff2?.to.contenthash ?? contenthash).hex })
    );
    return {
      json: { site: site.name, ...report.json, findings: diff2?.findings, findingCounts: diff2?.findingCounts },
      lines: [...asks ? [] : lines2, ...report.lines]
    };
  }
});
var unapprove = defineCommand({
  name: "unapprove",
  summary: "withdraw your approval of the pending build, for good",
  details: "It also voids an approval that you have signed, and that is not yet relayed.",
  arguments: { "<version>": "a version such as v3, or pending" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint unapprove v3"],
  writeJson: ["version"],
  run(input, context) {
    const version3 = parseVersion(input.version);
    return writeSite(input, context, (options) => withdrawApproval({ ...options, version: version3 }));
  }
});
var verify = defineCommand({
  name: "verify",
  summary: "check that a folder equals a build",
  details: "It names the files that differ and the likely causes, and then exits with 5.",
  arguments: {
    "<folder>": "the built site",
    "[version]": "a version such as v3, or pending; otherwise the live one, or with --approve the pending one"
  },
  flags: {
    ...HIDDEN,
    ...DETAIL,
    attest: { description: "if they are equal, say so on chain, as a Verifier" },
    approve: { description: "if they are equal, approve the build, as a Reviewer" },
    ...TARGET,
    ...SOURCES,
    ...WRITE
  },
  examples: ["sitemint verify dist", "sitemint verify dist pending --attest", "sitemint verify dist --approve"],
  json: ["site", "build", "equal", "cid", "added", "changed", "removed", "causes"],
  writeJson: ["version"],
  async run(input, context) {
    const { folder, hidden } = input;
    if (input.attest && input.approve) {
      throw inputError("InvalidUsage", "--attest and --approve are two writes.", "Run the command once with each.");
    }
    const writes = input.attest || input.approve;
    if (!writes && (input.signOnly ?? input.safe ?? withoutRelayVariable(input, context).relay)) {
      throw inputError("InvalidUsage", "Without --attest or --approve there is nothing to sign.", "Add one of them.");
    }
    const version3 = parseVersion(input.version ?? (input.approve ? "pending" : "live"));
    const storage = await openStorage(input, context);
    const site = await openSite(input, context);
    if (input.approve) await requireApprovalSupport(site);
    context.output.waiting("Comparing");
    const result = await verifyFolder({ site, storage, folder, version: version3, hidden, patches: input.patch });
    for (const warning of result.warnings) context.output.warn(warning);
    const { build: build3 } = result;
    const json = { site: site.name, ...result };
    const title = `v${build3.version} of ${site.name}`;
    if (!result.equal) {
      const lines3 = rebuildLines(result, input);
      const [how, remedy2] = lines3.length > 0 ? [
        `in ${count(filesOf(result).length, "file")}`,
        `Build it from ${build3.commit ? `commit ${build3.commit}` : "the same source"}.`
      ] : ["only in how it was packed", "Its files are the same; publish the folder to make the CIDs equal too."];
      const message = `${quote(folder)} differs from ${title} ${how}.`;
      return { json, lines: lines3, failure: new SitemintError("mismatch", "FolderDiffers", message, { remedy: remedy2 }) };
    }
    const lines2 = [
      [bold(green("Equal:")), ` ${folder} is ${title}`],
      ...fields([
        ["CID", result.cid],
        ["Commit", build3.commit]
      ])
    ];
    if (!writes) return { json, lines: lines2 };
    const subject = { site, version: build3.version };
    const written = await write2(
      input,
      context,
      (options) => input.approve ? approveBuild({ ...options, ...subject, contenthash: result.cid }) : attestBuild({ ...options, ...subject })
    );
    return { json: { ...json, ...written.json }, lines: [...lines2, "", ...written.lines] };
  }
});
var unattest = defineCommand({
  name: "unattest",
  summary: "withdraw a build's attestation, as a Verifier",
  arguments: { "<version>": "a version such as v3, or live or pending" },
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint unattest v3"],
  writeJson: ["version"],
  run(input, context) {
    const version3 = parseVersion(input.version);
    return writeSite(input, context, (options) => attestBuild({ ...options, version: version3, verified: false }));
  }
});
var reviewTopic = {
  title: "Reviewing",
  commands: [diff, preview2, approve2, unapprove, verify, unattest]
};
async function reviewAgainstLive(site, to, input, context) {
  const storage = await openStorage(input, context);
  context.output.waiting("Comparing");
  return diffVersions({ site, storage, to, patches: input.patch, signal: context.signal });
}
function heading2({ from, to }) {
  const commit = to.commit ? `commit ${to.commit}` : "no commit";
  return [bold(`v${to.version}`), ` (${commit}), against ${from ? `the live build, v${from.version}` : "nothing"}`];
}

// src/cli/commands/role.ts
var ROLE = { "<role>": "controller, publisher, guardian or reviewer" };
var MEMBER = { ...ROLE, "<account>": "an address or ENS name" };
var list3 = defineCommand({
  name: "role list",
  summary: "list the owner and each role's members",
  flags: TARGET,
  examples: ["sitemint role list"],
  json: ["site", "owner", "roles"],
  async run(input, context) {
    const site = await atBlock(await openSite(input, context));
    const [owner, roles] = await Promise.all([getOwner(site), getRoles({ site })]);
    return { json: { site: site.name, owner, roles }, lines: fields(memberFields(owner, roles)) };
  }
});
var grant2 = defineCommand({
  name: "role grant",
  summary: "give an account a role",
  common: true,
  details: "A Publisher publishes. A Controller also edits the profile and reviews mirrors. A Guardian vetoes builds, rolls back and revokes Publishers. A Reviewer approves builds. Every role ends when the token moves.",
  arguments: MEMBER,
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint role grant publisher ci.lantern.eth"],
  writeJson: ["role", "account"],
  run: ({ role: role3, account, ...input }, context) => writeSite(input, context, (options) => grantRole({ ...options, role: role3, account }))
});
var revoke2 = defineCommand({
  name: "role revoke",
  summary: "take a role from an account",
  details: "If the role can publish, the pending build lapses.",
  arguments: MEMBER,
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint role revoke publisher ci.lantern.eth"],
  writeJson: ["role", "account"],
  run: ({ role: role3, account, ...input }, context) => writeSite(input, context, (options) => revokeRole({ ...options, role: role3, account }))
});
var renounce = defineCommand({
  name: "role renounce",
  summary: "give up a role of your own",
  arguments: ROLE,
  flags: { ...TARGET, ...WRITE },
  examples: ["sitemint role renounce guardian"],
  writeJson: ["role", "account"],
  run: ({ role: role3, ...input }, context) => writeSite(input, context, (options) => renounceRole({ ...options, role: role3 }))
});
var roleTopic = {
  title: "Roles",
  summary: "list, grant, revoke and renounce a site's roles",
  commands: [list3, grant2, revoke2, renounce]
};

// src/cli/commands/serve.ts
var import_node_events7 = require("node:events");

// src/services/console/export.ts
var import_node_fs17 = require("node:fs");
var import_node_path14 = require("node:path");

// src/services/console/files.ts
var import_node_fs16 = require("node:fs");
var import_node_path13 = require("node:path");
var BUILT = (0, import_node_path13.join)(__dirname, "../../../dist/console");
var SETTINGS_TAG = '<meta name="sitemint-settings"';
function policyOf({ rpcUrl, gateways }) {
  const origins = [rpcUrl, ...gateways].map((url) => URL.canParse(url) ? new URL(url).origin : "'self'");
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self' data:",
    `connect-src ${[...new Set(origins)].join(" ")}`,
    "base-uri 'none'",
    "form-action 'none'"
  ].join("; ");
}
function consoleFiles(settings, directory = BUILT) {
  const files = readBuilt(directory);
  const tags = [
    `<meta http-equiv="Content-Security-Policy" content="${attribute(policyOf(settings))}" />`,
    `${SETTINGS_TAG} content="${attribute(JSON.stringify(settings))}" />`
  ];
  const page2 = String(files.get("index.html")).replace("<!-- settings -->", () => tags.join("\n    "));
  return files.set("index.html", Buffer.from(page2));
}
function readBuilt(directory) {
  try {
    const entries = (0, import_node_fs16.readdirSync)(directory, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const paths = entries.map(({ parentPath, name }) => (0, import_node_path13.join)(parentPath, name));
    return new Map(paths.map((path) => [(0, import_node_path13.relative)(directory, path).replaceAll("\\", "/"), (0, import_node_fs16.readFileSync)(path)]));
  } catch (cause) {
    throw new SitemintError("input", "ConsoleNotBuilt", "The console's files cannot be read.", {
      remedy: "Install the package again. In a clone, run npm run build.",
      cause
    });
  }
}
function attribute(text3) {
  return text3.replace(/[&"<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

// src/services/console/export.ts
var LOOPBACK = /^(127\.0\.0\.1|(.+\.)?localhost)$/;
var BUILT_NAME = /-[\w-]{8}\.(js|css)$/;
function parsePublicUrl(text3, flag2) {
  const typed = trimPasted(text3);
  const url = URL.canParse(typed) ? new URL(typed) : void 0;
  const refusal2 = (problem, remedy2) => new SitemintError("input", "InvalidPublicUrl", `${flag2} ${problem}.`, { remedy: remedy2 });
  const isSecure = url?.protocol === "https:" || url?.protocol === "http:" && LOOPBACK.test(url.hostname);
  if (!url || !isSecure || !/^[a-z0-9.-]+$/.test(url.hostname)) {
    throw refusal2("is not an https:// URL", "Give one that a browser can reach. Only loopback may use http://.");
  }
  if (url.username || url.password) {
    throw refusal2("holds a login, which every visitor could read", "Give an address that needs none.");
  }
  return url.href;
}
function exportConsole(folder, settings) {
  const files = consoleFiles(settings);
  try {
    clearEarlier(folder);
    for (const [path, bytes] of files) {
      (0, import_node_fs17.mkdirSync)((0, import_node_path14.dirname)((0, import_node_path14.join)(folder, path)), { recursive: true });
      (0, import_node_fs17.writeFileSync)((0, import_node_path14.join)(folder, path), bytes);
    }
  } catch (error) {
    throw fileError(error, "write", folder);
  }
  return [...files.keys()];
}
function clearEarlier(folder) {
  if (!(0, import_node_fs17.existsSync)(folder) || (0, import_node_fs17.readdirSync)(folder).every((name) => name.startsWith("."))) return;
  const [page2, app] = [(0, import_node_path14.join)(folder, "index.html"), (0, import_node_path14.join)(folder, "app")];
  if (!(0, import_node_fs17.existsSync)(page2) || !(0, import_node_fs17.readFileSync)(page2, "utf8").includes(SETTINGS_TAG)) {
    throw new SitemintError("input", "FolderNotEmpty", `${quote(folder)} holds files that are not the console's.`, {
      remedy: "Export to a new or empty folder."
    });
  }
  for (const name of (0, import_node_fs17.existsSync)(app) ? (0, import_node_fs17.readdirSync)(app) : []) if (BUILT_NAME.test(name)) (0, import_node_fs17.rmSync)((0, import_node_path14.join)(app, name));
}

// src/services/console/serve.ts
var import_node_http4 = require("node:http");
var import_node_path15 = require("node:path");

// src/core/storage/pins.ts
function checkPins(options) {
  return Promise.all(placesOf(options.storage).map(async (place) => (await look2(place, options)).copy));
}
async function pinContent(options) {
  const { storage, cid: root, keepLocally, signal, onProgress } = options;
  const copies = new Copies({ ...options, source: storage.store, root, base: root });
  const { keepers, gateways } = copies;
  if (keepers.length === 0 && !keepLocally) throw noProvider("pin a build at");
  onProgress?.({ step: "check", message: `Looking for ${root}` });
  const found = await Promise.all(keepers.map((place) => look2(place, options)));
  const held2 = keepers.filter((_, index) => found[index]?.copy.state === "held");
  const lacking = keepers.filter((place, index) => !held2.includes(place) || !found[index]?.said);
  if (keepLocally || lacking.some(({ provider }) => provider?.takes !== "cid")) {
    const places = [...held2, ...gateways, ...lacking];
    const remotes = [...new Set(places.flatMap(({ remote }) => remote ?? []))];
    const report = ({ bytes: done }) => onProgress?.({ step: "fetch", message: `Fetching ${root}`, done });
    await fetchBuild({ root, remotes, into: storage.store, signal, onProgress: report });
  }
  await copies.upload(lacking);
  await copies.pin(lacking);
  const witnesses = lacking.some((place) => copies.blind.includes(place)) ? gateways : [];
  await copies.fetchBack([...lacking, ...witnesses]);
  const warnings = [
    ...keepers.length > 0 ? copies.judge(keepers) : [],
    ...witnesses.flatMap(({ name, failure }) => failure ? missingCopy(name, root, failure) : []),
    ...copies.unchecked(lacking)
  ];
  for (const warning of warnings) options.onWarning?.(warning);
  const results = keepers.map(
    (place) => describe6(place, place.failure ? "failed" : held2.includes(place) ? "held" : "stored", place.failure)
  );
  return { copies: results, warnings };
}
function cidToPin({ version: version3, contenthash }) {
  if (contenthash.cid) return contenthash.cid;
  const message = `v${version3} is ${contenthash.text}, which is not an IPFS CID.`;
  throw new SitemintError("input", "UnsupportedContent", message, { remedy: "Only content on IPFS can be pinned." });
}
function noProvider(purpose) {
  return new SitemintError("input", "NoProvider", `No provider is given to ${purpose}.`, {
    remedy: "Give a Kubo node, a pinning service or another provider."
  });
}
async function look2(place, options) {
  const { cid: root, fetchBack, signal } = options;
  const { provider, remote } = place;
  try {
    const said = await provider?.holds(root, signal);
    if (said === false || !said && !remote) return { copy: describe6(place, "missing"), said };
    const whole = fetchBack === "all" || !said && fetchBack !== "root";
    if (remote) await (whole ? verifyRemote({ remote, root, signal }) : fetchBlocks({ remote, cids: [root], signal }));
    return { copy: describe6(place, "held"), said };
  } catch (error) {
    if (!(error instanceof SitemintError)) throw error;
    return { copy: describe6(place, isAboutContent(error) ? "missing" : "failed", error) };
  }
}
function describe6({ name, provider }, state, failure) {
  const error = failure && { code: failure.code, message: failure.message, remedy: failure.remedy };
  return { name, kind: provider ? "provider" : "gateway", state, error };
}

// src/services/console/node.ts
var READS = /* @__PURE__ */ new Set([
  "eth_blockNumber",
  "eth_call",
  "eth_chainId",
  "eth_estimateGas",
  "eth_gasPrice",
  "eth_getBalance",
  "eth_getBlockByNumber",
  "eth_getCode",
  "eth_getLogs",
  "eth_getStorageAt",
  "eth_getTransactionByHash",
  "eth_getTransactionBySenderAndNonce",
  "eth_getTransactionCount",
  "eth_getTransactionReceipt",
  "eth_maxPriorityFeePerGas",
  "eth_simulateV1",
  "web3_clientVersion"
]);
var NO_SUCH_METHOD = -32601;
async function askNode(node, call, demoAccounts) {
  const { id: id7 = null, method, params = [] } = asObject(call) ?? {};
  const answer = (part) => ({ jsonrpc: "2.0", id: id7, ...part });
  const signer = String(signerOf(method, params)).toLowerCase();
  if (!READS.has(method) && !demoAccounts.some(({ address: address2 }) => address2.toLowerCase() === signer)) {
    return answer({ error: { code: NO_SUCH_METHOD, message: "The console only reads" } });
  }
  const reply = await node.request(method, params);
  if ("result" in reply) return answer(reply);
  const { code, message } = reply.error;
  return answer({ error: { code: Number(code), message: node.clean(message), data: findRevertData(reply.error) } });
}
function signerOf(method, params) {
  const [first] = Array.isArray(params) ? params : [];
  if (method === "eth_sendTransaction") return asObject(first)?.from;
  return method === "eth_signTypedData_v4" ? first : void 0;
}

// src/services/console/serve.ts
var MAX_REQUEST_BYTES2 = 2 ** 21;
var MAX_BATCH2 = 100;
var JSON_TYPE = "application/json";
var TYPES3 = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
  ".json": JSON_TYPE
};
var PUBLIC = ["/manifest.json", "/icon.svg"];
var SAFE_HOSTS = "https://app.safe.global http://localhost:* http://127.0.0.1:*";
async function serveConsole(options) {
  const { collection, storage } = options;
  const { chainId, local } = collection.chain;
  const demoAccounts = local && options.demoAccounts || [];
  const settings = {
    chainId,
    router: collection.router,
    rpcUrl: "rpc",
    gateways: ["."],
    copiesUrl: "copies/",
    demoAccounts
  };
  const files = consoleFiles(settings, options.directory);
  const [node, source] = [httpTransport({ rpcUrl: options.rpcUrl }), sourceOf(storage)];
  async function relay3(request2) {
    const bytes = await readUpTo(request2, MAX_REQUEST_BYTES2 + 1);
    const body = bytes.length > MAX_REQUEST_BYTES2 ? void 0 : parseObject(bytesToUtf8(bytes));
    const calls2 = [body].flat();
    if (!body || calls2.length > MAX_BATCH2) return [400, "That is not JSON-RPC, or too much of it."];
    const replies = await Promise.all(calls2.map((call) => askNode(node, call, demoAccounts)));
    return [200, JSON.stringify(Array.isArray(body) ? replies : replies[0]), JSON_TYPE];
  }
  async function copiesOf(cid) {
    const copies = await checkPins({ storage, cid, fetchBack: "root" });
    if (copies.length > 0 || !local) return copies.map(({ name, state }) => ({ name, state }));
    return [{ name: "the block store", state: await source.get(cid) ? "held" : "missing" }];
  }
  async function answer(request2) {
    if (![`${DEFAULT_HOST}:${port}`, `localhost:${port}`].includes(request2.headers.host ?? "")) {
      return [403, "Open the address that was printed."];
    }
    const [path = "", query] = (request2.url ?? "").split("?");
    const name = path.slice(1) || "index.html";
    const file = files.get(name);
    if (file) return [200, file, TYPES3[(0, import_node_path15.extname)(name)]];
    if (!isOwnPage(request2)) return [403, "Only the console's own page may ask this."];
    if (path === "/rpc" && request2.method === "POST") return relay3(request2);
    const [, route, written = ""] = /^\/(ipfs|copies)\/(\w+)$/.exec(path) ?? [];
    const cid = route && tryParseCid(written);
    if (cid && route === "copies") return [200, JSON.stringify(await copiesOf(cid)), JSON_TYPE];
    const block = cid && query === "format=raw" && await source.get(cid);
    return block ? [200, block, "application/vnd.ipld.raw"] : [404, "Not found."];
  }
  let lastProblem = "";
  function failed2(error) {
    const message = error instanceof SitemintError ? error.message : "A request failed.";
    if (message !== lastProblem) options.onProblem?.(lastProblem = message);
    return [502, "The node or the storage failed. The terminal says why."];
  }
  const server = (0, import_node_http4.createServer)(async (request2, response) => {
    const [status3, body, type = "text/plain; charset=utf-8"] = await answer(request2).catch(failed2);
    response.writeHead(status3, {
      "Content-Type": type,
      "Cache-Control": "no-store",
      "Content-Security-Policy": `${policyOf(settings)}; frame-ancestors ${SAFE_HOSTS}`,
      "X-Content-Type-Options": "nosniff",
      ...PUBLIC.includes(request2.url ?? "") && { "Access-Control-Allow-Origin": "*" }
    });
    response.end(body);
  });
  const port = await listen(server, DEFAULT_HOST, options.port);
  return {
    url: `http://${DEFAULT_HOST}:${port}/`,
    close() {
      node.close();
      return new Promise((resolve8) => server.close(() => resolve8()).closeAllConnections());
    }
  };
}
function isOwnPage({ headers }) {
  const { origin, host, "sec-fetch-site": from } = headers;
  return origin === void 0 ? from === "same-origin" : origin === `http://${host}`;
}

// src/services/gateway/serve.ts
var import_node_http5 = require("node:http");

// src/node/store/cache.ts
var import_node_fs18 = require("node:fs");
var import_node_path16 = require("node:path");
var DISK_BLOCK = 4096;
var ABANDONED_AFTER_MS = 36e5;
var FORMER_TEMPORARY_NAME = /^[0-9a-f]{64}\.[0-9a-f]+\.tmp$/;
async function openCache(options) {
  const { directory, maxBytes } = options;
  if (!(maxBytes >= 0)) throw new SitemintError("input", "InvalidCacheSize", `${maxBytes} is not a size in bytes.`);
  return new Cache(await BlockFiles.open(directory, "cache"), maxBytes);
}
var Cache = class {
  constructor(files, maxBytes) {
    this.files = files;
    this.maxBytes = maxBytes;
    for (const { key, size: size2 } of listOldestFirst(files.area)) {
      this.loose.set(key, onDisk(size2));
      this.size += onDisk(size2);
    }
    this.evict();
  }
  files;
  maxBytes;
  size = 0;
  /** The blocks that may be evicted with their sizes, least recently used first. */
  loose = /* @__PURE__ */ new Map();
  held = /* @__PURE__ */ new Map();
  heldSize = 0;
  holds = /* @__PURE__ */ new Map();
  get directory() {
    return this.files.directory;
  }
  get(cid) {
    return this.briefly((keys) => this.read(cid, keys, false));
  }
  /** A block for which there is no room is not kept. */
  put(cid, bytes) {
    return this.briefly((keys) => this.write(cid, bytes, keys, false));
  }
  async hold(name, fill2) {
    return this.briefly(async (keys) => {
      const result = await fill2({
        get: (cid) => this.read(cid, keys, true),
        put: (cid, bytes) => this.write(cid, bytes, keys, true)
      });
      this.release(name);
      this.holds.set(name, new Set(keys));
      keys.clear();
      return result;
    });
  }
  release(name) {
    this.letGo(this.holds.get(name) ?? []);
    this.holds.delete(name);
  }
  /** A block is held even during a plain put, or it could be evicted before its file appears and never be counted. */
  async briefly(work) {
    const keys = /* @__PURE__ */ new Set();
    try {
      return await work(keys);
    } finally {
      this.letGo(keys);
    }
  }
  async read(cid, keys, lasting) {
    if (inlineBlock(cid)) return inlineBlock(cid);
    const key = blockKey(cid);
    const known = this.loose.get(key) ?? this.held.get(key)?.size;
    if (known !== void 0) this.take(key, known, keys, lasting);
    const bytes = await this.files.get(cid).catch((error) => {
      if (error instanceof SitemintError && error.code === "CorruptBlock") return void 0;
      throw error;
    });
    if (bytes && this.take(key, onDisk(bytes.length), keys, lasting) && lasting) touch(this.files.pathOf(key));
    return bytes;
  }
  async write(cid, bytes, keys, lasting) {
    if (inlineBlock(cid)) return;
    if (this.take(blockKey(cid), onDisk(bytes.length), keys, lasting)) await this.files.put(cid, bytes);
  }
  /** Holds a block and makes room for it. If there can be none, a lasting hold fails and a brief one gives false. */
  take(key, size2, keys, lasting) {
    const entry = this.held.get(key) ?? { size: 0, holders: 0 };
    if (this.heldSize - entry.size + size2 > this.maxBytes) {
      if (!lasting) return false;
      const message = `The builds being served need more than the cache's ${this.maxBytes} bytes.`;
      throw new SitemintError("input", "CacheFull", message, { remedy: "Allow a larger cache." });
    }
    this.size += size2 - entry.size - (this.loose.get(key) ?? 0);
    this.heldSize += size2 - entry.size;
    this.loose.delete(key);
    this.held.set(key, { size: size2, holders: entry.holders + (keys.has(key) ? 0 : 1) });
    keys.add(key);
    this.evict();
    return true;
  }
  letGo(keys) {
    for (const key of keys) {
      const entry = this.held.get(key);
      if (!entry || --entry.holders > 0) continue;
      this.held.delete(key);
      this.heldSize -= entry.size;
      this.loose.set(key, entry.size);
    }
  }
  /** Synchronous, so that a removal cannot overtake a new put of the same block. */
  evict() {
    if (this.size <= this.maxBytes) return;
    for (const [key, size2] of this.loose) {
      try {
        (0, import_node_fs18.rmSync)(this.files.pathOf(key), { force: true });
      } catch (error) {
        throw fileError(error, "write", this.files.pathOf(key));
      }
      this.loose.delete(key);
      if ((this.size -= size2) <= this.maxBytes) return;
    }
  }
};
function onDisk(size2) {
  return Math.max(Math.ceil(size2 / DISK_BLOCK), 1) * DISK_BLOCK;
}
function touch(path) {
  try {
    (0, import_node_fs18.utimesSync)(path, /* @__PURE__ */ new Date(), /* @__PURE__ */ new Date());
  } catch {
  }
}
function listOldestFirst(area) {
  const found = [];
  try {
    for (const name of (0, import_node_fs18.readdirSync)(area, { recursive: true, encoding: "utf8" })) {
      const key = (0, import_node_path16.basename)(name);
      const temporary = TEMPORARY_NAME.test(key) || FORMER_TEMPORARY_NAME.test(key);
      const stats = (temporary || /^[0-9a-f]{64}$/.test(key)) && (0, import_node_fs18.statSync)((0, import_node_path16.join)(area, name), { throwIfNoEntry: false });
      if (!stats) continue;
      if (!temporary) found.push({ key, size: stats.size, time: stats.mtimeMs });
      else if (Date.now() - stats.mtimeMs > ABANDONED_AFTER_MS) (0, import_node_fs18.rmSync)((0, import_node_path16.join)(area, name), { force: true });
    }
  } catch (error) {
    if (systemCode(error) !== "ENOENT") throw fileError(error, "read", area);
  }
  return found.sort((a, b) => a.time - b.time);
}

// src/services/gateway/waiting.ts
var MAX_QUEUED = 256;
function patience(failing) {
  return failing ? 200 : 3e3;
}
function attempt(work) {
  const started = performance.now();
  const races = /* @__PURE__ */ new Map();
  const race = (milliseconds) => new Promise((resolve8) => {
    const timer = setTimeout(resolve8, Math.max(started + milliseconds - performance.now(), 0), false).unref();
    void work.then(() => {
      clearTimeout(timer);
      resolve8(true);
    });
  });
  return {
    done: work,
    within(milliseconds) {
      const shared = races.get(milliseconds) ?? race(milliseconds);
      races.set(milliseconds, shared);
      return shared;
    }
  };
}
var Turns = class {
  constructor(free) {
    this.free = free;
  }
  free;
  queue = [];
  async take(job) {
    if (this.free > 0) this.free--;
    else if (this.queue.length < MAX_QUEUED) await new Promise((resolve8) => this.queue.push(resolve8));
    else throw new SitemintError("network", "GatewayBusy", "Too many names are being asked for at once.");
    try {
      return await job();
    } finally {
      const next = this.queue.shift();
      if (next) next();
      else this.free++;
    }
  }
};

// src/services/gateway/builds.ts
var CONCURRENT_LOADS = 8;
var Builds = class {
  constructor(shelves) {
    this.shelves = shelves;
  }
  shelves;
  /** Those that take room in the cache. */
  cached = /* @__PURE__ */ new Set();
  turns = new Turns(CONCURRENT_LOADS);
  count = 0;
  get fetches() {
    return this.shelves.remotes.length > 0;
  }
  load(root, signal) {
    return this.turns.take(async () => {
      const { store, cache, remotes } = this.shelves;
      const key = String(this.count++);
      const walk2 = (into) => fetchBuild({ root, remotes, local: store, into, signal });
      let inCache = false;
      if (cache) {
        const tally = { bytes: 0, overflowed: false };
        await cache.hold(key, (into) => walk2(measuring(into, tally, cache.maxBytes)));
        if (tally.overflowed) {
          await cache.hold(key, (into) => walk2(this.evicting(into))).catch((error) => {
            cache.release(key);
            throw error;
          });
        }
        inCache = tally.bytes > 0;
      } else {
        await walk2(store);
      }
      const build3 = {
        cid: root,
        held: true,
        usedAt: performance.now(),
        release: () => {
          build3.held = false;
          this.cached.delete(build3);
          cache?.release(key);
        }
      };
      if (inCache) this.cached.add(build3);
      return build3;
    });
  }
  /** Makes room for each block by releasing the builds that were asked for longest ago. */
  evicting(into) {
    return {
      get: (cid) => into.get(cid),
      put: async (cid, bytes) => {
        while (!await fitted(into.put(cid, bytes))) {
          const [idlest] = [...this.cached].sort((a, b) => a.usedAt - b.usedAt);
          if (!idlest) throw new SitemintError("network", "GatewayBusy", "Other downloads have filled the cache.");
          idlest.release();
        }
      }
    };
  }
};
function measuring(into, tally, maxBytes) {
  const counted = /* @__PURE__ */ new Set();
  function count3(cid, { length }) {
    if (!counted.has(cid)) tally.bytes += onDisk(length);
    counted.add(cid);
    if (tally.bytes <= maxBytes) return;
    throw new SitemintError("input", "CacheFull", `The build needs more than the cache's ${maxBytes} bytes.`, {
      remedy: "Allow a larger cache."
    });
  }
  return {
    async get(cid) {
      const bytes = await into.get(cid);
      if (bytes) count3(cid, bytes);
      return bytes;
    },
    async put(cid, bytes) {
      count3(cid, bytes);
      if (!await fitted(into.put(cid, bytes))) tally.overflowed = true;
    }
  };
}
async function fitted(put) {
  try {
    await put;
    return true;
  } catch (error) {
    if (error instanceof SitemintError && error.code === "CacheFull") return false;
    throw error;
  }
}

// src/services/gateway/followed-name.ts
var FIRST_WAIT_MS = 25e3;
var RETRY_MS = { first: 250, longest: 1e4, hopeless: 3e5 };
var FollowedName = class {
  constructor(name, around, onBuild) {
    this.name = name;
    this.around = around;
    this.onBuild = onBuild;
  }
  name;
  around;
  onBuild;
  /** Undefined until the name has been resolved. The version is 0 unless it is a site's subname. */
  target;
  generation = -1;
  lookup;
  lookupFailure;
  build;
  buildVersion = 0;
  load;
  loadFailure;
  closed = false;
  /** The build to serve as of a generation of the chain, or the page that says why there is none. */
  async rootAt(generation) {
    for (let round = 0; round < 2 && this.generation < generation; round++) {
      this.refresh(generation);
      await this.lookup?.within(this.build?.held ? patience(!!this.lookupFailure) : FIRST_WAIT_MS);
    }
    const wanted = this.target?.contenthash?.cid;
    if (wanted && !(this.build?.held && this.build.cid === wanted)) {
      if (!this.load && isDue(this.loadFailure) && !this.closed) this.startLoad(wanted);
      await this.load?.within(this.build?.held ? patience(!!this.loadFailure) : FIRST_WAIT_MS);
    }
    if (!this.build?.held) return this.excuse();
    this.build.usedAt = performance.now();
    return this.build.cid;
  }
  /** Starts to resolve the name again, if the chain has moved on since the last time. */
  refresh(generation) {
    if (this.generation >= generation || this.lookup || !isDue(this.lookupFailure)) return;
    this.lookup = attempt(this.look(generation));
  }
  close() {
    this.closed = true;
    this.stopLoad();
    this.build?.release();
  }
  async look(generation) {
    try {
      await (this.build ? this.resolve() : this.around.firstLookups.take(() => this.resolve()));
      this.generation = generation;
      this.lookupFailure = void 0;
    } catch (error) {
      if (this.build && !this.lookupFailure) this.tell("problem", `cannot be resolved. ${describeFailure2(error)}`);
      this.lookupFailure = { error, retryAt: performance.now() + RETRY_MS.first };
    }
    this.lookup = void 0;
  }
  async resolve() {
    const { name } = this;
    const { chain } = this.around;
    const { contenthash } = await resolveName({ chain, name });
    if (contenthash?.hex !== this.target?.contenthash?.hex) this.stopLoad();
    const target = this.target = { contenthash, version: 0 };
    if (!contenthash?.cid) {
      this.withdraw("no longer resolves to a build on IPFS");
      target.pending = await isPending(chain, name);
      return;
    }
    const text3 = await resolveText({ chain, name, key: "sitemint.version" });
    if (/^\d{1,15}$/.test(text3)) target.version = Number(text3);
    const { build: build3, buildVersion } = this;
    if (build3?.cid === contenthash.cid) this.buildVersion = target.version;
    if (!build3 || build3.cid === contenthash.cid || buildVersion === 0) return;
    if (target.version < buildVersion) return this.withdraw("was rolled back", build3);
    const earlier = await resolveName({ chain, name: `v${buildVersion}.${name}` });
    if (earlier.contenthash?.cid !== build3.cid) this.withdraw(`has revoked version ${buildVersion}`, build3);
  }
  withdraw(reason2, build3 = this.build) {
    if (!build3 || build3 !== this.build) return;
    build3.release();
    this.build = void 0;
    this.tell("offline", `${reason2}, so ${build3.cid} is no longer served.`, build3.cid);
  }
  startLoad(cid) {
    const controller = new AbortController();
    const { signal } = controller;
    const work = this.around.builds.load(cid, signal).then(
      (build3) => signal.aborted ? build3.release() : this.adopt(build3),
      (error) => signal.aborted ? void 0 : this.giveUp(cid, error)
    );
    this.load = { ...attempt(work), abort: () => controller.abort() };
  }
  stopLoad() {
    this.load?.abort();
    this.load = this.loadFailure = void 0;
  }
  adopt(build3) {
    this.build?.release();
    this.build = build3;
    this.buildVersion = this.target?.version ?? 0;
    this.load = this.loadFailure = void 0;
    this.onBuild();
    this.tell("serving", `serves ${this.buildVersion ? `version ${this.buildVersion}, ` : ""}${build3.cid}`, build3.cid);
  }
  giveUp(cid, error) {
    const count3 = (this.loadFailure?.count ?? 0) + 1;
    const backOffMs = Math.min(RETRY_MS.first * 2 ** count3, RETRY_MS.longest);
    const hopeless = error instanceof SitemintError && ["CacheFull", "LimitExceeded"].includes(error.code);
    const waitMs = hopeless ? RETRY_MS.hopeless : this.around.builds.fetches ? backOffMs : 0;
    this.load = void 0;
    this.loadFailure = { error, retryAt: performance.now() + waitMs, count: count3 };
    if (count3 === 1) this.tell("problem", `cannot get ${cid}. ${describeFailure2(error)}`, cid);
  }
  tell(type, predicate, cid) {
    this.around.report({ type, name: this.name, ...cid && { cid }, message: `${this.name} ${predicate}` });
  }
  /** Errors name the host's endpoints and paths, so a visitor gets only their codes. */
  excuse() {
    const { name, target, loadFailure } = this;
    const later = (...sentences) => ({ ...notice(503, ...sentences), headers: { "Retry-After": "5" } });
    if (!target) return later(`This gateway cannot resolve ${name} at present${codeOf(this.lookupFailure)}.`);
    if (target.pending) {
      const advice = "A build has a name only once it is released. To look at it now, run sitemint preview.";
      return notice(404, `${name} is pending: it is under review.`, advice);
    }
    if (!target.contenthash) {
      const reasons = "There may be no such site, it may have published nothing, or it may have been taken down.";
      return notice(404, `${name} does not resolve to a build.`, reasons);
    }
    const { cid, text: text3 } = target.contenthash;
    if (!cid) return notice(501, `${name} resolves to ${text3}, and this gateway serves only IPFS builds.`);
    if (!loadFailure) return later(`This gateway is still fetching ${name}. Try again shortly.`);
    return notice(502, `${name} resolves to ${text3}, which this gateway cannot get${codeOf(loadFailure)}.`);
  }
};
async function isPending(chain, name) {
  const [, version3, site] = /^v([1-9]\d{0,14})\.(.+)/.exec(name) ?? [];
  try {
    return !!site && (await getBuild({ site: await findSite({ chain, site }), version: Number(version3) })).status === "pending";
  } catch (error) {
    if (error instanceof SitemintError) return false;
    throw error;
  }
}
function isDue(failure) {
  return !failure || performance.now() >= failure.retryAt;
}
function codeOf(failure) {
  return failure?.error instanceof SitemintError ? ` (${failure.error.code})` : "";
}

// src/services/gateway/head.ts
var BUDGETS = { local: { burst: 256, intervalMs: 50 }, live: { burst: 1, intervalMs: 1e3 } };
var STALE_MS = 2e3;
var Head = class {
  constructor(chain, report) {
    this.chain = chain;
    this.report = report;
    this.budget = BUDGETS[chain.local ? "local" : "live"];
    this.allowance = this.budget.burst;
  }
  chain;
  report;
  /** Rises whenever the latest block is seen to be another. */
  generation = 0;
  hash;
  answeredAt = -Infinity;
  failing = false;
  reported = false;
  running;
  queued;
  budget;
  allowance;
  countedAt = performance.now();
  /** The present generation, or the last one known if the node does not answer. */
  async current() {
    const now = performance.now();
    const { burst, intervalMs } = this.budget;
    this.allowance = Math.min(this.allowance + (now - this.countedAt) / intervalMs, burst);
    this.countedAt = now;
    const check2 = this.allowance >= 1 ? this.freshCheck() : now - this.answeredAt > STALE_MS && this.running;
    if (check2 && !await check2.within(patience(this.failing))) this.failing = true;
    return this.generation;
  }
  /** One that is already running could have asked before the block that the caller has just seen mined. */
  freshCheck() {
    this.allowance--;
    if (!this.running) return this.running = attempt(this.check());
    return this.queued ??= attempt(this.running.done.then(() => this.check()));
  }
  async check() {
    try {
      const hash4 = (await this.chain.provider.getBlock("latest"))?.hash ?? void 0;
      if (hash4 !== this.hash) this.generation++;
      this.hash = hash4;
      this.answeredAt = performance.now();
      this.failing = this.reported = false;
    } catch (error) {
      const message = `${describeFailure2(error)} Until it answers, each site keeps its last build.`;
      if (!this.reported) this.report({ type: "problem", message });
      this.failing = this.reported = true;
    }
    [this.running, this.queued] = [this.queued, void 0];
  }
};

// src/services/gateway/hosts.ts
var import_node_net4 = require("node:net");
var import_node_url = require("node:url");
var SUFFIX = ".localhost";
function withoutVersion(name) {
  return name.replace(/^v\d+\./, "");
}
var Hosts = class {
  constructor(naming) {
    this.naming = naming;
  }
  naming;
  // Normalising a name takes longer than serving a file.
  names = new Lru(1024);
  /** The name, or the page to show in its place. */
  nameOf(header = "") {
    const known = this.names.get(header);
    if (known) return known;
    const name = this.interpret(header);
    if (typeof name === "string") this.names.set(header, name);
    return name;
  }
  interpret(header) {
    const { parent, only } = this.naming;
    const [, host, port = ""] = /^([\w.-]{1,253}?|\[[\da-f:.]{2,45}\])\.?(:\d{0,5})?$/.exec(header.toLowerCase()) ?? [];
    if (!host) return notice(400, "The request's Host header is not a host name.");
    const usage = `Open a site at http://${parent ? "<label>" : "<name.eth>"}${SUFFIX}${port}.`;
    if (!host.endsWith(SUFFIX)) {
      if (only) return only;
      if (host === "localhost" || (0, import_node_net4.isIP)(host.replace(/[[\]]/g, ""))) return notice(200, usage);
      return notice(404, `This gateway serves nothing as ${quote(host)}.`, usage);
    }
    const asked = (0, import_node_url.domainToUnicode)(host).slice(0, -SUFFIX.length);
    const isLabel = !(asked.endsWith(".eth") ? asked : withoutVersion(asked)).includes(".");
    if (isLabel && !parent) return notice(404, "This gateway was started with no parent name for labels.", usage);
    const name = normalised(isLabel ? `${asked}.${parent}` : asked);
    if (!name) return notice(404, `${quote(host)} does not stand for a valid ENS name.`, usage);
    if (only && name !== only && withoutVersion(name) !== only) {
      return notice(404, `This gateway serves ${only} and no other site.`);
    }
    return name;
  }
};
function normalised(name) {
  try {
    return parseName(name);
  } catch (error) {
    if (error instanceof SitemintError) return void 0;
    throw error;
  }
}

// src/services/gateway/follower.ts
var MAX_NAMES = 1024;
var CONCURRENT_LOOKUPS = 8;
var Follower = class {
  // Apart, so that no number of requests for names that do not exist can push out a site that is being served.
  served = new Lru(MAX_NAMES, (followed) => followed.close());
  others = new Lru(MAX_NAMES, (followed) => followed.close());
  head;
  around;
  closed = false;
  constructor(chain, builds, report) {
    this.head = new Head(chain, report);
    this.around = {
      chain,
      builds,
      firstLookups: new Turns(CONCURRENT_LOOKUPS),
      report: (event) => {
        report(event);
        if (event.type === "offline" && event.name) this.refreshSite(withoutVersion(event.name));
      }
    };
  }
  /** The build to serve for a name, or the page that says why there is none. */
  async rootOf(name) {
    const generation = await this.head.current();
    if (this.closed) return notice(503, "This gateway is shutting down.");
    return (this.served.get(name) ?? this.others.get(name) ?? this.follow(name)).rootAt(generation);
  }
  close() {
    this.closed = true;
    this.served.clear();
    this.others.clear();
  }
  /** What took one of a site's names offline may hold for its others, and by their next visit the node may be down. */
  refreshSite(site) {
    for (const followed of this.served.values()) {
      if (withoutVersion(followed.name) === site) followed.refresh(this.head.generation);
    }
  }
  follow(name) {
    const followed = new FollowedName(name, this.around, () => {
      this.others.delete(name);
      this.served.set(name, followed);
    });
    this.others.set(name, followed);
    return followed;
  }
};

// src/services/gateway/serve.ts
var DEFAULT_CACHE_BYTES = 2 ** 30;
var MAX_CONNECTIONS = 2048;
var IDLE_MS = 6e4;
var FOLLOW_INTERVAL_MS = 5e3;
async function serve(options) {
  const { chain, host = DEFAULT_HOST, onEvent: report = () => void 0 } = options;
  const wantedPort = parsePort(options.port ?? DEFAULT_PORT);
  const naming = await findNaming(options);
  const shelves = await openShelves(options);
  const hosts = new Hosts(naming);
  const follower = new Follower(chain, new Builds(shelves), report);
  const handler = createHandler({
    source: withRemotes({ local: [shelves.store], cache: shelves.cache, remotes: shelves.remotes }),
    rootOf(header) {
      const name = hosts.nameOf(header);
      return typeof name === "string" ? follower.rootOf(name) : name;
    },
    report
  });
  const server = (0, import_node_http5.createServer)(handler).setTimeout(IDLE_MS);
  server.maxConnections = MAX_CONNECTIONS;
  const port = await listen(server, host, wantedPort);
  const { only } = naming;
  const follow = () => void (only && follower.rootOf(only));
  const timer = setInterval(follow, FOLLOW_INTERVAL_MS).unref();
  follow();
  return {
    host,
    port,
    url: `http://${reachableAs(host, naming)}:${port}`,
    close() {
      clearInterval(timer);
      follower.close();
      return new Promise((resolve8) => server.close(() => resolve8()).closeAllConnections());
    }
  };
}
async function findNaming({ chain, parent, site }) {
  const parentName = parent && (await findCollection({ chain, parent })).parent;
  if (!site) return { parent: parentName };
  try {
    const found = await findSite({ chain, site, parent });
    return { parent: found.collection.parent, only: found.name };
  } catch (error) {
    if (looksLikeAddress(site) || !site.includes(".")) throw error;
    const { name, contenthash } = await resolveName({ chain, name: site });
    if (!contenthash) throw error;
    return { parent: parentName, only: name };
  }
}
async function openShelves({ storage, cacheBytes = DEFAULT_CACHE_BYTES }) {
  const { store } = storage;
  const remotes = remotesOf(storage);
  if (store.directory) {
    return { store, remotes, cache: await openCache({ directory: store.directory, maxBytes: cacheBytes }) };
  }
  if (remotes.length === 0) return { store, remotes, cache: void 0 };
  throw new SitemintError("input", "UnsupportedStore", "Fetched blocks are kept on disk, and this store is not.", {
    remedy: "Use a store from openStore."
  });
}
function reachableAs(host, { parent, only }) {
  const bare2 = host.trim().replace(/^\[(.*)\]$/, "$1");
  if (!["", DEFAULT_HOST, "localhost", "::1", "0.0.0.0", "::"].includes(bare2)) {
    return bare2.includes(":") ? `[${bare2}]` : bare2;
  }
  if (!only) return "localhost";
  return `${parent && only.endsWith(`.${parent}`) ? only.slice(0, -parent.length - 1) : only}.localhost`;
}

// src/cli/commands/serve.ts
var LIKE_A_KEY = /[\w-]{20}/;
var serve2 = defineCommand({
  name: "serve",
  summary: "serve sites over HTTP, checking every block",
  details: "Each request's host is resolved through ENS: <label>.localhost is a site under the parent, v12.<label>.localhost one of its versions, and <name.eth>.localhost any name. With --site, that site alone is served, on whatever domain leads here. Builds come from the store, then from Kubo and gateways.",
  flags: {
    port: { value: "<port>", description: "0 takes any free port", variable: "SITEMINT_PORT", default: "8080" },
    host: {
      value: "<address>",
      description: "the address to listen on",
      variable: "SITEMINT_HOST",
      default: "127.0.0.1"
    },
    cacheSize: {
      value: "<size>",
      description: "the disk space for fetched blocks",
      variable: "SITEMINT_CACHE_SIZE",
      default: "1GiB"
    },
    site: { ...SITE.site, description: "serve this site, or this ENS name, and no other" },
    ...PARENT,
    ...RPC,
    ...SOURCES
  },
  examples: [
    "sitemint serve --parent sites.eth",
    "sitemint serve --site docs.sites.eth --kubo http://127.0.0.1:5001 --cache-size 5GB"
  ],
  json: ["host", "port", "url"],
  async run(input, context) {
    const { output, signal } = context;
    const { site, parent } = input;
    const settings = {
      site,
      parent,
      host: input.host,
      port: parsePort(input.port),
      cacheBytes: parseSize(input.cacheSize)
    };
    const storage = await openStorage(input, context);
    const chain = await openChain(input, context);
    try {
      const { host, port, url, close } = await serve({
        ...settings,
        chain,
        storage,
        onEvent: ({ type, message }) => type === "problem" ? output.warn({ code: "Gateway", message }) : output.note(message)
      });
      output.report({ json: { host, port, url }, lines: [["Serving at ", bold(url)]] });
      if (!site) output.note(`Open a site at http://${parent ? "<label>" : "<name.eth>"}.localhost:${port}`);
      if (!signal.aborted) await (0, import_node_events7.once)(signal, "abort");
      await close();
    } finally {
      chain.close();
    }
    return void 0;
  }
});
var openConsole = defineCommand({
  name: "console",
  summary: "see sites, review builds and act with a wallet, in a browser",
  common: true,
  details: "It serves the console on loopback, with this node and storage. With --export it writes the console as a site to publish, which holds only the addresses that --public-rpc and --public-gateway give.",
  flags: {
    port: { value: "<port>", description: "0 takes any free port", default: "8090" },
    export: { value: "<folder>", description: "write it to this folder, and serve nothing" },
    publicRpc: { value: "<url>", description: "the node that an export reads; every visitor sees this URL" },
    publicGateway: { value: "<url>", description: "a trustless gateway that an export reads", repeatable: true },
    ...TARGET,
    ...SOURCES,
    ...PIN
  },
  examples: [
    "sitemint console --parent sites.eth",
    "sitemint console --export console --public-rpc https://rpc.example.org --public-gateway https://ipfs.example.org"
  ],
  json: ["parent", "router", "url", "folder"],
  async run(input, context) {
    if (input.export !== void 0) return exportTo(input.export, input, context);
    if (input.publicRpc !== void 0 || input.publicGateway.length > 0) {
      const remedy2 = "Add --export, or use --rpc and --gateway.";
      throw inputError("InvalidUsage", "--public-rpc and --public-gateway belong to an export.", remedy2);
    }
    const { output, signal } = context;
    const port = parsePort(input.port);
    const storage = await openStorage(input, context);
    const collection = await collectionOf(input, context);
    collection.chain.close();
    const { url, close } = await serveConsole({
      collection,
      rpcUrl: input.rpc,
      storage,
      port,
      onProblem: (message) => output.warn({ code: "Gateway", message })
    });
    output.report({ json: consoleJson(collection, { url }), lines: [["The console is at ", bold(url)]] });
    if (!signal.aborted) await (0, import_node_events7.once)(signal, "abort");
    await close();
    return void 0;
  }
});
var serveTopic = { title: "Serving", commands: [serve2, openConsole] };
async function exportTo(folder, input, context) {
  if (input.publicRpc === void 0 || input.publicGateway.length === 0) {
    const remedy2 = "Pass --public-rpc and --public-gateway. Your own node and storage are never used, as they may hold keys.";
    throw inputError("InvalidUsage", "An export needs a public node and a public gateway.", remedy2);
  }
  const rpcUrl = parsePublicUrl(input.publicRpc, "--public-rpc");
  const gateways = input.publicGateway.map((url) => parsePublicUrl(url, "--public-gateway"));
  for (const { origin, pathname, search } of [rpcUrl, ...gateways].map((url) => new URL(url))) {
    const message = `The URL at ${origin} seems to hold a key, and every visitor can read it.`;
    if (LIKE_A_KEY.test(pathname + search)) context.output.warn({ code: "PublicUrlHasKey", message });
  }
  const collection = await collectionOf({ ...input, rpc: rpcUrl }, context);
  const { chain, parent, router } = collection;
  exportConsole(folder, { chainId: chain.chainId, router, rpcUrl, gateways });
  const summary = fields([
    ["Folder", bold(printable(folder))],
    ["Parent", `${parent}, on chain ${chain.chainId}`],
    ["Router", router]
  ]);
  const advice = "Publish it as a site of its own, with other Publishers than the sites that it reviews.";
  return { json: consoleJson(collection, { folder }), lines: [...summary, advice] };
}
async function collectionOf(input, context) {
  return input.site && !input.parent ? (await openSite(input, context)).collection : openCollection(input, context);
}
function consoleJson({ parent, router }, { url, folder }) {
  return { parent, router, url, folder };
}

// src/cli/commands/site.ts
var import_ethers38 = require("ethers");

// src/core/site/settings.ts
var MAX_REVIEWERS = 32;
var updateSite = defineWrite(async (write3, options) => {
  const { site, profile: profile2 = {}, reviewDelay, approvalThreshold, autoUpgrade, keepLogic } = options;
  if (keepLogic !== void 0 && autoUpgrade !== false) {
    throw new SitemintError("input", "InvalidUsage", "The logic to keep belongs to an opt-out.", {
      remedy: "Turn automatic upgrades off in the same change."
    });
  }
  const asked = [];
  if (PROFILE_FIELDS.some((field) => profile2[field] !== void 0)) asked.push(await changeProfile(site, profile2));
  if (reviewDelay !== void 0) asked.push(await changeDelay(write3, site, reviewDelay));
  if (approvalThreshold !== void 0) {
    asked[approvalThreshold === 0 ? "unshift" : "push"](await changeThreshold(write3, site, approvalThreshold));
  }
  const kept = autoUpgrade === false ? await logicToKeep(site, keepLogic) : void 0;
  if (autoUpgrade !== void 0) asked.push(await changeUpgrades(site, kept));
  if (asked.length === 0) {
    throw new SitemintError("input", "NothingToSet", "No setting was given.", {
      remedy: "Give a profile field, a review delay, an approval threshold or the upgrade choice."
    });
  }
  const changes = asked.filter(({ effects: effects2 }) => effects2.length > 0);
  const [first, second] = changes;
  if (!first) return write3.unchanged(`${site.name} already has these settings.`);
  const data = second ? SITE2.encodeFunctionData("multicall", [changes.map((change) => change.data)]) : first.data;
  const effects = changes.flatMap((change) => change.effects);
  const action = { summary: `Change the settings of ${site.name}`, effects };
  const result = await (changes.some((change) => change.reducesHarm) ? watchingForBuilds(write3, site, () => submitToSite(write3, site, data, { ...action, ...REDUCES_HARM })) : submitToSite(write3, site, data, action));
  if (kept) await confirmOptOut(write3, site, kept);
  return result;
});
async function changeProfile(site, profile2) {
  const current2 = await readProfileBytes(site);
  const next = profileBytes(profile2, current2);
  const effects = PROFILE_FIELDS.filter((_, index) => String(next[index]) !== String(current2[index])).map(
    (field) => profile2[field] ? `Its ${field} becomes ${quote(profile2[field])}.` : `Its ${field} is cleared.`
  );
  return { data: encodeWithBytes(SITE2.getFunction("setProfile"), [next]), effects };
}
async function changeDelay(write3, site, delay) {
  if (!Number.isInteger(delay) || delay < 0 || delay >= 2 ** 32) {
    throw new SitemintError("input", "InvalidDuration", `A review delay cannot be ${delay} seconds.`, {
      remedy: "Choose whole seconds, from none to 90 days."
    });
  }
  const effect = delay === 0 ? "Review ends: every build goes live as it is published." : `Later builds from anyone but the owner wait ${formatDuration(delay)} for review.`;
  const { delay: former, support } = await readReviewState(site);
  if (support === "suspended") {
    const message = "Setting the delay under 1.0.0's logic ends the site's approval threshold. Set it again after the next upgrade.";
    write3.warn({ code: "ThresholdEnds", message });
  }
  const data = SITE2.encodeFunctionData("setReviewDelay", [delay]);
  return { data, effects: delay === former ? [] : [effect], reducesHarm: delay > former };
}
async function changeThreshold(write3, site, threshold) {
  if (!Number.isInteger(threshold) || threshold < 0 || threshold > MAX_REVIEWERS) {
    throw new SitemintError("input", "InvalidThreshold", `A build cannot need ${threshold} approvals.`, {
      remedy: `Choose a whole number from 0 to ${MAX_REVIEWERS}, which is the most Reviewers that a site can have.`
    });
  }
  const [{ threshold: former, version: version3 }, { reviewer: reviewers }] = await Promise.all([
    requireApprovalSupport(site),
    getRoles({ site })
  ]);
  if (reviewers.length < threshold) write3.warn(fewReviewersWarning(reviewers.length, threshold));
  const effects = [
    threshold === 0 ? "Builds need no approvals: anyone may promote one when its delay is over." : `Nobody but the owner can promote a build without ${approvalsText(threshold)}.`
  ];
  if (version3 !== 0)
    effects.push(
      ...former === 0 ? await lapseEffects(site) : [`That holds for the pending build, v${version3}, too.`]
    );
  const data = SITE2.encodeFunctionData("setApprovalThreshold", [threshold]);
  return { data, effects: threshold === former ? [] : effects, reducesHarm: threshold > former };
}
async function changeUpgrades(site, kept) {
  const follows2 = await siteContract(site).autoUpgrade();
  if (kept) {
    return { data: optOutData(kept), effects: follows2 ? [`It keeps the logic at ${kept}, and refuses upgrades.`] : [] };
  }
  const effects = follows2 ? [] : ["It follows the operator's upgrades, from now."];
  return { data: SITE2.encodeFunctionData("setAutoUpgrade", [true]), effects };
}

// src/core/site/token.ts
var transferSite = defineWrite(
  async (write3, options) => {
    const { site } = options;
    const to = await resolveAccount({ chain: site.chain, account: options.to });
    const holder = await routerContract(site).ownerOf(site.tokenId);
    const data = ROUTER.encodeFunctionData("safeTransferFrom(address,address,uint256)", [holder, to, site.tokenId]);
    const [cleared, outlasting = []] = await Promise.all([
      clearedByMove(write3, options),
      probe(outlastingWarnings(site))
    ]);
    write3.warn(...outlasting);
    const result = await write3.submit({
      summary: `Transfer ${site.name} to ${to}`,
      effects: [
        to === holder ? `${to} owns it already, and the move still ends every grant.` : `${holder} loses all control of it.`,
        ...cleared,
        "Its builds, profile, review delay, approval threshold and upgrade choice stay as they are."
      ],
      steps: [{ to: site.collection.router, data }]
    });
    return { ...result, to };
  }
);
var burnSite = defineWrite(
  async (write3, options) => {
    const { site } = options;
    return write3.submit({
      summary: `Burn ${site.name}`,
      effects: [
        `${site.name} stops resolving for good, and its label can never be used again.`,
        ...await clearedByMove(write3, options),
        "Its history stays readable."
      ],
      steps: [{ to: site.collection.router, data: ROUTER.encodeFunctionData("burn", [site.tokenId]) }]
    });
  }
);
async function clearedByMove(write3, source) {
  const { site } = source;
  const [grants, mirrors] = await Promise.all([probe(grantEffects2(site)), mirrorEffects(source)]);
  if (!grants)
    write3.warn({
      code: "SiteUnreadable",
      message: "The site's contract does not answer, so its grants cannot be listed."
    });
  return [...grants ?? ["Every role, the pending build and the linked name end."], ...mirrors];
}
async function outlastingWarnings(site) {
  const [live2, { threshold }] = await Promise.all([getLiveBuild({ site }), readReviewState(site)]);
  const message = `Builds still need ${approvalsText(threshold)} afterwards, so only the new owner can release one until it names Reviewers.`;
  return [...mutableLiveWarnings(live2), ...threshold > 0 ? [{ code: "TooFewReviewers", message }] : []];
}
async function grantEffects2(site) {
  const [roles, lapses, link2] = await Promise.all([getRoles({ site }), lapseEffects(site), getLink(site)]);
  const members = SITE_ROLES.flatMap(
    (role3, index) => roles[role3].map((account) => `${account} is no longer a ${roleTitle(SITE_ROLES, index)}.`)
  );
  return [
    ...members,
    ...lapses,
    ...link2 ? [`The link to ${quote(link2.name)} ends, and that name keeps its last build.`] : []
  ];
}
async function mirrorEffects(source) {
  try {
    const { contract } = await findRegistry(source);
    const { tokenId } = source.site;
    const [count3, allCopies] = await Promise.all([
      contract.approvedMirrorCount(tokenId),
      contract.autoApprove(tokenId)
    ]);
    return [
      ...count3 > 0n ? [`${count3} approved ${count3 === 1n ? "mirror is" : "mirrors are"} pending again.`] : [],
      ...allCopies ? ["New copies are no longer approved as they are added."] : []
    ];
  } catch (error) {
    if (error instanceof SitemintError && error.code === "RegistryNotFound")
      return ["Any approved mirror is pending again."];
    throw error;
  }
}

// src/cli/commands/site.ts
var mint2 = defineCommand({
  name: "mint",
  summary: "create a site and its token",
  details: "A key with no Minter role buys the site, if the operator has opened minting to anyone.",
  arguments: {
    "<label>": "the first part of the site's subname",
    "[source]": "a folder, CAR or CID, as the first build"
  },
  flags: {
    maxPrice: { value: "<ether>", description: "the most to pay for it; otherwise you are asked" },
    to: { value: "<account>", description: "the owner, if not you" },
    ...COMMIT,
    ...CHECKS,
    ...COPIES,
    ...PROFILE,
    ...RPC,
    ...PARENT,
    ...SOURCES,
    ...PIN,
    ...WRITE
  },
  examples: ['sitemint mint docs --parent sites.eth --name "Lantern Docs"', "sitemint mint blog dist --to lantern.eth"],
  writeJson: ["owner", "tokenId", "address", "price", "contenthash", "cid", "commit", "files", "bytes", "storedAt"],
  async run(input, context) {
    const { label, source, to, commit } = input;
    const profile2 = readProfile(input);
    if (source) await refuseEnvFiles(source, readChecks(input, context));
    const storage = await openStorage(input, context);
    const [, under] = /\.eth\b/i.test(label) ? /^[^.]+\.(.+\..+)/.exec(parseName(label)) ?? [] : [];
    const collection = await openCollection({ ...input, parent: input.parent ?? under }, context);
    const build3 = { source, storage, commit, ...readCopyOptions(input, storage) };
    const acceptPrice = async (fee) => {
      return /^y(es)?$/i.test(
        (await context.ask?.(`A site costs ${(0, import_ethers38.formatEther)(fee)} ETH. Buy it? [y/N]`))?.trim() ?? ""
      );
    };
    const price = { maxPrice: input.maxPrice, acceptPrice };
    return write2(
      input,
      context,
      async (options) => {
        const checks = readChecks(input, context);
        const { name, ...minted } = await mint({
          ...options,
          ...build3,
          ...checks,
          collection,
          label,
          to,
          profile: profile2,
          ...price
        });
        return { ...minted, site: name };
      },
      (result) => {
        const { owner, tokenId, address: address2, price: wei } = result;
        const content2 = describeContent(result);
        return {
          json: { tokenId, address: address2, price: wei, ...content2.json },
          fields: [
            ["Owner", owner],
            ["Contract", address2],
            ["Token", tokenId?.toString()],
            ["Price", wei && `${(0, import_ethers38.formatEther)(wei)} ETH`],
            ...content2.fields
          ]
        };
      }
    );
  }
});
var set = defineCommand({
  name: "set",
  summary: "change the profile, the rules of review or the upgrade choice",
  details: 'All of it goes in one transaction. What you leave out stays, and "" clears a field.',
  flags: {
    reviewDelay: { value: "<duration>", description: "how long others' builds stay pending, such as 2h; 0 for none" },
    approvals: { value: "<count>", description: "how many Reviewers must approve others' builds; 0 for none" },
    autoUpgrade: { value: "<on|off>", description: "whether the site follows the operator's upgrades" },
    keepLogic: { value: "<address>", description: "with --auto-upgrade off, fail unless the site runs this logic" },
    ...PROFILE,
    ...TARGET,
    ...WRITE
  },
  examples: [
    "sitemint set --review-delay 2h",
    "sitemint set --approvals 2",
    'sitemint set --description "The Lantern manual" --image logo.svg'
  ],
  run(input, context) {
    const profile2 = readProfile(input);
    const changes = {
      profile: Object.keys(profile2).length > 0 ? profile2 : void 0,
      reviewDelay: input.reviewDelay ? parseDuration(input.reviewDelay) : void 0,
      approvalThreshold: input.approvals ? parseThreshold(input.approvals) : void 0,
      autoUpgrade: input.autoUpgrade ? parseSwitch(input.autoUpgrade) : void 0,
      keepLogic: input.keepLogic
    };
    if (Object.values(changes).every((change) => change === void 0)) {
      const remedy2 = "Pass a flag such as --review-delay or --description; sitemint set --help lists them.";
      throw inputError("InvalidUsage", "There is nothing to set.", remedy2);
    }
    return writeSite(input, context, (options) => updateSite({ ...options, ...changes }));
  }
});
var transfer2 = defineCommand({
  name: "transfer",
  summary: "give the site to another account",
  details: "That ends its roles, its pending build, its linked name and its mirrors' approvals. It asks first.",
  arguments: { "<to>": "the new owner's address or ENS name" },
  flags: { ...YES, ...TARGET, ...WRITE },
  examples: ["sitemint transfer lantern.eth --dry-run", "sitemint transfer lantern.eth"],
  writeJson: ["to"],
  run: (input, context) => writeSite(input, context, (options) => transferSite({ ...options, to: input.to }))
});
var burn = defineCommand({
  name: "burn",
  summary: "destroy the site's token for good",
  details: "Its subname stops resolving, its history stays readable, and its label is never free again. It asks first.",
  flags: { ...YES, ...TARGET, ...WRITE },
  examples: ["sitemint burn --site docs.sites.eth"],
  run: (input, context) => writeSite(input, context, burnSite)
});
var siteTopic = { title: "Owning", commands: [mint2, set, transfer2, burn] };

// src/cli/commands/storage.ts
var import_node_fs19 = require("node:fs");

// src/core/dns/dnslink.ts
var PREFIX = "_dnslink.";
async function syncDnslink({ site, dns, dryRun: dryRun2, signal, ...options }) {
  const domain = parseDomain(options.domain);
  const record = PREFIX + domain;
  const read2 = async () => (await dns.read(record, signal)).filter(({ text: text3 }) => /^dnslink=/i.test(text3));
  const records = await read2();
  const live2 = await servedBuild(site);
  const path = /^(ip[fn]s):\/\/(.+)/.exec(live2?.contenthash.text ?? "");
  const value = path ? `dnslink=/${path[1]}/${path[2]}` : void 0;
  const isRight = (found) => found.length === (value ? 1 : 0) && found[0]?.text === value;
  const changed = !isRight(records);
  if (changed && !dryRun2) {
    const kept = value ? records.find(({ text: text3 }) => text3 === value) ?? records[0] : void 0;
    if (value && kept?.text !== value) await dns.write(record, { id: kept?.id, text: value }, signal);
    for (const other of records) if (other !== kept) await dns.remove(record, other.id, signal);
    if (!isRight(await read2())) {
      const message2 = `${dns.name} took the change to ${record}, and does not show it.`;
      throw new SitemintError("network", "DnslinkNotSet", message2, { remedy: "See whether something else writes it." });
    }
  }
  const message = `DNSLink cannot name ${live2?.contenthash.text}, so ${domain} has no record.`;
  const warnings = live2 && !value ? [{ code: "DnslinkUnsupported", message }] : [];
  return {
    domain,
    record,
    value,
    version: live2?.version,
    previous: records.map(({ text: text3 }) => text3),
    changed,
    warnings
  };
}
async function servedBuild(unpinned) {
  const site = await atBlock(unpinned);
  const blocked = routerContract(site).isSiteBlocked(site.tokenId);
  const [live2, owner, isBlocked] = await Promise.all([getLiveBuild({ site }), getOwner(site), blocked]);
  return owner && !isBlocked ? live2 : void 0;
}
function parseDomain(text3) {
  const domain = asDomain(
    trimPasted(text3).replace(/^https?:\/\//i, "").replace(/^_dnslink\./i, "").replace(/\/$/, "")
  );
  if (domain && !domain.endsWith(".eth") && PREFIX.length + domain.length <= 253) return domain;
  throw new SitemintError("input", "InvalidDomain", `${describePasted(text3)} is not a DNS domain.`, {
    remedy: "Give one such as docs.example.org, with no path. An ENS name is linked, and needs no DNSLink."
  });
}

// src/core/storage/unpin.ts
async function unpinBuild({ storage, signal, ...options }) {
  const providers = providersOf(storage);
  if (providers.length === 0) throw noProvider("unpin a build from");
  const site = await atBlock(options.site);
  const [build3, { builds }] = await Promise.all([getBuild({ site, version: options.version }), getHistory({ site })]);
  const { version: version3 } = build3;
  const cid = cidToPin(build3);
  const same = builds.filter(({ contenthash }) => contenthash.cid === cid);
  refuseInUse(version3, site, same);
  for (const [other, theirs] of await inUseElsewhere(site)) {
    refuseInUse(version3, other, theirs.contenthash.cid === cid ? [theirs] : []);
  }
  const failures = [];
  const removals = providers.map(
    (provider) => provider.remove(cid, signal).catch((error) => {
      if (!(error instanceof SitemintError)) throw error;
      failures.push(error);
    })
  );
  const removed = await Promise.all(removals);
  if (failures.length > 0) throw allFailed(failures);
  const released = same.filter(({ status: status3 }) => status3 === "released").map((each) => `v${each.version}`);
  const message = `${released.join(", ")} can still be rolled back to, and may then serve nothing. Pin it again first.`;
  return {
    version: version3,
    cid,
    removedFrom: providers.filter((_, index) => removed[index]).map(({ name }) => name),
    warnings: released.length > 0 ? [{ code: "ReleasedBuildUnpinned", message }] : []
  };
}
function refuseInUse(version3, site, builds) {
  const used = builds.find(({ live: live2, status: status3 }) => live2 || status3 === "pending");
  if (!used) return;
  const message = `The content of v${version3} is ${used.live ? "live" : "pending"} as v${used.version} of ${site.name}.`;
  throw new SitemintError("refused", "ContentInUse", message, {
    remedy: "Unpin it once another build has replaced it."
  });
}
async function inUseElsewhere(site) {
  const { collection } = site;
  const owner = await getOwner(site);
  const others = owner ? await listSites({ collection, owner }) : [];
  const reads = others.filter(({ address: address2 }) => address2 !== site.address).flatMap(({ address: address2, tokenId, label, liveVersion, pendingVersion }) => {
    const other = describeSite(collection, address2, BigInt(tokenId), label);
    return [liveVersion, pendingVersion].filter((version3) => version3 > 0).map(async (version3) => [other, await getBuild({ site: other, version: version3 })]);
  });
  return Promise.all(reads);
}

// src/cli/commands/storage.ts
var VERSION2 = /^(v?\d+|live|pending)$/i;
var pin = defineCommand({
  name: "pin",
  summary: "copy a build to each provider that lacks it",
  details: "It takes the build from the block store, or from any provider or gateway that has it. It needs no key.",
  arguments: { "[build]": "a version, a CID, a folder or a CAR; the live build unless given" },
  flags: {
    check: { description: "only report, and exit with 4 if one lacks the build" },
    ...CHECKS,
    ...COPIES,
    ...TARGET,
    ...SOURCES,
    ...PIN
  },
  examples: ["sitemint pin --provider filebase", "sitemint pin v3 --check", "sitemint pin dist --provider pinata"],
  json: ["site", "version", "cid", "copies"],
  async run(input, context) {
    const { output, signal } = context;
    const storage = await openStorage(input, context);
    const options = { ...readCopyOptions(input, storage), storage, signal };
    const build3 = await findPinnedBuild(input, storage, context);
    const { cid, site: name } = build3;
    if (!input.check) {
      const { copies: copies2 } = await pinContent({
        ...options,
        cid,
        name,
        onWarning: (warning) => output.warn(warning),
        onProgress: (progress) => output.progress(progress.message, amount(progress))
      });
      return pinReport(build3, copies2);
    }
    output.waiting(`Looking for ${cid}`);
    const copies = await checkPins({ ...options, cid });
    if (copies.length === 0) throw noProvider("ask");
    const lacking = copies.filter(({ state }) => state !== "held");
    const counted = copies.filter(({ kind, state }) => kind === copies[0]?.kind && state === "held");
    if (options.minCopies ? distinct(counted) >= options.minCopies : lacking.length === 0)
      return pinReport(build3, copies);
    const message = `${cid} was not found at ${lacking.map(({ name: name2 }) => name2).join(", ")}.`;
    const remedy2 = lacking.find(({ state }) => state === "failed")?.error?.remedy ?? "Run this again without --check.";
    return { ...pinReport(build3, copies), failure: new SitemintError("network", "CopyMissing", message, { remedy: remedy2 }) };
  }
});
var unpin = defineCommand({
  name: "unpin",
  summary: "remove a build from each provider",
  details: "It refuses content that is live or pending. It needs no key.",
  arguments: { "<version>": "the build" },
  flags: { ...TARGET, ...SOURCES, ...PIN },
  examples: ["sitemint unpin v3 --provider filebase"],
  json: ["site", "version", "cid", "removedFrom"],
  async run(input, context) {
    const { output, signal } = context;
    const wanted = parseVersion(input.version);
    const storage = await openStorage(input, context);
    const site = await openSite(input, context);
    const { version: version3, cid, removedFrom, warnings } = await unpinBuild({ site, storage, version: wanted, signal });
    for (const warning of warnings) output.warn(warning);
    const build3 = `v${version3} of ${site.name}, ${cid}`;
    const [label, sentence] = removedFrom.length > 0 ? ["Done:", `Unpinned ${build3}, from ${removedFrom.join(", ")}`] : ["Nothing to do:", `No provider has a pin of ${build3}`];
    return { json: { site: site.name, version: version3, cid, removedFrom }, lines: [[bold(green(label)), " ", sentence]] };
  }
});
var dnslink = defineCommand({
  name: "dnslink",
  summary: "point a domain's DNSLink record at the live build",
  details: "It goes through Cloudflare, with SITEMINT_CLOUDFLARE_TOKEN, and removes the record if the site is offline. Whoever holds that token can skip review, so keep it out of CI.",
  arguments: { "<domain>": "a DNS name, such as docs.example.org" },
  flags: {
    check: { description: "only report, and exit with 5 if the record is not as it should be" },
    ...CLOUDFLARE,
    ...TARGET
  },
  examples: ["sitemint dnslink docs.example.org", "sitemint dnslink docs.example.org --check"],
  json: ["site", "domain", "record", "value", "version", "previous", "changed"],
  async run(input, context) {
    const { output, signal } = context;
    const domain = parseDomain(input.domain);
    const dns = openCloudflare(input.cloudflare, context);
    const site = await openSite(input, context);
    const { warnings, ...result } = await syncDnslink({ site, domain, dns, dryRun: input.check, signal });
    for (const warning of warnings) output.warn(warning);
    const { record, value, version: version3, previous, changed } = result;
    const wrong = input.check && changed;
    const lines2 = fields([
      ["Record", record],
      ["Site", version3 ? `v${version3} of ${site.name}` : `${site.name} is offline`],
      [wrong ? "Is" : "Was", changed && (previous.join(", ") || "no record")],
      [wrong ? "Should be" : changed ? "Is now" : "Is already", value ?? "no record"]
    ]);
    const message = `${record} does not follow ${site.name}.`;
    const failure = new SitemintError("mismatch", "DnslinkDiffers", message, {
      remedy: "Run this again without --check."
    });
    return { json: { site: site.name, ...result }, lines: lines2, failure: wrong ? failure : void 0 };
  }
});
var storageTopic = { title: "Storage", commands: [pin, unpin, dnslink] };
async function findPinnedBuild(input, storage, context) {
  const { build: given = "live" } = input;
  const { output, signal } = context;
  if (VERSION2.test(given.trim())) {
    const version3 = parseVersion(given);
    const site = await openSite(input, context);
    const build3 = await getBuild({ site, version: version3 });
    return { site: site.name, version: build3.version, cid: cidToPin(build3) };
  }
  const pasted = (0, import_node_fs19.existsSync)(given) ? void 0 : tryParseCid(given);
  if (pasted) return { cid: pasted };
  output.waiting("Packing");
  const store = input.check ? void 0 : storage.store;
  const { cid, warnings } = await loadLocalBuild({ ...readChecks(input, context), path: given, store, signal });
  for (const warning of warnings) output.warn(warning);
  return { cid };
}
function pinReport({ site, version: version3, cid }, copies) {
  const state = ({ state: state2, error }) => [
    state2 === "held" || state2 === "stored" ? green(state2) : red(state2),
    error ? `: ${error.message}` : ""
  ];
  return {
    json: { site, version: version3, cid, copies },
    lines: [
      site ? [bold(`v${version3} of ${site}`), `, ${cid}`] : bold(cid),
      ...fields(copies.map((copy) => [copy.name, state(copy)]))
    ]
  };
}

// src/cli/commands/watch.ts
var import_node_events9 = require("node:events");

// src/services/watch/alerts/targets.ts
var import_ethers40 = require("ethers");

// src/services/watch/alerts/alert.ts
var import_ethers39 = require("ethers");
function alertId(...parts) {
  return `msg_${(0, import_ethers39.id)(parts.join(" ").toLowerCase()).slice(2, 34)}`;
}
function toAlert(alertsId, news) {
  return { id: alertsId, timestamp: (/* @__PURE__ */ new Date()).toISOString(), ...news };
}
function siteOf({ data }) {
  return "site" in data ? data.site : void 0;
}

// src/services/watch/alerts/services.ts
var import_node_crypto7 = require("node:crypto");
var LINK_TEXT = "Open in the console";
var escaped = (text3) => text3.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
function fit(lines2, maxBytes) {
  let left = maxBytes - Buffer.byteLength("\n\u2026");
  const kept = lines2.filter((line) => (left -= Buffer.byteLength(line) + 1) >= 0);
  return [...kept, ...kept.length < lines2.length ? ["\u2026"] : []].join("\n");
}
var SERVICES = {
  slack: {
    paceMs: 1e3,
    gone: [404, 410],
    request(_, { title, lines: lines2, link: link2 }) {
      const text3 = fit([title, ...lines2].map(escaped), 3e3);
      const linked = link2 && { type: "mrkdwn", text: `<${escaped(link2)}|${LINK_TEXT}>`, verbatim: true };
      const blocks = [{ type: "plain_text", text: text3, emoji: false }, ...linked ? [linked] : []];
      const sections = blocks.map((block) => ({ type: "section", text: block }));
      return { body: { text: escaped(title), mrkdwn: false, unfurl_links: false, blocks: sections } };
    }
  },
  discord: {
    paceMs: 400,
    gone: [404, 410],
    request(url, { title, lines: lines2, link: link2 = "" }) {
      url.searchParams.set("wait", "true");
      const content2 = ["```", fit([title, ...lines2], 1990 - link2.length), "```", link2].join("\n").trim();
      return { body: { content: content2, allowed_mentions: { parse: [] }, flags: 4 } };
    }
  },
  telegram: {
    paceMs: 1e3,
    gone: [410],
    misfit: ({ pathname, searchParams }) => /\/bot[^/]+(\/sendMessage)?\/?$/.test(pathname) && searchParams.get("chat_id") ? void 0 : "https://api.telegram.org/bot<token>/sendMessage?chat_id=<chat>",
    request(url, { title, lines: lines2, link: link2 }) {
      const given = Object.fromEntries(url.searchParams);
      url.search = "";
      url.pathname = url.pathname.replace(/(\/sendMessage)?\/?$/, "/sendMessage");
      const anchor = link2 ? `
<a href="${escaped(link2)}">${LINK_TEXT}</a>` : "";
      const text3 = `<code>${fit([title, ...lines2].map(escaped), 3500)}</code>${anchor}`;
      return { body: { ...given, text: text3, parse_mode: "HTML", link_preview_options: { is_disabled: true } } };
    }
  },
  ntfy: {
    paceMs: 0,
    gone: [410],
    misfit: ({ pathname }) => /\/[\w-]{1,64}\/?$/.test(pathname) ? void 0 : "https://ntfy.sh/<topic>",
    request(url, { title, lines: lines2, link: link2, urgent }) {
      const [, root = "/", topic] = /^(.*\/)([\w-]+)\/?$/.exec(url.pathname) ?? [];
      url.pathname = root;
      return { body: { topic, title, message: fit(lines2, 3e3) || title, priority: urgent ? 4 : 3, click: link2 } };
    }
  },
  webhook: {
    paceMs: 0,
    gone: [410],
    request(_, { alert: { id: id7, type, timestamp, data }, link: link2 }, secret) {
      const body = { type, timestamp, data: { ...data, url: link2 } };
      const seconds = String(Math.floor(Date.now() / 1e3));
      const mac = secret && (0, import_node_crypto7.createHmac)("sha256", secret).update(`${id7}.${seconds}.${JSON.stringify(body)}`);
      const signed = mac && { "webhook-signature": `v1,${mac.digest("base64")}` };
      return { body, headers: { "webhook-id": id7, "webhook-timestamp": seconds, ...signed } };
    }
  }
};

// src/services/watch/alerts/words.ts
var FINDINGS_SHOWN = 8;
var MAX_FOREIGN_LENGTH = 120;
function inert(text3, maxLength = MAX_FOREIGN_LENGTH) {
  const letters = [...printable(text3)];
  return (letters.length > maxLength ? `${letters.slice(0, maxLength).join("")}\u2026` : letters.join("")).replace(/\p{Cf}/gu, "\uFFFD").replace(/[.。．｡](?=\S)|:(?=\S)|@/gu, "[$&]").replaceAll("`", "'");
}
var reason = (text3) => inert(text3, 300);
function findingLine({ level, kind, change, value, resembles, replaces }) {
  const notes = [
    resembles && `looks like ${inert(resembles)}`,
    replaces && replaces !== resembles && `in place of ${inert(replaces)}`
  ];
  return [`${level === "high" ? "HIGH" : "notice"} ${kind} ${change}: ${inert(value)}`, ...notes].filter(Boolean).join(", ");
}
function verdict2({ review: review3, findingCounts }) {
  if (!findingCounts) return review3 === "failed" ? "NOT reviewed" : "review not finished";
  const { high, notice: notice2 } = findingCounts;
  if (high > 0) return `${high} high finding${high === 1 ? "" : "s"}`;
  return notice2 > 0 ? "no high findings" : "no findings";
}
function pendingLines(data) {
  const { findings, findingCounts, publisher, commit } = data;
  const shown = findings?.slice(0, FINDINGS_SHOWN) ?? [];
  const more = findingCounts ? findingCounts.high + findingCounts.notice - shown.length : 0;
  return [
    `Its delay ends at ${formatTime(data.promotableAt)}.`,
    `Publisher: ${publisher ?? "unknown"}`,
    `Commit: ${commit || "none"}`,
    `Content: ${data.cid ?? inert(data.contenthash)}`,
    ...data.review === "running" ? ["The review is still running. Its findings will follow."] : [],
    ...data.reviewError ? [`The review failed: ${reason(data.reviewError)}`] : [],
    ...shown.map(findingLine),
    ...more > 0 ? [`${more} more findings are not shown.`] : []
  ];
}
var WORDS3 = {
  "build.pending": (data) => [`v${data.version} is pending: ${verdict2(data)}`, ...pendingLines(data)],
  "build.reviewed": (data) => [`the review of v${data.version}: ${verdict2(data)}`, ...pendingLines(data)],
  "build.approved": ({ version: version3, reviewer }) => [`v${version3} was approved`, `Reviewer: ${reviewer}`],
  "build.unapproved": ({ version: version3, reviewer }) => [`a Reviewer withdrew from v${version3}`, `Reviewer: ${reviewer}`],
  "build.live": ({ version: version3 }) => [`v${version3} is live`],
  "build.revoked": ({ version: version3, sender }) => [`v${version3} was revoked`, `By: ${sender}`],
  "build.lapsed": ({ version: version3 }) => [`v${version3} lapsed, and will not go live`],
  "site.offline": () => ["the site is offline"],
  "site.blocked": () => ["the operator blocked the site"],
  "site.unblocked": () => ["the operator unblocked the site"],
  "role.changed": ({ role: role3, account, granted, sender }) => [
    `the ${role3} role was ${granted ? "granted" : "taken away"}`,
    `Account: ${account}`,
    `By: ${sender}`
  ],
  "delay.changed": ({ delay }) => [delay ? `the review delay is now ${formatDuration(delay)}` : "review is off"],
  "threshold.changed": ({ threshold }) => [`the approval threshold is now ${threshold}`],
  "owner.changed": ({ owner, previous }) => [
    owner ? "the site has a new owner" : "the site was burned",
    `From: ${previous}`,
    ...owner ? [`To: ${owner}`] : []
  ],
  "name.changed": ({ name }) => name === null ? ["the linked name was unlinked"] : ["a name was linked", inert(name)],
  "name.unresolved": ({ name }) => ["a name does not resolve to the live build", inert(name)],
  "name.expiring": ({ name, expiresAt }) => [
    "A name needs renewing",
    `${inert(name)} lasts until ${formatTime(expiresAt)}.`
  ],
  "upgrade.choice_changed": ({ autoUpgrade }) => [`the site now ${autoUpgrade ? "follows" : "refuses"} upgrades`],
  "upgrade.scheduled": ({ parent, logic, readyAt }) => [
    `An upgrade of the sites under ${parent} is scheduled`,
    logic ? `New logic: ${logic}` : "It hands the power to upgrade to another account.",
    `Anyone may execute it from ${formatTime(readyAt)}. To refuse it, opt out before then.`
  ],
  "upgrade.executed": ({ parent, logic }) => logic ? [`The sites under ${parent} were upgraded`, `New logic: ${logic}`] : [`Another account may now upgrade the sites under ${parent}`],
  "content.missing": ({ version: version3, cid }) => [`no provider gives v${version3}`, `Content: ${cid}`],
  "content.unkept": (data) => [`v${data.version} could not be kept everywhere`, reason(data.reason)],
  "dnslink.changed": ({ domain, found }) => [
    "someone else changed the DNSLink record",
    `${inert(domain)} had: ${found.map((value) => inert(value)).join(", ") || "no record"}`,
    "The watcher puts it back. Find out who holds a token for that zone."
  ],
  "dnslink.failed": (data) => ["the DNSLink record cannot be kept", reason(data.reason)],
  "dnslink.stopped": ({ domain }) => [
    "the token moved, so the DNSLink record no longer follows the site",
    inert(domain)
  ],
  "chain.reorganised": ({ undone }) => [
    `a reorganisation undid an earlier ${undone.type} alert`,
    "Check the site's status."
  ],
  "watcher.balance_low": ({ account, balance, budget }) => [
    "The watcher is low on ether",
    `${account} has ${formatEth(BigInt(balance), "down")}, and a day's budget is ${formatEth(BigInt(budget))}.`
  ],
  "watcher.budget_spent": (data) => ["the watcher's budget stopped a transaction", data.reason],
  "watcher.node_lost": (data) => ["The watcher cannot follow the chain, and sees no new builds", reason(data.reason)],
  "watcher.node_back": () => ["The watcher follows the chain again"],
  "watcher.test": () => ["This is a test from sitemint watch", "Alerts will arrive here."]
};
var CALM = ["build.approved", "build.live", "build.lapsed", "watcher.node_back", "watcher.test"];
function isAlertType(type) {
  return typeof type === "string" && Object.hasOwn(WORDS3, type);
}
function messageOf2({ type, data }) {
  const [title = "", ...lines2] = WORDS3[type](data);
  const urgent = "findingCounts" in data ? data.findingCounts?.high !== 0 : !CALM.includes(type);
  return { title: "site" in data && data.site ? `${data.site}: ${title}` : title, lines: lines2, urgent };
}

// src/services/watch/alerts/targets.ts
var MAX_CONSOLE_URL_LENGTH = 300;
var MIN_SECRET_BYTES = 16;
function openTargets({ notify = [], notifySecret, consoleUrl }) {
  const secret = notifySecret === void 0 ? void 0 : parseSecret(notifySecret);
  const base = consoleUrl === void 0 ? void 0 : parseConsoleUrl(consoleUrl);
  const targets = notify.map((text3, index) => openTarget(text3, index + 1, secret, base));
  return [...new Map(targets.map((target) => [target.key, target])).values()];
}
async function sendTestAlert(options) {
  const alert2 = toAlert(alertId("test", Date.now(), Math.random()), { type: "watcher.test", data: {} });
  return Promise.all(
    openTargets(options).map(async (target) => {
      const failure = await target.deliver(alert2, options.signal);
      return { target: target.name, delivered: !failure, error: failure?.reason };
    })
  );
}
function openTarget(text3, place, secret, base) {
  const [, written = "webhook", address2 = ""] = /^(?:([a-z]+)\s*=)?(.*)$/is.exec(trimPasted(text3)) ?? [];
  const [kind, url] = [written.toLowerCase(), asHttpUrl(address2)];
  const service = Object.hasOwn(SERVICES, kind) ? SERVICES[kind] : void 0;
  const misfit = url && service?.misfit?.(url);
  if (!service || !url || misfit) {
    throw new SitemintError("input", "InvalidNotifyTarget", `Alert target number ${place} is not valid.`, {
      remedy: misfit ? `Write it as ${kind}=${misfit}.` : "Give slack=URL, discord=URL, telegram=URL, ntfy=URL or a webhook's bare URL, with https:// or http://."
    });
  }
  const name = `${kind} at ${redactUrl(url.href)}`;
  const redact = redactor([
    url.href,
    /\/bot([^/]+)/.exec(url.pathname)?.[1],
    kind === "ntfy" ? url.pathname.split("/").findLast(Boolean) : void 0
  ]);
  async function deliver(alert2, signal) {
    const to = new URL(url);
    const letter = { ...messageOf2(alert2), alert: alert2, link: base && linkTo(base, alert2) };
    const { body, headers } = service.request(to, letter, secret);
    const posted = await postJson(to, JSON.stringify(body), { headers, signal });
    const { status: status3, text: answer } = posted;
    const json = parseObject(answer);
    if (status3 >= 200 && status3 < 300 && !(kind === "telegram" && json?.ok !== true)) return void 0;
    const words2 = serverWords(json?.description ?? explanationIn(answer), redact);
    return {
      reason: status3 ? `${name} answered with HTTP ${status3}${words2 && `: ${words2}`}.` : `${name} cannot be reached (${words2}).`,
      kind: service?.gone.includes(status3) ? "gone" : [400, 413, 422].includes(status3) ? "refused" : "failed",
      retryAfterMs: waitAskedFor(posted, json)
    };
  }
  return { name, key: (0, import_ethers40.id)(`${kind} ${url.href}`).slice(2, 10), paceMs: service.paceMs, deliver };
}
function waitAskedFor({ retryAfterMs = 0 }, json) {
  return Math.max(retryAfterMs, Number(json?.retry_after ?? asObject(json?.parameters)?.retry_after) * 1e3 || 0);
}
function linkTo(base, { data }) {
  if (!("site" in data && data.site)) return `${base}#/`;
  return `${base}#/site/${encodeURIComponent(data.site)}${"version" in data ? `/v${data.version}` : ""}`;
}
function parseConsoleUrl(text3) {
  const url = asHttpUrl(text3);
  if (url && !url.username && !url.password && url.href.length <= MAX_CONSOLE_URL_LENGTH) {
    return url.href.replace(/#.*/s, "").replaceAll("|", "%7C");
  }
  throw new SitemintError("input", "InvalidConsoleUrl", "The console's address cannot go into an alert.", {
    remedy: `Give an https:// or http:// URL with no login, of at most ${MAX_CONSOLE_URL_LENGTH} characters.`
  });
}
function parseSecret(text3) {
  const encoded = /^(?:whsec_)?([A-Za-z0-9+/]+={0,2})$/.exec(trimPasted(text3))?.[1] ?? "";
  const secret = Buffer.from(encoded, "base64");
  if (secret.length >= MIN_SECRET_BYTES) return secret;
  const message = `The webhook secret is not the base64 of ${MIN_SECRET_BYTES} bytes or more.`;
  throw new SitemintError("input", "InvalidNotifySecret", message, {
    remedy: "Use your receiver's whsec_ secret, or make one with openssl rand -base64 32."
  });
}

// src/services/watch/watch.ts
var import_node_path19 = require("node:path");
var import_ethers48 = require("ethers");

// src/services/watch/alerts/outbox.ts
var MAX_QUEUED2 = 2e3;
var MAX_BACKOFF_MS = 6e4;
var MAX_RETRY_AFTER_MS3 = 36e5;
var REFUSED_MS = 6e5;
var OVERDUE_MS = 3e5;
var Outbox = class {
  constructor(file, targets, context) {
    this.file = file;
    this.context = context;
    const { loops } = context;
    this.wakeLog = loops.every(1e3, async () => this.log());
    this.lanes = targets.map((target) => {
      const wake = loops.every(250, () => this.drain(lane));
      const lane = { target, failures: 0, notBefore: 0, refused: /* @__PURE__ */ new Map(), turns: /* @__PURE__ */ new Map(), wake };
      return lane;
    });
  }
  file;
  context;
  lanes;
  shown = /* @__PURE__ */ new WeakSet();
  wakeLog;
  get queued() {
    return this.file.state.outbox;
  }
  get isFull() {
    return this.queued.length > MAX_QUEUED2;
  }
  /** The caller saves the state, together with whatever keeps it from adding the alert again. */
  add(id7, news, heldUntil) {
    if (this.find(id7)) return;
    this.queued.push({ alert: toAlert(id7, news), sent: [], heldUntil });
    this.makeRoom();
    this.wake();
  }
  /** Alerts when a lasting condition begins, and not again until it has been cleared. */
  condition(key, news) {
    const { conditions } = this.file.state;
    if (Boolean(news) === conditions.includes(key)) return;
    if (news) {
      conditions.push(key);
      this.add(alertId(key, Date.now()), news);
    } else conditions.splice(conditions.indexOf(key), 1);
    this.file.save();
  }
  /** Forgets the conditions under a prefix, other than those that are still checked. */
  forget(prefix, checked) {
    const over = this.file.state.conditions.filter((key) => key.startsWith(prefix) && !checked.includes(key));
    for (const key of over) this.condition(key, void 0);
  }
  find(id7) {
    return this.queued.find(({ alert: alert2 }) => alert2.id === id7);
  }
  wake() {
    this.wakeLog();
    for (const lane of this.lanes) lane.wake();
  }
  problems() {
    return this.lanes.flatMap(({ target, failure }) => {
      const oldest = this.queued.find(({ sent }) => !sent.includes(target.key));
      const overdue = oldest && Date.now() - Date.parse(oldest.alert.timestamp) > OVERDUE_MS;
      return oldest && (failure || overdue) ? [failure ?? `An alert for ${target.name} is over 5 minutes old.`] : [];
    });
  }
  /** Tells the caller of each alert, which is its delivery where there is no target. */
  log() {
    for (const entry of this.queued.filter((each) => !isHeld2(each) && !this.shown.has(each))) {
      const { title, lines: lines2 } = messageOf2(entry.alert);
      this.shown.add(entry);
      this.context.tell({ type: "alert", message: title, lines: lines2, alert: entry.alert });
    }
    const done = this.queued.filter(
      (entry) => this.shown.has(entry) && this.lanes.every(({ target }) => entry.sent.includes(target.key))
    );
    for (const entry of done) this.remove(entry);
    if (done.length > 0) this.file.save();
  }
  async drain(lane) {
    const { target } = lane;
    const { loops, counters, tell } = this.context;
    for (let entry; Date.now() >= lane.notBefore && (entry = this.next(lane)); ) {
      const { id: id7 } = entry.alert;
      const failure = await target.deliver(entry.alert, loops.signal);
      lane.turns.set(siteOf(entry.alert), performance.now());
      lane.notBefore = Date.now() + target.paceMs;
      if (!failure) {
        lane.refused.delete(id7);
        lane.failures = 0;
        if (lane.refused.size === 0) lane.failure = void 0;
        counters.alertsDelivered++;
        entry.sent.push(target.key);
        this.makeRoom();
        this.file.save();
        this.wakeLog();
        continue;
      }
      counters.deliveryFailures++;
      const reason2 = failure.kind === "gone" ? `${failure.reason} It gets no more alerts until a restart.` : failure.reason;
      if (lane.failure !== reason2) tell({ type: "problem", message: reason2 });
      lane.failure = reason2;
      if (failure.kind === "refused") lane.refused.set(id7, Date.now() + REFUSED_MS);
      const backoff = Math.min(500 * 2 ** lane.failures++, MAX_BACKOFF_MS);
      const waitMs = Math.max(Math.min(failure.retryAfterMs, MAX_RETRY_AFTER_MS3), backoff, target.paceMs);
      lane.notBefore = failure.kind === "gone" ? Infinity : Date.now() + waitMs;
    }
  }
  /** A site's alerts go in order, and sites take turns, so that one site's flood delays no other's alert. */
  next({ target, refused, turns }) {
    const firsts = /* @__PURE__ */ new Map();
    for (const entry of this.queued) {
      const skipped = entry.sent.includes(target.key) || (refused.get(entry.alert.id) ?? 0) > Date.now();
      if (!skipped && !firsts.has(siteOf(entry.alert))) firsts.set(siteOf(entry.alert), entry);
    }
    if (firsts.size === 0) turns.clear();
    const ready = [...firsts].filter(([, entry]) => !isHeld2(entry));
    return ready.sort(([a], [b]) => (turns.get(a) ?? 0) - (turns.get(b) ?? 0))[0]?.[1];
  }
  makeRoom() {
    const spare = this.isFull ? this.queued.find(({ sent }) => sent.length > 0) : void 0;
    if (!spare) return;
    this.remove(spare);
    this.context.counters.alertsDropped++;
  }
  remove(entry) {
    this.queued.splice(this.queued.indexOf(entry), 1);
    for (const { refused } of this.lanes) refused.delete(entry.alert.id);
  }
};
function isHeld2({ heldUntil = 0 }) {
  return heldUntil > Date.now();
}

// src/services/watch/chain/announcer.ts
var Announcer = class {
  /** @param reviewWaitMs How long a pending build's alert waits for its review. */
  constructor(context, reviewWaitMs) {
    this.context = context;
    this.reviewWaitMs = reviewWaitMs;
    const { file, sites } = context;
    file.state.builds = file.state.builds.filter(({ address: address2 }) => sites.ids.has(address2));
  }
  context;
  reviewWaitMs;
  listeners = [];
  /** Told of each site that something happened to. */
  onChange(listener) {
    this.listeners.push(listener);
  }
  logged(story) {
    const { seen: seen2 } = this.context.file.state;
    const { key, news, address: address2, block } = story;
    const before = seen2[key];
    if (before && !before.undone) return void Object.assign(before, { block, undated: void 0 });
    const id7 = before ? alertId(before.id, story.blockHash) : key;
    seen2[key] = { block, id: id7, type: news.type, site: siteOf(news), address: address2 };
    this.tell(id7, story);
    if (!address2) return;
    const pending = this.pendingOf(address2);
    if (news.type === "owner.changed" && pending) {
      const { site, version: version3 } = pending.data;
      this.context.outbox.add(alertId(id7, "lapsed"), { type: "build.lapsed", data: { site, version: version3 } });
    }
    if (pending && ends(news, pending.data.version)) this.notPending(address2);
    for (const listener of this.listeners) listener(address2);
  }
  /** For what is read from a contract's state, which says nothing of when it happened. */
  found(story, block) {
    const { seen: seen2 } = this.context.file.state;
    const { key, news, address: address2 } = story;
    const known = address2 && this.pendingOf(address2)?.data;
    if (known && news.type === "build.pending" && known.version === news.data.version && known.contenthash === news.data.contenthash)
      return;
    const before = seen2[key];
    const id7 = before ? alertId(before.id, block) : key;
    seen2[key] = { block, id: id7, type: news.type, site: siteOf(news), address: address2, undated: true };
    this.tell(id7, story);
    if (address2) for (const listener of this.listeners) listener(address2);
  }
  notPending(address2) {
    const { state } = this.context.file;
    const build3 = this.pendingOf(address2);
    if (build3) build3.pending = false;
    if (build3?.reviewed) state.builds = state.builds.filter((other) => other !== build3);
  }
  /** Alerts of each alert from this block on that the chain no longer bears out, and gives the sites concerned. */
  retract(fromBlock, present) {
    const { file, outbox } = this.context;
    const addresses = [];
    for (const [key, entry] of Object.entries(file.state.seen)) {
      if (entry.block < fromBlock || entry.undone || entry.undated || present.has(key)) continue;
      const { id: id7, type, site, address: address2 } = entry;
      entry.undone = true;
      outbox.add(alertId(id7, "undone"), { type: "chain.reorganised", data: { site, undone: { id: id7, type } } });
      if (!address2) continue;
      if (this.pendingOf(address2)?.id === id7) this.notPending(address2);
      addresses.push(address2);
      for (const listener of this.listeners) listener(address2);
    }
    return addresses;
  }
  forgetBefore(block) {
    const { state } = this.context.file;
    state.seen = Object.fromEntries(Object.entries(state.seen).filter(([, entry]) => entry.block >= block));
  }
  pendingOf(address2) {
    return this.context.file.state.builds.find((build3) => build3.pending && build3.address === address2);
  }
  tell(id7, { news, address: address2 }) {
    const { file, outbox } = this.context;
    if (news.type !== "build.pending" || !address2) return outbox.add(id7, news);
    this.notPending(address2);
    file.state.builds.push({ address: address2, id: id7, data: { ...news.data }, pending: true, reviewed: false });
    outbox.add(id7, news, Date.now() + this.reviewWaitMs);
  }
};
function ends({ type, data }, version3) {
  if (type === "owner.changed") return true;
  return (type === "build.live" || type === "build.revoked" || type === "build.lapsed") && data.version === version3;
}

// src/services/watch/reports.ts
var Counters = class {
  alertsDelivered = 0;
  alertsDropped = 0;
  deliveryFailures = 0;
  transactions = 0;
  /** By HTTP status. */
  relayAnswers = /* @__PURE__ */ new Map();
};
function reasonOf(error) {
  if (error instanceof SitemintError) return error.message;
  return `Unexpected: ${printable(error instanceof Error ? error.message : String(error))}`;
}

// src/services/watch/chain/sites.ts
var SITES_AT_ONCE2 = 40;
var Sites = class _Sites {
  constructor(chain, collection, named, followsAll) {
    this.chain = chain;
    this.collection = collection;
    this.named = named;
    this.followsAll = followsAll;
    for (const { address: address2, tokenId } of named) this.add(address2, tokenId);
  }
  chain;
  collection;
  named;
  followsAll;
  /** Each one's token id, by its address. */
  ids = /* @__PURE__ */ new Map();
  addresses = /* @__PURE__ */ new Map();
  labels = /* @__PURE__ */ new Map();
  static async open(given, names, parent) {
    const chain = { ...given, block: void 0 };
    const named = /* @__PURE__ */ new Map();
    let collection = parent === void 0 ? void 0 : await findCollection({ chain, parent });
    for (const name of names) {
      const site = await findSite({ chain, site: name, parent: collection?.router });
      named.set(site.address, site);
      collection ??= site.collection;
    }
    if (!collection) {
      throw new SitemintError("input", "MissingSite", "No site is given to watch.", {
        remedy: "Name one or more with --site, or all under a name with --parent."
      });
    }
    const sites = new _Sites(chain, collection, [...named.values()], parent !== void 0);
    if (sites.followsAll) await sites.list(await headNumber(chain));
    return sites;
  }
  /** Adds those that were minted up to a block. */
  async list(block) {
    const router = contractAt({ ...this.chain, block }, "SiteRouter", this.collection.router);
    const ids = Array.from({ length: Number(await router.totalMinted()) }, (_, index) => index + 1);
    for (const batch of inBatches(ids.filter((id7) => !this.addresses.has(id7)))) {
      await Promise.all(batch.map(async (id7) => this.add(await router.siteOf(id7), id7)));
    }
  }
  add(address2, tokenId, label) {
    this.ids.set(address2, tokenId);
    this.addresses.set(tokenId, address2);
    if (label !== void 0) this.labels.set(address2, label);
  }
  addressOf(tokenId) {
    return this.addresses.get(Number(tokenId));
  }
  findNamed(address2) {
    return this.named.find((site) => site.address === address2);
  }
  /** A site as of a block. One whose logic gives no label that the router confirms goes by its address. */
  async at(address2, block) {
    const chain = fixedAt(this.chain, block);
    const tokenId = BigInt(this.ids.get(address2) ?? 0);
    let label = this.findNamed(address2)?.label ?? this.labels.get(address2);
    if (label === void 0) {
      const claimed = await probe(siteContract({ chain, address: address2 }).label()) ?? "";
      const confirmed = await routerContract({ chain, collection: this.collection }).tokenIdOf(claimed) === tokenId;
      if (confirmed) this.labels.set(address2, label = claimed);
    }
    const site = describeSite({ ...this.collection, chain }, address2, tokenId, label ?? "");
    return label === void 0 ? { ...site, name: address2 } : site;
  }
};
function* inBatches(items) {
  for (let start = 0; start < items.length; start += SITES_AT_ONCE2) yield items.slice(start, start + SITES_AT_ONCE2);
}

// src/services/watch/chain/follower.ts
var OVERLAP = 3;
var MAX_REORG_DEPTH = 64;
var MAX_RANGE = 1e4;
var MIN_PATIENCE_MS = 5e3;
var Follower2 = class {
  constructor(context, reader, announcer) {
    this.context = context;
    this.reader = reader;
    this.announcer = announcer;
    this.toAudit = new Set(context.sites.ids.keys());
  }
  context;
  reader;
  announcer;
  /** The newest block that the node has shown. */
  head;
  /** When the place was last at the head of a node that follows the chain, in milliseconds. */
  currentAt;
  startedAt = Date.now();
  failure;
  range = { blocks: MAX_RANGE, least: 1 };
  /** Sites whose pending build is to be read from their own state, whatever the logs said. */
  toAudit;
  auditedAt = Date.now();
  nextAudit = 0;
  problem() {
    if (this.currentAt !== void 0 && !this.isOverdue()) return void 0;
    return this.failure ?? (this.currentAt ? "It has fallen behind the chain." : "It has not yet caught up with the chain.");
  }
  async poll() {
    const { outbox, sites, loops, file } = this.context;
    const node = sites.chain.endpoint;
    try {
      await this.follow();
    } catch (error) {
      loops.signal.throwIfAborted();
      this.range.blocks = MAX_RANGE;
      this.failure = reasonOf(error);
      if (this.isOverdue())
        outbox.condition("node", { type: "watcher.node_lost", data: { node, reason: this.failure } });
      throw error;
    }
    [this.failure, this.currentAt] = [void 0, Date.now()];
    if (file.state.conditions.includes("node"))
      outbox.add(alertId("node back", Date.now()), { type: "watcher.node_back", data: { node } });
    outbox.condition("node", void 0);
  }
  isOverdue() {
    return Date.now() - (this.currentAt ?? this.startedAt) > Math.max(10 * this.context.pollMs, MIN_PATIENCE_MS);
  }
  async follow() {
    const { sites, file } = this.context;
    const { chain } = sites;
    const head2 = await latestBlock(chain);
    if (head2.number < (file.state.place?.block ?? 0)) throw behind(chain.endpoint, head2.number);
    this.head = head2;
    if (!file.state.place) await this.begin(head2);
    else if (head2.hash !== file.state.place.hash) await this.advance(file.state.place, head2);
    await this.audit(head2);
    await requireCurrent({ chain, time: head2.timestamp, nonces: void 0 });
  }
  /** Of the past, only what still needs a decision is told. */
  async begin({ number: block, hash: hash4 }) {
    const { sites, file } = this.context;
    if (sites.followsAll) await sites.list(block);
    for (const address2 of sites.ids.keys()) this.toAudit.add(address2);
    for (const story of await this.reader.scheduledUpgrades(block)) this.announcer.found(story, block);
    file.state.place = { block, hash: hash4, since: block + 1 };
    file.save();
  }
  async advance(place, head2) {
    const { sites, file, outbox, loops } = this.context;
    const hashAt = async (block) => {
      const hash4 = block === head2.number ? head2.hash : block === head2.number - 1 ? head2.parentHash : (await readBlock(sites.chain, block))?.hash;
      if (hash4 === void 0) throw behind(sites.chain.endpoint, block - 1);
      return hash4;
    };
    const reorganised = await hashAt(place.block) !== place.hash;
    const first = Math.min(
      Math.max(place.block + 1 - (reorganised ? MAX_REORG_DEPTH : OVERLAP), place.since),
      head2.number
    );
    const { block: reached } = place;
    const present = /* @__PURE__ */ new Set();
    let judged = !reorganised;
    if (reorganised) for (const { address: address2 } of [...sites.named, ...file.state.builds]) this.toAudit.add(address2);
    const search = (from, to) => this.reader.logs(from, to);
    const last = head2.number;
    for await (const { to, found } of inRanges([first, last], search, this.range)) {
      if (outbox.isFull) throw tooManyAlerts();
      const isSure = to === last || to <= last - MAX_REORG_DEPTH;
      const [stories, hash4] = await Promise.all([
        this.reader.stories(found, last),
        isSure && to >= reached && hashAt(to)
      ]);
      loops.signal.throwIfAborted();
      for (const story of stories) {
        if (!judged) present.add(story.key);
        this.announcer.logged(story);
      }
      if (!judged && to >= Math.min(last, reached + MAX_REORG_DEPTH)) {
        for (const address2 of this.announcer.retract(first, present)) this.toAudit.add(address2);
        judged = true;
      }
      if (hash4 && judged) Object.assign(place, { block: to, hash: hash4 });
      this.announcer.forgetBefore(place.block - 2 * MAX_REORG_DEPTH);
      file.save();
    }
  }
  /** Makes up for logs that a node left out. After the start, it takes the same few sites' worth each time. */
  async audit({ number }) {
    const { sites, file, checkMs, loops } = this.context;
    if (Date.now() - this.auditedAt >= checkMs) {
      const all = [...sites.ids.keys()];
      const turn = all.slice(this.nextAudit, this.nextAudit += SITES_AT_ONCE2);
      if (this.nextAudit >= all.length) this.nextAudit = 0;
      for (const address2 of [...turn, ...sites.named.map((site) => site.address)]) this.toAudit.add(address2);
      this.auditedAt = Date.now();
      this.range.blocks = Math.min(this.range.blocks * 2, MAX_RANGE);
    }
    for (const batch of inBatches([...this.toAudit].filter((address2) => sites.ids.has(address2)))) {
      const found = await Promise.all(batch.map((address2) => this.reader.pending(address2, number)));
      loops.signal.throwIfAborted();
      batch.forEach((address2, index) => {
        const story = found[index];
        if (story) this.announcer.found(story, number);
        else if (story === null) this.announcer.notPending(address2);
        this.toAudit.delete(address2);
      });
      file.save();
    }
  }
};
function behind(node, block) {
  return new SitemintError("network", "NodeBehind", `The node at ${node} has gone back to block ${block}.`, {
    remedy: "Use another node."
  });
}
function tooManyAlerts() {
  return new SitemintError("network", "AlertsUndelivered", "Too many alerts wait, so the chain is read no further.", {
    remedy: "Mend the targets."
  });
}

// src/services/watch/chain/reader.ts
var import_ethers42 = require("ethers");

// src/services/watch/chain/news.ts
var import_ethers41 = require("ethers");
var version = (args) => Number(args.version);
var live = (args, site) => args.version ? { type: "build.live", data: { site, version: version(args) } } : { type: "site.offline", data: { site } };
var role2 = (granted) => ({ role: number, account, sender }, site) => ({
  type: "role.changed",
  data: { site, role: SITE_ROLES[Number(number)] ?? String(number), account, granted, sender }
});
var OF_SITE = {
  BuildPublished(args, site) {
    const contenthash = decodeContenthash(args.contenthash);
    if (!args.promotableAt || !contenthash) return live(args, site);
    const build3 = { version: version(args), contenthash, commit: args.commit.slice(2) };
    return pendingNews(site, build3, Number(args.promotableAt), args.publisher);
  },
  LiveVersionSet: live,
  BuildApproved: (args, site) => ({
    type: "build.approved",
    data: { site, version: version(args), reviewer: args.reviewer }
  }),
  ApprovalWithdrawn: (args, site) => ({
    type: "build.unapproved",
    data: { site, version: version(args), reviewer: args.reviewer }
  }),
  BuildRevoked: (args, site) => ({
    type: "build.revoked",
    data: { site, version: version(args), sender: args.sender }
  }),
  BuildLapsed: (args, site) => ({ type: "build.lapsed", data: { site, version: version(args) } }),
  RoleGranted: role2(true),
  RoleRevoked: role2(false),
  ReviewDelaySet: ({ delay }, site) => ({ type: "delay.changed", data: { site, delay: Number(delay) } }),
  ApprovalThresholdSet: ({ threshold }, site) => ({
    type: "threshold.changed",
    data: { site, threshold: Number(threshold) }
  }),
  NameLinked: ({ name }, site) => ({ type: "name.changed", data: { site, name } }),
  NameUnlinked: (_, site) => ({ type: "name.changed", data: { site, name: null } }),
  AutoUpgradeSet: ({ enabled }, site) => ({ type: "upgrade.choice_changed", data: { site, autoUpgrade: enabled } })
};
var OF_TOKEN = {
  Transfer: ({ from, to }, site) => from === import_ethers41.ZeroAddress ? void 0 : { type: "owner.changed", data: { site, owner: to === import_ethers41.ZeroAddress ? null : to, previous: from } },
  SiteBlockedSet: ({ blocked }, site) => ({ type: blocked ? "site.blocked" : "site.unblocked", data: { site } })
};
var topics = (abi, names) => names.map((name) => abi.getEvent(name)?.topicHash ?? "");
var SITE_TOPICS = topics(SITE2, Object.keys(OF_SITE));
var COLLECTION_TOPICS = [
  ...topics(ROUTER, [...Object.keys(OF_TOKEN), "SiteMinted"]),
  ...topics(BEACON, ["Upgraded", "OwnershipTransferred"]),
  ...topics(TIMELOCK, ["CallScheduled"])
];
function readLog(abi, log2) {
  try {
    const event = abi.getEvent(log2.topics[0] ?? "");
    if (!event) return void 0;
    const plain = decodeValues(
      event.inputs.filter(({ indexed: indexed2 }) => !indexed2),
      log2.data
    );
    const indexed = event.inputs.filter(({ indexed: indexed2 }) => indexed2).map((input, index) => [input.name, decodeValues([input], log2.topics[index + 1] ?? "0x")[0]]);
    return { name: event.name, args: { ...plain.toObject(), ...Object.fromEntries(indexed) } };
  } catch {
    return void 0;
  }
}
function siteStory(site, event, place) {
  const news = (OF_SITE[event.name] ?? OF_TOKEN[event.name])?.(event.args, site.name);
  if (news?.type === "build.pending") return pendingStory(site, news);
  return news && { key: alertId(site.chain.chainId, site.address, place), news, address: site.address };
}
function pendingNews(site, { version: version3, contenthash, commit }, promotableAt, publisher) {
  const content2 = { cid: contenthash.cid ?? null, contenthash: contenthash.text };
  const review3 = { review: "running", reviewError: null, findings: null, findingCounts: null };
  return { type: "build.pending", data: { site, version: version3, ...content2, commit, publisher, promotableAt, ...review3 } };
}
function pendingStory({ chain, address: address2 }, news) {
  const { version: version3, contenthash, commit } = news.data;
  return { key: alertId(chain.chainId, address2, version3, contenthash, commit), news, address: address2 };
}
function upgradeStory({ chain, parent, router }, { id: id7, logic, readyAt }) {
  const news = { type: "upgrade.scheduled", data: { parent, operation: id7, logic: logic ?? null, readyAt } };
  return { key: alertId(chain.chainId, router, id7, logic ?? "", readyAt), news };
}
async function collectionStories(collection, log2, place) {
  const { chain, parent, beacon } = collection;
  const address2 = (0, import_ethers41.getAddress)(log2.address);
  const { name, args } = readLog(address2 === beacon ? BEACON : TIMELOCK, log2) ?? {};
  if (args && address2 === beacon) {
    const news = {
      type: "upgrade.executed",
      data: { parent, logic: name === "Upgraded" ? args.implementation : null }
    };
    return [{ key: alertId(chain.chainId, beacon, place), news }];
  }
  if (name !== "CallScheduled" || args?.target !== beacon) return [];
  const block = await chain.provider.send("eth_getBlockByHash", [log2.blockHash, false]);
  const readyAt = Number(block?.timestamp ?? Math.floor(Date.now() / 1e3)) + Number(args.delay);
  return changesOf(args.data).map(({ logic }) => upgradeStory(collection, { id: args.id, logic, readyAt }));
}
async function timelockOf2({ chain, beacon }) {
  const owner = await probe(callAt(chain, { to: beacon, data: BEACON.encodeFunctionData("owner") }));
  return owner ? BEACON.decodeFunctionResult("owner", owner)[0] : import_ethers41.ZeroAddress;
}

// src/services/watch/chain/reader.ts
var MAX_ADDRESSES = 900;
var Reader2 = class _Reader {
  constructor(sites, collection, timelocks) {
    this.sites = sites;
    this.collection = collection;
    this.timelocks = timelocks;
  }
  sites;
  collection;
  timelocks;
  static async open(sites) {
    const beacon = sites.collection.beacon ?? await routerContract(sites).beacon();
    const collection = { ...sites.collection, beacon };
    return new _Reader(sites, collection, /* @__PURE__ */ new Set([await timelockOf2(collection)]));
  }
  /** In one request, or in two for very many sites. Oldest first. */
  async logs(from, to) {
    const { chain, ids } = this.sites;
    const shared = [this.collection.router, this.collection.beacon, ...this.timelocks];
    const filters = ids.size <= MAX_ADDRESSES ? [{ address: [...shared, ...ids.keys()], topics: [[...COLLECTION_TOPICS, ...SITE_TOPICS]] }] : [{ address: shared, topics: [COLLECTION_TOPICS] }, { topics: [SITE_TOPICS] }];
    const logs = (await Promise.all(filters.map((filter) => getLogs(chain, filter, from, to)))).flat();
    if (this.learn(logs)) return this.logs(from, to);
    return logs.sort(
      (a, b) => Number(a.blockNumber) - Number(b.blockNumber) || Number(a.logIndex) - Number(b.logIndex)
    );
  }
  async stories(logs, head2) {
    const counts = /* @__PURE__ */ new Map();
    const placed = logs.map((log2) => {
      const kind = `${log2.transactionHash} ${log2.address} ${log2.topics[0]}`;
      counts.set(kind, (counts.get(kind) ?? 0) + 1);
      return { log: log2, place: `${kind} ${counts.get(kind)}` };
    });
    const stories = [];
    for (const batch of inBatches(placed)) {
      const told = batch.map(async ({ log: log2, place }) => {
        const dated = { block: Number(log2.blockNumber), blockHash: log2.blockHash };
        return (await this.storiesOf(log2, place, head2)).map((story) => ({ ...story, ...dated }));
      });
      stories.push(...(await Promise.all(told)).flat());
    }
    return stories;
  }
  /** From view calls. Null if no build is pending, and undefined if the site's logic does not say. */
  async pending(address2, block) {
    const version3 = await probe(siteContract({ chain: { ...this.sites.chain, block }, address: address2 }).pendingVersion());
    if (!version3) return version3 === void 0 ? void 0 : null;
    const site = await this.sites.at(address2, block);
    const found = await probe(
      Promise.all([getBuild({ site, version: Number(version3) }), siteContract(site).promotableAt()])
    );
    return found && pendingStory(site, pendingNews(site.name, found[0], Number(found[1]), null));
  }
  async scheduledUpgrades(block) {
    const { scheduled } = await getUpgrades({
      collection: { ...this.collection, chain: fixedAt(this.sites.chain, block) }
    });
    return scheduled.map((upgrade) => upgradeStory(this.collection, upgrade));
  }
  async storiesOf(log2, place, head2) {
    const { sites, collection } = this;
    const source = (0, import_ethers42.getAddress)(log2.address);
    if (source === collection.beacon || this.timelocks.has(source)) return collectionStories(collection, log2, place);
    const ofRouter = source === collection.router;
    const event = readLog(ofRouter ? ROUTER : SITE2, log2);
    const address2 = ofRouter ? event?.args.tokenId && sites.addressOf(event.args.tokenId) : source;
    if (!event || !sites.ids.has(address2)) return [];
    const story = siteStory(await sites.at(address2, head2), event, place);
    return story ? [story] : [];
  }
  /** Whether the logs name a site or a timelock that was not known. */
  learn(logs) {
    const { sites, timelocks, collection } = this;
    const before = sites.ids.size + timelocks.size;
    for (const log2 of logs) {
      const source = (0, import_ethers42.getAddress)(log2.address);
      const { name, args } = source === collection.router && readLog(ROUTER, log2) || source === collection.beacon && readLog(BEACON, log2) || {};
      if (args && name === "SiteMinted" && sites.followsAll) sites.add(args.site, Number(args.tokenId), args.label);
      if (args && name === "OwnershipTransferred") timelocks.add(args.previousOwner).add(args.newOwner);
    }
    return sites.ids.size + timelocks.size > before;
  }
};

// src/services/watch/spending/budget.ts
var DAY_MS = 864e5;
var ofPurpose = (expense, claim) => expense.purpose === claim.purpose;
var ofAccount = (expense, claim) => ofPurpose(expense, claim) && expense.account === claim.account;
var share = ({ account }) => `The share of ${account}`;
var WHOLE = { counts: () => true, eighths: 8n, name: () => "The budget" };
var LIMITS2 = {
  routine: [
    { counts: ofAccount, eighths: 2n, name: share },
    { counts: ofPurpose, eighths: 4n, name: () => "The share for publishing and promoting" },
    WHOLE
  ],
  approval: [
    { counts: ofAccount, eighths: 1n, name: share },
    { counts: ofPurpose, eighths: 2n, name: () => "The share for approvals" },
    WHOLE
  ],
  protection: [WHOLE]
};
function current(spending) {
  return spending.filter(({ time, flight: flight2 }) => flight2 !== void 0 || time > Date.now() - DAY_MS);
}
function total(expenses) {
  return expenses.reduce((sum, { wei }) => sum + BigInt(wei), 0n);
}
function allowance(budget, spending, claim) {
  const counted = current(spending);
  const { left, limit } = LIMITS2[claim.purpose].map((limit2) => ({
    limit: limit2,
    left: budget * limit2.eighths / 8n - total(counted.filter((each) => limit2.counts(each, claim)))
  })).reduce((least, next) => next.left < least.left ? next : least);
  const refusal2 = (cost) => {
    const message = `${limit.name(claim)} has ${formatEth(left > 0n ? left : 0n, "down")} left for these 24 hours, and this may cost ${formatEth(cost, "up")}.`;
    return new SitemintError("refused", "BudgetSpent", message, { remedy: "Wait, or send it from a key with ether." });
  };
  return { left, refusal: refusal2 };
}

// src/services/watch/duties/caps.ts
var GIB = 2 ** 30;
var CAPS = {
  build: GIB,
  /** A stolen Publisher key can queue one build after another. */
  pendingInADay: 2 * GIB
};
function cappedStores(store) {
  let day = { since: Date.now(), bytes: 0 };
  function ration(bytes) {
    if (Date.now() - day.since > DAY_MS) day = { since: Date.now(), bytes: 0 };
    if ((day.bytes += bytes.length) > CAPS.pendingInADay)
      throw tooLarge("The site's pending builds of one day have", CAPS.pendingInADay);
  }
  return (isPending2) => {
    const counted = /* @__PURE__ */ new Set();
    let size2 = 0;
    function measure(cid, bytes) {
      if (!counted.has(cid) && (size2 += bytes.length) > CAPS.build) throw tooLarge("The build has", CAPS.build);
      counted.add(cid);
    }
    return {
      directory: store.directory,
      async get(cid) {
        const bytes = await store.get(cid);
        if (bytes) measure(cid, bytes);
        return bytes;
      },
      async put(cid, bytes) {
        measure(cid, bytes);
        if (isPending2) ration(bytes);
        await store.put(cid, bytes);
      }
    };
  };
}
function tooLarge(subject, cap) {
  const message = `${subject} over ${cap / GIB} GiB, which is more than the watcher keeps.`;
  return new SitemintError("input", "LimitExceeded", message);
}

// src/services/watch/duties/content.ts
var RELEASES_KEPT = 3;
var BUILDS_SEARCHED = 100;
function startContentChecks(context, site, keep) {
  const { storage, outbox, loops, checkMs, tell } = context;
  const { signal } = loops;
  const storeFor = cappedStores(storage.store);
  async function keepBuild({ version: version3, status: status3 }, cid) {
    const capped = { ...storage, store: storeFor(status3 === "pending") };
    try {
      const { copies } = await pinContent({ storage: capped, cid, name: site.name, keepLocally: true, signal });
      for (const { name, state } of copies) {
        if (state === "stored") tell({ type: "action", message: `Copied v${version3} of ${site.name} to ${name}` });
      }
      return void 0;
    } catch (error) {
      signal.throwIfAborted();
      return reasonOf(error);
    }
  }
  return loops.every(checkMs, async () => {
    const prefix = `content ${site.address} `;
    const checked = [];
    for (const build3 of await buildsToKeep(site)) {
      const {
        version: version3,
        contenthash: { cid }
      } = build3;
      const isCurrent = build3.live || build3.status === "pending";
      if (!cid || !(keep || isCurrent)) continue;
      const [unkept, missing] = [`${prefix}${version3} unkept`, `${prefix}${version3} missing`];
      checked.push(unkept, missing);
      const data = { site: site.name, version: version3, cid };
      const reason2 = keep ? await keepBuild(build3, cid) : void 0;
      const asks = placesOf(storage).length > 0 && (!keep || reason2 !== void 0);
      const lost = asks && !(await checkPins({ storage, cid, fetchBack: "root", signal })).some(({ state }) => state === "held");
      signal.throwIfAborted();
      outbox.condition(missing, lost && { type: "content.missing", data });
      outbox.condition(unkept, !lost && reason2 !== void 0 && { type: "content.unkept", data: { ...data, reason: reason2 } });
    }
    outbox.forget(prefix, checked);
  });
}
async function buildsToKeep(unpinned) {
  const site = await atBlock(unpinned);
  const [live2, { builds }] = await Promise.all([getLiveBuild({ site }), getHistory({ site, limit: BUILDS_SEARCHED })]);
  const released = builds.filter((build3) => build3.status === "released" && !build3.live).slice(0, RELEASES_KEPT);
  return [...live2 ? [live2] : [], ...builds.filter(({ status: status3 }) => status3 === "pending"), ...released];
}

// src/services/watch/duties/dnslink.ts
var import_ethers43 = require("ethers");
var RETRY_POLLS = 5;
function startDnslink(context, named, { domain, dns }) {
  const { file, outbox, loops, checkMs, pollMs, tell } = context;
  const { address: address2, name } = named;
  const about = { site: name, domain };
  let dueAt = 0;
  async function sync2() {
    const site = await atBlock(named);
    const epoch = Number((await routerContract(site).accessOf(site.tokenId, import_ethers43.ZeroAddress)).epoch);
    if (file.state.dnslink?.domain !== domain || file.state.dnslink.address !== address2) {
      file.state.dnslink = { domain, address: address2, epoch };
      file.saveOrThrow();
    }
    const kept = file.state.dnslink;
    outbox.condition("dnslink stopped", epoch !== kept.epoch && { type: "dnslink.stopped", data: about });
    if (epoch !== kept.epoch) return;
    const options = { site, domain, dns, signal: loops.signal };
    const { changed, previous, value = null } = await syncDnslink({ ...options, dryRun: true });
    const untouched = kept.value === void 0 || previous.join() === (kept.value ?? "");
    if (changed && !untouched) {
      const data = { ...about, found: previous.slice(0, 5), expected: kept.value ?? null };
      outbox.add(alertId(domain, Date.now()), { type: "dnslink.changed", data });
      kept.value = previous.join() || null;
      file.save();
    }
    if (changed) {
      await syncDnslink(options);
      tell({ type: "action", message: `Set the DNSLink of ${domain} to ${value ?? "no record"}` });
    }
    kept.value = value;
    file.save();
  }
  const wake = loops.every(pollMs, async () => {
    if (Date.now() < dueAt) return;
    dueAt = Date.now() + checkMs;
    try {
      await sync2();
      outbox.condition("dnslink failed", void 0);
    } catch (error) {
      loops.signal.throwIfAborted();
      dueAt = Math.min(dueAt, Date.now() + RETRY_POLLS * pollMs);
      outbox.condition("dnslink failed", { type: "dnslink.failed", data: { ...about, reason: reasonOf(error) } });
    }
  });
  return () => (dueAt = 0, wake());
}

// src/services/watch/duties/names.ts
var NOTICES = [30, 7, 1];
var OTHERS_EACH_TIME = 8;
function startNameChecks(context) {
  const { sites, loops, checkMs } = context;
  const due = /* @__PURE__ */ new Set();
  let [next, checkedAt] = [0, 0];
  const wake = loops.every(checkMs, async () => {
    const isRound = Date.now() - checkedAt >= checkMs / 2;
    if (isRound) {
      const all = [...sites.ids.keys()];
      const others = all.slice(next, next += OTHERS_EACH_TIME);
      if (next >= all.length) next = 0;
      for (const address2 of [...sites.named.map((site) => site.address), ...others]) due.add(address2);
      checkedAt = Date.now();
      await checkExpiry(context, sites.chain, "parent ", sites.collection.parent);
    }
    let failure;
    for (const address2 of [...due]) {
      loops.signal.throwIfAborted();
      due.delete(address2);
      await checkSite(context, await sites.at(address2, await headNumber(sites.chain))).catch(
        (error) => failure = error
      );
    }
    if (failure) throw failure;
  });
  return (address2) => (due.add(address2), wake());
}
async function checkSite(context, site) {
  const { outbox } = context;
  const [owner, blocked, link2] = await Promise.all([
    getOwner(site),
    routerContract(site).isSiteBlocked(site.tokenId),
    probe(getLink(site))
  ]);
  const names = owner && !blocked && site.label ? [{ name: site.name, resolver: site.collection.resolver }, ...link2 ? [link2] : []] : [];
  const keys = names.map(({ name }) => `name ${site.address} ${name}`);
  const results = await Promise.all(names.map(({ name, resolver }) => serves(site, name, resolver)));
  names.forEach(
    ({ name }, index) => outbox.condition(
      keys[index] ?? "",
      !results[index] && { type: "name.unresolved", data: { site: site.name, name } }
    )
  );
  outbox.forget(`name ${site.address} `, keys);
  await checkExpiry(context, site.chain, `expiry ${site.address} `, owner && link2?.name);
}
async function checkExpiry({ outbox }, chain, prefix, name) {
  const [expiry, now] = name ? await Promise.all([findExpiry(chain, name).catch(unlessNoName), chainTime(chain)]) : [];
  const expiresAt = Number(expiry);
  const notice2 = NOTICES.findLast((days) => expiresAt - (now ?? 0) < days * 86400);
  const key = `${prefix}${expiresAt} ${notice2}`;
  if (name && notice2) outbox.condition(key, { type: "name.expiring", data: { name, expiresAt } });
  outbox.forget(prefix, [key]);
}
function unlessNoName(error) {
  if (error instanceof SitemintError && error.kind === "network") throw error;
  return void 0;
}

// src/services/watch/duties/promoter.ts
var MAX_BACKOFF_MS2 = 3e5;
function startPromoter(context, site, payer, follower) {
  const { file, outbox, loops, pollMs } = context;
  const { chain } = site;
  let last = { failures: 0, retryAt: 0 };
  let changed = false;
  const backOff = () => last.retryAt = Date.now() + Math.min(pollMs * 2 ** last.failures++, MAX_BACKOFF_MS2);
  async function promote2(announced) {
    const { version: version3, contenthash, publisher } = announced.data;
    const now = await atBlock(site);
    const build3 = await findPromotable(now, [await getBuild({ site: now, version: version3 })]);
    if (build3?.contenthash.text !== contenthash) {
      if (!chain.local) backOff();
      return;
    }
    refuseRevoked(site, (await getHistory({ site: now })).builds, build3.contenthash);
    await requireContent(context, site, version3, build3.contenthash.cid);
    const claim = { what: announced.id, purpose: "routine", account: publisher ?? site.address };
    await payer.pay(site, claim, async (options) => {
      const data = SITE2.encodeFunctionData("promote", [version3]);
      const [{ mined, next }, stillOpen] = await Promise.all([
        readNonces(chain, payer.key.address),
        probe(
          chain.provider.call({ to: site.address, data, blockTag: "pending" }).catch(ignoreNetwork).then(() => true)
        )
      ]);
      if (next > mined || !stillOpen) {
        throw new SitemintError("network", "TransactionPending", "Another watcher's transaction may be promoting it.", {
          remedy: "Give each watcher a key of its own."
        });
      }
      return promoteBuild({ ...options, site, version: version3 });
    });
  }
  const wake = loops.every(pollMs, async () => {
    const build3 = file.state.builds.find(({ address: address2, pending }) => pending && address2 === site.address);
    if (!build3 || outbox.find(build3.id) || payer.has(build3.id) || follower.problem()) return;
    if (build3 !== last.build || changed) last = { build: build3, failures: 0, retryAt: 0 };
    changed = false;
    if (Date.now() < last.retryAt || !chain.local && (follower.head?.timestamp ?? 0) < build3.data.promotableAt)
      return;
    try {
      await promote2(build3);
    } catch (error) {
      backOff();
      if (!(error instanceof SitemintError)) throw error;
      if (error.code === "BuildNotPending") return;
      throw new SitemintError(
        error.kind,
        error.code,
        `v${build3.data.version} of ${site.name} was not promoted. ${error.message}`
      );
    }
  });
  return () => (changed = true, wake());
}
async function requireContent({ storage, loops }, site, version3, cid) {
  const { signal } = loops;
  if (cid && site.chain.local && placesOf(storage).length === 0)
    return void await verifyBuild({ source: storage.store, root: cid, signal });
  if (cid && (await checkPins({ storage, cid, fetchBack: "all", signal })).some(({ state }) => state === "held"))
    return;
  throw new SitemintError(
    "network",
    "BlockMissing",
    cid ? `No provider or gateway gives all of v${version3}.` : "Its content is not on IPFS."
  );
}

// src/services/watch/loops.ts
var import_node_events8 = require("node:events");
var Loops = class {
  constructor(onFailure) {
    this.onFailure = onFailure;
    (0, import_node_events8.setMaxListeners)(0, this.stopping.signal);
  }
  onFailure;
  stopping = new AbortController();
  running = /* @__PURE__ */ new Set();
  begin = () => void 0;
  begun = new Promise((resolve8) => this.begin = resolve8);
  get signal() {
    return this.stopping.signal;
  }
  /** Runs `job` from the start, and then after each pause. It gives a function that cuts the pause short. */
  every(pauseMs, job) {
    let wake = () => void 0;
    this.signal.addEventListener("abort", () => wake());
    this.run(async () => {
      await this.begun;
      while (!this.signal.aborted) {
        const woken = new Promise((resolve8) => wake = resolve8);
        await job().catch((error) => this.fail(error));
        const timer = setTimeout(wake, pauseMs);
        await woken;
        clearTimeout(timer);
      }
    });
    return () => wake();
  }
  /** Runs `job` once, in the background. */
  run(job) {
    const done = job().catch((error) => this.fail(error)).then(() => void this.running.delete(done));
    this.running.add(done);
  }
  start() {
    this.begin();
  }
  /** A request to the node cannot be called back, so the jobs are waited for only briefly. */
  async stop() {
    this.stopping.abort();
    this.begin();
    const patience2 = new AbortController();
    await Promise.race([Promise.all(this.running), sleep(500, patience2.signal).catch(() => void 0)]);
    patience2.abort();
  }
  fail(error) {
    if (!this.signal.aborted) this.onFailure(error);
  }
};

// src/services/watch/monitor.ts
var import_node_http6 = require("node:http");
var import_ethers44 = require("ethers");
var Monitor = class {
  constructor(context, follower, payer) {
    this.context = context;
    this.follower = follower;
    this.payer = payer;
  }
  context;
  follower;
  payer;
  /** The key's, in wei, when it was last read. */
  balance;
  health() {
    const { outbox, file } = this.context;
    const problems = [this.follower.problem(), file.failure, ...outbox.problems()].filter((each) => each !== void 0);
    return { ok: problems.length === 0, problems, block: file.state.place?.block };
  }
  createServer() {
    return (0, import_node_http6.createServer)(({ url = "", method }, response) => {
      const answer = (status3, type, body) => void response.writeHead(status3, { "content-type": type, "cache-control": "no-store" }).end(body);
      const path = method === "GET" || method === "HEAD" ? url.split("?")[0] : void 0;
      if (path === "/metrics") return answer(200, "text/plain; version=0.0.4; charset=utf-8", this.metrics());
      if (path !== "/healthz") return answer(404, "text/plain", "There are only GET /healthz and GET /metrics.\n");
      const health = this.health();
      answer(
        health.ok ? 200 : 503,
        "application/json",
        `${JSON.stringify({ ...health, block: health.block ?? null })}
`
      );
    });
  }
  /** In Prometheus' text format. A name that ends in `_total` is a counter. */
  metrics() {
    const { follower, payer, balance } = this;
    const { sites, file, outbox, counters } = this.context;
    const { ok, block } = this.health();
    const metrics = [
      ["healthy", "1 if /healthz passes.", Number(ok)],
      ["sites", "Sites that are followed.", sites.ids.size],
      ["block", "The last block that was read.", block],
      ["head_block", "The node's newest block.", follower.head?.number],
      ["last_sync_timestamp_seconds", "When it was last up to date.", follower.currentAt && follower.currentAt / 1e3],
      ["pending_builds", "Builds that are pending.", file.state.builds.filter(({ pending }) => pending).length],
      ["alerts_queued", "Alerts that a target still lacks.", outbox.queued.length],
      ["alerts_delivered_total", "Deliveries, one for each target.", counters.alertsDelivered],
      ["alerts_dropped_total", "Alerts that a failing target will never get.", counters.alertsDropped],
      ["delivery_failures_total", "Tries at a delivery that failed.", counters.deliveryFailures],
      ["transactions_total", "Transactions that were signed.", counters.transactions],
      ["relay_requests_total", "Answers of the relay, by HTTP status.", counters.relayAnswers],
      ["budget_ether", "The most to spend in 24 hours.", payer && (0, import_ethers44.formatEther)(payer.budget)],
      ["spent_ether", "Spent or at stake in the last 24 hours.", payer && (0, import_ethers44.formatEther)(payer.spent)],
      ["balance_ether", "The key's balance.", balance === void 0 ? void 0 : (0, import_ethers44.formatEther)(balance)]
    ];
    return metrics.flatMap(([short2, help, value]) => {
      if (value === void 0) return [];
      const name = `sitemint_watch_${short2}`;
      const samples = value instanceof Map ? [...value].map(([status3, count3]) => `{status="${status3}"} ${count3}`) : [` ${value}`];
      const type = name.endsWith("_total") ? "counter" : "gauge";
      return [
        `# HELP ${name} ${help}
`,
        `# TYPE ${name} ${type}
`,
        ...samples.map((sample) => `${name}${sample}
`)
      ];
    }).join("");
  }
};

// src/services/watch/options.ts
async function readOptions(options) {
  const { chain, storage, sites = [], promote: promote2, keep, dnslink: dnslink2, signer } = options;
  const [port, relayPort] = [options.port, options.relayPort].map(
    (given) => given === void 0 ? void 0 : parsePort(given)
  );
  const sends = promote2 || relayPort !== void 0;
  if ((sends || keep) && sites.length === 0) {
    throw new SitemintError(
      "input",
      "MissingSite",
      "The watcher spends ether and storage only on sites that are named.",
      {
        remedy: "Name each with --site."
      }
    );
  }
  if (dnslink2 && sites.length !== 1) {
    throw new SitemintError("input", "InvalidUsage", "A DNSLink record follows one site.", {
      remedy: "Give exactly one --site."
    });
  }
  if (promote2 && !chain.local && placesOf(storage).length === 0)
    throw noProvider("find a build at before it is promoted");
  const key = sends && signer ? await openAccount(signer) : void 0;
  if (sends && !(key && "sign" in key)) {
    throw new SitemintError("input", "InvalidSigner", "Promoting and relaying need a key that signs by itself.", {
      remedy: "Give an ethers wallet or a viem account that holds ether."
    });
  }
  return {
    targets: openTargets(options),
    key,
    budget: parseEther(options.budget ?? "0.05"),
    feeCap: parseFeeCap(options.maxFeeGwei ?? 100),
    dnslink: dnslink2 && { ...dnslink2, domain: parseDomain(dnslink2.domain) },
    port,
    relayPort,
    pollMs: interval(options.pollMs ?? (chain.local ? 1e3 : 12e3), 1),
    checkMs: interval(options.checkMs ?? 6e5, 1),
    reviewWaitMs: interval(options.reviewWaitMs ?? 3e4, 0)
  };
}
function interval(milliseconds, least) {
  if (milliseconds >= least && milliseconds <= DAY_MS) return Math.ceil(milliseconds);
  throw new SitemintError(
    "input",
    "InvalidDuration",
    `The watcher cannot wait ${milliseconds / 1e3} seconds at a time.`,
    {
      remedy: "Choose a time above zero, and of at most a day."
    }
  );
}

// src/services/watch/relay/rates.ts
var MAX_KEYS = 1e4;
var Rates = class {
  constructor(perSecond, burst) {
    this.perSecond = perSecond;
    this.burst = burst;
  }
  perSecond;
  burst;
  buckets = new Lru(MAX_KEYS);
  /** Whether the key may have one more now, which is then counted. */
  take(key = "") {
    const now = performance.now();
    let bucket = this.buckets.get(key);
    if (!bucket) this.buckets.set(key, bucket = { tokens: this.burst, at: now });
    bucket.tokens = Math.min(this.burst, bucket.tokens + (now - bucket.at) / 1e3 * this.perSecond);
    bucket.at = now;
    if (bucket.tokens < 1) return false;
    bucket.tokens--;
    return true;
  }
};

// src/services/watch/relay/roster.ts
var FRESH_MS = 3e4;
var AFTER_FAILURE_MS = 1e3;
var Roster = class {
  constructor(site) {
    this.site = site;
  }
  site;
  reading;
  /** The most often that strangers can make it ask the node. */
  secondLooks = new Rates(0.2, 3);
  /** The site has changed. */
  forget() {
    this.reading = void 0;
  }
  /** What is kept may be out of date, so this is for refusing and never for paying. */
  async find(account) {
    const member = (await this.members(FRESH_MS)).get(account);
    return member ?? (this.secondLooks.take() ? (await this.members()).get(account) : void 0);
  }
  /** As of the newest block, unless an age is given. */
  members(maxAgeMs = 0) {
    const kept = this.reading;
    if (kept && performance.now() - kept.at <= (kept.failed ? Math.min(maxAgeMs, AFTER_FAILURE_MS) : maxAgeMs))
      return kept.members;
    const reading = this.reading = { members: this.read(), at: Infinity, failed: false };
    const done = (failed2) => Object.assign(reading, { at: performance.now(), failed: failed2 });
    reading.members.then(
      () => done(false),
      () => done(true)
    );
    return reading.members;
  }
  async read() {
    const site = await atBlock(this.site);
    const [owner, roles, forwarder] = await Promise.all([
      getOwner(site),
      getRoles({ site }),
      routerContract(site).trustedForwarder()
    ]);
    const holders = Object.entries({ owner: owner ? [owner] : [], ...roles });
    const members = [...new Set(holders.flatMap(([, accounts]) => accounts))].map(
      async (account) => {
        const held2 = holders.filter(([, accounts]) => accounts.includes(account)).map(([role3]) => role3);
        return [
          account.toLowerCase(),
          { roles: held2, nonce: Number(await contractAt(site.chain, "Forwarder", forwarder).nonces(account)) }
        ];
      }
    );
    return new Map(await Promise.all(members));
  }
};

// src/services/watch/relay/desk.ts
var MAX_REQUEST_GAS = 4e6;
var REFUSAL_MS = 1e4;
var PROTECTIVE = ["veto", "revokeBuild", "rollback", "revokeRole"];
var VOTES2 = ["approveBuild", "withdrawApproval"];
var Desk = class {
  constructor(context, payer) {
    this.context = context;
    this.payer = payer;
    this.rosters = new Map(context.sites.named.map((site) => [site.address.toLowerCase(), new Roster(site)]));
  }
  context;
  payer;
  rosters;
  /** Each member has its own at each address, so that a flood in one name does not shut out the others behind a proxy. */
  ofAddress = new Rates(5, 20);
  ofAccount = new Rates(1, 20);
  /**
   * Checking a signature takes milliseconds. Forgeries in the name of one kind of member leave the others theirs. Only
   * that check tells a forgery from a Guardian's request, so the manual has a proxy keep strangers out.
   */
  signatures = new Rates(50, 100);
  /** By signature. A request that failed on chain is public and keeps its nonce, so anyone can post it again. */
  refusals = new Lru(1e3);
  underWay = /* @__PURE__ */ new Map();
  changed(address2) {
    this.rosters.get(address2.toLowerCase())?.forget();
  }
  /** Gives the transaction's hash once a node has it, or nothing if the request was on its way already. */
  async take(body, address2) {
    const json = parseObject(decodeText(body).trim());
    const [to, from] = [json?.to, json?.from].map((field) => typeof field === "string" ? field.toLowerCase() : "");
    const roster = this.rosters.get(to ?? "");
    const member = await roster?.find(from ?? "");
    const refusal2 = typeof json?.signature === "string" ? this.refusals.get(json.signature.toLowerCase()) : void 0;
    const refused = refusal2 && refusal2.until > performance.now() ? refusal2.error : void 0;
    const isFresh = member && !refused && Number(typeof json?.nonce === "number" && json.nonce) >= member.nonce;
    if (!this.ofAddress.take(isFresh ? `${address2} ${from}` : address2)) throw tooMany();
    if (!to || !from) throw new SitemintError("input", "InvalidRequest", "The body is not a signed request.");
    if (!roster || !member) throw notAllowed();
    if (refused) throw refused;
    if (!isFresh && typeof json?.nonce === "number")
      throw new SitemintError("refused", "RequestUsed", "The request's nonce has been used.");
    if (!this.signatures.take(rankOf(member))) throw tooMany();
    const request2 = parseRequest(body);
    const earlier = this.underWay.get(request2.from);
    if (earlier?.signature === request2.signature) return earlier.launched;
    if (earlier || !this.ofAccount.take(request2.from)) throw tooMany();
    const launched = this.send(roster, request2);
    this.underWay.set(request2.from, { signature: request2.signature, launched });
    try {
      return await launched;
    } catch (error) {
      const isFinal = error instanceof SitemintError && error.kind === "refused" && error.code !== "RequestOutOfOrder";
      if (isFinal) this.refusals.set(request2.signature, { error, until: performance.now() + REFUSAL_MS });
      throw error;
    } finally {
      this.underWay.delete(request2.from);
    }
  }
  async send(roster, request2) {
    const { payer } = this;
    const { sites, loops } = this.context;
    const { from, nonce, gas, data } = request2;
    if (gas > MAX_REQUEST_GAS) {
      throw new SitemintError(
        "input",
        "LimitExceeded",
        `The request asks for over ${MAX_REQUEST_GAS} gas, which is the limit.`
      );
    }
    const calls2 = decodeCalls(SITE2, data).map(({ name }) => name);
    const member = (await roster.members()).get(from.toLowerCase());
    if (!member) throw notAllowed();
    const claim = { what: `${from} ${nonce}`, purpose: purposeOf(member, calls2), account: from };
    if (payer.has(claim.what)) return void 0;
    return new Promise((resolve8, reject2) => {
      let launched = false;
      const onProgress = ({ step, transaction }) => {
        if (step !== "wait" || !transaction) return;
        launched = true;
        resolve8(transaction.hash);
      };
      const { chain, collection } = sites;
      loops.run(async () => {
        try {
          await payer.pay(
            roster.site,
            claim,
            (options) => relay({
              ...options,
              chain,
              parent: collection.router,
              request: request2,
              onProgress,
              replaceStuck: payer.mayReplace(claim)
            })
          );
          resolve8(void 0);
        } catch (error) {
          if (launched) throw error;
          reject2(error);
        }
      });
    });
  }
};
function rankOf({ roles }) {
  if (roles.includes("owner") || roles.includes("guardian")) return "protection";
  return roles.includes("reviewer") ? "approval" : "routine";
}
function purposeOf(member, calls2) {
  const only = (names) => calls2.length > 0 && calls2.every((name) => names.includes(name));
  if (only(PROTECTIVE) && rankOf(member) === "protection") return "protection";
  return only(VOTES2) && member.roles.includes("reviewer") ? "approval" : "routine";
}
function notAllowed() {
  return new SitemintError(
    "refused",
    "NotRelayed",
    "This relay pays only for calls to its own sites, from accounts with a role there."
  );
}
function tooMany() {
  return new SitemintError("network", "TooManyRequests", "There are too many requests.");
}

// src/services/watch/relay/server.ts
var import_node_http7 = require("node:http");
var MAX_BODY_BYTES = 64 * 1024;
var MAX_CONNECTIONS2 = 1024;
var REQUEST_MS = 1e4;
var STATUSES4 = {
  BudgetSpent: 402,
  InsufficientFunds: 402,
  NotRelayed: 403,
  RequestForged: 403,
  RequestUsed: 409,
  TooManyRequests: 429,
  RelayBusy: 503
};
function createRelayServer(desk, { counters, tell }) {
  function answer(response, status3, json, headers) {
    counters.relayAnswers.set(status3, (counters.relayAnswers.get(status3) ?? 0) + 1);
    const type = { "content-type": "application/json", "x-content-type-options": "nosniff" };
    response.writeHead(status3, { ...type, ...headers }).end(JSON.stringify(json));
  }
  async function handle(request2, response) {
    const refuse = (status3, code, message, headers) => answer(response, status3, { ok: false, error: { code, message } }, headers);
    const closing = { connection: "close" };
    if (request2.url?.split("?")[0] !== "/relay")
      return refuse(404, "InvalidRequest", "There is only POST /relay.", closing);
    if (request2.method !== "POST")
      return refuse(405, "InvalidRequest", "There is only POST /relay.", { ...closing, allow: "POST" });
    const body = await readBody(request2);
    if (!body) return refuse(413, "LimitExceeded", `A request has at most ${MAX_BODY_BYTES} bytes.`, closing);
    try {
      const transaction = await desk.take(body, networkOf(request2.socket.remoteAddress ?? ""));
      answer(response, 202, { ok: true, transaction: transaction ?? null });
    } catch (error) {
      const known = error instanceof SitemintError ? error : void 0;
      const isOurs = !known || known.kind === "network" || known.code === "FileUnwritable";
      const status3 = STATUSES4[known?.code ?? ""] ?? (isOurs ? 502 : known.kind === "input" ? 400 : 422);
      if (known && status3 !== 502)
        return refuse(status3, known.code, known.message, status3 >= 429 ? { "retry-after": "1" } : void 0);
      tell({ type: "problem", message: `A request was not relayed. ${reasonOf(error)}` });
      refuse(status3, "RelayFailed", "The relay cannot send now.");
    }
  }
  const timeouts = { requestTimeout: REQUEST_MS, headersTimeout: REQUEST_MS, connectionsCheckingInterval: 1e3 };
  const server = (0, import_node_http7.createServer)(
    timeouts,
    (request2, response) => void handle(request2, response).catch(() => response.destroy())
  );
  server.maxConnections = MAX_CONNECTIONS2;
  return server;
}
function readBody(request2) {
  return new Promise((resolve8, reject2) => {
    request2.on("error", reject2);
    if (Number(request2.headers["content-length"]) > MAX_BODY_BYTES) return resolve8(void 0);
    const chunks = [];
    let length = 0;
    request2.on(
      "data",
      (chunk) => (length += chunk.length) > MAX_BODY_BYTES ? resolve8(void 0) : chunks.push(chunk)
    );
    request2.on("end", () => resolve8(Buffer.concat(chunks)));
  });
}
function networkOf(address2) {
  if (address2.includes(".")) return address2;
  const [head2 = [], tail = []] = address2.split("::").map((half) => half.split(":").filter(Boolean));
  return [...head2, ...Array(Math.max(8 - head2.length - tail.length, 0)).fill("0"), ...tail].slice(0, 4).join(":");
}

// src/services/watch/review/publisher.ts
var import_ethers45 = require("ethers");
var BLOCKS_SEARCHED = 5;
async function findPublisher({ chain, address: address2 }, { version: version3, publishedAt }) {
  const head2 = chain.block ?? 0;
  const filter = { address: address2, topics: [SITE2.getEvent("BuildPublished").topicHash, (0, import_ethers45.toBeHex)(version3, 32)] };
  async function nearItsTime() {
    let [low, high] = [0, head2];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (((await readBlock(chain, middle))?.timestamp ?? 0) < publishedAt) low = middle + 1;
      else high = middle;
    }
    return getLogs(chain, filter, low, Math.min(low + BLOCKS_SEARCHED - 1, head2));
  }
  const [log2] = await getLogs(chain, filter, 0, head2).catch(nearItsTime).catch(ignoreNetwork) ?? [];
  return (log2 && readLog(SITE2, log2)?.args.publisher) ?? null;
}

// src/services/watch/review/threads.ts
var import_node_path17 = require("node:path");
var import_node_worker_threads = require("node:worker_threads");
var MAX_REVIEW_MS = 6e5;
var MAX_HEAP_MB = 1024;
var IDLE_MS2 = 3e4;
var idle;
async function reviewInThread(source, review3, signal) {
  signal.throwIfAborted();
  const worker = takeWorker();
  const post = (message) => worker.postMessage(message);
  const ended = new AbortController();
  let timer;
  let reusable = false;
  try {
    return await new Promise((resolve8, reject2) => {
      timer = setTimeout(() => reject2(gaveUp(`took over ${MAX_REVIEW_MS / 6e4} minutes`, "network")), MAX_REVIEW_MS);
      signal.addEventListener("abort", () => reject2(signal.reason), { signal: ended.signal });
      worker.on(
        "error",
        (error) => reject2(error.code === "ERR_WORKER_OUT_OF_MEMORY" ? gaveUp(`needed over ${MAX_HEAP_MB} MB`, "input") : error)
      );
      worker.on("message", (message) => {
        if ("block" in message) {
          const answer = (bytes) => post({ block: message.block, bytes: bytes && new Uint8Array(bytes) });
          source.get(message.cid).then(answer, reject2);
          return;
        }
        reusable = true;
        if ("done" in message) resolve8(message.done);
        else reject2(new SitemintError(message.failed.kind, message.failed.code, message.failed.message));
      });
      post({ review: review3 });
    });
  } finally {
    clearTimeout(timer);
    ended.abort();
    worker.removeAllListeners("message").removeAllListeners("error");
    release(worker, reusable);
  }
}
function takeWorker() {
  const kept = idle;
  idle = void 0;
  clearTimeout(kept?.timer);
  const extension = (0, import_node_path17.extname)(__filename);
  return kept?.worker ?? new import_node_worker_threads.Worker((0, import_node_path17.join)(__dirname, `worker${extension}`), {
    resourceLimits: { maxOldGenerationSizeMb: MAX_HEAP_MB },
    execArgv: extension === ".ts" ? ["--require", "ts-node/register"] : []
  });
}
function release(worker, reusable) {
  const end2 = () => {
    if (idle?.worker === worker) idle = void 0;
    void worker.terminate();
  };
  worker.on("error", end2).unref();
  if (reusable && !idle) idle = { worker, timer: setTimeout(end2, IDLE_MS2).unref() };
  else end2();
}
function gaveUp(why, kind) {
  return new SitemintError(kind, "ReviewStopped", `The review ${why}, and was stopped.`, {
    remedy: "Review the build with sitemint diff, or rebuild it."
  });
}

// src/services/watch/review/reviews.ts
var AT_ONCE2 = 2;
var MAX_BACKOFF_MS3 = 6e5;
var TRIES = 3;
var MAX_FINDINGS = 20;
var MAX_FINDINGS_BYTES = 14e3;
var BUILDS_SEARCHED2 = 100;
function startReviews(context) {
  const { file, sites, loops, outbox, pollMs } = context;
  const running = /* @__PURE__ */ new Set();
  const failures = /* @__PURE__ */ new WeakMap();
  const isNamed = ({ address: address2 }) => sites.findNamed(address2) !== void 0;
  async function attempt2(build3) {
    const failedBefore = failures.get(build3)?.count ?? 0;
    let outcome;
    try {
      outcome = await review(context, build3);
      build3.reviewed = true;
    } catch (error) {
      loops.signal.throwIfAborted();
      const mayPass = error instanceof SitemintError && (error.kind === "network" || error.code === "CorruptBlock");
      build3.reviewed = !mayPass || !build3.pending && failedBefore + 1 >= TRIES;
      const retryAt = Date.now() + Math.min(pollMs * 2 ** failedBefore, MAX_BACKOFF_MS3);
      failures.set(build3, { count: failedBefore + 1, retryAt });
      outcome = { review: "failed", reviewError: reasonOf(error) };
    }
    const data = { ...build3.data, ...outcome };
    const waiting = outbox.find(build3.id);
    if (waiting && isHeld2(waiting)) Object.assign(waiting, { alert: { ...waiting.alert, data }, heldUntil: void 0 });
    else if (data.review !== build3.data.review)
      outbox.add(alertId(build3.id, data.review), { type: "build.reviewed", data });
    build3.data.review = data.review;
    if (build3.reviewed && !build3.pending) file.state.builds = file.state.builds.filter((other) => other !== build3);
    file.save();
    outbox.wake();
  }
  const wake = loops.every(pollMs, async () => {
    const due = file.state.builds.filter(
      (build3) => !build3.reviewed && (failures.get(build3)?.retryAt ?? 0) <= Date.now()
    );
    for (const build3 of due.sort((a, b) => Number(b.pending) - Number(a.pending))) {
      const rivals = [...running].filter((other) => isNamed(other) === isNamed(build3));
      if (rivals.length >= AT_ONCE2 || rivals.some(({ address: address2 }) => address2 === build3.address)) continue;
      running.add(build3);
      loops.run(() => attempt2(build3).finally(() => (running.delete(build3), wake())));
    }
  });
  return wake;
}
async function review({ sites, storage, loops, outbox }, announced) {
  const { address: address2, data, id: id7 } = announced;
  const site = await sites.at(address2, await headNumber(sites.chain));
  const [build3, base] = await Promise.all([
    getBuild({ site, version: data.version }).catch(unlessUnknown),
    findBase(site, data.version)
  ]);
  if (build3?.contenthash.text !== data.contenthash) {
    throw new SitemintError("network", "NodeBehind", `The node does not show this build as v${data.version}.`);
  }
  if (data.publisher === null) {
    data.publisher = await findPublisher(site, build3);
    const waiting = outbox.find(id7);
    if (waiting && isHeld2(waiting)) Object.assign(waiting.alert.data, { publisher: data.publisher });
  }
  const builds = { from: base?.contenthash.cid, to: cidOf(build3) };
  const { findings, findingCounts } = await reviewInThread(sourceOf(storage), builds, loops.signal);
  return { review: "done", reviewError: null, findings: abridged(findings), findingCounts };
}
function unlessUnknown(error) {
  if (error instanceof SitemintError && error.code === "UnknownBuild") return void 0;
  throw error;
}
async function findBase(site, version3) {
  const live2 = await getLiveBuild({ site });
  if (!live2 || live2.version < version3) return live2;
  const { builds } = await getHistory({ site, before: version3, limit: BUILDS_SEARCHED2 });
  return builds.find(({ status: status3 }) => status3 === "released");
}
function abridged(findings) {
  let left = MAX_FINDINGS_BYTES;
  return findings.slice(0, MAX_FINDINGS).map((finding) => ({
    ...finding,
    excerpt: void 0,
    files: finding.files.slice(0, 3).map((path) => path.slice(0, 200))
  })).filter((finding) => (left -= Buffer.byteLength(JSON.stringify(finding))) >= 0);
}

// src/services/watch/spending/payer.ts
var import_ethers46 = require("ethers");
var WRITE_MS = 6e4;
var TURN_MS = 15e3;
var RAISE_AFTER_MS2 = 6e4;
var RECEIPT_AFTER_MS2 = 6e4;
var Payer = class {
  /** @param feeCap The most wei to offer for a unit of gas. */
  constructor(context, key, budget, feeCap) {
    this.context = context;
    this.key = key;
    this.budget = budget;
    this.feeCap = feeCap;
    this.wake = context.loops.every(context.pollMs, async () => this.followFlights());
  }
  context;
  key;
  budget;
  feeCap;
  /** The claims whose writes are running. */
  active = /* @__PURE__ */ new Set();
  queue = [];
  following = /* @__PURE__ */ new Set();
  wake;
  get spent() {
    return total(current(this.spending));
  }
  /** Whether this promotion or request is on its way to a block already. */
  has(what) {
    return this.active.has(what) || this.spending.some((expense) => expense.flight && expense.what === what);
  }
  /** Only protection may take a stuck transaction's nonce, and not while other protection is on its way. */
  mayReplace({ purpose }) {
    return purpose === "protection" && this.protectedNonces().length === 0;
  }
  async pay(site, claim, errand) {
    const { loops, outbox, tell } = this.context;
    const key = `budget ${claim.purpose} ${claim.account}`;
    await this.takeTurn(claim);
    try {
      const maxFeeGwei = formatGwei(this.feeCap);
      const via = { mode: "send", signer: this.signerFor(claim), timeoutMs: WRITE_MS, maxFeeGwei };
      const result = await errand({ via, signal: loops.signal });
      if (result.outcome === "sent")
        tell({ type: "action", message: `${result.summary}: ${result.transactions[0]?.hash}` });
      outbox.condition(key, void 0);
      return result;
    } catch (error) {
      if (error instanceof SitemintError && error.code === "BudgetSpent") {
        outbox.condition(key, { type: "watcher.budget_spent", data: { site: site.name, reason: error.message } });
      }
      throw error;
    } finally {
      this.active.delete(claim.what);
      this.wake();
    }
  }
  protectedNonces(except) {
    const others = this.spending.filter((other) => other !== except && other.purpose === "protection");
    return others.flatMap(({ flight: flight2 }) => flight2?.nonce ?? []);
  }
  get spending() {
    return this.context.file.state.spending;
  }
  /**
   * Protection goes at once. All else goes one at a time, so that it cannot pile up ahead of a veto.
   */
  async takeTurn(claim) {
    const isBusy2 = () => this.active.size > 0 || this.spending.some(({ flight: flight2 }) => flight2);
    this.queue.push(claim);
    try {
      for (const deadline = Date.now() + TURN_MS; claim.purpose !== "protection" && (isBusy2() || this.queue[0] !== claim); ) {
        if (Date.now() > deadline) throw busy();
        await sleep(25, this.context.loops.signal);
      }
      this.active.add(claim.what);
    } finally {
      this.queue.splice(this.queue.indexOf(claim), 1);
    }
  }
  signerFor(claim) {
    const { chain } = this.context.sites;
    const from = this.key.address;
    const expense = { ...claim, time: Date.now(), wei: "0" };
    const signTransaction = async ({ to, data, gas, nonce, gasPrice, ...offered }) => {
      const { maxFeePerGas = gasPrice ?? 0n, maxPriorityFeePerGas = gasPrice ?? 0n } = offered;
      const earlier = expense.flight?.nonce === nonce ? expense.flight : void 0;
      const affordable = this.allowanceOf(expense).left / maxFeePerGas;
      const least = async () => BigInt(gasLimitFor(await estimateGas(chain, from, { to, data })));
      const gasLimit = earlier?.gasLimit ?? String(gas <= affordable ? gas : max(affordable, await least()));
      const flight2 = earlier ?? { from, nonce, fromBlock: 0, to, data, gasLimit, offers: [] };
      const fees = { maxFeePerGas, maxPriorityFeePerGas, legacy: gasPrice !== void 0 };
      return this.sign(expense, flight2, fees, (hash4) => {
        if (flight2.offers.some((offer) => offer.hash === hash4)) return;
        flight2.offers.push({ hash: hash4, maxFeePerGas: `${maxFeePerGas}`, maxPriorityFeePerGas: `${maxPriorityFeePerGas}` });
      });
    };
    const signTypedData = () => {
      throw new Error("The watcher signs no requests.");
    };
    return { address: from, signTransaction, signTypedData };
  }
  allowanceOf(expense) {
    return allowance(
      this.budget,
      this.spending.filter((other) => other !== expense),
      expense
    );
  }
  async sign(expense, flight2, fees, onSigned) {
    const { sites, file, counters } = this.context;
    const { to, data, nonce } = flight2;
    const gasLimit = BigInt(flight2.gasLimit);
    const signed = await this.key.sign({ chainId: sites.chain.chainId, to, data, value: 0n, gasLimit, ...fees }, nonce);
    if (this.protectedNonces(expense).includes(nonce)) throw busy();
    const cost = max(gasLimit * fees.maxFeePerGas, BigInt(expense.wei));
    const kept = current(this.spending).filter((other) => other !== expense && other.lostAt !== nonce);
    const { left, refusal: refusal2 } = allowance(this.budget, kept, expense);
    if (cost > left) throw refusal2(cost);
    if (!expense.flight) counters.transactions++;
    onSigned?.((0, import_ethers46.keccak256)(signed));
    file.state.spending = [...kept, Object.assign(expense, { wei: `${cost}`, flight: flight2 })];
    file.saveOrThrow();
    return signed;
  }
  followFlights() {
    for (const expense of this.spending) {
      if (!expense.flight || this.active.has(expense.what) || this.following.has(expense)) continue;
      this.following.add(expense);
      const { flight: flight2 } = expense;
      this.context.loops.run(() => this.follow(expense, flight2).finally(() => this.following.delete(expense)));
    }
  }
  /** Learns what a flight cost. Until that is known, it is charged the most that it can cost. */
  async follow(expense, flight2) {
    const { sites, file, loops } = this.context;
    const { chain } = sites;
    let landing = await getTransactionStatus(chain, flight2);
    if (landing.state === "pending") {
      const [known, { next }, { legacy }] = await Promise.all([
        isKnown(chain, flight2),
        readNonces(chain, flight2.from),
        readFeeMarket(chain)
      ]);
      if (!known && next <= flight2.nonce) expense.lostAt = flight2.nonce;
      else {
        const affordable = this.allowanceOf(expense).left / BigInt(flight2.gasLimit);
        const sender = new Sender(chain, flight2, {
          sign: flight2.from === this.key.address ? (fees) => this.sign(expense, flight2, { ...fees, legacy }) : void 0,
          cap: affordable < this.feeCap ? affordable : this.feeCap,
          raiseAfterMs: RAISE_AFTER_MS2,
          receiptAfterMs: 0,
          getStatus: () => getTransactionStatus(chain, flight2),
          journal: { record: () => file.saveOrThrow() }
        });
        landing = await sender.waitForReceipt(Date.now() + 2 * RAISE_AFTER_MS2, loops.signal);
      }
    }
    const replaced2 = landing.state === "unknown" && Date.now() - expense.time > RECEIPT_AFTER_MS2;
    if (landing.receipt) expense.wei = `${landing.receipt.fee || expense.wei}`;
    else if (!replaced2 && expense.lostAt === void 0) return;
    Object.assign(expense, { time: Date.now(), flight: void 0 });
    file.save();
  }
};
function busy() {
  return new SitemintError("network", "RelayBusy", "An earlier transaction of the watcher is not yet in a block.", {
    remedy: "Try again."
  });
}

// src/services/watch/state-file.ts
var import_node_fs20 = require("node:fs");
var import_node_path18 = require("node:path");

// src/services/watch/state.ts
var import_ethers47 = require("ethers");
var PURPOSES = ["routine", "approval", "protection"];
var text2 = (value) => typeof value === "string";
var flag = (value) => typeof value === "boolean";
var count2 = (value) => Number.isSafeInteger(value) && value >= 0;
var amount2 = (value) => text2(value) && /^\d{1,40}$/.test(value);
var address = (value) => (0, import_ethers47.isHexString)(value, 20) && (0, import_ethers47.isAddress)(value);
var hash3 = (value) => (0, import_ethers47.isHexString)(value, 32);
var optional = (check2) => (value) => value === void 0 || check2(value);
var nullable = (check2) => (value) => value === null || check2(value);
var list4 = (check2) => (value) => Array.isArray(value) && value.every(check2);
var shape = (fields2) => (value) => !!asObject(value) && !Array.isArray(value) && Object.entries(fields2).every(([name, check2]) => check2(Object(value)[name]));
var worded = (type, data) => {
  try {
    return isAlertType(type) && !!messageOf2({ type, data });
  } catch {
    return false;
  }
};
var id5 = (value) => text2(value) && /^msg_\w+$/.test(value);
var alert = (value) => shape({ id: id5, timestamp: text2, data: shape({ site: optional(text2) }) })(value) && worded(Object(value).type, Object(value).data);
var build2 = (value) => shape({ site: text2, version: count2, cid: nullable(text2), publisher: nullable(address), promotableAt: count2 })(
  value
) && worded("build.pending", value);
var seen = shape({
  block: count2,
  id: id5,
  type: text2,
  site: optional(text2),
  address: optional(address),
  undated: optional(flag),
  undone: optional(flag)
});
var flight = shape({
  from: address,
  nonce: count2,
  fromBlock: count2,
  to: address,
  data: (value) => (0, import_ethers47.isHexString)(value, true),
  value: optional(amount2),
  gasLimit: amount2,
  offers: list4(shape({ hash: hash3, maxFeePerGas: amount2, maxPriorityFeePerGas: amount2 }))
});
var FIELDS = {
  scope: text2,
  place: optional(shape({ block: count2, hash: hash3, since: count2 })),
  seen: (value) => shape({})(value) && Object.values(value).every(seen),
  builds: list4(shape({ address, id: id5, data: build2, pending: flag, reviewed: flag })),
  conditions: list4(text2),
  outbox: list4(shape({ alert, sent: list4(text2), heldUntil: optional(count2) })),
  spending: list4(
    shape({
      time: count2,
      what: text2,
      purpose: (value) => PURPOSES.includes(value),
      account: text2,
      wei: amount2,
      flight: optional(flight),
      lostAt: optional(count2)
    })
  ),
  dnslink: optional(shape({ domain: text2, address, epoch: count2, value: optional(nullable(text2)) }))
};
function emptyState(scope) {
  return {
    format: "sitemint-watch",
    version: 1,
    scope,
    seen: {},
    builds: [],
    conditions: [],
    outbox: [],
    spending: []
  };
}
function damagedPart(json) {
  return Object.entries(FIELDS).find(([name, check2]) => !check2(json[name]))?.[0];
}

// src/services/watch/state-file.ts
var MAX_STATE_BYTES = 64 * 2 ** 20;
var TOUCH_MS = 1e4;
var STALE_MS2 = 6e4;
var held = /* @__PURE__ */ new Set();
var StateFile = class {
  constructor(path, scope) {
    this.path = path;
    this.real = futureRealPath(path);
    this.lock = `${this.real}.lock`;
    this.takeLock();
    this.timer = setInterval(() => this.touch(), TOUCH_MS).unref();
    try {
      this.state = parseState(readState(path), path, scope);
      this.saveOrThrow();
    } catch (error) {
      this.close();
      throw error;
    }
  }
  path;
  state;
  /** Why the last save failed. */
  failure;
  real;
  lock;
  timer;
  closed = false;
  /** A full disk must not stop alerts, so a failure only shows in the watcher's health. */
  save() {
    try {
      this.saveOrThrow();
    } catch (error) {
      if (!(error instanceof SitemintError)) throw error;
    }
  }
  /** It is on the disk when this returns. Nothing else runs meanwhile, so no two saves can cross. */
  saveOrThrow() {
    if (this.closed) throw new SitemintError("input", "Cancelled", "The watcher has stopped.");
    const temporary = `${this.real}.tmp`;
    try {
      const descriptor = (0, import_node_fs20.openSync)(temporary, "w", 384);
      try {
        (0, import_node_fs20.writeFileSync)(descriptor, `${JSON.stringify(this.state)}
`);
        (0, import_node_fs20.fsyncSync)(descriptor);
      } finally {
        (0, import_node_fs20.closeSync)(descriptor);
      }
      (0, import_node_fs20.renameSync)(temporary, this.real);
      this.failure = void 0;
    } catch (cause) {
      const error = fileError(cause, "write", this.path);
      this.failure = error.message;
      throw error;
    }
  }
  close() {
    if (this.closed) return;
    this.closed = true;
    clearInterval(this.timer);
    held.delete(this.lock);
    (0, import_node_fs20.rmSync)(this.lock, { force: true });
  }
  takeLock() {
    try {
      (0, import_node_fs20.mkdirSync)((0, import_node_path18.dirname)(this.real), { recursive: true });
      if (!held.has(this.lock) && !isLive(this.lock)) (0, import_node_fs20.rmSync)(this.lock, { force: true });
      (0, import_node_fs20.writeFileSync)(this.lock, `${process.pid}
`, { flag: "wx" });
      held.add(this.lock);
    } catch (error) {
      if (systemCode(error) !== "EEXIST" || Object(error).syscall !== "open")
        throw fileError(error, "write", this.path);
      throw new SitemintError("input", "StateInUse", `Another watcher is using ${quote(this.path)}.`, {
        remedy: "Stop it, or give this one another file with --state."
      });
    }
  }
  touch() {
    try {
      (0, import_node_fs20.utimesSync)(this.lock, /* @__PURE__ */ new Date(), /* @__PURE__ */ new Date());
    } catch {
    }
    if (this.failure) this.save();
  }
};
function isLive(lock) {
  const stats = (0, import_node_fs20.statSync)(lock, { throwIfNoEntry: false });
  const pid = stats && Date.now() - stats.mtimeMs < STALE_MS2 ? Number((0, import_node_fs20.readFileSync)(lock, "utf8")) : 0;
  try {
    return pid > 0 && pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return systemCode(error) === "EPERM";
  }
}
var ANOTHER = "Give another file with --state.";
function invalidState(path, problem, remedy2) {
  return new SitemintError("input", "InvalidState", `${quote(path)} ${problem}.`, { remedy: remedy2 });
}
function readState(path) {
  try {
    const stats = (0, import_node_fs20.statSync)(path, { throwIfNoEntry: false });
    if (stats && (!stats.isFile() || stats.size > MAX_STATE_BYTES))
      throw invalidState(path, "is not a watcher's state", ANOTHER);
    return stats ? (0, import_node_fs20.readFileSync)(path) : new Uint8Array();
  } catch (error) {
    throw fileError(error, "read", path);
  }
}
function parseState(bytes, path, scope) {
  const invalid5 = (problem, remedy2) => invalidState(path, problem, remedy2);
  const text3 = decodeText(bytes).trim();
  if (text3 === "") return emptyState(scope);
  const json = parseObject(text3);
  const afresh = "Restore it, or remove it to start from the newest block with no spending counted.";
  if (json?.format !== "sitemint-watch")
    throw invalid5(
      "is not a watcher's state, or was cut short",
      `${ANOTHER} ${afresh.replace("Restore", "Or restore")}`
    );
  if (json.version !== 1) throw invalid5("is in a format that this Sitemint does not read", "Update Sitemint.");
  const damaged = damagedPart(json);
  if (damaged) throw invalid5(`has a damaged ${quote(damaged)}`, afresh);
  if (json.scope !== scope) throw invalid5("belongs to another chain or parent", ANOTHER);
  return json;
}

// src/services/watch/watch.ts
var REPEAT_MS = 6e5;
async function watch(options) {
  const settings = await readOptions(options);
  const sites = await Sites.open(options.chain, options.sites ?? [], options.parent);
  const reader = await Reader2.open(sites);
  const file = await openState(sites, options);
  const tell = teller(options.onEvent);
  const loops = new Loops((error) => tell({ type: "problem", message: reasonOf(error) }));
  const counters = new Counters();
  const outbox = new Outbox(file, settings.targets, { loops, counters, tell });
  const { pollMs, checkMs, key } = settings;
  const context = { sites, storage: options.storage, file, outbox, loops, counters, pollMs, checkMs, tell };
  const announcer = new Announcer(context, settings.reviewWaitMs);
  const follower = new Follower2(context, reader, announcer);
  const payer = key && new Payer(context, key, settings.budget, settings.feeCap);
  const monitor = new Monitor(context, follower, payer);
  loops.every(pollMs, () => follower.poll());
  announcer.onChange(startReviews(context));
  announcer.onChange(startNameChecks(context));
  startDuties(context, { ...options, ...settings }, announcer, follower, payer);
  if (payer) loops.every(checkMs, () => checkBalance(context, payer, monitor));
  const servers = [];
  async function open2(server, given, port, flag2) {
    const host = given?.trim().replace(/^\[(.*)\]$/, "$1") || DEFAULT_HOST;
    servers.push(server);
    return `http://${host.includes(":") ? `[${host}]` : host}:${await listen(server, host, port, flag2)}`;
  }
  async function close() {
    const closed = servers.map((server) => new Promise((resolve8) => server.close(resolve8).closeAllConnections()));
    await Promise.all([...closed, loops.stop()]);
    file.close();
  }
  try {
    const url = settings.port === void 0 ? void 0 : await open2(monitor.createServer(), options.host, settings.port);
    let relayUrl;
    if (payer && settings.relayPort !== void 0) {
      const desk = new Desk(context, payer);
      announcer.onChange((address2) => desk.changed(address2));
      relayUrl = await open2(createRelayServer(desk, context), options.relayHost, settings.relayPort, "--relay-port");
    }
    loops.start();
    const about = { parent: sites.collection.parent, sites: sites.named.map(({ name }) => name), state: file.path };
    return { ...about, account: key?.address, url, relayUrl, health: () => monitor.health(), close };
  } catch (error) {
    await close();
    throw error;
  }
}
function startDuties(context, { promote: promote2, keep = false, dnslink: dnslink2 }, announcer, follower, payer) {
  const { file, outbox, sites } = context;
  if (!dnslink2) {
    file.state.dnslink = void 0;
    outbox.forget("dnslink ", []);
  }
  for (const site of sites.named) {
    const wakes = [
      startContentChecks(context, site, keep),
      promote2 && payer ? startPromoter(context, site, payer, follower) : void 0,
      dnslink2 && startDnslink(context, site, dnslink2)
    ];
    announcer.onChange((address2) => address2 === site.address && wakes.forEach((wake) => wake?.()));
  }
}
async function checkBalance({ sites, outbox }, { key, budget }, monitor) {
  const balance = monitor.balance = await sites.chain.provider.getBalance(key.address);
  const data = { account: key.address, balance: `${balance}`, budget: `${budget}` };
  outbox.condition("balance", balance < budget && { type: "watcher.balance_low", data });
}
async function openState({ chain, collection }, { state, storage }) {
  const genesis = chain.local ? [(await readBlock(chain, 0))?.hash] : [];
  const scope = [chain.chainId, collection.router, ...genesis].join(" ");
  const { directory } = storage.store;
  const path = state ?? (directory && (0, import_node_path19.join)(directory, `watch-${(0, import_ethers48.id)(scope).slice(2, 10)}.json`));
  if (path) return new StateFile(path, scope);
  throw new SitemintError("input", "InvalidState", "The block store has no folder for the watcher's state.", {
    remedy: "Give a file as `state`."
  });
}
function teller(onEvent) {
  const told = new Lru(100);
  return (event) => {
    if (event.type === "problem") {
      if (Date.now() - (told.get(event.message) ?? 0) < REPEAT_MS) return;
      told.set(event.message, Date.now());
    }
    try {
      onEvent?.(event);
    } catch {
    }
  };
}

// src/cli/commands/watch.ts
var watch2 = defineCommand({
  name: "watch",
  summary: "alert on what happens to sites; relay, promote and keep their builds",
  common: true,
  details: "It runs until it is stopped. It spends ether and storage only on the sites that --site names. Its key needs ether and no role, and only --promote and --relay-port need a key.",
  flags: {
    notify: {
      value: "<target>",
      description: "slack=URL, discord=URL, telegram=URL, ntfy=URL, or a webhook's URL",
      variable: "SITEMINT_NOTIFY",
      repeatable: true
    },
    notifyTest: { description: "send a sample alert to each target, and exit", json: ["targets"] },
    console: { value: "<url>", description: "the console that alerts link to" },
    state: { value: "<file>", description: "its place, unsent alerts and spending; in the block store unless given" },
    promote: { description: "promote a build once it may be, its alert is out and its content is found" },
    keep: { description: "keep the live, pending and last 3 other released builds on every provider" },
    dnslink: {
      value: "<domain>",
      description: "keep this domain's DNSLink record at the one site's live build",
      once: true
    },
    ...CLOUDFLARE,
    port: { value: "<port>", description: "answer /healthz and /metrics; 0 takes any free port" },
    host: { value: "<address>", description: "the address for --port", default: "127.0.0.1" },
    relayPort: { value: "<port>", description: "answer POST /relay; 0 takes any free port" },
    relayHost: { value: "<address>", description: "the address for --relay-port", default: "127.0.0.1" },
    budget: { value: "<ether>", description: "the most to spend in any 24 hours", default: "0.05" },
    poll: { value: "<duration>", description: "how often to ask for a new block: 12s, or 1s on a local chain" },
    checkEvery: { value: "<duration>", description: "how often to check content, names and DNSLink", default: "10m" },
    ...RPC,
    site: { ...SITE.site, description: "a site to follow and to spend on", repeatable: true },
    parent: { ...PARENT.parent, description: "follow every site under this name" },
    ...SOURCES,
    ...PIN,
    ...KEYSTORE,
    maxFeeGwei: { ...MAX_FEE.maxFeeGwei, description: "the most to offer for a unit of gas: 100 unless given" }
  },
  examples: [
    "sitemint watch --site docs.sites.eth --notify ntfy=https://ntfy.example.org/releases",
    "sitemint watch --site docs.sites.eth --promote --keep --relay-port 8788 --port 9464 --budget 0.05",
    "sitemint watch --notify-test"
  ],
  json: ["parent", "sites", "state", "account", "url", "relayUrl"],
  async run(input, context) {
    const { env: env2, output, signal } = context;
    const notifying = { notify: input.notify, notifySecret: env2.SITEMINT_NOTIFY_SECRET, consoleUrl: input.console };
    if (input.notifyTest) return testTargets(notifying, context);
    if (input.site.length === 0 && !input.parent) {
      throw inputError("MissingSite", "No site is given.", "Pass --site for each, or --parent for all under a name.");
    }
    const sends = input.promote || input.relayPort !== void 0;
    const remedy2 = "--promote and --relay-port need one with ether. Set SITEMINT_PRIVATE_KEY or pass --keystore.";
    const settings = {
      pollMs: input.poll === void 0 ? void 0 : parseDuration(input.poll) * 1e3,
      checkMs: parseDuration(input.checkEvery) * 1e3,
      dnslink: input.dnslink ? { domain: input.dnslink, dns: openCloudflare(input.cloudflare, context) } : void 0,
      signer: sends ? await openSigner(input.keystore, context, remedy2) : void 0,
      storage: await openStorage(input, context)
    };
    const chain = await openChain({ rpc: input.rpc }, context);
    try {
      const onEvent = (event) => log(event, context);
      const watcher = await watch({ ...input, ...notifying, ...settings, chain, sites: input.site, onEvent });
      const { parent, sites, state, account, url, relayUrl } = watcher;
      if (input.notify.length === 0) {
        output.warn({ code: "NoNotifyTarget", message: "No --notify target is given, so alerts go only to this log." });
      }
      const followed = [...sites, ...input.parent ? [`every site under ${parent}`] : []].join(", ");
      const details = fields([
        ["State", state],
        ["Pays from", account],
        ["Health", url && `${url}/healthz`],
        ["Relay", relayUrl]
      ]);
      output.report({
        json: { parent, sites, state, account, url, relayUrl },
        lines: [["Watching ", bold(followed)], ...details]
      });
      if (!signal.aborted) await (0, import_node_events9.once)(signal, "abort");
      await watcher.close();
    } finally {
      chain.close();
    }
    return void 0;
  }
});
var watchTopic = { title: "Watching", commands: [watch2] };
function log(event, { output }) {
  if (event.type === "problem") output.warn({ code: "Watcher", message: event.message });
  else if (event.type === "action") output.note(event.message);
  else output.note(bold(event.message), ...event.lines.map((line) => `  ${line}`));
}
async function testTargets(options, { signal }) {
  if (!options.notify?.length) {
    throw inputError("NoNotifyTarget", "There is no target to test.", "Pass --notify or set SITEMINT_NOTIFY.");
  }
  const targets = await sendTestAlert({ ...options, signal });
  const failed2 = targets.filter(({ delivered }) => !delivered).length;
  const failure = new SitemintError(
    "network",
    "AlertsUndelivered",
    `${failed2} of ${targets.length} targets did not take the sample.`,
    {
      remedy: "Check each one's URL."
    }
  );
  return {
    json: { targets },
    lines: targets.map(({ target, error }) => error ? [red("Failed: "), error] : [green("Delivered: "), target]),
    failure: failed2 > 0 ? failure : void 0
  };
}

// src/cli/commands/index.ts
var TOPICS = [
  publishTopic,
  inspectTopic,
  reviewTopic,
  releaseTopic,
  siteTopic,
  roleTopic,
  nameTopic,
  watchTopic,
  storageTopic,
  serveTopic,
  mirrorTopic
];
var COMMANDS = TOPICS.flatMap((topic) => topic.commands);

// src/cli/program.ts
var DESCRIPTION = "Put a website on Ethereum: publish it to IPFS and ENS, with history, review and rollback.";
var CLOSING_NOTES = `Run sitemint <command> --help for a command's flags and examples, or sitemint --version.

Common flags are also SITEMINT_ variables, which a .env file may set. A key comes from
SITEMINT_PRIVATE_KEY or --keystore. Every command takes --json, and every write takes --dry-run,
--sign-only, --relay and --safe.

Exit codes: 0 done, 1 bug, 2 bad input, 3 refused, 4 network, 5 mismatch, 130 interrupted.`;
function createProgram(onCommand = () => {
}, args) {
  const program = new import_commander.Command("sitemint").option("-V, --version").enablePositionalOptions().helpCommand(false);
  program.configureHelp({ subcommandTerm: (each) => [each.name(), ...argumentUsages(each)].join(" ") });
  for (const { summary, commands } of TOPICS) {
    const parent = summary ? addParent(program, summary, commands) : program;
    for (const command of commands) {
      const parser = parent.command(command.name.replace(/.* /, "")).summary(command.summary);
      for (const [usage, description] of Object.entries(command.arguments ?? {})) parser.argument(usage, description);
      if (!args || args.includes(parser.name())) addFlags(command, parser, onCommand);
    }
  }
  return program;
}
function overview(colour) {
  const common = COMMANDS.filter((command) => command.common).map(({ name, arguments: args = {}, summary }) => [
    [name, ...Object.keys(args)].join(" "),
    summary
  ]);
  const others = TOPICS.flatMap(({ title, summary, commands }) => {
    const names = commands.filter((command) => !command.common).map(({ name }) => name);
    return names.length > 0 ? [[title, summary ? names.join().replace(/,\S+ /g, "|") : names.join(", ")]] : [];
  });
  const section2 = (title, rows) => [bold(title), ...indent(table(rows)), ""];
  const lines2 = [
    [bold("Usage:"), " sitemint <command> [options]"],
    "",
    DESCRIPTION,
    "",
    ...section2("Common commands:", common),
    ...section2("Other commands:", others)
  ];
  return [...lines2.map((line) => render(line, colour)), CLOSING_NOTES, ""].join("\n");
}
function addParent(program, summary, commands) {
  return program.command(commands[0]?.name.replace(/ .*/, "") ?? "").description(`${capitalized(summary)}.`).usage("<command> [options]").helpOption("-h, --help", "show this help; after a command, show that command's").helpCommand(false).addHelpText("after", examples(commands.flatMap((command) => command.examples.slice(0, 1))));
}
function addFlags(command, parser, onCommand) {
  parser.description(`${capitalized(command.summary)}. ${command.details ?? ""}`.trim()).helpOption("-h, --help", "show this help").addHelpText("after", examples(command.examples));
  const { own, ignored } = flagsOf(command);
  const warnings = [];
  for (const [name, flag2] of Object.entries(ignored)) parser.addOption(toOption(name, flag2, []).hideHelp());
  const flags = Object.entries(own).toSorted(([, a], [, b]) => Number(!!a.group) - Number(!!b.group));
  for (const [name, flag2] of flags) parser.addOption(toOption(name, flag2, warnings));
  const input = (env2) => Object.fromEntries([
    ...parser.registeredArguments.map((argument, index) => [argument.name(), parser.args[index]]),
    ...flags.map(([name, flag2]) => [name, parser.getOptionValue(name) ?? fromEnvironment(flag2, env2)])
  ]);
  parser.action(() => onCommand({ command, input, warnings }));
}
function toOption(name, flag2, warnings) {
  const notes = [flag2.repeatable && "repeatable", flag2.default && `default: ${flag2.default}`, flag2.variable];
  const note = notes.filter(Boolean).join("; ");
  const option = new import_commander.Option(usageOf(name, flag2), note ? `${flag2.description} (${note})` : flag2.description);
  if (flag2.group) option.helpGroup(flag2.group);
  if (!flag2.value) return option;
  return option.argParser((value, earlier) => {
    if (/^--[a-z]/.test(value) || value.trim() === "" && flag2.value !== "<text>") {
      throw inputError("InvalidUsage", `${option.long} has no value.`, `Write it as ${option.flags}.`);
    }
    if (flag2.repeatable) return [earlier ?? [], value].flat();
    if (earlier === void 0 || earlier === value) return value;
    const repeated = `${option.long} is given more than once, and takes one value.`;
    if (flag2.once) throw inputError("InvalidUsage", repeated, "Run the command once for each.");
    warnings.push({ code: "RepeatedFlag", message: `${repeated} Only the last is used, so leave out the others.` });
    return value;
  });
}
function fromEnvironment(flag2, env2) {
  const value = (flag2.variable ? env2[flag2.variable]?.trim() : void 0) ?? flag2.default;
  if (flag2.repeatable) return value?.split(/[\s,]+/).filter(Boolean) ?? [];
  return flag2.value ? value : /^(1|true|yes|on)$/i.test(value ?? "");
}
function argumentUsages(parser) {
  return parser.registeredArguments.map((each) => each.required ? `<${each.name()}>` : `[${each.name()}]`);
}
function examples(lines2) {
  return `
Examples:
${lines2.map((line) => `  ${line}`).join("\n")}`;
}

// src/cli/parse.ts
function parse(host) {
  const { args, stdout, env: env2 } = host;
  if (["-V", "-v", "--version", "version"].includes(args[0] ?? "")) {
    stdout.write(
      `${args.includes("--json") ? JSON.stringify({ ok: true, version: version2(), warnings: [] }) : version2()}
`
    );
    return void 0;
  }
  let invocation;
  const program = createProgram((found) => invocation = found, args);
  const configure = (command) => {
    command.configureHelp({ ...command.configureHelp(), styleTitle: (title) => render(bold(title), true) });
    command.configureOutput({
      writeOut: (text3) => stdout.write(text3),
      writeErr: () => {
      },
      getOutHelpWidth: () => Math.min(stdout.columns || 100, 110),
      getOutHasColors: () => hasColour(stdout, env2)
    });
    command.exitOverride((error) => {
      if (error.exitCode === 0) throw error;
      throw usageError(error, command);
    });
    command.commands.forEach(configure);
  };
  configure(program);
  program.helpInformation = () => overview(hasColour(stdout, env2));
  try {
    program.parse(normalizeArguments(args, program), { from: "user" });
  } catch (error) {
    if (!(error instanceof import_commander2.CommanderError)) throw error;
  }
  return invocation;
}
function normalizeArguments(args, program) {
  const rest = [...args];
  const early2 = [];
  for (let next = rest[0]; next !== void 0; next = rest[0]) {
    const [name, value] = next.split("=");
    if (!Object.keys({ ...COMMON, ...JSON_OUTPUT }).some((flag2) => longName(flag2) === name)) break;
    early2.push(...rest.splice(0, name !== "--json" && value === void 0 ? 2 : 1));
  }
  if (rest[0] === void 0 || rest[0] === "help") return [...rest.slice(1), "--help"];
  const command = program.commands.find((each) => each.name() === rest[0]);
  const words2 = command?.commands.length ? 2 : 1;
  return rest.length < words2 ? rest : rest.toSpliced(words2, 0, ...early2);
}
function usageError(error, command) {
  const path = fullName(command);
  if (error.code === "commander.help") {
    const names = command.commands.map((each) => each.name()).join(", ");
    return inputError("InvalidUsage", `${path} needs a command.`, `Add one of ${names}.`);
  }
  if (/unknown option '--?(private-?key|key|pk|mnemonic|password|([a-z]+-)?token)\b/i.test(error.message)) {
    return inputError(
      "SecretInArgument",
      "Keys, passwords and tokens are never taken as arguments, which other users and the shell's history can read.",
      "Set SITEMINT_PRIVATE_KEY, SITEMINT_KEYSTORE_PASSWORD, SITEMINT_KUBO_TOKEN or SITEMINT_PIN_TOKEN."
    );
  }
  const [, cause = "", suggestion] = /^error: (.*?)\.?(?:\n\((Did you mean .*)\))?$/s.exec(error.message) ?? [];
  const message = cause.replace(/^(unknown option '(?:--[^=]*|-.)).*'$/s, "$1'");
  const hasSite = command.options.some(({ long, hidden }) => long === "--site" && !hidden);
  const meantSite = hasSite && error.code === "commander.excessArguments" && /\.eth\b/i.test(command.args.join());
  const remedy2 = suggestion ?? (meantSite ? "Name the site with --site." : `See ${path} --help.`);
  return inputError("InvalidUsage", `${capitalized(message)}.`, remedy2);
}
function fullName(command) {
  return command.parent ? `${fullName(command.parent)} ${command.name()}` : command.name();
}
function version2() {
  const manifest = (0, import_node_fs21.readFileSync)((0, import_node_path20.join)(__dirname, "..", "..", "package.json"), "utf8");
  return JSON.parse(manifest).version;
}

// src/cli/variables.ts
var PREFIX2 = "SITEMINT_";
var MAX_NAME_LENGTH3 = 64;
function unknownVariables(env2, providers = []) {
  const flags = COMMANDS.flatMap((command) => Object.entries(command.flags));
  const known = [...new Set(flags.flatMap(([, { variable }]) => variable ?? [])), ...FLAGLESS_VARIABLES];
  const tokens = providers.map((provider) => `${PREFIX2}${provider.replace(/=.*/s, "").trim().toUpperCase()}_TOKEN`);
  const adviceOn = (name) => {
    const long = `--${name.slice(PREFIX2.length).toLowerCase().replaceAll("_", "-")}`;
    const [, flag2] = flags.find(([key]) => longName(key) === long) ?? [];
    return flag2 && !flag2.variable ? `Pass ${long} instead.` : `Did you mean ${flag2?.variable ?? nearest(name, known)}?`;
  };
  return Object.keys(env2).filter((name) => name.toUpperCase().startsWith(PREFIX2) && !known.includes(name) && !tokens.includes(name)).map((name) => name.slice(0, MAX_NAME_LENGTH3)).map((name) => ({
    code: "UnknownVariable",
    message: `${name} is set, and Sitemint has no such variable. ${adviceOn(name.toUpperCase())}`
  }));
}
function nearest(name, known) {
  const scored = known.map((other) => {
    const shared = [...other].findIndex((letter, index) => letter !== name[index]);
    const edits = editDistance(name, other);
    const words2 = other.split("_").filter((word) => name.split("_").includes(word)).length;
    return { other, words: words2, edits, score: edits - (shared < 0 ? other.length : shared) };
  });
  return scored.sort((a, b) => b.words - a.words || a.score - b.score || a.edits - b.edits)[0]?.other ?? "";
}
function editDistance(a, b) {
  let row2 = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (const [line, letter] of [...a].entries()) {
    const next = [line + 1];
    for (let column = 0; column < b.length; column++) {
      const [replaced2 = 0, removed = 0] = row2.slice(column);
      next.push(Math.min(replaced2 + Number(letter !== b[column]), removed + 1, (next[column] ?? 0) + 1));
    }
    row2 = next;
  }
  return row2[b.length] ?? 0;
}

// src/cli/run.ts
var GRACE_MS = 1e3;
async function run(host) {
  const output = new Output(host);
  const interrupt2 = new AbortController();
  const signal = interrupt2.signal;
  const onAbort = () => interrupt2.abort();
  host.signal.addEventListener("abort", onAbort);
  output.json = host.args.includes("--json");
  let env2 = host.env;
  try {
    const invocation = parse(host);
    if (!invocation) return 0;
    host.signal.throwIfAborted();
    for (const warning of invocation.warnings) output.warn(warning);
    const file = host.envFile === void 0 ? {} : readEnvFile({ path: host.envFile, names: /^SITEMINT_/ });
    env2 = { ...withoutEmpty(file), ...withoutEmpty(host.env) };
    output.secrets.learn(env2);
    output.secrets.addKey(env2.SITEMINT_PRIVATE_KEY ?? "");
    const ask = (question, options) => {
      output.endProgress();
      return prompt({ ...options, question, host, interrupt: interrupt2 });
    };
    const context = {
      env: env2,
      output,
      signal,
      checkout: host.checkout,
      ask: host.stderr.isTTY && host.stdin.isTTY ? ask : void 0
    };
    const input = invocation.input(env2);
    for (const warning of unknownVariables(env2, input.provider)) output.warn(warning);
    if (input.signOnly ?? input.safe) removeStaleOutput(input, output);
    const report = await Promise.race([invocation.command.run(input, context), rejectAfterGrace(signal)]);
    if (report) host.onResult?.(report.json);
    if (report?.failure) {
      output.fail(describeFailure(report.failure, false), report);
      return EXIT_CODES[report.failure.kind];
    }
    if (report) output.report(report);
    return 0;
  } catch (error) {
    const failure = signal.aborted || host.signal.aborted ? INTERRUPTED : describeFailure(error, Boolean(env2.SITEMINT_DEBUG));
    output.fail(failure);
    return EXIT_CODES[failure.kind];
  } finally {
    output.close();
    host.signal.removeEventListener("abort", onAbort);
  }
}
function withoutEmpty(env2) {
  return Object.fromEntries(Object.entries(env2).filter(([, value]) => value?.trim()));
}
function rejectAfterGrace(signal) {
  return new Promise((_resolve, reject2) => {
    signal.addEventListener("abort", () => setTimeout(() => reject2(signal.reason), GRACE_MS));
  });
}

// src/cli/action/job.ts
var MAX_SUMMARY_CHARACTERS = 2e5;
var Job = class {
  constructor(runner) {
    this.runner = runner;
  }
  runner;
  /** Runs a command line. No `.env` is read, since whoever can push a commit could write one. */
  async command(args, { quiet, checkout } = {}) {
    const { env: env2, signal } = this.runner;
    let [json, text3, logged] = [void 0, "", 0];
    const write3 = (piece) => {
      text3 += piece;
      const end2 = text3.lastIndexOf("\n") + 1;
      if (!quiet && end2 > logged) this.log(text3.slice(logged, end2 - 1));
      logged = end2;
    };
    const code = await run({
      args,
      env: { ...env2, NO_COLOR: "1", FORCE_COLOR: void 0 },
      stdin: import_node_stream2.Readable.from([]),
      stdout: { write: write3 },
      stderr: { write: write3 },
      signal,
      checkout,
      onResult: (result) => json = result
    });
    return { code, json, text: text3 };
  }
  /** The runner obeys `::` at the start of a line, and `##[` anywhere. */
  log(text3) {
    this.runner.log.write(`${text3.replace(/^(\s*):(?=:)/gm, "$1: ").replaceAll("##[", "## [")}
`);
  }
  setOutputs(outputs) {
    for (const [name, value] of Object.entries(outputs)) {
      const end2 = (0, import_node_crypto8.randomUUID)();
      if (value !== void 0) this.append("GITHUB_OUTPUT", `${name}<<${end2}
${value}
${end2}
`);
    }
  }
  /** Adds to the summary. `title` must be trusted. `text` goes in a code fence that nothing in it can close. */
  summarise(title, text3) {
    const shown = text3.length > MAX_SUMMARY_CHARACTERS ? `${text3.slice(0, MAX_SUMMARY_CHARACTERS)}
The rest is in the log.` : text3;
    const longest = (shown.match(/`+/g) ?? []).reduce((most, ticks) => Math.max(most, ticks.length), 2);
    const fence = "`".repeat(longest + 1);
    this.append("GITHUB_STEP_SUMMARY", `### ${title}

${fence}text
${shown.trimEnd()}
${fence}
`);
  }
  append(variable, text3) {
    const path = this.runner.env[variable];
    if (path) (0, import_node_fs22.appendFileSync)(path, text3);
  }
};

// src/cli/action/modes.ts
var POLL_MS2 = 1e4;
var MAX_FINDINGS_OUTPUT = 100;
var CHECK_OUT = "Run actions/checkout first, or give its `path` as the input `checkout`.";
var MODES = new Map(Object.entries({ publish: publish3, approve: approve3, review: review2 }));
async function runAction(runner) {
  const job = new Job(runner);
  const { ACTION_MODE = "", ACTION_FOLDER = "", ACTION_FLAGS = "", GITHUB_WORKSPACE = "" } = runner.env;
  try {
    const mode = MODES.get(ACTION_MODE.trim().toLowerCase());
    if (!mode)
      throw inputError("InvalidUsage", "The input `mode` is none of the modes.", "Give publish, approve or review.");
    if (!ACTION_FOLDER.trim()) throw inputError("InvalidUsage", "The input `folder` is empty.", "Name the built site.");
    return await mode(job, {
      folder: (0, import_node_path21.resolve)(GITHUB_WORKSPACE, ACTION_FOLDER.trim()),
      flags: ACTION_FLAGS.match(/\S+/g) ?? []
    });
  } catch (error) {
    const { kind, message, remedy: remedy2 = "" } = runner.signal.aborted ? INTERRUPTED : describeFailure(error, false);
    return end(job, "Sitemint failed", `error: ${message} ${remedy2}`, EXIT_CODES[kind]);
  }
}
async function publish3(job, { folder, flags }) {
  const checkout = findCheckout(folder, job.runner.env);
  const args = ["publish", folder, "--if-newer", ...flags];
  if (!flags.some((flag2) => /^--commit(=|$)/.test(flag2))) {
    args.push("--commit", checkout ? (await readHead2(checkout.folder, { env: checkout.env })).commit : "none");
    if (!checkout) job.log(`warning: The job has no checkout, so no commit is recorded. ${CHECK_OUT}`);
  }
  const fallback = { folder: job.runner.env.GITHUB_WORKSPACE ?? ".", env: { ...job.runner.env, GIT_DIR: ".git" } };
  const { code, json, text: text3 } = await job.command(args, { checkout: checkout ?? fallback });
  job.setOutputs({ outcome: json?.outcome, cid: json?.cid, version: json?.version, status: json?.status });
  const titles = {
    sent: `v${json?.version} is ${json?.status}`,
    unchanged: "Nothing to publish"
  };
  job.summarise(titles[json?.outcome ?? ""] ?? "Not published", text3);
  return code;
}
async function approve3(job, { folder, flags }) {
  const { env: env2, signal } = job.runner;
  if (!env2.GITHUB_REF?.startsWith("refs/heads/") || env2.GITHUB_EVENT_NAME?.startsWith("pull_request")) {
    throw inputError(
      "InvalidUsage",
      "Only a job for a branch may approve.",
      "Run it on a push to your protected branch, or on a schedule."
    );
  }
  const checkout = findCheckout(folder, env2);
  if (!checkout) throw inputError("BranchUnknown", "The job has no checkout, so its commit is unknown.", CHECK_OUT);
  const git2 = { env: checkout.env, signal };
  const { commit, branch = env2.GITHUB_REF.slice("refs/heads/".length) } = await readHead2(checkout.folder, git2);
  const deadline = Date.now() + 1e3 * parseDuration(env2.ACTION_WAIT || "30m");
  const { cid } = await packScanned(scanFolder({ folder, hidden: flags.includes("--hidden") }).root, { signal });
  job.setOutputs({ cid });
  job.log(`Waiting for ${cid} to be pending`);
  let status3 = await job.command(["status"], { quiet: true });
  const isOurs = (build3) => build3?.contenthash.cid === cid;
  const isSettled = ({ code: code2, json: json2 }) => json2 ? isOurs(json2.pending ?? json2.live) || json2.pending?.commit === commit : code2 !== EXIT_CODES.network;
  while (!isSettled(status3) && Date.now() < deadline) {
    await sleep(Math.min(POLL_MS2, deadline - Date.now()), signal);
    status3 = await job.command(["status"], { quiet: true });
  }
  if (!status3.json) return end(job, "Not approved", status3.text, status3.code);
  const { pending, live: live2 } = status3.json;
  if (isOurs(live2) && !pending) {
    job.setOutputs({ outcome: "unchanged", version: live2?.version });
    return end(job, "Nothing to approve", `This build is already live as v${live2?.version}.`, 0);
  }
  const head2 = await readRemoteHead(checkout.folder, branch, git2).catch((error) => {
    if (!(error instanceof SitemintError)) throw error;
    const remedy2 = "Give the job `contents: read`, or pass a `token` that has it.";
    throw inputError("BranchUnknown", `The branch's newest commit is unknown. ${error.message}`, remedy2);
  });
  if (head2 !== commit) {
    job.setOutputs({ outcome: "superseded" });
    const text4 = `This job has ${commit} checked out, and the branch is at ${head2}. The job for that commit decides.`;
    return end(job, "Nothing to approve", text4, 0);
  }
  if (!pending)
    throw inputError(
      "NoPendingBuild",
      "No build became pending in time.",
      "Check the job that publishes, and run this one again."
    );
  if (isOurs(live2) && !isOurs(pending)) {
    const text4 = `This build is already live as v${live2?.version}, but v${pending.version} has other content and can still replace it. Veto it, unless it should go live.`;
    return end(job, `v${pending.version} is still pending`, text4, EXIT_CODES.mismatch);
  }
  const { code, json, text: text3 } = await job.command([
    "verify",
    folder,
    `v${pending.version}`,
    "--approve",
    ...flags
  ]);
  job.setOutputs({ outcome: json?.outcome, version: pending.version });
  job.summarise(`v${pending.version} is ${code === 0 ? "" : "not "}approved`, text3);
  return code;
}
async function review2(job, { folder, flags }) {
  const { code, json, text: text3 } = await job.command(["diff", folder, ...flags]);
  const high = json?.findingCounts.high;
  if (json)
    job.setOutputs({
      outcome: "reviewed",
      cid: json.to.cid,
      high,
      findings: JSON.stringify(json.findings.slice(0, MAX_FINDINGS_OUTPUT))
    });
  job.summarise(json ? `High findings against the live build: ${high}` : "Not reviewed", text3);
  return code;
}
function end(job, title, text3, code) {
  job.log(text3);
  job.summarise(title, text3);
  return code;
}

// src/cli/action/main.ts
var interrupt = new AbortController();
for (const name of ["SIGINT", "SIGTERM"]) process.once(name, () => interrupt.abort());
void runAction({ env: process.env, log: process.stdout, signal: interrupt.signal }).then(
  (code) => process.stdout.write("", () => process.exit(code))
);
