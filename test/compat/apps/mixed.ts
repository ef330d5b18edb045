// An app that runs on both builds. On the present one, its second page uses what the release lacks.
import * as toolips from "toolips";
import { RedisStore } from "toolips/redis";

const { body, button, details, dialog, div, input, output, route, Session, summary } = toolips;
const { REDIS_URL = "", BUILD = "" } = process.env;

export const session = new Session({ store: new RedisStore(REDIS_URL, { timeout: 60_000 }) });

function counter(c) {
  const state = session.page(c).state({ count: 0 });
  return [
    output("build", { text: BUILD }),
    output("count", { text: state.count }),
    button("more", { text: "+1" }).on("click", (cm) => cm.setText("count", ++state.count)),
    output("said"),
  ];
}

export const fields = route("/fields", (c) =>
  body(
    counter(c),
    details("extra", summary({ text: "Extra" })),
    input("draft").bind("Enter", (cm) => cm.setText("said", cm.get("draft").value)),
    div(
      ["city", "street"].map((field) =>
        input({ name: field }).on("input", (cm) => cm.setText("said", `${field}: ${cm.event.value}`)),
      ),
    ),
  ),
);

const Note = toolips.view?.("Note", (_, self) => {
  const state = self.state({ likes: 0 });
  return [input("draft"), button({ class: "like", text: state.likes }).on("click", () => state.likes++)];
});

export const grown = route("/grown", (c) =>
  body(
    counter(c),
    Note
      ? [
          Note(),
          button("ask", { text: "Ask" }).on("click", (cm) => cm.showModal("sure")),
          dialog(
            "sure",
            button("yes", { text: "Yes" }).on("click", (cm) =>
              cm.close("sure").setText("said", cm.get("draft").value),
            ),
          ),
        ]
      : input("draft"),
  ),
);
