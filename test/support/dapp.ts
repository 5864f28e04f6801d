import { readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { type Files, makeFolder } from "./folders";

export type Sources = Record<string, string>;
export type Bundler = "vite" | "esbuild";

export const VAULT = "0x5FbDB2315678afecb367f032d93F642f64180aa3";
export const TOKEN = "0xe7f1725E7734CE288F8367e1Bb143E90bb3F0512";

/** A React and viem app with two lazy routes, styles, an image, a policy and one outside import. */
export const DAPP: Sources = {
  "index.html": `<!doctype html>
<html>
  <head>
    <meta charset="utf-8" />
    <meta http-equiv="Content-Security-Policy" content="default-src 'self' https://*.lantern.example" />
    <title>Lantern</title>
  </head>
  <body>
    <div id="root"></div>
    <script type="module" src="/src/main.jsx"></script>
  </body>
</html>
`,
  "src/main.jsx": `import { lazy, Suspense, useState } from "react";
import { createRoot } from "react-dom/client";
import { balanceOf, deposit } from "./wallet.js";
import logo from "./logo.png";
import "./style.css";

const routes = { pools: lazy(() => import("./pools.jsx")), about: lazy(() => import("./about.jsx")) };

function App() {
  const [balance, setBalance] = useState("");
  const Route = routes[location.hash.slice(1)];
  return (
    <main className="page">
      <img src={logo} />
      <h1>Welcome to Lantern</h1>
      <button onClick={() => balanceOf().then(setBalance)}>Balance {balance}</button>
      <button onClick={() => deposit(10n)}>Deposit</button>
      <Suspense>{Route && <Route />}</Suspense>
    </main>
  );
}
createRoot(document.getElementById("root")).render(<App />);
import("https://stats.lantern.example/count.js").catch(() => {});
`,
  "src/wallet.js": `import { createPublicClient, createWalletClient, custom, erc20Abi, formatEther, http, parseAbi } from "viem";

const VAULT = "${VAULT}";
const TOKEN = "${TOKEN}";
const reader = createPublicClient({ transport: http("https://rpc.lantern.example/v1") });

export async function balanceOf() {
  return formatEther(await reader.readContract({ address: TOKEN, abi: erc20Abi, functionName: "totalSupply" }));
}

export async function deposit(amount) {
  const wallet = createWalletClient({ transport: custom(window.ethereum) });
  const [account] = await wallet.requestAddresses();
  /* deposit */
  const abi = parseAbi(["function deposit(uint256 amount)"]);
  return wallet.writeContract({ account, chain: null, address: VAULT, abi, functionName: "deposit", args: [amount] });
}
`,
  "src/pools.jsx": `import { balanceOf } from "./wallet.js";
import "./pools.css";
export default () => <section className="pools" onClick={balanceOf}><h2>Pools</h2><p>Every pool, by its size.</p></section>;
`,
  "src/about.jsx": `export default () => <section><h2>About us</h2><a href="https://docs.lantern.example/">Read the manual</a></section>;
`,
  "src/style.css": ".page { margin: 2rem; color: #222; }\n",
  "src/pools.css": ".pools { display: grid; }\n",
  "src/logo.png": `\x89PNG\r\n${"\0".repeat(5000)}`,
  "public/_redirects": "/* /index.html 200\n",
};

/** Replaces text in a source, or with no `old` adds to it. */
export type Change = [path: string, text: string, old?: string];

export function edited(sources: Sources, ...changes: Change[]): Sources {
  const result = { ...sources };
  for (const [path, text, old] of changes) {
    const source = result[path] ?? "";
    if (old !== undefined && !source.includes(old)) throw new Error(`${path} has no ${old}`);
    result[path] = old === undefined ? source + text : source.replace(old, () => text);
  }
  return result;
}

/** The built site, minified and with source maps. */
export async function bundle(bundler: Bundler, sources: Sources): Promise<Files> {
  const root = makeFolder(sources);
  symlinkSync(join(__dirname, "../../node_modules"), join(root, "node_modules"));
  if (bundler === "vite") {
    const { build } = await import("vite");
    const define = { "process.env.NODE_ENV": '"production"' };
    // Chunks are named by a hash that takes in paths from the working folder, which is the root in a real build.
    const options = {
      root,
      define,
      resolve: { preserveSymlinks: true },
      build: { sourcemap: true, rolldownOptions: { cwd: root } },
    };
    await build({ ...options, configFile: false, logLevel: "silent", oxc: { jsx: { development: false } } });
    return readFolder(join(root, "dist"));
  }

  const { metafile } = buildSync({
    absWorkingDir: root,
    entryPoints: ["src/main.jsx"],
    outdir: "dist",
    entryNames: "[name]-[hash]",
    format: "esm",
    jsx: "automatic",
    loader: { ".png": "file" },
    logLevel: "silent",
    ...{ bundle: true, splitting: true, minify: true, sourcemap: true, metafile: true, preserveSymlinks: true },
  });
  const [script, { cssBundle }] = Object.entries(metafile.outputs).find(
    ([, out]) => out.entryPoint === "src/main.jsx",
  )!;
  const page = sources["index.html"]!.replace("/src/main.jsx", script.slice("dist".length)).replace(
    "</head>",
    `<link rel="stylesheet" href="${cssBundle!.slice("dist".length)}"></head>`,
  );
  return { ...readFolder(join(root, "dist")), ...readFolder(join(root, "public")), "index.html": page };
}

export function readFolder(folder: string): Files {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const files = paths.filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(folder, path))]));
}
