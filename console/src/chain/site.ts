import { useEffect, useState } from "preact/hooks";
import { getStatus, type Site, type SiteStatus } from "sitemint/core";

/** A site as it stands. */
export interface Known {
  site: Site;
  status: SiteStatus;
  /** How many seconds the chain's clock is ahead of this device's. */
  skew: number;
}

export async function readSite(site: Site): Promise<Known> {
  const status = await getStatus({ site });
  const skew = status.now - Date.now() / 1000;
  // A live chain's time is its last block's, so it would promise more time than is left.
  return { site, status, skew: site.chain.local ? skew : Math.max(skew, 0) };
}

/** The chain's time in seconds, ticking. */
export function useNow({ skew }: Known): number {
  const [, setTick] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setTick(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  return Math.floor(Date.now() / 1000 + skew);
}
