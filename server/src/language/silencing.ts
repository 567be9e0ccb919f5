// The comments `# lurcher: ignore RULE...` and `# lurcher: ignore-file RULE...`.
import { quoted } from '../muttrc/problem.ts';
import { logicalLine } from '../muttrc/syntax/lines.ts';
import { lastAtOrBefore, type SourceFile } from '../muttrc/syntax/source-file.ts';
import type { Range } from '../text/problem.ts';
import type { Analysis } from './analysis.ts';
import type { Finding, Fix, RuleTable } from './finding.ts';
import { Vocabulary } from './nearest.ts';

/** One id in a comment, and the part of the file in which it is silent. */
interface Silence {
  rule: string;
  written: Range;
  covers: Range;
}

/** The list of ids ends at `--`, or at anything else that is no id, so that a reason may follow. */
const directive = /#[ \t]*lurcher:[ \t]*ignore(-file)?(?![\w-])((?:[ \t,]+\w[\w-]*)*)/g;

export const lineEndOf = ({ text }: SourceFile): string => /\r\n?|\n/.exec(text)?.[0] ?? '\n';

/** The index of the line on which the logical line around `offset` begins. */
function firstLineAt({ text, lineStarts }: SourceFile, offset: number): number {
  const isContinued = (start = 0) => /\\(?:\r\n?|\n)$/.test(text.slice(Math.max(0, start - 3), start));
  let index = lastAtOrBefore(lineStarts, offset, (start) => start);
  while (isContinued(lineStarts[index])) index--;
  return index;
}

/** A comment covers its own line. Among comments alone, it also covers the first line after them. */
function coverage(file: SourceFile, offset: number): Range {
  const first = firstLineAt(file, offset);
  let { line, next } = logicalLine(file, first);
  while (/^\s*#/.test(line.text) && next < file.lineStarts.length) ({ line, next } = logicalLine(file, next));
  return { start: file.lineStarts[first] ?? 0, end: file.lineStarts[next] ?? Infinity };
}

function silencesIn(file: SourceFile, { statements }: Analysis): Silence[] {
  const matches = [...file.text.matchAll(directive)];
  if (matches.length === 0) return [];
  const words = statements.flatMap((each) => (each.file.name === file.name && !each.parent ? each.arguments : []));
  const silences: Silence[] = [];
  let near: Range = { start: 0, end: 0 };
  for (const { index, 0: whole, 1: isForFile, 2: list = '' } of matches) {
    const word = words[lastAtOrBefore(words, index, ({ start }) => start)];
    if (word && word.start <= index && index < word.end) continue;
    // A comment further down the same block ends where the last one did.
    const lineStart = index - file.placeOf(index).column + 1;
    near = index < near.end ? { start: lineStart, end: near.end } : coverage(file, index);
    const covers = isForFile ? { start: 0, end: Infinity } : near;
    const listStart = index + whole.length - list.length;
    const ids = [...list.matchAll(/[\w-]+/g)];
    if (ids.length === 0) silences.push({ rule: '', written: { start: index, end: listStart }, covers });
    for (const { index: at, 0: rule } of ids)
      silences.push({ rule, written: { start: listStart + at, end: listStart + at + rule.length }, covers });
  }
  return silences;
}

function unknownRule(file: SourceFile, { rule, written: range }: Silence, ids: Vocabulary): Finding {
  const names = ids.nearest(rule);
  const advice = names.length > 0 ? `did you mean ${names.join(' or ')}?` : 'put -- before a reason';
  const message = rule ? `there is no rule ${quoted(rule)}; ${advice}` : 'name the rule to ignore';
  const fixes = names.map((text) => ({ title: `Change to ${text}`, edits: [{ range, text }] }));
  return { file, range, severity: 'warning', rule: 'unknown-rule', message, fixes };
}

/** One file's findings without those that its comments silence, and with one for each id that is not in `rules`. */
export function unsilenced(findings: Finding[], file: SourceFile, analysis: Analysis, rules: RuleTable): Finding[] {
  const byRule = new Map<string, Range[]>();
  const everywhere = new Set<string>();
  const mistakes: Finding[] = [];
  const ids = new Vocabulary(Object.keys(rules));
  for (const silence of silencesIn(file, analysis)) {
    const { rule, covers } = silence;
    if (!Object.hasOwn(rules, rule)) mistakes.push(unknownRule(file, silence, ids));
    else if (covers.start === 0 && covers.end === Infinity) everywhere.add(rule);
    else if (!byRule.get(rule)?.push(covers)) byRule.set(rule, [covers]);
  }
  return [...findings, ...mistakes].filter(({ rule, range: { start } }) => {
    const ranges = byRule.get(rule) ?? [];
    const covers = ranges[lastAtOrBefore(ranges, start, (each) => each.start)];
    return !everywhere.has(rule) && !(covers && covers.start <= start && start < covers.end);
  });
}

/** The comment goes above the whole logical line, since a comment within it would end the command. */
export function silencingFixes({ file, range, rule }: Finding): Fix[] {
  const start = file.lineStarts[firstLineAt(file, range.start)] ?? 0;
  const indent = /^[ \t]*/.exec(file.text.slice(start, range.start))?.[0] ?? '';
  const inserting = (title: string, at: number, comment: string): Fix => ({
    title,
    edits: [{ range: { start: at, end: at }, text: comment + lineEndOf(file) }],
  });
  return [
    inserting(`Ignore ${rule} on this line`, start, `${indent}# lurcher: ignore ${rule}`),
    inserting(`Ignore ${rule} in this file`, 0, `# lurcher: ignore-file ${rule}`),
  ];
}
