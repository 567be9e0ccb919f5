/** One muttrc word that reads back as `text`, and in which nothing is expanded. It serves in patterns as well. */
export function quoteWord(text: string): string {
  if (/^[\w@%+=:,./~*-]+$/.test(text)) return text;
  if (!/['\r\n]/.test(text)) return `'${text}'`;
  return `"${text
    .replaceAll(/[\\"$`]/g, '\\$&')
    .replaceAll('\r', '\\r')
    .replaceAll('\n', '\\n')}"`;
}
