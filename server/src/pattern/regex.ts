// Users' regular expressions: POSIX extended syntax with the GNU additions, as mutt reads them.
import type { Parsed } from '../text/problem.ts';
import { type Analysis, analyse } from './regex/analyse.ts';
import { linearMatcher, type Matcher, nativeMatcher, type RegexMatch, timedMatcher } from './regex/matchers.ts';
import { parseRegex } from './regex/parse.ts';
import type { MatchRules, RegexNode } from './regex/syntax.ts';

export type { RegexMatch };

/** Matching throws a `UserError` rather than hang, which only backreferences, word anchors and huge counts can cause. */
export interface Regex {
  source: string;
  test(text: string): boolean;
  /** The leftmost, longest match that starts at or after `from`. `^` does not match at a later `from`. */
  exec(text: string, from?: number): RegexMatch | undefined;
}

export interface RegexOptions {
  /** `smart`, the default, ignores case unless the expression has a capital letter. */
  case?: 'smart' | 'ignore' | 'exact';
  /** `^` and `$` match at line breaks, and `.` and `[^x]` never match one. */
  multiline?: boolean;
}

/** Chooses a matcher for each text. Nothing is compiled until it is needed: a muttrc holds many unused expressions. */
class LazyRegex implements Regex {
  #quick?: Analysis & { matcher: Matcher };
  #bounded?: Matcher;
  readonly #root: RegexNode;
  readonly #rules: MatchRules;

  constructor(
    readonly source: string,
    root: RegexNode,
    rules: MatchRules,
  ) {
    this.#root = root;
    this.#rules = rules;
  }

  test(text: string): boolean {
    const { matcher, safeLength } = this.quick();
    return (text.length <= safeLength ? matcher : this.bounded()).test(text);
  }

  exec(text: string, from = 0): RegexMatch | undefined {
    if (from > text.length) return undefined;
    const { matcher, safeLength, firstIsLongest } = this.quick();
    if (text.length <= safeLength) {
      if (firstIsLongest) return matcher.exec(text, from);
      if (!matcher.test(text)) return undefined;
    }
    return this.bounded().exec(text, from);
  }

  private quick() {
    if (!this.#quick) {
      const analysis = analyse(this.#root, this.#rules);
      this.#quick = { ...analysis, matcher: nativeMatcher(this.#root, this.#rules, analysis.firstIsLongest) };
    }
    return this.#quick;
  }

  private bounded(): Matcher {
    this.#bounded ??= linearMatcher(this.#root, this.#rules) ?? timedMatcher(this.quick().matcher, this.source);
    return this.#bounded;
  }
}

export function compileRegex(source: string, options: RegexOptions = {}): Parsed<Regex | undefined> {
  const { value: root, problems } = parseRegex(source);
  const { case: mode = 'smart', multiline = false } = options;
  const ignoreCase = mode === 'ignore' || (mode === 'smart' && !/\p{Lu}/u.test(source));
  return { value: root && new LazyRegex(source, root, { ignoreCase, multiline }), problems };
}

/** An expression that matches exactly `text`. */
export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.|?*+()[\]{}]/g, '\\$&');
}
