import { frameWidth, withoutFrames } from './frames.ts';
import type { PageLine } from './page-line.ts';

const isMarked = (line?: PageLine) =>
  line?.text[frameWidth(line)] === '+' &&
  line.spans.some(({ start, style }) => start === frameWidth(line) && style === 'marker');

/** Text selected among `lines`, with the lines that the pager broke and marked with `+` made whole again. */
export function unwrapped(selected: string, page: PageLine[], brokenBetweenWords: boolean): string {
  const lines = page.filter(({ verdict }) => !verdict);
  const shown = lines.map(({ text }) => withoutFrames(text)).join('\n');
  const text = withoutFrames(selected.replaceAll('\r\n', '\n')).replace(/\n$/, '');
  const start = shown.indexOf(text);
  if (start < 0) return withoutFrames(selected);
  const before = shown.slice(0, start).split('\n');
  const rows = text.split('\n').map((row, n) => {
    const hasMarker = isMarked(lines[before.length - 1 + n]) && (n > 0 || before.at(-1) === '');
    const joint = hasMarker ? (brokenBetweenWords ? ' ' : '') : '\n';
    return (n > 0 ? joint : '') + row.slice(hasMarker ? 1 : 0);
  });
  return rows.join('');
}
