import { colorDialects, findColorObject } from '../../muttrc/catalog/colors.ts';
import { whyNoEffect } from '../../muttrc/catalog/effect.ts';
import { attributeDialects } from '../../muttrc/check-arguments.ts';
import type { Dialect } from '../../text/dialect.ts';
import { dialectsLine, effectLine, spellingsLine } from './availability.ts';
import { code, paragraphs, sentence } from './markdown.ts';

export function describeColorObject(written: string, dialect: Dialect | undefined): string | undefined {
  const found = findColorObject(written, dialect);
  if (!found) return undefined;
  const { name, spec, level } = found;
  const optional = spec.optionalIn?.includes(dialect ?? 'neomutt');
  return paragraphs(
    `Colour object ${code(written)}`,
    level === undefined ? sentence(spec.summary) : `Quoted text at depth ${level + 1}.`,
    spec.argument &&
      (optional || !spec.optionalIn) &&
      `A ${spec.argument} ${optional ? 'may follow' : 'follows'} the colours.`,
    spellingsLine(level === undefined ? written : name, name, spec, dialect),
    effectLine(whyNoEffect('color', name)),
  );
}

const prefixMeanings: Record<string, string> = {
  bright: ', bright or bold',
  light: ', in its light shade and not bold',
  alert: ', bold and blinking',
};

function colorMeaning(word: string): string {
  if (word.startsWith('#')) return 'An exact colour, as red, green and blue in hexadecimal';
  const [, prefix = '', name = ''] = /^(bright|light|alert)?(.*)$/.exec(word) ?? [];
  const shade = prefixMeanings[prefix] ?? '';
  if (name === 'default') return `The colour that the text or background has anyway${shade}`;
  if (name.startsWith('color')) return `Number ${name.slice('color'.length)} of the 256 terminal colours${shade}`;
  return `The palette's ${name}${shade}`;
}

export function describeColor(written: string, dialect: Dialect | undefined): string | undefined {
  const owners = colorDialects(written);
  if (owners.length === 0) return undefined;
  const meaning = colorMeaning(written.toLowerCase());
  return paragraphs(`Colour ${code(written)}`, `${meaning}.`, dialectsLine(owners, dialect));
}

const attributeMeanings: Record<string, string> = {
  none: 'Plain text, without the attributes before this one',
  normal: 'Plain text',
  bold: 'Bold text',
  underline: 'Underlined text',
  reverse: 'Foreground and background change places',
  standout: 'The strongest highlight there is, which is usually reverse',
  blink: 'Blinking text',
  italic: 'Italic text',
};

export function describeAttribute(written: string, dialect: Dialect | undefined): string | undefined {
  const owners = attributeDialects(written);
  if (owners.length === 0) return undefined;
  const meaning = attributeMeanings[written.toLowerCase()];
  return paragraphs(`Attribute ${code(written)}`, meaning && `${meaning}.`, dialectsLine(owners, dialect));
}
