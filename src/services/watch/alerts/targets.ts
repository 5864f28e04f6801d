import { id } from "ethers";
import { SitemintError } from "../../../core/errors";
import { asHttpUrl, type Posted, postJson } from "../../../core/http/post";
import { asObject, explanationIn, parseObject } from "../../../core/http/replies";
import { redactor, redactUrl, serverWords } from "../../../core/redact";
import { trimPasted } from "../../../core/text/pasted";
import { type Alert, alertId, siteOf, versionOf } from "./alert";
import { type Channel, CHANNELS } from "./channels";
import { messageOf, summaryOf } from "./messages";

export interface NotifyOptions {
  /** `slack=URL`, `discord=URL`, `telegram=URL`, `ntfy=URL`, or a bare URL for a Standard Webhook. */
  notify?: string[];
  /** Signs webhooks: `whsec_` and base64. */
  notifySecret?: string;
  /** The console's address, for a link in each alert about a site. */
  consoleUrl?: string;
}

export interface DeliveryFailure {
  /** Safe to print. */
  reason: string;
  /** `gone`: the target wants no more. `refused`: it will not take this alert, and may take others. */
  kind: "gone" | "refused" | "failed";
  retryAfterMs: number;
}

export interface AlertTarget extends Pick<Channel, "isChat" | "paceMs"> {
  /** Its channel and origin, which hold no secret. */
  name: string;
  /** Stands for it in the state file. */
  key: string;
  /** One try, with one message. Several alerts are summed up in it. Undefined if the target took it. */
  deliver(alerts: [Alert, ...Alert[]], signal?: AbortSignal): Promise<DeliveryFailure | undefined>;
}

const MAX_CONSOLE_URL_LENGTH = 300;
const MIN_SECRET_BYTES = 16;

export function openTargets({ notify = [], notifySecret, consoleUrl }: NotifyOptions): AlertTarget[] {
  const secret = notifySecret === undefined ? undefined : parseSecret(notifySecret);
  const base = consoleUrl === undefined ? undefined : parseConsoleUrl(consoleUrl);
  const targets = notify.map((text, index) => openTarget(text, index + 1, secret, base));
  return [...new Map(targets.map((target) => [target.key, target])).values()];
}

/**
 * Sends a sample alert to each target, once. It needs no chain.
 * @example
 * ```ts
 * import { sendTestAlert } from "sitemint";
 *
 * const [result] = await sendTestAlert({ notify: ["ntfy=http://127.0.0.1:8090/releases"] });
 * console.log(result?.error ?? "Delivered");
 * ```
 */
export async function sendTestAlert(
  options: NotifyOptions & { signal?: AbortSignal },
): Promise<{ target: string; delivered: boolean; error: string | undefined }[]> {
  const timestamp = new Date().toISOString();
  const alert: Alert = { id: alertId("test", timestamp, Math.random()), timestamp, type: "watcher.test", data: {} };
  return Promise.all(
    openTargets(options).map(async (target) => {
      const failure = await target.deliver([alert], options.signal);
      return { target: target.name, delivered: !failure, error: failure?.reason };
    }),
  );
}

function openTarget(text: string, position: number, secret: Buffer | undefined, base: string | undefined): AlertTarget {
  const { kind, channel, url } = parseTarget(text, position);
  const name = `${kind} at ${redactUrl(url.href)}`;
  const redact = redactor([url.href, channel.secretIn?.(url)]);

  const deliver: AlertTarget["deliver"] = async (alerts, signal) => {
    const [to, alert] = [new URL(url), alerts.at(-1) ?? alerts[0]];
    const isSummary = alerts.length > 1;
    const link = base && linkTo(base, siteOf(alert), isSummary ? undefined : versionOf(alert));
    const message = isSummary ? summaryOf(alerts) : messageOf(alert);
    const { body, headers } = channel.request(to, { ...message, alert, link }, secret);
    const posted = await postJson(to, JSON.stringify(body), { headers, signal });
    const { status, text: answer } = posted;
    const json = parseObject(answer);
    if (status >= 200 && status < 300 && channel.isAccepted?.(json) !== false) return undefined;
    const words = serverWords(json?.description ?? explanationIn(answer), redact);
    return {
      reason: status
        ? `${name} answered with HTTP ${status}${words && `: ${words}`}.`
        : `${name} cannot be reached (${words}).`,
      kind: channel.goneStatuses.includes(status) ? "gone" : [400, 413, 422].includes(status) ? "refused" : "failed",
      retryAfterMs: waitAskedFor(posted, json),
    };
  };
  return { name, key: id(`${kind} ${url.href}`).slice(2, 10), isChat: channel.isChat, paceMs: channel.paceMs, deliver };
}

/** The text is a secret, so an error names it by its position. */
function parseTarget(text: string, position: number): { kind: string; channel: Channel; url: URL } {
  const [, written = "webhook", address = ""] = /^(?:([a-z]+)\s*=)?(.*)$/is.exec(trimPasted(text)) ?? [];
  const [kind, url] = [written.toLowerCase(), asHttpUrl(address)];
  const channel = Object.hasOwn(CHANNELS, kind) ? CHANNELS[kind] : undefined;
  if (channel && url && channel.urlForm?.matches(url) !== false) return { kind, channel, url };
  const prefixed = Object.keys(CHANNELS).flatMap((other) => (other === "webhook" ? [] : `${other}=URL`));
  throw new SitemintError("input", "InvalidNotifyTarget", `Alert target number ${position} is not valid.`, {
    remedy:
      url && channel?.urlForm
        ? `Write it as ${kind}=${channel.urlForm.example}.`
        : `Give ${prefixed.join(", ")} or a webhook's bare URL, with https:// or http://.`,
  });
}

/** Slack and webhooks say it in a header, and Discord and Telegram in the body. */
function waitAskedFor({ retryAfterMs = 0 }: Posted, json: Record<string, unknown> | undefined): number {
  return Math.max(retryAfterMs, Number(json?.retry_after ?? asObject(json?.parameters)?.retry_after) * 1000 || 0);
}

function linkTo(base: string, site: string | undefined, version: number | undefined): string {
  return site ? `${base}#/site/${encodeURIComponent(site)}${version ? `/v${version}` : ""}` : `${base}#/`;
}

function parseConsoleUrl(text: string): string {
  const url = asHttpUrl(text);
  if (url && !url.username && !url.password && url.href.length <= MAX_CONSOLE_URL_LENGTH) {
    return url.href.replace(/#.*/s, "").replaceAll("|", "%7C");
  }
  throw new SitemintError("input", "InvalidConsoleUrl", "The console's address cannot go into an alert.", {
    remedy: `Give an https:// or http:// URL with no login, of at most ${MAX_CONSOLE_URL_LENGTH} characters.`,
  });
}

function parseSecret(text: string): Buffer {
  const encoded = /^(?:whsec_)?([A-Za-z0-9+/]+={0,2})$/.exec(trimPasted(text))?.[1] ?? "";
  const secret = Buffer.from(encoded, "base64");
  if (secret.length >= MIN_SECRET_BYTES) return secret;
  const message = `The webhook secret is not the base64 of ${MIN_SECRET_BYTES} bytes or more.`;
  throw new SitemintError("input", "InvalidNotifySecret", message);
}
