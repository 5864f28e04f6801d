import { grantName, linkName, syncName, unlinkName } from "../../core/chain/ens/link";
import type { Run } from "../command";
import { withoutRelayVariable } from "../inputs/ending";
import { type WriteInput, writeSite } from "../write";

interface NameInput extends WriteInput {
  name: string;
  resolver?: string;
}

export const link: Run<NameInput> = ({ name, resolver, ...input }, context) =>
  writeSite(
    input,
    context,
    (options) => linkName({ ...options, name, resolver }),
    (result) => ({
      fields: [
        ["Resolver", result.resolver],
        ["Name writer", result.nameWriter],
      ],
    }),
  );

export const grant: Run<NameInput> = ({ name, resolver, ...input }, context) =>
  writeSite(withoutRelayVariable(input, context), context, (options) => grantName({ ...options, name, resolver }));

export const sync: Run<WriteInput> = (input, context) => writeSite(input, context, syncName);

export const unlink: Run<WriteInput> = (input, context) => writeSite(input, context, unlinkName);
