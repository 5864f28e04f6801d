const REAL_ACCOUNT = "Name a real account.";
const SIGN_AGAIN = "Have the request signed again.";
const NO_ETHER = "Send no ether: no forwarded call takes any.";

/** The errors that come from OpenZeppelin's contracts, and so have no NatSpec of ours. */
export const INHERITED_ERRORS: Record<string, [cause: string, remedy: string]> = {
  ERC721IncorrectOwner: ["`from` does not hold the token.", "Read `ownerOf` again."],
  ERC721InsufficientApproval: ["The caller neither holds the token nor is approved.", "Send it from the holder."],
  ERC721InvalidApprover: ["The caller may not give approvals for this token.", "Send it from the holder."],
  ERC721InvalidOperator: ["The operator is the zero address.", REAL_ACCOUNT],
  ERC721InvalidOwner: ["The balance of the zero address was asked for.", REAL_ACCOUNT],
  ERC721InvalidReceiver: [
    "The receiver is the zero address, or a contract that does not accept tokens.",
    "Name an account that can hold ERC-721 tokens.",
  ],
  ERC721NonexistentToken: ["The token was burned or never minted.", "Check the id."],
  ERC2771ForwarderExpiredRequest: ["The request's deadline has passed.", SIGN_AGAIN],
  ERC2771ForwarderInvalidSigner: ["The request was used, changed, or signed by another account.", SIGN_AGAIN],
  ERC2771ForwarderMismatchedValue: ["The ether sent is not what the requests ask for.", NO_ETHER],
  ERC2771ForwarderNoRefundReceiver: ["A request of a batch failed with ether to return.", NO_ETHER],
  ERC2771UntrustfulTarget: ["The target takes no calls from this forwarder.", "Use its `trustedForwarder()`."],
  InvalidInitialization: ["The minter has been set up already.", "Use its setters."],
  ERC1967InvalidImplementation: ["The new logic is no UUPS contract.", "Upgrade with `hardhat deploy`."],
  ERC1967NonPayable: ["An upgrade with no call carried ether.", "Send none."],
  UUPSUnauthorizedCallContext: ["An upgrade was asked of the logic, and not the proxy.", "Call the proxy."],
  UUPSUnsupportedProxiableUUID: ["The new logic uses another ERC-1967 slot.", "Upgrade with `hardhat deploy`."],
  InsufficientBalance: ["The forwarder cannot pay a refund.", NO_ETHER],
  FailedCall: [
    "A forwarded call failed, or a batched one failed with no reason.",
    "Simulate the inner call from its signer to learn why.",
  ],
};

/** In the ABIs because the inherited code declares them. No call to a deployed system reaches them. */
export const UNREACHABLE_ERRORS: string[] = [
  "AddressEmptyCode",
  "ERC721InvalidSender",
  "InvalidAccountNonce",
  "InvalidShortString",
  "NotInitializing",
  "StringTooLong",
];
