import type { Row, RowId, Span } from '@lurcher/protocol';
import type { Config } from '../../muttrc/config.ts';
import type { Regex } from '../../pattern/regex.ts';
import { type Size, View } from '../view.ts';
import { recolored } from './color-rules.ts';
import type { PageLine } from './page-line.ts';
import { type Wrapping, wrap } from './wrap.ts';

/** mutt's widths count from the left when positive and from the right when negative; 0 is the whole window. */
function widthFrom(setting: number, columns: number): number {
  return setting > 0 ? Math.min(setting, columns) : Math.max(20, columns + setting);
}

function matchesIn(text: string, regex: Regex): Span[] {
  const spans: Span[] = [];
  for (let match = regex.exec(text); match && match.start < text.length; ) {
    if (match.end > match.start) spans.push({ start: match.start, end: match.end, style: 'search' });
    match = regex.exec(text, Math.max(match.end, match.start + 1));
  }
  return spans;
}

/** Text to page through, under the pager's keys. Row ids are line numbers. */
export class TextView extends View {
  readonly menu = 'pager';
  readonly kind = 'text';
  readonly config: Config;
  title: string;
  /** The wrapped lines, as shown. */
  lines: PageLine[] = [];
  search: { regex: Regex; backwards: boolean; shown: boolean } | undefined;
  hidesQuotes = false;
  #source: PageLine[];
  /** For each shown line, the line of the source that it came from. */
  #origins: number[] = [];
  #laidOutFor = '';
  #cursor = 0;

  constructor(config: Config, size: Size, title: string, source: PageLine[] = []) {
    super(size);
    this.config = config;
    this.title = title;
    this.#source = source;
  }

  get length(): number {
    return this.lines.length;
  }

  get cursor(): number {
    return this.#cursor;
  }

  get atEnd(): boolean {
    return this.top + this.size.height >= this.length;
  }

  protected placeCursor(position: number): void {
    this.#cursor = position;
  }

  positionOf(id: RowId): number {
    return id < this.length ? id : -1;
  }

  /** Puts a line at the top of the window, with the cursor on it. */
  showFrom(position: number): void {
    this.scrollTo(position);
    this.placeCursor(this.top);
  }

  /** The lines before wrapping. */
  get source(): readonly PageLine[] {
    return this.#source;
  }

  sourceOf(position: number): number {
    return this.#origins[position] ?? 0;
  }

  protected positionOfSource(line: number): number {
    return this.#origins.findIndex((origin) => origin >= line);
  }

  protected get deepestQuote(): number {
    return this.hidesQuotes ? this.config.get('toggle_quoted_show_levels') : Number.POSITIVE_INFINITY;
  }

  protected replaceText(source: PageLine[]): void {
    this.#source = source;
    this.#laidOutFor = '';
  }

  protected get wrapping(): Wrapping {
    const { config } = this;
    const width = widthFrom(config.get('wrap') || -config.get('wrapmargin'), this.size.columns);
    const flowSetting = config.dialect === 'muttng' ? config.get('max_line_length') : config.get('reflow_wrap');
    const flowWidth = Math.min(width, widthFrom(flowSetting, this.size.columns));
    return { width, flowWidth, smart: config.get('smart_wrap'), markers: config.get('markers') };
  }

  override async settle(): Promise<void> {
    const { wrapping, deepestQuote: deepest } = this;
    const layout = `${JSON.stringify(wrapping)} ${deepest}`;
    if (layout === this.#laidOutFor) return;
    this.#laidOutFor = layout;
    const firstInSight = this.sourceOf(this.top);
    this.lines = [];
    this.#origins = [];
    for (const [origin, line] of this.#source.entries()) {
      if (line.quoteDepth > deepest) continue;
      for (const piece of wrap(line, wrapping)) {
        this.lines.push(piece);
        this.#origins.push(origin);
      }
    }
    this.showFrom(this.positionOfSource(firstInSight));
  }

  async rows(start: number, end: number): Promise<Row[]> {
    const regex = this.search?.shown ? this.search.regex : undefined;
    return this.lines.slice(start, end).map(({ text, spans }, index) => ({
      id: start + index,
      text,
      spans: (regex ? [...spans, ...matchesIn(text, regex)] : spans).map((span) => recolored(this.config, span)),
    }));
  }

  protected get progress(): string {
    if (!this.atEnd) return `${Math.floor((100 * (this.bottom + 1)) / this.length)}%`;
    return this.top === 0 ? 'all' : 'end';
  }

  status(): string {
    return `${this.title} -- (${this.progress})`;
  }
}
