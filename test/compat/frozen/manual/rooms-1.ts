import { form, input, li, p, route, Session, ul } from "toolips";

export const session = new Session();

const lobby = session.room<{ from: string; text: string }, { name: string }>("lobby");

export const home = route("/", (c) => {
  const name = c.args.name ?? "Guest";
  session.page(c).join(lobby, {
    presence: { name },
    onMessage: (cm, { from, text }) => cm.append("log", li({ text: `${from}: ${text}` })),
    onPresence: (cm, members) => cm.setText("here", members.map((member) => member.name).join(", ")),
  });
  return [
    p("here"),
    ul("log"),
    form(input("text", { "aria-label": "Message" })).on("submit", (cm) => {
      lobby.publish({ from: name, text: cm.get("text").value });
      cm.setValue("text", "");
    }),
  ];
});
