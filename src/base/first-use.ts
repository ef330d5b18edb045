/**
 * Gives a function that loads a package when it is first called, so that importing toolips stays quick. It is
 * for code that runs in Node and cannot wait for `import()`.
 */
export function onFirstUse<T>(name: string): () => T {
  let loaded: T | undefined;
  return () => {
    loaded ??= process.getBuiltinModule("node:module").createRequire(import.meta.url)(name) as T;
    return loaded;
  };
}
