// A message for the pager, without the large attachments that the pager would only name. Each is replaced by as many
// blank bytes, so that its size reads right. A preview is never saved, sent or searched.
import { deflateSync, inflateSync } from 'node:zlib';
import type { MessageStructureObject as Structure } from 'imapflow';
import { matchesType } from '../../message/mime-types.ts';
import { TEXT_FILE_NAME } from '../../message/render/index.ts';
import type { Config } from '../../muttrc/config.ts';
import { withLf } from './line-ends.ts';
import type { Uid } from './mirror.ts';
import type { Selected } from './selected.ts';

/** Below this, one more exchange with the server costs about as much as it saves. */
export const LARGE_BYTES = 2 ** 19;
const MAX_SECTIONS = 200;
const BLANK_LINE = `${'A'.repeat(76)}\r\n`;

export interface Preview {
  bytes: Buffer;
  /** The types of the parts that were left out. */
  omitted: string[];
}

/** A section to fetch, or bytes that need no fetching. */
type Piece = { section: string } | Buffer;

function mayBeShown(type: string, config: Config): boolean {
  if (/^(?:text|message|multipart)\/|pgp|pkcs7|x-patch|x-diff/.test(type) || config.get('implicit_autoview'))
    return true;
  const { autoView, mimeLookup } = config;
  return autoView.length > 0 && [...autoView, ...mimeLookup].some((pattern) => matchesType(pattern, type));
}

/** A signature covers exact bytes, so a signed or encrypted part is not taken apart. */
const canSplit = ({ type, childNodes, parameters }: Structure): boolean =>
  /^multipart\/(?!signed|encrypted)/.test(type) && Boolean(childNodes?.length && parameters?.boundary);

function piecesOf(node: Structure, config: Config, omitted: string[]): Piece[] {
  const { type, part = '', size = 0, encoding } = node;
  const isText = TEXT_FILE_NAME.test(node.dispositionParameters?.filename ?? node.parameters?.name ?? '');
  if (encoding === 'base64' && size >= LARGE_BYTES && !isText && !mayBeShown(type, config)) {
    omitted.push(type);
    return [Buffer.alloc(size, BLANK_LINE)];
  }
  if (!canSplit(node)) return [{ section: part }];
  const delimiter = `\r\n--${node.parameters?.boundary}`;
  const children = (node.childNodes ?? []).flatMap((child) => [
    Buffer.from(`${delimiter}\r\n`),
    { section: `${child.part}.mime` },
    ...piecesOf(child, config, omitted),
  ]);
  return [...children, Buffer.from(`${delimiter}--\r\n`)];
}

/** Undefined when nothing can be left out, or the server's answers do not fit together. */
export async function fetchPreview(selected: Selected, uid: Uid, config: Config): Promise<Preview | undefined> {
  const answers = await selected.fetch(`${uid}`, { bodyStructure: true, headers: true });
  const { bodyStructure, headers } = answers.find((answer) => answer.uid === uid && answer.bodyStructure) ?? {};
  if (!bodyStructure || !headers || !canSplit(bodyStructure)) return undefined;
  const omitted: string[] = [];
  const pieces = piecesOf(bodyStructure, config, omitted);
  const bodyParts = pieces.flatMap((piece) => ('section' in piece ? [piece.section] : []));
  if (omitted.length === 0 || bodyParts.length > MAX_SECTIONS) return undefined;
  const parts = await selected.fetch(`${uid}`, { bodyParts });
  const sections = new Map(parts.flatMap((answer) => (answer.uid === uid ? [...(answer.bodyParts ?? [])] : [])));
  const filled = pieces.map((piece) => ('section' in piece ? sections.get(piece.section) : piece));
  if (!filled.every((piece) => Buffer.isBuffer(piece))) return undefined;
  return { bytes: withLf(Buffer.concat([headers, ...filled])), omitted };
}

/** The blank bytes pack into next to nothing. */
export const packPreview = ({ bytes, omitted }: Preview): Buffer =>
  Buffer.concat([Buffer.from(`${JSON.stringify(omitted)}\n`), deflateSync(bytes, { level: 1 })]);

/** Undefined if the settings have come to show a part that was left out. */
export function unpackPreview(packed: Buffer, config: Config): Buffer | undefined {
  const end = packed.indexOf('\n');
  const omitted = JSON.parse(packed.toString('utf8', 0, end)) as string[];
  return omitted.some((type) => mayBeShown(type, config)) ? undefined : inflateSync(packed.subarray(end + 1));
}
