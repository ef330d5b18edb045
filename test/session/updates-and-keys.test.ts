import { body, button, html, input, option, route, Server, Session, select, view } from "toolips";
import { visit } from "toolips/testing";
import { expect, onTestFinished, test } from "vitest";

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

test.each([
  ["by itself", (refuse) => html`<input id="name" value=${"Ada"} onchange=${refuse}>`],
  ["under a spread", (refuse) => html`<p ...${{}}><input id="name" value=${"Ada"} onchange=${refuse}></p>`],
])("a template's text field takes back a refused entry, %s", async (_, make) => {
  const refuse = (cm) => cm.update("form", make(refuse));
  await using tab = await open(() => body(html`<div id="form">${make(refuse)}</div>`, button("go")));
  await tab.fill("name", "Bob");
  await tab.click("go");
  expect(tab.value("name")).toBe("Ada");
});

test("a template's details close again if their callback renders them closed", async () => {
  const make = () =>
    html`<details id="more" open=${false} ontoggle=${(cm) => cm.update(make())}><summary>More</summary></details>`;
  await using tab = await open(() => body(make()));
  await tab.click("#more > summary");
  expect(tab.attribute("more", "open")).toBeUndefined();
});

test("an option from a view is selected once, on a page that turns out not to be live", async () => {
  const Sizes = view("Sizes", () => [option({ value: "s" }), option({ value: "m" })]);
  const server = new Server([new Session(), route("/", () => body(select({ value: "m" }, Sizes())))]);
  onTestFinished(() => server.stop());
  const response = await server.dispatch(new Request("http://localhost/"));
  expect(await response.text()).toContain('<option value="s"></option><option value="m" selected></option>');
});
