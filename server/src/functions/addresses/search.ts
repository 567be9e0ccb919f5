import { type Contact, runQuery } from '../../compose/addresses/query.ts';
import { UserError } from '../../system/user-error.ts';
import { Cancelled, type SessionServices } from '../context.ts';

/** Asks what to search for, unless that is given. */
export async function searchAddressBook(
  session: SessionServices,
  given = '',
): Promise<{ query: string; contacts: Contact[]; message: string }> {
  const { config } = session;
  if (!config.get('query_command')) throw new UserError('There is no address book to search; set $query_command.');
  const query = given || (await session.ask.text('Query: ')).trim();
  if (!query) throw new Cancelled();
  const outcome = await session.withProgress(`Searching for ${query}`, ({ signal }) => runQuery(config, query, signal));
  return { query, ...outcome };
}

export const nobodyFound = ({ query, message }: { query: string; message: string }): UserError =>
  new UserError(`The address book has no match for ${query}${message ? `: ${message}` : '.'}`);
