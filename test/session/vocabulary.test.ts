import {
  body,
  button,
  div,
  form,
  htmlDocument,
  img,
  input,
  KeyMap,
  keyframes,
  option,
  p,
  SwipeMap,
  select,
  textarea,
} from "toolips";
import { describe, expect, test } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { serveLive, untilLive } from "../support/live.ts";

const open = useBrowser();

async function livePage(build) {
  const live = await serveLive((page) => htmlDocument({ title: "Start" }, build(page)));
  const tab = await open(live.url);
  await untilLive(tab);
  const run = (callback) => live.page().update(callback);
  const eventually = (read) => expect.poll(() => tab.evaluate(read));
  return { ...live, tab, run, eventually };
}

describe("the server's modifier", () => {
  test("moves focus, the caret and the selection, and triggers events", async () => {
    const got = [];
    const { run, eventually } = await livePage(() => [
      input("field", { value: "hello" }).on("blur", () => got.push("blur")),
      button("go").on("click", () => got.push("click")),
    ]);
    run((cm) => cm.focus("field").setSelection("field", 1, 3));
    await eventually("[document.activeElement.id, field.selectionStart, field.selectionEnd]").toEqual([
      "field",
      1,
      3,
    ]);
    run((cm) => cm.setCaret("field", 4));
    await eventually("[field.selectionStart, field.selectionEnd]").toEqual([4, 4]);
    run((cm) => cm.blur("field").trigger("go"));
    await expect.poll(() => got).toEqual(["blur", "click"]);
  });

  test("scrolls the window and elements", async () => {
    const tall = (...children) => div({ style: { height: "3000px" } }, children);
    const { run, eventually } = await livePage(() => [
      div("box", { style: { height: "50px", overflow: "auto" } }, tall()),
      tall(),
      p("end", { text: "End" }),
    ]);
    run((cm) => cm.scrollTo(0, 100).scrollBy(0, 20).scrollTo("box", 0, 30).scrollBy("box", 0, 5));
    await eventually("[scrollY, box.scrollTop]").toEqual([120, 35]);
    run((cm) => cm.scrollIntoView("end"));
    await eventually("end.getBoundingClientRect().top < innerHeight").toBe(true);
  });

  test("sets the title, an image, styles and classes", async () => {
    const drawing = new TextEncoder().encode(
      '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="3"/>',
    );
    const { run, eventually } = await livePage(() => [
      img("picture"),
      p("note", { class: "a b", style: { color: "red" } }),
    ]);
    run((cm) =>
      cm.setTitle("<New>").setImage("picture", drawing).style("note", { top: 0 }).toggleClass("note", "a c"),
    );
    await eventually("[document.title, picture.naturalWidth, note.className, note.style.cssText]").toEqual([
      "<New>",
      7,
      "b c",
      "color: red; top: 0px;",
    ]);
    run((cm) => cm.setStyle("note", { left: 0 }).removeClass("note", "b", "c"));
    await eventually("note.outerHTML").toBe('<p id="note" style="left:0"></p>');
  });

  test("sleep holds back what follows, later patches too", async () => {
    const { tab, run, eventually } = await livePage(() => p("log"));
    await tab.clock.install();
    await tab.clock.pauseAt(Date.now() + 10_000);
    run((cm) => cm.append("log", "a").sleep(500).append("log", "b"));
    run((cm) => cm.append("log", "c"));
    await eventually("log.textContent").toBe("a");
    await tab.clock.runFor(500);
    await eventually("log.textContent").toBe("abc");
  });

  test("next runs on the server when a transition has ended, and animations pause and play", async () => {
    const spin = keyframes("spin", { to: { rotate: "1turn" } }, { iterations: "infinite" });
    const { tab, run, eventually } = await livePage(() => [
      p("note", { text: "Hi" }),
      p("wheel", { text: "O" }).style(spin),
    ]);
    await tab.evaluate("addEventListener('faded', () => (window.opacity = getComputedStyle(note).opacity))");
    run((cm) =>
      cm.transition("note", { opacity: 0 }, { duration: 150 }).next("note", (later) => later.emit("faded")),
    );
    await eventually("window.opacity").toBe("0");
    let ended = false;
    run((cm) => cm.pauseAnimation("wheel").next("note", () => (ended = true)));
    await eventually("wheel.getAnimations()[0].playState").toBe("paused");
    run((cm) => cm.playAnimation("wheel"));
    await eventually("wheel.getAnimations()[0].playState").toBe("running");
    await expect.poll(() => ended).toBe(true);
  });

  test("alerts, logs and redirects", async () => {
    const { tab, run, url } = await livePage(() => p());
    const said = [];
    tab.on("dialog", (dialog) => said.push(dialog.message()) && dialog.accept());
    tab.on("console", (message) => message.type() === "log" && said.push(message.text()));
    run((cm) => cm.alert("Hi").log("%c text").confirmRedirects().freeRedirects().redirect("/?next"));
    await tab.waitForURL(`${url}?next`);
    await expect.poll(() => said).toEqual(["Hi", "%c text"]);
  });

  test("talks with a widget: emit goes out, and a custom event's detail comes back", async () => {
    const got = [];
    const widget = div("map", { "data-toolips-ignore": true }).on("map:moved", (cm) =>
      got.push(cm.event.detail),
    );
    const { tab, run } = await livePage(() => widget);
    await tab.evaluate(() => {
      map.innerHTML = "<canvas></canvas>";
      map.addEventListener("zoom", ({ detail }) => {
        map.firstChild.dispatchEvent(
          new CustomEvent("map:moved", { bubbles: true, detail: { zoom: detail.level } }),
        );
      });
    });
    run((cm) => cm.update(widget.copy().push("Loading")).emit("zoom", { level: 3 }, { target: "map" }));
    await expect.poll(() => got).toEqual([{ zoom: 3 }]);
    expect(await tab.innerHTML("#map")).toBe("<canvas></canvas>");
  });
});

