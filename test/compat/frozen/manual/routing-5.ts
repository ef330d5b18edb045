import { body, h1, p, route } from "toolips";

export const report = route("/report", async (c) => {
  c.write(body(h1({ text: "Report" })));
  for (let row = 0; row < 100_000; row++) {
    c.write(p({ text: `Row ${row}` }));
    await c.flush();
  }
});
