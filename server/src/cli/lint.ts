// `lurcher lint`.
import { stat } from 'node:fs/promises';
import { isAbsolute, relative, resolve } from 'node:path';
import { type Analysis, analyse } from '../language/analysis.ts';
import { diagnose } from '../language/diagnostics.ts';
import { readingHost } from '../muttrc/host.ts';
import { realPath } from '../system/real-path.ts';
import { causeOf, errorCode, UserError } from '../system/user-error.ts';
import type { Dialect } from '../text/dialect.ts';
import { printable } from '../text/printable.ts';
import { dialectOption, type Options, UsageError } from './arguments.ts';
import { type Reported, reportFormats } from './lint-reports.ts';

interface Tree {
  /** As the command line names it. */
  given: string;
  analysis: Analysis;
  /** The real paths of its files, the root first. */
  members: string[];
}

async function readTree(given: string, dialect: Dialect | undefined): Promise<Tree> {
  const root = resolve(given);
  // A pipe is never opened for `source`, but one that the user names, as in `<(git show :muttrc)`, is meant to be read.
  const piped = (await stat(root)).isFile() ? undefined : await readingHost.readFile(root);
  const analysis = await analyse(root, { dialect, read: (path) => (path === root ? piped : undefined) });
  return { given, analysis, members: [...analysis.files.keys()].map(realPath) };
}

/** A file that another one sources is judged there, where its dialect and its variables are known. */
function outermost(trees: Tree[]): Tree[] {
  const covered = new Set<string>();
  const kept = new Set<Tree>();
  for (const tree of trees.toSorted((a, b) => b.members.length - a.members.length)) {
    if (covered.has(tree.members[0] ?? '')) continue;
    kept.add(tree);
    for (const member of tree.members) covered.add(member);
  }
  return trees.filter((tree) => kept.has(tree));
}

function findingsOf(trees: Tree[]): Reported[] {
  const givenNames = new Map(trees.map(({ given }) => [resolve(given), given]));
  const reported = new Map<string, Reported>();
  for (const { given, analysis } of outermost(trees)) {
    for (const finding of diagnose(analysis)) {
      const { file, range, rule, message } = finding;
      const path = givenNames.get(file.name) ?? (isAbsolute(given) ? file.name : relative('.', file.name));
      reported.set(`${file.name} ${range.start} ${rule} ${message}`, { ...finding, path });
    }
  }
  return [...reported.values()];
}

export async function lint(options: Options, paths: string[]): Promise<number> {
  const { format = 'text' } = options;
  const dialect = dialectOption(options);
  const write = reportFormats.get(format);
  if (!write) throw new UsageError(`--format takes ${[...reportFormats.keys()].join(', ')}, not "${format}"`);
  if (paths.length === 0) throw new UsageError('name a file to lint');
  const trees: Tree[] = [];
  for (const path of paths) {
    try {
      trees.push(await readTree(path, dialect));
    } catch (error) {
      if (!(error instanceof UserError) && !errorCode(error)) throw error;
      console.error(printable(`lurcher: cannot lint ${path}: ${causeOf(error)}`));
    }
  }
  const findings = findingsOf(trees);
  process.stdout.write(write(findings));
  if (trees.length < paths.length) return 2;
  return findings.some(({ severity }) => severity === 'error') ? 1 : 0;
}
