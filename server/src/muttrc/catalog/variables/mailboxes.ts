import { inert } from '../inert-reasons.ts';
import { muttngOnly, neomuttOnly, notMuttng, notNeomutt } from '../spellings.ts';
import { boolean, choice, command, count, number, path, quadoption, string } from '../variable-spec.ts';

const alwaysCounted = { ...notMuttng, inert: 'every check for new mail counts the messages' };

export const mailboxesVariables = {
  beep_new: boolean(false, 'Ring the bell when new mail arrives', { inert: inert.bell }),
  change_folder_next: boolean(
    false,
    'Offer the next mailbox with new mail after this one, rather than the first',
    notMuttng,
  ),
  check_mbox_size: boolean(false, 'Spot new mail in an mbox by its size rather than its access time', {
    ...notMuttng,
    inert: "an mbox's new mail is known by its flags",
  }),
  check_new: boolean(true, 'Look for new mail in a Maildir or MH mailbox while it is open'),
  confirmappend: boolean(true, 'Ask before adding messages to a mailbox that already exists', {
    names: { neomutt: ['confirm_append', 'confirmappend'] },
  }),
  confirmcreate: boolean(true, 'Ask before creating a mailbox to save into', {
    names: { neomutt: ['confirm_create', 'confirmcreate'] },
  }),
  copy_decode_weed: boolean(false, 'Leave ignored headers out of decoded copies', notMuttng),
  delete: quadoption('ask-yes', 'Whether a sync or quit purges the messages marked for deletion'),
  delete_untag: boolean(true, 'Untag a message when it is marked for deletion'),
  dotlock_program: command('', 'The helper program that locks mbox files', {
    ...notNeomutt,
    inert: 'Lurcher takes the locks itself',
  }),
  flag_safe: boolean(false, 'Refuse to delete flagged messages', notMuttng),
  folder: path('~/Mail', 'The directory or server that = and + stand for in mailbox names'),
  force_buffy_check: boolean(false, 'Check for new mail before listing the mailboxes that have some', {
    ...muttngOnly,
    inert: 'buffy-list always checks first',
  }),
  force_name: boolean(false, 'Save to a mailbox named after the correspondent, even if it must be created'),
  header_cache: path('', 'The file or directory where headers are cached', { inert: inert.cache }),
  header_cache_backend: string('', 'The database library behind the header cache', {
    ...neomuttOnly,
    inert: inert.cache,
  }),
  header_cache_compress: boolean(true, 'Compress the header cache', {
    ...notNeomutt,
    defaults: { muttng: false },
    inert: inert.cache,
  }),
  header_cache_compress_level: number(1, 'How hard to compress the header cache', {
    ...neomuttOnly,
    range: [1, 22],
    inert: inert.cache,
  }),
  header_cache_compress_method: string('', 'The algorithm that compresses the header cache', {
    ...neomuttOnly,
    inert: inert.cache,
  }),
  header_cache_pagesize: count(16384, "The page size of the header cache's database, in bytes", {
    ...notNeomutt,
    inert: inert.cache,
  }),
  keep_flagged: boolean(false, 'Leave flagged messages in the inbox when read mail moves out'),
  mail_check: count(5, 'Seconds between checks for new mail'),
  mail_check_recent: boolean(true, 'Announce only mail that arrived since you last opened its mailbox', notMuttng),
  mail_check_stats: boolean(false, 'Count total, unread and flagged messages while checking mailboxes', alwaysCounted),
  mail_check_stats_interval: count(60, 'Seconds between the counts that $mail_check_stats makes', alwaysCounted),
  maildir_check_cur: boolean(false, "Also look in a Maildir's cur directory for new mail", notMuttng),
  maildir_field_delimiter: string(':', 'The character before the flags in a Maildir file name', neomuttOnly),
  maildir_header_cache_verify: boolean(true, 'Check each Maildir file for changes before trusting its cached headers'),
  maildir_trash: boolean(false, 'Give deleted Maildir messages the T flag instead of removing them'),
  mark_old: boolean(true, 'Turn new messages that you did not read into old ones when you leave a mailbox'),
  mbox: path('~/mbox', 'The mailbox that read mail moves to from the inbox'),
  mbox_type: choice('mbox', 'The format of newly created mailboxes', { values: ['mbox', 'MMDF', 'MH', 'Maildir'] }),
  message_cache_clean: boolean(
    false,
    'Drop cached copies of messages that have left the server at each sync',
    notMuttng,
  ),
  message_cachedir: path('', 'The directory for local copies of IMAP and POP messages', {
    ...notMuttng,
    names: { neomutt: ['message_cache_dir', 'message_cachedir'] },
  }),
  mh_purge: boolean(false, 'Remove deleted MH messages rather than renaming them with a comma'),
  mh_seq_flagged: string('flagged', 'The MH sequence that lists flagged messages'),
  mh_seq_replied: string('replied', 'The MH sequence that lists answered messages'),
  mh_seq_unseen: string('unseen', 'The MH sequence that lists unread messages'),
  move: quadoption('no', 'Whether read mail moves from the inbox to $mbox when you leave', {
    defaults: { muttng: 'ask-no' },
  }),
  new_mail_command: command('', 'A shell command to run when new mail arrives', {
    ...notMuttng,
    expandos: 'status_format',
  }),
  read_only: boolean(false, 'Open every mailbox read-only'),
  save_address: boolean(false, "Offer the sender's whole address as the name of the mailbox to save to"),
  save_empty: boolean(true, 'Keep an mbox or MMDF file after its last message is gone'),
  save_name: boolean(false, 'File sent mail in a mailbox named after the recipient, if there is one'),
  spoolfile: path('', 'Your inbox, which ! stands for in mailbox names', {
    names: { neomutt: ['spool_file', 'spoolfile'] },
  }),
  timeout: number(600, 'Seconds without a key after which timeout-hook runs'),
  trash: path('', 'The mailbox that purged messages move to; if empty, they are gone for good'),
  umask: number(0o77, 'The permission bits withheld from new files', {
    ...muttngOnly,
    octal: true,
    range: [0, 0o777],
    inert: 'new mailboxes are always private',
  }),
};
