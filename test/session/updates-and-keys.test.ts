import { body, button, html, input, route, Session } from "toolips";
import { visit } from "toolips/testing";
import { expect, test } from "vitest";

const open = (build) => {
  const session = new Session();
  return visit([session, route("/", (c) => build(session.page(c)))], "/", { timeout: 30_000 });
};

test("update takes a template of one named element", async () => {
  const row = (text) => html`
    <tr id="row" class=${text}><td>${text}</td></tr>
  `;
  await using tab = await open(() =>
    body(
      html`<table>${row("old")}</table>`,
      button("go").on("click", (cm) => cm.update(row("new"))),
    ),
  );
  await tab.click("go");
  expect(tab.document.querySelector("tbody").innerHTML).toBe('<tr id="row" class="new"><td>new</td></tr>');
});

test.each([
  [html`<p id="a"></p><p></p>`, "but Markup came. For other content, write update(name, content)"],
  ["go", 'but "go" came'],
  [html`<p></p>`, "<p> has no name"],
])("update refuses what is not one named element (%#)", async (content, advice) => {
  await using tab = await open(() => body(button("go").on("click", (cm) => cm.update(content))));
  await expect(tab.click("go")).rejects.toThrow(advice);
});

test("a failed key binding is named by its keys", async () => {
  await using tab = await open((page) => {
    page.bind("Ctrl+Shift+s", (cm) => cm.get("nothing"));
    return body();
  });
  await expect(tab.press("Ctrl+Shift+s")).rejects.toThrow("The keydown (Ctrl+Shift+s) callback");
});

test.each([
  [false, "/"],
  [true, ""],
])("a key that moves the focus is typed there unless prevented (%s)", async (preventDefault, typed) => {
  await using tab = await open((page) => {
    page.bindClient("/", (cl) => cl.focus("q"), { preventDefault });
    return body(input("q"));
  });
  await tab.press("/");
  expect(tab.document.getElementById("q").value).toBe(typed);
});
