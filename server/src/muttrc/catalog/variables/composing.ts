import { inert } from '../inert-reasons.ts';
import { muttOnly, muttngOnly, neomuttOnly, notMuttng, notNeomutt } from '../spellings.ts';
import { boolean, command, count, path, quadoption, regex, string } from '../variable-spec.ts';

export const composingVariables = {
  abort_noattach: quadoption('no', 'Whether to stop a message that mentions an attachment but has none'),
  abort_noattach_regexp: regex('attach', 'Matches the words that suggest a message should have an attachment', {
    names: {
      muttng: ['attach_remind_regexp'],
      neomutt: ['abort_noattach_regex', 'abort_noattach_regexp', 'attach_keyword'],
    },
    defaults: { neomutt: '\\<(attach|attached|attachments?)\\>' },
  }),
  abort_nosubject: quadoption('ask-yes', 'Whether to give up on a message that has no subject'),
  abort_unmodified: quadoption('yes', 'Whether to give up on a draft that you left unchanged'),
  askbcc: boolean(false, 'Ask for Bcc recipients when starting a message', {
    names: { neomutt: ['ask_bcc', 'askbcc'] },
  }),
  askcc: boolean(false, 'Ask for Cc recipients when starting a message', { names: { neomutt: ['ask_cc', 'askcc'] } }),
  autoedit: boolean(false, 'Go straight to the text of a new message, without asking for recipients or subject', {
    names: { neomutt: ['auto_edit', 'autoedit'] },
  }),
  background_confirm_quit: boolean(
    true,
    'Ask before quitting while drafts are being edited in the background',
    muttOnly,
  ),
  background_edit: boolean(false, 'Keep reading mail while the editor runs', { ...muttOnly, inert: inert.edit }),
  background_format: string('%10S %7p %s', 'The layout of each row in the list of background drafts', {
    ...muttOnly,
    expandos: 'background_format',
  }),
  compose_confirm_detach_first: boolean(
    true,
    'Ask before detaching the first part, which is usually the text',
    notMuttng,
  ),
  compose_format: string(
    '-- Mutt: Compose  [Approx. msg size: %l   Atts: %a]%>-',
    "The layout of the compose view's status line",
    {
      defaults: {
        muttng: '-- Mutt-ng: Compose  [Approx. msg size: %l   Atts: %a]%>-',
        neomutt: '-- NeoMutt: Compose  [Approx. msg size: %l   Atts: %a]%>-',
      },
      expandos: 'compose_format',
    },
  ),
  compose_preview_above_attachments: boolean(false, 'Put the preview of a draft above its attachments', {
    ...neomuttOnly,
    inert: inert.edit,
  }),
  compose_preview_min_rows: count(5, "The fewest rows worth showing a draft's preview in", {
    ...neomuttOnly,
    inert: inert.edit,
  }),
  compose_show_preview: boolean(true, "Show a draft's text in the compose view", { ...neomuttOnly, inert: inert.edit }),
  compose_show_user_headers: boolean(true, 'Show your own extra headers in the compose view', neomuttOnly),
  confirm_empty_to: boolean(false, 'Ask before sending a message that has no To recipient', neomuttOnly),
  content_type: string('text/plain', 'The MIME type of the text that you write'),
  delete_space: boolean(false, 'Send format=flowed text with DelSp=yes', muttngOnly),
  edit_headers: boolean(false, "Put a draft's headers above its text for editing", {
    inert: 'a draft always shows its headers',
    names: { mutt: ['edit_headers', 'edit_hdrs'], neomutt: ['edit_headers', 'edit_hdrs'] },
  }),
  editor: command('', 'The program that edits drafts', { inert: inert.edit }),
  editor_headers: string(
    'From: To: Cc: Bcc: Subject: Reply-To: Newsgroups: Followup-To: X-Comment-To:',
    'The headers that a draft shows for editing',
    muttngOnly,
  ),
  escape: string('~', "The character that starts a command in mutt's own line editor", {
    ...notNeomutt,
    inert: inert.edit,
  }),
  greeting: string('', 'A line that opens each new message', { ...neomuttOnly, expandos: 'greeting' }),
  hdrs: boolean(true, 'Add the headers from my_hdr to new messages'),
  ispell: command('ispell', "The shell command that checks a draft's spelling", {
    names: { neomutt: ['spelling_command', 'ispell'] },
  }),
  postpone: quadoption('ask-yes', 'Whether a draft that you leave is kept for later'),
  postponed: path('~/postponed', 'The mailbox that holds postponed drafts'),
  recall: quadoption('ask-yes', 'Whether starting a message offers a postponed draft first'),
  resume_draft_files: boolean(
    false,
    'Treat a draft given with -H as finished, adding no signature and running no hooks',
    notMuttng,
  ),
  resume_edited_draft_files: boolean(true, 'Mark a draft file once it is edited, so that it is resumed as it stands', {
    ...notMuttng,
    inert: 'a draft given with -H is only read',
  }),
  sig_dashes: boolean(true, 'Put the "-- " line before your signature'),
  sig_on_top: boolean(false, 'Put your signature above the quoted text'),
  signature: path('~/.signature', 'The file that holds your signature, or a command if it ends in a bar'),
  signoff_string: string('', 'A closing line that goes before your signature', muttngOnly),
  strict_mailto: boolean(
    true,
    'Trust the headers in a mailto: link; otherwise they get the prefix X-Mailto-',
    muttngOnly,
  ),
  text_flowed: boolean(false, 'Send plain text as format=flowed'),
  tmpdraftdir: path('', 'The directory for drafts while you write them', {
    inert: 'drafts are kept in $XDG_STATE_HOME/lurcher, where they survive a restart',
    ...notMuttng,
    names: { neomutt: ['tmp_draft_dir', 'tmpdraftdir'] },
    defaults: { neomutt: '/var/tmp' },
  }),
  visual: command('', "The program that ~v starts from mutt's own line editor", { ...notNeomutt, inert: inert.edit }),
};
