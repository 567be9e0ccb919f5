import { muttngOnly, neomuttOnly, notMutt } from '../spellings.ts';
import { boolean, command, count, path, quadoption, string } from '../variable-spec.ts';

export const nntpVariables = {
  nntp_ask_followup_to: boolean(false, 'Nntp ask followup to', {
    ...notMutt,
    names: { neomutt: ['ask_followup_to', 'ask_follow_up'] },
  }),
  nntp_ask_x_comment_to: boolean(false, 'Nntp ask x comment to', {
    ...notMutt,
    names: { neomutt: ['ask_x_comment_to'] },
  }),
  nntp_authenticators: string('', 'Nntp authenticators', neomuttOnly),
  nntp_cache_dir: path('~/.muttng', 'Nntp cache dir', {
    ...notMutt,
    names: { neomutt: ['news_cache_dir'] },
    defaults: { neomutt: '~/.neomutt' },
  }),
  nntp_catchup: quadoption('ask-yes', 'Nntp catchup', { ...notMutt, names: { neomutt: ['catchup_newsgroup'] } }),
  nntp_context: count(1000, 'Nntp context', notMutt),
  nntp_followup_to_poster: quadoption('ask-yes', 'Nntp followup to poster', {
    ...notMutt,
    names: { neomutt: ['followup_to_poster'] },
  }),
  nntp_group_index_format: string('%4C %M%N %5s  %-45.45f %d', 'Nntp group index format', {
    ...notMutt,
    names: { neomutt: ['group_index_format'] },
    expandos: 'nntp_group_index_format',
  }),
  nntp_host: string('', 'Nntp host', { ...notMutt, names: { neomutt: ['news_server'] } }),
  nntp_inews: command('', 'Nntp inews', { ...notMutt, names: { neomutt: ['inews_command', 'inews'] } }),
  nntp_listgroup: boolean(true, 'Nntp listgroup', neomuttOnly),
  nntp_load_description: boolean(true, 'Nntp load description', notMutt),
  nntp_mail_check: count(60, 'Nntp mail check', { ...notMutt, names: { neomutt: ['nntp_poll'] } }),
  nntp_mime_subject: boolean(true, 'Nntp mime subject', muttngOnly),
  nntp_newsrc: path('~/.newsrc', 'Nntp newsrc', { ...notMutt, names: { neomutt: ['newsrc'] } }),
  nntp_pass: string('', 'Nntp pass', { ...notMutt, secret: true }),
  nntp_post_moderated: quadoption('ask-yes', 'Nntp post moderated', {
    ...notMutt,
    names: { neomutt: ['post_moderated'] },
  }),
  nntp_reconnect: quadoption('ask-yes', 'Nntp reconnect', muttngOnly),
  nntp_save_unsubscribed: boolean(false, 'Nntp save unsubscribed', {
    ...notMutt,
    names: { neomutt: ['save_unsubscribed'] },
  }),
  nntp_show_new_news: boolean(true, 'Nntp show new news', { ...notMutt, names: { neomutt: ['show_new_news'] } }),
  nntp_show_only_unread: boolean(false, 'Nntp show only unread', {
    ...notMutt,
    names: { neomutt: ['show_only_unread'] },
  }),
  nntp_user: string('', 'Nntp user', notMutt),
  nntp_x_comment_to: boolean(false, 'Nntp x comment to', { ...notMutt, names: { neomutt: ['x_comment_to'] } }),
};
