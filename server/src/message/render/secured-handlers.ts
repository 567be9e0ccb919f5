// Signed and encrypted parts (RFC 1847, RFC 8551). Nothing is verified or decrypted, and the reader is told so.
import { securityOf } from '../security.ts';
import type { Handler, Handlers } from './handler.ts';
import { joinSections, marker } from './markers.ts';
import { partSections } from './multipart-handlers.ts';

const ENCRYPTED = 'This part is encrypted, and Lurcher cannot decrypt it';
const SIGNATURE_TYPE = /^application\/(?:x-)?(?:pgp|pkcs7)-signature$/;

const showSmime: Handler = ({ type, parameters }) => [
  marker(
    securityOf(type, parameters).encrypted ? ENCRYPTED : 'This part is packed in S/MIME, and Lurcher cannot unpack it',
  ),
];

export const securedHandlers: Handlers = {
  'multipart/encrypted': () => [marker(ENCRYPTED)],
  'application/pkcs7-mime': showSmime,
  'application/x-pkcs7-mime': showSmime,

  async 'multipart/signed'(part, rendering) {
    if (part.children.length === 0) return [];
    const others = part.children.slice(1).filter((child, n) => n > 0 || !SIGNATURE_TYPE.test(child.type));
    const [content = [], ...outside] = await partSections(part, [...part.children.slice(0, 1), ...others], rendering);
    return joinSections([
      [marker('Signed part; the signature has not been checked'), ...content, marker('End of the signed part')],
      outside.length > 0 ? [marker('The signature does not cover what follows', 'error')] : [],
      ...outside,
    ]);
  },
};
