import { formatOf, type ParsedFormat } from '../../mailbox/expandos/format-settings.ts';
import { parseAddresses } from '../../message/address.ts';
import type { Config } from '../../muttrc/config.ts';
import type { Alias } from '../../muttrc/tables.ts';
import { printable } from '../../text/printable.ts';
import type { Size } from '../view.ts';
import { type AddressEntry, AddressView } from './address-view.ts';
import { aliasExpandos } from './expandos.ts';

/** NeoMutt keeps an alias's tags at the end of its comment. */
export function entryOf({ name, addresses, comment = '' }: Alias): AddressEntry {
  const people = parseAddresses(addresses);
  const [remark = '', tags = ''] = comment.split(/(?:^|\s)tags:/);
  return {
    alias: name,
    name: people[0]?.name ?? '',
    address: people.map(({ address }) => address).join(', '),
    text: addresses,
    comment: remark.trim(),
    labels: tags.match(/[^\s,]+/g) ?? [],
  };
}

export class AliasView extends AddressView {
  readonly menu = 'alias';
  readonly title = 'Aliases';
  protected readonly expandos = aliasExpandos;

  /** Lists the aliases that begin with `start`, or all of them if none does. */
  constructor(config: Config, size: Size, start = '') {
    super(config, size);
    for (const alias of config.aliases.values()) this.all.push(entryOf(alias));
    const test = ({ alias }: AddressEntry) => alias.toLowerCase().startsWith(start.toLowerCase());
    if (start && this.all.some(test)) this.limit = { text: start, test };
    this.arrange();
  }

  get order(): string {
    return this.config.get('sort_alias');
  }

  set order(order: string) {
    this.config.set('sort_alias', order);
  }

  protected format(): ParsedFormat {
    return formatOf(this.config, 'alias_format', this.config.get('alias_format'));
  }

  status(): string {
    return printable(`Aliases: ${this.tally()}`);
  }

  /** The aliases that are marked go, as by `unalias`. No file changes. */
  override async release(): Promise<void> {
    for (const id of this.deleted) this.config.aliases.delete(this.all[id]?.alias.toLowerCase() ?? '');
    if (this.deleted.size > 0) this.config.revision++;
  }
}
