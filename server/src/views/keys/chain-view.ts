import type { Row, RowId } from '@lurcher/protocol';
import type { Remailer } from '../../compose/mix.ts';
import { type Expandos, renderFormat } from '../../format/render.ts';
import { formatOf } from '../../mailbox/expandos/format-settings.ts';
import type { Config } from '../../muttrc/config.ts';
import { printable } from '../../text/printable.ts';
import { type Size, View } from '../view.ts';

const ABILITIES = ['C', 'M', 'Np', 'Nm'];
const HEADING_ROWS = 2;

export const remailerExpandos: Expandos<Remailer & { number: number }> = {
  a: { value: ({ address }) => address },
  c: {
    value: ({ abilities }) =>
      ABILITIES.map((each) => (abilities.includes(each) ? each : ' '.repeat(each.length))).join(''),
    style: 'flags',
  },
  n: { value: ({ number }) => number, style: 'number' },
  s: { value: ({ name }) => name, style: 'author' },
};

/** The chain so far, above the remailers to choose from. */
export class ChainView extends View {
  readonly menu = 'mix';
  readonly kind = 'list';
  readonly title = 'Remailer chain';
  readonly remailers: Remailer[];
  readonly chain: string[];
  /** The selected link of the chain. */
  link = 0;
  isAccepted = false;
  readonly #config: Config;
  #cursor = HEADING_ROWS;

  constructor(config: Config, size: Size, remailers: Remailer[], chain: string[]) {
    super(size);
    this.#config = config;
    this.remailers = remailers;
    this.chain = chain;
  }

  override get firstEntry(): number {
    return HEADING_ROWS;
  }

  get length(): number {
    return HEADING_ROWS + this.remailers.length;
  }

  get cursor(): number {
    return this.#cursor;
  }

  get selected(): Remailer | undefined {
    return this.remailers[this.#cursor - HEADING_ROWS];
  }

  protected placeCursor(position: number): void {
    this.#cursor = Math.max(position, HEADING_ROWS);
  }

  async rows(start: number, end: number): Promise<Row[]> {
    const config = this.#config;
    const { format, longNames } = formatOf(config, 'mix_entry_format', config.get('mix_entry_format'));
    const options = { width: this.size.columns, longNames, host: config };
    const links = this.chain.map((name, n) => (n === this.link ? `[${name}]` : name));
    const text = printable(`Chain: ${links.join(' → ') || 'none'}`);
    const lines: Omit<Row, 'id'>[] = [
      { text, spans: [{ start: 0, end: text.length, style: 'heading' }] },
      { text: '', spans: [] },
      ...this.remailers.map((each, n) => renderFormat(format, remailerExpandos, { ...each, number: n + 1 }, options)),
    ];
    return lines.map((line, id) => ({ id, ...line })).slice(start, end);
  }

  positionOf(id: RowId): number {
    return id < this.length ? id : -1;
  }

  status(): string {
    return `${this.title} (${this.chain.length})`;
  }
}
