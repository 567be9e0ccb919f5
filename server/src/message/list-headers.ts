// What a mailing list says that its readers can do (RFC 2369).
import { type Decoding, findHeader, parseHeaders, unfoldedText } from './headers.ts';

export const listActions = ['help', 'post', 'subscribe', 'unsubscribe', 'archive', 'owner'] as const;

export type ListAction = (typeof listActions)[number];

export type ListLinks = Partial<Record<ListAction, string>>;

/** For each action its first mailto: link, else its first web link. Other schemes could start any program. */
export function listLinksOf(message: Uint8Array, decoding: Decoding): ListLinks {
  const headers = parseHeaders(message);
  const links: ListLinks = {};
  for (const action of listActions) {
    const header = findHeader(headers, `list-${action}`);
    const value = header ? unfoldedText(header.raw, decoding) : '';
    // Blanks within the brackets mean nothing, and comments are passed over (section 2).
    const urls = [...value.matchAll(/\([^()]*\)|<([^<>]*)>/g)].map(([, url = '']) => url.replace(/[\s\p{C}]/gu, ''));
    const link = urls.find((url) => /^mailto:./i.test(url)) ?? urls.find((url) => /^https?:\/\/./i.test(url));
    if (link) links[action] = link;
  }
  return links;
}
