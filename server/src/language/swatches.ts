import type { Color, ColorInformation, ColorPresentation, Range } from 'vscode-languageserver-types';
import type { Argument } from '../muttrc/command.ts';
import type { Located } from './analysis.ts';
import { type MuttrcDocument, offsetAt, rangeOf } from './document.ts';
import { holderOf, statementsIn } from './logical-lines.ts';
import { isUserVariable } from './occurrences.ts';
import { hexOf, nearestColors, type Rgb, rgbOf } from './palette.ts';

/** The colours of `color`, and those that a theme keeps in its own variables. */
function colorsIn(document: MuttrcDocument): { statement: Located; argument: Argument; rgb: Rgb }[] {
  return statementsIn(document).flatMap((statement) =>
    statement.arguments.flatMap((argument, index, all) => {
      const isStored = argument.role === 'value' && isUserVariable(all[index - 2]?.value.text ?? '');
      const rgb = (argument.role === 'color' || isStored) && !argument.unknown && rgbOf(argument.value.text);
      return rgb ? { statement, argument, rgb } : [];
    }),
  );
}

export function swatches(document: MuttrcDocument): ColorInformation[] {
  return colorsIn(document).map(({ argument, rgb: [red, green, blue] }) => ({
    range: rangeOf(document.file, argument.value.locate()),
    color: { red: red / 255, green: green / 255, blue: blue / 255, alpha: 1 },
  }));
}

/** A `#` starts a comment unless it is quoted, and inside a hook or macro only the user knows how often to quote it. */
function hexSpelling(hex: string, statement: Located, argument: Argument, start: number): string | undefined {
  const escapes = /^\\*(?=#)/.exec(statement.file.text.slice(start, argument.end))?.[0];
  if (escapes !== undefined) return escapes + hex;
  if (holderOf(statement)) return undefined;
  return argument.start < start ? hex : `"${hex}"`;
}

/** The ways to write a picked colour that the file's dialect accepts, best first. */
export function colorPresentations(document: MuttrcDocument, color: Color, range: Range): ColorPresentation[] {
  const rgb: Rgb = [Math.round(color.red * 255), Math.round(color.green * 255), Math.round(color.blue * 255)];
  const start = offsetAt(document.file, range.start);
  const presentation = (label: string, newText = label) => ({ label, textEdit: { range, newText } });
  const nearest = nearestColors(rgb).map((word) => presentation(word));
  // A picker asks again after each of its own edits, and its range then includes any quotes that it added.
  const found = colorsIn(document).find(({ argument }) => argument.start <= start && start < argument.end);
  if (!found) return nearest;
  const { statement, argument } = found;
  const { value } = argument;
  if (/[$`]/.test(value.written())) return [presentation(value.written())];
  const isHex = value.text.startsWith('#');
  const hex = (isHex || document.analysis.dialect === 'neomutt') && hexSpelling(hexOf(rgb), statement, argument, start);
  if (!hex) return nearest;
  const exact = presentation(hexOf(rgb), hex);
  return isHex ? [exact, ...nearest] : [...nearest, exact];
}
