// The expandos of $attach_format, and of $message_format for an attached message.
import { type Expando, type Expandos, renderFormat } from '../../format/render.ts';
import { formatDate } from '../../format/strftime.ts';
import { type Address, formatAddress } from '../../message/address.ts';
import { parseDate } from '../../message/date.ts';
import { wasDeleted } from '../../message/delete-parts.ts';
import { type Envelope, envelopeOf } from '../../message/envelope.ts';
import { decodingOf, findHeader, unfoldedText } from '../../message/headers.ts';
import { isAttachedMessage, type Part, parseMessage, partBytes } from '../../message/mime.ts';
import type { Config } from '../../muttrc/config.ts';
import { formatOf, sizeText } from '../../mailbox/expandos/format-settings.ts';
import { type Entry, treeOf } from './entries.ts';

export interface ShownPart extends Entry {
  config: Config;
  tagged: boolean;
  deleted: boolean;
  /** The parts of the message that the `attachments` rules count. */
  counted: ReadonlySet<Part>;
}

interface AttachedMessage {
  config: Config;
  message: Part;
  envelope: Envelope;
}

function dateText({ config, message }: AttachedMessage, format: string, inSendersZone: boolean): string {
  const header = findHeader(message.headers, 'date');
  const date = header && parseDate(unfoldedText(header.raw, decodingOf(config)));
  return date ? formatDate(format, date.seconds, inSendersZone ? date.zone : undefined) : '';
}

const nameOf = ([first]: Address[]) => first?.name || first?.address || '';
const listOf = (addresses: Address[]) => addresses.map(formatAddress).join(', ');
const author: Expando<AttachedMessage> = { value: ({ envelope }) => nameOf(envelope.from) };

/** An attached message is in no mailbox, so it has only what its headers say. */
const attachedMessageExpandos: Expandos<AttachedMessage> = {
  a: { value: ({ envelope }) => envelope.from[0]?.address ?? '' },
  c: { value: ({ config, message }) => sizeText(config, message.end - message.bodyStart) },
  d: { value: (each) => dateText(each, each.config.get('date_format'), true) },
  D: { value: (each) => dateText(each, each.config.get('date_format'), false) },
  f: { value: ({ envelope }) => listOf(envelope.from) },
  F: author,
  i: { value: ({ envelope }) => envelope.messageId },
  L: author,
  n: author,
  r: { value: ({ envelope }) => listOf(envelope.to) },
  R: { value: ({ envelope }) => listOf(envelope.cc) },
  s: { value: ({ envelope }) => envelope.subject },
  t: { value: ({ envelope }) => nameOf(envelope.to) },
  y: { value: ({ envelope }) => envelope.label },
  '{': { value: (each, format) => dateText(each, format, true) },
  '[': { value: (each, format) => dateText(each, format, false) },
};

/** '' for a part that says nothing of itself. */
export function describePart(part: Part, config: Config): string {
  if (wasDeleted(part)) return `(deleted) ${parseMessage(partBytes(part), decodingOf(config)).filename}`.trimEnd();
  const message = isAttachedMessage(part) ? part.children[0] : undefined;
  if (part.description || !message) return part.description || part.filename;
  const { format, longNames } = formatOf(config, 'index_format', config.get('message_format'));
  const subject = { config, message, envelope: envelopeOf(message.headers, decodingOf(config)) };
  const options = { width: Number.POSITIVE_INFINITY, longNames, host: config };
  return renderFormat(format, attachedMessageExpandos, subject, options).text || part.filename;
}

function countWithin(part: Part, counted: ReadonlySet<Part>): number {
  return part.children.reduce((sum, child) => sum + countWithin(child, counted), counted.has(part) ? 1 : 0);
}

const isText = (part: Part) => part.type.startsWith('text/');

function mark(isSet: (shown: ShownPart) => boolean, set: string, unset = ' '): Expando<ShownPart> {
  return { value: (shown) => (isSet(shown) ? set : unset), isSet, style: 'flags' };
}

const fileName: Expando<ShownPart> = { value: ({ part }) => part.filename, style: 'attachment' };

export const attachExpandos: Expandos<ShownPart> = {
  c: mark(({ part }) => isText(part), 'c', 'n'),
  C: { value: ({ part }) => (isText(part) ? (part.parameters.charset ?? 'us-ascii').toLowerCase() : ''), style: 'dim' },
  d: {
    value({ part, config }) {
      const text = describePart(part, config);
      return [text ? { text } : { text: '<no description>', style: 'dim' }];
    },
    isSet: ({ part, config }) => describePart(part, config) !== '',
  },
  D: mark(({ deleted }) => deleted, 'D'),
  e: { value: ({ part }) => part.encoding, style: 'dim' },
  f: fileName,
  F: fileName,
  I: { value: ({ part }) => (part.disposition === 'inline' ? 'I' : 'A'), style: 'flags' },
  m: { value: ({ part }) => part.type.split('/')[0] ?? '' },
  M: { value: ({ part }) => part.type.split('/')[1] ?? '' },
  n: { value: ({ number }) => number, style: 'number' },
  Q: mark(({ part, counted }) => counted.has(part), 'Q'),
  s: { value: ({ config, part }) => sizeText(config, part.end - part.bodyStart), style: 'size' },
  t: mark(({ tagged }) => tagged, '*'),
  T: { value: (shown) => treeOf(shown, shown.config.get('ascii_chars')), style: 'tree' },
  // Only a file that is being sent can be marked for removal.
  u: mark(() => false, '-'),
  X: { value: ({ part, counted }) => countWithin(part, counted), style: 'size' },
};
