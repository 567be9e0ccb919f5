import { muttngOnly, neomuttOnly, notMuttng } from '../spellings.ts';
import { boolean, quadoption, regex, string } from '../variable-spec.ts';

export const replyingVariables = {
  attribution: string('On %d, %n wrote:', 'The line that introduces the quoted text in a reply', {
    names: { neomutt: ['attribution_intro', 'attribution'] },
    expandos: 'index_format',
  }),
  attribution_locale: string('', 'The locale for dates in $attribution', notMuttng),
  auto_subscribe: boolean(false, 'Treat the address in a List-Post header as a list that you receive', notMuttng),
  bounce: quadoption('ask-yes', 'Whether bouncing a message goes ahead'),
  bounce_delivered: boolean(true, 'Keep Delivered-To headers in bounced messages'),
  empty_subject: string('Re: your mail', 'The subject of a reply to a message that has none', neomuttOnly),
  fast_reply: boolean(false, 'Reply without asking for recipients or subject'),
  followup_to: boolean(true, 'Add Mail-Followup-To when writing to a mailing list'),
  force_list_reply: quadoption('ask-no', 'Whether reply acts as list-reply for mail from a list', {
    ...muttngOnly,
    defaults: { mutt: 'no', neomutt: 'no' },
  }),
  forward_attachments: quadoption(
    'ask-yes',
    'Whether an inline forward carries the parts that cannot be shown as text',
    notMuttng,
  ),
  forward_attribution_intro: string(
    '----- Forwarded message from %f -----',
    'The line before an inline forwarded message',
    { ...notMuttng, expandos: 'index_format' },
  ),
  forward_attribution_trailer: string(
    '----- End forwarded message -----',
    'The line after an inline forwarded message',
    { ...notMuttng, expandos: 'index_format' },
  ),
  forward_decode: boolean(true, 'Turn a message into plain text when forwarding it inline', {
    names: { mutt: ['forward_decode', 'forw_decode'], neomutt: ['forward_decode', 'forw_decode'] },
  }),
  forward_decrypt: quadoption('yes', 'Whether an encrypted message is decrypted for forwarding', {
    names: { mutt: ['forward_decrypt', 'forw_decrypt'], neomutt: ['forward_decrypt', 'forw_decrypt'] },
    types: { muttng: 'boolean', neomutt: 'boolean' },
  }),
  forward_edit: quadoption('yes', 'Whether you edit the text when forwarding'),
  forward_format: string('[%a: %s]', 'The subject of a forwarded message', {
    names: { mutt: ['forward_format', 'forw_format'], neomutt: ['forward_format', 'forw_format'] },
    expandos: 'index_format',
  }),
  forward_quote: boolean(false, 'Quote an inline forwarded message as a reply would', {
    names: { mutt: ['forward_quote', 'forw_quote'], neomutt: ['forward_quote', 'forw_quote'] },
  }),
  forward_references: boolean(false, 'Thread a forwarded message under its original', neomuttOnly),
  header: boolean(false, "Quote the original's headers in a reply as well as its text"),
  honor_followup_to: quadoption('yes', 'Whether a group reply goes where Mail-Followup-To says'),
  ignore_list_reply_to: boolean(false, 'Disregard a Reply-To that only points back at the mailing list'),
  include: quadoption('ask-yes', 'Whether a reply quotes the original'),
  include_encrypted: boolean(false, 'Quote separately encrypted attachments in a reply too', notMuttng),
  include_onlyfirst: boolean(false, 'Quote only the first part of the original in a reply', {
    names: { neomutt: ['include_only_first', 'include_onlyfirst'] },
  }),
  indent_string: string('> ', 'The prefix of each quoted line in a reply', {
    names: { mutt: ['indent_string', 'indent_str'], neomutt: ['indent_string', 'indent_str'] },
    expandos: 'index_format',
  }),
  metoo: boolean(false, 'Keep your own addresses among the recipients of a reply', {
    names: { neomutt: ['me_too', 'metoo'] },
  }),
  mime_forward: quadoption('no', 'Whether a message is forwarded as an attachment rather than inline', {
    names: { mutt: ['mime_forward', 'mime_fwd'], neomutt: ['mime_forward', 'mime_fwd'] },
  }),
  mime_forward_decode: boolean(false, 'Turn a message into plain text when forwarding it as an attachment'),
  mime_forward_rest: quadoption(
    'yes',
    'Whether parts that cannot be shown as text are attached when you forward parts',
  ),
  post_indent_string: string('', 'The line after the quoted text in a reply', {
    names: {
      mutt: ['post_indent_string', 'post_indent_str'],
      neomutt: ['attribution_trailer', 'post_indent_str', 'post_indent_string'],
    },
    expandos: 'index_format',
  }),
  quote_empty: boolean(true, 'Put the quote prefix on empty lines too', muttngOnly),
  quote_quoted: boolean(false, 'Add just one more quote mark to lines that are already quoted', muttngOnly),
  reply_self: boolean(false, 'Address a reply to your own message to you, not to its recipients'),
  reply_to: quadoption('ask-yes', 'Whether a reply goes to the Reply-To address'),
  reply_with_xorig: boolean(false, 'Send a reply from the address in X-Original-To', neomuttOnly),
  reverse_name: boolean(false, 'Send a reply from whichever of your addresses received the original'),
  reverse_realname: boolean(true, 'With $reverse_name, also use the name that the original gave you', {
    names: { neomutt: ['reverse_real_name', 'reverse_realname'] },
  }),
  strip_was: boolean(false, 'Drop a trailing "(was: …)" from the subject of a reply', muttngOnly),
  strip_was_regex: regex(
    '\\([Ww][Aa][RrSs]: .*\\)[ ]*$',
    'Matches the part of a subject that $strip_was drops',
    muttngOnly,
  ),
};
