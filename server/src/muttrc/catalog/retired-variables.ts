import type { Dialect } from '../../text/dialect.ts';
import { findVariable, nameIn, type VariableName, variableDialects } from './variables.ts';

export interface RetiredVariable {
  /** What the dialect now calls it, if it has a successor. */
  replacement?: string;
  /** The old variable's value would mean nothing to its successor. */
  takesOtherValues?: boolean;
  /** The dialect's own program still accepts the name, and ignores it. Otherwise it reports an error. */
  tolerated: boolean;
}

/** Names that Mutt-ng once had and that no dialect has kept as a synonym. */
const muttngRenames = new Map<string, VariableName>([
  ['imap_force_ssl', 'ssl_force_tls'],
  ['list_reply', 'force_list_reply'],
  ['mime_subject', 'nntp_mime_subject'],
  ['shorten_hierarchy', 'sidebar_shorten_hierarchy'],
  ['smime_sign_as', 'smime_default_key'],
  ['smtp_envelope_from', 'envelope_from_address'],
]);

/** Names that Mutt-ng dropped while mutt or NeoMutt kept them, so the catalog knows what they stand for. */
const muttngDropped = new Set(
  `ask_followup_to ask_x_comment_to catchup_newsgroup edit_hdrs followup_to_poster forw_decode forw_decrypt forw_format
  forw_quote group_index_format hdr_format indent_str inews mime_fwd msg_format news_cache_dir news_server newsrc
  nntp_poll pgp_auto_traditional pgp_autoencrypt pgp_autosign pgp_create_traditional pgp_replyencrypt pgp_replysign
  pgp_replysignencrypted pgp_verify_sig post_indent_str post_moderated print_cmd save_unsubscribed show_new_news
  show_only_unread x_comment_to`.split(/\s+/),
);

const neomuttDeprecated = new Map<string, VariableName | undefined>([
  ['cursor_overlay', undefined],
  ['escape', undefined],
  ['header_cache_compress', 'header_cache_compress_method'],
  ['header_cache_pagesize', undefined],
  ['ignore_linear_white_space', undefined],
  ['mime_subject', undefined],
  ['mix_entry_format', undefined],
  ['mixmaster', undefined],
  ['pgp_encrypt_self', 'pgp_self_encrypt'],
  ['smime_encrypt_self', 'smime_self_encrypt'],
  ['ssl_use_sslv2', undefined],
  ['ssl_use_sslv3', undefined],
  ['ssl_use_tlsv1', undefined],
  ['ssl_use_tlsv1_1', undefined],
  ['vfolder_format', 'folder_format'],
  ['visual', 'editor'],
]);

/** A name that the dialect once had and has since renamed or removed. */
export function findRetiredVariable(name: string, dialect: Dialect): RetiredVariable | undefined {
  if (dialect === 'neomutt' && neomuttDeprecated.has(name)) {
    const successor = neomuttDeprecated.get(name);
    const takesOtherValues = name === 'header_cache_compress' || undefined;
    return { replacement: successor && nameIn(successor, dialect), takesOtherValues, tolerated: true };
  }
  if (dialect !== 'muttng' || variableDialects(name).includes(dialect)) return undefined;
  const successor = muttngDropped.has(name) ? findVariable(name)?.name : muttngRenames.get(name);
  return successor && { replacement: nameIn(successor, dialect), tolerated: false };
}
