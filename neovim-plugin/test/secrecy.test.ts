import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { filesHolding, marker, secretMail } from '../../server/test/support/secret-mail.ts';
import { keepingSendmail } from '../../server/test/support/sendmail.ts';
import { eventually, inbox, startEditor, versions } from './editor.ts';

test.each(versions)('$version decrypts and answers a message, and stores none of it', async ({ program }) => {
  const secret = secretMail('open sesame');
  onTestFinished(secret.stop);
  const sendmail = keepingSendmail();
  const mailbox = inbox([{ raw: secret.raw }]);
  const muttrc = `${sendmail.muttrc}set fast_reply include=yes record=~/sent`;
  const editor = await startEditor(program, muttrc, { env: { GNUPGHOME: secret.home } });
  const leaks = () => filesHolding(marker, editor.home, mailbox);
  editor.type(`:set shadafile= undofile backup updatecount=1 | let @a = 'Earlier'<CR>:Lurcher open ${mailbox}<CR>`);
  await editor.sees(' messages');
  editor.type('<CR>');
  await editor.sees('assphrase');
  editor.type('open sesame<CR>');
  await editor.sees(`Meet me in ${marker}`);
  await editor.sees('Good signature from');
  editor.type(`:call search('${marker}') | yank b<CR>r`);
  await editor.sees(`> Meet me in ${marker}`);
  editor.type(`Go${marker} it is.<Esc>yy/${marker}<CR>:write<CR>`);
  await editor.sees('saved, and not sent');
  expect(leaks()).toEqual([]);

  editor.type(':wq<CR>');
  await editor.sees('Encrypt (PGP/MIME)');
  editor.type('y');
  await eventually(sendmail.sent).toHaveLength(1);
  expect(secret.readAsAnn(sendmail.sent()[0].text)).toMatch(new RegExp(`> Meet me in ${marker}.*${marker} it is`, 's'));
  await editor.quit();
  expect([...leaks(), ...filesHolding('open sesame', editor.home)]).toEqual([]);
  expect(filesHolding('Earlier', editor.home)).toEqual([join(editor.home, '.local/state/nvim/shada/main.shada')]);
});
