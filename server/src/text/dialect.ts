export const dialects = ['muttng', 'mutt', 'neomutt'] as const;
export type Dialect = (typeof dialects)[number];

export const dialectNames: Record<Dialect, string> = { muttng: 'Mutt-ng', mutt: 'mutt', neomutt: 'NeoMutt' };

export function isDialect(name: string): name is Dialect {
  return (dialects as readonly string[]).includes(name);
}
