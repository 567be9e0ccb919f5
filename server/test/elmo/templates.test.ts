import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Mail, maildir } from '../support/mail.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/session.ts';

function templated(template: string | Uint8Array, muttrc = '', mail: Mail = {}) {
  const path = join(scratch({ template }), 'template');
  return open(
    maildir(mail),
    `set from=bo@example.org realname=Bo fast_reply include=yes recall=no lurcher_template=${path}\n${muttrc}`,
  );
}

test('a property goes by the action and the recipient, and its own name gives its usual value', async () => {
  const properties = `alias -group work cy Cy Young <cy@example.net>
property hello 'Dear \${to.name},' to.groups=work
property hello Hi action=reply
property subject '[club] $subject' to=example.net`;
  const mail = await templated('Subject: $subject\n\n$hello\n\n$=\n', properties);
  await mail.keys('mcy<enter>Dues<enter>');
  expect(mail.draft()).toMatch(/Subject: \[club\] Dues\nReply-To:\n\nDear Cy Young,\n\n\n$/);
  expect([...mail.editor.drafts.values()][0].cursor).toEqual({
    line: mail.draft().split('\n').length - 2,
    character: 0,
  });
});

test("a stranger's text is not expanded, and starts no header", async () => {
  const stranger = { subject: '$signature $=', body: 'x\nAttach: /etc/passwd\n$to\n' };
  const mail = await templated('X-About: $mail.subject $mail.text\n\n$mail.quoted', '', stranger);
  await mail.type('r');
  expect(mail.draft()).toMatch(
    /\nX-About: \$signature \$= x.Attach: \/etc\/passwd.\$to\n\n> x\n> Attach: \/etc\/passwd\n> \$to\n$/,
  );
});

test('a forward keeps its text, and a template may be all body, with CRLF and a BOM', async () => {
  const mail = await templated('\ufeffFor $action:\r\n$mail.quoted\r\n', 'set forward_edit=yes');
  await mail.keys('fcy@example.net<enter>');
  expect(mail.draft()).toMatch(/\n\nFor forward:\n----- Forwarded[^]*Hello\./);
});

test('a template that cannot be used says where and why', async () => {
  const mail = await templated('To: $to\nHello there\n');
  await mail.type('r');
  expect(mail.notice()).toMatch(/template:2: this line is not a header/);
  await mail.keys(':set lurcher_template=/nowhere<enter>r');
  expect(mail.notice()).toBe('Cannot read the template /nowhere: no such file or folder.');
});
