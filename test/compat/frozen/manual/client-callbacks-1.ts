import { writeFileSync } from "node:fs";
import { htmlDocument, output, render, textbox } from "toolips";

const who = textbox("who", { label: "Name" }).onClient("input", (cl) =>
  cl.setText("greeting", cl.text`Hello, ${cl.get("who").value}`),
);
writeFileSync("hello.html", render(htmlDocument({ title: "Hello" }, who, output("greeting"))));
