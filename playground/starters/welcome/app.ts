// This runs as a real server. Vote, then edit anything:
// the page changes in place and keeps its state.
import { button, File, markdown, route, Session, view } from "toolips";

export const session = new Session();

const colours = ["Crimson", "Gold", "Violet"];
const layout = new File(new URL("page.html", import.meta.url));
const intro = new File(new URL("intro.md", import.meta.url));
const room = session.room<string>("poll");

const Poll = view("Poll", (_, self) => {
  const votes = self.state<Record<string, number>>({});
  const count = (colour: string) => votes[colour] ?? 0;
  const most = Math.max(5, ...colours.map(count));

  // Each page in the room hears a vote, and follows its state.
  self.onMount(() => {
    self.join(room, { onMessage: (_, to) => (votes[to] = count(to) + 1) });
  });

  return colours.map((colour) =>
    button({ key: colour, text: colour, "data-votes": count(colour) })
      .style({ "--colour": colour, "--share": count(colour) / most })
      .on("click", () => room.publish(colour)),
  );
});

export const home = route("/", (c) => {
  const device = c.clientSystem.mobile ? "a phone" : "a desktop";
  const text = markdown(intro.text(), { values: { device } });
  return layout.interpolate({ text, poll: Poll() });
});
