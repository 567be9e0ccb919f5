import { execFileSync } from 'node:child_process';
import { basename } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodedCopy, decodeMessage } from '../../src/message/decode.ts';
import { withoutParts } from '../../src/message/delete-parts.ts';
import { inertWord, safeFileName } from '../../src/message/file-name.ts';
import { readListedFiles } from '../../src/message/listed-files.ts';
import { fillCommand, takesFile, templatedName } from '../../src/message/mailcap/command.ts';
import { parseMailcap } from '../../src/message/mailcap/parse.ts';
import { parseMessage, partBytes } from '../../src/message/mime.ts';
import { parseMimeTypes, typeOfName } from '../../src/message/mime-types.ts';
import { nameForOpener } from '../../src/message/openable.ts';
import { Config } from '../../src/muttrc/config.ts';
import { scratch } from '../support/scratch.ts';
import { bytes, decoding, multipart, part } from './samples.ts';

const runs = { seed: 1, numRuns: 300 };
const awkward = fc.string({ unit: fc.constantFrom(...'ab.-/\\ \t\n\0\'"`$;|&<>(){}*?~=+!#%é\u202e／'), maxLength: 30 });
const anyName = fc.oneof(awkward, fc.string({ unit: 'binary', size: 'large' }));
const lineEnd = fc.constantFrom('\n', '\r\n', '\r');

test('an entry has continuations, escapes and flags in any case; a bad line costs only itself', () => {
  const { entries, problems } = parseMailcap(
    '# note \\\nText; a \\; b %s; \\\n  CopiousOutput; test = x=1 ;\nnonsense\nimage/png; false; print=lp %s\n',
  );
  expect(entries).toMatchObject([
    { type: 'text/*', view: 'a \\; b %s', copiousOutput: true, needsTerminal: false, test: 'x=1' },
    { type: 'image/png', view: '', print: 'lp %s' },
  ]);
  expect(problems).toMatchObject([{ line: 4 }]);
});

test('whatever commands are written to a mailcap file come back', () => {
  const command = fc.stringMatching(/^[a-z][ -~]{0,20}[a-z]$/);
  const escaped = (text: string) => text.replace(/[\\;%]/g, '\\$&');
  const values = { type: 'a/b', parameters: {}, path: '/p' };
  const property = fc.property(fc.array(fc.tuple(command, command)), lineEnd, (pairs, end) => {
    const lines = pairs.map(([view, print]) => `a/b; ${escaped(view)};\\${end} print=${escaped(print)}`);
    const { entries, problems } = parseMailcap(lines.join(`${end}# note${end}`));
    expect(problems).toEqual([]);
    expect(entries.map(({ view, print }) => [fillCommand(view, values), fillCommand(print, values)])).toEqual(pairs);
    expect(entries.some(({ view }) => takesFile(view))).toBe(false);
  });
  fc.assert(property, runs);
});

test('whatever is written to mime.types comes back', () => {
  const word = fc.stringMatching(/^[a-z0-9]{1,5}$/);
  const table = fc.uniqueArray(fc.tuple(word, word), { selector: ([extension]) => extension });
  const property = fc.property(table, lineEnd, (rows, end) => {
    const types = parseMimeTypes(rows.map(([extension, minor]) => ` x/${minor}\t${extension} # y/z no`).join(end));
    expect([...types]).toEqual(rows.map(([extension, minor]) => [extension, `x/${minor}`]));
  });
  fc.assert(property, runs);
});

test('any text parses, and gives only well-formed types', () => {
  const property = fc.property(fc.array(awkward), (pieces) => {
    const text = pieces.join('a/b;');
    const types = [...parseMailcap(text).entries.map(({ type }) => type), ...parseMimeTypes(text).values()];
    for (const type of types) expect(type).toMatch(/^[^/\s]+\/[^/\s]+$/);
  });
  fc.assert(property, runs);
});

test('the longest extension decides, in any case', () => {
  const types = parseMimeTypes('a/gzip gz\na/tarball tar.gz');
  expect(['X.TAR.GZ', 'x.gz', 'gz'].map((name) => typeOfName(types, name))).toEqual(['a/tarball', 'a/gzip', undefined]);
});

test.each(['utf8', 'utf16le'] as const)('a file saved as %s with a byte order mark reads the same', async (form) => {
  const folder = scratch({ mailcap: Buffer.from('\ufeffa/b; café\r\n', form) });
  const files = await readListedFiles([`${folder}/none`, `${folder}/mailcap`]);
  expect(files.map(({ text }) => parseMailcap(text).entries[0]?.view)).toEqual(['café']);
});

