// The ways to run an expression. All give the leftmost match and, from there, the longest.
import { createContext, Script } from 'node:vm';
import { RE2JS, RE2JSSyntaxException } from 're2js';
import { errorCode, UserError } from '../../system/user-error.ts';
import type { MatchRules, RegexNode } from './syntax.ts';
import { fitsRe2, nativeFlags, translate } from './translate.ts';

const regexTimeoutMs = 500;

export interface RegexMatch {
  start: number;
  end: number;
  /** `[0]` is the whole match. */
  groups: (string | undefined)[];
}

export interface Matcher {
  test(text: string): boolean;
  /** The text before `from` still counts for `^` and for word anchors. */
  exec(text: string, from: number): RegexMatch | undefined;
}

function run(expression: RegExp, text: string, from: number): RegexMatch | undefined {
  expression.lastIndex = from;
  const groups = expression.exec(text);
  return groups ? { start: groups.index, end: groups.index + groups[0].length, groups: [...groups] } : undefined;
}

/** RegExp itself: the quickest, but it backtracks, so some texts can keep it busy for ever. */
export function nativeMatcher(root: RegexNode, rules: MatchRules, firstIsLongest: boolean): Matcher {
  const source = translate(root, 'native', rules);
  const flags = nativeFlags(rules);
  const expression = new RegExp(source, `g${flags}`);
  return {
    test(text) {
      expression.lastIndex = 0;
      return expression.test(text);
    },
    exec(text, from) {
      let match = run(expression, text, from);
      while (match && !firstIsLongest && match.end < text.length) {
        // A longer match is one that leaves fewer characters after it.
        const rest = Array.from(text.slice(match.end)).length;
        const longer = run(new RegExp(`(?:${source})(?![^]{${rest}})`, `y${flags}`), text, match.start);
        if (!longer) break;
        match = longer;
      }
      return match;
    },
  };
}

/** RE2 takes time in proportion to the text. Undefined for what it lacks: backreferences, word anchors, huge counts. */
export function linearMatcher(root: RegexNode, rules: MatchRules): Matcher | undefined {
  if (!fitsRe2(root)) return undefined;
  let expression: RE2JS;
  try {
    const flags = RE2JS.LONGEST_MATCH | (rules.ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
    expression = RE2JS.compile(translate(root, 're2', rules), flags);
  } catch (error) {
    if (error instanceof RE2JSSyntaxException) return undefined;
    throw error;
  }
  return {
    test: (text) => expression.test(text),
    exec(text, from) {
      const matcher = expression.matcher(text);
      if (!matcher.find(from)) return undefined;
      const groups = Array.from({ length: matcher.groupCount() + 1 }, (_, n) => matcher.group(n) ?? undefined);
      return { start: matcher.start(), end: matcher.end(), groups };
    },
  };
}

let timer: { script: Script; context: { work?: () => unknown } } | undefined;

/** Stops a matcher that takes too long. A script's timeout is the only way to interrupt RegExp. */
export function timedMatcher(matcher: Matcher, source: string): Matcher {
  const timed = <T>(work: () => T): T => {
    timer ??= { script: new Script('work()'), context: createContext({}) };
    timer.context.work = work;
    try {
      return timer.script.runInContext(timer.context, { timeout: regexTimeoutMs });
    } catch (error) {
      if (errorCode(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT' && !(error instanceof RangeError)) throw error;
      throw new UserError(
        `The regular expression ${source} takes too long. Simplify its repeats, or drop its backreferences and word anchors.`,
      );
    } finally {
      timer.context.work = undefined;
    }
  };
  return {
    test: (text) => timed(() => matcher.test(text)),
    exec: (text, from) => timed(() => matcher.exec(text, from)),
  };
}
