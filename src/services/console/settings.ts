// Types alone, so that the page can import this file too.

/** All that the page is told. Every visitor can read it. */
export interface ConsoleSettings {
  chainId: number;
  router: string;
  /** A relative address is the page's own server. */
  rpcUrl: string;
  gateways: string[];
  /** Where the server says what its storage holds. */
  copiesUrl?: string;
  /** Where a site is served, with `<name>` for its ENS name. */
  siteUrl?: string;
  /** Accounts whose keys a local node holds. */
  demoAccounts?: { name: string; address: string }[];
}
