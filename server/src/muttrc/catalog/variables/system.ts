import { inert } from '../inert-reasons.ts';
import { muttOnly, muttngOnly, neomuttOnly, notMutt } from '../spellings.ts';
import { boolean, command, number, path, string } from '../variable-spec.ts';

export const systemVariables = {
  charset: string('', 'The character set of your terminal and your text files'),
  config_charset: string('', 'The character set of your configuration files'),
  debug_file: path('~/.neomuttdebug', 'The file for the debugging log', { ...neomuttOnly, inert: inert.log }),
  debug_level: number(1, 'How much goes into the debugging log', {
    ...notMutt,
    defaults: { neomutt: 0 },
    range: [0, 5],
    inert: inert.log,
  }),
  muttlisp_inline_eval: boolean(false, 'Evaluate command arguments in parentheses as MuttLisp', muttOnly),
  muttng_bindir: string('', "The directory of Mutt-ng's programs", {
    ...muttngOnly,
    readOnly: true,
    inert: inert.build,
  }),
  muttng_docdir: string('', "The directory of Mutt-ng's documentation", {
    ...muttngOnly,
    readOnly: true,
    inert: inert.build,
  }),
  muttng_folder_name: string('', "The open mailbox's path, less $folder", { ...muttngOnly, readOnly: true }),
  muttng_folder_path: string('', "The open mailbox's full path", { ...muttngOnly, readOnly: true }),
  muttng_hcache_backend: string('', "The database library behind Mutt-ng's header cache", {
    ...muttngOnly,
    readOnly: true,
    inert: inert.build,
  }),
  muttng_pwd: string('', 'The working directory', { ...muttngOnly, readOnly: true }),
  muttng_revision: string('', "The revision of Mutt-ng's source", {
    ...muttngOnly,
    readOnly: true,
    inert: inert.build,
  }),
  muttng_sysconfdir: string('', "The directory of Mutt-ng's system-wide configuration", {
    ...muttngOnly,
    readOnly: true,
    inert: inert.build,
  }),
  muttng_version: string('', "The program's version", { ...muttngOnly, readOnly: true }),
  shell: command('', 'The shell for shell-escape', { defaults: { neomutt: '/bin/sh' } }),
  tmpdir: path('', 'The directory for temporary files', { names: { neomutt: ['tmp_dir', 'tmpdir'] } }),
};
