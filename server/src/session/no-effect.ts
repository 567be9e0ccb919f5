import { whyNoEffect } from '../muttrc/catalog/effect.ts';
import type { Config } from '../muttrc/config.ts';
import type { ConfigProblem } from '../muttrc/load.ts';

/** One note for each setting or colour that does nothing, among the configuration's uses from `first` on. */
export function noEffectNotes(config: Config, first: number): ConfigProblem[] {
  const notes = new Map<string, ConfigProblem>();
  for (const { kind, name, written, place } of config.uses.slice(first)) {
    const reason = kind !== 'command' && whyNoEffect(kind, name);
    if (!reason || notes.has(`${kind} ${name}`)) continue;
    const message = `${kind === 'variable' ? '$' : ''}${written} has no effect: ${reason}`;
    notes.set(`${kind} ${name}`, { ...place, start: 0, end: 0, severity: 'hint', rule: 'no-effect', message });
  }
  return [...notes.values()];
}
