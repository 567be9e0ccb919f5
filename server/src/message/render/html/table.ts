import { contentOf, descendants, type HtmlNode, styleOf } from './dom.ts';
import { FIXED, markedWidth, withoutMarks } from './marks.ts';

const MAX_COLUMNS = 50;
const GUTTER = '  ';

export interface Cell {
  node: HtmlNode;
  lines: string[];
}

/** The cells by row, or nothing for a table that only lays out other tables, or whose markup is irregular. */
export function gridOf(table: HtmlNode): HtmlNode[][] | undefined {
  for (const node of descendants(table)) if (node.name === 'table') return undefined;
  const rows = contentOf(table)
    .filter(({ name }) => name !== 'colgroup' && name !== 'col')
    .flatMap((node) => (/^t(?:head|body|foot)$/.test(node.name ?? '') ? contentOf(node) : [node]));
  if (!rows.every(({ name }) => name === 'tr' || name === 'caption')) return undefined;
  const grid = rows.map((row) => (row.name === 'caption' ? [row] : contentOf(row)));
  const isRegular = (row: HtmlNode[]) =>
    row.length <= MAX_COLUMNS && row.every(({ name }) => /^(?:td|th|caption)$/.test(name ?? ''));
  return grid.every(isRegular) ? grid : undefined;
}

export function cellOf(node: HtmlNode, text: string): Cell {
  return {
    node,
    lines: withoutMarks(text).trim()
      ? text
          .trim()
          .split('\n')
          .map((line) => line.trimEnd())
      : [],
  };
}

function spanOf({ node }: Cell, attribute: 'colspan' | 'rowspan') {
  return Math.min(Math.max(Number.parseInt(node.attribs?.[attribute] ?? '', 10) || 1, 1), MAX_COLUMNS);
}

/** Puts each cell in the column where it starts, leaving holes where another cell reaches. */
function placeCells(rows: Cell[][]) {
  const takenUntil: number[] = [];
  return rows.map((cells, row) => {
    const placed: (Cell | undefined)[] = [];
    for (const cell of cells) {
      while ((takenUntil[placed.length] ?? 0) > row) placed.push(undefined);
      const columns = placed.length < MAX_COLUMNS ? spanOf(cell, 'colspan') : 1;
      for (let n = 0; n < columns; n++) {
        takenUntil[placed.length] = row + spanOf(cell, 'rowspan');
        placed.push(n === 0 ? cell : undefined);
      }
    }
    return placed;
  });
}

function padded(cell: Cell | undefined, line: number, width: number) {
  const text = cell?.lines[line] ?? '';
  const padding = ' '.repeat(Math.max(0, width - markedWidth(text)));
  const align = cell && (styleOf(cell.node, 'text-align') ?? cell.node.attribs?.align?.toLowerCase());
  return align === 'right' ? padding + text : text + padding;
}

/** A row of one-line cells stays on one line, to be wrapped; taller cells follow one another. */
function flattened(cells: Cell[]) {
  const filled = cells.filter(({ lines }) => lines.length > 0);
  const lines = filled.flatMap((cell) => cell.lines);
  return lines.length === filled.length && lines.length > 0 ? [lines.join(GUTTER)] : lines;
}

/** Aligns the columns where they fit in `width`. A row of one cell, such as a caption, runs across them all. */
export function layOutTable(rows: Cell[][], width: number): string[] {
  const placed = placeCells(rows);
  const runsAcross = (row: number) => (rows[row]?.length ?? 0) < 2 && placed[row]?.[0] !== undefined;
  const widths: number[] = [];
  placed.forEach((cells, row) => {
    if (runsAcross(row)) return;
    cells.forEach((cell, column) => {
      for (const line of cell?.lines ?? []) widths[column] = Math.max(widths[column] ?? 0, markedWidth(line));
    });
  });
  const columns = widths.flatMap((cells, column) => (cells > 0 ? [{ column, cells }] : []));
  const total = columns.reduce((sum, { cells }) => sum + cells + GUTTER.length, -GUTTER.length);
  if (columns.length < 2 || total > width) return rows.flatMap(flattened);
  return placed.flatMap((cells, row) => {
    if (runsAcross(row)) return cells[0]?.lines ?? [];
    const height = Math.max(0, ...cells.map((cell) => cell?.lines.length ?? 0));
    return Array.from(
      { length: height },
      (_, line) => FIXED + columns.map((at) => padded(cells[at.column], line, at.cells)).join(GUTTER),
    );
  });
}
