/** Up to this size, a string is quicker than a native call for each line. */
const SMALL_BYTES = 65_536;

/** IMAP sends CRLF; mailboxes on disk and the programs that mail is piped to expect LF. */
export function withLf(bytes: Buffer): Buffer {
  if (bytes.length <= SMALL_BYTES) return Buffer.from(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
  const result = Buffer.allocUnsafe(bytes.length);
  let length = 0;
  let start = 0;
  for (let end = bytes.indexOf('\r\n'); end >= 0; end = bytes.indexOf('\r\n', start)) {
    length += bytes.copy(result, length, start, end);
    start = end + 1;
  }
  return result.subarray(0, length + bytes.copy(result, length, start));
}
