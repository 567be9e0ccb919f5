import { muttngOnly, neomuttOnly, notMuttng, notNeomutt } from '../spellings.ts';
import { boolean, command, count, number, string } from '../variable-spec.ts';

export const generalCVariables = {
  vfolder_format: string('%2C %?n?%4n/&     ?%4m %f', 'Vfolder format', { ...neomuttOnly, expandos: 'folder_format' }),
  virtual_spool_file: boolean(false, 'Virtual spool file', {
    ...neomuttOnly,
    names: { neomutt: ['virtual_spool_file', 'virtual_spoolfile'] },
  }),
  visual: command('', 'Visual', notNeomutt),
  wait_key: boolean(true, 'Wait key'),
  weed: boolean(true, 'Weed'),
  wrap: number(0, 'Wrap', notMuttng),
  wrap_headers: count(78, 'Wrap headers', notMuttng),
  wrap_search: boolean(true, 'Wrap search'),
  wrapmargin: number(0, 'Wrapmargin', notNeomutt),
  write_bcc: boolean(false, 'Write bcc', { defaults: { muttng: true } }),
  write_inc: count(10, 'Write inc'),
  xterm_leave: string('', 'Xterm leave', muttngOnly),
};
