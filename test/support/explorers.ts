import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { listenOnLoopback } from "./http";

export interface Submission {
  contract: string;
  compiler: string;
  input: any;
  constructorArguments?: string;
  transactionHash?: string;
}

type Reply = [status: number, body: object];

export type Explorers = Awaited<ReturnType<typeof startExplorers>>;

/**
 * Doubles of Etherscan's and Sourcify's second APIs for chain 1. They keep what is submitted, and compile nothing. Etherscan
 * allows three calls a second, as its free plan does.
 */
export async function startExplorers() {
  const key = "ETHERSCANKEY0123456789";
  const [etherscan, sourcify] = [new Map<string, Submission>(), new Map<string, Submission>()];
  const calls: number[] = [];
  const polled = new Set<string>();

  function askEtherscan(query: URLSearchParams): Reply {
    const field = (name: string) => query.get(name)!;
    const ok = (result: unknown): Reply => [200, { status: "1", message: "OK", result }];
    const notOk = (result: string): Reply => [200, { status: "0", message: "NOTOK", result }];
    if (field("apikey") !== key || field("chainid") !== "1") return notOk(`Invalid API Key ${field("apikey")}`);
    const recent = calls.filter((time) => Date.now() - time < 1000).length;
    if (recent >= 3 || explorers.busy?.(field("action"))) return notOk("Max calls per sec rate limit reached (3/sec)");
    calls.push(Date.now());
    if (field("action") === "getsourcecode") return ok([{ SourceCode: etherscan.has(field("address")) ? "{}" : "" }]);
    if (field("action") === "checkverifystatus") {
      return etherscan.has(field("guid")) ? ok("Pass - Verified") : notOk("Fail - Unable to verify");
    }
    const address = field("contractaddress");
    if (etherscan.has(address)) return notOk("Contract source code already verified");
    if (field("sourceCode").length > explorers.sourceLimit) return notOk("Invalid source code length");
    if (address !== explorers.mismatched) {
      etherscan.set(address, {
        contract: field("contractname"),
        compiler: field("compilerversion"),
        input: JSON.parse(field("sourceCode")),
        constructorArguments: field("constructorArguements"),
      });
    }
    return ok(address);
  }

  function askSourcify(path: string, body: string): Reply {
    if (explorers.busy?.(path)) return [429, { message: "Too many requests" }];
    const [route, address = ""] = path.split(/\/(?=0x)/);
    const match = sourcify.has(address) ? "exact_match" : null;
    if (route === "/v2/contract/1") return [match ? 200 : 404, { match }];
    if (route === "/v2/verify/1") {
      const {
        stdJsonInput: input,
        compilerVersion: compiler,
        contractIdentifier: contract,
        ...rest
      } = JSON.parse(body);
      const submission = { input, compiler, contract, transactionHash: rest.creationTransactionHash };
      if (address !== explorers.mismatched) sourcify.set(address, submission);
      return [202, { verificationId: address }];
    }
    if (route !== "/v2/verify") return [404, { customCode: "route_not_found", message: "No such route" }];
    const isJobCompleted = polled.has(address);
    polled.add(address);
    const error = match ? undefined : { customCode: "no_match", message: "The bytecodes differ" };
    return [200, isJobCompleted ? { isJobCompleted, contract: { match }, error } : { isJobCompleted }];
  }

  const server = createServer(async (request, response) => {
    const { pathname, search } = new URL(request.url!, url);
    const body = await text(request);
    const [status, reply] =
      pathname === "/api" ? askEtherscan(new URLSearchParams(`${search}&${body}`)) : askSourcify(pathname, body);
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(reply));
  });
  const url = `http://127.0.0.1:${await listenOnLoopback(server)}`;
  const explorers = {
    variables: { ETHERSCAN_API_KEY: key, ETHERSCAN_API_URL: `${url}/api`, SOURCIFY_API_URL: url },
    etherscan,
    sourcify,
    /** An address whose sources both services fail to match. */
    mismatched: undefined as string | undefined,
    /** Says whether another user of the key has just used up its limit. */
    busy: undefined as ((action: string) => boolean) | undefined,
    sourceLimit: Infinity,
    close: () => void server.close().closeAllConnections(),
  };
  return explorers;
}
