import { createRequire } from "node:module";

/** Gives a function that loads a package when it is first called, so that importing toolips stays quick. */
export function onFirstUse<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => {
    loaded ??= createRequire(import.meta.url)(name) as T;
    return loaded;
  };
}
