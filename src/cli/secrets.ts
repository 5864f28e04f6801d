import { conceal, secretParts } from "../core/redact";
import { inputError } from "./failure";
import type { Environment } from "./host";

const MASK = "[hidden]";
// Masking a shorter secret would mangle ordinary words, and give it away by doing so.
const MIN_LENGTH = 12;
const URLS = /(?:https?|wss?):\/\/(?:([^\s/]*)@)?[^\s,]*/gi;

/** Masks secrets in output. No message is meant to hold one, but servers and mistyped arguments can echo them. */
export class Secrets {
  private readonly known = new Set<string>();
  private readonly suspected = new Set<string>();
  private readonly urls = new Set<string>();

  constructor(private readonly args: readonly string[]) {
    for (const argument of args) {
      // A key with a character lost or added is still nearly a key.
      for (const key of argument.match(/[0-9a-f]{56,}/gi) ?? []) this.suspected.add(key);
      this.suspectUrls(argument);
    }
  }

  learn(env: Environment): void {
    for (const [name, value = ""] of Object.entries(env)) {
      if (!name.startsWith("SITEMINT_")) continue;
      if (name.endsWith("_KEY")) this.add(value.trim().replace(/^["']?(0x)?|["']$/gi, ""));
      else if (name.endsWith("_PASSWORD")) this.add(value);
      else if (name.endsWith("_SECRET")) this.add(value.trim().replace(/^whsec_/, ""));
      else if (name.endsWith("_TOKEN")) value.split(/[\s,]+/).forEach((token) => this.add(token));
      else this.suspectUrls(value);
    }
  }

  /** Masks a private key, and throws if an argument holds it: as a commit or a description it would go on chain. */
  addKey(text: string): void {
    const key = /[0-9a-f]{64}/i.exec(text)?.[0].toLowerCase();
    if (!key) return;
    this.add(key);
    if (this.args.some((argument) => argument.toLowerCase().includes(key))) {
      const remedy = "Take it out, and out of the shell's history. A key is never given as an argument.";
      throw inputError("SecretInArgument", "An argument holds your private key.", remedy);
    }
  }

  add(secret: string): void {
    if (secret.length >= MIN_LENGTH) this.known.add(secret);
  }

  /** Every key, password and token of this run, and every URL that may hold one. */
  held(): string[] {
    return [...this.known, ...this.urls];
  }

  hide(text: string): string {
    return conceal(text, this.known, MASK);
  }

  /** Also hides what only may be a secret, such as an argument that is either a commit or a key. For errors. */
  hideSuspected(text: string): string {
    return conceal(this.hide(text), this.suspected, MASK);
  }

  private suspectUrls(text: string): void {
    for (const [url, login = ""] of text.matchAll(URLS)) {
      this.urls.add(url);
      // With its @, a login is hidden however short it is, and in a URL that is mistyped too.
      if (login.length > 3) this.suspected.add(`${login}@`);
      const parts = secretParts(url.replace(/\/\/[^/?#]*/, "//host"));
      for (const part of parts) if (part.length >= MIN_LENGTH) this.suspected.add(part);
    }
  }
}
