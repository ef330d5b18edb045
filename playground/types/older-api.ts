// The little of TypeScript 5's and 6's API that older-server.ts uses. TypeScript 7 declares none of it.

export type Parts = { text: string }[] | undefined;

export interface Span {
  start?: number;
  length?: number;
}

export interface Documented {
  displayParts?: Parts;
  documentation?: Parts;
  tags?: { name: string; text?: Parts }[];
}

interface Signature {
  prefixDisplayParts: Parts;
  suffixDisplayParts: Parts;
  parameters: Documented[];
}

interface CompletionEntry {
  name: string;
  kind: string;
  sortText: string;
  insertText?: string;
  replacementSpan?: Span;
  source?: string;
  data?: { moduleSpecifier?: string };
}

interface CodeAction {
  changes: { textChanges: { span: Span; newText: string }[] }[];
}

export interface Service {
  getSyntacticDiagnostics(file: string): (Span & { messageText: unknown })[];
  getSemanticDiagnostics(file: string): (Span & { messageText: unknown })[];
  getQuickInfoAtPosition(file: string, at: number): (Documented & { textSpan: Span }) | undefined;
  getSignatureHelpItems(
    file: string,
    at: number,
    options: undefined,
  ): { items: Signature[]; selectedItemIndex: number; argumentIndex: number } | undefined;
  getCompletionsAtPosition(
    file: string,
    at: number,
    preferences: object,
  ): { entries: CompletionEntry[] } | undefined;
  getCompletionEntryDetails(
    file: string,
    at: number,
    name: string,
    layout: object,
    source: string | undefined,
    preferences: object,
    data: unknown,
  ): (Documented & { codeActions?: CodeAction[] }) | undefined;
}

export interface Compiler {
  sys: { useCaseSensitiveFileNames: boolean; readFile(file: string): string | undefined };
  ScriptSnapshot: { fromString(text: string): object };
  createLanguageService(host: object): Service;
  readConfigFile(file: string, read: Compiler["sys"]["readFile"]): { config: object };
  parseJsonConfigFileContent(
    config: object,
    host: object,
    folder: string,
  ): { options: object; fileNames: string[] };
  getDefaultLibFilePath(options: object): string;
  getDefaultFormatCodeSettings(newLine: string): object;
  displayPartsToString(parts: Parts): string;
  flattenDiagnosticMessageText(message: unknown, newLine: string): string;
}
