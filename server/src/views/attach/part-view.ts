import { printable } from '../../text/printable.ts';
import type { PageLine } from '../pager/page-line.ts';
import { TextView } from '../pager/text-view.ts';
import type { AttachView } from './attach-view.ts';
import type { Entry } from './entries.ts';
import { describePart } from './expandos.ts';

/** The pager, showing the selected part of an attachment list. */
export class PartView extends TextView {
  readonly list: AttachView;
  readonly entry: Entry;

  constructor(list: AttachView, lines: PageLine[]) {
    const { config } = list.index;
    const { part } = list.current;
    super(config, list.size, printable(describePart(part, config) || part.type), lines);
    this.pane = list.pane;
    this.list = list;
    this.entry = list.current;
  }
}
