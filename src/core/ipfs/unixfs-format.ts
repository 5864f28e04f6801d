// Protobuf keys (field number and wire type) of dag-pb, and of the UnixFS message in its Data field.

export const NODE = { data: 0x0a, link: 0x12 } as const;
export const LINK = { cid: 0x0a, name: 0x12, size: 0x18 } as const;
export const UNIXFS = {
  type: 0x08,
  data: 0x12,
  fileSize: 0x18,
  blockSize: 0x20,
  packedBlockSizes: 0x22,
  hashType: 0x28,
  fanout: 0x30,
} as const;

export const TYPE = { raw: 0, directory: 1, file: 2, symlink: 4, shard: 5 } as const;

export const MURMUR3 = 0x22;
