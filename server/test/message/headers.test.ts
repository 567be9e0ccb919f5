import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatAddress, parseAddresses } from '../../src/message/address.ts';
import { parseDate } from '../../src/message/date.ts';
import { parseEnvelope } from '../../src/message/envelope.ts';
import { headerEnd, headerText, parseHeaders } from '../../src/message/headers.ts';
import { ancestorsOf, parseMessageIds } from '../../src/message/ids.ts';
import { parseContentType } from '../../src/message/parameters.ts';
import { bytes, decoding } from './samples.ts';

describe('header text', () => {
  test.each([
    ['=?UTF-8?Q?caf=C3?= =?UTF-8?Q?=A9_noir?=', 'café noir'],
    ['=?UTF-8?Q?gr=C3=BCn und blau?=', 'grün und blau'],
    ['=?utf-8?b?w6k=?=\r\n\t=?latin1*fr?q?t=E9?= chaud', 'été chaud'],
    ['Re:=?x-unheard-of?Q?caf=E9??=', 'Re:café?'],
    ['=?iso-2022-jp?B?GyRCRnwbKEI=?= =?iso-2022-jp?B?GyRCS1wbKEI=?=', '日本'],
    ['=?utf-8?Q?th=C3=\r\n\tA9\n _vert?=\n chaud', 'thé vert chaud'],
    ['=?utf-8?Q?gr=C3=BCn und\n blau?=', 'grün und blau'],
    ['=?IBM850?Q?caf=82?= =?cp437?Q?_=9C5?=', 'café £5'],
    ['=?ks_c_5601-1987?B?jGM=?=', '똠'],
    ['caf\xe9', 'café'],
    ['caf\xc3\xa9', 'café'],
    ['one \n   two', 'one two'],
    ['is 2+2 =? four', 'is 2+2 =? four'],
  ])('%j reads %j', (raw, text) => {
    expect(headerText(bytes(raw), decoding)).toBe(text);
  });

  test('raw 8-bit text follows $assumed_charset', () => {
    expect(headerText(bytes('\xed\xc9\xd2'), { assumed: ['koi8-r'] })).toBe('Мир');
  });

  test('UTF-8 may be split between words at any byte', () => {
    const property = fc.property(fc.string({ unit: 'grapheme' }), fc.nat(), (text, at) => {
      const whole = Buffer.from(`x${text}`);
      const halves = [whole.subarray(0, at % whole.length), whole.subarray(at % whole.length)];
      const raw = halves.map((half) => `=?utf-8?B?${half.toString('base64')}?=`).join('\n ');
      expect(headerText(bytes(raw), decoding)).toBe(`x${text}`);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('the header block', () => {
  const fields = (text: string) =>
    parseHeaders(bytes(text)).map(({ name, raw }) => [name, Buffer.from(raw).toString()]);

  test('fields keep their folds and offsets', () => {
    const text = 'From ann Mon Jan  1 00:00:00 2024\r\nA: 1\r\n 2\r\nB :\r\n\r\nC: body';
    expect(fields(text)).toEqual([
      ['A', '1\r\n 2'],
      ['B', ''],
    ]);
    expect(parseHeaders(bytes(text)).map(({ start, end }) => text.slice(start, end))).toEqual([
      'A: 1\r\n 2\r\n',
      'B :\r\n',
    ]);
    expect(text.slice(headerEnd(bytes(text)))).toBe('C: body');
  });

  test('a badly folded line does not hide the fields after it', () => {
    expect(fields('Subject: one\ntwo words\nTo: bo\n\n')).toEqual([
      ['Subject', 'one\ntwo words'],
      ['To', 'bo'],
    ]);
  });
});

describe('addresses', () => {
  test.each([
    ['Ann Example <ann@example.org>', ['Ann Example <ann@example.org>']],
    [
      '"Example, Ann" <ann@example.org>, bo@example.org (Bo)',
      ['"Example, Ann" <ann@example.org>', 'Bo <bo@example.org>'],
    ],
    ['=?utf-8?Q?M=C3=BCller,_J?= <j@example.org>', ['"Müller, J" <j@example.org>']],
    ['Ann (at (home)) <ann(x)@example.org>', ['Ann <ann@example.org>']],
    ['Ann <@relay.example,@hop.example:ann@example.org>', ['Ann <ann@example.org>']],
    ['"a b"@example.org, root, x@[IPv6:::1]', ['"a b"@example.org', 'root', 'x@[IPv6:::1]']],
    ['ann@example.org bo@example.org; cy @ example . org', ['ann@example.org', 'bo@example.org', 'cy@example.org']],
    ['"Ann <ann@example.org>', ['Ann <ann@example.org>']],
    ['Ann <ann@example.org, Bo <bo@example.org>', ['Ann <ann@example.org>', 'Bo <bo@example.org>']],
    ['Sale: now <shop@example.org>', ['"Sale: now" <shop@example.org>']],
    ['ann at example.org (Ann)', ['Ann <ann at example.org>']],
    ['undisclosed-recipients:;', ['undisclosed-recipients:;']],
    ['<>', []],
  ])('%s', (text, addresses) => {
    expect(parseAddresses(text).map(formatAddress)).toEqual(addresses);
  });

  test('members know their group', () => {
    expect(parseAddresses('Team: a@x, b@x; c@x').map(({ group }) => group)).toEqual(['Team', 'Team', undefined]);
  });

  test('any name survives formatting and parsing', () => {
    const names = fc.string().map((name) => name.replace(/ +/g, ' ').replaceAll('=?', '').trim());
    const property = fc.property(fc.array(fc.record({ name: names, address: fc.emailAddress() })), (addresses) => {
      expect(parseAddresses(addresses.map(formatAddress).join(', '))).toEqual(addresses);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('dates', () => {
  test.each([
    ['Tue,  4 Mar 2014 09:10:11 +0000 (GMT)', '09:10:11', 0],
    ['4 Mar 14 09:10 -0330', '12:40:00', -3.5],
    ['Tuesday, 4 March 2014 09:10:11 CEST', '07:10:11', 2],
    ['Tue, 04 Mar 0114 9:10:11 GMT+1', '08:10:11', 1],
    ['Tue Mar  4 09:10:11 PST 2014', '17:10:11', -8],
    ['Mar 4, 2014 9:10:11 PM', '21:10:11', 0],
    ['2014-03-04T09:10:11.5+01:00', '08:10:11', 1],
    ['from a (b; c) by d; 4 Mar 2014 09:10:11 -0000', '09:10:11', 0],
  ])('%s', (text, time, hours) => {
    expect(parseDate(text)).toEqual({ seconds: Date.parse(`2014-03-04T${time}Z`) / 1000, zone: hours * 3600 });
  });

  test.each(['', 'yesterday', '32 Mar 2014 09:10:11 +0000', '4 Zzz 2014 09:10:11 +0000'])('%j is no date', (text) => {
    expect(parseDate(text)).toBeUndefined();
  });

  test('any instant reads back', () => {
    const readsBack = (seconds: number) => parseDate(new Date(seconds * 1000).toUTCString())?.seconds === seconds;
    fc.assert(fc.property(fc.nat(), readsBack), { seed: 1 });
  });
});

test.each(["utf-8''", "UTF-8'fr'", "utf-8'", ''])('a later section of a parameter may start with %j', (prefix) => {
  const text = `text/plain; name*0*=utf-8''th%C3; name*1*=${prefix}%A9%20; name*2*=d'ici'.txt`;
  expect(parseContentType(text, decoding).parameters.name).toBe("thé d'ici'.txt");
});

test('message ids are found among comments, folds and prose', () => {
  expect(parseMessageIds('Your note <a@x> (from <ann@x>) <b @x><>')).toEqual(['<a@x>', '<b@x>']);
  expect(parseMessageIds('bare@x')).toEqual(['<bare@x>']);
});

test('In-Reply-To names the parent, and References the rest', () => {
  expect(ancestorsOf(['a', 'b'], ['b'])).toEqual(['b', 'a']);
  expect(ancestorsOf(['a', 'b'], ['c'])).toEqual(['c', 'b', 'a']);
  expect(ancestorsOf([], ['a', 'b'])).toEqual(['b', 'a']);
});

test.each([
  ['name="=?utf-8?Q?=C5=BC=C3=B3=C5=82w.png?="', 'żółw.png'],
  [`name*1*=%A9; name=plain; name*0*=utf-8'fr'caf%C3; name*2=" 100%25.txt"`, 'café 100%25.txt'],
  ['NAME = report (2).pdf size=3', 'report (2).pdf'],
  ['name=a.txt (a comment); __proto__=x', 'a.txt'],
  ['name="a \\"b\\"; c', 'a "b"; c'],
])('the parameter %s', (text, name) => {
  expect(parseContentType(`Image/PNG; ${text}`, decoding)).toMatchObject({ type: 'image/png', parameters: { name } });
});

test('an envelope gathers the headers that the index needs', () => {
  const head = [
    'SUBJECT: =?utf-8?q?Caf=C3=A9?=',
    'From: Andr\xe9 <andre@example.org>',
    'To: a@x',
    'To: b@x',
    'Return-Path: <bounce@x>',
    'Message-Id: <c@x>',
    'References: <a@x>\n <b@x>',
    'List-Post: <https://x/post>, <mailto:list@x>',
    'Expires: 1 Jan 2024 00:00 +0000',
    'Content-Type: Multipart/Signed; boundary=b',
  ];
  expect(parseEnvelope(bytes(`${head.join('\n')}\n\nCc: body@x\n`), decoding)).toMatchObject({
    subject: 'Café',
    from: [{ name: 'André', address: 'andre@example.org' }],
    to: [{ address: 'a@x' }, { address: 'b@x' }],
    cc: [],
    returnPath: 'bounce@x',
    messageId: '<c@x>',
    references: ['<a@x>', '<b@x>'],
    listPost: 'mailto:list@x',
    expires: 1704067200,
    contentType: 'multipart/signed',
    security: { signed: true, encrypted: false, keys: false },
  });
});
