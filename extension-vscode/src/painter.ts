// Turns spans into editor decorations.
import type { Span } from '@lurcher/protocol';
import {
  DecorationRangeBehavior,
  type DecorationRenderOptions,
  Range,
  type TextEditor,
  type TextEditorDecorationType,
  ThemeColor,
  window,
} from 'vscode';
import { styles } from './styles.ts';
import type { Page, View } from './view.ts';

/** In a very long message, only this many lines on each side of the first on screen are coloured. */
const paintedLines = 1_000;

/** Decorations have no order, so "the later span wins" is settled here. */
function withoutOverlaps(spans: Span[]): Span[] {
  let pieces: Span[] = [];
  for (const span of spans) {
    pieces = pieces.flatMap((piece) => {
      if (piece.end <= span.start || piece.start >= span.end) return piece;
      const sides = [
        { ...piece, end: span.start },
        { ...piece, start: span.end },
      ];
      return sides.filter(({ start, end }) => start < end);
    });
    pieces.push(span);
  }
  return pieces;
}

export class Painter {
  private readonly types: TextEditorDecorationType[] = [];
  /** Colours hide each other. Effects, which are fonts and backgrounds, add up. */
  private readonly colours = new Map<string, TextEditorDecorationType>();
  private readonly effects = new Map<string, TextEditorDecorationType>();
  private readonly painted = new WeakMap<
    TextEditor,
    { page: Page; version: number; around: number; used: TextEditorDecorationType[] }
  >();
  private readonly indicator = this.create({
    isWholeLine: true,
    backgroundColor: new ThemeColor('lurcher.indicatorBackground'),
    borderColor: new ThemeColor('lurcher.indicatorBorder'),
    borderStyle: 'solid',
    borderWidth: '0 0 0 3px',
  });

  constructor() {
    for (const [name, { colour, background, font }] of Object.entries(styles)) {
      if (colour) this.colours.set(name, this.create({ color: new ThemeColor(`lurcher.${name}`) }));
      const backgroundColor = background ? new ThemeColor(`lurcher.${name}Background`) : undefined;
      if (font || background) this.effects.set(name, this.create({ ...font, backgroundColor }));
    }
  }

  paint(editor: TextEditor, view: View, top: number): void {
    const line = view.state.kind === 'list' ? view.lineOf(view.selected) : undefined;
    editor.setDecorations(this.indicator, line === undefined ? [] : [new Range(line, 0, line, 0)]);

    const last = this.painted.get(editor);
    const { version } = editor.document;
    if (last?.page === view.shown && last.version === version && Math.abs(top - last.around) < paintedLines / 2) return;
    const ranges = new Map<TextEditorDecorationType, Range[]>(last?.used.map((type) => [type, []]));
    const add = (type: TextEditorDecorationType | undefined, row: number, { start, end }: Span) => {
      if (!type) return;
      if (!ranges.has(type)) ranges.set(type, []);
      ranges.get(type)?.push(new Range(row, start, row, end));
    };
    const first = Math.max(0, top - paintedLines);
    view.shown.rows.slice(first, top + paintedLines).forEach(({ spans }, n) => {
      const coloured = withoutOverlaps(spans.filter(({ style }) => this.colours.has(style)));
      for (const span of coloured) add(this.colours.get(span.style), first + n, span);
      for (const span of spans) add(this.effects.get(span.style), first + n, span);
    });
    for (const [type, list] of ranges) editor.setDecorations(type, list);
    const used = [...ranges].filter(([, list]) => list.length > 0).map(([type]) => type);
    this.painted.set(editor, { page: view.shown, version, around: top, used });
  }

  dispose(): void {
    for (const type of this.types) type.dispose();
  }

  private create(options: DecorationRenderOptions): TextEditorDecorationType {
    const type = window.createTextEditorDecorationType({
      ...options,
      rangeBehavior: DecorationRangeBehavior.ClosedClosed,
    });
    this.types.push(type);
    return type;
  }
}
