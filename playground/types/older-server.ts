// TypeScript 5 and 6 have a language service but no language server. This process makes one of it, for just the
// requests that the playground sends. Its argument is TypeScript's folder.
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type CompletionItem, type Diagnostic, ERROR, type Hover, type SignatureHelp } from "./answers.ts";
import { readMessages, writeMessage } from "./messages.ts";
import type { Compiler, Documented, Parts, Service, Span } from "./older-api.ts";
import type { Position, Range } from "./questions.ts";

/** The members of all the requests and notifications. Each has only its own. */
interface Params extends CompletionItem {
  rootUri: string;
  textDocument: { uri: string; version: number; text: string };
  contentChanges: [{ text: string }];
  position: Position;
  data: { file: string; at: number; source: string | undefined; data: unknown };
}

const PREFERENCES = { includeCompletionsForModuleExports: true, includeCompletionsWithInsertText: true };
/** The protocol's number for each kind of entry. */
const KINDS: Record<string, number> = {
  method: 2,
  function: 3,
  property: 5,
  getter: 5,
  class: 7,
  interface: 8,
  type: 8,
  module: 9,
  keyword: 14,
  string: 21,
};
const [VARIABLE, INTERNAL_ERROR] = [6, -32603];

const ts: Compiler = createRequire(import.meta.url)(process.argv[2] as string);
const opened = new Map<string, { version: number; text: string }>();
let service: Service;

const fileOf = ({ textDocument }: Params): string => fileURLToPath(textDocument.uri).replaceAll("\\", "/");
const textOf = (file: string): string | undefined => opened.get(file)?.text ?? ts.sys.readFile(file);
const plain = (parts: Parts): string => ts.displayPartsToString(parts);

function offsetOf(params: Params): number {
  const { line, character } = params.position;
  const above = (textOf(fileOf(params)) ?? "").split("\n", line);
  return above.reduce((sum, { length }) => sum + length + 1, character);
}

function rangeOf(file: string, { start = 0, length = 0 }: Span): Range {
  const positionOf = (offset: number): Position => {
    const lines = (textOf(file) ?? "").slice(0, offset).split("\n");
    return { line: lines.length - 1, character: lines.at(-1)?.length ?? 0 };
  };
  return { start: positionOf(start), end: positionOf(start + length) };
}

/** That a name is imported goes without saying. */
function declarationOf({ displayParts }: Documented): string {
  return plain(displayParts).replace(/\n(import|export) \S+$/, "");
}

function markdownOf({ documentation, tags = [] }: Documented): string {
  const tagged = tags.map(({ name, text }) =>
    name === "example" ? `*@example*\n\`\`\`ts\n${plain(text)}\n\`\`\`` : `*@${name}* ${plain(text)}`,
  );
  return [plain(documentation), ...tagged].join("\n\n");
}

function start(folder: string): void {
  const { config } = ts.readConfigFile(join(folder, "tsconfig.json"), ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
    getCurrentDirectory: () => folder,
    getCompilationSettings: () => options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => fileNames,
    getScriptVersion: (file: string) => `${opened.get(file)?.version}`,
    getScriptSnapshot(file: string) {
      const text = textOf(file);
      return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
    },
  });
}

const HANDLERS: Record<string, (params: Params) => unknown> = {
  initialize({ rootUri }) {
    start(fileURLToPath(rootUri));
    return { capabilities: {} };
  },
  "textDocument/didOpen": (params) => opened.set(fileOf(params), params.textDocument),
  "textDocument/didChange": (params) =>
    opened.set(fileOf(params), { ...params.textDocument, ...params.contentChanges[0] }),

  "textDocument/diagnostic"(params): { items: Diagnostic[] } {
    const file = fileOf(params);
    const found = [...service.getSyntacticDiagnostics(file), ...service.getSemanticDiagnostics(file)];
    const items = found.map((each) => ({
      range: rangeOf(file, each),
      severity: ERROR,
      message: ts.flattenDiagnosticMessageText(each.messageText, "\n"),
    }));
    return { items };
  },

  "textDocument/hover"(params): Hover | undefined {
    const info = service.getQuickInfoAtPosition(fileOf(params), offsetOf(params));
    if (!info) return undefined;
    const contents = `\`\`\`ts\n${declarationOf(info)}\n\`\`\`\n${markdownOf(info)}`;
    return { range: rangeOf(fileOf(params), info.textSpan), contents };
  },

  "textDocument/signatureHelp"(params): SignatureHelp | undefined {
    const help = service.getSignatureHelpItems(fileOf(params), offsetOf(params), undefined);
    const item = help?.items[help.selectedItemIndex];
    if (!help || !item) return undefined;
    const labels = item.parameters.map(({ displayParts }) => plain(displayParts));
    const signature = {
      label: plain(item.prefixDisplayParts) + labels.join(", ") + plain(item.suffixDisplayParts),
      parameters: labels.map((label) => ({ label })),
      activeParameter: Math.min(help.argumentIndex, labels.length - 1),
    };
    return { signatures: [signature] };
  },

  "textDocument/completion"(params): { items: CompletionItem[] } {
    const [file, at] = [fileOf(params), offsetOf(params)];
    const { entries = [] } = service.getCompletionsAtPosition(file, at, PREFERENCES) ?? {};
    const items = entries.map(({ name, kind, sortText, insertText, replacementSpan, source, data }) => ({
      label: name,
      labelDetails: { description: data?.moduleSpecifier },
      kind: KINDS[kind] ?? VARIABLE,
      sortText,
      insertText,
      textEdit: replacementSpan && { range: rangeOf(file, replacementSpan), newText: insertText ?? name },
      data: { file, at, source, data },
    }));
    return { items };
  },

  "completionItem/resolve"({ label, data: { file, at, source, data } }): CompletionItem {
    const layout = ts.getDefaultFormatCodeSettings("\n");
    const details = service.getCompletionEntryDetails(file, at, label, layout, source, PREFERENCES, data);
    const [action] = details?.codeActions ?? [];
    const changes = action?.changes.flatMap(({ textChanges }) => textChanges) ?? [];
    return {
      label,
      detail: declarationOf(details ?? {}),
      documentation: details && markdownOf(details),
      additionalTextEdits: changes.map(({ span, newText }) => ({ range: rangeOf(file, span), newText })),
    };
  },
};

for await (const { id, method = "", params } of readMessages(process.stdin)) {
  try {
    const result = HANDLERS[method]?.(params as Params) ?? null;
    if (id !== undefined) writeMessage(process.stdout, { id, result });
  } catch (error) {
    writeMessage(process.stdout, { id, error: { code: INTERNAL_ERROR, message: (error as Error).message } });
  }
}
