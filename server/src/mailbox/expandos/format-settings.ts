// The settings that rows and status lines share.
import { longNamesOf } from '../../format/expando-catalog.ts';
import { type Format, parseFormat } from '../../format/parse.ts';
import { formatSize } from '../../format/size.ts';
import type { Config } from '../../muttrc/config.ts';
import { perRevision } from '../../muttrc/per-revision.ts';

export interface ParsedFormat {
  format: Format;
  longNames: string[];
}

const parsedFormats = perRevision(() => new Map<string, ParsedFormat>());

/** Parses each text once. A format with a mistake still draws as much as it can. */
export function formatOf(config: Config, family: string, text: string): ParsedFormat {
  const known = parsedFormats(config);
  const key = family + text;
  let parsed = known.get(key);
  if (!parsed) {
    const longNames = longNamesOf(family, config.dialect);
    parsed = { format: parseFormat(text, { longNames }).value, longNames };
    known.set(key, parsed);
  }
  return parsed;
}

export function sizeText(config: Config, size: number): string {
  return formatSize(size, {
    bytes: config.get('size_show_bytes'),
    fractions: config.get('size_show_fractions'),
    megabytes: config.get('size_show_mb'),
    unitOnLeft: config.get('size_units_on_left'),
  });
}

/** One character of a setting such as $to_chars. A carriage return there stands for nothing at all. */
export function markAt(characters: string, index: number): string {
  const mark = Array.from(characters)[index] ?? ' ';
  return mark === '\r' ? '' : mark;
}
