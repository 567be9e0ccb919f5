import type { Part } from '../../message/mime.ts';
import type { RenderedLine } from '../../message/render/line.ts';
import type { Config } from '../../muttrc/config.ts';
import type { DraftStart } from '../draft.ts';
import { runHooksOn } from '../hooks.ts';
import { inheritSecurity } from '../security/answering.ts';
import { begin, type Content, type Plan } from './begin.ts';
import type { Dialog } from './dialog.ts';
import { filesIn, messageEnclosure, partEnclosures } from './enclosures.ts';
import { describe, type Original, type Originals } from './original.ts';
import { caption, headLines, plainText, quotedText, rawLines, textLines } from './quoting.ts';
import { addressText } from './recipients.ts';
import { threadFields } from './reply.ts';
import { senderAnswering } from './sender.ts';

async function framed(config: Config, original: Original, lines: RenderedLine[]): Promise<string> {
  const intro = await caption(config, original, config.get('forward_attribution_intro'));
  const text = config.get('forward_quote') ? await quotedText(config, original, lines) : plainText(config, lines);
  const trailer = await caption(config, original, config.get('forward_attribution_trailer'));
  return `${intro && `${intro}\n`}${text}${trailer && `\n${trailer}`}`;
}

async function inline(config: Config, dialog: Dialog, originals: Originals): Promise<Content> {
  let body = '';
  const files: Part[] = [];
  for (const original of originals) {
    await runHooksOn(config, 'message-hook', original, dialog);
    const isDecoded = config.get('forward_decode');
    const lines = isDecoded
      ? [...headLines(config, original), ...(await textLines(config, [original.root]))]
      : rawLines(config, original);
    body += await framed(config, original, lines);
    if (isDecoded) files.push(...filesIn(original.root));
  }
  const attaches =
    files.length > 0 && (await dialog.confirm('Forward attachments?', config.get('forward_attachments')));
  return { body, enclosures: attaches ? files.flatMap(partEnclosures) : [] };
}

/** Parts picked from the attachment list go under the headers of their message. */
async function pickedParts(config: Config, dialog: Dialog, original: Original, parts: Part[]): Promise<Content> {
  const text = await textLines(config, parts);
  const attachesAll =
    text.length === 0 || (await dialog.confirm('Forward as attachments?', config.get('mime_forward')));
  const body = await framed(config, original, [...headLines(config, original), ...(attachesAll ? [] : text)]);
  if (attachesAll) return { body, enclosures: parts.flatMap(partEnclosures) };
  const files = parts.flatMap(filesIn);
  const attaches =
    files.length > 0 && (await dialog.confirm('Attach the parts that are not text?', config.get('mime_forward_rest')));
  return { body, enclosures: attaches ? files.flatMap(partEnclosures) : [] };
}

async function forwardContent(config: Config, dialog: Dialog, originals: Originals): Promise<Content> {
  const [first] = originals;
  if (first.parts) return pickedParts(config, dialog, first, first.parts);
  if (!(await dialog.confirm('Forward as attachment?', config.get('mime_forward')))) {
    return inline(config, dialog, originals);
  }
  return { body: '', enclosures: await Promise.all(originals.map((original) => messageEnclosure(config, original))) };
}

export async function forward(
  sessionConfig: Config,
  originals: Originals,
  dialog: Dialog,
  { newsgroups }: Pick<Plan, 'newsgroups'> = {},
): Promise<DraftStart> {
  const config = sessionConfig.clone();
  const start = await begin(config, dialog, {
    fields: [
      ['From', addressText(config, senderAnswering(config, originals))],
      ['Subject', await describe(config, originals[0], config.get('forward_format'))],
      ...(config.get('forward_references') ? threadFields(originals) : []),
    ],
    newsgroups,
    forwards: originals[0],
    content: () => forwardContent(config, dialog, originals),
  });
  return { ...inheritSecurity(start, originals, 'forward'), isComplete: true };
}
