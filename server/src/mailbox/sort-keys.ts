import type { Config } from '../muttrc/config.ts';
import { aliasNames } from './alias-names.ts';
import type { Ordering, SortOrder } from './sort.ts';
import type { MessageTable, Slot } from './table.ts';
import { topicText } from './threads/topics.ts';

export interface SortSource {
  config: Config;
  table: MessageTable;
  /** In mailbox order. Keys are indexed by place in this list. */
  slots: readonly Slot[];
  score(slot: Slot): number;
}

function numbers({ slots }: SortSource, valueOf: (slot: Slot, place: number) => number) {
  const keys = new Float64Array(slots.length);
  for (let place = 0; place < keys.length; place++) keys[place] = valueOf(slots[place] ?? 0, place);
  return keys;
}

/** Numbers that sort as the texts do, so that each distinct text is compared only while they are made. */
function ranks(texts: string[], compare?: (a: string, b: string) => number) {
  const rankOf = new Map([...new Set(texts)].sort(compare).map((text, rank) => [text, rank]));
  return Float64Array.from(texts.map((text) => rankOf.get(text) ?? 0));
}

const compareText = (a: string, b: string) => Number(a > b) - Number(a < b);

/** No tag comes first, then tags that start with a number, by that number, then the rest. */
function compareSpam(a: string, b: string) {
  const weight = (tag: string) => {
    const number = Number.parseFloat(tag);
    return tag ? (Number.isNaN(number) ? Infinity : number) : -Infinity;
  };
  return weight(a) - weight(b) || compareText(a, b);
}

function names({ table, slots, config }: SortSource, field: 'from' | 'to') {
  const aliases = config.get('reverse_alias') ? aliasNames(config) : undefined;
  const nameOf = (slot: Slot) => {
    const [first] = table.addresses(slot, field);
    return first ? (aliases?.get(first.address.toLowerCase()) || first.name || first.address).toLowerCase() : '';
  };
  return ranks(slots.map(nameOf));
}

/** Messages with no subject come first, by date. */
function subjects(source: SortSource) {
  const { config, table, slots } = source;
  const replyPrefix = config.regex('reply_regexp');
  const all = slots.map((slot) => table.subject(slot));
  const distinct = [...new Set(all)].filter(Boolean);
  const byTopic = ranks(distinct.map((subject) => topicText(subject, replyPrefix).toLowerCase()));
  const rankOf = new Map(distinct.map((subject, at) => [subject, byTopic[at]]));
  return numbers(source, (slot, place) => rankOf.get(all[place] ?? '') ?? table.date(slot) - 2 ** 48);
}

/** Messages with no label come last. */
function labels({ table, slots }: SortSource) {
  const texts = slots.map((slot) => table.envelope(slot).label.toLowerCase());
  return ranks(texts, (a, b) => Number(!a) - Number(!b) || compareText(a, b));
}

const dates = (source: SortSource) => numbers(source, (slot) => source.table.date(slot));
const places = (source: SortSource) => numbers(source, (_, place) => place);

const keyMakers: Record<string, (source: SortSource) => Float64Array> = {
  date: dates,
  'date-sent': dates,
  'date-received': (source) => numbers(source, (slot) => source.table.received(slot)),
  from: (source) => names(source, 'from'),
  label: labels,
  'mailbox-order': places,
  score: (source) => numbers(source, (slot) => -source.score(slot)),
  size: (source) => numbers(source, (slot) => source.table.size(slot)),
  spam: ({ table, slots }) =>
    ranks(
      slots.map((slot) => table.spam(slot)),
      compareSpam,
    ),
  subject: subjects,
  to: (source) => names(source, 'to'),
  unsorted: places,
};

/** Whether the order rests on no rule, alias or flag, and on nothing that a rescan may change, as it may a size. */
export const isLasting = ({ method }: SortOrder, reverseAlias: boolean): boolean =>
  !['score', 'spam', 'size', ...(reverseAlias ? ['from', 'to'] : [])].includes(method);

function keysOf(source: SortSource, { method }: SortOrder) {
  return (keyMakers[method] ?? dates)(source);
}

function keyPair(source: SortSource, primary: SortOrder, secondary: SortOrder) {
  const first = keysOf(source, primary);
  return [first, primary.method === secondary.method ? first : keysOf(source, secondary)] as const;
}

/** The orderings of threads and of replies. Ties keep mailbox order. */
export function threadOrderings(source: SortSource, primary: SortOrder, secondary: SortOrder): [Ordering, Ordering] {
  const [first, second] = keyPair(source, primary, secondary);
  const ordering = (keys: Float64Array, { reverse, last }: SortOrder): Ordering => ({
    compare: (a, b) => (keys[a] ?? 0) - (keys[b] ?? 0) || a - b,
    reverse,
    last,
  });
  const threads = ordering(first, primary);
  return [threads, primary === secondary ? threads : ordering(second, secondary)];
}

/** Sorts the places of the messages, without threads. */
export function flatOrder(
  source: SortSource,
  unsorted: number[],
  primary: SortOrder,
  secondary: SortOrder,
): Int32Array {
  const [first, second] = keyPair(source, primary, secondary);
  const firstWay = primary.reverse ? -1 : 1;
  const secondWay = secondary.reverse ? -1 : 1;
  const compare = (a: number, b: number) =>
    firstWay * ((first[a] ?? 0) - (first[b] ?? 0)) ||
    secondWay * ((second[a] ?? 0) - (second[b] ?? 0)) ||
    firstWay * (a - b);
  return new Int32Array(unsorted.sort(compare));
}
