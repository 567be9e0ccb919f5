import { type Expandos, renderFormat } from '../format/render.ts';
import type { Config } from '../muttrc/config.ts';
import { type ArgumentKind, modifiers, threadOperators } from '../pattern/catalog.ts';
import { formatOf } from '../mailbox/expandos/format-settings.ts';
import { type PageLine, plainLine } from './pager/page-line.ts';

interface Entry {
  number: number;
  written: string;
  summary: string;
}

const placeholders: Record<ArgumentKind, string> = {
  none: '',
  text: ' REGEX',
  string: ' TEXT',
  range: ' RANGE',
  date: ' DATES',
};

export const patternExpandos: Expandos<Entry> = {
  d: { value: ({ summary }) => summary },
  e: { value: ({ written }) => written },
  n: { value: ({ number }) => number },
};

/** The dialect's pattern modifiers, laid out by $pattern_format. */
export function patternHelp(config: Config, width: number): PageLine[] {
  const { format, longNames } = formatOf(config, 'pattern_format', config.get('pattern_format'));
  const entries = [
    ...modifiers
      .filter(({ dialects }) => dialects.includes(config.dialect))
      .map(({ letter, argument, summary }) => ({ written: `~${letter}${placeholders[argument]}`, summary })),
    ...threadOperators.map(({ opening, summary }) => ({ written: `${opening}PATTERN)`, summary })),
  ];
  return entries.map((entry, position) =>
    plainLine(
      renderFormat(format, patternExpandos, { ...entry, number: position + 1 }, { width, longNames, host: config })
        .text,
    ),
  );
}
