import type { PageLine } from './page-line.ts';

/** Lines `start` to `end`, both included. */
export interface Fold {
  start: number;
  end: number;
}

/** One fold for the header, and one for each run of quoted lines at each depth. */
export function foldsOf(lines: PageLine[]): Fold[] {
  const folds: Fold[] = [];
  const open: number[] = [];
  for (let position = 0; position <= lines.length; position++) {
    const line = lines[position];
    const depth = line?.isHeader ? 1 : (line?.quoteDepth ?? 0);
    while (open.length < depth) open.push(position);
    const ended = new Set(open.splice(depth));
    for (const start of ended) if (position - start > 1) folds.push({ start, end: position - 1 });
  }
  return folds.toSorted((a, b) => a.start - b.start || b.end - a.end);
}
