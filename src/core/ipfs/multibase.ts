import { bytesToHex, hexToBytes } from "../text/bytes";

const BASE32 = "abcdefghijklmnopqrstuvwxyz234567";
const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyz";
const BASE62 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

/** By prefix. The bases in upper case are left to the caller, who can lower them. */
const ALPHABETS: Record<string, string> = {
  0: DIGITS.slice(0, 2),
  7: DIGITS.slice(0, 8),
  9: DIGITS.slice(0, 10),
  f: DIGITS.slice(0, 16),
  b: BASE32,
  c: BASE32,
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
  "🚀": "🚀🪐☄🛰🌌🌑🌒🌓🌔🌕🌖🌗🌘🌍🌏🌎🐉☀💻🖥💾💿😂❤😍🤣😊🙏💕😭😘👍😅👏😁🔥🥰💔💖💙😢🤔😆🙄💪😉☺👌🤗💜😔😎😇🌹🤦🎉💞✌✨🤷😱😌🌸🙌😋💗💚😏💛🙂💓🤩😄😀🖤😃💯🙈👇🎶😒🤭❣😜💋👀😪😑💥🙋😞😩😡🤪👊🥳😥🤤👉💃😳✋😚😝😴🌟😬🙃🍀🌷😻😓⭐✅🥺🌈😈🤘💦✔😣🏃💐☹🎊💘😠☝😕🌺🎂🌻😐🖕💝🙊😹🗣💫💀👑🎵🤞😛🔴😤🌼😫⚽🤙☕🏆🤫👈😮🙆🍻🍃🐶💁😲🌿🧡🎁⚡🌞🎈❌✊👋😰🤨😶🤝🚶💰🍓💢🤟🙁🚨💨🤬✈🎀🍺🤓😙💟🌱😖👶🥴▶➡❓💎💸⬇😨🌚🦋😷🕺⚠🙅😟😵👎🤲🤠🤧📌🔵💅🧐🐾🍒😗🤑🌊🤯🐷☎💧😯💆👆🎤🙇🍑❄🌴💣🐸💌📍🥀🤢👅💡💩👐📸👻🤐🤮🎼🥵🚩🍎🍊👼💍📣🥂",
};

/** Undefined for text that is in no base. It takes quadratic time. */
export function decodeMultibase(text: string): Uint8Array | undefined {
  const [prefix = "", ...characters] = text.replace(/=+$/, "");
  const alphabet = [...(ALPHABETS[prefix] ?? "")];
  const digits = characters.map((character) => alphabet.indexOf(character));
  if (digits.length === 0 || digits.includes(-1)) return undefined;
  const value = digits.reduce((sum, digit) => sum * BigInt(alphabet.length) + BigInt(digit), 0n);

  const bits = Math.log2(alphabet.length);
  if (!Number.isInteger(bits)) {
    const zeros = digits.findIndex((digit) => digit > 0);
    return zeros < 0 ? undefined : toBytes(value, zeros + Math.ceil(value.toString(16).length / 2));
  }
  const spare = (digits.length * bits) % 8;
  if (spare >= bits || BigInt.asUintN(spare, value) > 0n) return undefined;
  return toBytes(value >> BigInt(spare), (digits.length * bits) >> 3);
}

/** How an IPNS key is written. A CID never starts with a zero byte, which this would drop. */
export function cidInBase36(cid: Uint8Array): string {
  return `k${BigInt(`0x${bytesToHex(cid)}`).toString(36)}`;
}

function toBytes(value: bigint, length: number): Uint8Array {
  return hexToBytes(value.toString(16).padStart(length * 2, "0"));
}
