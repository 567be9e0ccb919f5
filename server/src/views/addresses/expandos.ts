// The expandos of $alias_format and $query_format.
import type { Expando, Expandos } from '../../format/render.ts';
import type { AddressLine } from './address-view.ts';

type Field = Expando<AddressLine>;

const number: Field = { value: (line) => line.number, style: 'number' };
const name: Field = { value: (line) => line.name, style: 'author' };
const address: Field = { value: (line) => line.address };
const whole: Field = { value: ({ text }) => text };
const comment: Field = { value: (line) => line.comment, style: 'dim' };
const mark = (letter: string, isSet: (line: AddressLine) => boolean): Field => ({
  value: (line) => (isSet(line) ? letter : ' '),
  isSet,
  style: 'flags',
});

const shared: Expandos<AddressLine> = {
  A: whole,
  C: comment,
  E: address,
  i: number,
  N: name,
  t: mark('*', ({ tagged }) => tagged),
  Y: { value: ({ labels }) => labels.join(','), style: 'dim' },
};

export const aliasExpandos: Expandos<AddressLine> = {
  ...shared,
  a: { value: ({ alias }) => alias, style: 'key' },
  c: comment,
  f: mark('D', ({ deleted }) => deleted),
  n: number,
  r: whole,
};

export const queryExpandos: Expandos<AddressLine> = { ...shared, a: address, c: number, e: comment, n: name };
