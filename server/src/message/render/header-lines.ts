import type { Config } from '../../muttrc/config.ts';
import { decodeText } from '../../text/charset.ts';
import { displayWidth } from '../../text/width.ts';
import { formatAddress, headerAddresses, withUnicodeDomains } from '../address.ts';
import { type Header, headerText, MAX_FIELD_BYTES } from '../headers.ts';
import type { Rendering } from './handler.ts';
import { cleanText, type RenderedLine, splitLines } from './line.ts';

type Layout = Pick<Rendering, 'config' | 'decoding' | 'weed' | 'width'>;

const ADDRESS_FIELD = /^(?:resent-)?(?:from|sender|to|cc|bcc|reply-to|mail-followup-to|mail-reply-to)$/i;
const RECIPIENT_FIELD = /^(?:to|cc|bcc)$/i;
const INDENT = ' '.repeat(8);

/** The place in `hdr_order` of the longest entry that begins the header; others go last. */
function rankOf(header: Header, config: Config) {
  const label = `${header.name.toLowerCase()}:`;
  const matches = config.headerOrder.filter((prefix) => label.startsWith(prefix));
  const [longest] = matches.sort((a, b) => b.length - a.length);
  return longest === undefined ? config.headerOrder.length : config.headerOrder.indexOf(longest);
}

/** Breaks a list only between addresses. */
function addressRows(header: Header, { config, decoding, width }: Layout) {
  const addresses = headerAddresses(header.raw, decoding);
  const isPlainList = addresses.length > 0 && addresses.every(({ address, group }) => address && group === undefined);
  const items = isPlainList ? addresses.map(formatAddress) : [headerText(header.raw, decoding)];
  const rows: string[] = [];
  let row = `${header.name}:`;
  items.forEach((item, n) => {
    const shown = (config.get('idn_decode') ? withUnicodeDomains(item) : item) + (n < items.length - 1 ? ',' : '');
    if (n > 0 && displayWidth(row) + 1 + displayWidth(shown) > width) {
      rows.push(row);
      row = INDENT + shown;
    } else row += ` ${shown}`;
  });
  return [...rows, row];
}

function rowsOf(header: Header, rendering: Layout) {
  const { config, decoding, weed } = rendering;
  // A value too long to parse is shown as it came.
  const isParsed = header.raw.length <= MAX_FIELD_BYTES;
  if (isParsed && ADDRESS_FIELD.test(header.name)) {
    const rows = addressRows(header, rendering);
    const most = weed && RECIPIENT_FIELD.test(header.name) ? config.get('max_display_recips') : 0;
    return most > 0 && rows.length > most ? [...rows.slice(0, most - 1), `${rows[most - 1]} ...`] : rows;
  }
  // The folds of a trace header help the reader. Those of a subject or of encoded words are only for transport.
  const folded = decodeText(header.raw, undefined, decoding.assumed);
  if (isParsed && (folded.includes('=?') || header.name.toLowerCase() === 'subject')) {
    return [`${header.name}: ${headerText(header.raw, decoding).replaceAll('\t', ' ')}`];
  }
  const [first = '', ...rest] = splitLines(folded)
    .map((line) => line.trim())
    .filter(Boolean);
  return [`${header.name}: ${first}`, ...rest.map((line) => INDENT + line)];
}

/** Weeding hides the ignored headers and puts the rest in `hdr_order`. */
export function headerLines(headers: Header[], rendering: Layout): RenderedLine[] {
  const { config, decoding, weed } = rendering;
  const shown = weed
    ? headers
        .filter((header) => !config.isIgnored(`${header.name}: ${headerText(header.raw, decoding)}`))
        .sort((a, b) => rankOf(a, config) - rankOf(b, config))
    : headers;
  return shown.flatMap((header) =>
    rowsOf(header, rendering).map(
      (row, n): RenderedLine => ({ text: cleanText(row).trimEnd(), kind: 'header', ...(n > 0 && { continues: true }) }),
    ),
  );
}
