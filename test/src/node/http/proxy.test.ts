import { writeFileSync } from "node:fs";
import { createServer, request, type RequestListener, type Server } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect as connectTcp } from "node:net";
import { join } from "node:path";
import { expect } from "chai";
import { connect, trustlessGateway } from "../../../../src/core";
import { proxyFor } from "../../../../src/node/http/proxy";
import { throwAwayCertificate } from "../../../support/certificate";
import { failure } from "../../../support/failure";
import { tempDir } from "../../../support/folders";
import { ROOT } from "../../../support/hardhat-process";
import { listenOnLoopback } from "../../../support/http";
import { succeed } from "../../../support/installed";

const HELLO = "bafkreibm6jg3ux5qumhcn2b3flc3tyu6dmlb4xa7u5bf44yegnrjhc4yeq";
const LOGIN = `Basic ${btoa("ann:p@ssword")}`;

describe("a proxy", () => {
  const chosen = (url: string, variables: Record<string, string>) => proxyFor(new URL(url), variables)?.host;

  it("is chosen by the URL's scheme, with lower case first and ALL_PROXY last", () => {
    const variables = {
      HTTPS_PROXY: "secure:1",
      http_proxy: "http://plain:2/",
      HTTP_PROXY: "other:3",
      ALL_PROXY: "all:4",
    };
    expect([chosen("https://a.example", variables), chosen("http://a.example", variables)]).to.deep.equal([
      "secure:1",
      "plain:2",
    ]);
    expect(chosen("https://a.example", { https_proxy: "", ALL_PROXY: "all:4" })).to.equal("all:4");
    expect(chosen("https://a.example", { HTTP_PROXY: "plain:2" })).to.equal(undefined);
  });

  it("is passed by for the hosts, domains and networks of NO_PROXY", () => {
    const variables = {
      ALL_PROXY: "proxy:1",
      NO_PROXY: "Example.org, .corp.example 10.0.0.0/8,::1,127.0.0.1,9.0.0.0/99",
    };
    const direct = ["example.org", "www.example.org.", "corp.example", "10.2.3.4:8545", "[::1]", "127.0.0.1"];
    const proxied = ["badexample.org", "example.org.evil.example", "11.0.0.1", "9.0.0.1", "localhost"];
    expect([...direct, ...proxied].filter((host) => chosen(`https://${host}`, variables))).to.deep.equal(proxied);
    expect(chosen("https://a.example", { ...variables, NO_PROXY: "*" })).to.equal(undefined);
  });

  it("is refused, without its password, if it is not HTTP", async () => {
    const error = await failure(
      () => chosen("https://a.example", { HTTPS_PROXY: "socks5://ann:SECRET@proxy" }),
      "InvalidProxy",
    );
    expect(error.message).not.to.include("SECRET");
  });

  describe("that runs", () => {
    const servers: Server[] = [];
    const seen: string[] = [];
    const start = (server: Server) => (servers.push(server), listenOnLoopback(server));
    const answer: RequestListener = (incoming, response) =>
      response.end(incoming.method === "POST" ? '{"result":"0x539"}' : "hello");
    let proxy: string;

    before(async () => {
      const server = createServer((incoming, response) => {
        seen.push(`${incoming.method} ${incoming.url}`);
        if (incoming.headers["proxy-authorization"] !== LOGIN) return void response.writeHead(407).end();
        incoming.pipe(request(incoming.url!, { method: incoming.method }, (reply) => reply.pipe(response)));
      }).on("connect", (incoming, socket) => {
        seen.push(`CONNECT ${incoming.url}`);
        if (incoming.headers["proxy-authorization"] !== LOGIN) return void socket.end("HTTP/1.1 407 Login\r\n\r\n");
        socket.write("HTTP/1.1 200 OK\r\n\r\n");
        socket
          .pipe(connectTcp(Number(incoming.url!.split(":")[1]), "127.0.0.1"))
          .on("error", Boolean)
          .pipe(socket)
          .on("error", Boolean);
      });
      proxy = `http://ann:p%40ssword@127.0.0.1:${await start(server)}`;
    });
    afterEach(() => {
      seen.length = 0;
      delete process.env.http_proxy;
      delete process.env.https_proxy;
    });
    after(() => servers.forEach((server) => server.close().closeAllConnections()));

    it("carries the requests to a node and to storage", async () => {
      const url = `http://127.0.0.1:${await start(createServer(answer))}`;
      process.env.http_proxy = proxy;
      expect((await connect({ rpcUrl: url })).chainId).to.equal(1337);
      expect(await trustlessGateway({ url }).get(HELLO)).to.have.length(5);
      expect(seen).to.deep.equal([`POST ${url}/`, `GET ${url}/ipfs/${HELLO}?format=raw`]);
    });

    it("tunnels HTTPS, sees no path, and does not vouch for a certificate", async () => {
      const certificate = throwAwayCertificate();
      const host = `127.0.0.1:${await start(createSecureServer(certificate, answer))}`;
      const NODE_EXTRA_CA_CERTS = join(tempDir(), "ca.pem");
      writeFileSync(NODE_EXTRA_CA_CERTS, certificate.cert);
      const script = `require("./src/core/chain/rpc/connect").connect({ rpcUrl: "https://${host}/key" }).then(({ chainId }) => console.log(chainId))`;
      const variables = { HTTPS_PROXY: proxy, NODE_EXTRA_CA_CERTS };
      expect(await succeed(process.execPath, ["-r", "ts-node/register", "-e", script], ROOT, variables)).to.equal(
        "1337\n",
      );
      expect(seen).to.deep.equal([`CONNECT ${host}`]);

      process.env.https_proxy = proxy;
      const error = await failure(connect({ rpcUrl: `https://${host}`, attempts: 1 }), "NodeUnreachable");
      expect(error.message).to.include("SELF_SIGNED");
    });

    it("is named, without its login, when it refuses", async () => {
      process.env.https_proxy = proxy.replace("p%40ssword", "WRONG");
      const { message } = await failure(connect({ rpcUrl: "https://127.0.0.1:1", attempts: 1 }), "NodeUnreachable");
      expect(message)
        .to.include(`HTTP 407, through the proxy at ${new URL(proxy).origin}`)
        .and.not.include("WRONG");
    });
  });
});
