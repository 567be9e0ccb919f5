// The parts of a file that comments mark out: Vim's `{{{` and `}}}`, or `# region` and `# endregion`.
import type { Range } from '../text/problem.ts';
import type { LogicalLine } from './logical-lines.ts';

/** Deeper markers are ordinary comments, since an outline is sent as nested data. */
const maxSectionDepth = 32;

export interface Section extends Range {
  title: string;
  heading: LogicalLine;
  /** Counted from 0. */
  lastLine: number;
}

const opening = /\{\{\{([1-9]\d?)?|^#\s*region\b/;
const closing = /\}\}\}([1-9]\d?)?|^#\s*endregion\b/;
const title = /[\p{L}\p{N}$](?:.*[^\s#=*~_-])?/u;

const commentOf = (text: string, { comment, end }: LogicalLine) => text.slice(comment ?? end, end);

/** A comment with both markers, such as a modeline's `foldmarker={{{,}}}`, marks nothing. */
function markerOf(comment: string): { opens: boolean; level: number | undefined } | undefined {
  const opens = opening.exec(comment);
  const closes = closing.exec(comment);
  const marker = opens && closes ? undefined : (opens ?? closes);
  return marker ? { opens: marker === opens, level: marker[1] ? Number(marker[1]) : undefined } : undefined;
}

export function hasMarker(text: string, line: LogicalLine): boolean {
  return markerOf(commentOf(text, line)) !== undefined;
}

/** In the order in which they begin. As in Vim, `{{{2` ends the open sections of level 2 and deeper. */
export function sectionsOf(text: string, lines: LogicalLine[]): Section[] {
  const sections: Section[] = [];
  const open: { section: Section; level: number }[] = [];
  const closeFrom = (level: number, { end, last }: LogicalLine) => {
    for (let top = open.at(-1); top && top.level >= level; top = open.at(-1)) {
      Object.assign(top.section, { end, lastLine: last });
      open.pop();
    }
  };
  let previous: LogicalLine | undefined;
  for (const line of lines) {
    const comment = commentOf(text, line);
    const marker = markerOf(comment);
    const depth = open.at(-1)?.level ?? 0;
    if (marker?.opens) {
      const level = marker.level ?? depth + 1;
      if (previous) closeFrom(level, previous);
      if (level <= maxSectionDepth) {
        const name = title.exec(comment.replace(opening, ''))?.[0] ?? 'Section';
        const section = { title: name, heading: line, start: line.start, end: line.end, lastLine: line.last };
        sections.push(section);
        open.push({ section, level });
      }
    } else if (marker) closeFrom(marker.level ?? depth, line);
    if (line.start < line.end) previous = line;
  }
  if (previous) closeFrom(0, previous);
  return sections;
}
