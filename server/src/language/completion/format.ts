import { CompletionItemKind } from 'vscode-languageserver-types';
import { expandosOf } from '../../format/expando-catalog.ts';
import type { MuttrcDocument } from '../document.ts';
import { dateCodes, describeDateCode, describeExpando, fills } from '../hover/format.ts';
import { type Choice, type Offer, replacing, textBefore } from './offer.ts';
import type { Spot } from './spot.ts';

const kind = CompletionItemKind.Field;

/** What is inserted for an expando that takes an argument. */
const examples: Record<string, string> = { '{': '{%b %d}', '[': '[%b %d]', '(': '(%b %d)', '<': '<%H:%M>' };

const withoutLiterals = (text: string) => text.replace(/%%|\\./g, '  ');

/** Whether the text ends inside the argument of a date expando. `%<` is also how NeoMutt opens a condition. */
export const endsInDate = (text: string): boolean =>
  /%[-=_:\d.]*(?:\{[^}]*|\[[^\]]*|\([^)]*|<!?%[^>]*)$/.test(withoutLiterals(text));

export function dateCodeOffers(spot: Spot): Offer[] {
  const typed = /%[A-Za-z]?$/.exec(withoutLiterals(textBefore(spot)))?.[0] ?? '';
  const choices = Object.entries(dateCodes).map(([letter, detail]) => ({
    label: `%${letter}`,
    kind,
    detail,
    documentation: describeDateCode(letter),
  }));
  return [replacing(spot, typed.length, typed === '%' ? /^[A-Za-z]/ : undefined, choices)];
}

export function expandoOffers(spot: Spot, { analysis }: MuttrcDocument, family: string): Offer[] {
  if (endsInDate(textBefore(spot))) return dateCodeOffers(spot);
  const awaitsFillCharacter = /%[>|*]$/.test(withoutLiterals(textBefore(spot)));
  if (awaitsFillCharacter) return [];
  const { config, dialect } = analysis;
  const [typed = '', head = '%'] =
    /(%[-=_:\d.]*[?<]?)(?:[A-Za-z]{0,2}|@[\w-]*)$/.exec(withoutLiterals(textBefore(spot))) ?? [];
  const isCondition = /[?<]$/.test(head);
  const own = expandosOf(family, dialect);
  const hookNames = [...new Set(config.hooks.flatMap(({ name }) => name ?? []))];
  const choices = (own.length > 0 ? own : expandosOf(family)).flatMap((spec): Choice[] => {
    const choice = { kind, detail: spec.description, documentation: describeExpando(spec, dialect) };
    if (spec.name === '@')
      return hookNames.map((name) => ({ ...choice, label: `%@${name}@`, text: `${head}@${name}@` }));
    if (isCondition && examples[spec.name]) return [];
    return [{ ...choice, label: spec.usage, text: head + (examples[spec.name] ?? spec.name) }];
  });
  const fillChoices = Object.entries(fills).map(([name, detail]) => ({
    label: `%${name}X`,
    kind,
    detail,
    text: `%${name} `,
  }));
  const rest = typed === head ? /^[A-Za-z]/ : undefined;
  return [replacing(spot, typed.length, rest, head === '%' ? [...choices, ...fillChoices] : choices)];
}
