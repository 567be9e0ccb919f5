// What a postponed message remembers beyond its content, in the headers that mutt reads and then removes.
import type { Config } from '../../muttrc/config.ts';
import type { Origin } from '../draft.ts';
import { headerOf, type ParsedDraft } from '../draft-text.ts';
import { foldedField } from './fields.ts';

export type Field = [name: string, value: string];

const NOTED = ['Fcc', 'Pgp', 'Smime', 'Mix'];

/**
 * mutt would send on any header of ours, and the path of a mailbox with it. So the origin poses as one more message
 * that is answered, which mutt looks for in vain. The number is the version of this form.
 */
const ORIGIN = /^<lurcher\.1\.([\w -]+)@origin\.invalid>$/;

function originFields(origin: Origin, config: Config): string[] {
  const packed = Buffer.from([origin.mailbox, ...origin.messageIds].join('\0')).toString('base64url');
  const id = `<lurcher.1.${packed}@origin.invalid>`;
  const pieces =
    id.length < 900 ? [id] : [id.slice(0, 20), ...(id.slice(20, -20).match(/.{1,900}/g) ?? []), id.slice(-20)];
  const values = [pieces, origin.messageIds.slice(0, 1)].filter((words) => words.length > 0);
  return values.map((words) => foldedField('X-Mutt-References', words, config));
}

export function noteFields(draft: ParsedDraft, origin: Origin | undefined, config: Config): string {
  const notes = NOTED.flatMap((name) => {
    const value = headerOf(draft, name);
    if (value === undefined || (value === '' && name !== 'Fcc')) return [];
    return foldedField(
      `X-Mutt-${name === 'Fcc' || name === 'Mix' ? name : name.toUpperCase()}`,
      value ? [value] : [],
      config,
    );
  });
  return [...(origin ? originFields(origin, config) : []), ...notes].join('');
}

/** The notes as headers of a draft. mutt does not say where the answered message is, and takes it to be at hand. */
export function readNotes(fields: Field[], currentFolder: string): { fields: Field[]; origin?: Origin } {
  const values = (noted: string) =>
    fields.filter(([name]) => new RegExp(`^(?:x-)?mutt-${noted}$`, 'i').test(name)).map(([, value]) => value);
  const references = values('References').filter(Boolean);
  const packed = references.map((value) => ORIGIN.exec(value)?.[1]).find(Boolean);
  const [mailbox, ...messageIds] = packed
    ? Buffer.from(packed, 'base64url').toString().split('\0')
    : [currentFolder, ...references];
  return {
    fields: NOTED.flatMap((name) => values(name).map((value): Field => [name, value])),
    origin: mailbox && messageIds.length > 0 ? { mailbox, messageIds } : undefined,
  };
}
