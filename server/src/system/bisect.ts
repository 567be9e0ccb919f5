/** The first number in `start..end` that `holds`, or else `end`. It must hold for every number after that one too. */
export function firstWhere(start: number, end: number, holds: (index: number) => boolean): number {
  let low = start;
  for (let high = end; low < high; ) {
    const middle = (low + high) >> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}
