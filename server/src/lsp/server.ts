// Binds LSP messages to their handlers, and does nothing else.
import { viewScheme } from '@lurcher/protocol';
import { version } from '../system/version.ts';
import { answering } from './answering.ts';
import { capabilities } from './capabilities.ts';
import { connect } from './connect.ts';
import { routeDocuments } from './documents.ts';
import type { MailHandlers } from './mail-handlers.ts';

export function serve(): void {
  const connection = connect();

  // Each half loads on first use.
  let mailHalf: Promise<MailHandlers> | undefined;
  const loadMail = () =>
    (mailHalf ??= import('./mail-handlers.ts').then(({ MailHandlers }) => new MailHandlers(connection)));
  const mail = <T>(act: (handlers: MailHandlers) => Promise<T>) => answering(() => loadMail().then(act));
  const endMail = async () => (await mailHalf)?.end();

  connection.onInitialize(() => {
    return { serverInfo: { name: 'lurcher', version }, capabilities };
  });
  routeDocuments(connection, [{ accepts: (uri) => uri.startsWith(`${viewScheme}:`), service: loadMail }]);
  connection.onRequest('lurcher/open', (params) => mail((handlers) => handlers.open(params)));
  connection.onRequest('lurcher/input', (params) => mail((handlers) => handlers.input(params)));
  connection.onRequest('lurcher/complete', (params) => mail((handlers) => handlers.complete(params)));
  connection.onRequest('lurcher/functions', () => mail((handlers) => handlers.functions()));
  connection.onNotification('lurcher/select', (params) => void mail((handlers) => handlers.select(params)));
  connection.onNotification('lurcher/viewport', (params) => void mail((handlers) => handlers.viewport(params)));
  connection.onNotification('lurcher/close', ({ uri }) => void mail((handlers) => handlers.close(uri)));
  connection.onRequest('workspace/textDocumentContent', ({ uri }: { uri: string }): unknown =>
    mail((handlers) => handlers.content(uri)),
  );
  connection.onShutdown(endMail);

  const leave = () => void endMail().finally(() => process.exit(0));
  process.stdin.on('end', leave);
  process.stdout.on('error', leave);
  for (const signal of ['SIGTERM', 'SIGHUP', 'SIGINT']) process.on(signal, leave);
  connection.listen();
}
