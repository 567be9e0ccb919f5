// The user's `color` rules as CSS. An extension cannot read the theme's colours, but CSS can, so CSS adjusts them:
// a colour keeps its hue, and its lightness is held where text is legible in that kind of theme.
import type { Color, Look } from '@lurcher/protocol';
import type { DecorationRenderOptions } from 'vscode';

const hues = ['Black', 'Red', 'Green', 'Yellow', 'Blue', 'Magenta', 'Cyan', 'White'];
const plain = 'var(--vscode-editor-foreground)';
const black = 0;
/** A muttrc names these for ordinary text, whichever its author's terminal needed. */
const plainColors: Color[] = [black, 7, 15];
/** A stronger colour leaves the screen's gamut when its lightness changes. */
const chroma = 'min(c, 0.16)';

function css(color: Color): string {
  if (typeof color === 'string') return /^#[\da-f]{6}$/i.test(color) ? color : plain;
  if (color < 16) return `var(--vscode-terminal-ansi${color < 8 ? '' : 'Bright'}${hues[color % 8]})`;
  // xterm's 6×6×6 cube, and then its greys.
  const level = (step: number) => Math.floor((color - 16) / step) % 6;
  const cube = [36, 6, 1].map((step) => level(step) && 55 + 40 * level(step));
  return `rgb(${(color < 232 ? cube : cube.map(() => 8 + 10 * (color - 232))).join(' ')})`;
}

function ink(color: Color | undefined, onTint: boolean): DecorationRenderOptions {
  const base = color === undefined || plainColors.includes(color) ? plain : css(color);
  return {
    dark: { color: `oklch(from ${base} max(l, ${onTint ? 0.84 : 0.72}) ${chroma} h)` },
    light: { color: `oklch(from ${base} min(l, ${onTint ? 0.4 : 0.52}) ${chroma} h)` },
  };
}

/** Translucent, so that the indicator and the editor's selection show through. */
function tint(base: string): DecorationRenderOptions {
  return {
    dark: { backgroundColor: `oklch(from ${base} min(l, 0.62) ${chroma} h / 0.42)` },
    light: { backgroundColor: `oklch(from ${base} max(l, 0.76) ${chroma} h / 0.42)` },
  };
}

/** Of overlapping spans, the last one that sets a layer decides that layer. */
export type Layers = Partial<Record<'colour' | 'background' | 'font', DecorationRenderOptions>>;

export function layersOf({ foreground, background, bold, italic, underline, reverse }: Look): Layers {
  const [front, back] = reverse ? [background, foreground] : [foreground, background];
  // A black background stands for the terminal's own.
  const behind = back !== undefined && back !== black ? css(back) : reverse ? plain : undefined;
  const font = {
    ...(bold && { fontWeight: 'bold' }),
    ...(italic && { fontStyle: 'italic' }),
    ...(underline && { textDecoration: 'underline' }),
  };
  return {
    colour: front !== undefined || behind ? ink(front, behind !== undefined) : undefined,
    background: behind ? tint(behind) : undefined,
    font: bold || italic || underline ? font : undefined,
  };
}
