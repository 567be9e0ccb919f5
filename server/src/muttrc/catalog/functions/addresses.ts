import { entry } from '../function-spec.ts';
import { neomuttOnly } from '../spellings.ts';

export const addressesFunctions = () => ({
  'alias-dialog': entry('List your aliases', { index: '' }, neomuttOnly),
  'create-alias': entry('Make an alias for this address', { index: 'a', pager: 'a', query: 'a' }),
  query: entry('Search your address book', { index: 'Q', query: 'Q' }),
  'query-append': entry('Search your address book again, adding to the results', { query: 'A' }),
  'sort-alias': entry('Choose the order of the aliases', { alias: 'o' }, neomuttOnly),
  'sort-alias-reverse': entry('Choose an order for the aliases, and reverse it', { alias: 'O' }, neomuttOnly),
});
