import { printable } from '../text/printable.ts';
import { displayWidth, truncateToWidth } from '../text/width.ts';

/** Text that is cut or padded to fill a column. */
export function cell(text: string, width: number): string {
  const shown = truncateToWidth(printable(text), width);
  return shown + ' '.repeat(width - displayWidth(shown));
}
