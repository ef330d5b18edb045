import { h1, htmlDocument, sheet, style } from "toolips";

const theme = sheet(style("body", { margin: 0 }), style("h1", { color: "teal" }));
htmlDocument({ title: "Hello", head: theme }, h1({ text: "Hello" }));
