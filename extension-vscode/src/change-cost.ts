// VS Code compares a document's old and new text character by character, at a cost that is quadratic in what differs.
import type { Row } from '@lurcher/protocol';

/** With more characters than this come and gone, the pause shows. */
const cheapChange = 6_000;

/** The length of the rows that `others` lacks, or has in another order. */
function changedLength(rows: Row[], others: Row[]): number {
  const lines = new Map(others.map(({ text }, line) => [text, line]));
  let reached = 0;
  let length = 0;
  for (const { text } of rows) {
    const line = lines.get(text) ?? -1;
    if (line < reached) length += text.length;
    else reached = line;
  }
  return length;
}

/** The comparison skips a common start and end, and so has nothing to do for one run of rows that came or went. */
function differByOneRun(one: Row[], other: Row[]): boolean {
  const [shorter, longer] = one.length < other.length ? [one, other] : [other, one];
  const start = shorter.findIndex(({ text }, line) => text !== longer[line]?.text);
  const added = longer.length - shorter.length;
  return start < 0 || shorter.every(({ text }, line) => line < start || text === longer[line + added]?.text);
}

export const isCostlyChange = (before: Row[], after: Row[]): boolean =>
  !differByOneRun(before, after) && changedLength(before, after) + changedLength(after, before) > cheapChange;
