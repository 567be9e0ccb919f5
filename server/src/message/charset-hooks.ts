// `charset-hook` says what a label in mail really means, and `iconv-hook` gives a charset another name.
import type { Config } from '../muttrc/config.ts';
import { perRevision } from '../muttrc/per-revision.ts';
import type { HookKind } from '../muttrc/tables.ts';
import { compileRegex } from '../pattern/regex.ts';
import { type CharsetHints, canonicalCharset } from '../text/charset.ts';

function renamer(config: Config, kind: HookKind): (label: string) => string | undefined {
  const hooks = config.hooks
    .filter((hook) => hook.kind === kind)
    .map(({ match, argument }) => ({ regex: compileRegex(match, { case: 'ignore' }).value, argument }));
  return (label) => hooks.find(({ regex }) => regex?.test(label))?.argument;
}

/** A hook for `iso-8859-1` also meets its other spellings, but not the Windows-1252 that they are all read as. */
function spellingsOf(label: string): string[] {
  const canonical = canonicalCharset(label);
  const isLatin1 = canonical === 'windows-1252' && !label.includes('1252');
  return [label, isLatin1 ? 'iso-8859-1' : canonical];
}

export const charsetHintsOf = perRevision((config): CharsetHints => {
  const assumed = config.get('assumed_charset').split(':').filter(Boolean);
  if (!config.hooks.some(({ kind }) => kind === 'charset-hook' || kind === 'iconv-hook')) return assumed;
  const meaning = renamer(config, 'charset-hook');
  const localName = renamer(config, 'iconv-hook');
  const renamed = (label: string) => {
    const meant = spellingsOf(label).filter(Boolean).map(meaning).find(Boolean);
    return [localName(meant ?? label), meant].filter((name) => name !== undefined);
  };
  // Text with no label is US-ASCII (RFC 2045, 5.2), so a hook for that charset speaks for it too.
  return Object.assign([...assumed, ...renamed('us-ascii')], { renamed });
});
