import { inert } from '../inert-reasons.ts';
import { muttOnly, muttngOnly, neomuttOnly, notMuttng } from '../spellings.ts';
import { boolean, count, path, quadoption, string } from '../variable-spec.ts';

export const screenVariables = {
  abort_backspace: boolean(true, 'Cancel a prompt on Backspace when it is empty', {
    ...neomuttOnly,
    inert: inert.prompt,
  }),
  abort_key: string('\u0007', 'The key that cancels a prompt', { ...neomuttOnly, inert: inert.prompt }),
  arrow_cursor: boolean(false, 'Point at the selected row with an arrow rather than a bar', { inert: inert.screen }),
  arrow_string: string('->', 'The arrow that points at the selected row', { ...neomuttOnly, inert: inert.screen }),
  ascii_chars: boolean(false, 'Draw trees with ASCII characters only'),
  beep: boolean(true, 'Ring the bell on an error', { inert: inert.bell }),
  braille_friendly: boolean(false, "Keep the terminal's cursor at the start of the selected row", {
    inert: inert.screen,
  }),
  color_directcolor: boolean(false, 'Use 24-bit colour', { ...neomuttOnly, inert: inert.screen }),
  cursor_overlay: boolean(false, "Blend the selected row's colours with its own", { ...muttOnly, inert: inert.screen }),
  error_history: count(30, 'How many recent messages error-history keeps', muttOnly),
  help: boolean(true, 'Name the common keys on reaching the compose menu'),
  history: count(10, 'How many past answers each kind of prompt remembers'),
  history_file: path('~/.mutthistory', 'The file that keeps past answers between runs', notMuttng),
  history_format: string('%s', 'The layout of each row in the list of past answers', {
    ...neomuttOnly,
    expandos: 'history_format',
    inert: inert.prompt,
  }),
  history_remove_dups: boolean(false, 'Remember a repeated answer only once', notMuttng),
  key_timeout_idle: count(1000, 'Milliseconds between looks at the keyboard while idle', {
    ...neomuttOnly,
    inert: inert.keys,
  }),
  key_timeout_partial: count(700, 'Milliseconds to wait for the rest of a key sequence', {
    ...neomuttOnly,
    inert: inert.keys,
  }),
  macro_repeat_max: count(1000, 'The greatest repeat count for a macro', neomuttOnly),
  menu_context: count(0, 'Rows that stay in view beyond the selection when a list turns a page'),
  menu_move_off: boolean(true, 'Let the last row of a list scroll above the bottom of the window', {
    inert: inert.screen,
  }),
  menu_scroll: boolean(false, 'Scroll lists by a row rather than by a page', { inert: inert.screen }),
  meta_key: boolean(false, 'Read a key with its eighth bit set as Esc and that key', { inert: inert.keys }),
  net_inc: count(10, 'Kilobytes between progress updates on the network', { inert: inert.progress }),
  pattern_format: string('%2n %-15e  %d', 'The layout of each row in the list of pattern modifiers', {
    ...notMuttng,
    expandos: 'pattern_format',
  }),
  quit: quadoption('yes', 'Whether quit goes ahead'),
  read_inc: count(10, 'Messages between progress updates while a mailbox is read', { inert: inert.progress }),
  save_history: count(0, 'How many past answers of each kind go into $history_file', notMuttng),
  sleep_time: count(1, 'Seconds to pause on a passing notice', { inert: inert.screen }),
  status_on_top: boolean(false, 'Put the status line at the top', { inert: inert.screen }),
  suspend: boolean(true, 'Let Ctrl-Z suspend the program', { inert: inert.term }),
  time_inc: count(0, 'The fewest milliseconds between progress updates', { ...notMuttng, inert: inert.progress }),
  ts_enabled: boolean(false, "Set the terminal's title", {
    names: {
      muttng: ['xterm_set_titles'],
      mutt: ['ts_enabled', 'xterm_set_titles'],
      neomutt: ['ts_enabled', 'xterm_set_titles'],
    },
    inert: inert.title,
  }),
  ts_icon_format: string('M%?n?AIL&ail?', "The layout of the terminal's icon name", {
    names: {
      muttng: ['xterm_icon'],
      mutt: ['ts_icon_format', 'xterm_icon'],
      neomutt: ['ts_icon_format', 'xterm_icon'],
    },
    defaults: { neomutt: 'M%<n?AIL&ail>' },
    expandos: 'status_format',
    inert: inert.title,
  }),
  ts_status_format: string(
    'Mutt with %?m?%m messages&no messages?%?n? [%n NEW]?',
    "The layout of the terminal's title",
    {
      names: {
        muttng: ['xterm_title'],
        mutt: ['ts_status_format', 'xterm_title'],
        neomutt: ['ts_status_format', 'xterm_title'],
      },
      defaults: {
        muttng: 'Mutt-ng with %?m?%m messages&no messages?%?n? [%n New]?',
        neomutt: 'NeoMutt with %<m?%m messages&no messages>%<n? [%n NEW]>',
      },
      expandos: 'status_format',
      inert: inert.title,
    },
  ),
  wait_key: boolean(true, "Keep a shell command's output on show after it ends"),
  write_inc: count(10, 'Messages between progress updates while a mailbox is written', { inert: inert.progress }),
  xterm_leave: string('', "The terminal's title after quitting", { ...muttngOnly, inert: inert.title }),
};
