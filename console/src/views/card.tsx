import type { JSX } from "preact";
import { type Collection, getTokenImage } from "sitemint/core";
import { useLoad } from "../chain/load";

interface CardProps {
  collection: Collection;
  tokenId: number;
  label: string;
  /** Changes when the card may have. */
  revision: unknown;
}

/** The token's card. As an `img`, it runs nothing and loads nothing. An image at a URL is never fetched. */
export function Card({ collection, tokenId, label, revision }: CardProps): JSX.Element {
  const { value: image } = useLoad(() => getTokenImage({ collection, tokenId }), [tokenId, revision], Infinity);
  if (image?.startsWith("data:image/")) return <img class="card" src={image} alt="" />;
  return <span class="card" aria-hidden="true" data-initial={label.charAt(0).toUpperCase()} />;
}
