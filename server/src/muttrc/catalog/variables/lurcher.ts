import { boolean } from '../variable-spec.ts';

/** Lurcher's own variables. Their names start with `lurcher_`, and every dialect accepts them. */
export const lurcherVariables = {
  lurcher_remember_recipients: boolean(true, 'Remember the people you write to, and offer them as you type an address'),
};
