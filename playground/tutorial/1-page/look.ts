import { sheet, style } from "toolips";

export const look = sheet(
  style(":root", { colorScheme: "light dark", font: "1rem/1.5 system-ui, sans-serif" }),
  style("main", { maxWidth: "34rem", margin: "2rem auto", padding: "0 1rem" }),
  style("ul", { padding: 0 }),
  style("li, .bar", { display: "flex", alignItems: "center", gap: "0.75rem", margin: "0.75rem 0" }),
  style("li p, .bar p", { flex: 1, margin: 0, overflowWrap: "anywhere" }),
  style("small", { display: "block", opacity: 0.75 }),
  style("[aria-pressed=true]", { color: "white", background: "#4f46e5" }),
);
