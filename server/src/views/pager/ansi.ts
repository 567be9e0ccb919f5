// `$allow_ansi`: the colours and attributes of ECMA-48's SGR sequences. Every other sequence is dropped.
import type { Color, Look, Span } from '@lurcher/protocol';
import { cleanText } from '../../message/render/line.ts';
import { displayWidth } from '../../text/width.ts';
import { painted } from '../colors.ts';

const sgr = /\x1b\[([\d;]*)m/;

const attributes: Record<number, ['bold' | 'italic' | 'underline' | 'reverse', boolean]> = {
  1: ['bold', true],
  3: ['italic', true],
  4: ['underline', true],
  7: ['reverse', true],
  22: ['bold', false],
  23: ['italic', false],
  24: ['underline', false],
  27: ['reverse', false],
};

/** Takes `5;N` or `2;R;G;B` from the front of `codes`. */
function extendedColor(codes: number[]): Color | undefined {
  const size = codes.shift() === 2 ? 3 : 1;
  const values = codes.splice(0, size);
  if (values.length < size || values.some((value) => value > 255)) return undefined;
  return size === 1 ? values[0] : `#${Buffer.from(values).toString('hex')}`;
}

function changed(before: Look, parameters: string): Look {
  let look = { ...before };
  const codes = parameters.split(';').map(Number);
  for (let code = codes.shift(); code !== undefined; code = codes.shift()) {
    const [tens, unit] = [Math.floor(code / 10), code % 10];
    const side = tens === 3 || tens === 9 ? 'foreground' : tens === 4 || tens === 10 ? 'background' : undefined;
    const [attribute, on] = attributes[code] ?? [];
    if (code === 0) look = {};
    else if (attribute && on) look[attribute] = true;
    else if (attribute) delete look[attribute];
    else if (side) {
      const color = unit < 8 ? unit + (tens >= 9 ? 8 : 0) : unit === 8 ? extendedColor(codes) : undefined;
      if (color === undefined) delete look[side];
      else look[side] = color;
    }
  }
  return look;
}

/** One line made safe to show, with its colours as spans. As in mutt, a colour ends with its line. */
export function ansiText(line: string): { text: string; spans: Span[] } {
  const spans: Span[] = [];
  let text = '';
  let column = 0;
  let look: Look = {};
  for (const [position, piece] of line.split(sgr).entries()) {
    if (position % 2 === 1) {
      look = changed(look, piece);
      continue;
    }
    const shown = cleanText(piece, column);
    spans.push(...painted(text.length, text.length + shown.length, look));
    text += shown;
    column += displayWidth(shown);
  }
  return { text, spans };
}
