import type { Config } from '../muttrc/config.ts';
import type { Range } from '../text/problem.ts';

/** Where a body first speaks of an attachment. Quoted lines and the signature are not the user's promise. */
export function attachmentMention(body: string, config: Config): Range | undefined {
  const [keyword, quote] = [config.regex('abort_noattach_regexp'), config.regex('quote_regexp')];
  let lineStart = 0;
  for (const line of body.split('\n')) {
    if (/^-- \r?$/.test(line)) break;
    const match = quote?.exec(line)?.start === 0 ? undefined : keyword?.exec(line);
    if (match) return { start: lineStart + match.start, end: lineStart + match.end };
    lineStart += line.length + 1;
  }
  return undefined;
}
