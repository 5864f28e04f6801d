import { signal } from "@preact/signals";
import { type JSX, render } from "preact";
import { useEffect, useErrorBoundary, useRef } from "preact/hooks";
import { type Collection, findSite, type Site } from "sitemint/core";
import { loadSite, SiteContext, useLoad } from "./chain/load";
import { collection, followChain, nodeProblem, settings } from "./chain/node";
import { chainName, problemOf, visible } from "./format";
import { parseRoute } from "./routes";
import { Await, Facts, Failure, Hash, Heading, Note, Waiting } from "./ui";
import { BuildView } from "./views/build";
import { SiteView } from "./views/site/site";
import { Sites } from "./views/sites";
import { AccountButton, WrongNetwork } from "./wallet/connect";
import { findWallets } from "./wallet/session";
import { openAction } from "./write/action";
import { ActionDialog } from "./write/dialog";
import { BackgroundWrites } from "./write/progress";

const SHARES_ORIGIN = /^\/ip[fn]s\//.test(location.pathname);

const route = signal(parseRoute(location.hash));
addEventListener("hashchange", () => {
  openAction.value = undefined;
  route.value = parseRoute(location.hash);
});
void followChain();
findWallets();
render(<App />, document.getElementById("app") as HTMLElement);

function App(): JSX.Element {
  const [main, first] = [useRef<HTMLElement>(null), useRef(route.value)];
  useEffect(() => {
    if (route.value === first.current) return;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [route.value]);
  const [found, problem] = [collection.value, nodeProblem.value];
  return (
    <>
      <header>
        <div>
          <a class="brand" href="#/">
            <img src="icon.svg" alt="" width={28} height={28} /> Sitemint
          </a>
          <span class="network">{chainName(settings.chainId)}</span>
          <AccountButton />
        </div>
      </header>
      <main ref={main} tabIndex={-1}>
        {SHARES_ORIGIN && (
          <Note tone="warn">
            Other sites at this gateway could change this page. Open it at an address of its own before you act.
          </Note>
        )}
        {problem && (
          <Note tone="bad" role="alert">
            <strong>{found ? "What you see may be out of date." : "The chain cannot be read."}</strong>{" "}
            {visible(problem.message)} The console keeps trying.
          </Note>
        )}
        <WrongNetwork />
        <BackgroundWrites />
        {found ? (
          <View key={location.hash} collection={found} />
        ) : (
          <>
            <Heading text="Console" />
            {!problem && <Waiting>Connecting to the node…</Waiting>}
          </>
        )}
      </main>
      <footer>
        <Facts
          rows={{
            Parent: found?.parent,
            Router: <Hash text={settings.router} what="the router" />,
            Node: new URL(settings.rpcUrl).host,
            Storage: settings.gateways.map((url) => new URL(url).host).join(", "),
          }}
        />
      </footer>
    </>
  );
}

function View({ collection }: { collection: Collection }): JSX.Element {
  const [error, reset] = useErrorBoundary();
  const at = route.value;
  if (error) return <Failure problem={problemOf(error)} retry={reset} />;
  if (at.view === "site") return <SitePage key={at.name} collection={collection} {...at} />;
  if (at.view === "sites") return <Sites collection={collection} />;
  return (
    <>
      <Heading text="There is no such page" />
      <a href="#/">See all sites</a>
    </>
  );
}

function SitePage(props: { collection: Collection; name: string; version?: number }): JSX.Element {
  const { collection, name, version } = props;
  const site = useRef<Site>(undefined);
  // With the router as its parent, a link cannot lead to a look-alike under another.
  const find = (): Promise<Site> =>
    findSite({ chain: collection.chain, site: name, parent: collection.router }).catch((error) => {
      // These errors quote the name, so a forged link could use them to show its own text.
      const isMalformed = ["InvalidName", "InvalidAddress"].includes(error.code);
      throw isMalformed ? new Error(`That is not a site’s name, such as docs.${collection.parent}.`) : error;
    });
  const loaded = useLoad(async () => loadSite((site.current ??= await find())), []);
  return (
    <>
      {!loaded.value && <Heading text={loaded.problem ? "The site cannot be shown" : "Site"} />}
      <Await of={loaded} what="the site">
        {(value) => (
          <SiteContext.Provider value={value}>
            {version === undefined ? <SiteView /> : <BuildView version={version} />}
            <ActionDialog />
          </SiteContext.Provider>
        )}
      </Await>
    </>
  );
}
