const DOMAIN = /^(?=.{1,253}$)(?:(?!-)[a-z0-9_-]{1,63}(?<!-)\.)+[a-z][a-z0-9-]{1,62}$/;

/** A DNS name of two labels or more, in lower case and Punycode, with no final dot. Undefined for any other text. */
export function asDomain(text: string): string | undefined {
  if (/[\s/\\:@?#%]/.test(text) || !URL.canParse(`http://${text}`)) return undefined;
  const domain = new URL(`http://${text}`).hostname.replace(/\.$/, "");
  return DOMAIN.test(domain) ? domain : undefined;
}
