import { firstWhere } from '../../system/bisect.ts';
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

/** The index of the last item that starts at or before `offset`, or 0. */
export function lastAtOrBefore<T>(items: readonly T[], offset: number, startOf: (item: T) => number): number {
  return Math.max(firstWhere(0, items.length, (at) => startOf(items[at] as T) > offset) - 1, 0);
}
