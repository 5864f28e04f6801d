import { render } from "preact";
import { App } from "./app";
import { followChain } from "./chain/node";
import { findWallets } from "./wallet/session";

void followChain();
findWallets();
render(<App />, document.getElementById("app") as HTMLElement);
