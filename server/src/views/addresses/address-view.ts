import type { Row, RowId } from '@lurcher/protocol';
import { type Expandos, renderFormat } from '../../format/render.ts';
import type { ParsedFormat } from '../../mailbox/expandos/format-settings.ts';
import type { Config } from '../../muttrc/config.ts';
import { type Size, View } from '../view.ts';

export interface AddressEntry {
  /** Empty for the result of a query. */
  alias: string;
  /** The person's name, and the bare addresses. */
  name: string;
  address: string;
  /** As it goes into a header. */
  text: string;
  comment: string;
  labels: string[];
}

export interface AddressLine extends AddressEntry {
  number: number;
  tagged: boolean;
  deleted: boolean;
}

const sortKeys: Record<string, (entry: AddressEntry) => string> = {
  alias: ({ alias, name }) => alias || name,
  name: ({ name }) => name,
  address: ({ name, address }) => name || address,
  email: ({ address }) => address,
};

/** A list of people to choose from. A row's id is its entry's place in `all`. */
export abstract class AddressView extends View {
  readonly kind = 'list';
  override readonly tags = new Set<RowId>();
  readonly deleted = new Set<RowId>();
  readonly all: AddressEntry[] = [];
  /** A prompt is waiting for the choice; otherwise choosing starts a message. */
  picking = false;
  /** The answer to that prompt, once the user has given one. It is empty if they chose no one. */
  chosen: AddressEntry[] | undefined;
  limit: { text: string; test(entry: AddressEntry): boolean } | undefined;
  protected readonly config: Config;
  protected abstract readonly expandos: Expandos<AddressLine>;
  #shown: [RowId, AddressEntry][] = [];
  #arrangedBy: string | undefined;
  #cursor = 0;

  constructor(config: Config, size: Size) {
    super(size);
    this.config = config;
  }

  protected abstract format(): ParsedFormat;
  /** A value of $sort_alias. */
  abstract get order(): string;
  abstract set order(order: string);

  get length(): number {
    return this.#shown.length;
  }

  get cursor(): number {
    return this.#cursor;
  }

  get shown(): readonly [RowId, AddressEntry][] {
    return this.#shown;
  }

  protected placeCursor(position: number): void {
    this.#cursor = position;
  }

  positionOf(id: RowId): number {
    return this.#shown.findIndex(([each]) => each === id);
  }

  override async settle(): Promise<void> {
    if (this.#arrangedBy !== this.order) this.arrange();
  }

  /** Applies the limit and the order. The cursor stays on its entry, if that is still there. */
  arrange(): void {
    const selected = this.#shown[this.#cursor]?.[0] ?? -1;
    const key = sortKeys[this.order.replace(/^reverse-/, '')];
    const { compare } = new Intl.Collator();
    this.#shown = [...this.all.entries()].filter(([, entry]) => this.limit?.test(entry) ?? true);
    if (key) this.#shown.sort(([, a], [, b]) => compare(key(a), key(b)));
    if (this.order.startsWith('reverse-')) this.#shown.reverse();
    this.#arrangedBy = this.order;
    this.moveTo(this.positionOf(selected));
  }

  async rows(start: number, end: number): Promise<Row[]> {
    const { format, longNames } = this.format();
    const options = { width: this.size.columns, longNames, host: this.config };
    return this.#shown.slice(start, end).map(([id, entry], offset) => {
      const line = { ...entry, number: start + offset + 1, tagged: this.tags.has(id), deleted: this.deleted.has(id) };
      const { text, spans } = renderFormat(format, this.expandos, line, options);
      const style = line.deleted ? 'deleted' : line.tagged ? 'tagged' : undefined;
      return { id, text, spans: style ? [...spans, { start: 0, end: text.length, style }] : spans };
    });
  }

  protected tally(): string {
    return this.limit ? `${this.length} of ${this.all.length}, limit: ${this.limit.text}` : `${this.length}`;
  }
}
