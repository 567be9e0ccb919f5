// The syntax of an .elmorc: one statement to a line, unless brackets hold it open.
export interface Word {
  text: string;
  /** The quote around it; `mark` for a bracket or an arrow, and '' for a bare word. */
  kind: '' | "'" | '"' | 'mark';
  line: number;
}

export interface Statement {
  line: number;
  words: Word[];
  /** Why it cannot be read. */
  fault?: string;
}

/** What a statement cannot be turned into, in words that follow its line number. */
export class NoEquivalent extends Error {}

/** A quote opens a string only at the start of a word, since rules are written in prose. */
const TOKEN =
  /(\n)|[^\S\n]+|(#.*)|([{}()]|=>)|'((?:\\.|[^'\\\n])*)'|"((?:\\.|[^"\\\n])*)"|(['"].*)|((?:\\.|[^\s{}()\\])+|\\)/gy;

export const isMark = (word: Word | undefined, text: string): boolean => word?.kind === 'mark' && word.text === text;

export function readStatements(source: string): Statement[] {
  const statements: Statement[] = [];
  const text = source.replace(/^\ufeff/, '').replaceAll(/\r\n?|[\u2028\u2029]/g, '\n');
  let open: Statement | undefined;
  let line = 1;
  let depth = 0;
  for (const { 1: lineEnd, 2: comment, 3: mark, 4: single, 5: double, 6: unclosed, 7: bare, index } of text.matchAll(
    TOKEN,
  )) {
    if (lineEnd) line++;
    if (lineEnd && depth <= 0 && !/^\s*\{/.test(text.slice(index, index + 200))) open = undefined;
    // Where a key is due, # is one.
    const isKey = open?.words.length === 2 && open.words[0]?.text === 'key';
    const content = mark ?? single ?? double ?? unclosed ?? bare ?? (isKey ? comment : undefined);
    if (content === undefined) continue;
    if (!open) {
      depth = 0;
      statements.push((open = { line, words: [] }));
    }
    if (unclosed) open.fault ??= `a quote on line ${line} is never closed`;
    if (mark && mark !== '=>') depth += '{('.includes(mark) ? 1 : -1;
    const kind = mark ? 'mark' : single !== undefined ? "'" : double === undefined ? '' : '"';
    const pieces = comment
      ? content.trim().split(/\s+/)
      : [kind === "'" || kind === '"' ? content.replaceAll(`\\${kind}`, kind) : content];
    for (const piece of pieces) open.words.push({ text: piece, kind, line });
  }
  if (open && depth > 0) open.fault = 'a bracket is never closed, so the rest of the file is left out';
  return statements;
}

/** The words between a statement's outermost braces. */
export function blockOf({ words }: Statement): Word[] {
  const start = words.findIndex((word) => isMark(word, '{'));
  if (start < 0 || !isMark(words.at(-1), '}'))
    throw new NoEquivalent('it needs a block in braces, with nothing after it');
  return words.slice(start + 1, -1);
}
