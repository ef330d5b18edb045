import { body, button, h1, route, Session } from "toolips";
import { visit } from "toolips/testing";
import { expect, test } from "vitest";

// In a project: import * as app from "./app.ts";
const app = {
  session: new Session(),
  home: route("/", () => {
    let count = 0;
    const more = button("more", { text: "+1" }).on("click", (cm) => cm.setText("count", ++count));
    return body(h1("count", { text: "0" }), more);
  }),
};

test("the button counts", async () => {
  await using tab = await visit(app, "/");
  await tab.click("more");
  expect(tab.text("count")).toBe("1");
});
