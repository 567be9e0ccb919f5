import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeText } from '../../src/text/charset.ts';

const bytes = (binary: string) => Buffer.from(binary, 'latin1');

test.each([
  ['windows-1252', '\x93\x80 5\x94', '“€ 5”'],
  ['ISO-8859-1', 'it\x92s caf\xe9', 'it’s café'],
  ['"Latin_1"', 'caf\xe9', 'café'],
  ['iso8859_15', '\xa4', '€'],
  ['CP1251', '\xcc\xe8\xf0', 'Мир'],
  ['KOI8R', '\xed\xc9\xd2', 'Мир'],
  ['UTF8', 'caf\xc3\xa9', 'café'],
  ['x-sjis', '\x93\xfa\x96\x7b', '日本'],
  ['GB2312', '\xd6\xd0\xce\xc4', '中文'],
  ['ks_c_5601-1987', '\xc7\xd1', '한'],
  ['ISO-2022-JP', '\x1b$BF|\x1b(B\x1b$BK\\\x1b(B', '日本'],
  ['unicode-1-1-utf-7', '1 +- 1 +IKw-5', '1 + 1 €5'],
  ['utf-16', '\xff\xfeh\0i\0', 'hi'],
  ['utf-16', '\0h\0i', 'hi'],
])('the label %s is understood', (label, binary, text) => {
  expect(decodeText(bytes(binary), label)).toBe(text);
});

test.each(['x-klingon', 'us-ascii', 'unknown-8bit', 'utf-8', undefined])('text labelled %s stays readable', (label) => {
  expect(decodeText(bytes('caf\xc3\xa9'), label)).toBe('café');
  expect(decodeText(bytes('caf\xe9'), label)).toBe('café');
});

test('damage to UTF-8 spoils only the damaged character', () => {
  expect(decodeText(bytes('caf\xc3\xa9 \xe2\x82'), 'utf-8')).toBe('café \ufffd');
});

test('unlabelled text tries UTF-8, then each assumed charset that fits', () => {
  expect(decodeText(bytes('caf\xc3\xa9'), undefined, ['koi8-r'])).toBe('café');
  expect(decodeText(bytes('\xed\xc9\xd2'), undefined, ['euc-jp', 'koi8-r'])).toBe('Мир');
  expect(decodeText(bytes('\x1b$BF|K\\\x1b(B'))).toBe('日本');
});

test('charsets that the platform lacks are read too, but only charsets', () => {
  expect(decodeText(bytes('caf\x82'), 'IBM850')).toBe('café');
  expect(decodeText(bytes('\x8c\x63'), 'ks_c_5601-1987')).toBe('똠');
  expect(decodeText(bytes('plain'), 'base64')).toBe('plain');
  expect(decodeText(bytes('plain'), 'constructor')).toBe('plain');
});

test('any bytes under any label give text', () => {
  const label = fc.oneof(
    fc.string(),
    fc.constantFrom(
      'utf-7',
      'utf-16',
      'utf-16be',
      'iso-2022-jp',
      'big5',
      'replacement',
      'cp850',
      'euc-kr',
      'utf-32',
      '__proto__',
    ),
  );
  fc.assert(
    fc.property(fc.uint8Array(), label, (input, name) => typeof decodeText(input, name, [name]) === 'string'),
    { seed: 1 },
  );
});
