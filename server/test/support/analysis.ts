import { join } from 'node:path';
import { analyse } from '../../src/language/analysis.ts';
import { type MuttrcDocument, positionAt } from '../../src/language/document.ts';
import type { Dialect } from '../../src/text/dialect.ts';
import { scratch } from './scratch.ts';

interface Options {
  /** Other files beside it, by relative path. */
  files?: Record<string, string | Uint8Array>;
  /** The default, `muttrc`, is in mutt's dialect; `rc` is in none. */
  name?: string;
  dialect?: Dialect;
  /** What marks the cursor, for text that has a `|` of its own. */
  cursor?: string;
}

/** Analyses text in a new folder. Its first `|` is the cursor, and is taken out. */
export async function analysed(marked: string, { files, name = 'muttrc', dialect, cursor = '|' }: Options = {}) {
  const folder = scratch({ ...files, [name]: marked.replace(cursor, '') });
  const path = join(folder, name);
  const analysis = await analyse(path, { dialect });
  const documentOf = (relative: string): MuttrcDocument => {
    const file = analysis.files.get(join(folder, relative));
    if (!file) throw new Error(`${relative} was not read`);
    return { path: file.name, file, analysis };
  };
  const document = documentOf(name);
  const position = positionAt(document.file, Math.max(0, marked.indexOf(cursor)));
  return { document, position, analysis, folder, documentOf };
}
