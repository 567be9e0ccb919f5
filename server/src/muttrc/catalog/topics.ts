type Merged<T> = (T extends unknown ? (each: T) => void : never) extends (all: infer All) => void ? All : never;

/** One table of all the topics' entries. It is a dictionary: V8 is slow to give an ordinary object so many properties. */
export const mergedTopics = <Topics extends Record<string, object>>(topics: Topics): Merged<Topics[keyof Topics]> =>
  Object.assign(Object.create(null), ...Object.values(topics));
