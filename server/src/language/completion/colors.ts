import { CompletionItemKind } from 'vscode-languageserver-types';
import { colorAttributes, colorNames, colorObjects, colorPrefixes } from '../../muttrc/catalog/colors.ts';
import type { Dialect } from '../../text/dialect.ts';
import { describeAttribute, describeColor, describeColorObject } from '../hover/colors.ts';
import { fits, preferredNames } from './names.ts';
import { type Choice, type Completer, textBefore, word } from './offer.ts';
import { argumentsBefore } from './spot.ts';

const quoteLevels = Array.from({ length: 9 }, (_, index) => `quoted${index + 1}`);

export const colorObjectOffers: Completer = (spot, { analysis: { dialect } }) => {
  const names = Object.entries(colorObjects).flatMap(([name, spec]) => preferredNames(name, spec, dialect));
  const choice = (name: string, label = name) => ({
    label,
    kind: CompletionItemKind.Class,
    documentation: describeColorObject(name, dialect),
  });
  if (argumentsBefore(spot).length > 0) {
    const parts = Object.keys(colorObjects).flatMap((name) => /^compose_(.*)/.exec(name)?.[1] ?? []);
    return word(
      spot,
      parts.map((part) => choice(`compose ${part}`, part)),
    );
  }
  const oneWord = [...names.filter((name) => !name.includes(' ')), ...quoteLevels].map((name) => choice(name));
  const compose = {
    label: 'compose',
    kind: CompletionItemKind.Class,
    detail: 'a part of the compose view, named next',
  };
  return word(spot, names.some((name) => name.includes(' ')) ? [...oneWord, compose] : oneWord);
};

function attributeChoices(dialect: Dialect | undefined): Choice[] {
  return Object.entries(colorAttributes)
    .filter(([, owners]) => fits(owners, dialect))
    .map(([label]) => ({ label, kind: CompletionItemKind.Keyword, documentation: describeAttribute(label, dialect) }));
}

export const attributeOffers: Completer = (spot, { analysis }) => word(spot, attributeChoices(analysis.dialect));

export const colorOffers: Completer = (spot, { analysis: { dialect } }) => {
  const prefixes = Object.entries(colorPrefixes).flatMap(([prefix, owners]) => (fits(owners, dialect) ? prefix : []));
  const numberedAs = /^[a-z]*color/.exec(textBefore(spot))?.[0];
  const labels = numberedAs
    ? Array.from({ length: 256 }, (_, number) => `${numberedAs}${number}`)
    : [...['', ...prefixes].flatMap((prefix) => colorNames.map((name) => prefix + name)), 'color0'];
  const colors = labels.map((label) => ({
    label,
    kind: CompletionItemKind.Color,
    documentation: describeColor(label, dialect),
    rank: colorNames.some((name) => name === label) ? 0 : 1,
  }));
  const isFirst = !argumentsBefore(spot).some(({ role }) => role === 'color');
  return word(spot, isFirst && dialect !== 'muttng' ? [...colors, ...attributeChoices(dialect)] : colors);
};
