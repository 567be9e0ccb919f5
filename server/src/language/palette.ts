// xterm's 256 colours, which stand in for a terminal's own.
import { colorDialects, colorNames } from '../muttrc/catalog/colors.ts';

/** Red, green and blue, from 0 to 255. */
export type Rgb = readonly [number, number, number];

const fromHex = (hex: string): Rgb => {
  const value = Number.parseInt(hex, 16);
  return [value >> 16, (value >> 8) & 255, value & 255];
};

const basic =
  '000000 cd0000 00cd00 cdcd00 0000ee cd00cd 00cdcd e5e5e5 7f7f7f ff0000 00ff00 ffff00 5c5cff ff00ff 00ffff ffffff';
const cubeLevel = (step: number) => (step === 0 ? 0 : 55 + 40 * step);

const palette: Rgb[] = [
  ...basic.split(' ').map(fromHex),
  ...Array.from(
    { length: 216 },
    (_, n): Rgb => [cubeLevel(Math.floor(n / 36)), cubeLevel(Math.floor(n / 6) % 6), cubeLevel(n % 6)],
  ),
  ...Array.from({ length: 24 }, (_, n): Rgb => [8 + 10 * n, 8 + 10 * n, 8 + 10 * n]),
];

/** Undefined for `default`, and for a word that is no colour. */
export function rgbOf(word: string): Rgb | undefined {
  if (colorDialects(word).length === 0) return undefined;
  if (word.startsWith('#')) return fromHex(word.slice(1));
  const [, prefix, name = ''] = /^(bright|light|alert)?(.*)/.exec(word.toLowerCase()) ?? [];
  if (name === 'default') return undefined;
  const number = name.startsWith('color')
    ? Number(name.slice('color'.length))
    : colorNames.findIndex((each) => each === name);
  return palette[number < 8 && prefix && prefix !== 'alert' ? number + 8 : number];
}

export const hexOf = (rgb: Rgb): string => `#${rgb.map((part) => part.toString(16).padStart(2, '0')).join('')}`;

/** The nearest colour that has a name, and the nearest `colorN`: the closer first, and the name if they tie. */
export function nearestColors(rgb: Rgb): string[] {
  const distance = (word: string) => Math.hypot(...(rgbOf(word) ?? []).map((part, index) => part - (rgb[index] ?? 0)));
  const nearest = (words: string[]) => words.reduce((best, word) => (distance(word) < distance(best) ? word : best));
  const names = colorNames.slice(0, 8).flatMap((name) => [name, `bright${name}`]);
  // Themes redefine the first 16, so a number is chosen among the others.
  const numbers = palette.map((_, number) => `color${number}`).slice(16);
  return [nearest(names), nearest(numbers)].sort((a, b) => distance(a) - distance(b));
}
