import { setImmediate } from 'node:timers/promises';
import { type Pattern, readsMessage, type Term, type ThreadPattern, termsOf } from '../pattern/syntax.ts';
import type { Task } from '../system/task.ts';
import { UserError } from '../system/user-error.ts';
import type { Listing } from './listing.ts';
import { Content, contentTests } from './match-content.ts';
import { envelopeTests, type MatchContext, type SlotTest } from './match-envelope.ts';
import type { Slot } from './table.ts';

export type { MatchContext };

/** How long a search runs before it reports progress and lets other work in. */
const SLICE_MS = 20;

/** Undefined when the answer depends on content that was not given. */
type Test = (slot: Slot, content?: Content) => boolean | undefined;

/** For thread patterns that read messages: the relatives that were found to match. */
type Settled = Map<ThreadPattern, Set<Slot>>;

function relatives({ relation }: ThreadPattern, slot: Slot, listing: Listing): Slot[] {
  if (!listing.threaded) return [];
  if (relation === 'thread') return listing.threadOf(slot);
  if (relation === 'child') return listing.childrenOf(slot);
  const parent = listing.parentOf(slot);
  return parent === undefined ? [] : [parent];
}

/** Messages that have the same relatives share a key. */
function familyOf({ relation }: ThreadPattern, slot: Slot, listing: Listing) {
  return relation === 'thread' ? listing.rootOf(slot) : slot;
}

function compileThread(pattern: ThreadPattern, context: MatchContext, settled?: Settled): Test {
  const found = settled?.get(pattern);
  const test: Test = found ? (slot) => found.has(slot) : compile(pattern.operand, context, settled);
  const answers = new Map<Slot, boolean>();
  return (slot) => {
    const family = familyOf(pattern, slot, context.listing);
    const answer = answers.get(family) ?? relatives(pattern, slot, context.listing).some((other) => test(other));
    answers.set(family, answer);
    return answer;
  };
}

function compileTerm(term: Term, context: MatchContext): Test {
  const test = contentTests[term.modifier.name]?.(term, context.config);
  if (test) return (_, content) => content && test(content);
  return envelopeTests[term.modifier.name]?.(term, context) ?? (() => false);
}

function compile(pattern: Pattern, context: MatchContext, settled?: Settled): Test {
  if (pattern.kind === 'term') return compileTerm(pattern, context);
  if (pattern.kind === 'thread') return compileThread(pattern, context, settled);
  if (pattern.kind === 'not') {
    const test = compile(pattern.operand, context, settled);
    return (slot, content) => {
      const answer = test(slot, content);
      return answer === undefined ? undefined : !answer;
    };
  }
  const tests = pattern.operands.map((operand) => compile(operand, context, settled));
  const decisive = pattern.kind === 'or';
  return (slot, content) => {
    let open = false;
    for (const test of tests) {
      const answer = test(slot, content);
      if (answer === decisive) return decisive;
      open ||= answer === undefined;
    }
    return open ? undefined : !decisive;
  };
}

/** A test for many messages, good until the mailbox or the listing changes. What needs the body does not match. */
export function envelopeMatcher(pattern: Pattern, context: MatchContext): SlotTest {
  const test = compile(pattern, context);
  return (slot) => test(slot) === true;
}

export function matchesEnvelope(pattern: Pattern, slot: Slot, context: MatchContext): boolean {
  return envelopeMatcher(pattern, context)(slot);
}

function outermostThreadPatterns(pattern: Pattern): ThreadPattern[] {
  if (pattern.kind === 'term') return [];
  if (pattern.kind === 'thread') return [pattern];
  return (pattern.kind === 'not' ? [pattern.operand] : pattern.operands).flatMap(outermostThreadPatterns);
}

async function settleThreads(pattern: Pattern, slots: Slot[], context: MatchContext, task?: Task) {
  const settled: Settled = new Map();
  for (const thread of outermostThreadPatterns(pattern).filter(readsMessage)) {
    const families = new Set(slots.map((slot) => familyOf(thread, slot, context.listing)));
    const others = new Set([...families].flatMap((slot) => relatives(thread, slot, context.listing)));
    settled.set(thread, new Set(await matchSlots(thread.operand, others, context, task)));
  }
  return settled;
}

function refuseOutsideSearches(pattern: Pattern) {
  const term = termsOf(pattern).find(({ modifier }) => modifier.name === 'external' || modifier.name === 'server');
  if (!term) return;
  const written = term.modifier.name === 'server' ? '=/' : '~I';
  throw new UserError(`Cannot search with ${written}: it hands the search to another program. Use ~b or ~B instead.`);
}

/** The messages that match, in the order given. A message is read only when its envelope leaves the answer open. */
export async function matchSlots(
  pattern: Pattern,
  candidates: Iterable<Slot>,
  context: MatchContext,
  task?: Task,
): Promise<Slot[]> {
  refuseOutsideSearches(pattern);
  task?.signal?.throwIfAborted();
  const { mailbox, config } = context;
  const slots = [...candidates];
  const test = compile(pattern, context, await settleThreads(pattern, slots, context, task));
  const matches: Slot[] = [];
  let sliceEnd = performance.now() + SLICE_MS;
  for (const [done, slot] of slots.entries()) {
    if (performance.now() > sliceEnd) {
      task?.progress?.(done, slots.length);
      await setImmediate();
      sliceEnd = performance.now() + SLICE_MS;
    }
    task?.signal?.throwIfAborted();
    if (!mailbox.table.has(slot)) continue;
    if (test(slot) ?? test(slot, new Content(await mailbox.read(slot), config))) matches.push(slot);
  }
  task?.progress?.(slots.length, slots.length);
  return matches;
}
