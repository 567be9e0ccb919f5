// A whole mbox entry of the usual kind, as `src/stores/mbox/scan-range.ts` reads it.
import {
  CUT_SHORT,
  IDENTIFYING_BODY_BYTES,
  MAX_CLOSING_BREAKS,
  Noted,
  Result,
  UNUSUAL,
} from '../src/stores/kernel/terms';
import {
  afterLine,
  breakAt,
  breaksPassed,
  byteAt,
  countBreaks,
  CR,
  isSpace,
  LF,
  limit,
  lineStartingWith,
  SPACE,
} from './bytes';
import { checksum, laneSum } from './checksum';
import { numberAt, separatorDate } from './dates';
import { bodyStart, endOf, isComplete, keptLength, readHeaders, startOf } from './headers';
import { KEPT, setResult } from './memory';

const LETTER_F = 70;
/** The four bytes of `From`, lowest first. */
const FROM = 0x6d6f7246;
const QUOTE = 34;
const MAX_SENDER_BYTES = 200;
const MAX_LENGTH_DIGITS = 9;

function startsWithFrom(at: i32): bool {
  return load<i32>(at) === FROM && byteAt(at + 4) === SPACE;
}

/** The date on a line like `From ann@example.org Tue Jan  2 09:30:00 2024`; NaN for any other. */
function deliveryAt(start: i32): f64 {
  if (!startsWithFrom(start)) return NaN;
  let at = start + 5;
  while (byteAt(at) > QUOTE && byteAt(at) < 127 && at < start + MAX_SENDER_BYTES) at++;
  if (at === start + 5 || byteAt(at) !== SPACE) return NaN;
  return separatorDate(byteAt(at + 1) === SPACE ? at + 2 : at + 1);
}

/** 0 without a Content-Length, and -1 for one that is not a plain number. */
function declaredSize(): i32 {
  const start = startOf(Noted.ContentLength);
  let end = endOf(Noted.ContentLength);
  while (end > start && isSpace(end - 1)) end--;
  return end - start > MAX_LENGTH_DIGITS ? -1 : numberAt(start, end - start);
}

/** The line breaks between the start of the body and what `nextFromLine` found. */
let bodyBreaks = 0;

function nextFromLine(): i32 {
  let at = bodyStart - 1;
  bodyBreaks = -1;
  do {
    at = lineStartingWith(LETTER_F, at + 1);
    bodyBreaks += breaksPassed;
  } while (at < limit && !startsWithFrom(at));
  return at;
}

function identityOf(start: i32, headersStart: i32, end: i32): i64 {
  let last = end;
  const lowest = max(bodyStart, end - MAX_CLOSING_BREAKS);
  while (last > lowest && (byteAt(last - 1) === LF || byteAt(last - 1) === CR)) last--;
  const length = last - bodyStart;
  const envelopeSum = laneSum(i32(KEPT), i32(KEPT) + keptLength, checksum(start, headersStart, 0));
  return laneSum(bodyStart, bodyStart + min(length, IDENTIFYING_BODY_BYTES), envelopeSum - length);
}

/** Returns where the next entry starts, whose separator must be within the input too. */
export function readEntry(start: i32): i32 {
  const delivered = deliveryAt(start);
  const headersStart = afterLine(start);
  if (isNaN(delivered)) return headersStart === limit ? CUT_SHORT : UNUSUAL;
  if (!readHeaders(headersStart) || !isComplete) return afterLine(bodyStart) === limit ? CUT_SHORT : UNUSUAL;
  if (endOf(Noted.From) === 0) return UNUSUAL;
  const declared = declaredSize();
  if (declared < 0) return UNUSUAL;
  if (declared >= limit - bodyStart) return CUT_SHORT;
  const end = declared > 0 ? bodyStart + declared + breakAt(bodyStart + declared) : nextFromLine();
  if (afterLine(end) === limit) return CUT_SHORT;
  if (isNaN(deliveryAt(end)) || (declared > 0 && end === bodyStart + declared)) return UNUSUAL;
  const size = declared > 0 ? declared : max(end - bodyStart - 1, 0);
  setResult(Result.Delivered, delivered);
  setResult(Result.Size, size);
  setResult(Result.BodyLines, declared > 0 ? countBreaks(bodyStart, bodyStart + size) : max(bodyBreaks - 1, 0));
  setResult(Result.Stamp, f64(laneSum(start, bodyStart, 0)));
  setResult(Result.Identity, f64(identityOf(start, headersStart, end)));
  return end;
}
