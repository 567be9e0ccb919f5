// Writes header fields: folding (RFC 5322, 2.2.3), encoded words (RFC 2047) and parameters (RFC 2231).
import type { Address } from '../../message/address.ts';
import type { Parameters } from '../../message/parameters.ts';
import type { Config } from '../../muttrc/config.ts';
import { UserError } from '../../system/user-error.ts';
import { encodeForSending, encodeIn } from './send-charset.ts';
import { hexEscape, MAX_LINE } from './transfer.ts';

/** RFC 2047, 2: for a line that holds an encoded word. */
const MAX_ENCODED_LINE = 76;
/** A longer word is encoded, which lets it be split. */
const MAX_PLAIN_WORD = 900;
const MAX_SECTION = 72;

const quoted = (text: string) => `"${text.replace(/["\\]/g, '\\$&')}"`;

/** Folds fall only on lone spaces, because many readers shrink the blanks around a fold to one. */
const wordsOf = (text: string) => text.split(/(?<=\S) (?=\S)/);

/** A whole field, with a space or a fold between its words. */
export function foldedField(name: string, words: string[], config: Config): string {
  const width = Math.min(Math.max(config.get('wrap_headers'), 78), MAX_LINE);
  const lines: string[] = [];
  let line = `${name}:`;
  for (const [n, word] of words.entries()) {
    const longer = `${line} ${word}`;
    const limit = n === 0 ? MAX_LINE : longer.includes('=?') ? MAX_ENCODED_LINE : width;
    if (Buffer.byteLength(longer) > limit) lines.push(line);
    line = Buffer.byteLength(longer) > limit ? ` ${word}` : longer;
    if (Buffer.byteLength(line) > MAX_LINE || /[\0\r\n]/.test(word)) {
      throw new UserError(`Cannot write the ${name} header: it has a control character, or a word too long for mail.`);
    }
  }
  return `${[...lines, line].join('\n')}\n`;
}

/** These few characters may stand for themselves even in a name (RFC 2047, 5). */
const qEncoded = (bytes: Buffer) =>
  bytes
    .toString('latin1')
    .replace(/[^a-zA-Z\d!*+/ -]/g, hexEscape)
    .replaceAll(' ', '_');

/** Each word holds whole characters, and the first fits after `column` characters. */
function encodedWords(text: string, column: number, config: Config): string[] {
  const { charset, bytes } = encodeForSending(text, config);
  const useQ = qEncoded(bytes).length <= bytes.length * 1.6;
  const encode = (piece: string) => {
    const content = encodeIn(piece, charset) ?? Buffer.from(piece);
    return useQ ? `=?${charset}?Q?${qEncoded(content)}?=` : `=?${charset}?B?${content.toString('base64')}?=`;
  };
  const words: string[] = [];
  let piece = '';
  for (const character of text) {
    if (piece && encode(piece + character).length > MAX_ENCODED_LINE - (words.length === 0 ? column : 1)) {
      words.push(encode(piece));
      piece = '';
    }
    piece += character;
  }
  return [...words, encode(piece)];
}

const isPlain = (word: string) => word.length <= MAX_PLAIN_WORD && /^[\t -~]*$/.test(word);
const needsEncoding = (word: string) => !isPlain(word) || word.includes('=?');

/** Free text. The words before and after those that need encoding stay readable, for list tags and filters. */
export function textField(name: string, text: string, config: Config): string {
  const words = wordsOf(text);
  const first = words.findIndex(needsEncoding);
  if (first < 0) return foldedField(name, words, config);
  const end = words.findLastIndex(needsEncoding) + 1;
  const encoded = encodedWords(words.slice(first, end).join(' '), first === 0 ? name.length + 2 : 1, config);
  return foldedField(name, [...words.slice(0, first), ...encoded, ...words.slice(end)], config);
}

/** A field whose syntax is not ours to know. Where it can go as written, it does. */
export function otherField(name: string, value: string, config: Config): string {
  const words = wordsOf(value);
  return words.every(isPlain) ? foldedField(name, words, config) : textField(name, value, config);
}

function phraseWords(phrase: string, column: number, config: Config): string[] {
  if (needsEncoding(phrase) || quoted(phrase).length > MAX_PLAIN_WORD) return encodedWords(phrase, column, config);
  return /[()<>@,;:\\".[\]\t]|^ | $| {2}/.test(phrase) ? [quoted(phrase)] : phrase.split(' ');
}

export function addressField(name: string, addresses: Address[], config: Config): string {
  const words: string[] = [];
  const addPhrase = (phrase: string) => words.push(...phraseWords(phrase, words.length ? 1 : name.length + 2, config));
  const append = (mark: string) => {
    const last = words.pop() ?? '';
    // RFC 2047, 5: an encoded word may not touch a special character.
    words.push(...(last.endsWith('?=') ? [last, mark] : [last + mark]));
  };
  for (const [n, { name: person, address, group }] of addresses.entries()) {
    if (group !== undefined && addresses[n - 1]?.group !== group) {
      addPhrase(group);
      append(':');
    }
    if (person && (address || group === undefined)) addPhrase(person);
    if (address) words.push(person ? `<${address}>` : address);
    if (group !== undefined && addresses[n + 1]?.group !== group) append(';');
    if (n < addresses.length - 1) append(',');
  }
  return foldedField(name, words, config);
}

const percentEncoded = (character: string) =>
  Buffer.from(character)
    .toString('latin1')
    .replace(/[^\w.+-]/g, (byte) => hexEscape(byte).replace('=', '%'));

/** UTF-8 whatever $send_charset says: some readers know no other charset in a parameter. */
function parameterWords(name: string, value: string): string[] {
  if (/^[ -~]*$/.test(value) && !value.includes('=?')) {
    const word = `${name}=${/^[\w.+-]+$/.test(value) && name !== 'filename' ? value : quoted(value)}`;
    if (word.length <= MAX_PLAIN_WORD) return [word];
  }
  const sections: string[] = [];
  let section = "utf-8''";
  for (const piece of Array.from(value, percentEncoded)) {
    if (`${name}*00*=${section}${piece}`.length > MAX_SECTION) {
      sections.push(section);
      section = '';
    }
    section += piece;
  }
  if (sections.length === 0) return [`${name}*=${section}`];
  return [...sections, section].map((each, n) => `${name}*${n}*=${each}`);
}

/** Content-Type or Content-Disposition. */
export function parameterField(name: string, value: string, parameters: Parameters, config: Config): string {
  const words = [
    value,
    ...Object.entries(parameters).flatMap(([key, each]) => (each === undefined ? [] : parameterWords(key, each))),
  ];
  const separated = words.map((word, n) => (n < words.length - 1 ? `${word};` : word));
  return foldedField(name, separated, config);
}

/** A type as `PartOptions` holds it. */
export function typeText(type: string, parameters: Parameters): string {
  const written = Object.entries(parameters).flatMap(([name, value]) =>
    value === undefined ? [] : `${name}=${/^[\w.+-]+$/.test(value) ? value : quoted(value.replace(/\p{Cc}/gu, ' '))}`,
  );
  return [type, ...written].join('; ');
}
