import { afterEach, expect, test, vi } from 'vitest';
import { dateNames } from '../../src/format/date-names.ts';
import { strftime } from '../../src/format/strftime.ts';

const sunday = Date.UTC(2021, 0, 3, 4, 5, 6) / 1000;

afterEach(() => vi.unstubAllEnvs());

test.each([
  ['%a %A %b %B %h', 'Sun Sunday Jan January Jan'],
  ['%C %y %Y %m %d %e %j', '20 21 2021 01 03  3 003'],
  ['%H %I %k %l %M %S %p %P', '04 04  4  4 05 06 AM am'],
  ['%G %g %V %U %W %u %w', '2020 20 53 01 00 7 0'],
  ['%c', 'Sun Jan  3 04:05:06 2021'],
  ['%D %F %r %R %T', '01/03/21 2021-01-03 04:05:06 AM 04:05 04:05:06'],
  ['%-d %_m %0e %^a %#p %5d %6b %Ey', '3  1 03 SUN am 00003    Jan 21'],
  ['%s %% %Q %', '1609646706 % %Q %'],
])('%s gives %s', (format, text) => {
  expect(strftime(format, sunday, 0)).toBe(text);
});

test("a sender's zone has a number and no name", () => {
  expect(strftime('%a %R %z %Z', sunday, -12_600 - 3600)).toBe('Sat 23:35 -0430 -0430');
});

test('local time follows summer time', () => {
  vi.stubEnv('TZ', 'Europe/Berlin');
  expect(strftime('%R %z %Z', sunday)).toBe('05:05 +0100 CET');
  expect(strftime('%R %z %Z', sunday + 180 * 86_400)).toBe('06:05 +0200 CEST');
});

test('names follow the locale', () => {
  expect(strftime('%A %B', sunday, 0, dateNames('de_DE.UTF-8'))).toBe('Sonntag Januar');
  expect(strftime('%A %B', sunday, 0, dateNames('C.UTF-8'))).toBe('Sunday January');
});
