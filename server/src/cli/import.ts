// `lurcher import elmo FILE`. The configuration goes to stdout, and what has no equivalent to stderr.
import { systemHost } from '../muttrc/host.ts';
import { decodeMuttrc } from '../muttrc/syntax/decode.ts';
import { causeOf, UserError } from '../system/user-error.ts';
import { printable } from '../text/printable.ts';
import { UsageError } from './arguments.ts';
import { convertElmorc } from './elmo/convert.ts';
import { writeOutput } from './output.ts';

async function readText(file: string): Promise<string> {
  try {
    const text = await decodeMuttrc(await systemHost.readFile(file), '');
    if (text.includes('\0')) throw new UserError('it is not text');
    return text;
  } catch (error) {
    throw new UserError(`Cannot read ${file}: ${causeOf(error)}.`);
  }
}

export async function importElmo([file, extra]: string[]): Promise<number> {
  if (file === undefined || extra !== undefined) throw new UsageError('import elmo takes one file');
  const { text, leftOut } = convertElmorc(await readText(file));
  writeOutput(text);
  for (const { line, reason } of leftOut) console.error(printable(`${file}:${line}: ${reason}`));
  return 0;
}
