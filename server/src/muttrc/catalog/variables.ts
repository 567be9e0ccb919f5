import type { Dialect } from '../../text/dialect.ts';
import { SpellingIndex, spellingsIn } from './spellings.ts';
import { mergedTopics } from './topics.ts';
import { quadoptions, type VariableSpec, type VariableType } from './variable-spec.ts';
import { attachmentsVariables } from './variables/attachments.ts';
import { browserVariables } from './variables/browser.ts';
import { composingVariables } from './variables/composing.ts';
import { connectionsVariables } from './variables/connections.ts';
import { cryptoVariables } from './variables/crypto.ts';
import { imapVariables } from './variables/imap.ts';
import { indexVariables } from './variables/index.ts';
import { lurcherVariables } from './variables/lurcher.ts';
import { mailboxesVariables } from './variables/mailboxes.ts';
import { newsVariables } from './variables/news.ts';
import { notmuchVariables } from './variables/notmuch.ts';
import { pagerVariables } from './variables/pager.ts';
import { pgpVariables } from './variables/pgp.ts';
import { popVariables } from './variables/pop.ts';
import { replyingVariables } from './variables/replying.ts';
import { screenVariables } from './variables/screen.ts';
import { sendingVariables } from './variables/sending.ts';
import { sidebarVariables } from './variables/sidebar.ts';
import { smimeVariables } from './variables/smime.ts';
import { systemVariables } from './variables/system.ts';

export type { Quadoption, VariableSpec, VariableType } from './variable-spec.ts';

/** Every variable by topic, under its canonical name: mutt's, else Mutt-ng's, else NeoMutt's. */
export const variableTopics = {
  mailboxes: mailboxesVariables,
  index: indexVariables,
  pager: pagerVariables,
  attachments: attachmentsVariables,
  composing: composingVariables,
  replying: replyingVariables,
  sending: sendingVariables,
  browser: browserVariables,
  sidebar: sidebarVariables,
  connections: connectionsVariables,
  imap: imapVariables,
  pop: popVariables,
  news: newsVariables,
  notmuch: notmuchVariables,
  crypto: cryptoVariables,
  pgp: pgpVariables,
  smime: smimeVariables,
  screen: screenVariables,
  system: systemVariables,
  lurcher: lurcherVariables,
};

export const variables = mergedTopics(variableTopics);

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
