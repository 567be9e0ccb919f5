// What `color` and `mono` rules mean in an editor, whose theme stands in for the terminal's normal colours.
import type { Color, Look, Span } from '@lurcher/protocol';
import { type ColorObjectName, colorNames } from '../muttrc/catalog/colors.ts';
import type { Config } from '../muttrc/config.ts';
import { perRevision } from '../muttrc/per-revision.ts';
import type { ColorRule } from '../muttrc/tables.ts';

export interface Paint extends Pick<ColorRule, 'level' | 'match'> {
  /** Empty where the rule asks for nothing but the normal colours. */
  look: Look;
}

interface Shade {
  /** Undefined for `default`. */
  base?: Color;
  prefix?: string;
}

interface NormalColors {
  foreground?: Color;
  background?: Color;
}

const [black, white, brightOffset] = [0, 7, 8];
/** Other names for the terminal's black and white. */
const sameAs = new Map<Color | undefined, Color>([
  [16, black],
  ['#000000', black],
  [15, white],
  [231, white],
  ['#ffffff', white],
]);
/** So many rules on one black, white or grey background show that it was the terminal's own. */
const leastVotes = 3;

const attributeLooks: Record<string, Look> = {
  bold: { bold: true },
  italic: { italic: true },
  underline: { underline: true },
  reverse: { reverse: true },
  standout: { reverse: true },
};

function shadeOf(word = 'default'): Shade {
  const [, prefix, name = ''] = /^(bright|light|alert)?(.*)$/s.exec(word.toLowerCase()) ?? [];
  if (name === 'default') return { prefix };
  if (name.startsWith('#')) return { base: name, prefix };
  const named = colorNames.findIndex((each) => each === name);
  return { base: named >= 0 ? named : Number(name.replace('color', '')), prefix };
}

function colorOf({ base, prefix }: Shade): Color | undefined {
  return prefix && typeof base === 'number' && base < brightOffset ? base + brightOffset : base;
}

const isSame = (a: Color | undefined, b: Color | undefined) => (sameAs.get(a) ?? a) === (sameAs.get(b) ?? b);
const isNeutral = (color: Color) => isSame(color, black) || isSame(color, white) || Number(color) > 231;

function usualBackground(rules: ColorRule[]): Color | undefined {
  const votes = new Map<Color | undefined, number>();
  for (const rule of rules) {
    const color = colorOf(shadeOf(rule.background));
    votes.set(color, (votes.get(color) ?? 0) + 1);
  }
  const [color] = [...votes].find(([, count]) => count >= leastVotes && count * 2 > rules.length) ?? [];
  return color !== undefined && isNeutral(color) ? color : undefined;
}

/** The colours of the terminal that the rules were written for. Without a sign of another, it is white on black. */
function normalColors(rules: ColorRule[]): NormalColors {
  const normal = rules.find(({ object }) => object === 'normal');
  const background = colorOf(shadeOf(normal?.background)) ?? usualBackground(rules) ?? black;
  return { background, foreground: shadeOf(normal?.foreground).base ?? (isSame(background, white) ? black : white) };
}

function lookFrom(rule: ColorRule, normal: NormalColors): Look {
  const look: Look = Object.assign({}, ...rule.attributes.map((attribute) => attributeLooks[attribute]));
  const ink = shadeOf(rule.foreground);
  const background = colorOf(shadeOf(rule.background));
  const hasBackground = background !== undefined && !isSame(background, normal.background);
  if (ink.prefix === 'bright' || ink.prefix === 'alert') look.bold = true;
  // Bright black is grey, and so is never the normal text colour.
  const isNormalInk = isSame(ink.base, normal.foreground) && colorOf(ink) !== black + brightOffset;
  if (ink.base !== undefined && (hasBackground || !isNormalInk)) look.foreground = colorOf(ink);
  if (hasBackground) look.background = background;
  return look;
}

const paintTable = perRevision(({ colors, monos }) => {
  const normal = normalColors(colors);
  const keyOf = ({ object, level = 0, match }: ColorRule) => `${object} ${level} ${match}`;
  const colored = new Set(colors.map(keyOf));
  const table = new Map<string, Paint[]>();
  for (const rule of [...monos.filter((mono) => !colored.has(keyOf(mono))), ...colors]) {
    const paints = table.get(rule.object) ?? [];
    paints.push({ level: rule.level, match: rule.match, look: lookFrom(rule, normal) });
    table.set(rule.object, paints);
  }
  return table;
});

/** An object's rules, the strongest last. A `mono` rule counts where no `color` rule takes its place. */
export function paintsOf(config: Config, object: ColorObjectName): Paint[] {
  return paintTable(config).get(object) ?? [];
}

export const isPlain = (look: Look): boolean => Object.keys(look).length === 0;

/** The look that the user gave to a whole object; undefined where the theme decides. */
export function lookOf(config: Config, object: ColorObjectName): Look | undefined {
  const look = paintsOf(config, object).findLast(({ match, level }) => match === undefined && !level)?.look;
  return look && !isPlain(look) ? look : undefined;
}

/** The span for a look; none where it would show nothing. */
export function painted(start: number, end: number, look: Look | undefined): Span[] {
  return look && !isPlain(look) && end > start ? [{ start, end, style: 'custom', look }] : [];
}
