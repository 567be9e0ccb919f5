import { expect, test } from 'vitest';
import { maildir } from '../support/mail.ts';
import { open } from '../support/session.ts';

async function shown(type: string, parts: string[], muttrc: string) {
  const body = `${parts.map((part) => `--b\n${part}\n`).join('')}--b--\n`;
  const mail = await open(maildir({ headers: [`Content-Type: multipart/${type}; boundary=b`], body }), muttrc);
  await mail.keys('<display-message>');
  return mail.lines();
}

test.each([
  ['fr,de,en', ['Hallo']],
  ['en', ['Hello']],
  ['e', ['Hello', 'Hallo']],
  ['', ['Hello', 'Hallo']],
])('$preferred_languages "%s" shows %j', async (languages, expected) => {
  const parts = ['Content-Language: en-GB\n\nHello', 'Content-Language: DE\n\nHallo'];
  const lines = await shown('multilingual', parts, `set preferred_languages="${languages}"`);
  expect(lines.filter((line) => /^H.llo$/.test(line))).toEqual(expected);
});

test('$show_multipart_alternative lists the versions', async () => {
  const parts = ['\nplain', 'Content-Type: text/html\n\nrich'];
  const lines = await shown('alternative', parts, 'set show_multipart_alternative=info');
  expect(lines.slice(-3)).toEqual(['plain', '', '[-- Versions: "text/plain", "text/html" --]']);
});
