/** The headers that are worth typing into a draft, the likeliest first. */
export const knownHeaders: Record<string, string> = {
  To: 'The recipients',
  Cc: 'Who gets a copy',
  Bcc: 'Who gets a copy that the others do not see',
  Attach: 'A file to attach, and then its description',
  Subject: 'What the message is about',
  From: 'The sender',
  'Reply-To': 'Where replies should go',
  Fcc: 'The mailbox for your own copy',
  Pgp: 'E to encrypt, S to sign, I for inline PGP, C for neither',
  Smime: 'E to encrypt, S to sign, C for neither',
  Mix: 'The Mixmaster remailers to send through',
  'Mail-Followup-To': 'Where replies to the list should go',
  'In-Reply-To': 'The Message-ID of the message that this answers',
  Newsgroups: 'The newsgroups to post this to',
  'Followup-To': 'The newsgroups where follow-ups should go, or poster',
  Organization: "The sender's organisation",
  Importance: 'high, normal or low',
  'Disposition-Notification-To': 'Who asks to be told when the message is read',
};

export const holdsAddresses = (name: string): boolean =>
  /^(?:to|cc|bcc|from|sender|reply-to|mail-(?:followup|reply)-to|disposition-notification-to)$/i.test(name);
