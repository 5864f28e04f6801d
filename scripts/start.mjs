// `npm start -- [folder] [--port N]`: a folder as a site on a throw-away local chain, served until Ctrl-C.
import { createRequire } from "node:module";
import process from "node:process";

// ts-node would otherwise leave a cache in the temporary folder.
process.env.DISABLE_V8_COMPILE_CACHE = "1";
const load = createRequire(import.meta.url);
load("ts-node/register");
load("./start/main.ts");
