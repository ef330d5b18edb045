import { a, button, htmlDocument, p, route, view } from "toolips";
import { Button, Dialog, Field, Form, Menu, TimeZone, Toasts, toast } from "toolips/ui";
import { expect, test } from "vitest";
import { z } from "zod";
import { untilReady } from "./harness.ts";

const Asker = view("Asker", ({ refusals = 0 }, self) => {
  const state = self.state({ open: false, closings: 0 });
  const set = (open) => () => Object.assign(state, { open });
  return [
    Button({ id: "ask", text: "Rename" }).on("click", set(true)),
    Menu({ label: "More", items: [{ label: "Rename…", onSelect: set(true) }] }),
    p("closings", { text: state.closings }),
    Dialog(
      {
        open: state.open,
        title: "Rename",
        onClose: () => set(++state.closings <= refusals)(),
        actions: [
          Button({ id: "warn", text: "Check" }).on("click", (cm) => toast(cm, "Taken.", { kind: "error" })),
          Button({ id: "done", text: "Done" }).on("click", set(false)),
        ],
      },
      Form({ schema: z.any(), onSubmit() {} }, Field({ id: "name", name: "name", label: "Name" })),
    ),
    Toasts(),
  ];
});

const File = view("File", (_, self) => {
  const state = self.state({ chosen: "", wrap: false });
  const item = (label, more = {}) => ({
    label,
    onSelect: () => Object.assign(state, { chosen: label }),
    ...more,
  });
  const wrap = {
    label: "Wrap",
    checked: state.wrap,
    onSelect: () => Object.assign(state, { wrap: !state.wrap }),
  };
  const items = [
    item("Save"),
    item("Send", { disabled: true }),
    "separator",
    wrap,
    item("Delete", { danger: true }),
  ];
  return [
    Menu({ label: "File", items: [...items, { label: "Help", href: "#help" }], class: "mine" }),
    Button({ text: "Next" }),
    p("chosen", { text: state.chosen }),
  ];
});

