import { createRequire } from "node:module";

/** A CommonJS package that loads on first use, for callers that cannot wait for `import()`. */
export function onDemand<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => {
    loaded ??= createRequire(import.meta.url)(name) as T;
    return loaded;
  };
}
