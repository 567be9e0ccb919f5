import { type Dialect, dialects } from '../../text/dialect.ts';

/** An expando's name, what it shows, and its dialects if only some of those that have the variable know it. */
export type Entry = readonly [name: string, description: string, dialects?: readonly Dialect[]];

export interface Family {
  dialects: readonly Dialect[];
  entries: readonly Entry[];
}

export const everyDialect = dialects;
export const mutt = ['mutt'] as const;
export const muttng = ['muttng'] as const;
export const neomutt = ['neomutt'] as const;
export const notMutt = ['muttng', 'neomutt'] as const;
export const notMuttng = ['mutt', 'neomutt'] as const;
export const notNeomutt = ['muttng', 'mutt'] as const;
