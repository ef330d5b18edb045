// What the places that load an app know about TypeScript and JSX.

/** Whether a module, named by its path or URL, is one that Node can read only through tsx. */
export function needsCompiler(module: string): boolean {
  return /\.(?:[cm]?ts|[jt]sx)(?:[?#]|$)/.test(module);
}

/**
 * Makes JSX work in a file that no tsconfig covers. tsx has no setting for those, and compiles their JSX to calls
 * of `React.createElement`, so this supplies that name. A file that imports React, or has settings, never reads it.
 */
export function defaultJsxTo(value: { readonly createElement: unknown; readonly Fragment: unknown }): void {
  if ("React" in globalThis) return;
  Object.defineProperty(globalThis, "React", { value, writable: true, configurable: true });
}
