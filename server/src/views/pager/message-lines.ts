// From a message's bytes to the lines that the pager shows.
import type { Part } from '../../message/mime.ts';
import { type RenderedLine, renderMessage } from '../../message/render/index.ts';
import { cleanText } from '../../message/render/line.ts';
import type { Config } from '../../muttrc/config.ts';
import { ansiText } from './ansi.ts';
import { filtered } from './display-filter.ts';
import { highlight } from './highlight.ts';
import type { PageLine } from './page-line.ts';

function madeSafe(line: RenderedLine, allowsAnsi: boolean): RenderedLine {
  const shown = allowsAnsi ? ansiText(line.text) : { text: cleanText(line.text), spans: [] };
  return shown.text === line.text ? line : { ...line, ...shown, links: [] };
}

export async function messagePage(
  message: Uint8Array | Part,
  config: Config,
  width: number,
  retyped?: ReadonlyMap<string, string>,
): Promise<PageLine[]> {
  const allowsAnsi = config.get('allow_ansi');
  const verbatim = allowsAnsi || config.get('display_filter') !== '';
  const lines = await renderMessage(message, config, { weed: config.get('weed'), width, verbatim, retyped });
  if (!verbatim) return highlight(lines, config);
  return highlight(
    (await filtered(lines, config)).map((line) => madeSafe(line, allowsAnsi)),
    config,
  );
}