test("a sender's words are inert, and a sender's names stay in their folder", () => {
  const property = fc.property(anyName, (given) => {
    expect(inertWord(given)).toMatch(/^(?:\w[\w.+@-]*)?$/);
    expect(templatedName('%s.html', given)).toMatch(/^\w[\w.+@-]*\.html$/);
    const name = safeFileName(given);
    expect(basename(name)).toBe(name);
    expect(name).not.toMatch(/^[.~=+!^@-]|[\\\p{Cc}\u202e]/u);
    expect(Buffer.byteLength(name)).toBeLessThan(255);
  });
  fc.assert(property, runs);
});

test.each([
  '%{name}',
  "'%{name}'",
  '"%{name}"',
  '"$(echo %{name})"',
  '`sh -c "echo %{name}"`',
  "`eval 'echo %{name}'`",
])('a parameter written as %s arrives as one plain word', (form) => {
  const parameters = { name: `-a'; echo "b" $(echo c) \`echo d\`\n../*` };
  const line = fillCommand(`printf [\\%s] ${form}`, { type: 'a/b', parameters, path: '' });
  expect(execFileSync('sh', ['-c', line], { encoding: 'utf8' })).toBe('[_a___echo__b____echo_c___echo_d__..__]');
});

test.each(['%s %{none}', "'%s' '%{none}'", '"%s" "%{none}"'])(
  '%s keeps an odd folder and an empty value whole',
  (form) => {
    const path = `/a b/it's $HOME/x`;
    const line = fillCommand(`printf [\\%s] ${form}`, { type: 'a/b', parameters: {}, path });
    expect(execFileSync('sh', ['-c', line], { encoding: 'utf8' })).toBe(`[${path}][]`);
  },
);

test.each([
  ['report.pdf', 'application/octet-stream', '%PDF', 'report.pdf'],
  ['run.exe', 'application/pdf', '%PDF', 'run.exe.pdf'],
  ['', 'image/jpeg', '\xff\xd8', 'part.jpg'],
  ['run.exe', 'application/octet-stream', 'x', undefined],
  ['a.pdf.lnk', 'application/x-ms-shortcut', 'x', undefined],
  ['a.docm', 'application/octet-stream', 'PK', undefined],
  ['a.pdf', 'application/pdf', 'MZ\0', undefined],
  ['a.pdf', 'application/pdf', '\x7fELF', undefined],
  ['a.png', 'image/png', '#!/bin/sh', undefined],
  ['a.png', 'image/png', 'x\n[Desktop Entry]', undefined],
  ['a.png', 'image/png', ' <svg>', undefined],
  ['a.zip', 'application/zip', 'PK META-INF/MANIFEST.MF', undefined],
])('the opener gets %j (%s, %j) as %s', (name, type, content, expected) => {
  expect(nameForOpener(name, type, bytes(content))).toBe(expected);
});

test('deleting parts leaves the others byte for byte', () => {
  const parts = fc.array(fc.tuple(fc.stringMatching(/^[a-z \n]*$/), fc.boolean()), { minLength: 1 });
  const property = fc.property(parts, fc.constantFrom('\n', '\r\n'), (given, end) => {
    const text = multipart('mixed', ...given.map(([body]) => part('a/b', body))).replaceAll('\n', end);
    const before = parseMessage(bytes(text), decoding);
    const ids = new Set(before.children.filter((_, n) => given[n]?.[1]).map(({ id }) => id));
    const after = parseMessage(withoutParts(before, ids, new Date(0)), decoding);
    expect(after.children.map((child) => [child.type, `${partBytes(child)}`])).toEqual(
      before.children.map((child) =>
        ids.has(child.id) ? ['message/external-body', `Content-Type: a/b${end}${end}`] : ['a/b', `${partBytes(child)}`],
      ),
    );
  });
  fc.assert(property, { ...runs, numRuns: 100 });
});

test('decoding keeps tabs, and a decoded copy is a valid message', async () => {
  const subject = 'Subject: =?utf-8?q?caf=C3=A9?=';
  const message = bytes(
    part('text/plain; charset=latin1', '\t=E9\n', 'Content-Transfer-Encoding: quoted-printable', subject),
  );
  expect(`${await decodeMessage(message, new Config(), { weed: false })}`).toContain('Subject: café\n\n\té\n');
  const copy = parseMessage(await decodedCopy(message, new Config(), { weed: false }), decoding);
  expect([copy.parameters.charset, copy.encoding, `${partBytes(copy)}`]).toEqual(['utf-8', '8bit', '\té\n']);
  expect(`${copy.source}`).toContain(subject);
});
