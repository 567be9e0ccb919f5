// An HTML part as a page that runs nothing and fetches nothing. The list of what may stay and the page's policy would
// each see to that alone.
import sanitize from 'sanitize-html';
import { type Decoding, findHeader, unfoldedText } from './headers.ts';
import { type Part, partBytes, partText } from './mime.ts';

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'";
/** One image may be named any number of times. */
const MAX_IMAGE_CHARACTERS = 64 << 20;
const MAX_DEPTH = 200;
const IMAGE_TYPE = /^image\/(?:png|jpeg|gif|webp|avif|bmp)$/;

const layout =
  'style align valign width height bgcolor color border cellpadding cellspacing colspan rowspan dir lang title face size start';
const properties =
  `color background-color background font font-family font-size font-style font-weight line-height text-align
  text-decoration text-transform vertical-align white-space display width height max-width min-width border-radius
  border-collapse list-style-type float clear`.split(/\s+/);
const sided = ['margin', 'padding', 'border'].flatMap((name) =>
  ['', '-top', '-right', '-bottom', '-left'].map((side) => name + side),
);
/** No escapes, and no function but a colour's. */
const inertValue = /^(?:[\w\s#%.,'"!/-]|rgba?\([\d\s%.,]*\))*$/;

const escaped = (text: string) => text.replaceAll(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

function imagesIn(parts: Part[], decoding: Decoding): Map<string, Part> {
  return new Map(
    parts.flatMap((part) => {
      const id = IMAGE_TYPE.test(part.type) && findHeader(part.headers, 'content-id');
      return id ? [[`cid:${unfoldedText(id.raw, decoding).replaceAll(/[<>\s]/g, '')}`, part]] : [];
    }),
  );
}

export function htmlPage(html: Part, parts: Part[], title: string, decoding: Decoding): string {
  const images = imagesIn(parts, decoding);
  let room = MAX_IMAGE_CHARACTERS;
  let blocked = 0;
  const sourceOf = (written = '') => {
    const part = images.get(written.trim().replace(/^cid:/i, 'cid:').replaceAll('%40', '@'));
    const source = part && room > 0 ? `data:${part.type};base64,${partBytes(part).toString('base64')}` : written;
    room -= source.length;
    return IMAGE_TYPE.test(/^data:([^;]*);base64,/.exec(source)?.[1] ?? '') ? source : undefined;
  };
  const body = sanitize(partText(html, decoding), {
    allowedTags: [...sanitize.defaults.allowedTags, 'img', 'font', 'center', 'del', 'ins', 'strike', 'big'],
    nonTextTags: ['script', 'style', 'textarea', 'option', 'title', 'noscript', 'xmp'],
    allowedAttributes: { '*': layout.split(' '), a: ['href', 'rel'], img: ['src', 'alt'] },
    allowedStyles: { '*': Object.fromEntries([...properties, ...sided].map((name) => [name, [inertValue]])) },
    allowedSchemes: ['http', 'https', 'mailto'],
    allowedSchemesByTag: { img: ['data'] },
    nestingLimit: MAX_DEPTH,
    transformTags: {
      a(tagName, { href = '', ...rest }) {
        const link = /^(?:https?:\/\/|mailto:)/i.test(href.trim()) && { href, title: href, rel: 'noreferrer' };
        return { tagName, attribs: { ...rest, ...link } };
      },
      img(tagName, { src, ...rest }) {
        const source = sourceOf(src);
        if (source) return { tagName, attribs: { ...rest, src: source } };
        blocked++;
        return { tagName: 'span', attribs: {}, text: rest.alt ?? '' };
      },
    },
  });
  return [
    '<!doctype html>',
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${POLICY}">`,
    '<meta http-equiv="x-dns-prefetch-control" content="off">',
    `<title>${escaped(title)}</title>`,
    // Mail is designed for white paper, whatever the editor's theme.
    '<style>html, body { background: #fff; color: #111 } body { font: 15px/1.45 sans-serif; margin: 0; padding: 16px }',
    'a { color: #0645ad } img { max-width: 100%; max-height: none } blockquote, code { background: none; color: inherit }</style>',
    ...(blocked > 0 ? [`<p style="color: #555; font-size: 12px">Remote images left out: ${blocked}</p>`] : []),
    body,
    '',
  ].join('\n');
}
