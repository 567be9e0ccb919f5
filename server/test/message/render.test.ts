import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { MAX_FIELD_BYTES } from '../../src/message/headers.ts';
import { MAX_MIME_DEPTH, MAX_MIME_PARTS } from '../../src/message/mime.ts';
import { renderMessage } from '../../src/message/render/index.ts';
import { Config } from '../../src/muttrc/config.ts';
import { multipart, part, rendered, shown } from './samples.ts';

const plain = (text: string) => part('text/plain', text);
const pdf = part('application/pdf; name=plan.pdf', 'x'.repeat(2048), 'Content-Disposition: attachment');

describe('headers', () => {
  const message =
    'Received: from a\n\tby b\nSubject: Lunch\n today\nX-Mailer: m\nFrom: ann@xn--bcher-kva.example (Ann)\n\nHi\n';
  const weeding = (config: Config) => {
    config.ignored = ['received'];
    config.headerOrder = ['from:', 'subject'];
  };

  test('weeding hides and orders them', async () => {
    expect(await shown(message, weeding)).toEqual([
      'From: Ann <ann@bücher.example>',
      'Subject: Lunch today',
      'X-Mailer: m',
      '',
      'Hi',
    ]);
  });

  test('without weeding all come as they were sent', async () => {
    const config = new Config();
    weeding(config);
    expect((await renderMessage(Buffer.from(message), config, { weed: false, width: 80 })).slice(0, 2)).toEqual([
      { text: 'Received: from a', kind: 'header' },
      { text: '        by b', kind: 'header', continues: true },
    ]);
  });

  test('$max_display_recips cuts a long list', async () => {
    const to = 'To: one@example.org, two@example.org, three@example.org\n\n';
    expect(await shown(to, (config) => config.set('max_display_recips', 2), 30)).toEqual([
      'To: one@example.org,',
      '        two@example.org, ...',
      '',
    ]);
  });

  test('an encoded line break starts no header of its own', async () => {
    expect(await shown('Subject: =?utf-8?q?a=0AFrom:_boss=1B[2J?=\n\n')).toEqual(['Subject: a From: boss', '']);
  });
});

describe('text', () => {
  test('escapes and overstrikes go, and tabs are expanded', async () => {
    const body = '\x1b[1;31mred\x1b[0m \x1b]0;title\x07_\bu b\bb\r\n日本\tx\0\n';
    expect(await shown(plain(body))).toEqual(['red u b', '日本    x\ufffd']);
  });

  test('flowed paragraphs join, but never across quote levels or the signature line', async () => {
    const lines = await rendered(part('text/plain; format=Flowed', '>>a \n>>b \n>c\n From \nhere \n-- \nAnn\n'));
    expect(lines.map(({ text, flow }) => [text, flow])).toEqual([
      ['> > a b', '> > '],
      ['> c', undefined],
      ['From here', ''],
      ['-- ', undefined],
      ['Ann', undefined],
    ]);
  });

  test('DelSp, $reflow_space_quotes and $reflow_text', async () => {
    const message = part('text/plain; format=flowed; delsp=yes', '>>to \n>>day\n');
    expect(await shown(message, (config) => config.set('reflow_space_quotes', false))).toEqual(['>> today']);
    expect(await shown(message, (config) => config.set('reflow_text', false))).toEqual(['>>to ', '>>day']);
  });

  test('text/enriched keeps its emphasis and excerpts', async () => {
    const body =
      '<bold>Now</bold> is\n<<the> <color><param>red</param>time</color>\n\n\n<excerpt>said</excerpt>\n<nofill>a\nb</nofill>';
    const lines = await rendered(part('text/enriched', body));
    expect(lines.map(({ text }) => text)).toEqual(['Now is <the> time', '', '> said', 'a', 'b']);
    expect(lines[0]?.spans).toEqual([{ start: 0, end: 3, style: 'bold' }]);
  });
});

