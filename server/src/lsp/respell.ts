/**
 * Changes the URIs in an answer, whether keys or values. An editor that knows a file through a link, or escapes its
 * name differently, would otherwise apply an edit to a second copy.
 */
export function respell<T>(answer: T, names: Map<string, string>): T {
  if (names.size === 0) return answer;
  const walk = (value: unknown): unknown => {
    if (typeof value === 'string') return names.get(value) ?? value;
    if (Array.isArray(value)) return value.map(walk);
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, inner]) => [walk(key), walk(inner)]));
  };
  return walk(answer) as T;
}
