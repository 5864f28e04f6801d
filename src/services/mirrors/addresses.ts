import { BlockList, isIP } from "node:net";

function rangesOf(family: "ipv4" | "ipv6", ...ranges: string[]): BlockList {
  const list = new BlockList();
  for (const [network = "", prefix] of ranges.map((range) => range.split("/"))) {
    list.addSubnet(network, Number(prefix), family);
  }
  return list;
}

// IANA's special-purpose registries, with multicast and the reserved space.
const SPECIAL_V4 = rangesOf(
  "ipv4",
  ...["0.0.0.0/8", "127.0.0.0/8", "169.254.0.0/16"],
  ...["10.0.0.0/8", "100.64.0.0/10", "172.16.0.0/12", "192.168.0.0/16"],
  ...["192.0.0.0/24", "192.0.2.0/24", "192.88.99.0/24", "198.18.0.0/15", "198.51.100.0/24", "203.0.113.0/24"],
  "224.0.0.0/3",
);
// Everything outside this is special, including each way to write an IPv4 address as IPv6.
const GLOBAL_V6 = rangesOf("ipv6", "2000::/3");
// Teredo and 6to4 lead to IPv4 addresses of the sender's choice. The others are for documentation.
const SPECIAL_V6 = rangesOf("ipv6", "2001::/23", "2002::/16", "2001:db8::/32", "3fff::/20");

/** Whether an IP address is an ordinary one on the internet. False for anything that is no IP address. */
export function isPublicAddress(address: string): boolean {
  if (isIP(address) === 4) return !SPECIAL_V4.check(address, "ipv4");
  if (isIP(address) !== 6 || address.includes("%")) return false;
  return GLOBAL_V6.check(address, "ipv6") && !SPECIAL_V6.check(address, "ipv6");
}