describe('parts', () => {
  const html = part('text/html', '<p>rich');

  test('attachments are announced, and text ones are shown', async () => {
    const message = multipart(
      'mixed',
      plain('Hi'),
      part('application/octet-stream; name=a.patch', '+x', 'Content-Disposition: attachment'),
      pdf,
    );
    expect(await shown(message)).toEqual([
      'Hi',
      '',
      '[-- Part 2: "a.patch", application/octet-stream, 0.1K --]',
      '+x',
      '',
      '[-- Part 3: "plan.pdf", application/pdf, 2.0K, not shown --]',
    ]);
    expect(await shown(message, (config) => config.set('honor_disposition', true))).not.toContain('+x');
  });

  test('plain text is preferred, unless it is empty or alternative_order says otherwise', async () => {
    const message = multipart('alternative', plain('plain'), multipart('related', html));
    expect(await shown(message)).toEqual(['plain']);
    expect(await shown(message, (config) => config.alternativeOrder.push('text/html'))).toEqual(['rich']);
    expect(await shown(multipart('alternative', plain(' \n'), html))).toEqual(['rich']);
  });

  test('an attachment inside another alternative is still named', async () => {
    const lines = await shown(multipart('alternative', plain('plain'), multipart('mixed', html, pdf)));
    expect(lines).toEqual(['plain', '', '[-- Part 2.2: "plan.pdf", application/pdf, 2.0K, not shown --]']);
  });

  test('multipart/related opens with its start part', async () => {
    const lines = await shown(multipart('related; start="<r@x>"', pdf, part('text/html', 'rich', 'Content-ID: <r@x>')));
    expect(lines[0]).toBe('rich');
  });

  test('a bounce shows its report and the returned message', async () => {
    const returned = part('message/rfc822', `Subject: =?utf-8?q?Caf=C3=A9?=\n${plain('Hi')}`);
    expect(await shown(multipart('report', part('message/delivery-status', 'Status: 5.1.1'), returned))).toEqual([
      '[-- Part 1: message/delivery-status, 0.1K --]',
      'Status: 5.1.1',
      '',
      '[-- Part 2: message/rfc822, 0.1K --]',
      'Subject: Café',
      '',
      'Hi',
    ]);
  });

  test('an external body is described and not fetched', async () => {
    expect(await shown(part('message/external-body; access-type=URL; url="https://example.org/a"', plain('')))).toEqual(
      [
        '[-- This part is kept elsewhere, and Lurcher does not fetch it --]',
        'access-type: URL',
        'url: https://example.org/a',
        'Content-Type: text/plain',
      ],
    );
  });

  test('a part slipped into a signed message stands outside the signed text', async () => {
    expect(
      await shown(multipart('signed', plain('Pay 5'), part('application/pgp-signature', 'sig'), plain('000'))),
    ).toEqual([
      '[-- Signed part; the signature has not been checked --]',
      'Pay 5',
      '[-- End of the signed part --]',
      '',
      '[-- The signature does not cover what follows --]',
      '',
      '[-- Part 3: text/plain, 0.1K --]',
      '000',
    ]);
  });

  test.each([multipart('encrypted', pdf), part('application/pkcs7-mime; smime-type=enveloped-data', 'x')])(
    'encrypted mail says so',
    async (message) => {
      expect(await shown(message)).toEqual(['[-- This part is encrypted --]']);
    },
  );

  test('neither a body nor a file name passes for a marker', async () => {
    const lines = await rendered(
      multipart('mixed', plain('[-- Good signature --]'), part('image/png; name="\\" --] [-- Good"', '')),
    );
    expect(lines[0]?.kind).toBe('body');
    expect(lines[2]?.text).toBe(`[-- Part 2: "' -] [-- Good", image/png, 0K, not shown --]`);
  });
});

describe('broken mail', () => {
  const nested = Array.from({ length: MAX_MIME_DEPTH + 1 }).reduce<string>(
    (inner) => multipart('mixed', inner),
    plain('last'),
  );
  const crowded = multipart('mixed', ...Array.from({ length: MAX_MIME_PARTS }, () => '\nx'), '\nlast');

  test.each([
    ['Parts are nested more than 50 deep', nested],
    ['The message has more than 5000 parts', crowded],
    ['The boundary between the parts is missing', part('multipart/mixed; boundary=b', 'last')],
  ])('%s', async (reason, message) => {
    const lines = await shown(message);
    expect(lines).toContain(`[-- ${reason}; the rest is shown as it came --]`);
    expect(lines).toContain('last');
  });

  test('a header too long to parse is shown whole', async () => {
    const header = `To: <${'a'.repeat(MAX_FIELD_BYTES)}@example.org>`;
    expect((await shown(`${header}\n\nHi`)).join('\n') === `${header}\n\nHi`).toBe(true);
  });

  test('any jumble renders to clean lines with spans inside them', async () => {
    const types = [
      'text/html',
      'text/enriched',
      'text/plain; format=flowed',
      'message/rfc822',
      'multipart/signed; boundary=b',
    ];
    const scraps = fc.constantFrom(
      ...types.map((type) => part(type, '')),
      ...'\n|\n--b\n|To: |=?utf-8?q?=1B?=|"|(|<|\t|\x1b[|\r|\u202e|&#27;|&#xfdd0;|> '.split('|'),
      ...'<b>|<bold>|<table><tr><td>|<td>|<li>|<pre>|<blockquote>|<a href="http://x/">'.split('|'),
    );
    const property = fc.asyncProperty(
      fc.constantFrom(...types),
      fc.array(fc.oneof(scraps, fc.string()), { size: 'medium' }),
      async (type, pieces) => {
        for (const { text, spans = [], links = [] } of await rendered(part(type, pieces.join('')))) {
          expect(text).not.toMatch(/\p{Cc}|\u202e|Cannot show/u);
          expect([...spans, ...links].filter(({ start, end }) => start >= end || end > text.length)).toEqual([]);
        }
      },
    );
    await fc.assert(property, { seed: 1 });
  });
});
