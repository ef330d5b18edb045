import { type Child, h1, htmlDocument, main, sheet, style } from "toolips";

const look = sheet(
  style(":root", { colorScheme: "light dark", font: "1rem/1.6 system-ui, sans-serif" }),
  style("main", { maxWidth: "38rem", margin: "3rem auto", padding: "0 1rem" }),
  style("a", { color: "light-dark(#0b6a8f, #6cc7ea)", fontWeight: 600, overflowWrap: "anywhere" }),
  style("section", {
    margin: "1rem 0",
    padding: "1rem 1.25rem",
    border: "1px solid #8885",
    borderRadius: "10px",
  }),
  style("section p", { margin: "0.25rem 0 0" }),
  style("button", { padding: "0.5rem 1.25rem", font: "inherit" }),
);

export function page(title: string, ...content: Child[]) {
  return htmlDocument({ title, head: look }, main(h1({ text: title }), content));
}
