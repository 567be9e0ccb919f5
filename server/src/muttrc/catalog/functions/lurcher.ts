import { entry } from '../function-spec.ts';

/** Lurcher's own functions, which every dialect accepts. */
export const lurcherFunctions = {
  'open-link': entry('Choose a link in the message and open it', { pager: '' }),
};
