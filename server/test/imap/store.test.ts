// What must hold whichever extensions the server has.
import { describe, expect, test } from 'vitest';
import { eventually, served, shows } from './served.ts';

const servers = {
  'every extension': {},
  'CONDSTORE without QRESYNC': { QRESYNC: false },
  'no UIDPLUS, MOVE, CONDSTORE or IDLE': { UIDPLUS: false, MOVE: false, CONDSTORE: false, IDLE: false, ESEARCH: false },
};

describe.each(Object.entries(servers))('a server with %s', (_, capabilities) => {
  const inbox = served({ capabilities });

  test('a reopen shows the cache, then what changed, and fetches only the new headers', async () => {
    const box = await inbox('Kept', 'Purged', 'Flagged', { subject: 'Unread again', flags: ['\\Seen'] });
    await (await box.open()).close();
    await box.elsewhere(async (client) => {
      await client.messageFlagsAdd('3', ['\\Flagged']);
      await client.messageFlagsRemove('4', ['\\Seen']);
      await client.messageDelete('2', { uid: true });
    });
    await box.add('Arrived');
    box.proxy.steps.length = 0;
    const mail = await box.open();
    await shows(mail, ['N   Kept', 'N ! Flagged', 'N   Unread again', 'N   Arrived'], '%Z %s');
    expect(box.traffic('server').match(/^Subject: .*/gm)).toEqual(['Subject: Arrived']);
    expect(box.traffic('client').includes('CHANGEDSINCE')).toBe(capabilities.CONDSTORE !== false);
  });

  test("new mail and other clients' changes arrive without a key", async () => {
    const box = await inbox('One', 'Two');
    const mail = await box.open('set mail_check=1');
    await box.add('Three');
    await eventually(() => expect(mail.notice()).toBe('New mail: 1 message.'));
    await box.elsewhere(async (client) => {
      await client.messageFlagsAdd('1', ['\\Seen', '\\Answered']);
      await client.messageDelete('2', { uid: true });
    });
    await shows(mail, ['r   One', 'N   Three'], '%Z %s');
  });

  test('a sync stores flags, keeps keywords, and purges only what the user deleted', async () => {
    const box = await inbox('Mine', { subject: 'Theirs', flags: ['\\Deleted'] }, { subject: 'Note', flags: ['work'] });
    const mail = await box.open('set delete=ask-yes');
    mail.editor.answers.push('y');
    await mail.keys('<first-entry><delete-message><last-entry><flag-message><sync-mailbox>');
    expect(mail.editor.prompts[0].message).toContain('Purge 1 message ');
    expect(mail.rows('%Z %s')).toEqual(['ND  Theirs', 'N ! Note']);
    await eventually(async () => expect(await box.stored()).toEqual(['Theirs \\Deleted', 'Note \\Flagged work']));
    await mail.keys('<delete-pattern>Theirs<enter><sync-mailbox>y');
    await eventually(async () => expect(await box.stored()).toEqual(['Note \\Flagged work']));
  });

  test('a label replaces the message, which keeps its flags and keywords', async () => {
    const box = await inbox(
      { subject: 'Plan', flags: ['\\Flagged', '$Label1'] },
      { subject: 'Theirs', flags: ['\\Deleted'] },
    );
    const mail = await box.open();
    await box.elsewhere((client) => client.messageFlagsAdd('1', ['work']));
    await mail.keys('<first-entry><edit-label>urgent<enter><sync-mailbox>');
    expect(mail.selected('%s %y')).toBe('Plan urgent');
    await eventually(async () =>
      expect(await box.stored()).toEqual(['Theirs \\Deleted', 'Plan $Label1 \\Flagged work']),
    );
    expect((await box.account.messages())[1].text).toContain('X-Label: urgent\n');
  });
});
