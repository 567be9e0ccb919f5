import { entry } from '../function-spec.ts';
import { muttOnly, notMuttng } from '../spellings.ts';

export const sendingFunctions = () => ({
  'background-compose-menu': entry('List the drafts that are being edited', { index: 'B', pager: 'B' }, muttOnly),
  'bounce-message': entry('Pass the message on unchanged to other recipients', { index: 'b', pager: 'b', attach: 'b' }),
  'compose-to-sender': entry('Write a new message to the sender', { index: '', pager: '', attach: '' }, notMuttng),
  'forward-message': entry('Forward the message', { index: 'f', pager: 'f', attach: 'f' }),
  'group-chat-reply': entry(
    'Reply to everyone, keeping the To recipients in To',
    { index: '', pager: '', attach: '' },
    notMuttng,
  ),
  'group-reply': entry('Reply to the sender and all recipients', { index: 'g', pager: 'g', attach: 'g' }),
  'list-action': entry(
    "Choose among the actions that the message's mailing list offers",
    { index: '\\eL', pager: { mutt: '\\eL' } },
    notMuttng,
  ),
  'list-archive': entry("Go to the mailing list's archive", { list: 'a' }, notMuttng),
  'list-help': entry('Ask the mailing list for help', { list: 'h' }, notMuttng),
  'list-owner': entry("Write to the mailing list's owner", { list: 'o' }, notMuttng),
  'list-post': entry('Write to the mailing list', { list: 'p' }, notMuttng),
  'list-reply': entry('Reply to the mailing list', { index: 'L', pager: 'L', attach: 'L' }),
  'list-subscribe': entry(
    'Ask to join the mailing list',
    { index: { neomutt: '' }, pager: { neomutt: '' }, attach: { neomutt: '' }, list: 's' },
    notMuttng,
  ),
  'list-unsubscribe': entry(
    'Ask to leave the mailing list',
    { index: { neomutt: '' }, pager: { neomutt: '' }, attach: { neomutt: '' }, list: 'u' },
    notMuttng,
  ),
  mail: entry('Write a new message', { index: 'm', pager: 'm', alias: { neomutt: 'm' }, query: 'm', book: 'm' }),
  'recall-message': entry('Resume a postponed draft', { index: 'R', pager: 'R' }),
  reply: entry('Reply to the sender', { index: 'r', pager: 'r', attach: 'r' }),
  'resend-message': entry('Start a new message from a copy of this one', {
    index: '\\ee',
    pager: '\\ee',
    attach: '\\ee',
  }),
});
