// The stored form of a draft. All of its text passes through these two functions on its way to and from the disk.
import type { DraftContent } from './draft.ts';

const version = 1;

export interface DraftRecord {
  content: DraftContent;
  /** The mailbox that was open when the draft began. Its hooks choose the account; settings are never stored. */
  mailbox: string;
}

/** `protection` says how `content` is kept. Whatever is private lies within `content`, so that it can be sealed whole. */
export function encodeRecord({ content: { text, parts, origin }, mailbox }: DraftRecord): string {
  return JSON.stringify({ version, protection: 'none', mailbox, content: { text, parts, origin } });
}

export function decodeRecord(stored: string): DraftRecord {
  const record = JSON.parse(stored);
  if (record?.version !== version || record.protection !== 'none') {
    throw new Error('another version of Lurcher wrote it');
  }
  const { content, mailbox } = record;
  if (typeof content?.text !== 'string' || !content.parts || typeof mailbox !== 'string') {
    throw new Error('it is damaged');
  }
  return { content, mailbox };
}
