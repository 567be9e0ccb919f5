// What a draft carries over from other mail as attachments.
import { decodedCopy } from '../../message/decode.ts';
import { safeFileName } from '../../message/file-name.ts';
import { isAttachedMessage, isMultipart, type Part, partBytes } from '../../message/mime.ts';
import { isReadable } from '../../message/render/index.ts';
import type { Config } from '../../muttrc/config.ts';
import { printable } from '../../text/printable.ts';
import type { DraftStart } from '../draft.ts';
import type { Original } from './original.ts';

export type Enclosure = DraftStart['enclosures'][number];

/** What mailboxes and mail programs note in a message for themselves. */
const LOCAL_FIELD = /^(?:status|x-status|content-length|lines|x-label|x-keywords|x-uid|x-mutt-.*)$/i;
const SIGNATURE_TYPE = /^application\/(?:x-)?(?:pgp|pkcs7)-signature$/;

/** The parts that cannot be quoted as text. */
export function filesIn(part: Part): Part[] {
  if (isMultipart(part) || isAttachedMessage(part)) return part.children.flatMap(filesIn);
  return isReadable(part) || SIGNATURE_TYPE.test(part.type) ? [] : [part];
}

function typeOf({ type, parameters }: Part): string {
  const kept = (['charset', 'method', 'format', 'delsp'] as const).flatMap((name) => {
    const value = parameters[name];
    return value && /^[\w.:+-]+$/.test(value) ? [`${name}=${value}`] : [];
  });
  return [printable(type), ...kept].join('; ');
}

/** A multipart gives one enclosure for each part within it. */
export function partEnclosures(part: Part): Enclosure[] {
  if (isMultipart(part)) return part.children.flatMap(partEnclosures);
  const name = safeFileName(part.filename) || (isAttachedMessage(part) ? 'message.eml' : 'part');
  const keepCharset = part.parameters.charset !== undefined;
  const options = { type: typeOf(part), disposition: part.disposition, ...(keepCharset && { keepCharset }) };
  return [{ name, bytes: partBytes(part), description: printable(part.description), options }];
}

function withoutLocalFields({ source, headers }: Part): Buffer {
  const pieces: Buffer[] = [];
  let from = 0;
  for (const { start, end } of headers.filter(({ name }) => LOCAL_FIELD.test(name))) {
    pieces.push(source.subarray(from, start));
    from = end;
  }
  return Buffer.concat([...pieces, source.subarray(from)]);
}

export async function messageEnclosure(config: Config, { root, envelope }: Original): Promise<Enclosure> {
  const whole = withoutLocalFields(root);
  const isDecoded = config.get('mime_forward_decode');
  return {
    name: 'message.eml',
    bytes: isDecoded ? await decodedCopy(whole, config, { weed: config.get('weed') }) : whole,
    description: printable(envelope.subject),
    options: { type: 'message/rfc822', disposition: 'inline' },
  };
}
