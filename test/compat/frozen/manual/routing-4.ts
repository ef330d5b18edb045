import { HttpError, route, Upload } from "toolips";
import { z } from "zod";

export const search = route("GET /search", (c) => ({ q: c.arg("q"), page: c.arg("page", Number, 1) }));
export const note = route("POST /notes", (c) => c.json(z.object({ title: z.string() })));

export const photo = route("POST /photos", async (c) => {
  const { file } = await c.form();
  if (!(file instanceof Upload)) throw new HttpError(400, "Choose one file.");
  await file.saveTo(`photos/${crypto.randomUUID()}`);
  c.redirect("/photos");
});
