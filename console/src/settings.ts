interface Settings {
  chainId: number;
  router: string;
  rpcUrl: string;
  gateways: string[];
  copiesUrl?: string;
  demoAccounts?: { name: string; address: string }[];
}

// They come from the page alone, and never from its address or the browser's storage, which others can write.
const given: Settings = JSON.parse(document.querySelector<HTMLMetaElement>("[name=sitemint-settings]")?.content ?? "");
const absolute = (url: string): string => new URL(url, location.href).href;

export const settings: Settings = { ...given, rpcUrl: absolute(given.rpcUrl), gateways: given.gateways.map(absolute) };
