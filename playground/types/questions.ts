// What the editor may ask about types, and what it is told. The browser never speaks to the language server itself,
// so it can name no file but the sketch's own, and no command.

/** As in the language server protocol: lines and characters count from 0. */
export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface TextEdit {
  range: Range;
  newText: string;
}

/** A place in a file of the sketch. `texts` has the files whose latest edits the server may lack. */
export interface Place {
  path: string;
  position: Position;
  texts: Record<string, string>;
}

export interface Questions {
  hover: Place;
  signature: Place;
  completions: Place;
  /** One entry of the latest completions. */
  details: { list: number; index: number };
}

export interface Answers {
  hover: { range: Range; markdown: string };
  /** `parameter` is the part of `label` that is being typed. */
  signature: { label: string; parameter: [from: number, to: number] | undefined };
  completions: { list: number; entries: Entry[] };
  /** `edits` add the import. */
  details: { markdown: string; edits: TextEdit[] };
}

export interface Entry {
  label: string;
  /** The protocol's CompletionItemKind. */
  kind: number | undefined;
  /** TypeScript's order: the lower, the likelier. */
  rank: string;
  /** The module that it would be imported from. */
  source: string | undefined;
  insert: string;
  /** What `insert` replaces, if that is not just the word at the cursor. */
  range: Range | undefined;
}

export interface TypeFault {
  path: string;
  range: Range;
  message: string;
}

/** Whether the language server answers for a file. */
export function isCode(path: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(path);
}
