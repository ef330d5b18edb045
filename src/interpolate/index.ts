export { File } from "./file.ts";
export { interpolate } from "./interpolate.ts";
export { type MarkdownOptions, markdown } from "./markdown.ts";
export type { BuiltInRules, FileRules } from "./rules.ts";
export type { Supplied } from "./supplied.ts";
export { toMarkdown } from "./to-markdown.ts";
