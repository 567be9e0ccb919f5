// What a mailing list says that its readers can do (RFC 2369).
import { type Decoding, findHeader, type Header, parseHeaders, unfoldedText } from './headers.ts';

export const listActions = ['help', 'post', 'subscribe', 'unsubscribe', 'archive', 'owner'] as const;

export type ListAction = (typeof listActions)[number];

export type ListLinks = Partial<Record<ListAction, string>>;

/** Blanks within the brackets mean nothing, and comments are passed over (section 2). */
function urlsIn(headers: Header[], action: ListAction, decoding: Decoding): string[] {
  const header = findHeader(headers, `list-${action}`);
  const value = header ? unfoldedText(header.raw, decoding) : '';
  return [...value.matchAll(/\([^()]*\)|<([^<>]*)>/g)].map(([, url = '']) => url.replace(/[\s\p{C}]/gu, ''));
}

/** For each action its first mailto: link, else its first web link. Other schemes could start any program. */
export function listLinksOf(message: Uint8Array, decoding: Decoding): ListLinks {
  const headers = parseHeaders(message);
  const links: ListLinks = {};
  for (const action of listActions) {
    const urls = urlsIn(headers, action, decoding);
    const link = urls.find((url) => /^mailto:./i.test(url)) ?? urls.find((url) => /^https?:\/\/./i.test(url));
    if (link) links[action] = link;
  }
  return links;
}

/** The address that unsubscribes with one request (RFC 8058), spelt so that its host cannot be mistaken. */
export function oneClickUrlOf(message: Uint8Array, decoding: Decoding): string | undefined {
  const headers = parseHeaders(message);
  const offer = findHeader(headers, 'list-unsubscribe-post');
  if (!offer || !/List-Unsubscribe=One-Click/i.test(unfoldedText(offer.raw, decoding))) return undefined;
  const written = urlsIn(headers, 'unsubscribe', decoding).find((url) => /^https:\/\//i.test(url) && URL.canParse(url));
  const url = written === undefined ? undefined : new URL(written);
  return url && url.origin + url.pathname + url.search;
}
