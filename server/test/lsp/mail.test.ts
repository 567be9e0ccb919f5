import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import { lurcherBin } from '../support/lurcher.ts';
import { maildir } from '../support/mail.ts';

async function openPager(folder) {
  const engine = spawn(process.execPath, [lurcherBin, '--stdio']);
  const client = createMessageConnection(new StreamMessageReader(engine.stdout), new StreamMessageWriter(engine.stdin));
  onTestFinished(() => void engine.kill());
  let uri;
  client.onNotification('lurcher/update', (update) => {
    uri = update.focus ?? uri;
  });
  client.listen();
  await client.sendRequest('initialize', { processId: process.pid, rootUri: null, capabilities: {} });
  void client.sendRequest('lurcher/open', { mailbox: folder, columns: 80, height: 20, windowRows: 100 });
  await client.sendRequest('lurcher/input', { keys: ['\r'] });
  return { engine, client, uri };
}

test('a plain LSP client gets the text, folds and links of a view', async () => {
  const { client, uri } = await openPager(maildir({ body: '> a\n> b\nhttps://example.org/\n' }));
  const lines = (await client.sendRequest('workspace/textDocumentContent', { uri })).text.split('\n');
  const line = lines.indexOf('https://example.org/');
  const textDocument = { uri };
  expect(await client.sendRequest('textDocument/foldingRange', { textDocument })).toContainEqual({
    startLine: line - 2,
    endLine: line - 1,
  });
  expect(await client.sendRequest('textDocument/documentLink', { textDocument })).toMatchObject([
    { target: 'https://example.org/', range: { start: { line, character: 0 } } },
  ]);
});

test.each([
  ['shuts the engine down', ({ client }) => client.sendRequest('shutdown').then(() => client.sendNotification('exit'))],
  ['dies', ({ engine }) => engine.stdin.end()],
  ['sends SIGTERM', ({ engine }) => engine.kill()],
])('flag changes are kept when the editor %s', async (_, leave) => {
  const folder = maildir({});
  const running = await openPager(folder);
  await Promise.all([once(running.engine, 'exit'), leave(running)]);
  expect(readdirSync(join(folder, 'cur'))).toEqual([expect.stringMatching(/:2,S$/)]);
});
