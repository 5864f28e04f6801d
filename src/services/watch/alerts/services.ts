import { createHmac } from "node:crypto";
import type { Alert } from "./alert";
import type { Message } from "./words";

export interface Letter extends Message {
  alert: Alert;
  /** To the console. It is the only part that may be a link. */
  link: string | undefined;
}

export interface Service {
  /** The pause between two messages that the service asks for. */
  paceMs: number;
  /** The statuses by which it says never to try again. */
  gone: number[];
  /** What its URL must look like, if `url` does not. */
  misfit?(url: URL): string | undefined;
  /** @param url A copy, which it may change. */
  request(url: URL, letter: Letter, secret: Buffer | undefined): { body: object; headers?: Record<string, string> };
}

const LINK_TEXT = "Open in the console";

const escaped = (text: string): string => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** Whole lines, as many as fit. Bytes are never fewer than the characters that a service counts. */
function fit(lines: string[], maxBytes: number): string {
  let left = maxBytes - Buffer.byteLength("\n…");
  const kept = lines.filter((line) => (left -= Buffer.byteLength(line) + 1) >= 0);
  return [...kept, ...(kept.length < lines.length ? ["…"] : [])].join("\n");
}

export const SERVICES = {
  slack: {
    paceMs: 1000,
    gone: [404, 410],
    request(_, { title, lines, link }) {
      const text = fit([title, ...lines].map(escaped), 3000);
      const linked = link && { type: "mrkdwn", text: `<${escaped(link)}|${LINK_TEXT}>`, verbatim: true };
      const blocks = [{ type: "plain_text", text, emoji: false }, ...(linked ? [linked] : [])];
      const sections = blocks.map((block) => ({ type: "section", text: block }));
      return { body: { text: escaped(title), mrkdwn: false, unfurl_links: false, blocks: sections } };
    },
  },
  discord: {
    paceMs: 400,
    gone: [404, 410],
    request(url, { title, lines, link = "" }) {
      // Without this, a message that is lost gets a 204 too.
      url.searchParams.set("wait", "true");
      const content = ["```", fit([title, ...lines], 1990 - link.length), "```", link].join("\n").trim();
      return { body: { content, allowed_mentions: { parse: [] }, flags: 4 } };
    },
  },
  telegram: {
    paceMs: 1000,
    gone: [410],
    misfit: ({ pathname, searchParams }) =>
      /\/bot[^/]+(\/sendMessage)?\/?$/.test(pathname) && searchParams.get("chat_id")
        ? undefined
        : "https://api.telegram.org/bot<token>/sendMessage?chat_id=<chat>",
    request(url, { title, lines, link }) {
      const given = Object.fromEntries(url.searchParams);
      url.search = "";
      url.pathname = url.pathname.replace(/(\/sendMessage)?\/?$/, "/sendMessage");
      const anchor = link ? `\n<a href="${escaped(link)}">${LINK_TEXT}</a>` : "";
      const text = `<code>${fit([title, ...lines].map(escaped), 3500)}</code>${anchor}`;
      return { body: { ...given, text, parse_mode: "HTML", link_preview_options: { is_disabled: true } } };
    },
  },
  ntfy: {
    paceMs: 0,
    gone: [410],
    misfit: ({ pathname }) => (/\/[\w-]{1,64}\/?$/.test(pathname) ? undefined : "https://ntfy.sh/<topic>"),
    request(url, { title, lines, link, urgent }) {
      const [, root = "/", topic] = /^(.*\/)([\w-]+)\/?$/.exec(url.pathname) ?? [];
      url.pathname = root;
      return { body: { topic, title, message: fit(lines, 3000) || title, priority: urgent ? 4 : 3, click: link } };
    },
  },
  webhook: {
    paceMs: 0,
    gone: [410],
    request(_, { alert: { id, type, timestamp, data }, link }, secret) {
      const body = { type, timestamp, data: { ...data, url: link } };
      const seconds = String(Math.floor(Date.now() / 1000));
      const mac = secret && createHmac("sha256", secret).update(`${id}.${seconds}.${JSON.stringify(body)}`);
      const signed = mac && { "webhook-signature": `v1,${mac.digest("base64")}` };
      return { body, headers: { "webhook-id": id, "webhook-timestamp": seconds, ...signed } };
    },
  },
} satisfies Record<string, Service>;
