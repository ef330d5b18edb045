// Gathers the parts of a CSV file that the server emits, and saves it.
import type { IslandContext } from "../../components/assets/handles.ts";

export interface FilePart {
  index: number;
  text: string;
}

export default function (element: HTMLElement, { data: name, signal }: IslandContext<string>) {
  let parts: string[] = [];

  function onPart(event: Event): void {
    const { index, text } = (event as CustomEvent<FilePart>).detail;
    if (index === 0) parts = [];
    parts.push(text);
  }

  function onEnd(event: Event): void {
    const all = parts.splice(0);
    if (all.length !== (event as CustomEvent<number>).detail) throw new Error(`A part of ${name} was lost.`);
    // A part may end in half a character, so they are joined before they are encoded.
    const href = URL.createObjectURL(new Blob([all.join("")], { type: "text/csv;charset=utf-8" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  element.addEventListener("ui:file-part", onPart, { signal });
  element.addEventListener("ui:file-end", onEnd, { signal });
  return {
    update(next: string): void {
      name = next;
    },
  };
}
