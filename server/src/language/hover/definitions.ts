// Hovers for what the configuration itself defines.
import { basename } from 'node:path';
import { findVariable } from '../../muttrc/catalog/variables.ts';
import { gap } from '../../muttrc/syntax/tokenizer.ts';
import type { Analysis } from '../analysis.ts';
import { code, codeBlock, listed, paragraphs } from './markdown.ts';
import { prefixMeanings } from './options.ts';
import { passwordInUrl } from './secrets.ts';
import { describeVariable } from './variables.ts';

const maxPlaces = 5;

/** Any of these may hold a password, so the value is never shown. */
function describeUserVariable(name: string, analysis: Analysis): string {
  const places = analysis.statements.flatMap((statement) =>
    statement.arguments.flatMap(({ role, value, start }, index) => {
      if (role !== 'variable' || value.text !== name || statement.arguments[index + 2]?.role !== 'value') return [];
      const { file, line } = value.file.placeOf(start);
      return code(`${basename(file)}:${line}`);
    }),
  );
  const unique = [...new Set(places)];
  const shown = unique.length > maxPlaces ? [...unique.slice(0, maxPlaces), 'elsewhere'] : unique;
  return paragraphs(
    codeBlock(`$${name}`),
    shown.length > 0 ? `Your own variable, set at ${listed(shown)}.` : 'Your own variable. These files never set it.',
  );
}

/** A name after `set`, perhaps with a prefix such as `no`. */
export function describeSetting(written: string, analysis: Analysis): string | undefined {
  const name = written.replace(/\?$/, '');
  if (/^(?:my|user)_/.test(name) && !findVariable(name)) return describeUserVariable(name, analysis);
  const plain = describeVariable(name, analysis.dialect);
  const prefix = /^(?:no|inv|&|\?)/.exec(name)?.[0];
  if (plain || !prefix) return plain;
  const rest = describeSetting(name.slice(prefix.length), analysis);
  return rest && paragraphs(rest, `Here ${code(prefix)} ${prefixMeanings[prefix]}.`);
}

export function describeExpansion(name: string, analysis: Analysis): string | undefined {
  if (findVariable(name) || /^(?:my|user)_/.test(name)) return describeSetting(name, analysis);
  return paragraphs(codeBlock(`$${name}`), 'A variable from the environment.');
}

/** What a shortcut such as `=work` stands for. */
export function describeMailbox(written: string, { config }: Analysis): string | undefined {
  const path = config.expandPath(written);
  if (path === written || path === '' || path.includes(gap)) return undefined;
  return `The mailbox ${code(path.replace(passwordInUrl, '***'))}, once this configuration has loaded.`;
}

export function describeAlias(name: string, { config }: Analysis): string | undefined {
  const alias = config.aliases.get(name.toLowerCase());
  return alias && codeBlock(`alias ${alias.name} ${alias.addresses}`);
}
