import type { Row, RowId } from '@lurcher/protocol';
import type { Candidate } from '../../compose/security/candidates.ts';
import type { KeyQuestion } from '../../compose/security/choose-keys.ts';
import type { Key, Scheme } from '../../crypto/backend.ts';
import { renderFormat } from '../../format/render.ts';
import { formatOf } from '../../mailbox/expandos/format-settings.ts';
import type { Config } from '../../muttrc/config.ts';
import { printable } from '../../text/printable.ts';
import { type Size, View } from '../view.ts';
import { keyExpandos } from './key-row.ts';

/** Keys to choose from, one row for each name on a key. */
export class KeyView extends View {
  readonly menu: Scheme;
  readonly kind = 'list';
  readonly title: string;
  readonly question: KeyQuestion;
  chosen: Key | undefined;
  readonly #config: Config;
  #cursor = 0;

  constructor(config: Config, size: Size, question: KeyQuestion) {
    super(size);
    this.#config = config;
    this.question = question;
    this.menu = question.scheme;
    const what = question.scheme === 'pgp' ? 'PGP keys' : 'S/MIME certificates';
    this.title = question.name ? `${what} for ${printable(question.name)}` : what;
  }

  get length(): number {
    return this.question.candidates.length;
  }

  get cursor(): number {
    return this.#cursor;
  }

  get selected(): Candidate | undefined {
    return this.question.candidates[this.#cursor];
  }

  protected placeCursor(position: number): void {
    this.#cursor = position;
  }

  async rows(start: number, end: number): Promise<Row[]> {
    const config = this.#config;
    const { format, longNames } = formatOf(config, 'pgp_entry_format', config.get('pgp_entry_format'));
    const options = { width: this.size.columns, longNames, host: config };
    return this.question.candidates.slice(start, end).map((candidate, offset) => {
      const line = { ...candidate, config, scheme: this.menu, number: start + offset + 1 };
      return { id: start + offset, ...renderFormat(format, keyExpandos, line, options) };
    });
  }

  positionOf(id: RowId): number {
    return id < this.length ? id : -1;
  }

  status(): string {
    return `${this.title} (${this.length})`;
  }
}
