// Findings as text, JSON and SARIF.
import { isAbsolute, sep } from 'node:path';
import { allRules } from '../language/diagnostics.ts';
import { uriOf } from '../language/document.ts';
import type { Finding } from '../language/finding.ts';
import { formatProblem } from '../muttrc/problem.ts';
import type { SourceFile } from '../muttrc/syntax/source-file.ts';
import { version } from '../system/version.ts';
import { printable } from '../text/printable.ts';
import type { Range } from '../text/problem.ts';

export interface Reported extends Finding {
  /** The file's name as the report gives it. */
  path: string;
}

function plain({ path, file, range, severity, rule, message }: Reported) {
  const { line, column } = file.placeOf(range.start);
  return { file: path, line, column, severity, rule, message };
}

function region(file: SourceFile, range: Range) {
  const [start, end] = [file.placeOf(range.start), file.placeOf(range.end)];
  return { startLine: start.line, startColumn: start.column, endLine: end.line, endColumn: end.column };
}

function sarifResult({ path, file, range, severity, rule, message, fixes = [] }: Reported, ruleIds: string[]) {
  const artifactLocation = { uri: isAbsolute(path) ? uriOf(path) : path.split(sep).map(encodeURIComponent).join('/') };
  const sarifFixes = fixes.map(({ title, edits }) => {
    const replacements = edits.map((edit) => ({
      deletedRegion: region(file, edit.range),
      insertedContent: { text: edit.text },
    }));
    return { description: { text: title }, artifactChanges: [{ artifactLocation, replacements }] };
  });
  return {
    ruleId: rule,
    ruleIndex: ruleIds.indexOf(rule),
    level: severity === 'hint' ? 'note' : severity,
    message: { text: message },
    locations: [{ physicalLocation: { artifactLocation, region: region(file, range) } }],
    ...(fixes.length > 0 && { fixes: sarifFixes }),
  };
}

function sarif(findings: Reported[]) {
  const ruleIds = Object.keys(allRules);
  const rules = ruleIds.map((id) => ({ id, shortDescription: { text: allRules[id] } }));
  const results = findings.map((finding) => sarifResult(finding, ruleIds));
  return {
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver: { name: 'lurcher', version, rules } }, columnKind: 'utf16CodeUnits', results }],
  };
}

const json = (value: unknown) => `${JSON.stringify(value, undefined, 2)}\n`;

export const reportFormats = new Map<string, (findings: Reported[]) => string>([
  ['text', (findings) => findings.map((finding) => `${printable(formatProblem(plain(finding)))}\n`).join('')],
  ['json', (findings) => json(findings.map(plain))],
  ['sarif', (findings) => json(sarif(findings))],
]);
