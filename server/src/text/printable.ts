// The classes Cc, Cs and Bidi_Control, written out because looking them up slows every start.
const unprintable = /[\0-\x1f\x7f-\x9f\ud800-\udfff\u2028\u2029\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]/gu;
const spacing = /[\t\n\r\u2028\u2029]/;
const dropped = /[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]/;

/** Makes text safe to show on one line: it can neither break the line, steer a terminal nor reorder its neighbours. */
export function printable(text: string): string {
  return text.replace(unprintable, (character) => {
    if (spacing.test(character)) return ' ';
    return dropped.test(character) ? '' : '\ufffd';
  });
}
