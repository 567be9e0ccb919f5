import { readFileSync } from 'node:fs';
import type { Location, Position, Range, TextEdit, WorkspaceEdit } from 'vscode-languageserver-types';
import { findVariable } from '../muttrc/catalog/variables.ts';
import { quoted } from '../muttrc/problem.ts';
import { UserError } from '../system/user-error.ts';
import { dialectNames } from '../text/dialect.ts';
import type { Analysis } from './analysis.ts';
import { type MuttrcDocument, offsetAt, rangeOf, uriOf } from './document.ts';
import { isRegularFile, namedFiles } from './links.ts';
import { aliasKey, type Occurrence, occurrencesIn } from './occurrences.ts';

interface Target {
  here: Occurrence;
  /** Every occurrence of the same thing, `here` included. */
  same: Occurrence[];
  all: Occurrence[];
}

const written = ({ file, start, end }: Occurrence) => file.text.slice(start, end);
const locationOf = (each: Occurrence): Location => ({ uri: uriOf(each.file.name), range: rangeOf(each.file, each) });

function placeOf({ file, start }: Occurrence): string {
  const { line, column } = file.placeOf(start);
  return `${file.name}:${line}:${column}`;
}

/** What a variable expands to has the range of that variable, and is not written there. */
const isExpanded = (each: Occurrence) => each.name !== written(each) && /^\\*\$\{?\w+\}?$/.test(written(each));

function targetAt({ file, analysis }: MuttrcDocument, position: Position): Target | undefined {
  const offset = offsetAt(file, position);
  const all = occurrencesIn(analysis.statements, analysis);
  const near = all.filter((each) => each.file.name === file.name && !isExpanded(each) && offset <= each.end);
  const sigil = /^(?:\$\{?|\{|@)/.exec(file.text.slice(offset, offset + 2))?.[0] ?? '';
  const here =
    near.findLast(({ start }) => start === offset + sigil.length) ?? near.find(({ start }) => start <= offset);
  return here && { here, all, same: all.filter(({ key }) => key === here.key) };
}

/** Where a variable is given a value, an alias is made, or a named file begins. */
export function definition(document: MuttrcDocument, position: Position): Location[] {
  const target = targetAt(document, position);
  if (target) return target.same.filter(({ defines }) => defines).map(locationOf);
  const offset = offsetAt(document.file, position);
  const top = { line: 0, character: 0 };
  return namedFiles(document)
    .filter(({ start, end }) => start <= offset && offset <= end)
    .map(({ path }) => ({ uri: uriOf(path), range: { start: top, end: top } }));
}

export function references(document: MuttrcDocument, position: Position, includeDeclaration: boolean): Location[] {
  const same = targetAt(document, position)?.same ?? [];
  return same.filter(({ defines }) => includeDeclaration || !defines).map(locationOf);
}

/** Throws unless every occurrence can be changed. */
function checkRenamable({ here: { kind, name }, same }: Target): void {
  if (kind === 'setting')
    throw new UserError(`${name} is a built-in variable; only your own variables and aliases can be renamed`);
  if (!same.some(({ defines }) => defines)) {
    throw new UserError(
      `the ${kind} ${name} is not defined in this configuration; rename it in the file that defines it`,
    );
  }
  // A `$name` that a variable holds is renamed in that variable's value.
  const awkward = same.find((each) => each.name !== written(each) && !(each.isDollar && isExpanded(each)));
  if (awkward) {
    throw new UserError(
      `${placeOf(awkward)}: ${name} is pieced together here by quotes, escapes or a variable; write it plainly first`,
    );
  }
}

/** A file that only switched-off lines source is not analysed, and would keep the old name. */
function checkUnread({ sources, files }: Analysis, name: string): void {
  const word = new RegExp(`(?<!\\w)${name.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&')}(?!\\w)`, 'i');
  for (const { path, state, statement } of sources) {
    if (state !== 'found' || !statement.inactive || files.has(path) || !isRegularFile(path)) continue;
    if (!word.test(readFileSync(path, 'utf8'))) continue;
    throw new UserError(`${path} mentions ${name}, but the line that sources it is switched off; switch it on first`);
  }
}

function checkVariableName({ analysis: { dialect } }: MuttrcDocument, old: string, name: string): void {
  const prefix = dialect === undefined ? old.slice(0, old.indexOf('_') + 1) : dialect === 'muttng' ? 'user_' : 'my_';
  if (!name.startsWith(prefix) || name === prefix) {
    const owner = dialect === undefined ? 'this configuration' : dialectNames[dialect];
    throw new UserError(`in ${owner} a variable of your own is ${prefix} and a name, such as ${prefix}account`);
  }
  if (!/^\w+$/.test(name))
    throw new UserError(`${quoted(name)} cannot follow a $; use only ASCII letters, digits and _`);
  if (findVariable(name)) throw new UserError(`${name} is a built-in variable; choose another name`);
}

function checkAliasName(name: string): void {
  if (/^[\p{L}\p{N}_][\p{L}\p{M}\p{N}_.+-]*$/u.test(name)) return;
  throw new UserError(
    `${quoted(name)} cannot name an alias; begin with a letter or digit, and use only those and _ . + -`,
  );
}

/** Null where there is no name. Throws a UserError for a name that cannot be changed. */
export function prepareRename(
  document: MuttrcDocument,
  position: Position,
): { range: Range; placeholder: string } | null {
  const target = targetAt(document, position);
  if (!target) return null;
  checkRenamable(target);
  return { range: rangeOf(document.file, target.here), placeholder: target.here.name };
}

/** Throws a UserError rather than change what the configuration means. */
export function rename(document: MuttrcDocument, position: Position, newName: string): WorkspaceEdit {
  const target = targetAt(document, position);
  if (!target)
    throw new UserError('there is nothing to rename here; put the cursor on one of your variables or aliases');
  checkRenamable(target);
  const { here, same, all } = target;
  checkUnread(document.analysis, here.name);
  if (here.kind === 'alias') checkAliasName(newName);
  else checkVariableName(document, here.name, newName);
  const key = here.kind === 'alias' ? aliasKey(newName) : newName;
  const clash = key === here.key ? undefined : all.find((each) => each.key === key);
  if (clash) throw new UserError(`${newName} is already used at ${placeOf(clash)}; choose another name`);
  const changes: Record<string, TextEdit[]> = {};
  for (const { uri, range } of same.filter((each) => !isExpanded(each)).map(locationOf)) {
    (changes[uri] ??= []).push({ range, newText: newName });
  }
  return { changes };
}
