import { dialects } from '../../text/dialect.ts';
import type { ByDialect, Spelled } from './spellings.ts';

export const quadoptions = ['yes', 'no', 'ask-yes', 'ask-no'] as const;
export type Quadoption = (typeof quadoptions)[number];

export type VariableType =
  'boolean' | 'quadoption' | 'number' | 'string' | 'path' | 'regex' | 'address' | 'enum' | 'sort';

export interface VariableSpec<Value = boolean | number | string> extends Spelled {
  readonly type: VariableType;
  readonly default: Value;
  readonly summary: string;
  /** Where a dialect differs from `type`. Values always have the shape of `type`. */
  readonly types?: ByDialect<VariableType>;
  /** Where a dialect differs from `default`, including a dialect that lacks the variable. */
  readonly defaults?: ByDialect<Value>;
  /** The words that an enum or a sort takes in every dialect that has the variable. */
  readonly values?: readonly string[];
  /** Further words that only some dialects take. */
  readonly moreValues?: ByDialect<readonly string[]>;
  /** What may precede a sort's word, in this order. */
  readonly prefixes?: readonly string[];
  /** The least and the greatest number that make sense. mutt itself takes a negative count; NeoMutt refuses it. */
  readonly range?: readonly [number, number];
  /** The number is written in octal. */
  readonly octal?: boolean;
  /** The path is a shell command, so a leading `=`, `+` or `!` is no mailbox shortcut. */
  readonly command?: boolean;
  /** The string is a list with this separator, which NeoMutt's `+=` and `-=` act on. */
  readonly separator?: string;
  /** The string is a format, and takes the same expandos as the variable named here. */
  readonly expandos?: string;
  /** The value is a password, and must not be shown or logged. */
  readonly secret?: boolean;
  readonly readOnly?: boolean;
  /** Why the variable has no meaning in an editor. It is accepted all the same. */
  readonly inert?: string;
}

type Details<Value> = Partial<Omit<VariableSpec<Value>, 'type' | 'default' | 'summary'>>;

function declare<Value>(type: VariableType, fixed?: Details<Value>) {
  return (value: Value, summary: string, details?: Details<Value>): VariableSpec<Value> =>
    // A spread here would double the time that the catalog takes at every start.
    Object.assign({ type, default: value, summary, dialects }, fixed, details);
}

export const boolean = declare<boolean>('boolean');
export const quadoption = declare<Quadoption>('quadoption');
export const number = declare<number>('number');
export const count = declare<number>('number', { range: [0, 2 ** 31 - 1] });
export const string = declare<string>('string');
export const path = declare<string>('path');
export const command = declare<string>('path', { command: true });
export const regex = declare<string>('regex');
export const address = declare<string>('address');
export const choice = declare<string>('enum');
export const sort = declare<string>('sort', { prefixes: ['reverse-'] });
