import { button, type Component, div, li, ol, p, span } from "toolips";
import type { View } from "./controls.ts";
import { icon } from "./icons.ts";

/** The foot of the editor: the type errors of all files, or why there are no types. */
export function typesPanel({ bench, act }: View): Component {
  const { faults, version, failure } = bench.checker.report;
  if (failure !== undefined)
    return div("types", { "data-types": "missing" }, p(icon("warning"), span({ text: failure })));
  if (version === undefined)
    return div("types", { "data-types": "checking" }, p({ text: "Checking types…" }));
  const by = span({ class: "version", text: `TypeScript ${version}` });
  if (faults.length === 0)
    return div("types", { "data-types": "good" }, p(icon("check"), "No type errors", by));
  const rows = faults.map(({ path, range: { start }, message }) =>
    li(
      button(span({ text: `${path}:${start.line + 1}` }), span({ text: message })).on(
        "click",
        act((cm) => bench.showFile(cm, path, start.line + 1)),
      ),
    ),
  );
  return div(
    "types",
    { "data-types": "bad" },
    button(
      { "aria-expanded": bench.showsFaults },
      icon("down"),
      faults.length === 1 ? "1 type error" : `${faults.length} type errors`,
      by,
    ).on(
      "click",
      act(() => {
        bench.showsFaults = !bench.showsFaults;
      }),
    ),
    bench.showsFaults && ol(rows),
  );
}
