import { isUtf8 } from 'node:buffer';

const namedEscapes: Record<string, string> = { r: '\r', n: '\n', t: '\t', f: '\f', e: '\x1b' };

/** One byte, or the bytes of one UTF-8 character. */
const octalBytes = /\\3[0-7]{2}(?:\\2[0-7]{2}){0,3}|\\[0-2][0-7]{2}/y;

export function controlCharacter(character: string): string {
  return String.fromCharCode((character.toUpperCase().charCodeAt(0) - 64) & 0x7f);
}

/** What the backslash at `at` stands for, and where its escape ends. Undefined when the text stops too soon. */
export function readEscape(text: string, at: number): { value: string; end: number } | undefined {
  const character = text[at + 1];
  if (character === undefined) return undefined;
  if (character === 'c' || character === 'C') {
    const letter = text[at + 2];
    return letter === undefined ? undefined : { value: controlCharacter(letter), end: at + 3 };
  }
  octalBytes.lastIndex = at;
  const octal = octalBytes.exec(text)?.[0];
  if (octal) {
    const bytes = Buffer.from(
      octal
        .split('\\')
        .slice(1)
        .map((digits) => Number.parseInt(digits, 8)),
    );
    return { value: bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1'), end: at + octal.length };
  }
  return { value: namedEscapes[character] ?? character, end: at + 2 };
}

/** Resolves backslash escapes and nothing else. */
export function resolveEscapes(text: string): string {
  return text.replace(/\\(?:[cC].|[0-3][0-7][0-7]|.)/g, (match) => readEscape(match, 0)?.value ?? match);
}
