// Written by `npm run format` from the calls that read each variable.
export const actingVariables = new Set(
  `
ascii_chars assumed_charset collapse_all collapse_flagged collapse_unread config_charset count_alternatives
crypt_chars date_format default_hook delete duplicate_threads flag_chars flag_safe folder from from_chars
hide_limited hide_missing hide_thread_subject hide_top_limited hide_top_missing history honor_disposition hostname
idn_decode index_format mail_check maildir_header_cache_verify maildir_trash mark_old markers max_display_recips
mbox menu_context narrow_tree pager_context pager_format pager_skip_quoted_context pager_stop quit quote_regexp
read_only record reflow_space_quotes reflow_text reflow_wrap reply_regexp resolve reverse_alias save_address score
search_context simple_search size_show_bytes size_show_fractions size_show_mb size_units_on_left smart_wrap smileys
sort sort_aux sort_re sort_thread_groups spam_separator spoolfile status_chars status_format strict_threads
thorough_search thread_received to_chars toggle_quoted_show_levels trash uncollapse_jump uncollapse_new use_threads
weed wrap wrap_search wrapmargin
`.split(/\s/),
);
