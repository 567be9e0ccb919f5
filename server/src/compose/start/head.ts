// The headers of a draft that is being put together.
import type { Config } from '../../muttrc/config.ts';
import { printable } from '../../text/printable.ts';

export type Field = [name: string, value: string];

const USUAL_NAMES = ['From', 'To', 'Cc', 'Bcc', 'Subject', 'Reply-To'];
const ARTICLE_NAMES = ['From', 'Newsgroups', 'Followup-To', 'X-Comment-To', 'To', 'Cc', 'Bcc', 'Subject', 'Reply-To'];
const THREAD_NAMES = ['In-Reply-To', 'References'];

export const isRecipientField = (name: string): boolean => /^(?:to|cc|bcc)$/i.test(name);

/** The headers that tell the program what to do. Only the user may write one. */
export const isInstruction = (name: string): boolean =>
  /^(?:attach|fcc|pgp|smime|mix|mime-version|(?:content|x-mutt|mutt|x-lurcher|resent)-.*)$/i.test(name);

/** Every value is kept to one line, so none can start another header. */
export class Head {
  readonly #fields = new Map<string, Field>();

  constructor(kind: 'mail' | 'article' = 'mail') {
    for (const name of kind === 'mail' ? USUAL_NAMES : ARTICLE_NAMES) this.set(name, '');
  }

  get(name: string): string {
    return this.#fields.get(name.toLowerCase())?.[1] ?? '';
  }

  set(name: string, value: string): void {
    const key = name.toLowerCase();
    const spelling = [...USUAL_NAMES, ...THREAD_NAMES].find((known) => known.toLowerCase() === key) ?? name;
    this.#fields.set(key, [spelling, printable(value).trim()]);
  }

  /** Recipients add up; any other header is replaced. */
  add(name: string, value: string): void {
    this.set(name, isRecipientField(name) ? [this.get(name), value].filter(Boolean).join(', ') : value);
  }

  /** With the blank line. No line ends in a space, which an editor that flows text would join to the next. */
  text(config: Config): string {
    const offered = config
      .get('editor_headers')
      .toLowerCase()
      .split(/[\s:]+/);
    const shown = [...this.#fields].filter(([key, [, value]]) => value || offered.includes(key));
    return `${shown.map(([, [name, value]]) => `${`${name}: ${value}`.trimEnd()}\n`).join('')}\n`;
  }
}
