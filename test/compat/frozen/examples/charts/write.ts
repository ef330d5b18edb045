// Writes the page to one file that works with no server: npx tsx playground/examples/charts/write.ts [file]
import { writeFileSync } from "node:fs";
import { render } from "toolips";
import { page } from "./app.ts";

const file = process.argv[2] ?? "charts.html";
writeFileSync(file, render(page()));
console.log(`Wrote ${file}. Open it in a browser.`);
