// Cuts an address header into its entries, keeping their places, so that each can be replaced or judged alone.

export interface Entry {
  /** Without the white space around it. */
  text: string;
  start: number;
  end: number;
  /** What ends it: `,`, `;`, the `:` after a group's name, or nothing. */
  closer: string;
}

/** Anything that is opened and never closed runs to the end, as it does while the user is typing it. */
const protectedRun = /"(?:\\.|[^"\\])*"?|<(?:"(?:\\.|[^"\\])*"|[^<>,])*>?|\[[\w:.]*\]/sy;

function commentEnd(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (text[at] === '(') depth++;
    else if (text[at] === ')' && --depth === 0) return at + 1;
  }
  return text.length;
}

/** There is always a last entry, which may be empty. */
export function entriesOf(text: string): Entry[] {
  const entries: Entry[] = [];
  let from = 0;
  const close = (at: number) => {
    const raw = text.slice(from, at);
    const start = at - raw.trimStart().length;
    entries.push({ text: raw.trim(), start, end: start + raw.trim().length, closer: text.charAt(at) });
    from = at + 1;
  };
  const lastSemicolon = text.lastIndexOf(';');
  for (let at = 0; at < text.length; ) {
    const character = text.charAt(at);
    if (character === ',' || character === ';' || (character === ':' && at < lastSemicolon)) close(at);
    protectedRun.lastIndex = at;
    at = character === '(' ? commentEnd(text, at) : at + (protectedRun.exec(text)?.[0].length ?? 1);
  }
  close(text.length);
  return entries;
}

/** Writes entries as one line. Empty ones vanish, but a group keeps its end. */
export function joinEntries(entries: Pick<Entry, 'text' | 'closer'>[]): string {
  let line = '';
  let separator = '';
  for (const { text, closer } of entries) {
    if (text) [line, separator] = [line + separator + text, ', '];
    if (closer === ':') [line, separator] = [`${line}:`, ' '];
    else if (closer === ';' && entries.some((entry) => entry.closer === ':')) [line, separator] = [`${line};`, ', '];
  }
  return line;
}
