import {
  aside,
  button,
  type Callback,
  type ComponentModifier,
  div,
  form,
  HttpError,
  h1,
  h2,
  htmlDocument,
  input,
  label,
  li,
  main,
  p,
  progress,
  route,
  Session,
  type UploadOptions,
  ul,
} from "toolips";
import { IMAGE_TYPES, keepImage } from "./images.ts";
import { history, isPublic, type Line, merge } from "./log.ts";
import { look } from "./look.ts";
import { hueOf, logView, nameForm, ROOMS, roomLinks } from "./views.ts";

export { images } from "./images.ts";

export const session = new Session();

/** New lines, or a newcomer's request for those that were said before. */
type Message = { lines: Line[] } | { newcomer: string };

interface Member {
  page: string;
  visitor: string;
  name: string;
}

const LONGEST_TEXT = 1000;

const upload: UploadOptions = {
  maxSize: 2 * 1024 * 1024,
  onProgress: (cm, { percent }) =>
    cm.setText("problem", "").set("sending", { hidden: false }).set("bar", { value: percent }),
  onFailure: (cm, { message }) => cm.setText("problem", message).set("sending", { hidden: true }),
};

export const home = route("/", (c) => c.redirect("/rooms/lobby"));

export const rename = route("POST /rooms/:room/name", async (c) => {
  const { name } = await c.form();
  if (typeof name === "string") c.setCookie("chat-name", name.trim().slice(0, 24));
  c.redirect(`/rooms/${encodeURIComponent(c.params.room)}`);
});

export const chat = route("/rooms/:room", (c) => {
  if (!ROOMS.includes(c.params.room)) throw new HttpError(404, `The rooms are ${ROOMS.join(", ")}.`);
  const room = session.room<Message, Member>(c.params.room);
  const page = session.page(c);
  const name = c.cookies["chat-name"]?.slice(0, 24) || `Guest ${page.visitor.slice(0, 4)}`;
  const imagesUrl = c.href("/images/");
  const state = page.state({ lines: [] as Line[], recipient: null as Member | null });
  state.lines = merge(state.lines, history.get(room.name) ?? []);
  let members: Member[] = [];
  let hasAsked = false;

  const log = () => logView(state.lines, page.visitor, imagesUrl);

  /** Gives whether there was anyone to say it to. */
  function say(cm: ComponentModifier, content: Pick<Line, "text" | "image">): boolean {
    const at = performance.timeOrigin + performance.now();
    const line = { id: cm.event.id, at, from: name, visitor: page.visitor, ...content };
    const { recipient } = state;
    if (!recipient) {
      room.publish({ lines: [line] });
      return true;
    }
    const to = members.filter(({ visitor }) => visitor === recipient.visitor).map((member) => member.page);
    if (to.length === 0) cm.setText("problem", `${recipient.name} has left this room.`);
    else room.publish({ lines: [{ ...line, to: recipient.name }] }, { to: [page, ...to] });
    return to.length > 0;
  }

  const send: Callback = (cm) => {
    const text = `${cm.event.form.text}`.trim().slice(0, LONGEST_TEXT);
    cm.setText("problem", "");
    if (text && say(cm, { text })) cm.setValue("text", "");
  };

  const sendImage: Callback = async (cm) => {
    for (const file of cm.event.files)
      say(cm, { text: file.name.slice(0, 100), image: await keepImage(file) });
    cm.setValue("image", "").set("sending", { hidden: true });
  };

  const placeholder = () =>
    `Message ${state.recipient ? `${state.recipient.name} privately` : `# ${room.name}`}`;

  function people() {
    const chosen = state.recipient;
    // Someone with several tabs is listed once, and the chosen one stays even after leaving.
    const all = new Map([...members, ...(chosen ? [chosen] : [])].map((member) => [member.visitor, member]));
    const item = (member: Member) => {
      const isMe = member.visitor === page.visitor;
      const isChosen = member.visitor === chosen?.visitor;
      const choose: Callback = (cm) => {
        state.recipient = isChosen ? null : member;
        // An image on its way must not reach others than it was meant for.
        cm.cancelUploads();
        cm.update(people()).set("text", { placeholder: placeholder() }).focus("text");
      };
      const text = isMe ? `${member.name} (you)` : member.name;
      const chip = button({ text, disabled: isMe, "aria-pressed": isChosen }).on("click", choose);
      return li({ key: member.visitor }, chip).style(hueOf(member.visitor));
    };
    return ul("people", [...all.values()].map(item));
  }

  page.join(room, {
    presence: { page: page.id, visitor: page.visitor, name },
    onMessage(cm, message) {
      if ("newcomer" in message) {
        room.publish({ lines: state.lines.filter(isPublic) }, { to: message.newcomer });
        return;
      }
      history.set(room.name, merge(history.get(room.name) ?? [], message.lines.filter(isPublic)));
      state.lines = merge(state.lines, message.lines);
      cm.update(log());
    },
    onPresence(cm, present) {
      members = present;
      cm.update(people());
      // Whoever has been here longest may be in another process, and have heard more than this one.
      const elder = members.find((member) => member.page !== page.id);
      if (elder && !hasAsked) room.publish({ newcomer: page.id }, { to: elder.page });
      hasAsked ||= elder !== undefined;
    },
  });

  return htmlDocument(
    { title: `# ${room.name} · Chat`, head: look },
    aside(
      h2({ text: "Rooms" }),
      roomLinks(c, room.name),
      h2({ text: "Here now" }),
      people(),
      p({ text: "Choose someone to write to them privately.", class: "hint" }),
      nameForm(c, room.name, name),
    ),
    main(
      h1({ text: `# ${room.name}` }),
      div({ class: "scroller", role: "log", tabindex: 0, "aria-label": "Messages" }, log()),
      p("problem", { role: "alert" }),
      div(
        "sending",
        { hidden: true },
        progress("bar", { max: 100, "aria-label": "Upload" }),
        button({ text: "Cancel" }).on("click", (cm) => cm.cancelUploads()),
      ),
      form(
        "composer",
        label(
          { text: "Image" },
          input("image", { type: "file", accept: IMAGE_TYPES }).on("change", sendImage, { upload }),
        ),
        input("text", {
          name: "text",
          placeholder: placeholder(),
          "aria-label": "Message",
          maxlength: LONGEST_TEXT,
          autocomplete: false,
          autofocus: true,
        }),
        button({ text: "Send" }),
      ).on("submit", send),
    ),
  );
});
