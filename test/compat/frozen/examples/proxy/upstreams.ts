// The apps behind the proxy. In real use these would be other programs, in any language.
import { button, p, route, Session } from "toolips";
import { page } from "./look.ts";

export function shop(name: string) {
  const home = route("/*", (c) => {
    c.setHeader("Cache-Control", "no-store");
    return page(
      `Shop, server ${name}`,
      p({ text: `It saw ${c.ip} ask for ${c.path}. Reload to reach the other server.` }),
    );
  });
  return { home };
}

export function counter() {
  const home = route("/", () => {
    let count = 0;
    return page(
      "A live counter",
      p("count", { text: "Clicks: 0" }),
      button("more", { text: "+1" }).on("click", (cm) => cm.setText("count", `Clicks: ${++count}`)),
    );
  });
  return { home, session: new Session() };
}
