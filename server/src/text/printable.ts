const unprintable = /[\p{Cc}\p{Cs}\u2028\u2029\p{Bidi_Control}\ufeff]/gu;
const spacing = /[\t\n\r\u2028\u2029]/;
const dropped = /[\p{Bidi_Control}\ufeff]/u;

/** Makes text safe to show on one line: it can neither break the line, steer a terminal nor reorder its neighbours. */
export function printable(text: string): string {
  return text.replace(unprintable, (character) => {
    if (spacing.test(character)) return ' ';
    return dropped.test(character) ? '' : '\ufffd';
  });
}
