// The part of a macro that answers a prompt, which is a pattern, a command or a mailbox in its own right.
import type { Role, Statement } from '../../muttrc/command.ts';
import type { Config } from '../../muttrc/config.ts';
import type { Excerpt } from '../../muttrc/syntax/excerpt.ts';
import { macroSegments } from '../macro-body.ts';

/** Stands at the cursor while typing, so that there always is a word there. It is a noncharacter, and has no width. */
export const mark = '\ufdef';

/** A `<` begins the name of a key or a function, unless it belongs to a range, a thread operator or an expando. */
const beginsName = /<[A-Za-z][\w-]*$|(?<![~%]|~[dmnrzX]\s*)<$/;

export function typedAt(
  config: Config,
  statement: Statement,
  body: Excerpt,
  offset: number,
): { role: Role; value: Excerpt } | undefined {
  // The letters of a half-typed name would be read as keys, and one of them may open a prompt.
  if (body.text.includes(mark) && beginsName.test(body.text.slice(0, body.text.indexOf(mark)))) return undefined;
  for (const { kind, value, start, end } of macroSegments(statement, config)) {
    if (kind === 'function' || kind === 'key') continue;
    if (value.text.includes(mark) || (start <= offset && offset < end)) return { role: kind, value };
  }
  return undefined;
}
