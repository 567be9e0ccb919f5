// Elmo's delivery rules, properties, and MIME settings.
import { PROPERTY_NAME } from '../../muttrc/commands/templates.ts';
import { quoteWord } from '../../muttrc/syntax/quote.ts';
import { compileRegex, escapeRegex } from '../../pattern/regex.ts';
import { blockOf, isMark, NoEquivalent, type Statement, type Word } from './statements.ts';

const modifiers = new Map(Object.entries({ SUBJECT: '~s', TO: '~t', CC: '~c', FROM: '~f', TOCC: '~C' }));

function checkedRegex(source: string): string {
  const [problem] = compileRegex(source).problems;
  if (problem) throw new NoEquivalent(`"${source}" is not a regex: ${problem.message}`);
  return source;
}

const termOf = (modifier: string, { text, kind }: Word) =>
  `${modifier} "${(kind === '"' ? checkedRegex(text) : escapeRegex(text) || '.').replaceAll(/["\\`$]/g, '\\$&')}"`;

/** Only header names, strings, and a word that ends in `.` or `;` count; the rest is prose. */
export function ruleLines(statement: Statement): string[] {
  const lines: string[] = [];
  let terms: string[] = [];
  let modifier: string | undefined;
  let previous = '';
  for (const word of blockOf(statement).filter(({ kind }) => kind !== 'mark')) {
    if (word.kind && modifier) {
      terms.push(termOf(modifier, word));
      modifier = undefined;
    } else if (!word.kind && /[.;]$/.test(word.text) && terms.length > 0 && !modifier) {
      const folder = word.text.slice(0, -1) || previous;
      if (!folder) throw new NoEquivalent(`the rule names no folder on line ${word.line}`);
      lines.push(
        `deliver-hook ${quoteWord(terms.join(' '))} ${quoteWord(/^[~/]/.test(folder) ? folder : `=${folder}`)}`,
      );
      terms = [];
    } else if (!word.kind) modifier = modifiers.get(word.text.replace(/,$/, '')) ?? modifier;
    previous = word.kind ? '' : word.text;
  }
  if (lines.length === 0 || terms.length > 0 || modifier) {
    throw new NoEquivalent('a rule needs a header name, a string, and a folder that ends in . or ;');
  }
  return lines;
}

export function propertyLines(statement: Statement): string[] {
  const { words } = statement;
  const [name = '', ...parameters] = words
    .slice(
      1,
      words.findIndex((word) => isMark(word, '{')),
    )
    .flatMap(({ text, kind }) => (kind === 'mark' ? [] : (text.match(/[^,]+/g) ?? [])));
  const block = blockOf(statement);
  const bad = [name, ...parameters].find((each) => !new RegExp(`^${PROPERTY_NAME}$`).test(each));
  if (bad !== undefined) throw new NoEquivalent(`"${bad}" cannot name a property`);
  const lines: string[] = [];
  while (block.length > 0) {
    const arrow = block.findIndex((word) => isMark(word, '=>'));
    const value = block[arrow + 1];
    if (arrow < 0 || arrow > Math.max(parameters.length, 1) || !value) {
      throw new NoEquivalent(`line ${block[0]?.line} needs at most one string for each argument, then => and a value`);
    }
    const conditions = block.splice(0, arrow + 2).slice(0, Math.min(arrow, parameters.length));
    const text = value.text.replaceAll(/\$|%%|%([a-z])/g, (whole, letter?: string) => {
      const parameter = letter && parameters[letter.charCodeAt(0) - 97];
      return parameter ? `\${${parameter}}` : whole === '$' ? '$$' : whole.replace('%%', '%');
    });
    const tests = conditions.flatMap((word, place) => (word.text ? `${parameters[place]}=${word.text}` : []));
    lines.push(['property', ...[name, text, ...tests].map(quoteWord)].join(' '));
  }
  return lines;
}

export function handlerLine([type = '', command = '']: string[]): string {
  if (!/^[\w.+*-]+\/[\w.+*-]+$/.test(type) || /[^/]\*|\*[^/]/.test(type))
    throw new NoEquivalent(`${type} is no type, nor all of one kind`);
  const ours =
    command === 'elmo'
      ? 'builtin'
      : command.replaceAll(/\\|%[st{f]/g, (token) => (token === '%f' ? '%s' : `\\${token}`));
  return `mime-handler ${quoteWord(type)} ${quoteWord(ours)}`;
}

export function mimeLine([type = '', regex = '']: string[]): string {
  if (!/^[\w.+-]+\/[\w.+-]+$/.test(type)) throw new NoEquivalent(`${type} is no MIME type`);
  return `mime-type ${type} ${quoteWord(checkedRegex(regex))}`;
}
