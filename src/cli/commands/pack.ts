import { createRequire } from "node:module";
import type { BlockStore } from "../../core/ipfs/blocks";
import { packFolder } from "../../node/folder/pack";
import { type CheckInput, readChecks } from "../inputs/checks";
import type { Run } from "../command";
import { checkOutput } from "../inputs/files";
import { count, size } from "../print/format";

interface PackInput extends CheckInput {
  folder: string;
  car?: string;
  store?: string;
}

export const pack: Run<PackInput> = async (input, context) => {
  const { folder, car, store } = input;
  const { output, signal } = context;
  if (car) checkOutput(car, "car");
  output.waiting("Packing");
  const { cid, files, bytes, blocks, warnings } = await packFolder({
    folder,
    car,
    ...readChecks(input, context),
    signal,
    store: store ? await openStore(store) : undefined,
    onProgress: (done) => output.progress("Packing", `${size(done.bytes)} of ${size(done.totalBytes)}`),
  });
  output.done(`Packed ${count(files, "file")}, ${size(bytes)}${car ? `, into ${car}` : ""}`);
  for (const warning of warnings) output.warn(warning);
  return { json: { cid, files, bytes, blocks, car }, lines: [cid] };
};

/** Most runs have no store, and loading its code would slow each. */
function openStore(directory: string): Promise<BlockStore> {
  const stores = createRequire(__filename)("../../node/store/store") as typeof import("../../node/store/store");
  return stores.openStore({ directory });
}
