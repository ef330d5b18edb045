// Puts the editor's questions to a language server, and keeps of each answer what the editor shows.
import type { Project } from "./project.ts";
import type { Answers, Entry, Place, Range, TextEdit, TypeFault } from "./questions.ts";

type Text = string | { value: string } | undefined;

export interface Diagnostic {
  range: Range;
  severity: number;
  message: string;
}

export interface Hover {
  range: Range;
  contents: Text;
}

export interface SignatureHelp {
  signatures: {
    label: string;
    parameters?: { label: string }[];
    activeParameter?: number;
  }[];
  activeSignature?: number;
}

export interface CompletionItem {
  label: string;
  labelDetails?: { description?: string | undefined };
  kind?: number | undefined;
  sortText?: string;
  filterText?: string;
  insertText?: string | undefined;
  textEdit?: TextEdit | undefined;
  detail?: string;
  documentation?: Text;
  additionalTextEdits?: TextEdit[];
  /** The server's own note, which names a file. It never goes to the browser. */
  data?: unknown;
}

export const ERROR = 1;

/** TypeScript 7 begins with this for any wrong prop of a builder, before it says what is wrong. */
const OVERLOAD_PREAMBLE =
  /^No overload matches this call\.\s+The last overload gave the following error\.\s+/;

function markdownOf(text: Text): string {
  return typeof text === "string" ? text : (text?.value ?? "");
}

function askAt<Result>(project: Project, method: string, { path, position }: Place): Promise<Result | null> {
  return project.server.request(`textDocument/${method}`, { textDocument: project.document(path), position });
}

export async function faultsIn(project: Project, path: string): Promise<TypeFault[]> {
  const textDocument = project.document(path);
  const report = await project.server.request<{ items: Diagnostic[] }>("textDocument/diagnostic", {
    textDocument,
  });
  return (report?.items ?? [])
    .filter(({ severity }) => severity === ERROR)
    .map(({ range, message }) => ({
      path,
      range,
      message: project.readable(message.replace(OVERLOAD_PREAMBLE, "")),
    }));
}

export async function hoverAt(project: Project, place: Place): Promise<Answers["hover"] | null> {
  const hover = await askAt<Hover>(project, "hover", place);
  return hover && { range: hover.range, markdown: project.readable(markdownOf(hover.contents)) };
}

export async function signatureAt(project: Project, place: Place): Promise<Answers["signature"] | null> {
  const help = await askAt<SignatureHelp>(project, "signatureHelp", place);
  const signature = help?.signatures[help.activeSignature ?? 0];
  if (!signature) return null;
  const { label, parameters = [], activeParameter = 0 } = signature;
  let end = 0;
  const spans = parameters.map((parameter): [number, number] => {
    const start = label.indexOf(parameter.label, end);
    end = start + parameter.label.length;
    return [start, end];
  });
  return { label, parameter: spans[activeParameter] };
}

/** A name that `toolips` exports is offered once, and not again from each smaller entry point. */
export async function completionsAt(project: Project, place: Place): Promise<CompletionItem[]> {
  const { items = [] } = (await askAt<{ items: CompletionItem[] }>(project, "completion", place)) ?? {};
  const sourceOf = ({ labelDetails }: CompletionItem): string => labelDetails?.description ?? "";
  const inMain = new Set(items.filter((item) => sourceOf(item) === "toolips").map(({ label }) => label));
  return items.filter((item) => !(sourceOf(item).startsWith("toolips/") && inMain.has(item.label)));
}

export function entryOf(item: CompletionItem): Entry {
  const { label, kind, sortText = "", labelDetails, textEdit, insertText } = item;
  return {
    // The mark of an optional member is not typed.
    label: label.replace(/\?$/, ""),
    kind,
    rank: sortText,
    source: labelDetails?.description,
    insert: textEdit?.newText ?? insertText ?? label,
    range: textEdit?.range,
  };
}

/** A name that is yet to be imported has `edits`, and no description: TypeScript 7 gives none. */
export async function detailsOf(project: Project, item: CompletionItem): Promise<Answers["details"]> {
  const resolved = (await project.server.request<CompletionItem>("completionItem/resolve", item)) ?? item;
  const { detail, documentation, additionalTextEdits: edits = [] } = resolved;
  const markdown = `${detail ? `\`\`\`ts\n${detail}\n\`\`\`\n` : ""}${markdownOf(documentation)}`;
  return { markdown: edits.length > 0 ? "" : project.readable(markdown), edits };
}