export function overlayScenarios(show) {
  test("a dialog takes the focus, keeps it, and gives it back however it closes", async () => {
    const { tab, faults, expectFocus } = await show(() => Asker());
    await tab.focus("#ask");
    await tab.keyboard.press("Enter");
    await expectFocus("dialog:modal #name");
    expect(await faults()).toEqual([]);
    await tab.keyboard.type("draft");
    await tab.keyboard.press("Shift+Tab");
    await expectFocus("[aria-label=Close]");
    await tab.keyboard.press("Tab");
    await expectFocus("#name");
    await tab.keyboard.press("Escape");
    await expectFocus("#ask");
    await tab.waitForSelector("#name", { state: "detached" });

    await tab.focus("[aria-haspopup]");
    await tab.keyboard.type("\n\n");
    await expectFocus("dialog:modal #name");
    expect(await tab.inputValue("#name")).toBe("");
    await tab.click("#done");
    await expectFocus("[aria-haspopup]");
    await tab.settle();
    expect([await tab.textContent("#closings"), await tab.count("dialog[open]")]).toEqual(["1", 0]);
    expect(await faults()).toEqual([]);
  });

  test("a dialog that the app keeps open comes back with its draft, and a toast is told inside it", async () => {
    const { tab, expectFocus } = await show(() => Asker({ refusals: 1 }));
    await tab.click("#ask");
    await tab.fill("#name", "draft");
    await tab.click("[aria-label=Close]");
    await tab.waitForSelector('#closings:text("1")');
    await expectFocus("dialog:modal #name");
    expect(await tab.inputValue("#name")).toBe("draft");
    await tab.evaluate(`window.told = []; const modal = document.querySelector("dialog");
      new MutationObserver(() => told.push(modal.querySelector(":scope > [aria-live]")?.textContent))
        .observe(modal, { childList: true, subtree: true })`);
    await tab.click("#warn");
    await tab.waitForFunction('told.includes("Taken.")');
  });

  test("a menu opens, moves and closes with no server, and runs what is chosen", async () => {
    const { tab, network, faults, expectFocus } = await show(() => File());
    const release = network.hold("down");
    await tab.focus(".mine > button");
    const steps = [
      ["ArrowUp", "Help"],
      ["ArrowDown", "Save"],
      ["ArrowDown", "Send"],
      ["Enter", "Send"],
      ["ArrowDown", "Wrap"],
      ["End", "Help"],
      ["Home", "Save"],
      ["d", "Delete"],
      ["Escape", "File"],
      [" ", "Save"],
      ["Tab", "Next"],
    ];
    for (const [key, text] of steps) {
      await tab.keyboard.press(key);
      expect([key, await tab.evaluate("document.activeElement.textContent")]).toEqual([key, text]);
    }
    expect(await tab.count(":popover-open, [aria-expanded=true]")).toBe(0);
    release();
    await tab.click(".mine > button");
    expect(await faults()).toEqual([]);
    const gap =
      await tab.evaluate(`const [opener, list] = [...document.querySelector(".mine").children].map((one) => one.getBoundingClientRect());
      [list.top - opener.bottom, list.left - opener.left].map(Math.round)`);
    expect(gap).toEqual([6, 0]);
    await tab.keyboard.type("w ");
    await tab.waitForSelector("[role=menuitemcheckbox][aria-checked=true]");
    await tab.click(".mine > button");
    await tab.click('[role=menuitem]:text("Delete")');
    await tab.waitForSelector('#chosen:text("Delete")');
    await expectFocus("[aria-expanded=false]");
    await tab.click(".mine > button");
    await tab.mouse.click(900, 500);
    await tab.waitForSelector("[aria-expanded=false]");
    expect(await faults()).toEqual([]);
  });

  test("a toast leaves by itself unless it is an error or has the focus", async () => {
    const say = (id, options) => Button({ id, text: id }).on("click", (cm) => toast(cm, `<${id}>`, options));
    const { tab, faults, expectFocus } = await show(() => [
      say("brief"),
      say("bad", { kind: "error" }),
      Toasts({ duration: 200 }),
    ]);
    await tab.click("#bad");
    await tab.focus(".ui-toast button");
    await tab.evaluate('document.getElementById("brief").click()');
    await tab.waitForSelector('.ui-toast:text("<brief>")');
    expect(await faults()).toEqual([]);
    await tab.evaluate("new Promise((resolve) => setTimeout(resolve, 600))");
    expect(await tab.allTextContents(".ui-toast:not([hidden])")).toEqual(["<bad>", "<brief>"]);
    await tab.focus("#bad");
    await expect.poll(() => tab.allTextContents(".ui-toast")).toEqual(["<bad>"]);
    await tab.keyboard.press("Tab");
    await tab.keyboard.press("Enter");
    await expectFocus("#bad");
    await tab.waitForSelector(".ui-toast", { state: "detached" });
  });

  test("a toast's action runs from the keyboard, and never when its time is up", async () => {
    let undone = 0;
    const action = { label: "Undo", onClick: () => undone++ };
    const say = (id, duration) =>
      Button({ id, text: id }).on("click", (cm) => toast(cm, id, { action, duration }));
    const { tab, faults, expectFocus } = await show(() => [
      say("brief", 100),
      say("long", Infinity),
      Toasts(),
    ]);
    await tab.click("#brief");
    await tab.click("#long");
    await expect.poll(() => tab.allTextContents(".ui-toast p")).toEqual(["long"]);
    expect([undone, await faults()]).toEqual([0, []]);
    await tab.focus("#long");
    await tab.keyboard.press("Tab");
    await tab.keyboard.press("Enter");
    await tab.waitForSelector(".ui-toast", { state: "detached" });
    await expectFocus("#long");
    expect(undone).toBe(1);
  });

  test("the server learns the time zone, and again if it forgets", async () => {
    const told = [];
    const Zone = view("Zone", (_, self) => {
      const state = self.state({ zone: "Antarctica/Troll" });
      const onChange = (zone) => {
        state.zone = zone;
        told.push(zone);
      };
      return [
        TimeZone({ value: state.zone, onChange }),
        Button({ id: "forget", text: state.zone }).on("click", () => (state.zone = "Antarctica/Troll")),
      ];
    });
    const { tab } = await show(() => Zone());
    const zone = await tab.evaluate("new Intl.DateTimeFormat().resolvedOptions().timeZone");
    await expect.poll(() => tab.textContent("#forget")).toBe(zone);
    await tab.click("#forget");
    await expect.poll(() => told).toEqual([zone, zone]);
  });

  test("a flash shows once, after a swap or a navigation that has to load its page", async () => {
    const go = (id, path) =>
      button({ id, text: id }).on("click", (cm) => cm.navigate(path).flash(`To ${id}; é`));
    const page = () => [go("live", "/next"), go("plain", "/guarded"), Toasts({ duration: 0 })];
    const { tab } = await show(page, {
      next: route("/next", () => htmlDocument({ title: "Next" }, page())),
      guarded: route("/guarded", (c) => {
        c.flash("Log in first.");
        c.redirect("/plain");
      }),
      plain: route("/plain", (c) => [c.takeFlashes().map(({ text }) => p({ text })), a({ text: "Plain" })]),
    });
    await tab.click("#live");
    await tab.waitForSelector('.ui-toast:text("To live; é")');
    await tab.reload();
    await untilReady(tab);
    expect(await tab.count(".ui-toast")).toBe(0);
    await tab.leave(() => tab.click("#plain"));
    expect(await tab.allTextContents("p")).toEqual(["To plain; é", "Log in first."]);
    await tab.reload();
    expect(await tab.count("p")).toBe(0);
  });
}
