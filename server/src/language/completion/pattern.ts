import { CompletionItemKind } from 'vscode-languageserver-types';
import { findModifier, type Modifier, modifiers, threadOperators } from '../../pattern/catalog.ts';
import type { MuttrcDocument } from '../document.ts';
import { describeModifier, relativeDateWords } from '../hover/pattern.ts';
import { fits, plainChoices, wordsInRole } from './names.ts';
import { type Choice, type Completer, replacing, textBefore } from './offer.ts';

const kind = CompletionItemKind.Operator;
const dateExamples = ['<1d', '<1w', '<1m', '<1y', '>1w', '>1m', '>1y'];

function takes(sigil: string, { name, argument, summary }: Modifier): boolean {
  if (name === 'server') return sigil === '=';
  if (sigil === '%') return summary.includes('address matches');
  return sigil === '~' || argument === 'text';
}

function modifierChoices(sigil: string, { analysis: { dialect } }: MuttrcDocument, envelopeOnly: boolean): Choice[] {
  const choices = modifiers
    .filter((modifier) => fits(modifier.dialects, dialect) && takes(sigil, modifier))
    .filter((modifier) => !envelopeOnly || !modifier.readsMessage)
    .map((modifier) => ({
      label: sigil + modifier.letter,
      kind,
      detail: modifier.summary,
      documentation: describeModifier(sigil, modifier, dialect),
    }));
  const threads = threadOperators.map(({ opening, summary }) => ({ label: opening, kind, detail: summary }));
  return sigil === '~' ? [...choices, ...threads] : choices;
}

export const patternOffers: Completer = (spot, document) => {
  const before = textBefore(spot);
  const [, sigil, letter = '', typed = ''] = /([~=%])(\S)\s+(=?[^\s~%=|!]*)$/.exec(before) ?? [];
  const argument = findModifier(letter, document.analysis.dialect)?.argument ?? 'none';
  if (argument !== 'none') {
    const dates = dateExamples.map((label) => ({
      label,
      kind: CompletionItemKind.Value,
      detail: relativeDateWords(label),
    }));
    const groups = sigil === '%' ? plainChoices(wordsInRole(document, 'group', -1), 'address group') : [];
    return [replacing(spot, typed.length, /^[\w/<>=-]*/, argument === 'date' ? dates : groups)];
  }
  const begun = /(?<=^|[\s(!|^@]|~\w)(?:[~=%]\S?)$|(?<=^|[\s(!|^@])$/.exec(before)?.[0];
  if (begun === undefined) return [];
  const choices = modifierChoices(begun.charAt(0) || '~', document, spot.role === 'envelope-pattern');
  return [replacing(spot, begun.length, begun.length === 1 ? /^[A-Za-z]/ : undefined, choices)];
};
