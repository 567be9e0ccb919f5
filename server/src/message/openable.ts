// What may be handed to the system's opener, which runs a program as readily as it shows a picture.
import { inertWord, safeFileName } from './file-name.ts';
import { isDocumentName, usualExtension } from './mime-types.ts';

/** Executables of Windows, Linux and macOS, Java classes, shortcuts, and whatever starts as a script or as markup. */
const PROGRAM_START =
  /^(?:MZ|\x7fELF|\xfe\xed\xfa[\xce\xcf]|[\xce\xcf]\xfa\xed\xfe|\xca\xfe\xba[\xbe\xbf]|L\0\0\0\x01\x14\x02|\xff\xfe.\0|(?:\xef\xbb\xbf)?\s*(?:#|<|\[|@echo))/i;
const HEAD_BYTES = 4096;

/** Some openers go by content rather than by name. */
function looksRunnable(bytes: Buffer): boolean {
  const head = bytes.toString('latin1', 0, HEAD_BYTES);
  const isJar = head.startsWith('PK') && bytes.includes('META-INF/MANIFEST.MF');
  return isJar || PROGRAM_START.test(head) || head.includes('[Desktop Entry]');
}

/** A file name under which the opener shows these bytes and runs nothing; undefined if there is none. */
export function nameForOpener(filename: string, type: string, bytes: Buffer): string | undefined {
  const given = inertWord(safeFileName(filename)) || 'part';
  const name = isDocumentName(given) ? given : given + usualExtension(type);
  return isDocumentName(name) && !looksRunnable(bytes) ? name : undefined;
}
