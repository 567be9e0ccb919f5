let loading: Promise<typeof import('./all.ts')> | undefined;

/** The tables bring most of the engine with them, and a first screen needs none, so only this may import them. */
export const loadFunctions = () => (loading ??= import('./all.ts'));
