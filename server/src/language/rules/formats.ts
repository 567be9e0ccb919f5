// Format strings load whatever they hold, and show their mistakes only on the screen.
import { expandosOf, longNamesOf } from '../../format/expando-catalog.ts';
import { parseFormat, referencesOf } from '../../format/parse.ts';
import type { Argument } from '../../muttrc/command.ts';
import { quoted } from '../../muttrc/problem.ts';
import type { Excerpt } from '../../muttrc/syntax/excerpt.ts';
import { type Dialect, dialectNames, dialects } from '../../text/dialect.ts';
import type { Fix } from '../finding.ts';
import type { Subject } from './subject.ts';
import { replacing, type Warning, warning } from './warning.ts';

interface WrittenFormat {
  argument: Argument;
  family: string;
  /** The variable or command, as a message names it. */
  owner: string;
}

function* formatsOf({ settings, statements }: Subject): Iterable<WrittenFormat> {
  for (const { spec, value, verb, variable } of settings) {
    if (spec?.expandos && verb === 'set' && value && !value.unknown)
      yield { argument: value, family: spec.expandos, owner: `$${variable.value.text}` };
  }
  for (const { name, arguments: words } of statements) {
    const argument = name === 'index-format-hook' ? words.find(({ role }) => role === 'format') : undefined;
    if (argument && !argument.unknown) yield { argument, family: 'index_format', owner: '$index_format' };
  }
}

interface Vocabulary {
  longNames: string[];
  /** For each name, the dialects that have it. */
  owners: Map<string, Dialect[]>;
}

const vocabularies = new Map<string, Vocabulary>();

function vocabularyOf(family: string, dialect: Dialect): Vocabulary {
  let vocabulary = vocabularies.get(`${family} ${dialect}`);
  if (!vocabulary) {
    vocabulary = { longNames: longNamesOf(family, dialect), owners: new Map() };
    for (const { name, dialects: some } of expandosOf(family))
      vocabulary.owners.set(name, [...(vocabulary.owners.get(name) ?? []), ...some]);
    vocabularies.set(`${family} ${dialect}`, vocabulary);
  }
  return vocabulary;
}

/** NeoMutt's `%{name}` spells an expando out, and the catalog does not list those names. */
const isSpelledOut = (name: string, dialect: Dialect | undefined) =>
  name === '{' && (dialect ?? 'neomutt') === 'neomutt';

function doubling(value: Excerpt, at: number): Fix[] {
  return value.written(at, at + 1) === '%'
    ? [replacing('Write %% for a percent sign', value.locate(at, at + 1), '%%')]
    : [];
}

export function* unknownExpandos(subject: Subject): Iterable<Warning> {
  const { dialect, config } = subject.analysis;
  for (const { argument, family, owner } of formatsOf(subject)) {
    const { value } = argument;
    const { longNames, owners } = vocabularyOf(family, config.dialect);
    if (owners.size === 0) continue;
    for (const { name, start, end } of referencesOf(parseFormat(value.text, { longNames }).value.nodes)) {
      const known = owners.get(name) ?? [];
      if ((dialect ? known.includes(dialect) : known.length > 0) || isSpelledOut(name, dialect)) continue;
      const others = dialects.filter((each) => known.includes(each)).map((each) => dialectNames[each]);
      const range = value.locate(start, end);
      if (others.length > 0) {
        yield warning(value.file, range, `${owner} has %${name} only in ${others.join(' and ')}; use another expando`);
      } else if (/^[A-Za-z]/.test(name) || end - start > 2) {
        yield warning(
          value.file,
          range,
          `${owner} has no expando ${quoted(value.text.slice(start, end))}; correct or remove it`,
        );
      } else {
        const message = `${owner} has no expando ${quoted(`%${name}`)}; write %% for a percent sign`;
        yield warning(value.file, range, message, ...doubling(value, start));
      }
    }
  }
}

export function* badFormats(subject: Subject): Iterable<Warning> {
  for (const { argument, family } of formatsOf(subject)) {
    const { value } = argument;
    const { longNames } = vocabularyOf(family, subject.analysis.config.dialect);
    const [problem] = parseFormat(value.text, { longNames }).problems;
    if (problem) yield warning(value.file, value.locate(problem.start, problem.end), problem.message);
  }
}
