// Turns a syntax tree into the states of an automaton (Thompson's construction).
import { type CharacterTest, characterTest } from './character-test.ts';
import type { Anchor, MatchRules, RegexNode } from './syntax.ts';
import { anchorUnder } from './translate.ts';

export type State = { id: number } & (
  | { type: 'character'; test: CharacterTest; next: State }
  | { type: 'anchor'; anchor: Anchor; next: State }
  /** Notes where a group starts (mark 2n) or ends (2n + 1). */
  | { type: 'mark'; mark: number; next: State }
  | { type: 'backreference'; group: number; next: State }
  /** The preferred way comes first. */
  | { type: 'fork'; ways: State[] }
  | { type: 'done' }
);

export interface States {
  start: State;
  count: number;
  /** The whole match counts as one. */
  groupCount: number;
  referencedGroups: number[];
}

export function statesOf(root: RegexNode, rules: MatchRules): States {
  let count = 0;
  let groupCount = 1;
  const referenced = new Set<number>();
  const fork = (...ways: State[]) => ({ id: count++, type: 'fork' as const, ways });

  function repeat({ body, min, max }: Extract<RegexNode, { type: 'repeat' }>, next: State): State {
    let state = next;
    if (max === Infinity) {
      const loop = fork();
      loop.ways.push(build(body, loop), next);
      state = loop;
    } else for (let round = min; round < max; round++) state = fork(build(body, state), next);
    for (let round = 0; round < min; round++) state = build(body, state);
    return state;
  }

  function build(node: RegexNode, next: State): State {
    switch (node.type) {
      case 'set':
        return { id: count++, type: 'character', test: characterTest(node, rules), next };
      case 'anchor':
        return { id: count++, type: 'anchor', anchor: anchorUnder(node.anchor, rules), next };
      case 'backreference':
        referenced.add(node.group);
        return { id: count++, type: 'backreference', group: node.group, next };
      case 'group': {
        groupCount = Math.max(groupCount, node.number + 1);
        const body = build(node.body, { id: count++, type: 'mark', mark: 2 * node.number + 1, next });
        return { id: count++, type: 'mark', mark: 2 * node.number, next: body };
      }
      case 'repeat':
        return repeat(node, next);
      case 'choice':
        return fork(...node.items.map((item) => build(item, next)));
      case 'sequence':
        return node.items.reduceRight((rest, item) => build(item, rest), next);
    }
  }

  const start = build(root, { id: count++, type: 'done' });
  return { start, count, groupCount, referencedGroups: [...referenced] };
}
