import { builtinModules } from "node:module";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";

const LAYERS = ["core", "node", "services", "cli"];
const NODE_GLOBALS = ["Buffer", "process", "console", "global", "require", "setImmediate", "__dirname", "NodeJS"];

const forbid = (patterns) => ({ "no-restricted-imports": ["error", { patterns }] });
const layersAbove = (layer) =>
  LAYERS.slice(LAYERS.indexOf(layer) + 1).map((above) => ({
    regex: `^(\\.\\./)+(src/)?${above}(/|$)`,
    message: "Imports point one way: cli, services, node, core.",
  }));
const HARDHAT = { regex: "(^|/)hardhat", message: "The package brings no Hardhat." };
const BUILT_IN = { regex: `^(node:|(${builtinModules.join("|")})$)`, message: "Core also runs in a browser." };
const BEYOND_CORE = {
  regex:
    "^(?!\\.|(sitemint/core|preact|preact/hooks|@preact/signals|@safe-global/safe-apps-sdk)$)|^[./]+/(src|dist|node_modules|hardhat|scripts|test)(/|$)",
  message: "Of Sitemint and its dependencies, the console imports sitemint/core alone.",
};
const MARKUP = {
  selector:
    ":matches(Identifier, JSXIdentifier)[name=/^(dangerouslySetInnerHTML|(inner|outer|insertAdjacent)HTML|iframe)$/]",
  message: "Strangers' text stays text, and their content is never framed.",
};
const BARE_REVERT = {
  selector: "MemberExpression[property.name='reverted']",
  message: "Any failure passes `.reverted`, so name the error. To expect success, await the call.",
};

export default defineConfig(
  { ignores: ["action", "artifacts", "cache", "coverage", "dist", "src/core/generated"] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    files: ["**/*.{ts,tsx}"],
    ignores: ["test/**"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  {
    // The library is silent and takes its settings as arguments; only the command talks to the user.
    files: ["src/**"],
    ignores: ["src/cli/**"],
    rules: {
      "no-console": "error",
      "no-restricted-properties": [
        "error",
        ...["env", "argv", "stdout", "stderr", "exit"].map((property) => ({ object: "process", property })),
      ],
    },
  },
  LAYERS.map((layer) => ({
    files: [`src/${layer}/**`],
    rules: forbid([HARDHAT, ...layersAbove(layer), ...(layer === "core" ? [BUILT_IN] : [])]),
  })),
  { files: ["src/core/**"], rules: { "no-restricted-globals": ["error", ...NODE_GLOBALS] } },
  { files: ["console/**"], rules: { ...forbid([BEYOND_CORE]), "no-restricted-syntax": ["error", MARKUP] } },
  { files: ["deploy/**", "hardhat/**", "tasks/**"], rules: forbid(layersAbove("services")) },
  { files: ["scripts/amsterdam/**"], languageOptions: { globals: { console: false, process: false, URL: false } } },
  {
    files: ["test/**"],
    rules: {
      // chai asserts through property access, as in `expect(x).to.be.true`.
      "@typescript-eslint/no-unused-expressions": "off",
      "@typescript-eslint/no-explicit-any": "off",
      "@typescript-eslint/no-non-null-assertion": "off",
      "no-restricted-syntax": ["error", BARE_REVERT],
    },
  },
);
