import { HttpError, route } from "toolips/server";
import { z } from "zod";
import { ApiKeys } from "./api-keys.ts";
import { guide } from "./guide.ts";

const NewNote = z.object({
  title: z.string().trim().min(1).max(80),
  done: z.boolean().default(false),
});
type Note = z.infer<typeof NewNote> & { id: number };

const mostNotes = 100;
const notesByClient = new Map<string, Map<number, Note>>();
let lastId = 0;

// A real app reads its keys from the environment or a database.
export const keys = new ApiKeys({
  guard: "/notes",
  clients: { "demo-ada": "Ada", "demo-lin": "Lin" },
  requestsPerMinute: 30,
});

export const home = route("GET /", guide);

export const list = route("GET /notes", (c) => {
  const done = c.arg("done", Boolean, undefined);
  return [...notesOf(keys.client(c)).values()].filter((note) => done === undefined || note.done === done);
});

export const create = route("POST /notes", async (c) => {
  const fields = await c.json(NewNote);
  const notes = notesOf(keys.client(c));
  if (notes.size >= mostNotes) throw new HttpError(409, `You have ${mostNotes} notes. Delete one first.`);
  const note = { id: ++lastId, ...fields };
  notes.set(note.id, note);
  c.respond(note, { status: 201, headers: { Location: c.href(`/notes/${note.id}`) } });
});

export const read = route("GET /notes/:id", (c) => find(keys.client(c), c.params.id));

export const replace = route("PUT /notes/:id", async (c) =>
  Object.assign(find(keys.client(c), c.params.id), await c.json(NewNote)),
);

export const remove = route("DELETE /notes/:id", (c) => {
  const client = keys.client(c);
  notesOf(client).delete(find(client, c.params.id).id);
});

function notesOf(client: string): Map<number, Note> {
  const notes = notesByClient.get(client) ?? new Map<number, Note>();
  notesByClient.set(client, notes);
  return notes;
}

function find(client: string, id: string): Note {
  const note = notesOf(client).get(Number(id));
  if (!note) throw new HttpError(404, `You have no note ${id}.`);
  return note;
}
