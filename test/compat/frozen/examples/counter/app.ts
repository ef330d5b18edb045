import { body, button, h1, htmlDocument, route, Session, style } from "toolips";

export const session = new Session();

const centred = style("body.centred", {
  colorScheme: "light dark",
  background: "Canvas",
  color: "CanvasText",
  font: "1rem system-ui, sans-serif",
  display: "grid",
  placeContent: "center",
  justifyItems: "center",
  gap: "1rem",
  minHeight: "100vh",
  margin: 0,
  " h1": { fontSize: "6rem", fontVariantNumeric: "tabular-nums", margin: 0 },
});

const action = style("button.action", {
  font: "600 1.25rem system-ui, sans-serif",
  color: "white",
  background: "#4f46e5",
  border: 0,
  borderRadius: "0.75rem",
  padding: "0.6rem 2rem",
  cursor: "pointer",
  ":hover": { background: "#4338ca" },
});

export const home = route("/", (c) => {
  // A plain variable would do. State also outlives a restart of the server.
  const state = session.page(c).state({ count: 0 });
  return htmlDocument(
    { title: "Counter" },
    body(
      h1("count", { text: state.count, "aria-live": "polite" }),
      button("more", { text: "+1" })
        .style(action)
        .on("click", (cm) => cm.setText("count", ++state.count)),
    ).style(centred),
  );
});
