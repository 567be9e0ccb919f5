import type { Contact } from '../../compose/addresses/query.ts';
import { formatOf, type ParsedFormat } from '../../mailbox/expandos/format-settings.ts';
import { printable } from '../../text/printable.ts';
import { AddressView } from './address-view.ts';
import { queryExpandos } from './expandos.ts';

/** What $query_command found, at first in the order that it gave. */
export class QueryView extends AddressView {
  readonly menu = 'query';
  readonly title = 'Query';
  protected readonly expandos = queryExpandos;
  #order = 'unsorted';
  #queries: string[] = [];

  get order(): string {
    return this.#order;
  }

  set order(order: string) {
    this.#order = order;
  }

  /** Someone who is listed already is not listed again. */
  add(query: string, contacts: Contact[]): void {
    const listed = new Set(this.all.map(({ text }) => text));
    for (const { name, address, text, other } of contacts) {
      if (!listed.has(text)) this.all.push({ alias: '', name, address, text, comment: other, labels: [] });
    }
    this.#queries.push(query);
    this.arrange();
  }

  clear(): void {
    this.all.length = 0;
    this.tags.clear();
    this.limit = undefined;
    this.#queries = [];
    this.arrange();
  }

  protected format(): ParsedFormat {
    return formatOf(this.config, 'query_format', this.config.get('query_format'));
  }

  status(): string {
    return printable(`Query ${this.#queries.join(', ')}: ${this.tally()}`);
  }
}
