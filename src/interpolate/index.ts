export { File } from "./files/file.ts";
export type { FileOptions } from "./files/reading.ts";
export type { BuiltInRules, FileRules } from "./files/rules.ts";
export { interpolate } from "./interpolate.ts";
export type { EntryHeading } from "./markdown/headings.ts";
export { type MarkdownOptions, markdown } from "./markdown/markdown.ts";
export { toMarkdown } from "./markdown/to-markdown.ts";
export type { Supplied } from "./supplied.ts";
