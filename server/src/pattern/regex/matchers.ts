// The two matchers that a library provides.
import { RE2JS, RE2JSSyntaxException } from 're2js';
import { contains, type Matcher, type MatchRules, type RegexNode, sizeOf } from './syntax.ts';
import { isWordAnchor, nativeFlags, translate } from './translate.ts';

/** RE2 compiles larger trees slowly. */
const maxRe2Size = 500;

/** RegExp itself is by far the quickest, but is safe and right only where the `Analysis` says so. */
export function nativeMatcher(root: RegexNode, rules: MatchRules): Matcher {
  const expression = new RegExp(translate(root, 'native', rules), `g${nativeFlags(rules)}`);
  return {
    test(text) {
      expression.lastIndex = 0;
      return expression.test(text);
    },
    exec(text, from) {
      expression.lastIndex = from;
      const groups = expression.exec(text);
      return groups ? { start: groups.index, end: groups.index + groups[0].length, groups: [...groups] } : undefined;
    },
  };
}

/** RE2 takes time in proportion to the text. Undefined for an expression that it cannot run. */
export function re2Matcher(root: RegexNode, rules: MatchRules): Matcher | undefined {
  if (sizeOf(root) > maxRe2Size) return undefined;
  if (contains(root, (node) => isWordAnchor(node) || node.type === 'backreference')) return undefined;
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
