import type { Range } from '../../text/problem.ts';
import { lastAtOrBefore, type SourceFile } from './source-file.ts';

/** A stretch of an excerpt, from `at`, and the range of the file that it came from. */
interface Piece extends Range {
  at: number;
  length: number;
  /** Copied character for character, as opposed to produced by an escape or an expansion. */
  verbatim: boolean;
}

/**
 * Text derived from a file that remembers where each of its characters came from. A logical line is an excerpt, so is
 * a token of it, and so is a token of that token: offsets are the file's own at any depth of quoting.
 */
export class Excerpt {
  readonly file: SourceFile;
  text = '';
  #pieces: Piece[] = [];
  /** Where the excerpt is while it is empty. */
  readonly #anchor: number;

  constructor(file: SourceFile, anchor: number) {
    this.file = file;
    this.#anchor = anchor;
  }

  static of(file: SourceFile): Excerpt {
    return new Excerpt(file, 0).appendFromFile(0, file.text.length);
  }

  /** The range of the file that a range of this text came from. */
  locate(start = 0, end = this.text.length): Range {
    if (start >= this.text.length) {
      const last = this.#pieces.at(-1)?.end ?? this.#anchor;
      return { start: last, end: last };
    }
    const first = this.#pieceAt(start);
    const from = first.verbatim ? first.start + start - first.at : first.start;
    if (end <= start) return { start: from, end: from };
    const last = this.#pieceAt(end - 1);
    return { start: from, end: last.verbatim ? Math.min(last.end, last.start + end - last.at) : last.end };
  }

  /** A range of this text as the file spells it. */
  written(start?: number, end?: number): string {
    const range = this.locate(start, end);
    return this.file.text.slice(range.start, range.end);
  }

  slice(start: number, end = this.text.length): Excerpt {
    return new Excerpt(this.file, this.locate(start, start).start).append(this, start, end);
  }

  appendFromFile(start: number, end: number): this {
    return this.appendPiece(this.file.text.slice(start, end), { start, end }, true);
  }

  append(source: Excerpt, start: number, end: number): this {
    for (let at = start; at < end; ) {
      const piece = source.#pieceAt(at);
      const stop = Math.min(end, piece.at + piece.length);
      const shift = piece.start - piece.at;
      this.appendPiece(
        source.text.slice(at, stop),
        piece.verbatim ? { start: at + shift, end: stop + shift } : piece,
        piece.verbatim,
      );
      at = stop;
    }
    return this;
  }

  /** Adds text that stands for a range of the file. */
  appendPiece(text: string, { start, end }: Range, verbatim = false): this {
    if (text === '') return this;
    const piece = { at: this.text.length, length: text.length, start, end, verbatim };
    // Most excerpts have one piece, and a first push would reserve room for many.
    if (this.text === '') this.#pieces = [piece];
    else this.#pieces.push(piece);
    this.text += text;
    return this;
  }

  #pieceAt(offset: number): Piece {
    return this.#pieces[lastAtOrBefore(this.#pieces, offset, (piece) => piece.at)] as Piece;
  }
}
