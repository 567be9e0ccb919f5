import { muttngOnly, neomuttOnly, notMutt } from '../spellings.ts';
import { boolean, command, count, path, quadoption, string } from '../variable-spec.ts';

export const newsVariables = {
  newsgroups_charset: string('utf-8', 'The character set of newsgroup descriptions', neomuttOnly),
  nntp_ask_followup_to: boolean(false, 'Ask for Followup-To when starting an article', {
    ...notMutt,
    names: { neomutt: ['ask_followup_to', 'ask_follow_up'] },
  }),
  nntp_ask_x_comment_to: boolean(false, 'Ask for X-Comment-To when starting an article', {
    ...notMutt,
    names: { neomutt: ['ask_x_comment_to'] },
  }),
  nntp_authenticators: string('', 'The news login methods to try, in order', neomuttOnly),
  nntp_cache_dir: path('~/.muttng', 'The directory for cached articles and lists of newsgroups', {
    ...notMutt,
    names: { neomutt: ['news_cache_dir'] },
    defaults: { neomutt: '~/.neomutt' },
  }),
  nntp_catchup: quadoption('ask-yes', 'Whether leaving a newsgroup marks all its articles read', {
    ...notMutt,
    names: { neomutt: ['catchup_newsgroup'] },
  }),
  nntp_context: count(1000, 'The most articles to list from a newsgroup; 0 lists all', notMutt),
  nntp_followup_to_poster: quadoption('ask-yes', 'Whether a follow-up goes by mail when the author asks for that', {
    ...notMutt,
    names: { neomutt: ['followup_to_poster'] },
  }),
  nntp_group_index_format: string('%4C %M%N %5s  %-45.45f %d', 'The layout of each row in the list of newsgroups', {
    ...notMutt,
    names: { neomutt: ['group_index_format'] },
    expandos: 'nntp_group_index_format',
  }),
  nntp_host: string('', 'Your news server', { ...notMutt, names: { neomutt: ['news_server'] } }),
  nntp_inews: command('', 'A program that posts articles; if empty, they go straight to the server', {
    ...notMutt,
    names: { neomutt: ['inews_command', 'inews'] },
    expandos: 'nntp_newsrc',
  }),
  nntp_listgroup: boolean(true, 'Ask the server which articles exist when a newsgroup opens', neomuttOnly),
  nntp_load_description: boolean(true, "Fetch each newsgroup's description along with its name", notMutt),
  nntp_mail_check: count(60, 'Seconds between checks for new articles', {
    ...notMutt,
    names: { neomutt: ['nntp_poll'] },
  }),
  nntp_mime_subject: boolean(true, 'Encode the non-ASCII subjects of articles', muttngOnly),
  nntp_newsrc: path('~/.newsrc', 'The file that records your newsgroups and the articles you have read', {
    ...notMutt,
    names: { neomutt: ['newsrc'] },
    expandos: 'nntp_newsrc',
  }),
  nntp_pass: string('', 'Your news password', { ...notMutt, secret: true }),
  nntp_post_moderated: quadoption('ask-yes', 'Whether to post to a newsgroup that may not allow it', {
    ...notMutt,
    names: { neomutt: ['post_moderated'] },
  }),
  nntp_reconnect: quadoption('ask-yes', 'Whether to connect again when a news connection drops', muttngOnly),
  nntp_save_unsubscribed: boolean(false, 'Remember what you read in newsgroups that you do not subscribe to', {
    ...notMutt,
    names: { neomutt: ['save_unsubscribed'] },
  }),
  nntp_show_new_news: boolean(true, 'Look for new newsgroups and articles when the browser opens', {
    ...notMutt,
    names: { neomutt: ['show_new_news'] },
  }),
  nntp_show_only_unread: boolean(false, 'List only the subscribed newsgroups that have unread articles', {
    ...notMutt,
    names: { neomutt: ['show_only_unread'] },
  }),
  nntp_user: string('', 'Your news user name', notMutt),
  nntp_x_comment_to: boolean(false, "Name the original's author in an X-Comment-To header of a follow-up", {
    ...notMutt,
    names: { neomutt: ['x_comment_to'] },
  }),
};
