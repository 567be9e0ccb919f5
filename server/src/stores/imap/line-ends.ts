/** IMAP sends CRLF; mailboxes on disk and the programs that mail is piped to expect LF. */
export function withLf(bytes: Buffer): Buffer {
  const result = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  let start = 0;
  for (let end = bytes.indexOf('\r\n'); end >= 0; end = bytes.indexOf('\r\n', start)) {
    length += bytes.copy(result, length, start, end);
    start = end + 1;
  }
  return result.subarray(0, length + bytes.copy(result, length, start));
}
