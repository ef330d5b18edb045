import { type EditorState, Facet, type Text } from "@codemirror/state";
import type { Answers, Place, Position, Questions } from "../../types/questions.ts";

/** How the editor of one file reaches TypeScript. */
export interface TypeSource {
  path: string;
  /** The address for questions, to which their kind is added. There is none while there are no types. */
  address(): string | undefined;
  /** The other files that have been edited. */
  texts(): Record<string, string>;
}

export const typeSource: Facet<TypeSource, TypeSource> = Facet.define({
  combine: ([first]) => first as TypeSource,
});

export function offsetOf(doc: Text, { line, character }: Position): number {
  const { from, to } = doc.line(Math.min(line + 1, doc.lines));
  return Math.min(from + character, to);
}

export function placeOf(state: EditorState, offset: number): Place {
  const { path, texts } = state.facet(typeSource);
  const { number, from } = state.doc.lineAt(offset);
  const position = { line: number - 1, character: offset - from };
  return { path, position, texts: { ...texts(), [path]: state.doc.toString() } };
}

/** Typing goes on whatever happens to a question, so one that fails has no answer. */
export async function ask<Kind extends keyof Questions>(
  state: EditorState,
  kind: Kind,
  question: Questions[Kind],
): Promise<Answers[Kind] | null> {
  const address = state.facet(typeSource).address();
  if (address === undefined) return null;
  try {
    const headers = { "content-type": "application/json" };
    const response = await fetch(`${address}&kind=${kind}`, {
      method: "POST",
      headers,
      body: JSON.stringify(question),
    });
    return response.ok ? (await response.json()).answer : null;
  } catch {
    return null;
  }
}
