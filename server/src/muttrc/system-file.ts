/** Read before the user's files, unless `-n` is given. It must load under every dialect. */
export const systemFile = `
set sort=threads sort_aux=last-date-received
unset markers
set imap_idle imap_condstore imap_qresync

ignore *
unignore from: to: cc: bcc: reply-to: newsgroups: date: subject:
hdr_order From: To: Cc: Bcc: Reply-To: Newsgroups: Date: Subject:

alternative_order text/plain text/enriched text/html

# Count what a person would call an attachment: not signatures, and not the text of the message.
attachments +A */.*
attachments -A text/x-vcard application/pgp.* application/(x-)?pkcs7-.* message/external-body
attachments +I text/plain
attachments -I message/external-body
`;
