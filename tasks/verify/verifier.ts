import type { DeploymentRecord } from "../../hardhat/deployment/records/records";
import type { CompiledSources } from "../../hardhat/metadata";

/** Has one service verify one contract. Resolves with whether there was anything to do. */
export type Verifier = (record: DeploymentRecord, sources: CompiledSources) => Promise<boolean>;
