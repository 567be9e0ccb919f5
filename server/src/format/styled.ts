// Text that carries its highlighting through joining, cutting and padding.
import type { Span } from '@lurcher/protocol';
import { displayWidth, truncateToWidth } from '../text/width.ts';
import type { FillNode, Layout } from './syntax.ts';

export interface Styled {
  text: string;
  spans: Span[];
}

export function plain(text = ''): Styled {
  return { text, spans: [] };
}

/** Changes `line`, and returns it. */
export function append(line: Styled, more: Styled): Styled {
  const offset = line.text.length;
  for (const { start, end, style } of more.spans) line.spans.push({ start: start + offset, end: end + offset, style });
  line.text += more.text;
  return line;
}

function withText({ spans }: Styled, text: string): Styled {
  const kept = spans.filter((span) => span.start < text.length);
  return { text, spans: kept.map((span) => ({ ...span, end: Math.min(span.end, text.length) })) };
}

export function cut(line: Styled, cells: number): Styled {
  // No character takes more than two cells.
  if (line.text.length * 2 <= cells) return line;
  const text = truncateToWidth(line.text, cells);
  return text.length === line.text.length ? line : withText(line, text);
}

export function numberText(value: number, layout: Layout | undefined): string {
  if (!layout) return String(value);
  const sign = value < 0 ? '-' : '';
  const digits = layout.precision ?? (layout.zeros && layout.align === 'right' ? layout.min - sign.length : 0);
  return sign + String(Math.abs(value)).padStart(digits, '0');
}

export function laidOut(value: Styled, layout: Layout, cells = layout.precision ?? Infinity): Styled {
  let field = layout.lowerCase ? withText(value, value.text.toLowerCase()) : value;
  if (layout.dotsToUnderscores) field = withText(field, field.text.replaceAll('.', '_'));
  field = cut(field, cells);
  const room = layout.min - displayWidth(field.text);
  if (room <= 0) return field;
  const before = { left: 0, center: Math.ceil(room / 2), right: room }[layout.align];
  const padded = append(plain(' '.repeat(before)), field);
  padded.text += ' '.repeat(room - before);
  return padded;
}

/** Joins the two sides of `%>X`, `%|X` or `%*X`. With no width to fill, one character keeps them apart. */
export function filled(left: Styled, { mode, character }: FillNode, rest: Styled, width: number): Styled {
  const right = mode === 'end' ? plain() : cut(rest, width);
  const rightWidth = displayWidth(right.text);
  const line = mode === 'soft' ? cut(left, width - rightWidth) : left;
  const step = displayWidth(character);
  const room = width === Infinity ? step : width - rightWidth - displayWidth(line.text);
  if (room > 0) {
    const count = step > 0 ? Math.floor(room / step) : 0;
    line.text += ' '.repeat(room - count * step) + character.repeat(count);
  }
  return append(line, right);
}
