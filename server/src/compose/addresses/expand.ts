// Aliases and local names in an address header become whole addresses.
import { hostname } from 'node:os';
import { formatAddress, parseAddresses } from '../../message/address.ts';
import type { Config } from '../../muttrc/config.ts';
import { entriesOf, joinEntries } from './list.ts';

type Piece = { text: string; closer: string };

/** One word with no domain: an alias, or a user of this machine. */
export const isLocalName = (text: string): boolean => /^[^\s"(),:;<>@\\]+$/.test(text);

/** What $use_domain adds to a local name; empty when it adds nothing. */
export function localDomain(config: Config): string {
  const host = config.get('hostname') || hostname();
  if (!config.get('use_domain') || host.startsWith('@')) return '';
  return config.get('hidden_host') ? host.replace(/^[^.]+\.(?=[^.]+\.)/, '') : host;
}

/** With no punctuation to say otherwise, spaces part aliases and bare addresses as commas do. */
function piecesOf(config: Config, text: string): Piece[] {
  return entriesOf(text).flatMap((entry) => {
    const words = entry.text.split(/\s+/);
    const stands = (word: string) => config.aliases.has(word.toLowerCase()) || /^[^"()<>@\\]+@[^"()<>@\\]+$/.test(word);
    if (entry.closer === ':' || !words.every(stands)) return [entry];
    return words.map((word, n) => ({ text: word, closer: n === words.length - 1 ? entry.closer : ',' }));
  });
}

/** Each alias is opened once, so a loop ends. Inside its own expansion, a name means the local user. */
function withoutAliases(config: Config, text: string): Piece[] {
  const result: Piece[] = [];
  const opened = new Set<string>();
  const within = new Set<string>();
  const pending: (Piece & { leaves?: string })[] = piecesOf(config, text).toReversed();
  for (let piece = pending.pop(); piece; piece = pending.pop()) {
    const key = piece.text.toLowerCase();
    const alias = piece.closer !== ':' && isLocalName(key) ? config.aliases.get(key) : undefined;
    if (piece.leaves) within.delete(piece.leaves);
    if (!alias) result.push(piece);
    else if (opened.has(key)) {
      const isOwnName = [...within].at(-1) === key;
      result.push({ text: isOwnName ? piece.text : '', closer: piece.closer });
    } else {
      opened.add(key);
      within.add(key);
      pending.push({ text: '', closer: piece.closer, leaves: key });
      for (const inner of piecesOf(config, alias.addresses).toReversed()) pending.push(inner);
    }
  }
  return result;
}

function qualified(text: string, domain: string): string {
  if (!domain || text.includes('@')) return text;
  const [only, other] = parseAddresses(text);
  const isWhole = isLocalName(text) || /^[^<>]*<[^<>]+>$|^\S+\s*\(.*\)$/s.test(text);
  if (!only || other || !isWhole || !isLocalName(only.address)) return text;
  return formatAddress({ name: only.name, address: `${only.address}@${domain}` });
}

/**
 * The header's value with aliases replaced, local names given their domain, and repeated addresses dropped. Whatever is
 * no address stays as written, for the user to correct.
 */
export function expandAddresses(config: Config, text: string): string {
  const domain = localDomain(config);
  const seen = new Set<string>();
  const pieces = withoutAliases(config, text.replaceAll(/\s*[\r\n]\s*/g, ' ')).map((piece) => {
    if (piece.closer === ':') return piece;
    const whole = qualified(piece.text, domain);
    const key = parseAddresses(whole)
      .map(({ address }) => address.toLowerCase())
      .join();
    const isRepeat = key !== '' && seen.has(key);
    seen.add(key);
    return { text: isRepeat ? '' : whole, closer: piece.closer };
  });
  return joinEntries(pieces);
}
