import { withoutComments } from './delimited.ts';

/** The ids in a Message-ID, In-Reply-To or References value, in the order written, each in angle brackets. */
export function parseMessageIds(text: string): string[] {
  const plain = text.includes('(') ? withoutComments(text) : text;
  const bracketed = plain.match(/<[^<>]+>/g);
  // Folding and careless programs put white space inside ids.
  if (bracketed)
    return bracketed.map((id) => (/\s/.test(id) ? id.replace(/\s+/g, '') : id)).filter((id) => id !== '<>');
  const words = plain.split(/[\s<>,;]+/).filter(Boolean);
  // In prose, such as "ann@example.org's message of Monday", a word with @ is an address.
  return words.length === 1 || words.every((word) => word.includes('@')) ? words.map((word) => `<${word}>`) : [];
}

/**
 * A message's ancestors, nearest first. In-Reply-To names the parent; References supplies the rest, and where it is
 * missing the other ids of In-Reply-To do.
 */
export function ancestorsOf(references: readonly string[], inReplyTo: readonly string[]): string[] {
  if (references.length === 0) return inReplyTo.toReversed();
  const ancestors = references.toReversed();
  const parent = inReplyTo.at(-1);
  return parent === undefined || parent === ancestors[0] ? ancestors : [parent, ...ancestors];
}
