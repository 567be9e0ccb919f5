import { type Piece, type RenderedLine, splitLines, styledLine } from './line.ts';

const STYLES = ['bold', 'italic', 'underline'] as const;
/** These start and end on a line of their own. */
const BLOCKS = new Set(['center', 'flushleft', 'flushright', 'flushboth', 'nofill', 'paraindent', 'excerpt']);
const MAX_INDENT_LEVELS = 20;
const TOKEN = /<<|<(\/?)([a-z\d-]{1,60})>|\n+|[^<\n]+|</gi;

/** RFC 1896. Fonts, colours and justification are left out. */
export function enrichedLines(text: string): RenderedLine[] {
  const lines: RenderedLine[] = [];
  const depths = new Map<string, number>();
  const depth = (command: string) => Math.min(depths.get(command) ?? 0, MAX_INDENT_LEVELS);
  let pieces: Piece[] = [];
  let prefix = '';
  /** A block has just ended the line, so the next line break is already made. */
  let broken = false;

  const currentPrefix = () => '> '.repeat(depth('excerpt')) + '    '.repeat(depth('paraindent') + depth('indent'));
  const endLine = () => {
    const line = styledLine([{ text: pieces.length > 0 ? prefix : currentPrefix().trimEnd(), styles: [] }, ...pieces]);
    lines.push(depth('nofill') > 0 || pieces.length === 0 ? line : { ...line, flow: prefix });
    pieces = [];
  };
  const addText = (content: string) => {
    if (pieces.length === 0) prefix = currentPrefix();
    pieces.push({ text: content, styles: STYLES.filter((style) => depth(style) > 0) });
    broken = false;
  };
  // Outside nofill, one line break is a space and a run of n stands for n - 1.
  const addBreaks = (count: number) => {
    const breaks = depth('nofill') > 0 ? count : count - 1;
    if (breaks === 0 && pieces.length > 0) addText(' ');
    for (let n = broken ? 1 : 0; n < breaks; n++) endLine();
    broken = false;
  };

  for (const [token, closing, name] of splitLines(text).join('\n').matchAll(TOKEN)) {
    const command = name?.toLowerCase();
    if (command) {
      if (BLOCKS.has(command)) {
        if (pieces.length > 0) endLine();
        broken = true;
      }
      depths.set(command, Math.max(0, (depths.get(command) ?? 0) + (closing ? -1 : 1)));
    } else if (depth('param') > 0) continue;
    else if (token.startsWith('\n')) addBreaks(token.length);
    else addText(token === '<<' ? '<' : token);
  }
  if (pieces.length > 0) endLine();
  return lines;
}
