import { inert } from '../inert-reasons.ts';
import { muttOnly, muttngOnly, neomuttOnly, notMuttng } from '../spellings.ts';
import { boolean, count, sort, string } from '../variable-spec.ts';

export const sidebarVariables = {
  sidebar_boundary: string('.', 'The characters at which $sidebar_shorten_hierarchy splits a name', muttngOnly),
  sidebar_component_depth: count(0, "How many leading parts of a mailbox's path the sidebar drops", neomuttOnly),
  sidebar_delim_chars: string('/.', "The characters that separate the parts of a mailbox's path", notMuttng),
  sidebar_divider_char: string('|', 'The divider at the edge of the sidebar', {
    names: { muttng: ['sidebar_delim'] },
    defaults: { neomutt: '│' },
    inert: inert.screen,
  }),
  sidebar_folder_indent: boolean(false, 'Indent mailboxes under their parents in the sidebar', notMuttng),
  sidebar_format: string('%B%*  %n', 'The layout of each row in the sidebar', {
    ...notMuttng,
    defaults: { neomutt: '%D%*  %n' },
    expandos: 'sidebar_format',
  }),
  sidebar_indent_string: string('  ', 'One level of indentation in the sidebar', notMuttng),
  sidebar_new_mail_only: boolean(false, 'List only the mailboxes with new or flagged mail in the sidebar', {
    names: { muttng: ['sidebar_newmail_only'] },
  }),
  sidebar_next_new_wrap: boolean(false, "Let the sidebar's search for new mail carry on from the other end", notMuttng),
  sidebar_non_empty_mailbox_only: boolean(false, 'Leave empty mailboxes out of the sidebar', neomuttOnly),
  sidebar_number_format: string(
    '%m%?n?(%n)?%?f?[%f]?',
    'The counts beside each mailbox in the sidebar; if empty, nothing is counted',
    { ...muttngOnly, expandos: 'sidebar_number_format' },
  ),
  sidebar_on_right: boolean(false, 'Put the sidebar on the right', { ...neomuttOnly, inert: inert.screen }),
  sidebar_relative_shortpath_indent: boolean(
    false,
    'Shorten and indent each sidebar name relative to the nearest listed parent',
    muttOnly,
  ),
  sidebar_short_path: boolean(false, "Show only the last part of each mailbox's path in the sidebar", notMuttng),
  sidebar_shorten_hierarchy: boolean(
    false,
    'Cut the leading parts of a long sidebar name to one letter each',
    muttngOnly,
  ),
  sidebar_sort_method: sort('unsorted', 'The order of mailboxes in the sidebar', {
    ...notMuttng,
    names: { neomutt: ['sidebar_sort', 'sidebar_sort_method'] },
    values: ['alpha', 'count', 'flagged', 'mailbox-order', 'name', 'new', 'path', 'unread', 'unsorted'],
    moreValues: { neomutt: ['desc'] },
  }),
  sidebar_use_mailbox_shortcuts: boolean(false, 'Write sidebar names with the = and ~ shortcuts', muttOnly),
  sidebar_visible: boolean(false, 'Show the sidebar'),
  sidebar_width: count(30, 'The width of the sidebar, in columns', { defaults: { muttng: 0 } }),
};
