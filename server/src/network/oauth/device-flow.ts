// Signing in by typing a code on any device (RFC 8628), for a machine that has no browser.
import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../system/user-error.ts';
import { printable } from '../../text/printable.ts';
import { Unreachable } from '../errors.ts';
import type { Guide } from './browser-flow.ts';
import { type Client, type Grant, post, Refusal, requestGrant, secondsIn, textIn } from './endpoint.ts';
import { isWebAddress } from './provider.ts';

const grantType = 'urn:ietf:params:oauth:grant-type:device_code';
/** RFC 8628 §3.5: the pause if the server names none, and what each `slow_down` adds. */
const stepSeconds = 5;

export async function signInWithDevice(client: Client, guide: Guide): Promise<Grant> {
  const { provider, signal } = client;
  const offer = await post(client, provider.deviceUrl, { scope: provider.scope });
  const [deviceCode, userCode] = [textIn(offer.device_code), textIn(offer.user_code)];
  const page = textIn(offer.verification_uri) ?? textIn(offer.verification_url) ?? '';
  if (!deviceCode || !userCode || !isWebAddress(page)) {
    throw new UserError(`${provider.deviceUrl} gave no code, or no https:// page to type it in`);
  }
  for (let pause = secondsIn(offer.interval, stepSeconds); ; ) {
    // Again at each turn, as another notice may have taken its place.
    guide(new URL(page).href, printable(userCode));
    await sleep(1000 * Math.min(pause, 60), undefined, { signal }).catch(() => signal?.throwIfAborted());
    try {
      return await requestGrant(client, { grant_type: grantType, device_code: deviceCode });
    } catch (error) {
      const code = error instanceof Refusal ? error.code : undefined;
      if (code === 'slow_down' || error instanceof Unreachable) pause += stepSeconds;
      else if (code !== 'authorization_pending') throw error;
    }
  }
}
