// Headers repeated inside the signed or encrypted part, in the form that mutt and Thunderbird read.
import type { Config } from '../../muttrc/config.ts';
import type { Entity } from '../mime/entity.ts';
import { textField } from '../mime/fields.ts';

/** Never `Bcc`: every recipient reads these. */
const PROTECTED = /^(?:date|from|to|cc|reply-to|mail-followup-to|subject|message-id|in-reply-to|references):/i;

const split = (fields: string) => fields.split(/(?<=\n)(?![ \t])/);

export function withProtectedHeaders(entity: Entity, fields: string, config: Config): Entity {
  if (!config.get('crypt_protected_headers_write')) return entity;
  const end = entity.bytes.indexOf('\n\n') + 1;
  const own = split(entity.bytes.toString('utf8', 0, end)).map((field) =>
    /^content-type:/i.test(field) ? `${field.trimEnd()};\n protected-headers="v1"\n` : field,
  );
  const head = [...own, ...split(fields).filter((field) => PROTECTED.test(field))].join('');
  return { ...entity, bytes: Buffer.concat([Buffer.from(head), entity.bytes.subarray(end)]) };
}

/** The outer fields of an encrypted message. */
export function withHiddenSubject(fields: string, config: Config): string {
  const standIn = config.get('crypt_protected_headers_write') && config.get('crypt_protected_headers_subject');
  if (!standIn) return fields;
  return split(fields)
    .map((field) => (/^subject:/i.test(field) ? textField('Subject', standIn, config) : field))
    .join('');
}
