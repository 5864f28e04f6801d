import { burnSite } from "../../core/site/token";
import type { Run } from "../command";
import { type WriteInput, writeSite } from "../write";

export const burn: Run<WriteInput> = (input, context) => writeSite(input, context, burnSite);
