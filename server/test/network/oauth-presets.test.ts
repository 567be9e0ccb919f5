// What the presets come to. Nothing here connects to anything.
import { expect, test } from 'vitest';
import { Config } from '../../src/muttrc/config.ts';
import { runCommand } from '../../src/muttrc/load.ts';
import { providerOf, takesBuiltInToken } from '../../src/network/oauth/provider.ts';

async function configWith(settings: string) {
  const config = new Config();
  await runCommand(config, `set lurcher_oauth_client_id=mine ${settings}`);
  return config;
}

test("a provider's token goes to its own servers only", async () => {
  const config = await configWith('lurcher_oauth_provider=gmail');
  const hosts = ['IMAP.gmail.com', 'smtp.gmail.com', 'imap.gmail.com.example.org', 'outlook.office365.com'];
  expect(hosts.map((host) => takesBuiltInToken(host, config))).toEqual([true, true, false, false]);
  expect(takesBuiltInToken('imap.gmail.com', await configWith(''))).toBe(false);
});

test("the tenant is part of Microsoft's endpoints, and a setting wins over the preset", async () => {
  const settings = 'lurcher_oauth_provider=microsoft lurcher_oauth_tenant=example.org lurcher_oauth_scope=mine';
  expect(providerOf(await configWith(settings))).toMatchObject({
    tokenUrl: 'https://login.microsoftonline.com/example.org/oauth2/v2.0/token',
    scope: 'mine',
  });
});

test('the device flow is refused for Gmail, which has none for mail', async () => {
  const config = await configWith('lurcher_oauth_provider=gmail lurcher_oauth_flow=device');
  expect(() => providerOf(config)).toThrow('Gmail has no device flow for mail');
});
