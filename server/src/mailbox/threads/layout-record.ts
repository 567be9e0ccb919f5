// A layout as plain arrays, which the cache keeps and the next layout starts from. It is never changed.
// Nodes keep their numbers from one layout to the next. Those of a thread that was laid out again are left unused.

/** Widest first, so that each is aligned when they lie end to end. */
export const layoutArrays = {
  /** By slot, as are `replies` and `nodes`. Empty without threads. */
  topics: Float64Array,
  nodes: Int32Array,
  /** The slots in mailbox order. */
  listed: Int32Array,
  /** The nodes in use, in the order of the index, parents first. */
  order: Int32Array,
  /** The messages from the top of the index down. */
  sequence: Int32Array,
  // The rest go by node: its place in those two, what it sorts as, and its `Links`.
  placeOf: Int32Array,
  places: Int32Array,
  sortsAs: Int32Array,
  slots: Int32Array,
  parent: Int32Array,
  link: Int32Array,
  top: Int32Array,
  messageParent: Int32Array,
  subtreeSize: Int32Array,
  replies: Uint8Array,
};

export type LayoutArrays = { [Name in keyof typeof layoutArrays]: (typeof layoutArrays)[Name]['prototype'] };

export interface LayoutRecord {
  /** The settings under which the links and the order hold. Absent where they rest on more than stored mail. */
  keys: { links?: string; order?: string };
  arrays: LayoutArrays;
}
