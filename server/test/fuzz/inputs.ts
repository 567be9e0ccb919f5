// Seeded inputs: good samples that are cut, spliced, salted with a format's own words, and repeated at length.
export interface Recipe {
  samples: string[];
  words: string[];
}

const MAX_BYTES = 2 ** 17;
const awkward = ['\0', '\r', '\n', '\r\n', '\t', ' ', '\xff', '\xc3', '\xef\xbb\xbf', '\x1b[2J', '\\', '"', "'"];
const numbers = ['0', '-1', '4294967296', '99999999999999999999', '1e9'];
const inherited = ['constructor', '__proto__', 'toString'];

export function dice(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1) || 1;
  return (sides: number) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % sides;
  };
}

/** One character stands for each byte. */
export function mutated(text: string, { samples, words }: Recipe, roll: (sides: number) => number): string {
  const pick = (list: string[]) => list[roll(list.length)];
  const word = () => pick([words, words, words, words, awkward, numbers, inherited][roll(7)]);
  for (let steps = 1 + roll(6); steps > 0; steps--) {
    const start = roll(text.length + 1);
    const end = Math.min(text.length, start + roll(1 + roll(24)));
    const piece = [
      () => '',
      word,
      word,
      () => word() + text.slice(start, end),
      () => word() + word() + word(),
      () => String.fromCharCode(roll(256)),
      () => pick(samples).slice(roll(40), roll(200)),
      // Time that grows faster than the input shows only at length.
      () => (roll(2) ? word() + (roll(2) ? word() : '') : text.slice(start, end)).repeat(roll(8) ? roll(40) : 30_000),
    ][roll(8)]();
    text = text.slice(0, start) + piece.slice(0, MAX_BYTES) + (roll(30) ? text.slice(end) : '');
  }
  return text;
}

export function inputFor(recipe: Recipe, seed: number): string {
  const roll = dice(seed);
  return mutated(recipe.samples[roll(recipe.samples.length)], recipe, roll);
}
