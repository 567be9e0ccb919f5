import { entry } from '../function-spec.ts';
import { notMuttng } from '../spellings.ts';

export const attachmentsFunctions = () => ({
  'collapse-parts': entry('Hide or show the parts inside this one', { attach: 'v' }),
  'delete-entry': entry('Mark the selected row for deletion', { attach: 'd', postpone: 'd', alias: 'd' }),
  'edit-type': entry('Change the MIME type of the part', {
    index: '\\Ce',
    pager: '\\Ce',
    attach: '\\Ce',
    compose: '\\Ct',
  }),
  'pipe-entry': entry(
    'Send the part to a shell command',
    { attach: '|', compose: '|' },
    { names: { neomutt: ['pipe-entry', 'pipe-message'] } },
  ),
  'print-entry': entry('Print the part', { pager: { neomutt: '' }, attach: 'p', compose: 'l' }),
  'save-entry': entry('Save the part to a file', { pager: { neomutt: '' }, attach: 's' }),
  'undelete-entry': entry('Take the deletion mark off the selected row', { attach: 'u', postpone: 'u', alias: 'u' }),
  'view-attach': entry('Open the part in the way that suits its type', { attach: '<enter>', compose: '<enter>' }),
  'view-attachments': entry('List the parts of the message', { index: 'v', pager: 'v' }),
  'view-mailcap': entry('Open the part with its mailcap program', { attach: 'm', compose: { mutt: '', neomutt: '' } }),
  'view-pager': entry('Show the part in the pager, through mailcap if need be', { attach: '', compose: '' }, notMuttng),
  'view-text': entry('Show the part as plain text', { attach: 'T', compose: { mutt: '', neomutt: '' } }),
});
