import type { Interval, Origin } from './syntax.ts';

const multipliers: Record<string, number> = { k: 1024, m: 1024 * 1024 };

function quantity(text: string, more = 0) {
  return (Number.parseInt(text, 10) + more) * (multipliers[text.slice(-1).toLowerCase()] ?? 1);
}

/** `5`, `5-9`, `5-`, `-9`, `<9` or `>5`, where a number may end in K or M. */
export function parseRange(text: string): Interval | undefined {
  const [, comparison, bound] = /^([<>])(\d+[km]?)?$/i.exec(text) ?? [];
  if (comparison === '<') return { min: 0, max: bound ? quantity(bound) - 1 : Infinity };
  // As in mutt, `>5K` counts whole kilobytes and starts at 6K.
  if (comparison === '>') return { min: quantity(bound ?? '0', 1), max: Infinity };
  const [whole, low, dash, high] = /^(\d+[km]?)?(?:(-)(\d+[km]?)?)?$/i.exec(text) ?? [];
  if (!whole) return undefined;
  const min = low ? quantity(low) : 0;
  if (!dash) return { min, max: min };
  return { min, max: high ? quantity(high) : Infinity };
}

interface End {
  offset: number;
  from?: Origin;
}

const shortcuts: Record<string, End> = {
  '^': { offset: 1 },
  '.': { offset: 0, from: 'current' },
  $: { offset: 0, from: 'last' },
};

/** NeoMutt's forms of `~m`: `.`, `^` and `$` name messages, and numbers around a comma count from the selected one. */
export function parseMessageRange(text: string): (Interval & { minFrom?: Origin; maxFrom?: Origin }) | undefined {
  const relative = /^([.^$]|-?\d+)?,([.^$]|-?\d+)?$/.exec(text);
  const found = relative ?? /^([.^$]|\d+)?-([.^$]|\d+)?$/.exec(text) ?? /^(([.^$]))$/.exec(text);
  if (!found) return undefined;
  const endOf = (written: string): End =>
    shortcuts[written] ?? { offset: Number(written), from: relative ? 'current' : undefined };
  const low = endOf(found[1] ?? '^');
  const high = endOf(found[2] ?? '$');
  return { min: low.offset, max: high.offset, minFrom: low.from, maxFrom: high.from };
}
