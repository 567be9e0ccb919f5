import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { maildir } from '../../../server/test/support/mail.ts';
import { editor, eventually, flagsIn, open, selected, vscode } from '../window.ts';

test('the engine starts again when it dies', async () => {
  await open(maildir({ subject: 'Lunch' }, { subject: 'Invoice' }));
  await editor.press('Shift+K');
  const enginePid = () => Number(readFileSync(join(vscode.home, 'engine.pid'), 'utf8'));
  await eventually(enginePid).toBeGreaterThan(1);
  await editor.press('j');
  await eventually(selected).toContain('Invoice');
  process.kill(enginePid(), 'SIGKILL');
  await vscode.page.locator('.notification-toast', { hasText: 'engine stopped' }).waitFor();
  await eventually(selected).toContain('Lunch');
  await eventually(() => editor.focused()).toBe('index');
  await editor.press('j');
  await eventually(selected).toContain('Invoice');
});

test('reloading the window saves flags, purges nothing and leaves no dead tab', async () => {
  const inbox = await open(maildir({ subject: 'Lunch' }, { subject: 'Invoice' }));
  await editor.press('d', 'Enter');
  await eventually(() => editor.text('pager')).toContain('Subject: Invoice');
  await Promise.all([vscode.page.waitForEvent('load'), editor.run('Developer: Reload Window')]);
  await eventually(() => flagsIn(inbox)).toEqual([expect.not.stringContaining('S'), 'S']);
  // The demo opens again, and is the only view.
  await eventually(selected).toBeDefined();
  await eventually(() => editor.tabs()).toHaveLength(1);
});
