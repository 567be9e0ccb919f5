// Questions about the nodes that html-to-text's parser gives.

export interface HtmlNode {
  type: string;
  name?: string;
  data?: string;
  attribs?: Record<string, string | undefined>;
  children?: HtmlNode[];
  parent?: HtmlNode | null;
  /** Our own addition to a text or an image: the footnote mark that follows it. */
  note?: string;
}

const NEVER_SHOWN = new Set(['title', 'style', 'script', 'template', 'xml', 'svg']);

/** The value of one property of the style attribute. */
export function styleOf(node: HtmlNode, property: string): string | undefined {
  const declarations = node.attribs?.style?.toLowerCase().split(';');
  const [, value] = declarations?.map((text) => text.split(':')).findLast(([name]) => name?.trim() === property) ?? [];
  return value?.replace('!important', '').trim();
}

function isZero(value: string | undefined) {
  return Number.parseFloat(value ?? '') === 0;
}

/** What a browser would not show, such as the preheader written for an inbox's preview line. */
export function isHidden(node: HtmlNode): boolean {
  const { name = '', attribs = {} } = node;
  if (NEVER_SHOWN.has(name) || attribs.hidden !== undefined) return true;
  if ((name === 'span' || name === 'div') && attribs.class === 'preheader') return true;
  if (!attribs.style) return false;
  return (
    styleOf(node, 'display') === 'none' ||
    styleOf(node, 'visibility') === 'hidden' ||
    isZero(styleOf(node, 'opacity')) ||
    (styleOf(node, 'overflow') === 'hidden' && (isZero(styleOf(node, 'max-height')) || isZero(styleOf(node, 'height'))))
  );
}

/** A tracking pixel, a spacer or a rule. */
export function isSpeck(image: HtmlNode): boolean {
  return ['width', 'height'].some((side) => /^[0-3](?:px)?$/.test(styleOf(image, side) ?? image.attribs?.[side] ?? ''));
}

/** The visible nodes below, in document order, less any `except` elements. It keeps its own stack, so any depth is safe. */
export function* descendants(node: HtmlNode, except?: string): Generator<HtmlNode> {
  const stack = (node.children ?? []).toReversed();
  for (let next = stack.pop(); next; next = stack.pop()) {
    if (isHidden(next) || (except && next.name === except)) continue;
    yield next;
    for (const child of (next.children ?? []).toReversed()) stack.push(child);
  }
}

export function textWithin(node: HtmlNode, except?: string): string {
  return Array.from(descendants(node, except), ({ type, data }) => (type === 'text' ? data : ' ')).join('');
}

/** The visible children, without comments and the white space between elements. */
export function contentOf(node: HtmlNode): HtmlNode[] {
  return (node.children ?? []).filter((child) =>
    child.type === 'text' ? child.data?.trim() : child.name && !isHidden(child),
  );
}
