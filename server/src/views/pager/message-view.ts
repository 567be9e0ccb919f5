import type { Slot } from '../../mailbox/table.ts';
import { renderMessage } from '../../message/render/index.ts';
import { printable } from '../../text/printable.ts';
import type { IndexView } from '../index/index-view.ts';
import { prepareRows } from '../index/row.ts';
import { pagerStatus } from '../index/status.ts';
import type { Size } from '../view.ts';
import { highlight } from './highlight.ts';
import { TextView } from './text-view.ts';

/** The pager. One view shows message after message, so that the editor keeps one window for it. */
export class MessageView extends TextView {
  override pane = 'reading' as const;
  readonly index: IndexView;
  slot: Slot;
  #bytes: Uint8Array = new Uint8Array();
  #renderedFor = '';

  constructor(index: IndexView, slot: Slot, size: Size) {
    super(index.config, size, '');
    this.index = index;
    this.slot = slot;
  }

  async show(slot: Slot): Promise<void> {
    this.#bytes = await this.index.mailbox.read(slot);
    this.slot = slot;
    this.title = printable(this.index.mailbox.table.subject(slot)) || '(no subject)';
    this.#renderedFor = '';
    this.search = undefined;
    this.top = 0;
    await this.settle();
  }

  override async settle(): Promise<void> {
    const { config } = this;
    const { width } = this.wrapping;
    const renderedFor = `${config.revision} ${width}`;
    if (renderedFor !== this.#renderedFor) {
      this.#renderedFor = renderedFor;
      const lines = await renderMessage(this.#bytes, config, { weed: config.get('weed'), width });
      this.replaceText(highlight(lines, config));
      await prepareRows(this.index, [this.slot], config.get('pager_format'));
    }
    await super.settle();
  }

  override status(): string {
    return pagerStatus(this.index, this.slot, { width: this.size.columns, progress: this.progress });
  }
}
