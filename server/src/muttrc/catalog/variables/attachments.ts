import { muttOnly, muttngOnly, neomuttOnly, notMuttng } from '../spellings.ts';
import { boolean, command, path, quadoption, string } from '../variable-spec.ts';

export const attachmentsVariables = {
  attach_charset: string('', 'The character sets to try for text files that you attach', {
    names: { muttng: ['file_charset'] },
    separator: ':',
  }),
  attach_format: string(
    '%u%D%I %t%4n %T%.40d%> [%.7m/%.10M, %.6e%?C?, %C?, %s] ',
    'The layout of each row in a list of attachments',
    { defaults: { neomutt: '%u%D%I %t%4n %T%d %> [%.7m/%.10M, %.6e%<C?, %C>, %s] ' }, expandos: 'attach_format' },
  ),
  attach_save_charset_convert: quadoption(
    'ask-yes',
    'Whether a text attachment is converted to your character set when saved',
    muttOnly,
  ),
  attach_save_dir: path('', 'The directory that attachments are saved in', {
    ...notMuttng,
    defaults: { neomutt: './' },
  }),
  attach_save_without_prompting: boolean(false, 'Save attachments without asking for a file name', neomuttOnly),
  attach_sep: string('\n', 'What goes between tagged attachments that are saved, printed or piped as one'),
  attach_split: boolean(true, 'Save, print or pipe tagged attachments one by one'),
  count_alternatives: boolean(false, 'Look inside multipart/alternative parts when counting attachments', notMuttng),
  count_attachments: boolean(true, 'Apply the attachments rules for %X and ~X', muttngOnly),
  digest_collapse: boolean(true, 'List a digest with its messages collapsed'),
  mailcap_path: string(
    '~/.mailcap:/etc/mailcap:/usr/etc/mailcap:/usr/local/etc/mailcap',
    'The mailcap files that say which program opens each type',
    { separator: ':' },
  ),
  mailcap_sanitize: boolean(true, 'Replace risky characters in the values given to mailcap commands', {
    inert: 'they are always replaced',
  }),
  message_format: string('%s', 'How an attached message is described in a list of attachments', {
    names: { mutt: ['message_format', 'msg_format'], neomutt: ['message_format', 'msg_format'] },
    expandos: 'index_format',
  }),
  mime_type_query_command: string('', 'A shell command that prints the MIME type of a file', notMuttng),
  mime_type_query_first: boolean(false, 'Ask $mime_type_query_command before looking in mime.types', notMuttng),
  pipe_decode: boolean(false, 'Decode a message before piping it'),
  pipe_decode_weed: boolean(true, 'Leave ignored headers out of decoded messages that are piped', notMuttng),
  pipe_sep: string('\n', 'What goes between tagged messages that are piped as one'),
  pipe_split: boolean(false, 'Run the piped command once for each tagged message'),
  print: quadoption('ask-no', 'Whether printing goes ahead'),
  print_command: command('lpr', 'The shell command that prints a message', {
    names: { mutt: ['print_command', 'print_cmd'], neomutt: ['print_command', 'print_cmd'] },
  }),
  print_decode: boolean(true, 'Decode a message before printing it'),
  print_decode_weed: boolean(true, 'Leave ignored headers out of decoded messages that are printed', notMuttng),
  print_split: boolean(false, 'Run the print command once for each tagged message'),
  rfc2047_parameters: boolean(true, 'Decode encoded words in MIME parameters such as file names', {
    defaults: { muttng: false },
  }),
};
