/** What `toolips new` writes, beside the package.json and the settings that every project gets. */
export interface Template {
  readonly files: Readonly<Record<string, string>>;
  readonly dependencies?: readonly string[];
  readonly devDependencies?: readonly string[];
  readonly scripts?: Readonly<Record<string, string>>;
}
