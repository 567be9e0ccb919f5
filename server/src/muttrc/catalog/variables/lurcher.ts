/** Lurcher's own variables. Their names start with `lurcher_`, and every dialect accepts them. */
export const lurcherVariables = {};
