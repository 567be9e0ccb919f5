import type { Dialect } from '../../text/dialect.ts';
import { SpellingIndex, spellingsIn } from './spellings.ts';
import { quadoptions, type VariableSpec, type VariableType } from './variable-spec.ts';
import { cryptVariables } from './variables/crypt.ts';
import { generalAVariables } from './variables/general-a.ts';
import { generalBVariables } from './variables/general-b.ts';
import { generalCVariables } from './variables/general-c.ts';
import { imapVariables } from './variables/imap.ts';
import { lurcherVariables } from './variables/lurcher.ts';
import { nntpVariables } from './variables/nntp.ts';
import { pgpVariables } from './variables/pgp.ts';
import { popVariables } from './variables/pop.ts';
import { sidebarVariables } from './variables/sidebar.ts';
import { smimeVariables } from './variables/smime.ts';
import { smtpVariables } from './variables/smtp.ts';
import { sslVariables } from './variables/ssl.ts';

export type { Quadoption, VariableSpec, VariableType } from './variable-spec.ts';

/** Every variable by topic, under its canonical name: mutt's, else Mutt-ng's, else NeoMutt's. */
export const variableTopics = {
  'general-a': generalAVariables,
  crypt: cryptVariables,
  'general-b': generalBVariables,
  imap: imapVariables,
  nntp: nntpVariables,
  pgp: pgpVariables,
  pop: popVariables,
  sidebar: sidebarVariables,
  smime: smimeVariables,
  smtp: smtpVariables,
  ssl: sslVariables,
  'general-c': generalCVariables,
  lurcher: lurcherVariables,
};

export const variables = {
  ...generalAVariables,
  ...cryptVariables,
  ...generalBVariables,
  ...imapVariables,
  ...nntpVariables,
  ...pgpVariables,
  ...popVariables,
  ...sidebarVariables,
  ...smimeVariables,
  ...smtpVariables,
  ...sslVariables,
  ...generalCVariables,
  ...lurcherVariables,
};

export type VariableName = keyof typeof variables;
export type VariableValue<N extends VariableName> = (typeof variables)[N]['default'];

export const variableNames = (Object.keys(variables) as VariableName[]).sort();

const index = new SpellingIndex<VariableName>(variables);

/** Accepts any dialect's name or synonym; `dialect` only decides between two meanings. */
export function findVariable(name: string, dialect?: Dialect): { name: VariableName; spec: VariableSpec } | undefined {
  const canonical = index.find(name, dialect);
  return canonical && { name: canonical, spec: variables[canonical] };
}

/** The dialects whose own program accepts this very spelling. */
export function variableDialects(spelling: string): Dialect[] {
  return index.dialectsOf(spelling);
}

/** Every accepted name and synonym, in one dialect or in any. */
export function variableSpellings(dialect?: Dialect): string[] {
  return index.spellings(dialect);
}

export function defaultOf<N extends VariableName>(name: N, dialect: Dialect): VariableValue<N> {
  const spec: VariableSpec = variables[name];
  return (spec.defaults?.[dialect] ?? spec.default) as VariableValue<N>;
}

/** What a dialect calls the variable; the canonical name if the dialect lacks it. */
export function nameIn(name: VariableName, dialect: Dialect): string {
  return spellingsIn(name, variables[name], dialect)[0] ?? name;
}

export function typeIn(name: VariableName, dialect: Dialect): VariableType {
  return variables[name].types?.[dialect] ?? variables[name].type;
}

/** The words that a variable takes, without a sort's prefixes; none if it takes free text or a number. */
export function valuesOf(name: VariableName, dialect?: Dialect): string[] {
  const spec: VariableSpec = variables[name];
  const type = dialect ? typeIn(name, dialect) : spec.type;
  if (type === 'boolean') return ['yes', 'no'];
  if (type === 'quadoption') return [...quadoptions];
  const more = dialect ? (spec.moreValues?.[dialect] ?? []) : Object.values(spec.moreValues ?? {}).flat();
  return [...new Set([...(spec.values ?? []), ...more])];
}
