import type { Row, RowId } from '@lurcher/protocol';
import { describeEntry, destinations } from '../compose/outbox/entry.ts';
import { type Listed, listOutbox } from '../compose/outbox/spool.ts';
import { printable } from '../text/printable.ts';
import { cell } from './cell.ts';
import { View } from './view.ts';

export function stateOf({ entry, isBusy }: Listed): string {
  if (isBusy) return 'Sending...';
  return typeof entry === 'string' ? entry : describeEntry(entry);
}

/** The mail that has yet to go, or to be filed. Other engines change the outbox too, so it is read at each drawing. */
export class OutboxView extends View {
  readonly menu = 'outbox';
  readonly kind = 'list';
  readonly title = 'Outbox';
  readonly #ids = new Map<string, RowId>();
  #listed: Listed[] = [];
  #cursor = 0;

  get length(): number {
    return this.#listed.length;
  }

  get cursor(): number {
    return this.#cursor;
  }

  get selected(): Listed | undefined {
    return this.#listed[this.#cursor];
  }

  protected placeCursor(position: number): void {
    this.#cursor = position;
  }

  override async settle(): Promise<void> {
    const before = this.selected?.id;
    this.#listed = await listOutbox();
    for (const { id } of this.#listed) if (!this.#ids.has(id)) this.#ids.set(id, this.#ids.size);
    if (this.selected?.id === before) return;
    const position = this.#listed.findIndex(({ id }) => id === before);
    this.moveTo(position < 0 ? this.#cursor : position);
  }

  async rows(start: number, end: number): Promise<Row[]> {
    return this.#listed.slice(start, end).map((listed, offset) => {
      const { entry } = listed;
      const [recipients, subject] = typeof entry === 'string' ? [[], ''] : [destinations(entry), entry.subject];
      const lead = `${String(start + offset + 1).padStart(3)} ${cell(recipients.join(', '), 18)} ${cell(subject, 18)} `;
      return { id: this.#ids.get(listed.id) ?? -1, text: lead + printable(stateOf(listed)), spans: [] };
    });
  }

  positionOf(id: RowId): number {
    return this.#listed.findIndex((listed) => this.#ids.get(listed.id) === id);
  }

  status(): string {
    return this.selected ? `Outbox [${this.length}] ${printable(stateOf(this.selected))}` : 'The outbox is empty';
  }
}
