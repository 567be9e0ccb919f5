// Commands, options, and the words that the configuration itself has defined.
import { CompletionItemKind } from 'vscode-languageserver-types';
import { commands } from '../../muttrc/catalog/commands.ts';
import { type Spelled, spellingsIn } from '../../muttrc/catalog/spellings.ts';
import type { Role } from '../../muttrc/command.ts';
import { commandTable } from '../../muttrc/commands/index.ts';
import { type Dialect, dialects } from '../../text/dialect.ts';
import type { MuttrcDocument } from '../document.ts';
import { describeCommand, usageAs } from '../hover/names.ts';
import { optionMeanings } from '../hover/options.ts';
import { type Choice, type Completer, textBefore, word } from './offer.ts';
import { argumentsBefore } from './spot.ts';

/** What the dialect calls a thing today, or what each of them does. Older synonyms are not offered. */
export function preferredNames(canonical: string, entry: Spelled, dialect: Dialect | undefined): string[] {
  return [...new Set((dialect ? [dialect] : dialects).flatMap((each) => spellingsIn(canonical, entry, each)[0] ?? []))];
}

export const fits = (owners: readonly Dialect[], dialect: Dialect | undefined): boolean =>
  dialect === undefined || owners.includes(dialect);

export function commandChoices(dialect: Dialect | undefined): Choice[] {
  return Object.entries(commands).flatMap(([name, spec]) => {
    // NeoMutt's hyphenated names are recent, and most installed versions know only the older ones.
    const older = spellingsIn(name, spec, dialect ?? 'mutt').filter((spelling) => spelling === name);
    return [...new Set([...preferredNames(name, spec, dialect), ...older])].map((label) => ({
      label,
      kind: CompletionItemKind.Keyword,
      detail: usageAs(label, spec.usage),
      documentation: describeCommand(label, dialect),
    }));
  });
}

export const optionOffers: Completer = (spot, { analysis }) => {
  const command = spot.statement.name && commandTable[spot.statement.name];
  if (!command || 'interpret' in command || !/^(?:-|$)/.test(textBefore(spot))) return [];
  const options = command.options ?? {};
  const before = argumentsBefore(spot);
  const isOptionValue = options[before.at(-1)?.value.text ?? '']?.value !== undefined;
  const isPastOptions =
    command.parameters.length > 1 && before.some(({ role }) => role !== 'option' && role !== 'group');
  if (isOptionValue || isPastOptions) return [];
  const choices = Object.entries(options)
    .filter(([, option]) => fits(option.dialects ?? dialects, analysis.dialect))
    .map(([label]) => ({ label, kind: CompletionItemKind.Keyword, documentation: optionMeanings[label], rank: 2 }));
  return word(spot, choices);
};

/** The words that other statements give in a role. */
export function wordsInRole({ analysis, file }: MuttrcDocument, role: Role, cursor: number): string[] {
  const words = analysis.statements.flatMap((statement) =>
    statement.arguments.filter(
      (argument) =>
        argument.role === role &&
        !argument.unknown &&
        argument.expansions.length === 0 &&
        !(argument.value.file.name === file.name && argument.start <= cursor && cursor <= argument.end),
    ),
  );
  return [...new Set(words.map(({ value }) => value.text))].filter((text) => text !== '' && text !== '*');
}

export function aliasChoices({ analysis }: MuttrcDocument, prefix = ''): Choice[] {
  return [...analysis.config.aliases.values()].map(({ name, addresses }) => ({
    label: prefix + name,
    kind: CompletionItemKind.Reference,
    detail: addresses,
  }));
}

export const plainChoices = (labels: readonly string[], detail: string): Choice[] =>
  labels.map((label) => ({ label, kind: CompletionItemKind.Value, detail }));
