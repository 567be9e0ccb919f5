// Binds LSP messages to their handlers, and does nothing else.
import { protocolVersion, viewScheme } from '@lurcher/protocol';
import { LSPErrorCodes, ResponseError } from 'vscode-languageserver/node';
import { causeOf } from '../system/user-error.ts';
import { version } from '../system/version.ts';
import { connect } from './connect.ts';
import type { MailHandlers } from './mail-handlers.ts';

const isView = (uri: string) => uri.startsWith(`${viewScheme}:`);

export function serve(): void {
  const connection = connect();
  let loaded: Promise<MailHandlers> | undefined;
  const mail = async <T>(act: (handlers: MailHandlers) => Promise<T>) => {
    loaded ??= import('./mail-handlers.ts').then(({ MailHandlers }) => new MailHandlers(connection));
    try {
      return (await loaded.then(act)) ?? null;
    } catch (error) {
      return new ResponseError<void>(LSPErrorCodes.RequestFailed, causeOf(error));
    }
  };
  const endMail = async () => (await loaded)?.end();

  connection.onInitialize(() => {
    return {
      serverInfo: { name: 'lurcher', version },
      capabilities: {
        foldingRangeProvider: true,
        documentLinkProvider: {},
        workspace: { textDocumentContent: { schemes: [viewScheme] } },
        experimental: { lurcher: { protocol: protocolVersion } },
      },
    };
  });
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
  connection.onFoldingRanges(({ textDocument: { uri } }) =>
    isView(uri) ? mail((handlers) => handlers.folds(uri)) : [],
  );
  connection.onDocumentLinks(({ textDocument: { uri } }) =>
    isView(uri) ? mail((handlers) => handlers.links(uri)) : [],
  );
  connection.onShutdown(endMail);

  const leave = () => void endMail().finally(() => process.exit(0));
  process.stdin.on('end', leave);
  process.stdout.on('error', leave);
  for (const signal of ['SIGTERM', 'SIGHUP', 'SIGINT']) process.on(signal, leave);
  connection.listen();
}
