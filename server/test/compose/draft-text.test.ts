import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  attachmentsOf,
  headerOf,
  parseDraft,
  withAttachments,
  withBody,
  withHeader,
} from '../../src/compose/draft-text.ts';

const runs = { seed: 1, numRuns: 300 };
const awkward = fc
  .array(fc.constantFrom('a', 'ż', ' ', '\t', '\u00a0', '\\', ':', '"', '\n', '\r', '\r\n', 'Bcc: x', '\n\n'))
  .map((pieces) => pieces.join(''));
const draft = 'To: ann@example.org,\n\tbo@example.org\nSubject: Lunch\n\nCc: not a header\n';

test.each([
  ['LF', draft],
  ['CRLF', draft.replaceAll('\n', '\r\n')],
  ['a byte order mark', `\uFEFF${draft}`],
  ['blanks on the empty line', draft.replace('\n\n', '\n  \n')],
])('reads a draft with %s', (_, text) => {
  const { headers, body, problems } = parseDraft(text);
  expect(headers.map(({ name, value }) => [name, value])).toEqual([
    ['To', 'ann@example.org, bo@example.org'],
    ['Subject', 'Lunch'],
  ]);
  expect(text.slice(headers[1].valueRange.start, headers[1].valueRange.end)).toBe('Lunch');
  expect([body, problems]).toEqual(['Cc: not a header\n', []]);
});

test('text among the headers is a problem, and does not turn a later Bcc into body', () => {
  const { problems, body } = parseDraft('To: a\nHello Ann\nBcc: secret\n\nBye\n');
  expect(problems).toMatchObject([{ rule: 'bad-header', start: 6, end: 15 }]);
  expect(body).toBe('Bye\n');
});

test('repeated lists of addresses add up', () => {
  expect(headerOf('To: a\nto:\nTO: b\n\n', 'To')).toBe('a, b');
});

test('a header is changed in place, or added where it belongs', () => {
  expect(withHeader('To: a\nSubject: s\nto: b\n\nHi', 'To', 'c')).toBe('To: c\nSubject: s\n\nHi');
  expect(withHeader('To: a\nSubject: s\n\nHi', 'Cc', 'c')).toBe('To: a\nCc: c\nSubject: s\n\nHi');
  expect(withHeader('To: a', 'Fcc', '=sent')).toBe('To: a\nFcc: =sent\n');
  expect(withHeader('To: a\nCc: b\n\nHi', 'cc', undefined)).toBe('To: a\n\nHi');
  expect(withBody('To: a\nCc: \n\nHi', 'Bye')).toBe('To: a\nCc: \n\nBye');
});

test('no value starts another header or touches the body', () => {
  const property = fc.property(awkward, (value) => {
    const { headers, body, problems } = parseDraft(withHeader(draft, 'Subject', value));
    expect([headers.map(({ name }) => name), body, problems]).toEqual([['To', 'Subject'], 'Cc: not a header\n', []]);
  });
  fc.assert(property, runs);
});

test('any path comes back from its Attach header', () => {
  const path = awkward.map((text) => text.replace(/[\r\n]/g, '')).filter(Boolean);
  const attachment = fc.record({ path, description: fc.constant('Two words') }, { requiredKeys: ['path'] });
  const property = fc.property(fc.array(attachment), (attachments) => {
    expect(attachmentsOf(withAttachments(draft, attachments))).toEqual(attachments);
  });
  fc.assert(property, runs);
});

test('in any text, every line before the body is a header, a problem or blank', () => {
  const property = fc.property(awkward, (text) => {
    const { headers, problems, bodyStart } = parseDraft(text);
    const isCovered = (at) => [...headers, ...problems].some(({ start, end }) => start <= at && at < end);
    const left = text
      .slice(0, bodyStart)
      .split('')
      .filter((_, at) => !isCovered(at));
    expect(left.join('').trim()).toBe('');
  });
  fc.assert(property, runs);
});
