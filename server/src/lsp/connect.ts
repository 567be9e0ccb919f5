import {
  type Connection,
  createConnection,
  Message,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';

/**
 * A connection on stdio that never exits by itself. Given raw streams or the editor's process id, the library exits
 * the moment the editor goes away, which may be in the middle of writing a mailbox.
 */
export function connect(): Connection {
  return createConnection(new StreamMessageReader(process.stdin), new StreamMessageWriter(process.stdout), {
    messageStrategy: {
      handleMessage(message, next) {
        if (Message.isRequest(message) && message.method === 'initialize')
          message.params = { ...message.params, processId: null };
        return next(message);
      },
    },
  });
}
