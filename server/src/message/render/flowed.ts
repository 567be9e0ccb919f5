import { bodyLine, type RenderedLine, splitLines } from './line.ts';

export interface FlowedOptions {
  /** DelSp=yes: the space at a soft break is not part of the text. */
  deleteSpace: boolean;
  /** `> > text` rather than `>> text`. */
  spaceQuotes: boolean;
}

const SIGNATURE_SEPARATOR = '-- ';

function quotePrefix(depth: number, spaceQuotes: boolean) {
  return spaceQuotes || depth === 0 ? '> '.repeat(depth) : `${'>'.repeat(depth)} `;
}

/** RFC 3676: gives one line for each paragraph. */
export function flowedLines(text: string, { deleteSpace, spaceQuotes }: FlowedOptions): RenderedLine[] {
  const lines: RenderedLine[] = [];
  let open: { depth: number; text: string } | undefined;
  const add = (depth: number, content: string, flows: boolean) => {
    const prefix = quotePrefix(depth, spaceQuotes);
    const line = bodyLine(flows || !content ? (prefix + content).trimEnd() : prefix + content);
    lines.push(flows ? { ...line, flow: prefix } : line);
  };
  const endParagraph = () => {
    if (open) add(open.depth, open.text, true);
    open = undefined;
  };
  for (const line of splitLines(text)) {
    const depth = line.search(/[^>]|$/);
    const content = line.slice(line[depth] === ' ' ? depth + 1 : depth);
    const standsAlone = content === SIGNATURE_SEPARATOR || content === '';
    if (standsAlone || open?.depth !== depth) endParagraph();
    if (!standsAlone && content.endsWith(' ')) {
      open = { depth, text: (open?.text ?? '') + (deleteSpace ? content.slice(0, -1) : content) };
    } else if (open) {
      open.text += content;
      endParagraph();
    } else add(depth, content, false);
  }
  endParagraph();
  return lines;
}
