import { once } from "node:events";
import { createServer, type RequestListener, type Server } from "node:http";
import { inspect } from "node:util";
import { expect } from "chai";
import { readUpTo } from "../../../../src/core/http/replies";
import { exchange } from "../../../../src/node/http/exchange";
import { trustlessGateway } from "../../../../src/core/storage/providers/gateway";
import { kuboNode } from "../../../../src/core/storage/providers/kubo";
import { noise } from "../../../support/dags";
import { failure } from "../../../support/failure";
import { packFiles } from "../../../support/folders";
import { listenOnLoopback } from "../../../support/http";

const HELLO = "bafkreibm6jg3ux5qumhcn2b3flc3tyu6dmlb4xa7u5bf44yegnrjhc4yeq";

describe("a storage endpoint", function () {
  this.timeout(20_000);
  const servers: Server[] = [];
  afterEach(() => servers.splice(0).forEach((server) => server.close().closeAllConnections()));

  async function serve(listener: RequestListener): Promise<string> {
    const server = createServer(listener);
    servers.push(server);
    return `http://127.0.0.1:${await listenOnLoopback(server)}`;
  }
  const get = (url: string, options = {}) => trustlessGateway({ url, retryDelayMs: 1, ...options }).get(HELLO);

  it("is sent each form of credentials as the header that it means", async () => {
    const seen: unknown[] = [];
    const url = await serve((request, response) => (seen.push(request.headers.authorization), response.end("hello")));
    for (const token of [undefined, " t0ken\n", "Bearer t0ken", "bearer:t0ken", "basic:ann:p@ss"])
      await get(url, { token });
    await get(url.replace("//", "//ann:p%40ss@"));
    const [bearer, basic] = ["Bearer t0ken", "Basic YW5uOnBAc3M="];
    expect(seen).to.deep.equal([undefined, bearer, bearer, bearer, basic, basic]);
  });

  it("is named in an error without its credentials, even when it echoes them with control characters", async () => {
    const url = await serve((request, response) => {
      response.writeHead(401).end(`\x1b[2Jbad\n${request.headers.authorization} for ${request.url}`);
    });
    const secretUrl = `${url.replace("//", "//ann:SECRET-password@")}/SECRET-path?key=SECRET-query`;
    for (const token of [undefined, "SECRET-token"]) {
      const error = await failure(get(secretUrl, { token }), "EndpointRefused");
      expect(error.message)
        .to.include(url)
        .and.match(/^\P{Cc}+$/u);
      expect(inspect(error)).not.to.match(/SECRET|YW5u/);
    }
  });

  it("refuses an address or token that cannot be used, without repeating it", async () => {
    for (const url of ["", "ftp://SECRET@host", "http://", "/SECRET"]) {
      expect((await failure(() => trustlessGateway({ url }), "InvalidEndpoint")).message).not.to.include("SECRET");
    }
    await failure(() => trustlessGateway({ url: "localhost", token: "a\r\nHost: b" }), "InvalidEndpoint");
  });

  it("is followed through a redirect to itself, but to no other address and not for ever", async () => {
    const elsewhere = await serve(() => expect.fail("the redirect was followed"));
    const redirecting = (location: string) =>
      serve((request, response) =>
        request.url === "/moved" ? response.end("hello") : response.writeHead(302, { location }).end(),
      );
    expect(`${Buffer.from((await get(await redirecting("/moved")))!)}`).to.equal("hello");
    expect((await failure(get(await redirecting(elsewhere)), "EndpointRedirected")).message).to.include(elsewhere);
    await failure(get(await redirecting("/again")), "EndpointRedirected");
  });

  it("is left alone for as long as Retry-After asks, and given up on if that is over a minute", async () => {
    const times: number[] = [];
    const limited = (wait: string) =>
      serve((_, response) =>
        times.push(Date.now()) > 1 ? response.end("hello") : response.writeHead(429, { "retry-after": wait }).end(),
      );
    await get(await limited("1"));
    expect(times[1] - times[0]).to.be.at.least(990);
    times.length = 0;
    const error = await failure(get(await limited(new Date(Date.now() + 3_600_000).toUTCString())), "EndpointFailed");
    expect([times.length, error.message.includes("429")]).to.deep.equal([1, true]);
  });

  it("is called retired, and not asked again, when it refuses with a Sunset date that has passed", async () => {
    let requests = 0;
    const answering = (status: number, sunset: string) =>
      serve((_, response) => {
        requests++;
        response.writeHead(status, { sunset, "retry-after": "900", location: "/moved" }).end("hello");
      });
    const past = "Tue, 21 Sep 2021 00:00:00 GMT";
    for (const status of [429, 410, 301]) {
      const { message, remedy } = await failure(get(await answering(status, past)), "EndpointRetired");
      expect(`${message} ${remedy}`).to.match(/retired on 2021-09-21\. Use another/);
    }
    expect(requests).to.equal(3);
    expect(await get(await answering(200, past))).to.have.length(5);
    for (const sunset of ["Fri, 01 Jan 2100 00:00:00 GMT", "soon", "0"]) {
      expect((await failure(get(await answering(429, sunset)), "EndpointFailed")).remedy).to.include("900 s");
    }
  });

  it("times out when it stalls in an answer, sends a byte at a time, or stops reading an upload", async () => {
    const options = { timeoutMs: 100, attempts: 1 };
    await failure(get(await serve((_, response) => response.write("he")), options), "EndpointTimeout");
    const dripping = await serve((_, response) => {
      const timer = setInterval(() => response.write("x"), 10);
      response.on("close", () => clearInterval(timer));
    });
    await failure(get(dripping, options), "EndpointTimeout");
    const { cid: root, store: source } = await packFiles({ big: noise(2 ** 24) });
    await failure(kuboNode({ url: await serve(() => {}), ...options }).upload({ source, root }), "EndpointTimeout");
  });

  it("is heard when it refuses an upload before reading it", async () => {
    const url = await serve((_, response) => response.writeHead(403).end("no imports here"));
    const { cid: root, store: source } = await packFiles({ big: noise(2 ** 24) });
    expect((await failure(kuboNode({ url }).upload({ source, root }), "EndpointRefused")).message).to.include(
      "no imports here",
    );
  });

  it("does not pass for a Kubo node by answering 200 with a page or with nothing", async () => {
    const { cid: root, store: source } = await packFiles({ a: "a" });
    for (const body of ["<html>Welcome</html>", ""]) {
      const url = await serve((request, response) => request.resume().on("end", () => response.end(body)));
      await failure(kuboNode({ url, attempts: 1 }).upload({ source, root }), "EndpointFailed");
    }
  });

  it("cannot send a block of more than 2 MiB", async () => {
    await failure(get(await serve((_, response) => response.end(Buffer.alloc(2 ** 21 + 1)))), "EndpointFailed");
  });

  it("is named when nothing listens there", async () => {
    const url = await serve(() => {});
    await once(servers.pop()!.close(), "close");
    expect((await failure(get(url), "EndpointUnreachable")).message).to.include(url);
  });

  it("can be aborted when all of its answer has arrived and some is unread", async () => {
    const stop = new AbortController();
    const url = new URL(await serve((_, response) => response.end("hello")));
    const reply = await exchange(url, { method: "GET", headers: {}, timeoutMs: 10_000, signal: stop.signal });
    stop.abort("stopped");
    expect(await readUpTo(reply.chunks, 100).catch((reason) => reason)).to.equal("stopped");
  });

  it("is dropped at once when the caller aborts", async () => {
    const stop = new AbortController();
    const url = await serve(() => stop.abort("stopped"));
    expect(await get(url, { signal: stop.signal }).catch((reason) => reason)).to.equal("stopped");
  });
});
