// Elmo's variables and accounts.
import { quoteWord } from '../../muttrc/syntax/quote.ts';
import { serverUrl } from '../../network/autoconfig/proposal.ts';
import { escapeRegex } from '../../pattern/regex.ts';
import { blockOf, isMark, NoEquivalent, type Statement } from './statements.ts';

const same = (value: string) => value;
const isYes = (value = '') => /^(?:yes|on|true|1)$/i.test(value);
const yesOrNo = (value: string) => (isYes(value) ? 'yes' : 'no');
const asFormat = (value: string) => value.replaceAll('%', '%%');

const variables = new Map<string, [ours: string, convert: (value: string) => string]>([
  ['sigfile', ['signature', same]],
  ['sig_file', ['signature', same]],
  ['sig_dashes', ['sig_dashes', yesOrNo]],
  ['indent_string', ['indent_string', asFormat]],
  ['sound_app', ['new_mail_command', asFormat]],
  ['template', ['lurcher_template', same]],
  ['tmp_dir', ['tmpdir', same]],
]);

const reasons = new Map([
  ['editor', 'editor is not needed: drafts open where Lurcher runs, with the cursor at the mark'],
  ['charset', 'charset is not needed: all text is shown as Unicode'],
]);

const set = (name: string, value: string | undefined) =>
  value === undefined ? [] : [`set ${name}=${quoteWord(value)}`];

type Tell = (line: number, reason: string) => void;

/** The `name: value` pairs of a block. Those that nobody takes are reported. */
class Fields {
  readonly #fields = new Map<string, { value: string; line: number }>();

  constructor(statement: Statement) {
    let open: { value: string; line: number } | undefined;
    for (const { text, kind, line } of blockOf(statement)) {
      const [, name, rest = ''] =
        (!kind && (open?.value !== '' || open.line !== line) && /^(\w+):(.*)/s.exec(text)) || [];
      if (name) this.#fields.set(name, (open = { value: rest, line }));
      else if (open?.line === line) open.value += (open.value && ' ') + text;
      else throw new NoEquivalent(`line ${line} is not a name, a colon and a value`);
    }
  }

  take(name: string): string | undefined {
    const value = this.#fields.get(name)?.value;
    this.#fields.delete(name);
    return value;
  }

  url(scheme: 'pop' | 'smtp'): string {
    const [user = '', host = '', port] = ['username', 'server', 'port'].map((name) => this.take(name));
    const url = serverUrl(scheme + (isYes(this.take('ssl')) ? 's' : ''), user, host, port ? Number(port) : undefined);
    if (!url) throw new NoEquivalent('the account needs a server, and a port that is a number');
    this.take('name');
    return url.replace('://@', '://');
  }

  tellRest(tell: Tell): void {
    for (const [name, { line }] of this.#fields) {
      tell(
        line,
        name === 'password' ? 'the password is not copied; Lurcher asks for it' : `the field ${name} has no equivalent`,
      );
    }
  }
}

export class Settings {
  readonly #tell: Tell;
  readonly #assigned = new Set<string>();
  readonly #popUrls: string[] = [];

  constructor(tell: Tell) {
    this.#tell = tell;
  }

  lines(statement: Statement): string[] {
    const [, first, ...rest] = statement.words;
    const name = first?.text ?? '';
    if (isMark(rest[0], '{')) return this.#structure(name, new Fields(statement));
    const [ours, convert = same] = variables.get(name) ?? [];
    if (!ours) throw new NoEquivalent(reasons.get(name) ?? `the variable ${name} has no equivalent`);
    if (rest.length === 0) throw new NoEquivalent(`${name} has no value`);
    if (!this.#isFirst(ours))
      throw new NoEquivalent(`${name} keeps its first value; choose among several with a send-hook`);
    return set(ours, convert(rest.map(({ text }) => text).join(' ')));
  }

  #isFirst(name: string): boolean {
    return !this.#assigned.has(name) && this.#assigned.add(name).has(name);
  }

  #structure(name: string, fields: Fields): string[] {
    const lines =
      name === 'pop_acc'
        ? this.#pop(fields)
        : name === 'smtp_acc'
          ? this.#smtp(fields)
          : name === 'mailbox'
            ? this.#mailbox(fields)
            : undefined;
    if (!lines) throw new NoEquivalent(`the variable ${name} has no equivalent`);
    fields.tellRest(this.#tell);
    return lines;
  }

  #pop(fields: Fields): string[] {
    const url = fields.url('pop');
    if (this.#isFirst('pop_host')) return set('pop_host', url);
    this.#popUrls.push(url);
    return set('lurcher_pop_accounts', this.#popUrls.join(' '));
  }

  /** After the first, an account is used for the drafts that are from its address. */
  #smtp(fields: Fields): string[] {
    const server = set('smtp_url', fields.url('smtp'));
    const email = fields.take('email');
    if (this.#isFirst('smtp_url')) {
      return [
        ...server,
        `send2-hook ~A ${quoteWord(server.join(''))}`,
        ...set('from', email),
        ...set('realname', fields.take('my_name')),
      ];
    }
    if (!email) throw new NoEquivalent('a further SMTP account needs an email field, by which it is chosen');
    return [`send2-hook ${quoteWord(`~f ${quoteWord(`^${escapeRegex(email)}$`)}`)} ${quoteWord(server.join(''))}`];
  }

  #mailbox(fields: Fields): string[] {
    if (!this.#isFirst('folder')) throw new NoEquivalent('only the first mailbox variable is used');
    const folder = (name: string | undefined) => name && (/^[~/]/.test(name) ? name : `=${name}`);
    const boxes = Object.entries({ trash: 'trash', record: 'sent', postponed: 'drafts' });
    return [
      ...set('folder', fields.take('root')),
      ...set('spoolfile', folder(fields.take('inbox') ?? 'inbox')),
      ...boxes.flatMap(([ours, name]) => set(ours, folder(fields.take(name)))),
    ];
  }
}
