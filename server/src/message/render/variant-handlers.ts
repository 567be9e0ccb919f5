// Messages that come in several versions: `$preferred_languages` and `$show_multipart_alternative`.
import { findHeader, headerText } from '../headers.ts';
import type { Part } from '../mime.ts';
import type { Handlers, Rendering } from './handler.ts';
import { joinSections, marker, quoted } from './markers.ts';
import { multipartHandlers, partSections } from './multipart-handlers.ts';

function languagesOf({ headers }: Part, { decoding }: Rendering): string[] {
  const header = findHeader(headers, 'content-language');
  return header
    ? (headerText(header.raw, decoding)
        .toLowerCase()
        .match(/[\w-]+/g) ?? [])
    : [];
}

export const variantHandlers: Handlers = {
  /** RFC 8255. Where no version is in a preferred language, all of them show. */
  async 'multipart/multilingual'(part, rendering) {
    const preferred =
      rendering.config
        .get('preferred_languages')
        .toLowerCase()
        .match(/[\w-]+/g) ?? [];
    const [choice] = preferred.flatMap((wanted) =>
      part.children.filter((child) => languagesOf(child, rendering).some((tag) => `${tag}-`.startsWith(`${wanted}-`))),
    );
    return joinSections(await partSections(part, choice ? [choice] : part.children, rendering));
  },

  async 'multipart/alternative'(part, rendering) {
    const lines = (await multipartHandlers['multipart/alternative']?.(part, rendering)) ?? [];
    if (rendering.config.get('show_multipart_alternative') !== 'info') return lines;
    return joinSections([lines, [marker(`Versions: ${part.children.map(({ type }) => quoted(type)).join(', ')}`)]]);
  },
};
