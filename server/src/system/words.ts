// Bytes read four at a time. For a header or a line of mail that is quicker than a call into Node.

const MAX_REMEMBERED_BYTES = 2 ** 22;

let latestBytes: Uint8Array = new Uint8Array(0);
let latestWords = new DataView<ArrayBufferLike>(new ArrayBuffer(0));

/** A view of just these bytes. Making one is slow, so a scan passes the same `bytes` with different positions. */
export function wordsOf(bytes: Uint8Array): DataView {
  if (bytes === latestBytes) return latestWords;
  const { buffer } = bytes;
  const words = new DataView(buffer, bytes.byteOffset, bytes.length);
  // A large message must not be kept alive for this.
  if (buffer.byteLength <= MAX_REMEMBERED_BYTES) [latestBytes, latestWords] = [bytes, words];
  return words;
}

/** Returns the position after the copy. */
export function copyWords(source: DataView, start: number, end: number, target: DataView, position: number): number {
  let from = start;
  let to = position;
  for (; from + 4 <= end; from += 4, to += 4) target.setInt32(to, source.getInt32(from, true), true);
  while (from < end) target.setUint8(to++, source.getUint8(from++));
  return to;
}
