import type { Row, RowId } from '@lurcher/protocol';
import type { Slot } from '../../mailbox/table.ts';
import type { IndexView } from '../index/index-view.ts';
import { View } from '../view.ts';

/** The postponed drafts. An index draws the rows, but is not among the views, so no function takes it for the open mailbox. */
export class PostponedView extends View {
  readonly menu = 'postpone';
  readonly kind = 'list';
  readonly title = 'Postponed drafts';
  readonly index: IndexView;
  /** The draft that the user picked. */
  chosen: Slot | undefined;

  constructor(index: IndexView) {
    super(index.size);
    this.index = index;
    index.moveTo(0);
  }

  get length(): number {
    return this.index.length;
  }

  get cursor(): number {
    return this.index.cursor;
  }

  protected placeCursor(position: number): void {
    this.index.follow(position);
  }

  override settle(): Promise<void> {
    this.index.size = this.size;
    return this.index.settle();
  }

  rows(start: number, end: number): Promise<Row[]> {
    return this.index.rows(start, end);
  }

  positionOf(id: RowId): number {
    return this.index.positionOf(id);
  }

  status(): string {
    return `${this.title} (${this.length})`;
  }
}
