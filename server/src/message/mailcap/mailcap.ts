// Finds the mailcap entry for a part, and runs its commands.
import { delimiter } from 'node:path';
import type { Config } from '../../muttrc/config.ts';
import { runShell, type ShellOutcome } from '../../system/shell.ts';
import { removeTemporaryFile, temporaryFile } from '../../system/temporary-folder.ts';
import { UserError } from '../../system/user-error.ts';
import { readListedFiles } from '../listed-files.ts';
import { type Part, partBytes } from '../mime.ts';
import { loadMimeTypes, matchesType, typeOfName, usualExtension } from '../mime-types.ts';
import { fillCommand, takesFile, templatedName } from './command.ts';
import { type MailcapEntry, parseMailcap } from './parse.ts';

const TEST_SECONDS = 5;

const purposes = {
  view: (entry: MailcapEntry) => entry.view !== '',
  text: (entry: MailcapEntry) => entry.view !== '' && entry.copiousOutput,
  print: (entry: MailcapEntry) => entry.print !== '',
  edit: (entry: MailcapEntry) => entry.edit !== '',
  compose: (entry: MailcapEntry) => entry.compose !== '',
};

/** An entry, and the part that it was chosen for. */
export interface Match {
  entry: MailcapEntry;
  part: Part;
  /** After `mime_lookup`. */
  type: string;
}

/** The mailcap files as they are at one moment. Make one for each thing that the user asks for. */
export class Mailcap {
  /** The lines that were left out, each with its place. */
  readonly problems: string[] = [];
  readonly #config: Config;
  readonly #tests = new Map<string, boolean>();
  #entries: Promise<MailcapEntry[]> | undefined;
  #types: Promise<Map<string, string>> | undefined;

  constructor(config: Config) {
    this.#config = config;
  }

  /** The type that the file name suggests. */
  async typeByName(part: Part): Promise<string | undefined> {
    return part.filename ? typeOfName(await (this.#types ??= loadMimeTypes()), part.filename) : undefined;
  }

  /** For the types that `mime_lookup` lists, the file name decides. */
  async typeOf(part: Part): Promise<string> {
    const isVague = this.#config.mimeLookup.some((pattern) => matchesType(pattern, part.type));
    return (isVague && (await this.typeByName(part))) || part.type;
  }

  /** The first entry that serves the purpose and passes its test. */
  async find(part: Part, purpose: keyof typeof purposes, signal?: AbortSignal): Promise<Match | undefined> {
    const type = await this.typeOf(part);
    for (const entry of await (this.#entries ??= this.#load())) {
      const match = { entry, part, type };
      if (matchesType(entry.type, type) && purposes[purpose](entry) && (await this.#passes(match, signal)))
        return match;
    }
    return undefined;
  }

  /** Writes the part to a temporary file, which the caller removes, and gives the line that acts on it. */
  async prepare({ entry, part, type }: Match, template: string): Promise<{ line: string; path: string }> {
    const name = templatedName(
      entry.nameTemplate,
      part.filename || (entry.nameTemplate ? '' : `part${usualExtension(type)}`),
    );
    const path = await temporaryFile(this.#config.path('tmpdir'), name, partBytes(part));
    return { line: fillCommand(template, { type, parameters: part.parameters, path }), path };
  }

  /** Runs one of the entry's commands to its end. With `keep`, the file stays for a program that the command started. */
  async run(
    match: Match,
    template: string,
    { signal, columns, keep }: { signal?: AbortSignal; columns?: number; keep?: boolean } = {},
  ): Promise<ShellOutcome> {
    const { part, type } = match;
    const config = this.#config;
    const options = {
      signal,
      cwd: config.directory,
      env: { ...config.environment(), ...(columns && { COLUMNS: `${columns}` }) },
    };
    if (!takesFile(template)) {
      const line = fillCommand(template, { type, parameters: part.parameters, path: '' });
      return runShell(line, { ...options, input: partBytes(part) });
    }
    const { line, path } = await this.prepare(match, template);
    try {
      return await runShell(line, options);
    } finally {
      if (!keep) await removeTemporaryFile(path);
    }
  }

  async #load(): Promise<MailcapEntry[]> {
    const config = this.#config;
    // RFC 1524, appendix A names the variable. The user's own setting comes before it.
    const isSet = config.uses.some(({ name }) => name === 'mailcap_path');
    const paths = (!isSet && config.environment().MAILCAPS) || config.get('mailcap_path');
    // On Windows, a colon after a drive letter separates nothing.
    const files = await readListedFiles(paths.split(delimiter === ':' ? ':' : /;|(?<!(?:^|[:;])[a-z]):/i));
    return files.flatMap(({ path, text }) => {
      const { entries, problems } = parseMailcap(text);
      for (const { line, message } of problems) this.problems.push(`${path}:${line}: ${message}`);
      return entries;
    });
  }

  async #passes(match: Match, outer?: AbortSignal): Promise<boolean> {
    const { test } = match.entry;
    if (!test) return true;
    const line = fillCommand(test, { type: match.type, parameters: match.part.parameters, path: '' });
    const known = takesFile(test) ? undefined : this.#tests.get(line);
    if (known !== undefined) return known;
    const limit = AbortSignal.timeout(TEST_SECONDS * 1000);
    try {
      const { failure } = await this.run(match, test, { signal: outer ? AbortSignal.any([outer, limit]) : limit });
      this.#tests.set(line, !failure);
      return !failure;
    } catch (error) {
      throw limit.aborted ? new UserError(`The mailcap test "${test}" took more than ${TEST_SECONDS} seconds.`) : error;
    }
  }
}
