// Turns an .elmorc into muttrc lines.
import { printable } from '../../text/printable.ts';
import { Commands } from './commands.ts';
import { handlerLine, mimeLine, propertyLines, ruleLines } from './rules.ts';
import { Settings } from './settings.ts';
import { NoEquivalent, readStatements, type Statement } from './statements.ts';

const habits = [
  '# As in Elmo: the cursor stays put, functions act on what is selected, and mail waits for flush-outbox.',
  'set resolve=no auto_tag lurcher_send_later mbox_type=Maildir',
];

export interface Conversion {
  text: string;
  leftOut: { line: number; reason: string }[];
}

function wordsOf({ words: [command, ...rest] }: Statement, count: number): string[] {
  if (rest.length !== count) throw new NoEquivalent(`${command?.text} takes ${count} words, not ${rest.length}`);
  return rest.map(({ text }) => text);
}

function lineOf(statement: Statement, commands: Commands, settings: Settings): string | string[] {
  if (statement.fault) throw new NoEquivalent(statement.fault);
  switch (statement.words[0]?.text) {
    case 'set':
      return settings.lines(statement);
    case 'key':
      return commands.key(wordsOf(statement, 3));
    case 'hook':
      return commands.hook(wordsOf(statement, 2));
    case 'interval':
      return commands.interval(wordsOf(statement, 2));
    case 'macro':
      return commands.macro(statement);
    case 'rule':
      return ruleLines(statement);
    case 'property':
      return propertyLines(statement);
    case 'handler':
      return handlerLine(wordsOf(statement, 2));
    case 'mime':
      return mimeLine(wordsOf(statement, 2));
    case 'translate':
      throw new NoEquivalent('translate is not needed: every character set is decoded, and shown as Unicode');
    default:
      // It is not quoted, since it may be a stray password.
      throw new NoEquivalent("this is none of Elmo's commands");
  }
}

/** Folders come first, since a name such as `=lists` is expanded where it stands. */
export function convertElmorc(source: string): Conversion {
  const leftOut: Conversion['leftOut'] = [];
  const tell = (line: number, reason: string) => void leftOut.push({ line, reason });
  const commands = new Commands();
  const settings = new Settings(tell);
  const sections = { set: [] as string[], rest: [] as string[] };
  for (const statement of readStatements(source)) {
    try {
      sections[statement.words[0]?.text === 'set' ? 'set' : 'rest'].push(
        ...[lineOf(statement, commands, settings)].flat(),
      );
    } catch (error) {
      if (!(error instanceof NoEquivalent)) throw error;
      tell(statement.line, error.message);
    }
  }
  leftOut.sort((a, b) => a.line - b.line);
  const notes = leftOut.map(({ line, reason }) => `# Left out, line ${line}: ${printable(reason)}.`);
  const paragraphs = [habits, sections.set, commands.declarations, sections.rest, notes].filter(
    ({ length }) => length > 0,
  );
  return { text: paragraphs.map((lines) => `${lines.join('\n')}\n`).join('\n'), leftOut };
}
