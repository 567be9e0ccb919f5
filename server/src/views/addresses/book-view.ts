import { formatOf, type ParsedFormat } from '../../mailbox/expandos/format-settings.ts';
import type { Alias } from '../../muttrc/tables.ts';
import { printable } from '../../text/printable.ts';
import { type AddressEntry, AddressView } from './address-view.ts';
import { entryOf } from './alias-view.ts';
import { aliasExpandos } from './expandos.ts';

const FORMAT = '%3n %t %-8.8a %-16.16N %-24.24E %?Y?%Y ?%c';

function bookEntryOf(alias: Alias): AddressEntry {
  const entry = entryOf(alias);
  const { sex, official, foreign } = alias.card ?? {};
  const comment = [sex, official && 'official', foreign && 'foreign', entry.comment].filter(Boolean).join(' ');
  return { ...entry, comment, labels: [...alias.groups, ...entry.labels] };
}

/** Every alias, whether it is from the address book or from a muttrc. */
export class BookView extends AddressView {
  readonly menu = 'book';
  readonly title = 'Address book';
  protected readonly expandos = aliasExpandos;
  #order = 'name';

  get order(): string {
    return this.#order;
  }

  set order(order: string) {
    this.#order = order;
  }

  /** Reads the aliases again. The tags stay with their people, and the cursor goes to `selected`. */
  reload(selected?: string): void {
    const { cursor } = this;
    const tagged = new Set(this.all.filter((_, id) => this.tags.has(id)).map(({ alias }) => alias));
    this.all.length = 0;
    this.tags.clear();
    for (const alias of this.config.aliases.values()) {
      if (tagged.has(alias.name)) this.tags.add(this.all.length);
      this.all.push(bookEntryOf(alias));
    }
    this.arrange();
    const position = this.shown.findIndex(([, { alias }]) => alias === selected);
    this.moveTo(position < 0 ? cursor : position);
  }

  protected format(): ParsedFormat {
    return formatOf(this.config, 'alias_format', FORMAT);
  }

  status(): string {
    return printable(`Address book: ${this.tally()}   a:Add  e:Address  r:Name  g:Groups  d:Delete  m:Mail  ?:Help`);
  }
}
