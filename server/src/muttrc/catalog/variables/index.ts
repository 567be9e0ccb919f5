import { muttOnly, muttngOnly, neomuttOnly, notMuttng } from '../spellings.ts';
import { boolean, choice, number, regex, sort, string } from '../variable-spec.ts';

const messageOrders = 'date date-sent date-received from mailbox-order score size spam subject threads to'.split(' ');
const moreMessageOrders = { mutt: ['label'], neomutt: ['label', 'unsorted'] };

export const indexVariables = {
  auto_tag: boolean(false, 'Apply functions to the tagged messages without tag-prefix'),
  collapse_all: boolean(false, 'Open each mailbox with its threads collapsed', neomuttOnly),
  collapse_flagged: boolean(true, 'Let threads with flagged messages collapse', neomuttOnly),
  collapse_unread: boolean(true, 'Let threads with unread messages collapse'),
  crypt_chars: string(
    'SPsK ',
    'The index marks for mail that is verified, encrypted, signed, carries a key, or is plain',
    neomuttOnly,
  ),
  date_format: string(
    '!%a, %b %d, %Y at %I:%M:%S%p %Z',
    'The strftime format behind %d and %D; a leading ! keeps names in English',
  ),
  default_hook: string('~f %s !~P | (~P ~C %s)', 'The pattern that a plain word in a hook expands to'),
  duplicate_threads: boolean(true, 'Thread messages that share a Message-ID together, marked with ='),
  flag_chars: string(
    '*!DdrONon- ',
    'The index marks for tagged, flagged, deleted, answered, old and new mail',
    neomuttOnly,
  ),
  from_chars: string('', 'The marks that %Fp puts before a name to show how you were addressed', neomuttOnly),
  hide_limited: boolean(false, 'Leave out the tree marks for messages that a limit hides'),
  hide_missing: boolean(true, 'Leave out the tree marks for messages that are not in the mailbox'),
  hide_thread_subject: boolean(true, "Omit a reply's subject when it repeats the one above it in the thread"),
  hide_top_limited: boolean(false, 'Leave out the tree marks for thread roots that a limit hides'),
  hide_top_missing: boolean(true, 'Leave out the tree marks for thread roots that are not in the mailbox'),
  index_format: string('%4C %Z %{%b %d} %-15.15L (%?l?%4l&%4c?) %s', 'The layout of each row of the index', {
    names: { mutt: ['index_format', 'hdr_format'], neomutt: ['index_format', 'hdr_format'] },
    defaults: { neomutt: '%4C %Z %{%b %d} %-15.15L (%<l?%4l&%4c>) %s' },
    expandos: 'index_format',
  }),
  locale: string('C', 'The locale for day and month names in dates', muttngOnly),
  mark_macro_prefix: string("'", 'The key that starts the macros that mark-message creates', notMuttng),
  narrow_tree: boolean(false, 'Indent each level of a thread by one column instead of two'),
  reply_regexp: regex('^(re)(\\[[0-9]+\\])*:[ \t]*', 'Matches the prefix that marks a subject as a reply', {
    names: { neomutt: ['reply_regex', 'reply_regexp'] },
    defaults: { muttng: '^(re([\\[0-9\\]+])*|aw):[ \t]*', neomutt: '^((re)(\\[[0-9]+\\])*:[ \t]*)*' },
  }),
  resolve: boolean(true, 'Move to the next message after changing the current one'),
  reverse_alias: boolean(false, 'Show the name from your alias for an address instead of the one in the message'),
  score: boolean(true, 'Apply the score rules'),
  score_threshold_delete: number(-1, 'Mark messages for deletion when they score this or less'),
  score_threshold_flag: number(9999, 'Flag messages when they score this or more'),
  score_threshold_read: number(-1, 'Mark messages read when they score this or less'),
  simple_search: string('~f %s | ~s %s', 'The pattern that a plain word in a search or limit expands to'),
  size_show_bytes: boolean(false, 'Show sizes under a kilobyte as a count of bytes', notMuttng),
  size_show_fractions: boolean(true, 'Show small sizes with one decimal place', notMuttng),
  size_show_mb: boolean(true, 'Show large sizes in megabytes', notMuttng),
  size_units_on_left: boolean(false, 'Put the unit of a size before its number', notMuttng),
  sort: sort('date', 'The order of the index', {
    values: messageOrders,
    moreValues: moreMessageOrders,
    prefixes: ['reverse-', 'last-'],
  }),
  sort_aux: sort('date', 'The order within threads, and the tie-breaker for other orders', {
    values: messageOrders,
    moreValues: moreMessageOrders,
    prefixes: ['reverse-', 'last-'],
  }),
  sort_re: boolean(true, 'Thread by subject only those messages that look like replies'),
  sort_thread_groups: sort('aux', 'The order of whole threads; aux follows $sort_aux', {
    ...muttOnly,
    values: [...messageOrders, 'label', 'aux'],
    prefixes: ['reverse-', 'last-'],
  }),
  spam_separator: string(',', 'Joins the tags of several matching spam rules; if empty, the last one wins'),
  status_chars: string(
    '-*%A',
    'The %r marks for a mailbox that is unchanged, changed, read-only or being attached from',
  ),
  status_format: string(
    '-%r-Mutt: %f [Msgs:%?M?%M/?%m%?n? New:%n?%?o? Old:%o?%?d? Del:%d?%?F? Flag:%F?%?t? Tag:%t?%?p? Post:%p?%?b? Inc:%b?%?B? Back:%B?%?l? %l?]---(%s/%?T?%T/?%S)-%>-(%P)---',
    "The layout of the index's status line",
    {
      defaults: {
        muttng:
          '-%r-Mutt-ng: %f [Msgs:%?M?%M/?%m%?n? New:%n?%?o? Old:%o?%?d? Del:%d?%?F? Flag:%F?%?t? Tag:%t?%?p? Post:%p?%?b? Inc:%b?%?l? %l?]---(%s/%S)-%>-(%P)---',
        neomutt:
          '-%r-NeoMutt: %D [Msgs:%<M?%M/>%m%<n? New:%n>%<o? Old:%o>%<d? Del:%d>%<F? Flag:%F>%<t? Tag:%t>%<p? Post:%p>%<b? Inc:%b>%<l? %l>]---(%<T?%T/>%s/%S)-%>-(%P)---',
      },
      expandos: 'status_format',
    },
  ),
  strict_threads: boolean(false, 'Thread by references alone, never by subject'),
  thorough_search: boolean(true, 'Decode messages before searching their text', { defaults: { muttng: false } }),
  thread_received: boolean(false, 'Use the time of arrival, not of sending, when threading by subject'),
  to_chars: string(' +TCFL', 'The index marks that show how a message was addressed to you', {
    defaults: { neomutt: ' +TCFLR' },
  }),
  uncollapse_jump: boolean(false, 'Go to the first unread message of a thread when it expands'),
  uncollapse_new: boolean(true, 'Expand a collapsed thread when new mail joins it', notMuttng),
  use_threads: choice('unset', 'Whether the index is threaded, and which way up, apart from $sort', {
    ...neomuttOnly,
    values: ['unset', 'flat', 'threads', 'reverse', 'yes', 'no'],
  }),
  wrap_search: boolean(true, 'Carry a search on from the other end when it runs out'),
};
