import type { Link } from './page-line.ts';

const linkPattern = /\b(?:https?:\/\/|ftp:\/\/|mailto:|www\.(?=[\w-]+\.))[^\s<>"]+/giu;
const openers: Record<string, string> = { ')': '(', ']': '[', '}': '{' };

/** Leaves out punctuation that belongs to the sentence. A closing bracket stays if the link opened it. */
function withoutPunctuation(text: string): string {
  let end = text.length;
  while (end > 0) {
    const last = text.charAt(end - 1);
    const opener = openers[last];
    if (opener ? text.lastIndexOf(opener, end) > text.lastIndexOf(last, end - 2) : !".,;:!?'*_’”»。".includes(last))
      break;
    end--;
  }
  return text.slice(0, end);
}

/** The web and mail addresses that are written out in `text`. */
export function bareLinks(text: string): Link[] {
  return Array.from(text.matchAll(linkPattern), (match) => {
    const written = withoutPunctuation(match[0]);
    const target = /^www\./i.test(written) ? `https://${written}` : written;
    return { start: match.index, end: match.index + written.length, target };
  });
}
