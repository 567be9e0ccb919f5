// What the spam filter sees of a message. Stored training holds these numbers, so a change here needs a new format.
import { type Decoding, headerText } from '../../message/headers.ts';
import { type Part, parseMessage, partText } from '../../message/mime.ts';

const MAX_TEXT = 1 << 16;
const MAX_TOKENS = { header: 2000, body: 8000 };
const WORD = /[\p{L}\p{N}$][\p{L}\p{N}$'._-]{0,200}[\p{L}\p{N}]!?/gu;
/** Scripts that put no spaces between words are taken two characters at a time. */
const UNSPACED = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]/u;

/** Dates, and what mailboxes, mail readers and other filters add. */
const unseenHeaders =
  /^(?:(?:delivery-|resent-)?date|(?:x-)?status|content-length|lines|x-(?:keywords|label|uidl?|imap\w*|spam-.*|bogosity))$/;
/** A list adds a dozen of these, which would vouch for all the spam that it lets through. */
const listHeaders = /^(?:list-|x-beenthere|errors-to|x-mailman|precedence|sender|return-path|delivered-to)/;
/** How these are laid out tells which program wrote them. */
const shapedHeaders = /^(?:date|message-id|from|to|content-type)$/;

type Found = Record<keyof typeof MAX_TOKENS, Set<string>>;

export const isFromHeader = (token: number): boolean => (token & 1) === 1;

/** FNV-1a, with the lowest bit saying where it is from. */
function hashOf(token: string, lowBit: number): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < token.length; at++) hash = Math.imul(hash ^ token.charCodeAt(at), 0x01000193);
  return ((hash & ~1) | lowBit) >>> 0;
}

function wordsIn(text: string, minLength = 3): string[] {
  return (text.slice(0, MAX_TEXT).match(WORD) ?? []).flatMap((word) => {
    if (UNSPACED.test(word)) return Array.from(word.slice(1), (_, at) => word.slice(at, at + 2));
    return word.length < minLength || word.length > 40 || /^\d+$/.test(word) ? [] : word;
  });
}

const shapeOf = (text: string) =>
  text
    .slice(0, 500)
    .replaceAll(/[a-z]+/g, 'a')
    .replaceAll(/[A-Z]+/g, 'A')
    .replaceAll(/\d+/g, '9')
    .slice(0, 30);

function addHeaders({ headers }: Part, decoding: Decoding, found: Set<string>): void {
  let previous = '';
  for (const { name, raw } of headers) {
    const field = name.toLowerCase();
    const text = headerText(raw, decoding);
    if (shapedHeaders.test(field)) found.add(`${field}~${shapeOf(text)}`);
    if (unseenHeaders.test(field)) continue;
    found.add(`${previous}>${name}`);
    previous = name;
    if (!listHeaders.test(field)) for (const word of ['', ...wordsIn(text)]) found.add(`${field}:${word}`);
  }
}

function addText(text: string, isHtml: boolean, { header, body }: Found): void {
  // Comments go without a trace, since spam hides words by cutting them with one.
  const shown = isHtml ? text.replaceAll(/<!--[^>]{0,200}>/g, '').replaceAll(/<[^<>]*>/g, ' ') : text;
  for (const word of wordsIn(shown).slice(0, 3000)) body.add(word);
  const words = wordsIn(shown.toLowerCase(), 2).slice(0, 1500);
  for (const [place, word] of words.slice(1).entries()) body.add(`${words[place]} ${word}`);
  for (const word of isHtml ? wordsIn(text.match(/<[^<>]*>/g)?.join(' ') ?? '') : []) body.add(`<${word}`);
  // Where a message leads says who is behind it, as its headers do.
  for (const [, host] of text.matchAll(/https?:\/\/([\w.-]{1,80})/g)) header.add(`//${host}`);
}

function addPart(part: Part, decoding: Decoding, found: Found): void {
  addHeaders(part, decoding, found.header);
  for (const child of part.children) addPart(child, decoding, found);
  if (part.children.length > 0 || !part.type.startsWith('text/') || found.body.size >= MAX_TOKENS.body) return;
  addText(partText(part, decoding).slice(0, MAX_TEXT), part.type === 'text/html', found);
}

/** Encrypted parts stay shut, so that no trace of their text reaches the training. */
export function tokensOf(message: Uint8Array): Uint32Array {
  const decoding: Decoding = { assumed: [] };
  const found: Found = { header: new Set(), body: new Set() };
  addPart(parseMessage(message, decoding), decoding, found);
  const hashes = (where: keyof Found) =>
    [...found[where]].slice(0, MAX_TOKENS[where]).map((token) => hashOf(token, Number(where === 'header')));
  return Uint32Array.from(new Set([...hashes('header'), ...hashes('body')]));
}
