const MIN_NAME_LENGTH = 5;
/** No label of a real host is longer. */
const MAX_NAME_LENGTH = 63;

/** Gives a function that finds, for a new host, the known one that a reader could take it for. */
export function hostLookAlikes(known: string[]): (host: string) => string | undefined {
  const index = new Map<string, string>();
  for (const host of known) {
    for (const spelling of [...nearSpellings(domainLabel(host)), skeleton(host)])
      if (!index.has(spelling)) index.set(spelling, host);
  }
  return (host) => {
    const twin = index.get(skeleton(host));
    if (twin) return twin;
    // As in lantern.org.example.com, or lantern-app.com.
    const borrowed = host
      .split(/[.-]/)
      .flatMap((word) => (word.length < MIN_NAME_LENGTH ? [] : [`=${skeleton(word)}`]));
    const matches = [...nearSpellings(domainLabel(host)), ...borrowed].flatMap((spelling) => index.get(spelling) ?? []);
    return matches.some((match) => domainOf(match) === domainOf(host)) ? undefined : matches[0];
  };
}

/** Wallets shorten an address to its two ends, so a thief makes one that has the same. */
export function addressLookAlikes(known: string[]): (address: string) => string | undefined {
  const ends = (address: string): string => address.slice(2, 5) + address.slice(-3);
  const index = new Map(known.map((address) => [ends(address), address]));
  return (address) => index.get(ends(address));
}

/** A guess at the part that someone registered, such as example.org or example.co.uk. */
function domainOf(host: string): string {
  return /[^.]+\.(?:(?:com?|org|net|ac|gov)\.\w\w|[^.]+)$/.exec(host.slice(-253))?.[0] ?? host;
}

function domainLabel(host: string): string {
  return /^[\d.]+$/.test(host) ? "" : skeleton(domainOf(host).replace(/\..*/, ""));
}

/** Gives one spelling to letters that look the same. Of a label in Punycode, it keeps the letters that are ASCII. */
function skeleton(name: string): string {
  return name
    .replace(/\bxn--([^.]{1,63})-[^.-]+/g, "$1")
    .replaceAll("-", "")
    .replaceAll("rn", "m")
    .replaceAll("vv", "w")
    .replace(/[1i]/g, "l")
    .replaceAll("0", "o");
}

/** Two names share one of these if one letter was added, dropped, changed or moved. */
function nearSpellings(name: string): string[] {
  if (name.length < MIN_NAME_LENGTH - 1 || name.length > MAX_NAME_LENGTH) return [];
  const shorter = name.length < MIN_NAME_LENGTH ? [] : [...name].map((_, at) => name.slice(0, at) + name.slice(at + 1));
  return [`=${name}`, name, ...shorter];
}
