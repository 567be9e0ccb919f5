// Splits a message's headers as `src/stores/scanned-headers.ts` does, and reads the values that have their usual form.
import { KEEP, Noted, Result, TREATMENT_PLACES, UNNOTED } from '../src/stores/kernel/terms';
import { afterLine, breakAt, byteAt, CLOSE, COLON, endOfId, isBlank, isSpace, LF, limit, OPEN, SPACE } from './bytes';
import { checksum, hashText } from './checksum';
import { headerDate, zone } from './dates';
import { ANCESTORS, KEPT, RANGES, setResult, TREATMENTS } from './memory';

const SEMICOLON = 59;

export function startOf(noted: Noted): i32 {
  return load<i32>(RANGES + 8 * noted);
}

/** 0 for a header that is absent. */
export function endOf(noted: Noted): i32 {
  return load<i32>(RANGES + 8 * noted + 4);
}

/** The table has a key and a treatment in each place. A free place has a key of -1, and the treatment of the rest. */
function treatmentOf(key: i32): i32 {
  let place = TREATMENTS;
  for (let step = key; ; step++) {
    place = TREATMENTS + 8 * (step & (TREATMENT_PLACES - 1));
    if (load<i32>(place) === key || load<i32>(place) < 0) break;
  }
  return load<i32>(place + 4);
}

export let keptLength = 0;
export let bodyStart = 0;
export let isComplete = false;

/** False unless the fields end with an empty line, or with a line break at the limit. */
function split(first: i32): bool {
  memory.fill(RANGES, 0, 8 * Noted.Count);
  setResult(Result.SubjectAt, 0);
  setResult(Result.SenderAt, 0);
  keptLength = 0;
  let start = first;
  while (start < limit && breakAt(start) === 0) {
    let key = 0;
    let at = start;
    for (; byteAt(at) > SPACE && byteAt(at) !== COLON; at++) key = ((key * 16777619) ^ (byteAt(at) | 32)) & 0x3fffffff;
    while (isBlank(at)) at++;
    if (byteAt(at) !== COLON) break;
    let end = afterLine(at);
    while (isBlank(end)) end = afterLine(end);
    do at++;
    while (isBlank(at));
    const treatment = treatmentOf(key);
    const noted = treatment & UNNOTED;
    if (noted === Noted.From) setResult(Result.SenderAt, endOf(noted) === 0 ? keptLength + at - start : 0);
    if (noted !== UNNOTED && (noted > Noted.MessageId || endOf(noted) === 0)) {
      store<i32>(RANGES + 8 * noted, at);
      store<i32>(RANGES + 8 * noted + 4, end);
      if (noted === Noted.Subject) setResult(Result.SubjectAt, keptLength + at - start);
    }
    if (treatment >= KEEP) {
      // Whole vectors, which for a short run is quicker than an exact copy.
      for (let from = start; from < end; from += 16) v128.store(KEPT + keptLength + from - start, v128.load(from));
      keptLength += end - start;
    }
    start = end;
  }
  isComplete = start < limit;
  bodyStart = start + breakAt(start);
  return start < limit ? bodyStart > start : start > 0 && byteAt(start - 1) === LF;
}

function hashAt(place: i32): f64 {
  return load<f64>(ANCESTORS + 8 * place);
}

/**
 * If the value is `<id>` after `<id>` with only white space between them, puts their hashes among the ancestors from
 * `place` on, and returns the place after them; else -1.
 */
function readIds(noted: Noted, place: i32): i32 {
  const end = endOf(noted);
  let next = place;
  for (let at = startOf(noted); at < end; at++) {
    if (isSpace(at)) continue;
    if (byteAt(at) !== OPEN) return -1;
    const first = at;
    at = endOfId(at + 1);
    if (byteAt(at) !== CLOSE || at === first + 1) return -1;
    store<f64>(ANCESTORS + 8 * next++, f64(hashText(first, at + 1)));
  }
  return next;
}

/** As `ancestorsOf` in `src/message/ids.ts`. Returns how many there are, or -1. */
function readAncestors(): i32 {
  const references = readIds(Noted.References, 0);
  let count = references < 0 ? -1 : readIds(Noted.InReplyTo, references);
  if (references > 0 && count > references) {
    store<f64>(ANCESTORS + 8 * references, hashAt(count - 1));
    count = hashAt(references) === hashAt(references - 1) ? references : references + 1;
  }
  for (let low = 0, high = count - 1; low < high; low++, high--) {
    const hash = hashAt(low);
    store<f64>(ANCESTORS + 8 * low, hashAt(high));
    store<f64>(ANCESTORS + 8 * high, hash);
  }
  return count;
}

/** RFC 5322, 3.6.7: a Received field ends with a semicolon and a date. */
function relayDate(): f64 {
  let start = endOf(Noted.Received);
  while (start > startOf(Noted.Received) && byteAt(start - 1) !== SEMICOLON) start--;
  return start > startOf(Noted.Received) ? headerDate(start, endOf(Noted.Received)) : NaN;
}

/** Says whether it could. */
export function readHeaders(start: i32): bool {
  if (!split(start)) return false;
  setResult(Result.BodyStart, bodyStart);
  setResult(Result.Complete, isComplete ? 1 : 0);
  setResult(Result.KeptLength, keptLength);
  setResult(Result.SubjectHash, f64(checksum(startOf(Noted.Subject), endOf(Noted.Subject), 0)));
  const ids = readIds(Noted.MessageId, 0);
  setResult(Result.IdHash, ids < 0 ? NaN : ids > 0 ? hashAt(0) : 0);
  const ancestors = readAncestors();
  setResult(Result.Ancestors, ancestors < 0 ? NaN : ancestors);
  setResult(Result.Relayed, relayDate());
  setResult(Result.Sent, headerDate(startOf(Noted.Date), endOf(Noted.Date)));
  setResult(Result.Zone, zone);
  return true;
}
