import { muttOnly, muttngOnly, neomuttOnly, notMuttng } from '../spellings.ts';
import { boolean, count, number, quadoption, string } from '../variable-spec.ts';

export const imapVariables = {
  imap_authenticators: string('', 'Imap authenticators', { separator: ':' }),
  imap_check_subscribed: boolean(false, 'Imap check subscribed'),
  imap_condstore: boolean(false, 'Imap condstore', notMuttng),
  imap_deflate: boolean(false, 'Imap deflate', { ...notMuttng, defaults: { neomutt: true } }),
  imap_delim_chars: string('/.', 'Imap delim chars'),
  imap_fetch_chunk_size: count(0, 'Imap fetch chunk size', notMuttng),
  imap_headers: string('', 'Imap headers'),
  imap_home_namespace: string('', 'Imap home namespace', muttngOnly),
  imap_idle: boolean(false, 'Imap idle', notMuttng),
  imap_keepalive: count(300, 'Imap keepalive', {
    names: { neomutt: ['imap_keep_alive', 'imap_keepalive'] },
    defaults: { muttng: 900 },
  }),
  imap_list_subscribed: boolean(false, 'Imap list subscribed'),
  imap_login: string('', 'Imap login'),
  imap_mail_check: count(300, 'Imap mail check', muttngOnly),
  imap_oauth_refresh_command: string('', 'Imap oauth refresh command', notMuttng),
  imap_pass: string('', 'Imap pass', { secret: true }),
  imap_passive: boolean(true, 'Imap passive'),
  imap_peek: boolean(true, 'Imap peek'),
  imap_pipeline_depth: count(15, 'Imap pipeline depth', notMuttng),
  imap_poll_timeout: number(15, 'Imap poll timeout', notMuttng),
  imap_qresync: boolean(false, 'Imap qresync', notMuttng),
  imap_reconnect: quadoption('ask-yes', 'Imap reconnect', muttngOnly),
  imap_reconnect_sleep: count(5, 'Imap reconnect sleep', muttOnly),
  imap_reconnect_tries: count(3, 'Imap reconnect tries', muttOnly),
  imap_rfc5161: boolean(true, 'Imap rfc5161', neomuttOnly),
  imap_send_id: boolean(false, 'Imap send id', neomuttOnly),
  imap_servernoise: boolean(true, 'Imap servernoise', {
    names: { neomutt: ['imap_server_noise', 'imap_servernoise'] },
  }),
  imap_user: string('', 'Imap user'),
};
