import type { IndexView } from './index-view.ts';

/** Puts mail that has arrived, and changed rules, through the score thresholds and the limit. */
export async function catchUp(index: IndexView): Promise<void> {
  const { listing } = index;
  listing.applyThresholds();
  const admitted = (await listing.arrivalsToAdmit()).concat(index.lateAdmissions.take());
  if (admitted.length > 0) await index.withoutRevealing(() => index.rearrange(() => listing.extendLimit(admitted)));
}
