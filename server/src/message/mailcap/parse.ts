// The mailcap file format: RFC 1524, appendix A.
export interface MailcapEntry {
  /** Lower-case `type/subtype` or `type/*`. */
  type: string;
  /** Commands keep their backslashes, which also protect a percent sign. '' where there is none. */
  view: string;
  print: string;
  edit: string;
  compose: string;
  test: string;
  nameTemplate: string;
  copiousOutput: boolean;
  needsTerminal: boolean;
}

export interface MailcapProblem {
  /** Counted from 1. */
  line: number;
  message: string;
}

const TYPE = /^(?:\*|[\w!#$&^.+-]+)(?:\/(?:\*|[\w!#$&^.+*-]+))?$/;

const endsInEscape = (text: string) => (text.length - text.search(/(?<!\\)\\*$/)) % 2 === 1;

function* logicalLines(text: string): Generator<[text: string, line: number]> {
  let pending = '';
  let first = 0;
  for (const [n, physical] of text.split(/\r\n?|\n/).entries()) {
    const line = physical.trimEnd();
    if (!pending && /^\s*(?:#|$)/.test(line)) continue;
    if (!pending) first = n + 1;
    if (endsInEscape(line)) pending += line.slice(0, -1);
    else {
      yield [pending + line, first];
      pending = '';
    }
  }
  if (pending) yield [pending, first];
}

function fieldsOf(line: string): string[] {
  const fields = [''];
  for (const [token] of line.matchAll(/\\.?|;|[^\\;]+/gs)) {
    if (token === ';') fields.push('');
    else fields[fields.length - 1] += token;
  }
  return fields.map((field) => field.trim());
}

/** A bad line is left out, and the rest still counts. */
export function parseMailcap(text: string): { entries: MailcapEntry[]; problems: MailcapProblem[] } {
  const entries: MailcapEntry[] = [];
  const problems: MailcapProblem[] = [];
  for (const [content, line] of logicalLines(text)) {
    const [type = '', view, ...rest] = fieldsOf(content);
    if (view === undefined || !TYPE.test(type)) {
      problems.push({ line, message: 'an entry is a MIME type, a semicolon and a command' });
      continue;
    }
    const named = new Map(
      rest.map((field) => {
        const [name = '', ...value] = field.split('=');
        return [name.trim().toLowerCase(), value.join('=').trim()];
      }),
    );
    entries.push({
      type: (type.includes('/') ? type : `${type}/*`).toLowerCase(),
      // Debian's packages write `false` in entries that are only for printing.
      view: view === 'false' ? '' : view,
      print: named.get('print') ?? '',
      edit: named.get('edit') ?? '',
      compose: named.get('compose') ?? '',
      test: named.get('test') ?? '',
      nameTemplate: named.get('nametemplate') ?? '',
      copiousOutput: named.has('copiousoutput'),
      needsTerminal: named.has('needsterminal'),
    });
  }
  return { entries, problems };
}

/** An entry that only shows a type, in a terminal. */
export function viewerEntry(type: string, view: string): MailcapEntry {
  const others = { print: '', edit: '', compose: '', test: '', nameTemplate: '' };
  return { type, view, ...others, copiousOutput: false, needsTerminal: true };
}
