// html-to-text gives a plain string. Styles and links ride through it as marks made of Unicode noncharacters.
import { displayWidth } from '../../../text/width.ts';
import type { Look, Piece } from '../line.ts';
import type { HtmlNode } from './dom.ts';

/** Its line keeps its spacing and is not wrapped as a paragraph. */
export const FIXED = '\ufdd3';

const MARKED_RUN = /\ufdd0(\d+)\ufdd1([^\ufdd0\ufdd2]*)\ufdd2/;
const ANY_MARK = /\ufdd0\d+\ufdd1|[\ufdd0-\ufdd3]/g;

export function withoutMarks(text: string) {
  return text.replace(ANY_MARK, '');
}

export function markedWidth(text: string) {
  return displayWidth(withoutMarks(text));
}

export class Marks {
  readonly #looks: Look[] = [];

  /** White space stays outside the marks, where html-to-text can still collapse it. */
  apply(text: string, look: Look): string {
    if (look.styles.length === 0) return text;
    if (this.#looks.at(-1) !== look) this.#looks.push(look);
    return text.replace(/\S(?:.*\S)?/g, (run) => `\ufdd0${this.#looks.length - 1}\ufdd1${run}\ufdd2`);
  }

  noteOf(node: HtmlNode): string {
    return node.note ? this.apply(node.note, { styles: ['dim'] }) : '';
  }

  read(line: string): Piece[] {
    const fields = line.split(MARKED_RUN);
    const pieces: Piece[] = [];
    let previous: Look | undefined;
    for (let n = 0; n < fields.length; n += 3) {
      const gap = withoutMarks(fields[n] ?? '');
      const look = this.#looks[Number(fields[n + 1])];
      const text = withoutMarks(fields[n + 2] ?? '');
      const last = pieces.at(-1);
      if (last && look && look === previous && gap === ' ') last.text += gap + text;
      else {
        const insideLink = gap === ' ' && look?.target === previous?.target ? look?.target : undefined;
        pieces.push({ text: gap, styles: [], target: insideLink }, { text, styles: [], ...look });
      }
      previous = look;
    }
    return pieces;
  }
}
