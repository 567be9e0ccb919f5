import { inert } from '../inert-reasons.ts';
import { muttOnly, muttngOnly, neomuttOnly, notMuttng, notNeomutt } from '../spellings.ts';
import { boolean, command, count, number, regex, string } from '../variable-spec.ts';

export const pagerVariables = {
  allow_ansi: boolean(false, 'Turn ANSI colour codes in messages into colours'),
  assumed_charset: string('', 'The character sets to try for mail that does not declare one', {
    defaults: { muttng: 'us-ascii' },
    separator: ':',
  }),
  display_filter: command('', 'A shell command that each message passes through before it is shown'),
  header_color_partial: boolean(false, 'Colour only the matching part of a header, not all of it', notMuttng),
  honor_disposition: boolean(false, 'Do not show parts inline when they are marked as attachments', notMuttng),
  idn_decode: boolean(true, 'Show international domain names in their own script', { names: { muttng: ['use_idn'] } }),
  ignore_linear_white_space: boolean(
    false,
    'Shrink the white space around an encoded word in a header to one space',
    muttOnly,
  ),
  implicit_autoview: boolean(false, 'Show any part inline that has a copiousoutput entry in mailcap', {
    names: { neomutt: ['implicit_auto_view', 'implicit_autoview'] },
  }),
  markers: boolean(true, 'Start each wrapped continuation line with a plus sign'),
  max_display_recips: count(0, 'The most To, Cc and Bcc lines that a weeded header shows; 0 shows all', muttngOnly),
  max_line_length: count(0, 'The widest that format=flowed text is shown; 0 fills the window', muttngOnly),
  pager: command('builtin', 'The program that shows messages, or builtin', { inert: 'messages open in the editor' }),
  pager_context: count(0, 'Lines of the previous page that stay in view when you turn a page'),
  pager_format: string('-%Z- %C/%m: %-20.20n   %s%*  -- (%P)', "The layout of the pager's status line", {
    defaults: { muttng: '-%Z- %C/%m: %-20.20n   %s' },
    expandos: 'index_format',
  }),
  pager_index_lines: count(0, 'Rows of the index that stay in view above an open message', {
    inert: 'the editor arranges the windows',
  }),
  pager_read_delay: count(0, 'Seconds that a message must stay open before it counts as read', neomuttOnly),
  pager_skip_quoted_context: count(0, 'Quoted lines that stay in view after skip-quoted', {
    ...notMuttng,
    names: { neomutt: ['pager_skip_quoted_context', 'skip_quoted_offset'] },
  }),
  pager_stop: boolean(false, 'Stay at the end of a message instead of paging on to the next'),
  preferred_languages: string('', 'The languages to prefer in a multipart/multilingual message', {
    ...neomuttOnly,
    separator: ',',
  }),
  prompt_after: boolean(true, 'Wait for a command after an external pager ends', {
    inert: 'messages open in the editor',
  }),
  quote_regexp: regex('^([ \t]*[|>:}#])+', 'Matches the prefix of a quoted line', {
    names: { neomutt: ['quote_regex', 'quote_regexp'] },
  }),
  reflow_space_quotes: boolean(true, 'Put spaces between the quote marks of format=flowed text', notMuttng),
  reflow_text: boolean(true, 'Re-wrap the paragraphs of format=flowed text', notMuttng),
  reflow_wrap: number(78, 'The width of re-wrapped paragraphs; a negative number is a right margin', notMuttng),
  search_context: count(0, 'Lines that stay in view above a match in the pager', notMuttng),
  show_multipart_alternative: string(
    '',
    'Set to info to list the other versions of a multipart/alternative message',
    neomuttOnly,
  ),
  smart_wrap: boolean(true, 'Wrap long lines between words'),
  smileys: regex(
    '(>From )|(:[-^]?[][)(><}{|/DP])',
    'Matches lines that look quoted but are not, such as one that starts with a smiley',
  ),
  strict_mime: boolean(true, 'Hold messages to the MIME rules rather than guessing a missing character set', {
    ...muttngOnly,
    inert: 'a missing character set is always guessed',
  }),
  stuff_quoted: boolean(false, 'Put a space after the quote marks of format=flowed text', {
    ...muttngOnly,
    inert: 'a space always follows the quote marks',
  }),
  tilde: boolean(false, 'Fill the space below a short message with tildes', { inert: inert.screen }),
  toggle_quoted_show_levels: count(0, 'Levels of quoting that toggle-quoted leaves in view', neomuttOnly),
  weed: boolean(true, 'Hide the headers that ignore names'),
  wrap: number(0, 'The width at which the pager wraps; a negative number is a right margin', notMuttng),
  wrapmargin: number(0, 'The right margin of the pager, an older way to set $wrap', notNeomutt),
};
