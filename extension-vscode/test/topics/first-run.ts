import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startDovecot } from '../../../test-fixtures/servers/dovecot.js';
import { editor, eventually, selected, vscode } from '../window.ts';

const question = 'From: Ann Example <ann@example.org>\nSubject: Sailing\n\nWhen do we go?\n';

test('with no configuration, an account is set up from the demo, and read', async () => {
  const dovecot = await startDovecot();
  onTestFinished(() => dovecot.close());
  const written = join(vscode.home, '.config/lurcher/lurcherrc');
  writeFileSync(join(vscode.home, 'data/Machine/settings.json'), '{}');
  await vscode.page.reload();
  await eventually(() => editor.text('index')).toContain('Saltby Library');
  const account = dovecot.account('new@127.0.0.1');
  await account.add('INBOX', question);
  await editor.run('Lurcher: Set Up an Account');
  const answer = async (asked: string, text: string) => {
    await editor.prompt(asked);
    await vscode.page.locator('.quick-input-box input').fill(text);
    await editor.press('Enter');
  };
  await answer('Your mail address', account.user);
  await answer('Your name', 'Bo Reader');
  await answer('Incoming server', `imaps://${account.user}@127.0.0.1:${dovecot.ports.imaps}`);
  await editor.prompt('Accept it?');
  await editor.press('a');
  await answer('Password for', dovecot.password);
  await editor.prompt('Keep the password');
  await editor.press('n');
  await answer('Outgoing server', '');
  await eventually(selected).toContain('Sailing');
  await eventually(() => editor.focused()).toBe('index');
  await editor.press('Enter');
  await eventually(() => editor.text('pager')).toContain('When do we go?');
  expect(readFileSync(written, 'utf8')).toContain('set spoolfile=+INBOX');
});
