// Expandos, and a format string drawn on a sample.
import { isWithin } from '../../format/date-condition.ts';
import { type ExpandoSpec, expandosOf, longNamesOf } from '../../format/expando-catalog.ts';
import { parseFormat } from '../../format/parse.ts';
import { type Expando, type Expandos, renderFormat } from '../../format/render.ts';
import { formatDate } from '../../format/strftime.ts';
import type { Config } from '../../muttrc/config.ts';
import type { Dialect } from '../../text/dialect.ts';
import { dialectsLine } from './availability.ts';
import { code, codeBlock, paragraphs, sentence } from './markdown.ts';
import { samples, sampleTime } from './samples.ts';

const previewWidth = 80;
const sidebarPreviewWidth = 30;

export const fills = {
  '>': 'Push the rest of the line to the right edge, filling the gap with the next character',
  '|': 'Fill to the end of the line with the next character',
  '*': 'Like %>, but cut the left side when the line is too long',
};

export const dateCodes: Record<string, string> = {
  a: 'The weekday, shortened',
  A: 'The weekday',
  b: 'The month, shortened',
  B: 'The month',
  c: 'The date and time',
  d: 'The day of the month, in two digits',
  D: 'The date as month/day/year',
  e: 'The day of the month, padded with a space',
  F: 'The date as year-month-day',
  H: 'The hour, from 00 to 23',
  I: 'The hour, from 01 to 12',
  j: 'The day of the year',
  m: 'The month, in two digits',
  M: 'The minute',
  p: 'AM or PM',
  R: 'The hour and minute',
  S: 'The second',
  T: 'The hour, minute and second',
  V: 'The week of the year',
  y: 'The year, in two digits',
  Y: 'The year',
  z: 'The offset from UTC',
  Z: 'The time zone',
};

export const sampleDate = (format: string): string => formatDate(format, sampleTime, 0);

export function describeDateCode(letter: string): string | undefined {
  const meaning = dateCodes[letter];
  return meaning && `Date code ${code(`%${letter}`)}: ${meaning}, such as ${code(sampleDate(`%${letter}`))}.`;
}

export function describeExpando({ usage, description, dialects }: ExpandoSpec, dialect: Dialect | undefined): string {
  return paragraphs(`Expando ${code(usage)}`, sentence(description), dialectsLine(dialects, dialect));
}

/** The families in which an expando stands for the date in $date_format. */
const formattedDates: Record<string, string> = { index_format: 'dD', folder_format: 'D' };

function sampleExpando(family: string, name: string, config: Config): Expando<undefined> {
  if ('{[(<'.includes(name)) {
    return {
      value: (_, format) => sampleDate(format),
      isSet: (_, period) => isWithin(period, sampleTime, sampleTime * 1000),
    };
  }
  if (formattedDates[family]?.includes(name)) return { value: () => sampleDate(config.get('date_format')) };
  if (name !== '@') return { value: () => samples[family]?.[name] ?? '' };
  const longNames = longNamesOf(family, config.dialect);
  const formatOf = (hookName: string) => config.hooks.find((hook) => hook.name === hookName)?.argument ?? '';
  return { value: (_, hookName) => parseFormat(formatOf(hookName), { longNames, noFilter: true }).value };
}

/** Draws only a format's nodes, so a filter is never run. */
export function previewFormat(text: string, family: string, config: Config): string {
  const { nodes, filter } = parseFormat(text, { longNames: longNamesOf(family, config.dialect) }).value;
  const expandos: Expandos<undefined> = Object.fromEntries(
    expandosOf(family).map(({ name }) => [name, sampleExpando(family, name, config)]),
  );
  const hasFill = /%[-\d.]*[>|*]/.test(text);
  const width = family.startsWith('sidebar') ? sidebarPreviewWidth : hasFill ? previewWidth : 4 * previewWidth;
  return paragraphs(
    `**On a sample${family === 'index_format' ? ' message' : ''}**`,
    codeBlock(renderFormat({ nodes }, expandos, undefined, { width }).text, 'text'),
    filter && 'The final `|` makes this a command, whose output is shown in its place. The preview does not run it.',
  );
}
