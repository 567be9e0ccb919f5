// Parses and renders every message under a folder, and compares the results with any expected ones found there:
// those of Stalwart's mail-parser (NAME.json), of MimeKit (NAME.unix-offsets.json) and of GMime (output/NAME).
// Usage: node server/scripts/check-mail-corpus.js FOLDER
// Exit status 1 means that a message failed to render. Differences are listed for a person to judge, since each
// of those parsers has its own reading of broken mail.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isDeepStrictEqual } from 'node:util';
import { build } from 'esbuild';

const MODULES = ['address', 'date', 'envelope', 'headers', 'ids', 'mime', 'parameters', 'render/index'];

async function loadEngine() {
  const folder = mkdtempSync(join(tmpdir(), 'lurcher-corpus-'));
  const outfile = join(folder, 'engine.cjs');
  const paths = [...MODULES.map((name) => `message/${name}`), 'muttrc/config'];
  const contents = paths.map((path) => `export * from './${path}.ts';`).join('\n');
  const resolveDir = fileURLToPath(new URL('../src', import.meta.url));
  try {
    await build({ stdin: { contents, resolveDir }, outfile, bundle: true, platform: 'node', logLevel: 'error' });
    return (await import(pathToFileURL(outfile).href)).default;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const corpus = process.argv[2];
if (!corpus || !existsSync(corpus)) {
  console.error('Usage: node server/scripts/check-mail-corpus.js FOLDER');
  process.exit(2);
}
const engine = await loadEngine();
const config = new engine.Config();
const decoding = engine.decodingOf(config);
const tallies = new Map();

function compare(set, place, actual, expected) {
  const tally = tallies.get(set) ?? { same: 0, total: 0 };
  tallies.set(set, tally);
  tally.total++;
  if (isDeepStrictEqual(actual, expected)) return void tally.same++;
  const [ours, theirs] = [actual, expected].map((value) => JSON.stringify(value) ?? 'nothing');
  let common = 0;
  while (common < ours.length && ours[common] === theirs[common]) common++;
  const excerpt = (text) => text.slice(Math.max(0, common - 30), common + 70);
  console.log(`${set}: ${place}\n  ours:   ${excerpt(ours)}\n  theirs: ${excerpt(theirs)}`);
}

const readJson = (file) => JSON.parse(readFileSync(file, 'utf8'));

/** For each file of header cases: our reading of a raw value, and the expected value in the same shape. */
const headerSets = {
  'address.json': [
    (raw) => engine.headerAddresses(raw, decoding).flatMap(({ name, address }) => (address ? [[name, address]] : [])),
    (expected) =>
      (expected?.List ?? expected?.Group.flatMap((group) => group.addresses) ?? []).flatMap(({ name, address }) =>
        address ? [[name ?? '', address]] : [],
      ),
  ],
  'date.json': [
    (raw) => engine.parseDate(engine.unfoldedText(raw, decoding))?.seconds,
    (date) => {
      if (!date) return undefined;
      const zone = (date.tz_hour * 3600 + date.tz_minute * 60) * (date.tz_before_gmt ? -1 : 1);
      return Date.UTC(date.year, date.month - 1, date.day, date.hour, date.minute, date.second) / 1000 - zone;
    },
  ],
  'id.json': [
    (raw) => engine.parseMessageIds(engine.unfoldedText(raw, decoding)),
    (ids) => (ids ?? []).map((id) => `<${id}>`),
  ],
  'unstructured.json': [(raw) => engine.headerText(raw, decoding), (text) => text ?? ''],
  'content_type.json': [
    (raw) => {
      const { value, parameters } = engine.parseParameters(engine.unfoldedText(raw, decoding), decoding);
      return [value, Object.entries(parameters).sort()];
    },
    (expected) => [
      [expected?.c_type, expected?.c_subtype].filter(Boolean).join('/'),
      (expected?.attributes ?? []).filter(([name]) => !name.endsWith('-language')).sort(),
    ],
  ],
};

function checkHeaderSet(file) {
  const [read, reshape] = headerSets[basename(file)];
  readJson(file).forEach(({ header, expected }, n) => {
    const [field] = engine.parseHeaders(Buffer.from(`Field:${header}`));
    compare(basename(file), `case ${n}, ${JSON.stringify(header.slice(0, 90))}`, read(field.raw), reshape(expected));
  });
}

/** A part's content: text, a list of bytes, or the content of its children. */
function contentOf(part) {
  if (part.children.length > 0) return { parts: part.children.map(contentOf) };
  // The pager shows a multipart that has no parts as text.
  return part.type.startsWith('text/') || part.unparsed ? engine.partText(part, decoding) : [...engine.partBytes(part)];
}

function stalwartContent(message, id = 0) {
  const [[kind, value]] = Object.entries(message.parts[id].body);
  if (kind === 'Multipart') return { parts: value.map((child) => stalwartContent(message, child)) };
  return kind === 'Message' ? { parts: [stalwartContent(value)] } : value;
}

const withEndings = (bytes, ending) => Buffer.from(bytes.toString('latin1').replace(/\r?\n/g, ending), 'latin1');

function checkStalwart(file, bytes) {
  for (const [suffix, form] of [
    ['.json', withEndings(bytes, '\n')],
    ['.crlf.json', withEndings(bytes, '\r\n')],
  ]) {
    const expected = file.replace(/\.eml$/, suffix);
    if (expected === file || !existsSync(expected)) continue;
    compare(
      'decoded parts',
      expected,
      contentOf(engine.parseMessage(form, decoding)),
      stalwartContent(readJson(expected)),
    );
  }
}

function checkMimeKit(file, bytes) {
  const expected = file.replace(/\.mbox\.txt$/, '.unix-offsets.json');
  if (expected === file || !existsSync(expected)) return;
  const theirs = (part) => [
    part.mimeType.toLowerCase(),
    part.headersEndOffset,
    part.endOffset,
    (part.children ?? (part.message ? [part.message.body] : [])).map(theirs),
  ];
  for (const { beginOffset, endOffset, body } of readJson(expected)) {
    const ours = (part) => [part.type, beginOffset + part.bodyStart, beginOffset + part.end, part.children.map(ours)];
    const root = engine.parseMessage(bytes.subarray(beginOffset, endOffset), decoding);
    compare('part offsets', `${file} at ${beginOffset}`, ours(root), theirs(body));
  }
}

function checkGMime(file, messages) {
  const expected = join(dirname(file), '../output', basename(file));
  if (!file.endsWith('.mbox') || !existsSync(expected)) return;
  const outline = (part, indent) => [
    `${indent}Content-Type: ${part.type}`,
    ...part.children.flatMap((child) => outline(child, `${indent}   `)),
  ];
  const actual = messages.flatMap((message) => outline(engine.parseMessage(message, decoding), ''));
  compare('part outlines', file, actual, readFileSync(expected, 'utf8').match(/^ *Content-Type: .*/gm));
}

function messagesIn(file, bytes) {
  if (!file.includes('.mbox')) return [bytes];
  return bytes
    .toString('latin1')
    .split(/(?<=\n)(?=From .*\n[\w-]+:)/)
    .map((text) => Buffer.from(text, 'latin1'));
}

async function checkRendering(file, message) {
  engine.parseEnvelope(message, decoding);
  const lines = await engine.renderMessage(message, config, { weed: false, width: 80 });
  const faults = lines.filter(
    ({ text, kind }) => /\p{Cc}/u.test(text) || (kind === 'error' && text.includes('Cannot show')),
  );
  if (faults.length > 0) process.exitCode = 1;
  compare('messages rendered', file, faults, []);
}

for (const name of readdirSync(corpus, { recursive: true }).sort()) {
  const file = join(corpus, name);
  if (basename(file) in headerSets) checkHeaderSet(file);
  if (/(?:\.json|\.js|README|-summary\.txt|output.*\.mbox)$/.test(name) || !statSync(file).isFile()) continue;
  const bytes = readFileSync(file);
  const messages = messagesIn(file, bytes);
  for (const message of messages) await checkRendering(file, message);
  checkStalwart(file, bytes);
  checkMimeKit(file, bytes);
  checkGMime(file, messages);
}
for (const [set, { same, total }] of tallies) console.log(`${set}: ${same} of ${total}`);
