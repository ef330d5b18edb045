import { a, aside, button, form, h2, input, li, nav, p, ul, view } from "toolips";
import { hueOf } from "./look.ts";

export const ROOMS = ["lobby", "help", "random"];

export type Member = { page: string; visitor: string; name: string };
type People = { me: Member; members: Member[]; chosen: Member | null; onChoose(who: Member | null): void };

export const Sidebar = view("Sidebar", (props: People & { room: string }, self) => {
  const { room, me, members, chosen, onChoose } = props;
  // Someone with several tabs is listed once, and the chosen one stays even after leaving.
  const people = new Map([...members, ...(chosen ? [chosen] : [])].map((one) => [one.visitor, one]));

  const link = (name: string) =>
    a({
      text: `# ${name}`,
      href: self.href(`/rooms/${name}`),
      "aria-current": name === room ? "page" : undefined,
      "data-toolips-navigate": true,
    });
  const person = (member: Member) => {
    const [isMe, isChosen] = [member.visitor === me.visitor, member.visitor === chosen?.visitor];
    const text = isMe ? `${member.name} (you)` : member.name;
    const chip = button({ text, disabled: isMe, "aria-pressed": isChosen }).on("click", (cm) => {
      onChoose(isChosen ? null : member);
      // An image on its way must not reach others than it was meant for.
      cm.cancelUploads().focus("text");
    });
    return li({ key: member.visitor }, chip).style(hueOf(member.visitor));
  };

  return aside(
    h2({ text: "Rooms" }),
    nav({ "aria-label": "Rooms" }, ROOMS.map(link)),
    h2({ text: "Here now" }),
    ul("people", [...people.values()].map(person)),
    p({ text: "Choose someone to write to them privately.", class: "hint" }),
    // A callback cannot set a cookie, so this is an ordinary form.
    form(
      "rename",
      { method: "post", action: self.href(`/rooms/${room}/name`) },
      input({ name: "name", value: me.name, required: true, maxlength: 24, "aria-label": "Your name" }),
      input({ type: "submit", value: "Rename" }),
    ),
  );
});
