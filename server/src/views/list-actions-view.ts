import type { Row, RowId } from '@lurcher/protocol';
import { type ListAction, type ListLinks, listActions } from '../message/list-headers.ts';
import { type Size, View } from './view.ts';

/** What a message's mailing list offers. Row ids are positions. */
export class ListActionsView extends View {
  readonly menu = 'list';
  readonly kind = 'list';
  readonly title = 'Mailing list actions';
  readonly length = listActions.length;
  readonly links: ListLinks;
  #cursor = 0;

  constructor(links: ListLinks, size: Size) {
    super(size);
    this.links = links;
  }

  get cursor(): number {
    return this.#cursor;
  }

  get selected(): ListAction {
    return listActions[this.#cursor] ?? 'help';
  }

  protected placeCursor(position: number): void {
    this.#cursor = position;
  }

  positionOf(id: RowId): number {
    return id === this.clamp(id) ? id : -1;
  }

  async rows(start: number, end: number): Promise<Row[]> {
    return listActions.slice(start, end).map((action, offset) => {
      const label = action.replace(/^./, (letter) => letter.toUpperCase()).padStart(12);
      return { id: start + offset, text: `${label}: ${this.links[action] ?? '--'}`, spans: [] };
    });
  }

  status(): string {
    return this.title;
  }
}
