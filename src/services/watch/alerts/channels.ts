import { createHmac } from "node:crypto";
import type { Alert } from "./alert";
import type { Message } from "./messages";

export interface Notification extends Message {
  /** The newest, if the message sums up several. */
  alert: Alert;
  /** To the console. It is the only part that may be a link. */
  link: string | undefined;
}

/** A kind of target. To add one, add an entry to `CHANNELS`. */
export interface Channel {
  /** People read it, so a backlog is summed up. A program gets every alert by itself. */
  isChat: boolean;
  /** The pause between two messages that the service asks for. */
  paceMs: number;
  /** The statuses by which it says never to try again. */
  goneStatuses: number[];
  /** The form that its URL must have, if not any will do. */
  urlForm?: { example: string; matches(url: URL): boolean };
  /** A part of its URL that is a secret however short it is. */
  secretIn?(url: URL): string | undefined;
  /** For a service that can refuse a message with HTTP 200. */
  isAccepted?(json: Record<string, unknown> | undefined): boolean;
  /** @param url A copy, which it may change. */
  request(
    url: URL,
    notification: Notification,
    secret: Buffer | undefined,
  ): { body: object; headers?: Record<string, string> };
}

const LINK_TEXT = "Open in the console";

const escaped = (text: string): string => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** Whole lines, as many as fit. Bytes are never fewer than the characters that a service counts. */
function fit(lines: string[], maxBytes: number): string {
  let left = maxBytes - Buffer.byteLength("\n…");
  const kept = lines.filter((line) => (left -= Buffer.byteLength(line) + 1) >= 0);
  return [...kept, ...(kept.length < lines.length ? ["…"] : [])].join("\n");
}

export const CHANNELS: Record<string, Channel> = {
  slack: {
    isChat: true,
    paceMs: 1000,
    goneStatuses: [404, 410],
    request(_, { title, lines, link }) {
      const text = fit([title, ...lines].map(escaped), 3000);
      const linked = link && { type: "mrkdwn", text: `<${escaped(link)}|${LINK_TEXT}>`, verbatim: true };
      const blocks = [{ type: "plain_text", text, emoji: false }, ...(linked ? [linked] : [])];
      const sections = blocks.map((block) => ({ type: "section", text: block }));
      return { body: { text: escaped(title), mrkdwn: false, unfurl_links: false, blocks: sections } };
    },
  },
  discord: {
    isChat: true,
    paceMs: 400,
    goneStatuses: [404, 410],
    request(url, { title, lines, link = "" }) {
      // Without `wait`, Discord answers 204 even for a message that it loses.
      url.searchParams.set("wait", "true");
      const content = ["```", fit([title, ...lines], 1990 - link.length), "```", link].join("\n").trim();
      return { body: { content, allowed_mentions: { parse: [] }, flags: 4 } };
    },
  },
  telegram: {
    isChat: true,
    paceMs: 1000,
    goneStatuses: [410],
    urlForm: {
      example: "https://api.telegram.org/bot<token>/sendMessage?chat_id=<chat>",
      matches: (url) => /\/bot[^/]+(\/sendMessage)?\/?$/.test(url.pathname) && Boolean(url.searchParams.get("chat_id")),
    },
    secretIn: ({ pathname }) => /\/bot([^/]+)/.exec(pathname)?.[1],
    isAccepted: (json) => json?.ok === true,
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
    isChat: true,
    paceMs: 0,
    goneStatuses: [410],
    urlForm: { example: "https://ntfy.sh/<topic>", matches: ({ pathname }) => /\/[\w-]{1,64}\/?$/.test(pathname) },
    secretIn: ({ pathname }) => pathname.split("/").findLast(Boolean),
    request(url, { title, lines, link, urgent }) {
      const [, root = "/", topic] = /^(.*\/)([\w-]+)\/?$/.exec(url.pathname) ?? [];
      url.pathname = root;
      return { body: { topic, title, message: fit(lines, 3000) || title, priority: urgent ? 4 : 3, click: link } };
    },
  },
  webhook: {
    isChat: false,
    paceMs: 0,
    goneStatuses: [410],
    request(_, { alert: { id, type, timestamp, data }, link }, secret) {
      const body = { type, timestamp, data: { ...data, url: link } };
      const seconds = String(Math.floor(Date.now() / 1000));
      const mac = secret && createHmac("sha256", secret).update(`${id}.${seconds}.${JSON.stringify(body)}`);
      const signed = mac && { "webhook-signature": `v1,${mac.digest("base64")}` };
      return { body, headers: { "webhook-id": id, "webhook-timestamp": seconds, ...signed } };
    },
  },
};
