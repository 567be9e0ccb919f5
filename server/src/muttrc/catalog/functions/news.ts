import { entry } from '../function-spec.ts';
import { notMutt } from '../spellings.ts';

export const newsFunctions = () => ({
  'attach-news-message': entry(
    'Attach articles from a newsgroup',
    { compose: { muttng: '\\ea', neomutt: '' } },
    notMutt,
  ),
  catchup: entry(
    'Mark every article in the newsgroup read',
    { index: { muttng: 'y', neomutt: '' }, browser: { muttng: 'y', neomutt: '' } },
    notMutt,
  ),
  'change-newsgroup': entry('Open a newsgroup', { index: 'i', pager: { muttng: 'i', neomutt: '' } }, notMutt),
  'change-newsgroup-readonly': entry(
    'Open a newsgroup read-only',
    { index: '\\ei', pager: { muttng: '\\ei', neomutt: '' } },
    notMutt,
  ),
  'edit-followup-to': entry(
    'Change the newsgroups that follow-ups go to',
    { compose: { muttng: 'o', neomutt: '' } },
    notMutt,
  ),
  'edit-newsgroups': entry('Change the newsgroups to post to', { compose: { muttng: 'N', neomutt: '' } }, notMutt),
  'edit-x-comment-to': entry('Change the X-Comment-To header', { compose: { muttng: 'x', neomutt: '' } }, notMutt),
  'followup-message': entry(
    'Answer the article in its newsgroup',
    { index: { muttng: 'F', neomutt: '' }, pager: { muttng: 'F', neomutt: '' }, attach: { muttng: 'F', neomutt: '' } },
    notMutt,
  ),
  'forward-to-group': entry(
    'Forward the message to a newsgroup',
    {
      index: { muttng: '\\eF', neomutt: '' },
      pager: { muttng: '\\eF', neomutt: '' },
      attach: { muttng: '\\eF', neomutt: '' },
    },
    notMutt,
  ),
  'get-children': entry('Fetch the articles that answer this one', { index: '' }, notMutt),
  'get-message': entry('Fetch an article by its Message-ID', { index: { muttng: '\\Cg', neomutt: '' } }, notMutt),
  'get-parent': entry('Fetch the article that this one answers', { index: { muttng: '\\eG', neomutt: '' } }, notMutt),
  'post-message': entry(
    'Write a new article',
    { index: { muttng: 'P', neomutt: '' }, pager: { muttng: 'P', neomutt: '' } },
    notMutt,
  ),
  'reconstruct-thread': entry('Fetch every article of this thread', { index: '', pager: { neomutt: '' } }, notMutt),
  'reload-active': entry('Fetch the list of newsgroups again', { browser: { muttng: 'g', neomutt: '' } }, notMutt),
  'subscribe-pattern': entry(
    'Subscribe to the newsgroups that match a regex',
    { browser: { muttng: 'S', neomutt: '' } },
    notMutt,
  ),
  uncatchup: entry('Mark every article in the newsgroup unread', { browser: { muttng: 'Y', neomutt: '' } }, notMutt),
  'unsubscribe-pattern': entry(
    'Unsubscribe from the newsgroups that match a regex',
    { browser: { muttng: 'U', neomutt: '' } },
    notMutt,
  ),
});
