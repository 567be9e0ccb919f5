// Every chord that a mail view can take, in VS Code's spelling, and the keys that it stands for.
import type { Key } from '@lurcher/protocol';

export interface Chord {
  name: string;
  keys: Key[];
}

const letters = [...'abcdefghijklmnopqrstuvwxyz'];
const plain = (character: string): Chord => ({ name: character, keys: [character] });
const shifted = (bases: string, characters: string): Chord[] =>
  [...characters].map((character, n) => ({ name: `shift+${bases[n]}`, keys: [character] }));
const named = (name: string): Chord => ({ name, keys: [`<${name}>`] });

/**
 * On Linux and macOS, VS Code finds letters and punctuation by the character that they type, but digits by their place.
 * Where one key is both (Shift+7 is `/` in German), the later binding wins, so the digits come first.
 */
const characters: Chord[] = [
  ...[...'1234567890'].map(plain),
  ...shifted('1234567890', '!@#$%^&*()'),
  ...letters.map(plain),
  ...shifted(letters.join(''), letters.join('').toUpperCase()),
  ...[..."`-=[]\\;',./"].map(plain),
  ...shifted("`-=[]\\;',./", '~_+{}|:"<>?'),
];

const numberPad = { add: '+', subtract: '-', multiply: '*', divide: '/', decimal: '.' };

/** These would edit the text. They always go to the engine, because a prompt may be about to open. */
export const typingChords: Chord[] = [
  ...characters,
  ...[...'0123456789'].map((digit) => ({ name: `numpad${digit}`, keys: [digit] })),
  ...Object.entries(numberPad).map(([name, key]) => ({ name: `numpad_${name}`, keys: [key] })),
  { name: 'space', keys: [' '] },
  { name: 'shift+space', keys: [' '] },
  { name: 'enter', keys: ['\r'] },
  { name: 'tab', keys: ['\t'] },
  { name: 'shift+tab', keys: ['<backtab>'] },
  named('backspace'),
  named('delete'),
];

/** These mean something to the editor too. They go to the engine only where it has a use for them. */
export const sharedChords: Chord[] = [
  { name: 'escape', keys: ['\x1b'] },
  ...['up', 'down', 'left', 'right', 'home', 'end', 'pageup', 'pagedown', 'insert'].map(named),
  ...Array.from({ length: 12 }, (_, n) => named(`f${n + 1}`)),
  ...letters.map((letter, n) => ({ name: `ctrl+${letter}`, keys: [String.fromCharCode(n + 1)] })),
  ...characters.map(({ name, keys }) => ({ name: `alt+${name}`, keys: ['\x1b', ...keys] })),
];

export const startsWith = (sequence: Key[], keys: Key[]): boolean => keys.every((key, n) => sequence[n] === key);
