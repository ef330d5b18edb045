// Holes in plain text, and what the holes of every language share.

import { describe, ToolipsError } from "../../../base/error.ts";
import { adviceFor } from "../../html/attributes.ts";
import { escapeHtml } from "../../html/escape.ts";
import type { Pieces, Slot } from "../pieces.ts";

/** A value as text, for a place that holds no markup. As among children, empty values write nothing. */
export function textOfValue(value: unknown, place: string): string {
  if (typeof value === "string") return value;
  if (typeof value === "number" || typeof value === "bigint" || value instanceof URL) return `${value}`;
  if (value == null || typeof value === "boolean") return "";
  throw new ToolipsError(
    "BAD_VALUE",
    `A hole in ${place} takes a string or a number, but ${describe(value)} came. ${adviceFor(value)}`,
  );
}

/** The HTML inside a `pre` or a `textarea`, whose first line feed a parser drops. */
export function keepFirstLine(html: string): string {
  return html.startsWith("\n") ? `\n${html}` : html;
}

/** The same for text that is all of such an element's content. */
export function firstLineText(text: string): string {
  return text.charCodeAt(0) === 10 ? `\n${escapeHtml(text)}` : escapeHtml(text);
}

/** Turns the holes that `staysAsTyped` picks back into static text. */
export function joinKept<S extends Slot>(
  pieces: Pieces<S>,
  staysAsTyped: (slot: S, position: number) => boolean,
): Pieces<S> {
  const parts = [pieces.parts[0] as string];
  const slots: S[] = [];
  for (const [position, slot] of pieces.slots.entries()) {
    const after = pieces.parts[position + 1] as string;
    if (staysAsTyped(slot, position)) parts[slots.length] += slot.typed + after;
    else parts[slots.push(slot)] = after;
  }
  return { parts, slots };
}
