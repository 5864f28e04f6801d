import { quote } from "../../core/text/names";

export interface PackWarning {
  code: "HiddenLeftOut" | "LinkToHidden" | "DecomposedName" | "NoIndex";
  /** One sentence, which names the first few paths. */
  message: string;
  /** Every path that it concerns, from the top of the folder. */
  paths: string[];
}

const NAMED_PATHS = 10;

const MESSAGES: Record<PackWarning["code"], (paths: string) => string> = {
  HiddenLeftOut: (paths) => `Dot files were left out, which --hidden takes in: ${paths}.`,
  LinkToHidden: (paths) => `These links lead to dot files, whose content is therefore in the build: ${paths}.`,
  DecomposedName: (paths) =>
    `These names hold decomposed accents, as macOS writes them, so links to them may fail and another machine may get another CID: ${paths}.`,
  NoIndex: () => "The folder has no index.html, so the site has no home page.",
};

export function packWarning(code: PackWarning["code"], paths: string[]): PackWarning {
  const more = paths.length > NAMED_PATHS ? ` and ${paths.length - NAMED_PATHS} more` : "";
  return { code, message: MESSAGES[code](paths.slice(0, NAMED_PATHS).map(quote).join(", ") + more), paths };
}
