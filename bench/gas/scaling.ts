import { getAddress, id } from "ethers";
import { PROFILE, SiteRole } from "../../test/support/fixture";
import { gatedRelease } from "./approvals";
import { build, gasOf, withSnapshot, type Workload } from "./workload";

/** The gas of each operation with 10, and with 1,000, of something. */
export type Scaling = Record<string, Record<string, [ten: number, thousand: number]>>;

const BATCH = 30;

export async function measureScaling(workload: Workload): Promise<Scaling> {
  const { router, holder, publisher, stranger } = workload;
  await router.mint(holder, "docs", PROFILE, ...build(1));
  const site = await workload.site("docs");
  const tokenId = await site.tokenId();
  await site.grantRole(SiteRole.Publisher, publisher);

  const measure = async (): Promise<Record<string, number>> => ({
    Mint: await withSnapshot(() => gasOf(router.mint(holder, "next", PROFILE, ...build(1)))),
    Publish: await withSnapshot(() => gasOf(site.connect(publisher).publish(...build(2)))),
    Transfer: await withSnapshot(() => gasOf(router.connect(holder).transferFrom(holder, stranger, tokenId))),
    Resolve: await workload.resolve("docs"),
    ...(await withSnapshot(async () => {
      const { approve, promote } = await gatedRelease(workload, site, 2);
      return { Approve: approve, Promote: promote };
    })),
  });

  /** @param present How many there are before any is added. */
  const compare = (
    target: typeof router | typeof site,
    present: number,
    add: (n: number) => string,
  ): Promise<Scaling[string]> =>
    withSnapshot(async () => {
      const grow = async (from: number, to: number): Promise<Record<string, number>> => {
        for (let n = from; n < to; n += BATCH) {
          const calls = Array.from({ length: Math.min(BATCH, to - n) }, (_, i) => add(n + i));
          await target.multicall(calls, { gasLimit: 16_000_000 });
        }
        return measure();
      };
      const [ten, thousand] = [await grow(present, 10), await grow(10, 1000)];
      return Object.fromEntries(Object.entries(ten).map(([name, gas]) => [name, [gas, thousand[name] ?? NaN]]));
    });

  const to = await holder.getAddress();
  return {
    sites: await compare(router, 2, (n) =>
      router.interface.encodeFunctionData("mint", [to, `s${n}`, PROFILE, ...build(n)]),
    ),
    builds: await compare(site, 1, (n) => site.interface.encodeFunctionData("publish", build(n))),
    "role holders": await compare(site, 1, (n) =>
      site.interface.encodeFunctionData("grantRole", [SiteRole.Publisher, getAddress(id(`member ${n}`).slice(0, 42))]),
    ),
  };
}
