// What every transport is given, and how it answers.
import { UserError } from '../../system/user-error.ts';

export interface Handover {
  sender: string;
  recipients: string[];
  /** The message, with LF line ends. */
  file: string;
  env: NodeJS.ProcessEnv;
  /** Stops a message that is not yet committed. */
  signal?: AbortSignal | undefined;
  /** Awaited just before the step after which the message may have gone. If it throws, that step is not taken. */
  commit(): Promise<void>;
}

export interface Rejection {
  address: string;
  reason: string;
}

export const describeRejections = (rejections: Rejection[]): string =>
  rejections.map(({ address, reason }) => `${address} (${reason})`).join(', ');

/** The message may have gone. After any other error it certainly has not. */
export class FateUnknown extends UserError {}
