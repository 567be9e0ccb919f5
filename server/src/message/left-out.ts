// What stands in a preview for a part that is still on the server: as many blank bytes, so that its size reads right.
import type { Part } from './mime.ts';

const BLANK_LINE = `${'A'.repeat(76)}\r\n`;

/** `section` is the server's name for the part, such as `2.1`. */
export function blankFor(section: string, size: number): Buffer {
  const blank = Buffer.alloc(size, BLANK_LINE);
  blank.write(`LeftOut/${section}/`);
  return blank;
}

/** The blank sections in a part and below it. A sender can imitate one, so this only says what to ask for. */
export function sectionsLeftOut({ source, bodyStart, end, children }: Part): string[] {
  const section = /^LeftOut\/([\d.]+)\//.exec(
    source.toString('latin1', bodyStart, Math.min(bodyStart + 256, end)),
  )?.[1];
  return [...(section ? [section] : []), ...children.flatMap(sectionsLeftOut)];
}
