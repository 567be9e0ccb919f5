import type { Place } from '../place.ts';

/** The text of a file, or of a command that was typed, under the name that problems cite. */
export class SourceFile {
  readonly name: string;
  readonly text: string;
  /** The offset at which each line begins. */
  readonly lineStarts = [0];

  constructor(name: string, text: string) {
    this.name = name;
    this.text = text;
    for (const match of text.matchAll(/\r\n?|\n/g)) this.lineStarts.push(match.index + match[0].length);
  }

  placeOf(offset: number): Place {
    const index = lastAtOrBefore(this.lineStarts, offset, (start) => start);
    return { file: this.name, line: index + 1, column: offset - (this.lineStarts[index] ?? 0) + 1 };
  }
}

/** Binary search: the index of the last item that starts at or before `offset`, or 0. */
export function lastAtOrBefore<T>(items: readonly T[], offset: number, startOf: (item: T) => number): number {
  let low = 0;
  let high = items.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (startOf(items[middle] as T) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}
