import { printable } from '../../text/printable.ts';

const backticksAround = (text: string, least: number) =>
  '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), least));

/** Text from a file always goes in code, so that it cannot become a link or an image. */
export function code(text: string): string {
  const fence = backticksAround(text, 1);
  const padding = /^`|`$/.test(text) ? ' ' : '';
  return `${fence}${padding}${printable(text)}${padding}${fence}`;
}

export function codeBlock(text: string, language = 'muttrc'): string {
  const fence = backticksAround(text, 3);
  return `${fence}${language}\n${printable(text)}\n${fence}`;
}

/** A catalog's summary, with the syntax that it mentions set as code. */
export function prose(summary: string): string {
  return summary.replace(/\$\w+|%[\w@]+|\S*[*<>[\]\\]\S*/g, code);
}

export const sentence = (summary: string): string => `${prose(summary)}.`;

export function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

/** "a, b and c". */
export function listed(words: readonly string[], conjunction = 'and'): string {
  return words.length < 2 ? words.join('') : `${words.slice(0, -1).join(', ')} ${conjunction} ${words.at(-1)}`;
}
