import type { Credentials } from '../../network/credentials.ts';

/** How to sign in to an SMTP server. A token is fetched only when the message's turn comes, since tokens expire. */
export type Login = (() => Promise<Credentials>) | undefined;
