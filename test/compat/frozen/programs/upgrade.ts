// The app that is open in a browser while toolips is upgraded under it.
import { body, button, input, li, output, route, Session, ul } from "toolips";
import { RedisStore } from "toolips/redis";

const { REDIS_URL = "", BUILD = "" } = process.env;

export const session = new Session({ store: new RedisStore(REDIS_URL, { timeout: 60_000 }) });
const news = session.room<string>("news");

export const home = route("/", (c) => {
  const page = session.page(c);
  const state = page.state({ count: 0, notes: [] as string[] });
  page.join(news, { onMessage: (cm, text) => cm.setText("news", text) });
  const notes = () =>
    ul(
      "notes",
      state.notes.map((text) =>
        li({ key: text, text }).on("click", (cm) => {
          state.notes = state.notes.filter((other) => other !== text);
          cm.update(notes());
        }),
      ),
    );
  return body(
    output("build", { text: BUILD }),
    output("count", { text: state.count }),
    output("news"),
    button("more", { text: "+1" }).on("click", (cm) => cm.setText("count", ++state.count)),
    input("draft").bind("Enter", (cm) => {
      state.notes.unshift(cm.get("draft").value);
      cm.update(notes()).setValue("draft", "");
    }),
    notes(),
  );
});

/** A page that gets only the core of the client, until its second button needs the extras. */
export const plain = route("/plain", (c) => {
  const state = session.page(c).state({ count: 0 });
  return body(
    output("build", { text: BUILD }),
    output("count", { text: state.count }),
    button("more", { text: "+1" }).on("click", (cm) => cm.setText("count", ++state.count)),
    button("edit", { text: "Edit" }).on("click", (cm) => cm.append("editor", input("draft")).focus("draft")),
    ul("editor"),
  );
});

export const announce = route("POST /news", async (c) => news.publish(await c.text()));
