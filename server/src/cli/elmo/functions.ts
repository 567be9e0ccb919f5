// Elmo's functions, by the window that they belong to. Each is one of ours, or a sequence of several.
import type { MenuName } from '../../muttrc/catalog/functions.ts';

const moving =
  'first first-entry, last last-entry, next next-entry, prev previous-entry, next_page next-page, prev_page previous-page';
const searching = 'search_forward search, search_backward search-reverse';
const sortBy = (order: string) => `sort_${order} <enter-command>set<space>sort=${order}<enter>`;

const windows: [prefix: string, menu: MenuName, pairs: string][] = [
  [
    'folder',
    'index',
    `${searching}, ${['date', 'from', 'subject', 'threads'].map(sortBy).join(', ')},
    at_bar_move at-move, at_leave at-leave, bar_first first-entry, bar_last last-entry, bar_next next-entry,
    bar_prev previous-entry, delete_mail delete-message, kill_mail purge-message, flag_all tag-all,
    flag_duplicates tag-duplicates, flag_invert invert-tags, remove_flag clear-tag, toggle_flag tag-entry,
    unflag_all untag-all, flush <spam-flush><sync-mailbox>, make_read <clear-flag>n, move_mail save-message,
    next_unread next-unread, prev_unread previous-unread, page_next next-page, page_prev previous-page,
    recenter current-middle, scroll_down next-line, scroll_up previous-line, spam_check spam-check,
    spam_check_all spam-check-all, spam_delete <spam-mark><delete-message>, spam_flush spam-flush,
    spam_is_not spam-unmark, update sync-mailbox`,
  ],
  [
    'mailreader',
    'pager',
    `${searching}, top top, bottom bottom, line_down next-line, line_up previous-line, page_down next-page,
    page_up previous-page, header_switch display-toggle-weed`,
  ],
  [
    'abook',
    'book',
    `${moving}, ${searching}, change_email book-edit-address, change_foreign book-toggle-foreign,
    change_groups book-edit-groups, change_name book-edit-name, change_official book-toggle-official,
    change_sex book-edit-sex, compose mail, hit tag-entry, hit_all invert-tags, insert book-add, remove book-delete,
    set set-tag, set_all tag-all, sort book-sort, unset clear-tag, unset_all untag-all`,
  ],
  [
    'attach',
    'attach',
    `${moving}, hide exit, hit view-attach, refresh refresh, save save-entry, save_all <tag-all><tag-prefix><save-entry>`,
  ],
  ['box_selection', 'browser', `${moving}, ${searching}, hit select-entry, re_read check-new`],
  ['mybox', 'browser', 'create_box create-mailbox'],
  [
    'fetch',
    'pop',
    `${moving}, before_close before-pop-close, close exit, del_all pop-delete-all, del_mail pop-delete,
    get_all pop-get-all, get_mail pop-get, rset pop-reset`,
  ],
  [
    'sender',
    'compose',
    `${moving}, add_attachment attach-file, change_bcc edit-bcc, change_cc edit-cc, change_from edit-from,
    change_reply_to edit-reply-to, change_subject edit-subject, change_to edit-to, change_type edit-type, close exit,
    delete_attachment detach-file, go send-message`,
  ],
  [
    'read',
    'editor',
    `backward_char backward-char, backward_word backward-word, begin bol, complete complete, del_char_back backspace,
    del_char_fwd delete-char, del_word_back kill-word, del_word_fwd kill-eow, end eol, forward_char forward-char,
    forward_word forward-word, kill_line kill-eol`,
  ],
  ['select', 'editor', 'search_backspace backspace'],
  // These are used from several windows.
  ['abook', 'generic', 'show address-book, hide close-address-book, add_show book-add-from-message'],
  ['attach', 'generic', 'show view-attachments'],
  ['mailreader', 'generic', 'load display-message, show display-message, close close-pager'],
  ['fetch', 'generic', 'open pop-preview'],
  ['select', 'generic', 'search_forward search-next, search_backward search-opposite'],
  [
    'sender',
    'generic',
    'open_edit recall-message, open_fwd forward-message, open_new mail, open_reply reply, open_reply_all group-reply',
  ],
  [
    'pop',
    'generic',
    `check_new_mail pop-check, fetch pop-fetch, fetch_all pop-fetch-all, fetch_purge pop-fetch-purge,
    fetch_purge_all pop-fetch-purge-all, purge pop-purge, purge_all pop-purge-all`,
  ],
  ['smtp', 'generic', 'cancel cancel-sending, flush_outbox flush-outbox'],
  ['cmd', 'generic', 'quit quit, nothing noop'],
  ['pgp', 'generic', 'forget_passphrase forget-passphrase'],
  ['help', 'generic', 'open help'],
  ['debug', 'generic', 'show error-history'],
  ['interface', 'generic', 'redraw redraw-screen'],
];

export interface Equivalent {
  menu: MenuName;
  /** A function's name, or a sequence, which begins with `<`. */
  ours: string;
}

export const equivalents = new Map<string, Equivalent>(
  windows.flatMap(([prefix, menu, pairs]) =>
    pairs.split(/,\s+/).map((pair): [string, Equivalent] => {
      const [name, ours = ''] = pair.split(' ');
      return [`${prefix}_${name}`, { menu, ours }];
    }),
  ),
);

/** The menu for each of Elmo's key states. The others are prompts or pages here, with no keys of their own. */
export const menuOfState = new Map<string, MenuName>([
  ['folder', 'index'],
  ['mail', 'pager'],
  ['select', 'browser'],
  ['fetch', 'pop'],
  ['send', 'compose'],
  ['attach', 'attach'],
  ['abook', 'book'],
  ['read', 'editor'],
  ['search', 'editor'],
]);
