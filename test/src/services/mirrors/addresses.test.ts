import { expect } from "chai";
import { isPublicAddress } from "../../../../src/services/mirrors/client";

const list = (text: string) => text.trim().split(/\s+/);

describe("mirrors: addresses", () => {
  it("refuses both ends of each special IPv4 range", () => {
    const special = list(`
      0.0.0.0 0.255.255.255 10.0.0.0 10.255.255.255 100.64.0.0 100.127.255.255 127.0.0.0 127.255.255.255
      169.254.0.0 169.254.255.255 172.16.0.0 172.31.255.255 192.0.0.0 192.0.0.255 192.0.2.0 192.0.2.255
      192.88.99.0 192.88.99.255 192.168.0.0 192.168.255.255 198.18.0.0 198.19.255.255 198.51.100.0 198.51.100.255
      203.0.113.0 203.0.113.255 224.0.0.0 239.255.255.255 240.0.0.0 255.255.255.255`);
    expect(special.filter(isPublicAddress)).to.deep.equal([]);
  });

  it("refuses special IPv6 addresses, and every kind that carries an IPv4 one", () => {
    const special = list(`
      :: ::1 0:0:0:0:0:0:0:1 fe80::1 fe80::1%eth0 fec0::1 fc00::1 FD12:3456::1 ff02::1 100::1 5f00::1 2001:db8::1 3fff::1
      ::ffff:127.0.0.1 ::ffff:7f00:1 ::ffff:11.0.0.1 ::10.0.0.1 64:ff9b::a00:1 64:ff9b:1::1 2002:a00:1::1 2001::a00:1`);
    expect(special.filter(isPublicAddress)).to.deep.equal([]);
  });

  it("refuses what is no address", () => {
    expect(["", "localhost", "0x7f.1", "2130706433", "011.0.0.1"].filter(isPublicAddress)).to.deep.equal([]);
  });

  it("takes the addresses just outside those ranges", () => {
    const ordinary = list(`
      1.0.0.0 9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 126.255.255.255 128.0.0.0 169.253.255.255 169.255.0.0
      172.15.255.255 172.32.0.0 192.167.255.255 192.169.0.0 198.17.255.255 198.20.0.0 223.255.255.255
      2001:200::1 2001:db9::1 2003::1 2a00::1`);
    expect(ordinary.filter(isPublicAddress)).to.deep.equal(ordinary);
  });
});
