// `charset-hook` says what a label in mail really means, and `iconv-hook` gives a charset another name.
import type { Config } from '../muttrc/config.ts';
import { perRevision } from '../muttrc/per-revision.ts';
import type { HookKind } from '../muttrc/tables.ts';
import { compileRegex } from '../pattern/regex.ts';
import { type CharsetHints, canonicalCharset } from '../text/charset.ts';

/** Plain data, fit for a worker. */
export interface CharsetSettings {
  assumed: string[];
  hooks: { kind: HookKind; match: string; argument: string }[];
}

export const charsetSettingsOf = (config: Config): CharsetSettings => ({
  assumed: config.get('assumed_charset').split(':').filter(Boolean),
  hooks: config.hooks
    .filter(({ kind }) => kind === 'charset-hook' || kind === 'iconv-hook')
    .map(({ kind, match, argument }) => ({ kind, match, argument })),
});

function renamer(settings: CharsetSettings, kind: HookKind): (label: string) => string | undefined {
  const hooks = settings.hooks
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

export function charsetHints(settings: CharsetSettings): CharsetHints {
  const { assumed, hooks } = settings;
  if (hooks.length === 0) return assumed;
  const meaning = renamer(settings, 'charset-hook');
  const localName = renamer(settings, 'iconv-hook');
  const renamed = (label: string) => {
    const meant = spellingsOf(label).filter(Boolean).map(meaning).find(Boolean);
    return [localName(meant ?? label), meant].filter((name) => name !== undefined);
  };
  // Text with no label is US-ASCII (RFC 2045, 5.2), so a hook for that charset speaks for it too.
  return Object.assign([...assumed, ...renamed('us-ascii')], { renamed });
}

export const charsetHintsOf = perRevision((config) => charsetHints(charsetSettingsOf(config)));
