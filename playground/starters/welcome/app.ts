// This runs as a real server. Vote, then edit anything:
// the page changes in place and keeps its state.
import { button, div, File, markdown, route, Session } from "toolips";

export const session = new Session();

const colours = ["Crimson", "Gold", "Violet"];
const layout = new File(new URL("page.html", import.meta.url));
const intro = new File(new URL("intro.md", import.meta.url));
const room = session.room<string>("poll");

export const home = route("/", (c) => {
  const page = session.page(c);
  const votes = page.state<Record<string, number>>({});

  function bar(colour: string) {
    const count = votes[colour] ?? 0;
    const most = Math.max(5, ...Object.values(votes));
    return button({ key: colour, text: colour, "data-votes": count })
      .style({ "--colour": colour, "--share": count / most })
      .on("click", () => room.publish(colour));
  }
  const poll = () => div("poll", colours.map(bar));

  // Each page in the room hears a vote, and is sent only what differs.
  page.join(room, {
    onMessage(cm, colour) {
      votes[colour] = (votes[colour] ?? 0) + 1;
      cm.update(poll());
    },
  });

  const device = c.clientSystem.mobile ? "a phone" : "a desktop";
  const text = markdown(intro.text(), { values: { device } });
  return layout.interpolate({ text }, poll());
});
