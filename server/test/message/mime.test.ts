import fc from 'fast-check';
import { expect, test } from 'vitest';
import { countAttachments } from '../../src/message/attachment-count.ts';
import { type Part, parseMessage, partBytes, partText } from '../../src/message/mime.ts';
import { Config } from '../../src/muttrc/config.ts';
import { runCommand } from '../../src/muttrc/load.ts';
import { bytes, decoding, multipart, part } from './samples.ts';

const parse = (text: string) => parseMessage(bytes(text), decoding);
const outline = (node: Part): unknown =>
  node.children.length > 0 ? node.children.map(outline) : partText(node, decoding);
const mixed = (body: string) => part('multipart/mixed; boundary=b', body);

test('offsets cover exactly the bytes that a signature would', () => {
  const text = mixed('preamble\n--b\nA: 1\n\none\n\n--b \n\ntwo\n--b--\nepilogue\n').replaceAll('\n', '\r\n');
  expect(parse(text).children.map(({ start, end }) => text.slice(start, end))).toEqual([
    'A: 1\r\n\r\none\r\n',
    '\r\ntwo',
  ]);
});

test.each([
  ['no closing boundary', mixed('--b\n\none\n--b\n\ntw'), ['one', 'tw']],
  ['a line that only starts like the boundary', mixed('--b\n\n--bb\nx --b\n--b--'), ['--bb\nx --b']],
  ['a boundary other than the declared one', mixed('--c\nContent-Type: text/plain\n\none\n--c--\n'), ['one']],
  [
    'no empty line after the headers',
    'Content-Type: multipart/mixed; boundary=b\n--b\nContent-Type: text/plain\nHi there\n--b--',
    ['Hi there'],
  ],
  [
    'an inner multipart left open',
    mixed(`--b\n${part('multipart/mixed; boundary=c', '--c\n\none')}\n--b\n\ntwo\n--b--`),
    [['one'], 'two'],
  ],
  [
    'an inner multipart with the same boundary',
    mixed(`--b\n${mixed('--b\n\none\n--b\n\ntwo\n--b--')}\n--b\n\nthree\n--b--`),
    [['one', 'two'], 'three'],
  ],
  ['the same boundary, left open', mixed(`--b\n${mixed(`--b\n${mixed('--b\n\none')}`)}`), [[['one']]]],
  [
    'an attached message with the same boundary',
    mixed(`--b\n${part('message/rfc822', mixed('--b\n\none\n--b--'))}\n--b\n\ntwo\n--b--`),
    [[['one']], 'two'],
  ],
  ['text that quotes the boundary', mixed(`--b\n\n${mixed('')}\n--b\n\ntwo\n--b--`), [mixed(''), 'two']],
  [
    'an inner multipart that lacks its first delimiter',
    mixed(`--b\n${part('multipart/mixed; boundary=c', 'one\n--c\n\ntwo\n--c--', 'Content-Type: text/plain')}\n--b--`),
    [['one', 'two']],
  ],
  [
    'an inner multipart with a spare Content-Type',
    mixed(`--b\n${part('multipart/mixed; boundary=c', '--c\n\none\n--c--', 'Content-Type: text/plain')}\n--b--`),
    [['one']],
  ],
  ['a digest', multipart('digest', '\nSubject: a\n\none'), [['one']]],
  [
    'an encoded attached message',
    part('message/rfc822', btoa('Subject: a\n\none'), 'Content-Transfer-Encoding: base64'),
    ['one'],
  ],
])('%s', (_, text, parts) => {
  expect(outline(parse(text))).toEqual(parts);
});

test.each([
  ['Quoted-Printable', 'caf=C3=a9 =  \r\nnoir = 1=', 'café noir = 1'],
  ['base64', 'YQ==\nYmM=\n!ZA', 'abcd'],
  ['base64', 'aGk=\n-- \nList footer\n', 'hi\n-- \nList footer\n'],
  ['base64', 'aGk=\nScanned for viruses.\n', 'hi\nScanned for viruses.\n'],
  ['base64', 'YWJj\n\nScanned for viruses.\n', 'abc\n\nScanned for viruses.\n'],
  ['base64', 'Hi,\n\nthis is not encoded.\n-- \nAnn\n', 'Hi,\n\nthis is not encoded.\n-- \nAnn\n'],
  ['base64', '  YWJj  \n  ZGVm  \n', 'abcdef'],
  ['base64', 'aGk= there', 'hi there'],
  ['base64', 'YQ== YmM=', 'abc'],
  ['x-uuencode', 'begin 644 a.txt\n$0V%T<P\n`\nend\n', 'Cats'],
  ['x-unheard-of', 'as it is', 'as it is'],
])('%s decodes %j', (encoding, body, text) => {
  expect(outline(parse(part('text/plain', body, `Content-Transfer-Encoding: ${encoding}`)))).toBe(text);
});

test('any file comes back whole from base64 and quoted-printable', () => {
  const property = fc.property(fc.uint8Array(), (content) => {
    const file = Buffer.from(content);
    const message = multipart(
      'mixed',
      part('image/png', file.toString('base64').replace(/.{7}/g, '$&\r\n'), 'Content-Transfer-Encoding: base64'),
      part('image/png', file.toString('hex').replace(/../g, '=$&=\n'), 'Content-Transfer-Encoding: quoted-printable'),
    );
    expect(parse(message).children.map(partBytes)).toEqual([file, file]);
  });
  fc.assert(property, { seed: 1 });
});

test('cut anywhere, a message has parts that lie in order inside their parents', () => {
  const text = multipart(
    'mixed',
    multipart('alternative', '\none', ''),
    mixed(`--b\n${mixed('--b\n\none\n--b--')}\n--b--`),
    part('multipart/mixed; boundary=c', 'one\n--c\n\ntwo\n--c--', 'Content-Type: text/plain'),
    part('message/rfc822', multipart('digest', '\nA: 1')),
  );
  const check = ({ start, bodyStart, end, children }: Part) => {
    const offsets = [start, bodyStart, ...children.flatMap((child) => [child.start, child.end]), end];
    expect(offsets).toEqual(offsets.toSorted((a, b) => a - b));
    children.forEach(check);
  };
  for (const form of [text, text.replaceAll('\n', '\r\n')]) {
    for (let length = 0; length <= form.length; length++) check(parse(form.slice(0, length)));
  }
});

test('attachments are counted by the attachments commands', async () => {
  const config = new Config();
  await runCommand(config, 'attachments +A */.*; attachments -A application/pgp.*; attachments +I text/plain');
  const file = (type: string) => part(type, 'x', 'Content-Disposition: attachment');
  const text = part('text/plain', 'x');
  const root = parse(
    multipart(
      'mixed',
      multipart('alternative', text, file('image/png')),
      text,
      file('image/gif'),
      file('application/pgp-keys'),
    ),
  );
  expect(countAttachments(parse(text), config)).toBe(0);
  expect(countAttachments(root, config)).toBe(2);
  config.set('count_alternatives', true);
  expect(countAttachments(root, config)).toBe(3);
});
