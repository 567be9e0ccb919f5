import { describe } from 'vitest';
import { casesOf } from './warned.ts';

const raw = String.raw;

describe('continued-comment', () => {
  const { warns, accepts } = casesOf('continued-comment');
  warns('# colours «\\»\nset beep\n', 'makes line 2 part of the comment', '# colours \nset beep\n');
  warns('# colours «\\»\r\nset beep\r\n', 'line 2', '# colours \r\nset beep\r\n');
  warns('set beep # loud «\\»\nset markers', 'line 2', 'set beep # loud \nset markers');
  warns('mailboxes a \\\n# b «\\»\n  c\n', 'move the comment out of the command');
  accepts('# macro index x \\\n#   "<sync-mailbox>"\nset beep');
  accepts('# mailboxes a \\\n    b\n');
  accepts('# a drawing /\\\n\nset beep');
  accepts('set realname="#1 \\\nfan"');
});

describe('lost-backslash', () => {
  const { warns, accepts } = casesOf('lost-backslash');
  warns(raw`alternates "a«\.»org"`, 'a bare . matches any character', raw`alternates "a\\.org"`);
  warns(raw`alternates a«\.»b\.org`, 'and 1 more', raw`alternates a\\.b\\.org`);
  warns(raw`set reply_regexp="^«\[»x] re"`, 'opens a set', raw`set reply_regexp="^\\[x] re"`);
  warns(raw`color body red default "«\<»x"`, 'matches only itself', raw`color body red default "\\<x"`);
  warns(raw`color body red default "^«\|» x"`, 'separates', raw`color body red default "^\\| x"`);
  warns(raw`score '~f a«\.»org' 1`, 'write [.]', `score '~f a[.]org' 1`);
  warns(raw`score '~s «\b»x' 1`, 'double the backslashes');
  warns(raw`folder-hook . 'lists a«\.»org'`, 'write [.]', `folder-hook . 'lists a[.]org'`);
  warns(raw`macro index x "<limit>~f a«\\.»org<enter>"`, 'write [.]', 'macro index x "<limit>~f a[.]org<enter>"');
  accepts(raw`alternates 'a\.org' "b\\.org" "[\.]"`);
  accepts(raw`score '~f a\\.org' 1`);
  accepts(raw`score '~f \(ann\|bo\)' 1`);
  accepts(raw`alternates "\(ann\|bo\)@\.*"`);
  accepts(raw`macro index x "<limit>~f a\\\\.org<enter>"`);
  accepts(raw`set realname="A\. Example"`);
});

describe('early-expansion', () => {
  const { warns, accepts } = casesOf('early-expansion');
  const changed = `folder-hook work 'set my_name=Bo'\nset my_name=Ann\n`;
  warns(
    `${changed}send-hook . "set realname=«$my_name»"`,
    'line 1 changes it',
    `${changed}send-hook . "set realname=\\$my_name"`,
  );
  warns(
    'send-hook . "set realname=«$my_name»"\nset my_name=Ann',
    'no value until line 2',
    'send-hook . "set realname=\\$my_name"\nset my_name=Ann',
  );
  warns(`macro index x ":set my_old=\\$beep\\n:set beep=«$my_old»\\n"`, 'when the macro runs');
  accepts(`${changed}send-hook . 'set realname=$my_name'`);
  accepts('set my_name=Ann\nsend-hook . "set realname=$my_name"');
  accepts(`folder-hook . "set record=$record"\nfolder-hook work 'set record=+work'`);
  accepts('set my_a=1\nfolder-hook a "set realname=$my_a"\nset my_a=2\nfolder-hook b "set realname=$my_a"');
  accepts('folder-hook . "set signature=$HOME/sig"');
});

describe('unknown-expando', () => {
  const { warns, accepts } = casesOf('unknown-expando');
  warns('set index_format="%s «%-4Q»"', '$index_format has no expando "%-4Q"');
  warns('set status_format="100«% »done"', 'write %%', 'set status_format="100%% done"');
  warns(`folder-hook . 'set index_format="«%Q»"'`, '"%Q"');
  warns('index-format-hook x ~A "«%Q»"', '"%Q"');
  warns('set index_format="«%g»"', 'only in');
  accepts('set index_format="%g"', { dialect: 'neomutt' });
  accepts('set index_format="%g"', { name: 'rc' });
  accepts('set index_format="%4C %Z %{%b %d} %?l?%4l&%4c? 100%% %>-"');
  accepts('set date_format="%Q"');
  accepts('set smime_sign_command="sign -certfile %i"', { dialect: 'muttng' });
});

describe('bad-format', () => {
  const { warns, accepts } = casesOf('bad-format');
  warns('set index_format="%s «%?l?%l»"', 'no closing ?');
  accepts('set index_format="%<l?%l&%c>"', { dialect: 'neomutt' });
  accepts('set index_format="%?l?`cat rest`"');
});
