import { setTimeout as sleep } from 'node:timers/promises';
import { Mailbox } from '../../mailbox/mailbox.ts';
import { Config } from '../../muttrc/config.ts';
import { once } from '../../system/once.ts';
import { IndexView } from './index-view.ts';

/** Long enough for a request to get through compression and TLS. */
const SENDING_MILLISECONDS = 5;

const sample = `From: Ann <ann@example.org>
To: Bo <bo@example.org>
Subject: Re: Tides
Date: Tue, 2 Jan 2024 09:30:00 GMT
Message-ID: <2@example.org>
References: <1@example.org>
Content-Type: text/plain; charset=utf-8

`;

/**
 * The first index that a process draws takes ten times as long as the next, as its code and regexes are compiled. This
 * draws one that nobody sees while a server is being waited for. The user's settings stay out: they may run programs.
 */
export const rehearseIndex = once(async (): Promise<void> => {
  await sleep(SENDING_MILLISECONDS);
  const config = new Config();
  config.set('sort', 'threads');
  const index = new IndexView(config, Mailbox.holding(Buffer.from(sample), config), { columns: 80, height: 24 });
  await index.settle();
  await index.rows(0, 1);
  index.status();
  config.keymap.bindings('index');
});
