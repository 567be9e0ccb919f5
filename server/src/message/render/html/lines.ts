// HTML as lines of text. This module and its library load when the first HTML part is shown.
import { convert, type FormatCallback } from 'html-to-text';
import { bodyLine, type Look, type RenderedLine, styledLine } from '../line.ts';
import { joinSections, marker } from '../markers.ts';
import { type HtmlNode, isHidden, textWithin } from './dom.ts';
import { elements, type Page } from './elements.ts';
import { FIXED, Marks, withoutMarks } from './marks.ts';

/** Elements below this depth give their text without layout. */
export const MAX_HTML_DEPTH = 200;
/** The parser's work grows with the square of the open elements, so tags past this many are dropped. */
export const MAX_HTML_TAGS = 50_000;

/** Soft hyphens, and the runs of invisible characters that pad a preview line. A lone joiner shapes its neighbours. */
const FILLER = /\u00ad|\u034f|\u200b|(?<![^\s\u200c])\u200c/g;
/** Quote marks, indents and a bullet: the later lines of a paragraph start below what follows these. */
const HANGING_PREFIX = /^(?:> | |\u2022 |\d{1,4}\. )*/;

function markedText(html: string, shared: Pick<Page, 'marks' | 'width' | 'footnotes'>) {
  const { marks } = shared;
  let look: Look = { styles: [] };
  let depth = 0;
  const nesting = { level: 0 };
  const format: FormatCallback = (element, walk, builder) => {
    const children = (node: HtmlNode, inner = look) => {
      const outer = look;
      look = inner;
      depth++;
      if (depth > MAX_HTML_DEPTH) builder.addInline(marks.apply(textWithin(node), look));
      else {
        for (const child of node.children ?? []) {
          if (child.type !== 'text') continue;
          const text = (child.data ?? '').replace(FILLER, '');
          const words = child.note ? text.trimEnd() : text;
          child.data = marks.apply(words, look) + marks.noteOf(child) + text.slice(words.length);
        }
        walk((node.children ?? []) as typeof element.children, builder);
      }
      depth--;
      look = outer;
    };
    if (isHidden(element)) return;
    const convertElement = elements.get(element.name ?? '');
    if (convertElement) convertElement(element, { ...shared, builder, nesting, look, children });
    else children(element);
  };
  return convert(html, {
    wordwrap: false,
    // Text after the closing body tag, such as a mailing list's footer, counts too.
    baseElements: { selectors: [] },
    limits: { maxDepth: MAX_HTML_DEPTH + 1, maxInputLength: html.length },
    formatters: { element: format },
    selectors: ['*', ...elements.keys()].map((selector) => ({ selector, format: 'element' })),
  });
}

/** Where the tag that exceeds the limit starts, or the end. */
function layoutEnd(html: string) {
  let tags = 0;
  for (const { index } of html.matchAll(/<[a-z/]/gi)) if (++tags > MAX_HTML_TAGS) return index;
  return html.length;
}

function toLine(marked: string, marks: Marks): RenderedLine {
  const line = styledLine(marks.read(marked.trimEnd()));
  if (line.text === '--') return bodyLine('-- ');
  if (marked.includes(FIXED) || line.text === '') return line;
  return { ...line, flow: HANGING_PREFIX.exec(line.text)?.[0].replace(/[^>]/g, ' ') ?? '' };
}

export function htmlLines(html: string, width: number): RenderedLine[] {
  const marks = new Marks();
  const footnotes = new Map<string, number>();
  const end = layoutEnd(html);
  const source = html.slice(0, end) + html.slice(end).replace(/<[a-z/][^<>]*>?/gi, ' ');
  const text = markedText(withoutMarks(source).replace(/\r\n?/g, '\n'), { marks, width, footnotes });

  const lines: RenderedLine[] = [];
  for (const marked of text.replaceAll('\u00a0', ' ').split('\n')) {
    const bare = withoutMarks(marked).trim();
    const isGap = /^[> ]*$/.test(bare);
    // Layout leaves long runs of empty lines. Only preformatted text keeps more than one.
    const repeats = isGap && !marked.includes(FIXED) && (lines.at(-1)?.text ?? '') === bare;
    if (!repeats) lines.push(isGap ? bodyLine(bare) : toLine(marked, marks));
  }
  while (lines.at(-1)?.text === '') lines.pop();

  return joinSections([
    end < html.length
      ? [marker(`This HTML has more than ${MAX_HTML_TAGS} tags; its end is shown without layout`, 'error')]
      : [],
    lines.length > 0 ? lines : [marker('This HTML has no text to show')],
    Array.from(footnotes, ([target, number]) =>
      styledLine([
        { text: `[${number}] `, styles: ['dim'] },
        { text: target, styles: ['link'], target },
      ]),
    ),
  ]);
}
