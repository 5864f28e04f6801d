export type Code = "Cancelled";
