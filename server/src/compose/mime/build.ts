// Turns a draft into a message.
import type { Quadoption } from '../../muttrc/catalog/variable-spec.ts';
import type { Config } from '../../muttrc/config.ts';
import { UserError } from '../../system/user-error.ts';
import type { DraftContent, Outgoing } from '../draft.ts';
import { headersNamed, type ParsedDraft, parseDraft } from '../draft-text.ts';
import { defaultFcc } from '../hooks.ts';
import { bodyEntity, readLeaves } from './body.ts';
import type { Entity } from './entity.ts';
import { outerHeaders, unfinishedHeaders } from './outer-headers.ts';
import { noteFields } from './postponed-notes.ts';

/** Settles a quadoption, asking the user if it says to. */
export type Confirm = (question: string, setting: Quadoption) => Promise<boolean>;

const withoutAsking: Confirm = async (_question, setting) => setting.endsWith('yes');

function checked({ text }: DraftContent): ParsedDraft {
  const parsed = parseDraft(text);
  const [problem] = parsed.problems;
  if (!problem) return parsed;
  throw new UserError(`Line ${text.slice(0, problem.start).split('\n').length} of the draft: ${problem.message}.`);
}

/** The letters of the `Pgp:` and `Smime:` headers, without the keys that they name. */
function securityLetters(draft: ParsedDraft): string {
  const values = ['Pgp', 'Smime'].flatMap((name) => headersNamed(draft, name)).map(({ value }) => value);
  return values.join('').replace(/<[^<>]*>/g, '');
}

function message(fields: string, body: Entity): Buffer {
  return Buffer.concat([Buffer.from(`${fields}MIME-Version: 1.0\n`), body.bytes]);
}

/** An empty `Fcc:` asks for no copy. */
async function copyMailboxes(draft: DraftContent, config: Config): Promise<string[]> {
  const written = headersNamed(draft.text, 'Fcc').map(({ value }) => value);
  const delimiter = config.get('fcc_delimiter');
  const names = (written.length > 0 ? written : [await defaultFcc(config, draft.text)])
    .flatMap((value) => (delimiter ? value.split(delimiter) : value))
    .map((name) => config.expandPath(name.trim()));
  return [...new Set(names)].filter((name) => name !== '' && name !== '/dev/null');
}

/** `confirm` settles $send_multipart_alternative, $copy and $fcc_attach; without it each takes its default answer. */
export async function buildMessage(draft: DraftContent, config: Config, confirm = withoutAsking): Promise<Outgoing> {
  const parsed = checked(draft);
  if (/[esoab]/i.test(securityLetters(parsed))) {
    throw new UserError(
      'The draft asks for signing or encryption, which Lurcher cannot do. Remove its Pgp or Smime header to send it in clear.',
    );
  }
  if (config.get('crypt_autoencrypt') && headersNamed(parsed, 'Pgp').length === 0) {
    throw new UserError(
      '$crypt_autoencrypt asks for encryption, which Lurcher cannot do. Add the header "Pgp: C" to send this in clear.',
    );
  }
  const { sender, recipients, article, fields, blindField } = outerHeaders(parsed, config);
  const alternative =
    config.get('send_multipart_alternative_filter') !== '' &&
    !draft.parts['']?.groups?.some(({ subtype }) => subtype === 'alternative') &&
    (await confirm('Add an alternative version of the text?', config.get('send_multipart_alternative')));
  const { text, attachments } = await readLeaves(draft, config, { alternative });
  const body = bodyEntity([...text, ...attachments], config);
  const outgoing = { sender, recipients, ...(article && { article }), bytes: message(fields, body) };

  const mailboxes = await copyMailboxes(draft, config);
  if (mailboxes.length === 0 || !(await confirm('Keep a copy of this message?', config.get('copy')))) return outgoing;
  const isWhole =
    attachments.length === 0 || (await confirm('Keep the attachments in the copy?', config.get('fcc_attach')));
  const bytes = message(fields + blindField, isWhole ? body : bodyEntity(text, config));
  return { ...outgoing, copy: { bytes, mailboxes } };
}

/** The draft as a message for $postponed, which mutt can recall too. It need not be fit to send. */
export async function buildPostponed(draft: DraftContent, config: Config): Promise<Buffer> {
  const parsed = checked(draft);
  if (config.get('postpone_encrypt') && /[eb]/i.test(securityLetters(parsed))) {
    throw new UserError('$postpone_encrypt asks for this draft to be stored encrypted, which Lurcher cannot do.');
  }
  const { text, attachments } = await readLeaves(draft, config, { postponing: true });
  const fields = unfinishedHeaders(parsed, config) + noteFields(parsed, draft.origin, config);
  return message(fields, bodyEntity([...text, ...attachments], config));
}
