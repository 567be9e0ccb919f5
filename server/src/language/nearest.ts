// Which of some names a misspelt word was meant to be.
const maxSuggestions = 3;

/** Edits between two words, where swapping two neighbours counts as one. */
function distance(a: string, b: string): number {
  let [before, above]: [number[], number[]] = [[], Array.from({ length: b.length + 1 }, (_, index) => index)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const replaced = (above[j - 1] ?? 0) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swapped = j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? (before[j - 2] ?? 0) + 1 : replaced;
      row[j] = Math.min(replaced, swapped, (above[j] ?? 0) + 1, (row[j - 1] ?? 0) + 1);
    }
    [before, above] = [above, row];
  }
  return above[b.length] ?? 0;
}

const fold = (word: string) => word.toLowerCase().replaceAll('-', '_');

function lettersOf(word: string): number {
  let bits = 0;
  for (let at = 0; at < word.length; at++) bits |= 1 << (word.charCodeAt(at) & 31);
  return bits;
}

function countBits(bits: number): number {
  let count = 0;
  for (let rest = bits; rest !== 0; rest &= rest - 1) count++;
  return count;
}

export class Vocabulary {
  readonly #entries: { name: string; folded: string; letters: number }[];

  constructor(names: Iterable<string>) {
    this.#entries = [...new Set(names)].map((name) => ({ name, folded: fold(name), letters: lettersOf(fold(name)) }));
  }

  /** The closest names, or none if even those are far. Case is free, and so is `-` for `_`. */
  nearest(word: string): string[] {
    const wanted = fold(word);
    const has = lettersOf(wanted);
    let least = Math.min(3, Math.floor((wanted.length + 3) / 5));
    let found: string[] = [];
    for (const { name, folded, letters } of this.#entries) {
      // An edit adds at most one letter and takes at most one away, which rules out most names cheaply.
      if (name === word || Math.abs(folded.length - wanted.length) > least) continue;
      if (countBits(letters & ~has) > least || countBits(has & ~letters) > least) continue;
      const edits = distance(wanted, folded);
      if (edits < least) [least, found] = [edits, []];
      if (edits === least) found.push(name);
    }
    return found.slice(0, maxSuggestions);
  }
}
