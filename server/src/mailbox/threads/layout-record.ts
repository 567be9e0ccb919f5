// A layout as plain arrays, which the cache keeps and the next layout starts from. It is never changed.

/** Widest first, so that each is aligned when they lie end to end. */
export const layoutArrays = {
  topics: Float64Array,
  /** Each message's slot, and each slot's message. */
  slots: Int32Array,
  nodes: Int32Array,
  parent: Int32Array,
  link: Int32Array,
  families: Int32Array,
  order: Int32Array,
  messageParent: Int32Array,
  placeOf: Int32Array,
  subtreeSize: Int32Array,
  sequence: Int32Array,
  places: Int32Array,
  replies: Uint8Array,
};

export interface LayoutRecord {
  /** The settings under which the links and the order hold. Absent where they rest on more than stored mail. */
  keys: { links?: string; order?: string };
  arrays: { [Name in keyof typeof layoutArrays]: (typeof layoutArrays)[Name]['prototype'] };
}
