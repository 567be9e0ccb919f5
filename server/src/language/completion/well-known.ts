// Words that no catalog holds, since any other is as valid.
const words = (text: string) => text.split(/\s+/);

export const headerNames = words(`Bcc Cc Content-Type Date From In-Reply-To List-Id List-Unsubscribe Mail-Followup-To
  Message-ID Newsgroups Organization Received References Reply-To Return-Path Sender Subject To User-Agent X-Label X-Mailer`);

export const mimeTypes = words(`application/ics application/octet-stream application/pdf application/pgp-signature
  application/pkcs7-signature image/* message/rfc822 multipart/mixed multipart/related text/calendar text/enriched
  text/html text/plain`);

export const charsets = words(`big5 euc-jp euc-kr gb18030 iso-2022-jp iso-8859-1 iso-8859-2 iso-8859-15 koi8-r shift_jis
  us-ascii utf-8 windows-1251 windows-1252`);

export const dispositions = {
  '+A': 'count these attachments',
  '-A': 'do not count these attachments',
  '+I': 'count these inline parts',
  '-I': 'do not count these inline parts',
};
