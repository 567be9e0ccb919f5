import { muttOnly, muttngOnly, neomuttOnly, notMuttng } from '../spellings.ts';
import { boolean, count, number, quadoption, string } from '../variable-spec.ts';

export const imapVariables = {
  imap_authenticators: string('', 'The IMAP login methods to try, in order', { separator: ':' }),
  imap_check_subscribed: boolean(false, 'Watch all your subscribed IMAP mailboxes for new mail'),
  imap_condstore: boolean(false, 'Use CONDSTORE to fetch only the flags that changed', notMuttng),
  imap_deflate: boolean(false, 'Compress IMAP traffic when the server can', {
    ...notMuttng,
    defaults: { neomutt: true },
  }),
  imap_delim_chars: string('/.', 'The characters taken as separators in IMAP paths'),
  imap_fetch_chunk_size: count(0, 'How many headers to ask for at a time; 0 asks for all', notMuttng),
  imap_headers: string('', 'More headers to fetch for the index'),
  imap_home_namespace: string('', 'Where on the IMAP server browsing starts', muttngOnly),
  imap_idle: boolean(false, 'Let the IMAP server announce new mail as it arrives', notMuttng),
  imap_keepalive: count(300, 'The most seconds that an IMAP connection stays silent', {
    names: { neomutt: ['imap_keep_alive', 'imap_keepalive'] },
    defaults: { muttng: 900 },
  }),
  imap_list_subscribed: boolean(false, 'List only subscribed IMAP mailboxes in the browser'),
  imap_login: string('', 'The name that you log in to IMAP with, if it is not $imap_user'),
  imap_mail_check: count(300, 'Seconds between checks for new mail over IMAP', muttngOnly),
  imap_oauth_refresh_command: string('', 'A shell command that prints an OAuth token for IMAP', notMuttng),
  imap_pass: string('', 'Your IMAP password; if empty, you are asked', { secret: true }),
  imap_passive: boolean(true, 'Check for new mail only over IMAP connections that are already open'),
  imap_peek: boolean(true, 'Fetch messages without the server marking them read'),
  imap_pipeline_depth: count(15, 'How many IMAP commands may await an answer at once', {
    ...notMuttng,
    inert: 'each connection sends one command at a time',
  }),
  imap_poll_timeout: number(15, 'Seconds to wait for the answer to a check for new mail', notMuttng),
  imap_qresync: boolean(false, 'Use QRESYNC to fetch only what changed since the last visit', notMuttng),
  imap_reconnect: quadoption('ask-yes', 'Whether to connect again when an IMAP connection drops', muttngOnly),
  imap_reconnect_sleep: count(5, 'Seconds between attempts to connect again', muttOnly),
  imap_reconnect_tries: count(3, 'How many times to try to connect again', muttOnly),
  imap_rfc5161: boolean(true, 'Turn on server extensions with the ENABLE command', neomuttOnly),
  imap_send_id: boolean(false, "Tell the IMAP server the mail program's name and version", neomuttOnly),
  imap_servernoise: boolean(true, "Show the IMAP server's warnings", {
    names: { neomutt: ['imap_server_noise', 'imap_servernoise'] },
  }),
  imap_user: string('', 'Your IMAP user name'),
};
