// Signing in with a browser on this machine: a code with PKCE (RFC 7636), returned to loopback (RFC 8252 §7.3).
import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import type { Server } from 'node:http';
import { causeOf, UserError } from '../../system/user-error.ts';
import { type Client, type Grant, Refusal, requestGrant } from './endpoint.ts';

/** Tells the user where to go. The sign-in does not wait for it. */
export type Guide = (page: string, code?: string) => void;

const randomWord = () => randomBytes(32).toString('base64url');

/** Answers with the address to return to, which has the port. */
async function listen(server: Server, wanted: string): Promise<URL> {
  const url = new URL(wanted);
  try {
    await once(server.listen(Number(url.port), url.hostname === '[::1]' ? '::1' : '127.0.0.1'), 'listening');
  } catch (error) {
    throw new UserError(`the browser cannot return to ${wanted}: ${causeOf(error)}`);
  }
  const address = server.address();
  if (address && typeof address === 'object') url.port = String(address.port);
  return url;
}

/** Any program or web page can call the port, so a visit without the state neither ends nor spoils the sign-in. */
function browserReturns(server: Server, state: string, signal?: AbortSignal): Promise<URLSearchParams> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    signal?.addEventListener('abort', () => reject(signal.reason));
    server.on('request', ({ url = '' }, response) => {
      const query = new URLSearchParams(url.slice(url.indexOf('?') + 1));
      const headers = { 'content-type': 'text/plain; charset=utf-8', 'cache-control': 'no-store', connection: 'close' };
      if (query.get('state') !== state) {
        response.writeHead(400, headers).end('This is not the sign-in that Lurcher is waiting for.\n');
        return;
      }
      const outcome = query.has('code') ? 'Lurcher has your answer.' : 'The sign-in did not succeed.';
      response.on('close', () => resolve(query));
      response.writeHead(200, headers).end(`${outcome} Close this page and return to your editor.\n`);
    });
  });
}

export async function signInWithBrowser(client: Client, user: string, guide: Guide): Promise<Grant> {
  const { authorizeUrl, redirectUrl, clientId, scope, extras } = client.provider;
  const [state, verifier] = [randomWord(), randomWord()];
  const server = (await import('node:http')).createServer();
  try {
    const redirect = (await listen(server, redirectUrl)).href;
    const page = new URL(authorizeUrl);
    const parameters = {
      response_type: 'code',
      client_id: clientId,
      redirect_uri: redirect,
      scope,
      login_hint: user,
      state,
      code_challenge: createHash('sha256').update(verifier).digest('base64url'),
      code_challenge_method: 'S256',
    };
    for (const [name, value] of Object.entries(extras)) {
      if (!page.searchParams.has(name)) page.searchParams.set(name, value);
    }
    for (const [name, value] of Object.entries(parameters)) if (value) page.searchParams.set(name, value);
    guide(page.href);
    const answer = await browserReturns(server, state, client.signal);
    const code = answer.get('code');
    if (!code) throw new Refusal(authorizeUrl, answer.get('error') ?? 'no code', answer.get('error_description'));
    const form = { grant_type: 'authorization_code', code, redirect_uri: redirect, code_verifier: verifier };
    return await requestGrant(client, form);
  } finally {
    server.close().closeAllConnections();
  }
}
