import type { CompletionItemKind } from 'vscode-languageserver-types';
import type { MuttrcDocument } from '../document.ts';
import type { Spot } from './spot.ts';

export interface Choice {
  label: string;
  kind: CompletionItemKind;
  /** What the innermost reader should see, where that is not the label. */
  text?: string;
  /** It is a whole word, which reads better in quotes than with backslashes. */
  whole?: boolean;
  detail?: string;
  /** Markdown. */
  documentation?: string;
  /** Lower comes first; the default is 1. */
  rank?: number;
}

/** Choices for a range of a spot's value, which takes in the mark. */
export interface Offer {
  start: number;
  end: number;
  choices: Choice[];
}

export type Completer = (spot: Spot, document: MuttrcDocument) => Offer[] | Promise<Offer[]>;

export const textBefore = ({ value, index }: Spot): string => value.text.slice(0, index);

/** Replaces `typed` characters before the cursor, and what `rest` matches after it. */
export function replacing({ value, index }: Spot, typed: number, rest: RegExp | undefined, choices: Choice[]): Offer {
  const after = rest?.exec(value.text.slice(index + 1))?.[0] ?? '';
  return { start: index - typed, end: index + 1 + after.length, choices };
}

/** Replaces the word around the cursor, which ends at any of the `separators`. */
export function word(spot: Spot, choices: Choice[], separators = ''): Offer[] {
  const { text } = spot.value;
  let start = spot.index;
  let end = spot.index + 1;
  while (start > 0 && !separators.includes(text.charAt(start - 1))) start--;
  while (end < text.length && !separators.includes(text.charAt(end))) end++;
  return [{ start, end, choices }];
}
