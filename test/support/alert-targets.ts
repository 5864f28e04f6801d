import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import type { Context } from "mocha";
import { Webhook } from "standardwebhooks";
import { tempDir } from "./folders";
import { eventually, listenOnLoopback } from "./http";
import { needProgram } from "./programs";

export const NOTIFY_SECRET = `whsec_${Buffer.from("the secret of the test's receiver").toString("base64")}`;
export const URL_SECRET = "s3cr3t-part-of-the-url";

type Answer = [status: number, body?: string, headers?: Record<string, string>];
export type Receiver = Awaited<ReturnType<typeof startReceiver>>;

/** `check` throws for what the service would refuse, and gives what it would show. `fault` answers in its place. */
async function startReceiver(path: string, ok: Answer, check: (body: string, request: IncomingMessage) => any) {
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => "");
    receiver.tries.push({ id: request.headers["webhook-id"] as string, at: Date.now() });
    let answer = receiver.fault?.(body);
    try {
      expect([request.method, request.headers["content-type"]]).to.deep.equal(["POST", "application/json"]);
      expect(request.url!.split("?")[0]).to.equal(path.split("?")[0]);
      if (!answer) receiver.got.push(check(body, request));
    } catch (error) {
      answer = [400, (error as Error).message];
    }
    const [status, reply, headers] = answer ?? ok;
    response.writeHead(status, headers).end(reply);
  });
  const receiver = {
    url: `http://127.0.0.1:${await listenOnLoopback(server)}${path}`,
    got: [] as any[],
    tries: [] as { id: string; at: number }[],
    fault: undefined as ((body: string) => Answer | undefined) | undefined,
    close: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
  return receiver;
}

/** Takes only what the `standardwebhooks` package verifies. */
export async function startWebhook() {
  const receiver = await startReceiver(`/hooks/${URL_SECRET}`, [204], (body, { headers }) => {
    expect(Buffer.byteLength(body)).to.be.below(20_000);
    const payload = new Webhook(NOTIFY_SECRET).verify(body, headers as Record<string, string>) as object;
    expect(payload).to.have.keys("type", "timestamp", "data");
    return { id: headers["webhook-id"], ...payload };
  });
  const ofType = (type: string) => receiver.got.filter((alert) => alert.type === type);
  /** Waits for an alert of this type whose data includes these fields. */
  const next = (type: string, data: object = {}): Promise<any> =>
    eventually(() => {
      const matches = (alert: any) => Object.entries(data).every(([key, value]) => alert.data[key] === value);
      const found = ofType(type).find(matches);
      expect(found, `${type} ${JSON.stringify(data)} among ${JSON.stringify(receiver.got)}`).to.exist;
      return found;
    }, 60_000);
  return Object.assign(receiver, { ofType, next });
}

/** The doubles below are written from each service's documents. */
export const startSlack = () =>
  startReceiver(`/services/T0/B0/${URL_SECRET}`, [200, "ok"], (body) => {
    const { text, mrkdwn, blocks } = JSON.parse(body);
    expect([text, mrkdwn]).to.deep.equal([text.replace(/[<>]/g, ""), false]);
    return blocks.map(({ type, text: inner }: any) => {
      expect(type).to.equal("section");
      expect(inner.text).to.have.length.within(1, 3000);
      if (inner.type === "plain_text") expect(inner.text).not.to.match(/[<>]|&(?!amp;|lt;|gt;)/);
      else expect(inner).to.include({ type: "mrkdwn", verbatim: true });
      return inner.text;
    });
  });

export const startDiscord = () =>
  startReceiver(`/api/webhooks/1/${URL_SECRET}`, [200, "{}"], (body, { url }) => {
    const { content, allowed_mentions, flags } = JSON.parse(body);
    expect([url!.split("?")[1], allowed_mentions, flags]).to.deep.equal(["wait=true", { parse: [] }, 4]);
    expect(content).to.have.length.within(1, 2000);
    const [, code, rest] = /^```\n([^`]*)\n```\n?(\S*)$/.exec(content)!;
    return [code, rest];
  });

export const startTelegram = () =>
  startReceiver(`/bot123:${URL_SECRET}/sendMessage?chat_id=-42`, [200, '{"ok":true}'], (body) => {
    const { chat_id, text, parse_mode } = JSON.parse(body);
    expect([chat_id, parse_mode]).to.deep.equal(["-42", "HTML"]);
    expect(text)
      .to.have.length.within(1, 4096)
      .and.not.to.match(/&(?!amp;|lt;|gt;)/);
    return /^<code>([^<>]*)<\/code>(?:\n<a href="([^"]*)">[^<>]*<\/a>)?$/.exec(text)!.slice(1);
  });

/** A real ntfy server on loopback. */
export async function startNtfy(context: Context) {
  const binary = needProgram(context, "ntfy", ["ntfy"]);
  const probe = createServer();
  const address = `127.0.0.1:${await listenOnLoopback(probe)}`;
  await once(probe.close(), "close");
  // A test that polls for a message would otherwise use up the 60 requests that the watcher shares with it.
  const args = ["serve", "--listen-http", address, "--visitor-request-limit-exempt-hosts", "127.0.0.1"];
  const child = spawn(binary, args, { env: { HOME: tempDir() }, stdio: "ignore" });
  const kill = () => void child.kill("SIGKILL");
  process.once("exit", kill);
  await eventually(() => fetch(`http://${address}/v1/health`));
  return {
    url: `http://${address}`,
    async messages(topic: string): Promise<any[]> {
      const lines = await (await fetch(`http://${address}/${topic}/json?poll=1`)).text();
      return lines
        .split("\n")
        .filter(Boolean)
        .map((line) => JSON.parse(line));
    },
    async close() {
      process.off("exit", kill);
      kill();
      await once(child, "exit");
    },
  };
}
