import type { Template } from "./template.ts";

const app = `import { HttpError, Logger, route } from "toolips";
import { z } from "zod";

const NewNote = z.object({ text: z.string().min(1).max(500) });

const notes: { id: number; text: string }[] = [];

export const logger = new Logger();

export const index = route("GET /", (c) => ({ notes: c.href("/notes") }));

export const list = route("GET /notes", () => notes);

// A body that does not fit the schema gets a 400 that names the field.
export const create = route("POST /notes", async (c) => {
  const note = { id: notes.length + 1, ...(await c.json(NewNote)) };
  notes.push(note);
  c.respond(note, { status: 201, headers: { location: c.href(\`/notes/\${note.id}\`) } });
});

export const read = route("GET /notes/:id", (c) => {
  const note = notes.find(({ id }) => id === Number(c.params.id));
  if (!note) throw new HttpError(404, "There is no such note.");
  return note;
});
`;

const test = `import { Server } from "toolips";
import { expect, test } from "vitest";
import * as app from "./app.ts";

const server = new Server(app);

function post(note: unknown) {
  const headers = { "content-type": "application/json" };
  return server.dispatch(new Request("http://localhost/notes", { method: "POST", headers, body: JSON.stringify(note) }));
}

test("a note that was posted can be read", async () => {
  expect((await post({ text: "Buy figs" })).status).toBe(201);
  const response = await server.dispatch(new Request("http://localhost/notes/1"));
  expect(await response.json()).toEqual({ id: 1, text: "Buy figs" });
});

test("a note with no text is refused", async () => {
  expect((await post({})).status).toBe(400);
});
`;

export const api: Template = { files: { "app.ts": app, "app.test.ts": test }, dependencies: ["zod"] };
