// The same mailing-list archive every time: relay headers, threads, encoded names, HTML and attachments.
import { closeSync, existsSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';

const FIRST_SECOND = Date.UTC(2018, 0, 1) / 1000;
const OPEN_THREADS = 150;
const onsets = 'b br d f g k l m n p pr r s st t v z'.split(' ');

/** Xorshift. */
function dice(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (sides) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % sides;
  };
}

const wordNumbered = (n) => `${onsets[n % 17]}${'aeiou'[n % 5]}${n >= 85 ? wordNumbered(Math.floor(n / 85)) : 'n'}`;
const vocabulary = Array.from({ length: 30_000 }, (_, n) => wordNumbered(n));
const encoded = (text) => `=?utf-8?b?${Buffer.from(text).toString('base64')}?=`;
const person = (n) =>
  `${n % 10 ? `${vocabulary[n]} ${vocabulary[n + 7]}` : encoded(`Zoë ${vocabulary[n]}`)} <p${n}@site${n % 83}.example>`;
const noise = (length, roll = dice(length)) => Buffer.from(Array.from({ length }, () => roll(256))).toString('base64');
const attachment = noise(30_000).replace(/.{76}/g, '$&\n');
const signature = noise(288).replace(/.{64}(?!$)/g, '$&\n\t');

/** Words to search for: one in about a hundredth of the bodies, a rare one, and two for subjects and senders. */
export const sought = { body: vocabulary[2000], rare: vocabulary[20_000], subject: vocabulary[3], sender: 'site1' };

function bodyOf(text, kind) {
  const plain = `Content-Type: text/plain; charset=utf-8\n\n${text}\n`;
  const both = (subtype, other) =>
    `Content-Type: multipart/${subtype}; boundary=cut\n\n--cut\n${plain}--cut\n${other}\n--cut--\n`;
  if (kind < 3)
    return both('mixed', `Content-Type: image/png; name=plot.png\nContent-Transfer-Encoding: base64\n\n${attachment}`);
  return kind < 13 ? both('alternative', `Content-Type: text/html; charset=utf-8\n\n<div>${text}</div>`) : plain;
}

/** Messages `first` to `first + count`. With `isOneThread`, each answers one of the few before it. */
export function* archive(count, { first = 0, isOneThread = false } = {}) {
  const roll = dice(first);
  const common = (limit) => roll(roll(limit) + 1);
  const phrase = (length) => Array.from({ length }, () => vocabulary[common(common(vocabulary.length) + 1)]).join(' ');
  const recent = [];
  for (let n = first; n < first + count; n++) {
    const seconds = FIRST_SECOND + n * 200 + roll(200);
    const date = new Date(seconds * 1000).toUTCString().replace('GMT', '+0000');
    const parent = recent.length > 0 && (isOneThread || roll(10) < 7) ? recent[roll(recent.length)] : undefined;
    const id = `<${n}.${seconds}@list.example>`;
    const topic = parent?.topic ?? (roll(20) ? phrase(3 + roll(4)) : encoded(`Überblick ${phrase(2)}`));
    const ancestors = parent ? [...parent.ancestors.slice(-11), parent.id] : [];
    if (recent.push({ id, topic, ancestors }) > OPEN_THREADS) recent.shift();
    const relay = (hop) =>
      `Received: from hop${hop}.list.example (hop${hop}.list.example [198.51.100.${hop}])\n\tby in.mail.example with ESMTPS id ${roll(2 ** 30)}; ${date}`;
    const headers = [
      'Return-Path: <talk-bounces@list.example>',
      ...[4, 3, 2, 1].map(relay),
      `DKIM-Signature: v=1; a=rsa-sha256; d=list.example; s=one;\n\tb=${signature}`,
      `From: ${person(common(3000))}`,
      'To: talk@list.example',
      ...(roll(2) ? [`Cc: ${Array.from({ length: 1 + roll(4) }, () => person(common(3000))).join(',\n ')}`] : []),
      `Subject: ${parent ? 'Re: ' : ''}${topic}`,
      `Date: ${date}`,
      `Message-ID: ${id}`,
      ...(parent ? [`In-Reply-To: ${parent.id}`, `References: ${ancestors.join('\n ')}`] : []),
      'List-Post: <mailto:talk@list.example>',
      'MIME-Version: 1.0',
    ];
    const lines = Array.from({ length: 5 + roll(38) }, (_, line) => `${parent && line < 5 ? '> ' : ''}${phrase(10)}`);
    yield { n, seconds, isSeen: roll(10) > 0, text: `${headers.join('\n')}\n${bodyOf(lines.join('\n'), roll(100))}` };
  }
}

export function addToMaildir(path, messages, folder = 'cur') {
  for (const part of ['cur', 'new', 'tmp']) mkdirSync(join(path, part), { recursive: true });
  for (const { n, seconds, isSeen, text } of messages) {
    writeFileSync(
      join(path, folder, `${seconds}.N${n}.bench${folder === 'cur' ? `:2,${isSeen ? 'S' : ''}` : ''}`),
      text,
    );
  }
}

export function addToMbox(path, messages) {
  const file = openSync(path, 'a');
  for (const { seconds, isSeen, text } of messages) {
    const date = new Date(seconds * 1000).toUTCString().replace(/^(\w+), (\d+) (\w+) (\d+) (\S+).*/, '$1 $3 $2 $5 $4');
    writeSync(file, `From talk-bounces@list.example ${date}\nStatus: ${isSeen ? 'RO' : 'O'}\n${text}\n`);
  }
  closeSync(file);
}

/** A mailbox under `BENCH_MAIL`, if that names a folder to keep them in between runs, or else under `home`. */
export function generated(home, kind, count, options = {}) {
  const folder = process.env.BENCH_MAIL ?? home;
  const path = join(folder, [kind, count, ...Object.keys(options)].join('-'));
  if (existsSync(path)) return path;
  mkdirSync(folder, { recursive: true });
  rmSync(`${path}.part`, { recursive: true, force: true });
  (kind === 'mbox' ? addToMbox : addToMaildir)(`${path}.part`, archive(count, options));
  renameSync(`${path}.part`, path);
  return path;
}
