import type { Regex } from '../pattern/regex.ts';

/** Regexes, each held once and named by its source. */
export class RegexSet {
  readonly #regexes = new Map<string, Regex>();

  add(regex: Regex): void {
    this.#regexes.set(regex.source.toLowerCase(), regex);
  }

  /** `*` removes all. */
  remove(source: string): void {
    if (source === '*') this.#regexes.clear();
    else this.#regexes.delete(source.toLowerCase());
  }

  copyFrom(other: RegexSet): void {
    for (const regex of other.#regexes.values()) this.add(regex);
  }

  matches(text: string): boolean {
    for (const regex of this.#regexes.values()) if (regex.test(text)) return true;
    return false;
  }
}

/** Addresses that match one set of regexes, less those that match another. */
export class AddressFilter {
  readonly included = new RegexSet();
  readonly excluded = new RegexSet();

  include(regex: Regex): void {
    this.excluded.remove(regex.source);
    this.included.add(regex);
  }

  copyFrom(other: AddressFilter): void {
    this.included.copyFrom(other.included);
    this.excluded.copyFrom(other.excluded);
  }

  has(address: string): boolean {
    return this.included.matches(address) && !this.excluded.matches(address);
  }
}

interface Group {
  addresses: Set<string>;
  regexes: RegexSet;
}

export class Groups {
  readonly #groups = new Map<string, Group>();

  has(name: string, address: string): boolean {
    const group = this.#groups.get(name);
    return group !== undefined && (group.addresses.has(address.toLowerCase()) || group.regexes.matches(address));
  }

  /** The group of that name, made if there is none. Its addresses are in lower case. */
  named(name: string): Group {
    const group = this.#groups.get(name) ?? { addresses: new Set<string>(), regexes: new RegexSet() };
    this.#groups.set(name, group);
    return group;
  }

  copyFrom(other: Groups): void {
    for (const [name, { addresses, regexes }] of other.#groups) {
      const group = this.named(name);
      for (const address of addresses) group.addresses.add(address);
      group.regexes.copyFrom(regexes);
    }
  }

  delete(name: string): void {
    this.#groups.delete(name);
  }
}

/** The addresses of a list without their names and comments, in lower case. */
export function bareAddresses(list: string): string[] {
  return list
    .replace(/"(?:[^"\\]|\\.)*"|\([^()]*\)/g, '')
    .split(/[,;]/)
    .map((entry) => (/<([^<>]*)>/.exec(entry)?.[1] ?? entry.slice(entry.indexOf(':') + 1)).trim().toLowerCase())
    .filter(Boolean);
}
