/** A message's flags, as bits. A message that is neither `Seen` nor `Old` is new. */
export const Flag = {
  Seen: 1,
  Old: 2,
  Replied: 4,
  Flagged: 8,
  Deleted: 16,
  Draft: 32,
  Passed: 64,
  /** Never stored. */
  Tagged: 128,
} as const;

/** One of the bits of `Flag`, or several of them joined with `|`. */
export type Flag = number;

/** Old means "still unread", so a message is never both `Seen` and `Old`. */
export const settled = (flags: Flag): Flag => (flags & Flag.Seen ? flags & ~Flag.Old : flags);

/** How a format spells flags. */
export type FlagLetters = Readonly<Record<string, Flag>>;

export function flagsFromLetters(text: string, letters: FlagLetters): Flag {
  let flags = 0;
  for (const letter of text) flags |= letters[letter] ?? 0;
  return flags;
}

/** `text` changed to spell `flags`. Letters that are not ours stay. */
export function respell(text: string, flags: Flag, letters: FlagLetters): string {
  const kept = Array.from(text).filter((letter) => !letters[letter] || flags & letters[letter]);
  const missing = flags & ~flagsFromLetters(text, letters);
  return [...kept, ...Object.keys(letters).filter((letter) => missing & (letters[letter] ?? 0))].join('');
}
