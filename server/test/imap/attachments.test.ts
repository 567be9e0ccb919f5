import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/session.ts';
import { served } from './served.ts';

const inbox = served();

const scan = Buffer.alloc(1_700_000, 'scanned page ');
const plan = Buffer.alloc(500_000, 'floor plan ');
const headersOf = (name: string) => [
  `Content-Type: application/pdf; name=${name}`,
  'Content-Transfer-Encoding: base64',
];
const encoded = (bytes: Buffer) => `${bytes.toString('base64').replace(/.{76}/g, '$&\n')}\n`;
const file = (name: string, bytes: Buffer) => `--b\n${headersOf(name).join('\n')}\n\n${encoded(bytes)}`;
const both = {
  headers: ['Content-Type: multipart/mixed; boundary=b'],
  body: `--b\n\nSee these.\n${file('plan.pdf', plan)}${file('scan.pdf', scan)}--b--\n`,
};

/** The sections whose bytes were asked for; '' is the whole message. */
const asked = (box) => [...new Set(box.traffic('client').match(/(?<=BODY\.PEEK\[)\d*(?=\])/g))];

const runInTerminal = async ({ command: [program, ...words] }) => spawnSync(program, words).status;

async function listing(message = both, muttrc = '') {
  const box = await inbox(message);
  const mail = await open(box.url, `${box.muttrc}set attach_format=%f\n${muttrc}`, { frontend: { runInTerminal } });
  await mail.keys('<view-attachments>');
  return { box, mail, out: join(scratch(), 'out') };
}

test('the list fetches no large part, and saving or piping one fetches it alone, once', async () => {
  const { box, mail, out } = await listing();
  expect([mail.lines().slice(1), asked(box)]).toEqual([['plan.pdf', 'scan.pdf'], ['1']]);
  await mail.keys(`<next-entry><save-entry><kill-line>${out}<enter>`);
  expect([readFileSync(out).equals(plan), asked(box)]).toEqual([true, ['1', '2']]);
  await mail.keys(`<last-entry><pipe-entry>cat > ${out}<enter>`);
  expect([readFileSync(out).equals(scan), asked(box)]).toEqual([true, ['1', '2', '3']]);
  box.proxy.cut();
  await mail.keys(`<exit><view-attachments><next-entry><pipe-entry>cat > ${out}<enter>`);
  expect(readFileSync(out).equals(plan)).toBe(true);
});

test('viewing a part fetches it, and so does stepping to one', async () => {
  const { box, mail } = await listing();
  await mail.keys('<view-attach>');
  expect([mail.lines(), asked(box)]).toEqual([['See these.'], ['1']]);
  await mail.keys('<next-entry>');
  expect(asked(box)).toEqual(['1', '2']);
  await mail.keys('<exit><view-text>');
  expect(mail.lines()[0]).toMatch(/^floor plan floor/);
});

test('forwarding a part fetches it alone', async () => {
  const { box, mail } = await listing();
  await mail.keys('<next-entry><forward-message>bo@example.org<enter><enter>');
  const path = /^Attach: (\S+)/m.exec(mail.session.drafts.all[0].draft.text)[1];
  expect([readFileSync(path).equals(plan), asked(box)]).toEqual([true, ['1', '2']]);
});

test('a message that is one large file is listed without it', async () => {
  const { box, mail, out } = await listing({ headers: headersOf('plan.pdf'), body: encoded(plan) });
  expect([mail.lines(), asked(box)]).toEqual([['plan.pdf'], []]);
  await mail.keys(`<save-entry><kill-line>${out}<enter>`);
  expect(readFileSync(out).equals(plan)).toBe(true);
});

test('offline, a part that was never fetched is refused and not saved blank', async () => {
  const { box, mail, out } = await listing(both, 'set attach_save_without_prompting');
  box.proxy.cut();
  await mail.keys(`:set attach_save_dir=${out}<enter><last-entry><save-entry>`);
  expect(() => readFileSync(join(out, 'scan.pdf'))).toThrow('ENOENT');
  expect(mail.session.log.join()).toContain('Cannot read this message');
});

test('deleting one part keeps the other whole', async () => {
  const { mail, out } = await listing();
  await mail.keys('<last-entry><delete-entry><exit><sync-mailbox>');
  await mail.keys(`<view-attachments><next-entry><save-entry><kill-line>${out}<enter>`);
  expect([readFileSync(out).equals(plan), mail.lines().includes('scan.pdf')]).toEqual([true, false]);
});
