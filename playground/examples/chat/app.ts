import { HttpError, htmlDocument, route, Session } from "toolips";
import { Chat } from "./chat.ts";
import { look } from "./look.ts";
import { ROOMS } from "./sidebar.ts";

export { images } from "./images.ts";

export const session = new Session();

export const home = route("/", (c) => c.redirect("/rooms/lobby"));

export const rename = route("POST /rooms/:room/name", async (c) => {
  const { name } = await c.form();
  if (typeof name === "string") c.setCookie("chat-name", name.trim().slice(0, 24));
  c.redirect(`/rooms/${encodeURIComponent(c.params.room)}`);
});

export const chat = route("/rooms/:room", (c) => {
  if (!ROOMS.includes(c.params.room)) throw new HttpError(404, `The rooms are ${ROOMS.join(", ")}.`);
  const { id, visitor } = session.page(c);
  const me = {
    page: id,
    visitor,
    name: c.cookies["chat-name"]?.slice(0, 24) || `Guest ${visitor.slice(0, 4)}`,
  };
  return htmlDocument(
    { title: `# ${c.params.room} · Chat`, head: look },
    Chat({ room: session.room(c.params.room), me }),
  );
});
