// Each short cut of a scan gives what the full parser gives.
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { parseDate } from '../../src/message/date.ts';
import { ancestorsOf, parseMessageIds } from '../../src/message/ids.ts';
import { HeaderScanner } from '../../src/stores/header-scanner.ts';
import { usualHeaders } from '../../src/stores/imap/connection/usual-headers.ts';
import { afterLine, countLineBreaks } from '../../src/stores/line-breaks.ts';
import { parseSeparator, separatorLine, usualDelivery } from '../../src/stores/mbox/separator.ts';
import { hashText } from '../../src/system/checksum.ts';
import { wordsOf } from '../../src/system/words.ts';

const check = (property) => fc.assert(property, { seed: 8, numRuns: 1500 });
const moments = fc.integer({ min: -1e8, max: 2 ** 31 - 1 }).map((seconds) => seconds * 2);

/** The text as it is, or with a character changed, added or dropped. */
const nearly = (texts) =>
  fc
    .tuple(texts, fc.nat(), fc.constantFrom('', ...' \t09:+-,;<>()"aZ\xe9'), fc.nat(1), fc.boolean())
    .map(([text, at, other, cut, isKept]) =>
      isKept ? text : [...text].toSpliced(at % (text.length + 1), cut, other).join(''),
    );

function scanned(headers: string) {
  const scanner = new HeaderScanner('all');
  scanner.add('', scanner.read(Buffer.from(`${headers}\n\nbody`, 'latin1')));
  return scanner.records;
}

test('dates', () => {
  const dates = fc
    .tuple(moments, fc.constantFrom('+0000', '-0000', '+0530', '-1100 (X)', '+2400'), fc.boolean())
    .map(([seconds, zone, isShort]) =>
      new Date(seconds * 1000)
        .toUTCString()
        .replace('GMT', zone)
        .replace(isShort ? /^.{5}0?/ : '', ''),
    );
  check(
    fc.property(nearly(dates), (text) => {
      const records = scanned(`Date: ${text}\nReceived: by x; ${text}`);
      const { seconds, zone } = parseDate(text.trim()) ?? {};
      const received = parseDate(text.split(';').at(-1).trim())?.seconds ?? seconds ?? 0;
      expect(['date', 'zone', 'received'].map((column) => records.get(column, 0))).toEqual([
        seconds ?? received,
        zone ?? 0,
        received,
      ]);
    }),
  );
});

test('Message-IDs', () => {
  const lists = nearly(
    fc.array(fc.constantFrom('<a@b>', '<c.d@e>', '<f>'), { maxLength: 4 }).map((ids) => ids.join(' ')),
  );
  check(
    fc.property(lists, lists, (one, other) => {
      const records = scanned(`Message-ID: ${one}\nReferences: ${one}\n \nIn-Reply-To: ${other}`);
      const [ids, parents] = [one, other].map(parseMessageIds);
      expect(records.get('idHash', 0)).toBe(ids[0] ? hashText(ids[0]) : 0);
      expect([...records.ancestors(0)]).toEqual(ancestorsOf(ids, parents).map(hashText));
    }),
  );
});

test.each(['UTC', 'Europe/Berlin', 'America/Sao_Paulo'])('separators in %s', (zone) => {
  vi.stubEnv('TZ', zone);
  onTestFinished(() => void vi.unstubAllEnvs());
  const autumn = fc.integer({ min: 1_507_900_000, max: 1_509_400_000 });
  let taken = 0;
  check(
    fc.property(
      nearly(fc.oneof(moments, autumn).map((seconds) => separatorLine('ann@example.org', seconds))),
      (line) => {
        const quick = usualDelivery(Buffer.from(line, 'latin1'), 0);
        if (quick !== undefined) taken++;
        return quick === undefined || quick === parseSeparator(line)?.delivered;
      },
    ),
  );
  expect(taken).toBeGreaterThan(500);
});

test('line breaks', () => {
  check(
    fc.property(fc.array(fc.constantFrom(10, 11, 9, 0, 138, 255), { maxLength: 70, size: 'max' }), (list) => {
      const words = wordsOf(Uint8Array.from(list));
      expect(afterLine(words, 0, list.length)).toBe(list.indexOf(10) + 1 || list.length);
      expect(countLineBreaks(words, 0, list.length)).toBe(list.filter((byte) => byte === 10).length);
    }),
  );
});

test("an IMAP server's usual answer is read, and any other is left to the library", () => {
  const headers = Buffer.from('A: b\r\n\r\n');
  const items = [
    'UID 7',
    'FLAGS (\\Seen Old)',
    'RFC822.SIZE 90',
    'INTERNALDATE " 2-Jan-2024 09:30:00 +0100"',
    'BODY[HEADER.FIELDS ("A")] {8}\r\n',
  ];
  const read = (list: string[]) =>
    usualHeaders({ payload: Buffer.from(`* 3 FETCH (${list.join(' ')})`), literals: [headers] });
  const internalDate = new Date('2024-01-02T08:30:00Z');
  expect(read(items)).toEqual({ seq: 3, uid: 7, size: 90, flags: new Set(['\\Seen', 'Old']), internalDate, headers });
  expect(read(['MODSEQ (5)', ...items.toReversed()])).toEqual(read(items));
  expect([read(items.slice(1)), read([...items, 'X-OTHER 1'])]).toEqual([undefined, undefined]);
});
