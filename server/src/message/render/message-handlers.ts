import { wasDeleted } from '../delete-parts.ts';
import { parseHeaders } from '../headers.ts';
import { isMultipart, type Part, partBytes } from '../mime.ts';
import { shownHeaders } from '../protection.ts';
import type { Handler, Handlers, Rendering } from './handler.ts';
import { headerLines } from './header-lines.ts';
import { bodyLine, type RenderedLine } from './line.ts';
import { marker, quoted } from './markers.ts';
import { showAsText } from './text-handlers.ts';

/** RFC 2046, 5.2.3 and RFC 2017. */
const LOCATION_PARAMETERS = ['access-type', 'url', 'site', 'server', 'directory', 'name', 'expiration'];

/** The headers, an empty line and the body. */
export async function messageLines(message: Part, rendering: Rendering): Promise<RenderedLine[]> {
  const headers = headerLines(shownHeaders(message), rendering);
  const body = await rendering.render(message, isMultipart(message) ? rendering.path : [...rendering.path, 1], true);
  return headers.length > 0 ? [...headers, bodyLine(''), ...body] : body;
}

const showAttachedMessage: Handler = ({ children: [message] }, rendering) =>
  message ? messageLines(message, rendering) : [];

export const messageHandlers: Handlers = {
  'message/rfc822': showAttachedMessage,
  'message/global': showAttachedMessage,
  'message/news': showAttachedMessage,
  // Delivery status, read receipts and abuse reports are lists of fields that read well as they are.
  'message/*': showAsText,

  async 'message/partial'(part, rendering) {
    const [number, total] = [part.parameters.number, part.parameters.total].map((text) => Number(text) || '?');
    return [marker(`Piece ${number} of ${total} of a message that was split`), ...(await showAsText(part, rendering))];
  },

  'message/external-body'(part, rendering) {
    const { parameters } = part;
    const facts = wasDeleted(part)
      ? [marker(`This part was deleted${parameters.expiration ? ` on ${quoted(parameters.expiration)}` : ''}`)]
      : [
          marker('This part is kept elsewhere, and Lurcher does not fetch it'),
          ...LOCATION_PARAMETERS.filter((name) => parameters[name]).map((name) =>
            bodyLine(`${name}: ${parameters[name]}`),
          ),
        ];
    return [...facts, ...headerLines(parseHeaders(partBytes(part)), { ...rendering, weed: false })];
  },
};
