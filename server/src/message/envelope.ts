import { type Address, headerAddresses } from './address.ts';
import { parseDate } from './date.ts';
import { type Decoding, type Header, headerText, parseHeaders, unfoldedText } from './headers.ts';
import { parseMessageIds } from './ids.ts';
import { parseContentType } from './parameters.ts';
import { type Security, securityOf } from './security.ts';

/** A missing header gives '' or an empty list. Text is decoded, and may hold control characters. */
export interface Envelope {
  subject: string;
  from: Address[];
  sender: Address[];
  replyTo: Address[];
  to: Address[];
  cc: Address[];
  bcc: Address[];
  /** Mail-Followup-To. */
  followupTo: Address[];
  /** The bare address. */
  returnPath: string;
  messageId: string;
  /** In the order written, as are `references`. */
  inReplyTo: string[];
  references: string[];
  label: string;
  organization: string;
  newsgroups: string;
  commentTo: string;
  /** The `mailto:` URL of List-Post. */
  listPost: string;
  /** Lower-case `type/subtype`. */
  contentType: string;
  security: Security;
  /** Unix time. */
  expires?: number;
  supersedes: string;
}

type Reader = (envelope: Envelope, raw: Uint8Array, decoding: Decoding) => void;
type FieldOf<T> = { [Name in keyof Envelope]-?: Envelope[Name] extends T ? Name : never }[keyof Envelope];

/** Repeated address headers add up. */
const addresses =
  (field: FieldOf<Address[]>): Reader =>
  (envelope, raw, decoding) => {
    for (const address of headerAddresses(raw, decoding)) envelope[field].push(address);
  };

/** Of repeated text headers, the first counts. */
const text =
  (field: FieldOf<string>, read = headerText): Reader =>
  (envelope, raw, decoding) => {
    envelope[field] ||= read(raw, decoding);
  };

const ids =
  (field: FieldOf<string[]>): Reader =>
  (envelope, raw, decoding) => {
    envelope[field] = parseMessageIds(unfoldedText(raw, decoding));
  };

const firstId = (raw: Uint8Array, decoding: Decoding) => parseMessageIds(unfoldedText(raw, decoding))[0] ?? '';

const readers = new Map<string, Reader>([
  ['subject', text('subject')],
  ['from', addresses('from')],
  ['sender', addresses('sender')],
  ['reply-to', addresses('replyTo')],
  ['to', addresses('to')],
  ['apparently-to', addresses('to')],
  ['cc', addresses('cc')],
  ['bcc', addresses('bcc')],
  ['mail-followup-to', addresses('followupTo')],
  ['return-path', text('returnPath', (raw, decoding) => headerAddresses(raw, decoding)[0]?.address ?? '')],
  ['message-id', text('messageId', firstId)],
  ['in-reply-to', ids('inReplyTo')],
  ['references', ids('references')],
  ['x-label', text('label')],
  ['organization', text('organization')],
  ['newsgroups', text('newsgroups')],
  ['x-comment-to', text('commentTo')],
  ['list-post', text('listPost', (raw, decoding) => /<(mailto:[^<>]*)>/i.exec(unfoldedText(raw, decoding))?.[1] ?? '')],
  ['supersedes', text('supersedes', firstId)],
  [
    'expires',
    (envelope, raw, decoding) => {
      envelope.expires = parseDate(unfoldedText(raw, decoding))?.seconds;
    },
  ],
  [
    'content-type',
    (envelope, raw, decoding) => {
      if (envelope.contentType) return;
      const { type, parameters } = parseContentType(unfoldedText(raw, decoding), decoding);
      envelope.contentType = type;
      envelope.security = securityOf(type, parameters);
    },
  ],
]);

/** The lower-case names of the headers that an envelope is made from. */
export const envelopeHeaders: string[] = [...readers.keys()];

export function envelopeOf(headers: Header[], decoding: Decoding): Envelope {
  const envelope: Envelope = {
    subject: '',
    from: [],
    sender: [],
    replyTo: [],
    to: [],
    cc: [],
    bcc: [],
    followupTo: [],
    returnPath: '',
    messageId: '',
    inReplyTo: [],
    references: [],
    label: '',
    organization: '',
    newsgroups: '',
    commentTo: '',
    listPost: '',
    contentType: '',
    security: { signed: false, encrypted: false, keys: false },
    supersedes: '',
  };
  for (const header of headers) readers.get(header.name.toLowerCase())?.(envelope, header.raw, decoding);
  envelope.contentType ||= 'text/plain';
  return envelope;
}

export function parseEnvelope(headerBytes: Uint8Array, decoding: Decoding): Envelope {
  return envelopeOf(parseHeaders(headerBytes), decoding);
}
