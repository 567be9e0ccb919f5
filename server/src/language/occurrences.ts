// Where variables and aliases are named, in every file of a configuration.
import { findVariable } from '../muttrc/catalog/variables.ts';
import type { Argument } from '../muttrc/command.ts';
import type { Excerpt } from '../muttrc/syntax/excerpt.ts';
import type { SourceFile } from '../muttrc/syntax/source-file.ts';
import type { Expansion } from '../muttrc/syntax/tokenizer.ts';
import type { Dialect } from '../text/dialect.ts';
import type { Range } from '../text/problem.ts';
import type { Analysis, Located } from './analysis.ts';

/** Its range is the name alone, without `$`, braces or quotes. */
export interface Occurrence extends Range {
  file: SourceFile;
  kind: 'user variable' | 'setting' | 'alias';
  name: string;
  /** The same for every spelling of one thing. */
  key: string;
  defines: boolean;
  /** It was read as `$name`. */
  isDollar: boolean;
}

type Mention = Range & { name: string; isAlias?: boolean; defines?: boolean; isDollar?: boolean };

export const isUserVariable = (name: string): boolean => /^(?:my|user)_/.test(name) && !findVariable(name);

export const aliasKey = (name: string): string => `@${name.toLowerCase()}`;

const dollarName = /\$(?:\{(\w+)\}|([A-Za-z]\w*))/g;
const addressHeader = /^(?:to|cc|bcc|from|reply-to|mail-followup-to):/i;
const addressPrompt = /^(?:mail|bounce-message|edit-(?:to|cc|bcc|from|reply-to))$/;
const ownName = /(?<=[\s?&]|\bno|\binv|\$\{?)(?:my|user)_\w+/g;

function mention(value: Excerpt, start = 0, end = value.text.length): Mention {
  return { ...value.locate(start, end), name: value.text.slice(start, end) };
}

/** The `$names` that are still in a text once it has been read. */
function dollarNames(text: string, locate: (start: number, end: number) => Range): Mention[] {
  return [...text.matchAll(dollarName)].map(({ 1: braced, 2: bare = '', index }) => {
    const name = braced ?? bare;
    const start = index + (braced ? 2 : 1);
    return { name, isDollar: true, ...locate(start, start + name.length) };
  });
}

/** Of the three programs, only NeoMutt expands its variables inside backticks. */
function expanded({ kind, text, start, end }: Expansion, file: SourceFile, dialect: Dialect | undefined): Mention[] {
  const written = file.text.slice(start, end);
  if (kind === 'backticks') {
    if (dialect !== undefined && dialect !== 'neomutt') return [];
    return dollarNames(written, (from, to) => ({ start: start + from, end: start + to }));
  }
  const at = /^\\*\$\\*\{?/.exec(written)?.[0].length ?? 0;
  const isSpelt = written.startsWith(text, at) && /^\\*\}?$/.test(written.slice(at + text.length));
  const range = isSpelt ? { start: start + at, end: start + at + text.length } : { start, end };
  return [{ name: text, isDollar: true, ...range }];
}

/** The members of an address list that are a bare word. Blanks separate them too, if the list has no punctuation. */
function members(list: Excerpt): Mention[] {
  const masked = list.text.replace(/"(?:[^"\\]|\\.)*"?|\([^()]*\)?|<[^<>]*>?/g, (part) => '@'.repeat(part.length));
  const entries = /["<>():;,\\]/.test(list.text) ? /[^,;:]+:?/g : /\S+/g;
  return [...masked.matchAll(entries)].flatMap(({ 0: entry, index }) => {
    const name = entry.trim();
    const start = index + entry.indexOf(name);
    return /^[^\s@:]+$/.test(name) ? { ...mention(list, start, start + name.length), isAlias: true } : [];
  });
}

/** `@name` is the mailbox in which mail from that alias is saved. */
function shortcut(value: Excerpt): Mention[] {
  return /^@\S+$/.test(value.text) ? [{ ...mention(value, 1), isAlias: true }] : [];
}

/** What a macro answers at prompts. A command that it confirms is a statement; one that it leaves open is not. */
function answers({ segments = [] }: Located): Mention[] {
  return segments.flatMap((segment) => {
    const { value } = segment;
    if (segment.kind === 'mailbox') return shortcut(value);
    if (segment.kind === 'text') return addressPrompt.test(segment.function) ? members(value) : [];
    if (segment.kind !== 'command' || segment.entered) return [];
    return [...value.text.matchAll(ownName)].map(({ 0: name, index }) => mention(value, index, index + name.length));
  });
}

function named(statement: Located, argument: Argument, index: number): Mention[] {
  const { value } = argument;
  const all = statement.arguments;
  switch (argument.role) {
    case 'variable':
      return [{ ...mention(value), defines: all[index + 2]?.role === 'value' }];
    case 'symbol':
      return statement.name === 'ifdef' || statement.name === 'ifndef' ? [mention(value)] : [];
    case 'value': {
      const owner = all[index - 2]?.value.text ?? '';
      // A user variable may hold commands, whose own variables are expanded where it is used.
      if (isUserVariable(owner)) return dollarNames(value.text, (start, end) => value.locate(start, end));
      return findVariable(owner)?.spec.type === 'path' ? shortcut(value) : [];
    }
    case 'alias':
      return value.text === '*' ? [] : [{ ...mention(value), isAlias: true, defines: statement.name === 'alias' }];
    case 'address': {
      // In its own list, an alias's name is a local user.
      const own = aliasKey(all[index - 1]?.value.text ?? '');
      return statement.name === 'alias' ? members(value).filter(({ name }) => aliasKey(name) !== own) : [];
    }
    case 'header': {
      const field = statement.name === 'my_hdr' ? addressHeader.exec(value.text)?.[0] : undefined;
      return field ? members(value.slice(field.length)) : [];
    }
    case 'mailbox':
      return shortcut(value);
    case 'sequence':
      return answers(statement);
    default:
      return [];
  }
}

function identify(
  { name, isAlias }: Mention,
  dialect: Dialect | undefined,
): Pick<Occurrence, 'kind' | 'key'> | undefined {
  if (isAlias) return name === '' ? undefined : { kind: 'alias', key: aliasKey(name) };
  if (isUserVariable(name)) return { kind: 'user variable', key: name };
  const setting = findVariable(name, dialect);
  return setting && { kind: 'setting', key: setting.name };
}

/** In the order read, each once. */
export function occurrencesIn(statements: readonly Located[], { dialect }: Analysis): Occurrence[] {
  const found = new Map<string, Occurrence>();
  for (const statement of statements) {
    const { file, command, arguments: all } = statement;
    const mentions = [
      ...all.flatMap((argument, index) => named(statement, argument, index)),
      ...[command, ...all].flatMap(({ expansions }) => expansions.flatMap((each) => expanded(each, file, dialect))),
    ];
    for (const each of mentions.sort((a, b) => a.start - b.start)) {
      const identity = identify(each, dialect);
      if (!identity) continue;
      const { name, start, end, defines = false, isDollar = false } = each;
      found.set(`${start} ${identity.key} ${file.name}`, { file, name, start, end, defines, isDollar, ...identity });
    }
  }
  return [...found.values()];
}
