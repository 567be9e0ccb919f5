import { expect, test } from 'vitest';
import { diagnose } from '../../../src/language/diagnostics.ts';
import { analysed } from '../../support/analysis.ts';

async function lint(text: string, files: Record<string, string> = {}) {
  const { analysis } = await analysed(text, { files });
  return diagnose(analysis).map(
    ({ severity, rule, file, range }) => `${severity} ${rule} ${file.text.slice(range.start, range.end)}`,
  );
}

test('a sourced file that is missing is a warning', async () => {
  expect(await lint('source colours')).toEqual(['warning missing-file colours']);
  expect(await lint('source colours', { colours: '' })).toEqual([]);
  expect(await lint('source `hostname`.rc')).toEqual([]);
});

test('a cycle is a warning, and sourcing a file twice is not', async () => {
  expect(await lint('source keys', { keys: 'source muttrc' })).toEqual(['warning source-cycle muttrc']);
  expect(await lint('source keys\nsource keys', { keys: 'set beep' })).toEqual([]);
  expect(await lint(`macro index R ":source muttrc<enter>"`)).toEqual([]);
});

test('a comment silences one warning of a rule', async () => {
  const text = '# lurcher: ignore tls-off\nunset ssl_verify_host\nunset ssl_verify_dates';
  expect(await lint(text)).toEqual(['warning tls-off ssl_verify_dates']);
});
