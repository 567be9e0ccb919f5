import { UserError } from '../system/user-error.ts';

/** The link is down, or has gone silent. Unlike a refusal, this is worth trying again. */
export class Unreachable extends UserError {}
