import type { Row, RowId } from '@lurcher/protocol';
import type { IndexView } from '../index/index-view.ts';
import { View } from '../view.ts';

/** An index in which to tag messages for a draft. It only holds one, so that nothing takes it for the open mailbox. */
export class PickerView extends View {
  readonly menu = 'index';
  readonly kind = 'list';
  readonly title: string;
  readonly index: IndexView;
  isAbandoned = false;

  constructor(index: IndexView) {
    super(index.size);
    this.index = index;
    this.title = `Attach from ${index.title}`;
  }

  get length(): number {
    return this.index.length;
  }

  get cursor(): number {
    return this.index.cursor;
  }

  protected placeCursor(position: number): void {
    this.index.selected = this.index.listing.slotAt(position);
  }

  positionOf(id: RowId): number {
    return this.index.positionOf(id);
  }

  override async settle(): Promise<void> {
    this.index.size = this.size;
    await this.index.settle();
    if (this.index.moved) this.moveTo(this.cursor);
    this.index.moved = false;
  }

  rows(start: number, end: number): Promise<Row[]> {
    return this.index.rows(start, end);
  }

  status(): string {
    return `${this.title}: tag the messages, then quit (${this.index.mailbox.counts().tagged} tagged)`;
  }
}
