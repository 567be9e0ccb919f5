import { entry } from '../function-spec.ts';
import { muttOnly, neomuttOnly, notMuttng } from '../spellings.ts';

export const generalDFunctions = {
  'verify-key': entry('Verify key', { pgp: 'c', smime: 'c' }),
  'vfolder-from-query': entry('Vfolder from query', { index: '', pager: '' }, neomuttOnly),
  'vfolder-from-query-readonly': entry('Vfolder from query readonly', { index: '', pager: '' }, neomuttOnly),
  'vfolder-window-backward': entry('Vfolder window backward', { index: '' }, neomuttOnly),
  'vfolder-window-forward': entry('Vfolder window forward', { index: '' }, neomuttOnly),
  'vfolder-window-reset': entry('Vfolder window reset', { index: '' }, neomuttOnly),
  'view-alt': entry('View alt', { compose: 'v' }, muttOnly),
  'view-alt-mailcap': entry('View alt mailcap', { compose: 'V' }, muttOnly),
  'view-alt-pager': entry('View alt pager', { compose: '' }, muttOnly),
  'view-alt-text': entry('View alt text', { compose: '\\ev' }, muttOnly),
  'view-attach': entry('View attach', { attach: '<enter>', compose: '<enter>' }),
  'view-attachments': entry('View attachments', { index: 'v', pager: 'v' }),
  'view-file': entry('View file', { browser: '<space>' }),
  'view-mailcap': entry('View mailcap', { attach: 'm', compose: { mutt: '', neomutt: '' } }),
  'view-name': entry('View name', { pgp: '%', smime: '%' }),
  'view-pager': entry('View pager', { attach: '', compose: '' }, notMuttng),
  'view-raw-message': entry('View raw message', { index: '', pager: '' }, neomuttOnly),
  'view-text': entry('View text', { attach: 'T', compose: { mutt: '', neomutt: '' } }),
  'what-key': entry('What key', { generic: '', pager: { mutt: '', neomutt: '' } }),
  'write-fcc': entry('Write fcc', { compose: 'w' }),
};
