import { describe } from 'vitest';
import { casesOf } from './warned.ts';

describe('hidden-binding', () => {
  const { warns, accepts } = casesOf('hidden-binding');
  const long = 'bind index gg first-entry\n';
  warns(`${long}bind index «g» mail`, 'g hides the longer gg of line 1');
  warns(`bind index,pager g mail\nmacro index,pager «gi» "c!\\n"`, 'the binding of g on line 1 is lost');
  warns('bind generic gg first-entry\nbind index «g» mail', 'hides the longer gg');
  warns(
    `bind index gx mail\n${long}bind index «g» noop`,
    'move this line above',
    `bind index g noop\nbind index gx mail\n${long}`,
  );
  accepts(`bind index g noop\n${long}bind index gm mail`);
  accepts(`${long}bind pager g mail`);
  accepts(`${long}bind index gg last-entry`);
  accepts(`${long}bind index g noop\n${long}`);
  accepts(`${long}folder-hook . 'bind index g mail'`);
});

describe('overwritten-setting', () => {
  const { warns, accepts } = casesOf('overwritten-setting');
  warns('set «sort»=date # old\nset sort=threads\n', 'line 2 sets sort again', 'set sort=threads\n');
  warns('set «beep»\r\nunset beep\r\n', 'line 2', 'unset beep\r\n');
  warns('set «sort»=date beep\nset sort=threads', 'line 2');
  warns('set «sort»=date; set beep\nset sort=threads', 'line 2');
  accepts('set sort=date\nset sort=date');
  accepts('set folder=/a\nmailboxes +inbox\nset folder=/b');
  accepts('set my_a=1\nset realname=$my_a\nset my_a=2');
  accepts('set editor=vi\nset editor="$editor -n"');
  accepts('set beep\ntoggle beep');
  accepts('source base\nset sort=date', { files: { base: 'set sort=threads' } });
  accepts(`set sort=date\nfolder-hook . 'set sort=threads'`);
  accepts(`set sort=date\nifdef imap 'set sort=threads'`, { dialect: 'neomutt' });
});

describe('hook-without-default', () => {
  const { warns, accepts } = casesOf('hook-without-default');
  const hook = `folder-hook lists 'set sort=threads'`;
  const marked = `folder-hook lists 'set «sort»=threads'`;
  warns(marked, 'every later mailbox', `folder-hook . 'reset sort'\n${hook}`);
  warns(`set sort=size\r\n${marked}`, 'sort stays', `set sort=size\r\nfolder-hook . 'set sort=size'\r\n${hook}`);
  warns(
    `send-hook ann 'my_hdr «Bcc»: bo'`,
    'the Bcc header',
    `send-hook ~A 'unmy_hdr Bcc'\nsend-hook ann 'my_hdr Bcc: bo'`,
  );
  warns(`set smtp_pass=one\nsend-hook ann 'set «smtp_pass»=two'`, 'every later draft');
  accepts(`folder-hook . 'set sort=date'\n${hook}`);
  accepts(`folder-hook work 'set sort=date'\n${hook}`);
  accepts(`folder-hook . 'source base'\n${hook}`, { files: { base: 'set sort=date' } });
  accepts(`send-hook . 'unmy_hdr *'\nsend-hook ann 'my_hdr Bcc: bo'`);
  accepts(`folder-hook work 'source work'`, { files: { work: 'set realname=Ann' } });
  accepts(`account-hook imap://a 'set imap_user=ann'`);
});

describe('late-default-hook', () => {
  const { warns, accepts } = casesOf('late-default-hook');
  const [narrow, all] = [`folder-hook lists 'set sort=threads'\n`, `folder-hook . 'set sort=date'\n`];
  warns(`${narrow}folder-hook . 'set «sort»=date'`, 'undoes what line 1 does to sort', all + narrow);
  accepts(`${narrow}folder-hook . 'set beep'`);
  accepts(`${narrow}unhook folder-hook\n${all}`);
  accepts(`send2-hook ~fann 'set beep'\nsend-hook . 'unset beep'`);
});

describe('shortcut-before-folder', () => {
  const { warns, accepts } = casesOf('shortcut-before-folder');
  warns('set record=«+sent»\nset folder=/mail', 'not set until line 2', 'set folder=/mail\nset record=+sent\n');
  warns('mailboxes «=in»\nset my_d=/mail\nset folder=$my_d', 'set $folder first');
  warns('mailboxes «=in»\nsource account', 'line 1 of account', undefined, { files: { account: 'set folder=/mail' } });
  accepts('set folder=/mail record=+sent');
  accepts('set record=+sent');
  accepts('set record=+sent\nset folder=~/Mail');
  accepts(`folder-hook . 'set record=+sent'\nset folder=/mail`);
});
