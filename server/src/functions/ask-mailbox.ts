// Prompts for a mailbox or a file. They answer with what was typed, shortcuts and all, and never with nothing.
import { Cancelled, type SessionServices } from './context.ts';

/** Enter alone answers with `fallback`. */
export async function askMailbox(session: SessionServices, message: string, fallback = ''): Promise<string> {
  const offer = fallback ? ` [${session.config.prettyPath(fallback)}]` : '';
  const answer = (await session.ask.text(`${message.replace(/:\s*$/, '')}${offer}: `, 'mailbox')) || fallback;
  if (!answer) throw new Cancelled();
  return answer;
}

/** `fallback` is there to be edited. */
export async function askFile(session: SessionServices, message: string, fallback = ''): Promise<string> {
  const answer = await session.ask.text(`${message.replace(/:\s*$/, '')}: `, 'file', fallback);
  if (!answer) throw new Cancelled();
  return answer;
}

/** The mailbox that change-folder offers. */
export function nextWithNewMail(_session: SessionServices): string | undefined {
  return undefined;
}
