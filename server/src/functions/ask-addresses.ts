import { expandAddresses } from '../compose/addresses/expand.ts';
import type { SessionServices } from './context.ts';

export { rememberRecipients } from '../compose/addresses/correspondents.ts';

/** Answers with a header's value, its aliases expanded. It may be empty. */
export async function askAddresses(session: SessionServices, message: string, initial = ''): Promise<string> {
  return expandAddresses(session.config, await session.ask.text(message, 'address', initial));
}
