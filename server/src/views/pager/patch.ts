import type { StyleName } from '@lurcher/protocol';

const hunkHeader = /^@@ -\d+(?:,(\d+))? \+\d+(?:,(\d+))? @@/;
const fileHeader = /^(?:diff -|Index: \S+$)/;
const fileDetail =
  /^(?:index |(?:new|old|deleted) (?:file )?mode |(?:dis)?similarity |rename |copy |Binary |=+$|--- |\+\+\+ )/;

/** Follows a unified diff by its hunks' line counts, so a list item or a signature line is never taken for a change. */
export class PatchReader {
  #oldLeft = 0;
  #newLeft = 0;
  #inFileHeader = false;

  /** What `text` is, given the line after it; undefined outside a patch. */
  read(text: string, next: string): StyleName | 'context' | undefined {
    const inHunk = this.#readHunkLine(text);
    if (inHunk) return inHunk;
    const hunk = hunkHeader.exec(text);
    if (hunk) {
      this.#oldLeft = Number(hunk[1] ?? 1);
      this.#newLeft = Number(hunk[2] ?? 1);
      this.#inFileHeader = false;
      return 'diffHunk';
    }
    this.#inFileHeader =
      fileHeader.test(text) ||
      (text.startsWith('--- ') && next.startsWith('+++ ')) ||
      (this.#inFileHeader && fileDetail.test(text));
    return this.#inFileHeader ? 'diffFile' : undefined;
  }

  #readHunkLine(text: string): StyleName | 'context' | undefined {
    if (this.#oldLeft <= 0 && this.#newLeft <= 0) return undefined;
    const mark = text.charAt(0) || ' ';
    if (!' +-\\'.includes(mark)) {
      this.#oldLeft = this.#newLeft = 0;
      return undefined;
    }
    if (mark === ' ' || mark === '-') this.#oldLeft--;
    if (mark === ' ' || mark === '+') this.#newLeft--;
    if (mark === '+') return 'diffAdd';
    return mark === '-' ? 'diffDelete' : 'context';
  }
}
