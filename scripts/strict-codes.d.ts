// In the project's own type check, an error or a warning must have a code from the catalogue.
import "../src/core/errors";

/** The operator's tasks and `npm start` print only an error's sentences, so their codes are no public interface. */
type DeploymentCode = "PreflightFailed" | "NotThroughTask" | "NotDeployed" | "NotAsIntended" | "VerificationFailed";
type RecordCode = "UnsupportedRecord" | "DamagedRecord" | "RecordsLocked";
type SendingCode = "TransactionFailed" | "TransactionRejected" | "ForeignTransaction" | "MissingRole";
type UpgradeCode = "UnsafeUpgrade" | "UnknownLogic" | "UnknownOperation" | "NothingToRestore" | "LogsUnavailable";
type UsageCode = "InvalidFlag" | "InvalidVariable" | "UnknownFlag" | "ExtraArgument";

declare module "../src/core/errors" {
  interface CodeChecks {
    toolCodes: DeploymentCode | RecordCode | SendingCode | UpgradeCode | UsageCode;
  }
}
