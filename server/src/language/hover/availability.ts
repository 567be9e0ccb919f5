// The lines that end most descriptions: who has the thing, and whether it does anything here.
import { type Spelled, spellingsIn } from '../../muttrc/catalog/spellings.ts';
import { type Dialect, dialectNames, dialects } from '../../text/dialect.ts';
import { code, listed } from './markdown.ts';

const lacking = (owners: readonly Dialect[], dialect: Dialect | undefined) =>
  dialect && !owners.includes(dialect) ? ` **Not in ${dialectNames[dialect]}**, which this file is for.` : '';

export function dialectsLine(owners: readonly Dialect[], dialect: Dialect | undefined): string {
  const names = dialects.filter((each) => owners.includes(each)).map((each) => dialectNames[each]);
  return `Dialects: ${names.join(', ')}.${lacking(owners, dialect)}`;
}

/** As `dialectsLine`, with the name that each dialect prefers where that is not the one written. */
export function spellingsLine(written: string, canonical: string, entry: Spelled, dialect?: Dialect): string {
  const names = dialects.flatMap((each) => {
    const [preferred] = spellingsIn(canonical, entry, each);
    if (preferred === undefined) return [];
    return preferred === written ? dialectNames[each] : `${dialectNames[each]} (as ${code(preferred)})`;
  });
  return `Dialects: ${names.join(', ')}.${lacking(entry.dialects, dialect)}`;
}

export function effectLine(whyNot: string | undefined): string {
  return whyNot ? `**No effect in Lurcher:** ${whyNot}.` : 'Lurcher acts on it.';
}

/** One value; or, where dialects differ, each value with those that have it. */
export function perDialect(owners: readonly Dialect[], valueIn: (dialect: Dialect) => string): string {
  const values = [...new Set(owners.map(valueIn))];
  const having = (value: string) => owners.filter((each) => valueIn(each) === value).map((each) => dialectNames[each]);
  return values.length === 1
    ? values.join('')
    : values.map((value) => `${value} in ${listed(having(value))}`).join('; ');
}

/** The file's dialect if it has the thing, or else all that do. */
export function relevant(owners: readonly Dialect[], dialect: Dialect | undefined): readonly Dialect[] {
  return dialect && owners.includes(dialect) ? [dialect] : owners;
}
