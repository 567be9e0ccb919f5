import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';

/** Runs `work` with an LSP connection to a new engine, which sees nothing of the developer's home. */
export async function withEngine({ bin, home }, work) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(?:XDG_|MAIL)/.test(name));
  const env = { ...Object.fromEntries(inherited), HOME: home, USERPROFILE: home };
  const engine = spawn(process.execPath, [bin, '--stdio'], { env, stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(engine, 'exit');
  const client = createMessageConnection(new StreamMessageReader(engine.stdout), new StreamMessageWriter(engine.stdin));
  const failed = new Promise((_, reject) => {
    client.onNotification('window/logMessage', ({ message }) => reject(new Error(message)));
    client.onClose(() => reject(new Error('The engine stopped.')));
  });
  client.listen();
  try {
    const initialized = client.sendRequest('initialize', { processId: null, rootUri: null, capabilities: {} });
    return await Promise.race([initialized.then(() => work(client)), failed]);
  } finally {
    engine.stdin.end();
    await exited;
  }
}
