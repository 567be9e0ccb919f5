import { readFile } from 'node:fs/promises';
import { expandHome } from '../muttrc/paths.ts';
import { causeOf, errorCode, UserError } from '../system/user-error.ts';
import { decodeText } from '../text/charset.ts';

function unicodeForm(bytes: Buffer): string | undefined {
  const mark = bytes.toString('hex', 0, 4);
  if (mark === 'fffe0000' || mark === '0000feff') return 'utf-32';
  return /^(?:fffe|feff|00|..00)/.test(mark) ? 'utf-16' : undefined;
}

/** The text of each file on a search path that exists. */
export async function readListedFiles(paths: string[]): Promise<{ path: string; text: string }[]> {
  const files = [];
  for (const path of paths.filter(Boolean)) {
    try {
      const bytes = await readFile(expandHome(path));
      files.push({ path, text: decodeText(bytes, unicodeForm(bytes)) });
    } catch (error) {
      if (['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) continue;
      throw new UserError(`Cannot read ${path}: ${causeOf(error)}.`);
    }
  }
  return files;
}
