/** Which kind of Markdown a text is in. `name` goes into the ids of its footnotes. */
export interface Dialect {
  readonly html: boolean;
  readonly gfm: boolean;
  readonly name?: string | undefined;
}
