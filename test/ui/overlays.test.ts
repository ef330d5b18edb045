import { body, button, htmlDocument, p, render, route, Server, Session, view } from "toolips";
import { visit } from "toolips/testing";
import { Button, Dialog, Field, Form, Menu, Tabs, Toasts, toast } from "toolips/ui";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";

async function open(build, routes = {}, options = {}) {
  const server = new Server(
    { session: new Session(), home: route("/", (c) => body(build(c))), ...routes },
    options,
  );
  const tab = await visit(server, "/", { timeout: 30_000 });
  onTestFinished(() => tab.close().finally(() => server.stop({ deadline: 0 })));
  return tab;
}

test("a menu, a dialog with a form, and a toast work together under test", async () => {
  const Notes = view("Notes", (_, self) => {
    const state = self.state({ open: false });
    const set = (open) => () => Object.assign(state, { open });
    const onSubmit = ({ name }, cm) => {
      state.open = false;
      toast(cm, `Saved ${name}.`);
    };
    const editor = Form({ schema: z.any(), onSubmit }, Field({ id: "name", name: "name" }));
    return [
      Menu({ label: "More", items: [false, { label: "New", onSelect: set(true) }] }),
      Dialog({ open: state.open, title: "New", onClose: set(false) }, editor),
      Toasts(),
    ];
  });
  const tab = await open(() => Notes());
  const choose = async () => {
    await tab.click("[aria-haspopup]");
    expect(tab.isOpen("[role=menu]")).toBe(true);
    await tab.click("[role=menuitem]");
    expect([tab.isOpen("[role=menu]"), tab.isOpen("dialog")]).toEqual([false, true]);
  };
  await choose();
  await tab.press("Escape");
  expect([tab.isOpen("dialog"), tab.has("name")]).toEqual([false, false]);
  await choose();
  await tab.type("name", "<b>\n");
  expect([tab.isOpen("dialog"), tab.texts(".ui-toast")]).toEqual([false, ["Saved <b>."]]);
  await tab.click("[aria-label=Dismiss]");
  expect(tab.has(".ui-toast")).toBe(false);
});

test("a dialog with no onClose stays closed", async () => {
  const tab = await open(() => Dialog({ open: true, title: "Hello" }, "Text"));
  expect(tab.isOpen("dialog")).toBe(true);
  await tab.click("[aria-label=Close]");
  expect(tab.isOpen("dialog")).toBe(false);
});

test("a disabled tab or item has no callback to fire, and a disabled tab's content is not sent", async () => {
  const tabs = [
    { label: "A", content: "a" },
    { label: "B", content: "secret", disabled: true },
    { label: "A", content: "c" },
  ];
  const tab = await open(() => [
    Tabs({ tabs }),
    Menu({ label: "M", items: [{ label: "X", disabled: true, onSelect() {} }] }),
  ]);
  expect([
    tab.count(":is([disabled], [aria-disabled])[data-toolips-on]"),
    tab.count("[role=tab][data-toolips-on]"),
  ]).toEqual([0, 2]);
  await tab.click("[role=tab]:last-child");
  expect([tab.texts("[role=tabpanel]:not([hidden])"), tab.html()]).toEqual([
    ["c"],
    expect.not.stringContaining("secret"),
  ]);
});

test("a page gets the styles and scripts of its own widgets only, in layers", () => {
  const html = render(htmlDocument({}, Tabs({ tabs: [{ label: "A", content: "a" }], class: ["mine"] })));
  expect(html).toMatch(/@layer components\.toolips\{\.ui-tabs.*class="ui-tabs mine"/);
  expect(html).not.toMatch(/ui-(menu|dialog|form|toast)/);
});

test("a failed callback's toast is taken back, only five show, and a page with no Toasts says so", async () => {
  const many = button("many").on("click", (cm) => {
    for (const text of "abcdefg") toast(cm, text);
  });
  const bad = button("bad").on("click", (cm) => {
    toast(cm, "Saved.");
    throw new Error("Not saved.");
  });
  const tab = await open(() => [many, bad, Toasts()], { bare: route("/bare", () => body(many)) });
  await tab.click("many");
  await expect(tab.click("bad")).rejects.toThrow();
  expect(tab.texts(".ui-toast").join("")).toBe("cdefg");
  await tab.goto("/bare");
  await expect(tab.click("many")).rejects.toMatchObject({ cause: { code: "BAD_TARGET" } });
});

test.each(["navigate", "redirect"])(
  "a flash survives cm.%s and a redirect under basePath, and shows once",
  async (way) => {
    const routes = {
      hop: route("/hop", (c) => {
        c.flash("Second.", "error");
        c.redirect("/next");
      }),
      next: route("/next", () => body(p("next"), Toasts())),
    };
    const go = button("go").on("click", (cm) => cm.flash("<First>")[way]("/hop"));
    const tab = await open(() => go, routes, { basePath: "/shop" });
    await tab.click("go");
    expect([tab.texts(".ui-toast"), tab.texts("[data-kind=error]")]).toEqual([
      ["<First>", "Second."],
      ["Second."],
    ]);
    await tab.reload();
    expect([tab.has("next"), tab.texts(".ui-toast")]).toEqual([true, []]);
  },
);

test("a toast's action runs once and dismisses it, but if it fails the toast stays", async () => {
  let runs = 0;
  const onClick = (cm) => {
    toast(cm, "Restored.");
    if (++runs === 1) throw new Error("Not now.");
  };
  const remove = button("remove").on("click", (cm) =>
    toast(cm, "Gone.", { action: { label: "Undo", onClick } }),
  );
  const bad = button("bad").on("click", (cm) => toast(cm, "Gone.", { action: { label: "Undo" } }));
  const note = button("note").on("click", (cm) => toast(cm, "Noted."));
  const tab = await open(() => [remove, bad, note, Toasts()]);
  await tab.click("remove");
  expect([tab.text(".ui-toast-action"), tab.attribute(".ui-toast", "data-duration")]).toEqual([
    "Undo",
    "12000",
  ]);
  await expect(tab.click(".ui-toast-action")).rejects.toThrow();
  await tab.click("note");
  await tab.doubleClick(".ui-toast-action");
  expect([runs, tab.texts(".ui-toast")]).toEqual([2, ["Noted.", "Restored."]]);
  await expect(tab.click("bad")).rejects.toMatchObject({ cause: { code: "BAD_OPTION" } });
});

test("a Button with an href is a link, unless it is disabled", () => {
  expect(render(Button({ href: "/a.ics", download: true, text: "Get" }))).toBe(
    '<a href="/a.ics" download class="ui-button">Get</a>',
  );
  expect(render(Button({ href: "/a.ics", target: "_blank", disabled: true }))).toBe(
    '<button disabled type="button" class="ui-button"></button>',
  );
});
