import { muttOnly, muttngOnly, neomuttOnly, notMuttng } from '../spellings.ts';
import { boolean, count, sort, string } from '../variable-spec.ts';

export const sidebarVariables = {
  sidebar_boundary: string('.', 'Sidebar boundary', muttngOnly),
  sidebar_component_depth: count(0, 'Sidebar component depth', neomuttOnly),
  sidebar_delim_chars: string('/.', 'Sidebar delim chars', notMuttng),
  sidebar_divider_char: string('|', 'Sidebar divider char', {
    names: { muttng: ['sidebar_delim'] },
    defaults: { neomutt: '│' },
  }),
  sidebar_folder_indent: boolean(false, 'Sidebar folder indent', notMuttng),
  sidebar_format: string('%B%*  %n', 'Sidebar format', {
    ...notMuttng,
    defaults: { neomutt: '%D%*  %n' },
    expandos: 'sidebar_format',
  }),
  sidebar_indent_string: string('  ', 'Sidebar indent string', notMuttng),
  sidebar_new_mail_only: boolean(false, 'Sidebar new mail only', { names: { muttng: ['sidebar_newmail_only'] } }),
  sidebar_next_new_wrap: boolean(false, 'Sidebar next new wrap', notMuttng),
  sidebar_non_empty_mailbox_only: boolean(false, 'Sidebar non empty mailbox only', neomuttOnly),
  sidebar_number_format: string('%m%?n?(%n)?%?f?[%f]?', 'Sidebar number format', {
    ...muttngOnly,
    expandos: 'sidebar_number_format',
  }),
  sidebar_on_right: boolean(false, 'Sidebar on right', neomuttOnly),
  sidebar_relative_shortpath_indent: boolean(false, 'Sidebar relative shortpath indent', muttOnly),
  sidebar_short_path: boolean(false, 'Sidebar short path', notMuttng),
  sidebar_shorten_hierarchy: boolean(false, 'Sidebar shorten hierarchy', muttngOnly),
  sidebar_sort_method: sort('unsorted', 'Sidebar sort method', {
    ...notMuttng,
    names: { neomutt: ['sidebar_sort', 'sidebar_sort_method'] },
    values: ['alpha', 'count', 'flagged', 'mailbox-order', 'name', 'new', 'path', 'unread', 'unsorted'],
    moreValues: { neomutt: ['desc'] },
  }),
  sidebar_use_mailbox_shortcuts: boolean(false, 'Sidebar use mailbox shortcuts', muttOnly),
  sidebar_visible: boolean(false, 'Sidebar visible'),
  sidebar_width: count(30, 'Sidebar width', { defaults: { muttng: 0 } }),
};
