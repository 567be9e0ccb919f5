import type { Row, RowId } from '@lurcher/protocol';
import { headerOf } from '../../compose/draft-text.ts';
import { type Expando, type Expandos, renderFormat } from '../../format/render.ts';
import type { Config } from '../../muttrc/config.ts';
import { printable } from '../../text/printable.ts';
import { formatOf } from '../../mailbox/expandos/format-settings.ts';
import { type Size, View } from '../view.ts';
import type { ComposeView } from './compose-view.ts';
import type { OpenDrafts } from './open-drafts.ts';

interface Entry {
  view: ComposeView;
  number: number;
}

const header = (name: string): Expando<Entry> => ({
  value: ({ view }) => printable(headerOf(view.draft.text, name) ?? ''),
});

export const draftExpandos: Expandos<Entry> = {
  i: header('In-Reply-To'),
  n: { value: ({ number }) => number, style: 'number' },
  // No draft has an editor process of its own.
  p: { value: () => '' },
  r: header('To'),
  R: header('Cc'),
  s: { value: ({ view }) => view.subject, style: 'subject' },
  S: { value: ({ view }) => (view.isDocument ? 'editing' : 'waiting'), style: 'dim' },
};

/** The open drafts, in $background_format. */
export class DraftListView extends View {
  readonly menu = 'generic';
  readonly kind = 'list';
  readonly title = 'Open drafts';
  readonly #config: Config;
  readonly #drafts: OpenDrafts;
  /** Every draft that was ever listed. Its place here is its row's id. */
  readonly #known: ComposeView[] = [];
  #cursor = 0;

  constructor(config: Config, drafts: OpenDrafts, size: Size) {
    super(size);
    this.#config = config;
    this.#drafts = drafts;
  }

  get length(): number {
    return this.#drafts.all.length;
  }

  get cursor(): number {
    return this.clamp(this.#cursor);
  }

  get current(): ComposeView | undefined {
    return this.#drafts.all[this.cursor];
  }

  protected placeCursor(position: number): void {
    this.#cursor = position;
  }

  positionOf(id: RowId): number {
    return this.#drafts.all.findIndex((view) => view === this.#known[id]);
  }

  async rows(start: number, end: number): Promise<Row[]> {
    const config = this.#config;
    const { format, longNames } = formatOf(config, 'background_format', config.get('background_format'));
    const options = { width: this.size.columns, longNames, host: config };
    return this.#drafts.all.slice(start, end).map((view, place) => {
      if (!this.#known.includes(view)) this.#known.push(view);
      const { text, spans } = renderFormat(format, draftExpandos, { view, number: start + place + 1 }, options);
      return { id: this.#known.indexOf(view), text, spans };
    });
  }

  status(): string {
    return `${this.title} (${this.length})`;
  }
}
