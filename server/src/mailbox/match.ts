import { setImmediate } from 'node:timers/promises';
import { needsOpening } from '../message/protection.ts';
import { type Pattern, readsMessage, type Term, type ThreadPattern, termsOf } from '../pattern/syntax.ts';
import type { Task } from '../system/task.ts';
import { Declined, UserError } from '../system/user-error.ts';
import { looksInline } from './findings.ts';
import type { Listing } from './listing.ts';
import { Content, contentTests } from './match-content.ts';
import { envelopeTests, type MatchContext, type SlotTest } from './match-envelope.ts';
import { externalTest } from './match-external.ts';
import { gmailTest, ruledOutByServer } from './match-server.ts';
import { openStored } from './opened.ts';
import type { Slot } from './table.ts';

export type { MatchContext };

export interface SearchOptions extends Task {
  /** The search ends at this many matches. */
  atMost?: number;
  /** The user asked for this search, so it may look into encrypted mail and ask for a passphrase. */
  decrypts?: boolean;
  /** Hears of each message that cannot be read, which then does not match. Without it, the search fails. */
  unreadable?(error: UserError): void;
  /** The only source of messages, for a search that must not ask a server. One that it lacks does not match. */
  read?: ((slot: Slot) => Promise<Buffer | undefined>) | undefined;
}

/** How long a search runs before it reports progress and lets other work in. */
const SLICE_MS = 20;

/** Undefined when the answer depends on content that was not given. */
type Test = (slot: Slot, content?: Content) => boolean | undefined;

/** What had to be waited for: the finds of `~I` and of a server, and the matching relatives for thread patterns that read messages. */
type Settled = Map<Term | ThreadPattern, Test>;

function relatives({ relation }: ThreadPattern, slot: Slot, listing: Listing): Slot[] {
  if (!listing.threaded) return [];
  if (relation === 'thread') return listing.threadOf(slot);
  if (relation === 'child') return listing.childrenOf(slot).filter((child) => listing.followsParent(child));
  const parent = listing.parentOf(slot);
  return parent === undefined || !listing.followsParent(slot) ? [] : [parent];
}

/** Messages that have the same relatives share a key. */
function familyOf({ relation }: ThreadPattern, slot: Slot, listing: Listing) {
  return relation === 'thread' ? listing.rootOf(slot) : slot;
}

function compileThread(pattern: ThreadPattern, context: MatchContext, settled?: Settled): Test {
  const test: Test = settled?.get(pattern) ?? compile(pattern.operand, context, settled);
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
  if (pattern.kind === 'term') return settled?.get(pattern) ?? compileTerm(pattern, context);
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

async function settle(pattern: Pattern, slots: Slot[], context: MatchContext, options: SearchOptions) {
  const settled: Settled = new Map();
  for (const term of termsOf(pattern)) {
    if (term.modifier.name === 'external') settled.set(term, await externalTest(term, context, options.signal));
    if (options.read) continue;
    if (term.modifier.name === 'server') settled.set(term, await gmailTest(term, context, options));
    const isRuledOut = await ruledOutByServer(term, slots, context, { signal: options.signal });
    if (isRuledOut) {
      const test = compileTerm(term, context);
      settled.set(term, (slot, content) => !isRuledOut(slot) && test(slot, content));
    }
  }
  for (const thread of outermostThreadPatterns(pattern).filter(readsMessage)) {
    const families = new Set(slots.map((slot) => familyOf(thread, slot, context.listing)));
    const others = new Set([...families].flatMap((slot) => relatives(thread, slot, context.listing)));
    const found = new Set(await matchSlots(thread.operand, others, context, { ...options, atMost: undefined }));
    settled.set(thread, (slot) => found.has(slot));
  }
  return settled;
}

/** The searches in which the user has declined to give a passphrase. */
const hushed = new WeakSet<SearchOptions>();

async function contentOf(slot: Slot, context: MatchContext, options: SearchOptions) {
  const { mailbox, config } = context;
  const { unreadable, read, background, signal, decrypts } = options;
  try {
    const bytes = await (read ? read(slot) : mailbox.read(slot, background ? { background } : undefined));
    if (!bytes) return undefined;
    const content = new Content(bytes, config);
    const isDecrypted = decrypts && config.get('thorough_search');
    if (!isDecrypted || !needsOpening(content.root, looksInline(mailbox, slot, config))) return content;
    const opened = await openStored(context, slot, bytes, { signal, isQuiet: hushed.has(options) });
    if (opened?.error instanceof Declined) hushed.add(options);
    content.root = opened?.root ?? content.root;
    return content;
  } catch (error) {
    if (!unreadable || !(error instanceof UserError)) throw error;
    unreadable(error);
    return undefined;
  }
}

/** The messages that match, in the order given. A message is read only when its envelope leaves the answer open. */
export async function matchSlots(
  pattern: Pattern,
  candidates: Iterable<Slot>,
  context: MatchContext,
  options: SearchOptions = {},
): Promise<Slot[]> {
  const { signal, atMost } = options;
  signal?.throwIfAborted();
  const slots = [...candidates];
  const test = compile(pattern, context, await settle(pattern, slots, context, options));
  const matches: Slot[] = [];
  let sliceEnd = performance.now() + SLICE_MS;
  for (const [done, slot] of slots.entries()) {
    if (performance.now() > sliceEnd) {
      options.progress?.(done, slots.length);
      await setImmediate();
      sliceEnd = performance.now() + SLICE_MS;
    }
    signal?.throwIfAborted();
    if (!context.mailbox.table.has(slot)) continue;
    if (test(slot) ?? test(slot, await contentOf(slot, context, options))) matches.push(slot);
    if (matches.length === atMost) break;
  }
  options.progress?.(slots.length, slots.length);
  return matches;
}
