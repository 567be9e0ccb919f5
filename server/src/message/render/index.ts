// A message as lines of text. Long lines stay whole: wrapping and the colours of quotes belong to the pager.
import type { Config } from '../../muttrc/config.ts';
import { decodeText } from '../../text/charset.ts';
import { decodingOf } from '../headers.ts';
import { MAX_MIME_DEPTH, MAX_MIME_PARTS, type Part, parseMessage, partBytes } from '../mime.ts';
import type { Handler, Handlers, Rendering } from './handler.ts';
import { plainLines, type RenderedLine } from './line.ts';
import { joinSections, marker, partMarker } from './markers.ts';
import { messageHandlers, messageLines } from './message-handlers.ts';
import { multipartHandlers } from './multipart-handlers.ts';
import { securedHandlers } from './secured-handlers.ts';
import { showAsText, textHandlers } from './text-handlers.ts';

export type { RenderedLine } from './line.ts';

const handlers: Handlers = { ...textHandlers, ...multipartHandlers, ...securedHandlers, ...messageHandlers };

const TEXT_FILE_NAME = /\.(?:patch|diff|txt)$/i;

const unparsedReasons = {
  depth: `Parts are nested more than ${MAX_MIME_DEPTH} deep`,
  count: `The message has more than ${MAX_MIME_PARTS} parts`,
  boundary: 'The boundary between the parts is missing',
};

function handlerFor(part: Part): Handler | undefined {
  // Many programs send any file whose extension they do not know as a stream of bytes.
  if (part.type === 'application/octet-stream' && TEXT_FILE_NAME.test(part.filename)) {
    return partBytes(part).includes(0) ? undefined : showAsText;
  }
  return handlers[part.type] ?? handlers[part.type.replace(/\/.*/, '/*')];
}

function unparsedLines(part: Part, { decoding }: Rendering) {
  if (!part.unparsed) return [];
  const { start, reason } = part.unparsed;
  const bytes = start === part.bodyStart ? partBytes(part) : part.source.subarray(start, part.end);
  const text = decodeText(bytes, undefined, decoding.assumed);
  if (text.trim() === '') return [];
  return [marker(`${unparsedReasons[reason]}; the rest is shown as it came`, 'error'), ...plainLines(text)];
}

async function renderPart(part: Part, rendering: Rendering): Promise<RenderedLine[]> {
  const handler = handlerFor(part);
  if (!handler) return [partMarker(part, rendering.path, false)];
  try {
    return joinSections([await handler(part, rendering), unparsedLines(part, rendering)]);
  } catch (error) {
    // One part that fails must not hide the others.
    return [marker(`Cannot show this ${part.type} part: ${error instanceof Error ? error.message : error}`, 'error')];
  }
}

export interface RenderOptions {
  /** Hides and orders headers. */
  weed: boolean;
  /** Only guides address lists and HTML tables. */
  width: number;
  /** Leaves plain text as it was written, tabs and control characters too. Such lines are never for the screen. */
  verbatim?: boolean;
}

function renderingOf(config: Config, options: RenderOptions): Rendering {
  const rendering: Rendering = {
    ...options,
    config,
    decoding: decodingOf(config),
    path: [],
    opensMessage: true,
    canShow: (part) => handlerFor(part) !== undefined,
    render: (part, path, opensMessage) => renderPart(part, { ...rendering, path, opensMessage }),
  };
  return rendering;
}

export function renderMessage(bytes: Uint8Array, config: Config, options: RenderOptions): Promise<RenderedLine[]> {
  const rendering = renderingOf(config, options);
  return messageLines(parseMessage(bytes, rendering.decoding), rendering);
}

/** One part, without its own headers. */
export function renderBody(part: Part, config: Config, options: RenderOptions): Promise<RenderedLine[]> {
  return renderPart(part, renderingOf(config, options));
}
