import { type Dialect, dialects } from '../../text/dialect.ts';

export type ByDialect<T> = Partial<Record<Dialect, T>>;

/** Which dialects have a thing, and what they call it. */
export interface Spelled {
  readonly dialects: readonly Dialect[];
  /** Every name that a dialect accepts, the preferred one first. Absent where that is just the canonical name. */
  readonly names?: ByDialect<readonly string[]>;
}

export const muttngOnly = { dialects: ['muttng'] } as const;
export const muttOnly = { dialects: ['mutt'] } as const;
export const neomuttOnly = { dialects: ['neomutt'] } as const;
export const notMuttng = { dialects: ['mutt', 'neomutt'] } as const;
export const notMutt = { dialects: ['muttng', 'neomutt'] } as const;
export const notNeomutt = { dialects: ['muttng', 'mutt'] } as const;

/** The names that a dialect accepts for an entry, the preferred one first; none if the dialect lacks it. */
export function spellingsIn(canonical: string, entry: Spelled, dialect: Dialect): readonly string[] {
  return entry.dialects.includes(dialect) ? (entry.names?.[dialect] ?? [canonical]) : [];
}

/** Finds a table's entries by any of their names. */
export class SpellingIndex<Name extends string> {
  readonly #meanings = new Map<string, ByDialect<Name>>();

  constructor(table: Readonly<Record<Name, Spelled>>) {
    for (const name of Object.keys(table) as Name[]) {
      for (const dialect of dialects) {
        for (const spelling of spellingsIn(name, table[name], dialect)) {
          const meanings = this.#meanings.get(spelling);
          if (meanings) meanings[dialect] = name;
          else
            this.#meanings.set(spelling, { muttng: undefined, mutt: undefined, neomutt: undefined, [dialect]: name });
        }
      }
    }
  }

  /** Accepts any dialect's name; `dialect` only decides between two meanings. */
  find(spelling: string, dialect: Dialect = 'mutt'): Name | undefined {
    const meanings = this.#meanings.get(spelling);
    return meanings && (meanings[dialect] ?? meanings.mutt ?? meanings.muttng ?? meanings.neomutt);
  }

  dialectsOf(spelling: string): Dialect[] {
    return dialects.filter((dialect) => this.#meanings.get(spelling)?.[dialect] !== undefined);
  }

  spellings(dialect?: Dialect): string[] {
    return [...this.#meanings].filter(([, meanings]) => !dialect || meanings[dialect]).map(([spelling]) => spelling);
  }
}