describe("events", () => {
  test("a form's values have lists for repeated names and multiple selects, its radio and its submitter", async () => {
    const got = [];
    const box = (name, value, checked) => input({ type: "checkbox", name, value, checked });
    const radio = (value, checked) => input({ type: "radio", name: "size", value, checked });
    const { tab } = await livePage(() =>
      form(
        "order",
        input("title", { name: "id", required: true }),
        textarea({ name: "children", value: "a\nb" }),
        [
          box("tags", "x", true),
          box("tags", "y", false),
          box("none", "1"),
          box("none", "2"),
          box("agree", "yes", false),
        ],
        [radio("s", false), radio("m", true)],
        select(
          { name: "days", multiple: true, value: ["1", "3"] },
          ["1", "2", "3"].map((text) => option({ text })),
        ),
        input({ name: "locked", value: "1", disabled: true }),
        input({ name: "__proto__", value: "text" }),
        button({ name: "action", value: "save", text: "Save" }),
        button({ name: "action", value: "send", text: "Send" }),
      ).on("submit", (cm) => got.push(Object.entries(cm.event.form))),
    );
    await tab.getByText("Save").click();
    await tab.fill("#title", "7");
    await tab.getByText("Send").click();
    await expect.poll(() => got.length).toBeGreaterThan(0);
    expect(got.map((entries) => entries.sort())).toEqual([
      [
        ["__proto__", "text"],
        ["action", "send"],
        ["children", "a\nb"],
        ["days", ["1", "3"]],
        ["id", "7"],
        ["none", []],
        ["size", "m"],
        ["tags", ["x"]],
      ],
    ]);
  });

  test("an event has its type, target, key and position, and bubbles unless stopped", async () => {
    const got = [];
    const note =
      (who) =>
      ({ event: { type, target, key, x, y } }) =>
        got.push([who, type, target, key, x, y]);
    const place = { position: "fixed", inset: 0 } as const;
    const { tab } = await livePage(() =>
      div(
        "outer",
        { style: place },
        button("inner", { style: place }).on("click", note("inner"), { once: true, stopPropagation: true }),
      )
        .on("click", note("outer"))
        .on("keydown", note("outer")),
    );
    await tab.mouse.click(10, 20);
    await tab.mouse.click(30, 40);
    await tab.keyboard.press("q");
    await expect
      .poll(() => got)
      .toEqual([
        ["inner", "click", "inner", "", 10, 20],
        ["outer", "click", "inner", "", 30, 40],
        ["outer", "keydown", "inner", "q", 0, 0],
      ]);
  });

  test("debounce sends the last event of a burst, and throttle the first and the last", async () => {
    const got = { debounce: [], throttle: [] };
    const field = (how) =>
      input({ id: how }).on("input", (cm) => got[how].push(cm.event.value), { [how]: 1000 });
    const { tab } = await livePage(() => [field("debounce"), field("throttle")]);
    await tab.clock.install();
    await tab.clock.pauseAt(Date.now() + 10_000);
    for (const how of ["debounce", "throttle"]) await tab.locator(`#${how}`).pressSequentially("abc");
    await tab.clock.runFor(1000);
    await expect.poll(() => got).toEqual({ debounce: ["abc"], throttle: ["a", "abc"] });
  });

  test("keys, key maps and swipes reach the server, from elements and from the page", async () => {
    const got = [];
    const note = (text) => () => got.push(text);
    const { tab, page } = await livePage((own) => {
      own
        .bind(new KeyMap({ "Ctrl+s": note("save"), "?": note("help") }))
        .on("resize", (cm) => got.push(cm.event.x));
      return body(input("field").bind("Shift+Enter", note("line")))
        .bind(new SwipeMap({ left: note("left") }))
        .style({ height: "100vh" });
    });
    await tab.keyboard.press("?");
    for (const key of ["Enter", "?", "s", "Shift+Enter", "Control+s"]) await tab.press("#field", key);
    await tab.mouse.move(400, 300);
    await tab.mouse.down();
    await tab.mouse.move(200, 310);
    await tab.mouse.up();
    await tab.setViewportSize({ width: 500, height: 400 });
    await expect.poll(() => got).toEqual(["help", "line", "save", "left", 500]);

    page()
      .bind("F2", note("late"))
      .update((cm) => cm.setTitle("Bound"));
    await expect.poll(() => tab.title()).toBe("Bound");
    await tab.keyboard.press("F2");
    await expect.poll(() => got.at(-1)).toBe("late");
  });

  test("one event runs both a client callback and a server callback", async () => {
    const go = button("go", { text: "Go" })
      .onClient("click", (cl) => cl.setText("out", "Loading"))
      .on("click", (cm) => cm.log(cm.get("out").text).setChildren("out", p({ text: "Same" })));
    const { tab } = await livePage(() => [div("out", p({ text: "Same" })), go]);
    const [logged] = await Promise.all([
      tab.waitForEvent("console", (message) => message.type() === "log"),
      tab.click("#go"),
    ]);
    expect(logged.text()).toBe("Loading");
    await expect.poll(() => tab.innerHTML("#out")).toBe("<p>Same</p>");
  });
});
