// Ways out of what the interpreter reports.
import { findMenu, menuNames } from '../muttrc/catalog/functions.ts';
import { findRetiredVariable } from '../muttrc/catalog/retired-variables.ts';
import { findVariable } from '../muttrc/catalog/variables.ts';
import type { Argument } from '../muttrc/command.ts';
import { declaredDialect } from '../muttrc/discovery.ts';
import { type Dialect, dialectNames, dialects } from '../text/dialect.ts';
import type { Range } from '../text/problem.ts';
import type { Analysis, Located } from './analysis.ts';
import type { Finding, Fix } from './finding.ts';
import { lineEndOf } from './silencing.ts';
import {
  functionKind,
  hasName,
  type NameKind,
  nameKinds,
  nearestNames,
  translation,
  valueKind,
} from './vocabularies.ts';

/** An argument, by its place in its statement. */
interface Spot {
  statement: Located;
  index: number;
}

type Word = Range & { text: string };

const kindsByRule: Record<string, NameKind | undefined> = {
  'unknown-attribute': nameKinds.attribute,
  'unknown-color': nameKinds.color,
  'unknown-color-object': nameKinds.colorObject,
  'unknown-command': nameKinds.command,
  'unknown-hook': nameKinds.hook,
  'unknown-menu': nameKinds.menu,
  'unknown-variable': nameKinds.variable,
};

const otherSwitches = new Map([
  ...['y', 'true', 'on', '1'].map((word) => [word, 'yes'] as const),
  ...['n', 'false', 'off', '0'].map((word) => [word, 'no'] as const),
]);

/** The name in a finding's range, if it is written out plainly. Its quotes are left alone, at whatever level. */
function wordOf({ file, range }: Finding): Word | undefined {
  const [, opening = '', text] =
    /^([\\"'<]*)([\w-]+(?: \w+)?)[\\"'>]*$/.exec(file.text.slice(range.start, range.end)) ?? [];
  const start = range.start + opening.length;
  return text === undefined ? undefined : { text, start, end: start + text.length };
}

const change = ({ start, end }: Range, text: string): Fix => ({
  title: `Change to ${text}`,
  edits: [{ range: { start, end }, text }],
});

const offering = (finding: Finding, advice: string, fixes: Fix[]): Finding => ({
  ...finding,
  message: finding.message + advice,
  fixes,
});

/** For a name that another dialect has: that may be the one that the file is written for. */
function declarations({ file }: Finding, owners: Dialect[], { root }: Analysis): Fix[] {
  if (file.name !== root || declaredDialect(file.text)) return [];
  return owners.map((owner) => ({
    title: `Read this file as ${dialectNames[owner]}'s`,
    isGuess: true,
    edits: [{ range: { start: 0, end: 0 }, text: `# lurcher: dialect=${owner}${lineEndOf(file)}` }],
  }));
}

/** Offers the dialect's own name for the same thing, or else the nearest spellings. */
export function withNames(finding: Finding, kind: NameKind, analysis: Analysis): Finding {
  const { dialect } = analysis;
  const word = wordOf(finding);
  if (!word) return finding;
  const owners = dialects.filter((each) => each !== dialect && hasName(kind, word.text, each));
  if (dialect && owners.length > 0) {
    const own = translation(kind, word.text, dialect);
    const declaring = declarations(finding, owners, analysis);
    if (!own) return offering(finding, '', declaring);
    return offering(finding, `; ${dialectNames[dialect]} calls it ${own}`, [change(word, own), ...declaring]);
  }
  const names = nearestNames(kind, word.text, dialect);
  const fixes = names.map((name) => change(word, name));
  return names.length === 0 ? finding : offering(finding, `; did you mean ${names.join(' or ')}?`, fixes);
}

function withValues(finding: Finding, { statement, index }: Spot, analysis: Analysis): Finding {
  const written = statement.arguments.slice(0, index).findLast(({ role }) => role === 'variable');
  const found = written && findVariable(written.value.text, analysis.dialect);
  const word = wordOf(finding);
  if (!found || !word) return finding;
  const kind = valueKind(found.name);
  const meant = otherSwitches.get(word.text.toLowerCase());
  const values =
    meant && hasName(kind, meant, analysis.dialect) ? [meant] : nearestNames(kind, word.text, analysis.dialect);
  return { ...finding, fixes: values.map((value) => change(word, value)) };
}

/** Takes one setting out of a `set`, or the whole line if that is all that it holds. */
function removal({ statement, index }: Spot): Fix[] {
  const { file, command, arguments: words, parent } = statement;
  const variable = words[index] as Argument;
  const isPrefix = words[index - 1]?.role === 'operator' && words[index - 1]?.end === variable.start;
  const first = isPrefix ? index - 1 : index;
  const last = words[index + 2]?.role === 'value' ? index + 2 : index;
  const range = { start: (words[first - 1] ?? command).end, end: (words[last] ?? variable).end };
  if (first === 0 && last === words.length - 1) {
    if (parent) return [];
    const { line } = file.placeOf(command.start);
    const lineStart = file.lineStarts[line - 1] ?? 0;
    const lineEnd = file.lineStarts[file.placeOf(range.end).line] ?? file.text.length;
    const isAlone = !(file.text.slice(lineStart, command.start) + file.text.slice(range.end, lineEnd)).trim();
    Object.assign(range, isAlone ? { start: lineStart, end: lineEnd } : { start: command.start });
  }
  return [{ title: `Remove ${variable.value.text}`, edits: [{ range, text: '' }] }];
}

function withSuccessor(finding: Finding, spot: Spot, { dialect }: Analysis): Finding {
  const word = wordOf(finding);
  if (!word) return finding;
  const retired = (dialect ? [dialect] : dialects).map((each) => findRetiredVariable(word.text, each)).find(Boolean);
  const successor = retired?.takesOtherValues ? undefined : retired?.replacement;
  return { ...finding, fixes: successor ? [change(word, successor)] : removal(spot) };
}

/** Gives each of the interpreter's findings its fixes. */
export function withFixes(findings: Finding[], analysis: Analysis): Finding[] {
  if (findings.length === 0) return findings;
  const starts = new Set(findings.map(({ range }) => range.start));
  const spots = new Map<string, Spot>();
  for (const statement of analysis.statements) {
    statement.arguments.forEach(({ start }, index) => {
      if (starts.has(start)) spots.set(`${start} ${statement.file.name}`, { statement, index });
    });
  }
  return findings.map((finding) => {
    const { rule, file, range } = finding;
    const kind = kindsByRule[rule];
    if (kind) return withNames(finding, kind, analysis);
    const spot = spots.get(`${range.start} ${file.name}`);
    if (!spot) return finding;
    if (rule === 'bad-value') return withValues(finding, spot, analysis);
    if (rule === 'renamed-variable' || rule === 'obsolete-variable') return withSuccessor(finding, spot, analysis);
    if (rule !== 'unknown-function') return finding;
    const named = spot.statement.arguments.find(({ role }) => role === 'menu')?.value.text.split(',');
    const menus = named ? menuNames.filter((menu) => named.some((name) => findMenu(name) === menu)) : menuNames;
    return withNames(finding, functionKind(menus), analysis);
  });
}
