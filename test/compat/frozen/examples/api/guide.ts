import { code, h1, h2, htmlDocument, main, p, pre, section, sheet, style } from "toolips/components";
import type { Connection } from "toolips/server";

const looks = sheet(
  style(":root", { colorScheme: "light dark", font: "1rem/1.55 system-ui, sans-serif" }),
  style("main", { maxWidth: "46rem", margin: "2.5rem auto", padding: "0 1rem" }),
  style("h2", { margin: "1.75rem 0 0.5rem", fontSize: "1.05rem" }),
  style("pre", {
    margin: 0,
    padding: "0.8rem 1rem",
    borderRadius: "0.5rem",
    background: "light-dark(#f1f3f7, #23262e)",
    whiteSpace: "pre-wrap",
    overflowWrap: "anywhere",
  }),
);

/** A page of commands to try, with this server's own address in them. */
export function guide(c: Connection) {
  const curl = (path: string, ...more: string[]) =>
    [`curl '${c.url.origin}${c.href(path)}'`, "-H 'Authorization: Bearer demo-ada'", ...more].join(" \\\n  ");
  const steps = {
    "Add a note": curl("/notes", `--json '{"title": "Water the plants"}'`),
    "List the open ones": curl("/notes?done=false"),
    "Finish one": curl("/notes/1", "-X PUT", `--json '{"title": "Water the plants", "done": true}'`),
    "See a bad field named": curl("/notes", `--json '{"title": ""}'`),
    "Delete one": curl("/notes/1", "-X DELETE"),
  };
  return htmlDocument(
    { title: "Notes API", lang: "en", head: looks },
    main(
      h1({ text: "Notes API" }),
      p(
        {},
        "Validated JSON behind keys. The keys ",
        code({ text: "demo-ada" }),
        " and ",
        code({ text: "demo-lin" }),
        " each have their own notes, and 30 requests a minute.",
      ),
      Object.entries(steps).map(([title, command]) =>
        section(h2({ text: title }), pre(code({ text: command }))),
      ),
    ),
  );
}
