// Each operation of a client callback, in one HTML file opened from disk.
import {
  a,
  button,
  checkbox,
  clientScript,
  div,
  form,
  iframe,
  img,
  input,
  keyframes,
  li,
  options,
  output,
  p,
  raw,
  script,
  select,
  span,
  style,
  svg,
  table,
  td,
  textarea,
  textDiv,
  tr,
  ul,
} from "toolips/components";
import { expect, test } from "vitest";
import { onDisk } from "../components/on-disk.ts";
import { codeOf } from "../components/support.ts";
import { useBrowser } from "../support/browser.ts";

const open = useBrowser();

/** Opens a page with a button for each callback. `tab.step()` clicks the next, without moving the focus. */
async function openWith(content, ...callbacks) {
  const steps = callbacks.map((callback, index) => button(`step-${index}`).onClient("click", callback));
  const tab = await open(onDisk(content, output("out"), steps));
  let next = 0;
  return Object.assign(tab, { step: () => tab.dispatchEvent(`#step-${next++}`, "click") });
}

const read = (tab, name, property) => tab.$eval(`#${name}`, (one, key) => one[key], property);
const computed = (tab, name, property) =>
  tab.$eval(`#${name}`, (one, key) => getComputedStyle(one)[key], property);
const item = (id) => li({ id, text: id });

test("content is set, added, moved and removed", async () => {
  const steps = [
    [(cl) => cl.append("list", item("c")).prepend("list", item("a")), "abc"],
    [(cl) => cl.insert("list", 1, item("x")).insert("list", 9, item("z")), "axbcz"],
    [(cl) => cl.move("a", "list").move("z", "list", 0).move("x", "list", 2), "zbxca"],
    [(cl) => cl.remove("x").move("c", "other").setText("b", "<b>"), "z<b>a"],
    [(cl) => cl.setChildren("list", item("y"), item("w")).setTitle("Done"), "yw"],
  ];
  const tab = await openWith([ul("list", item("b")), ul("other")], ...steps.map(([callback]) => callback));
  for (const [, text] of steps) {
    await tab.step();
    expect(await tab.textContent("#list")).toBe(text);
  }
  expect([await tab.textContent("#other"), await tab.title(), tab.problems]).toEqual(["c", "Done", []]);
});

test("added content lands in the right namespace and table part, with its CSS, callbacks and scripts", async () => {
  const added = span("added", { text: "x" })
    .style(style(".wide", { paddingLeft: "7px" }))
    .onClient("click", (cl) => cl.append("out", "clicked"));
  const tab = await openWith([svg("plot", svg.foreignObject("note")), table("grid"), div("box")], (cl) =>
    cl
      .append("plot", svg.circle("dot", { r: 5 }))
      .append("note", div("inner"))
      .append("grid", tr(td("cell")))
      .append(
        "box",
        added,
        clientScript((cl) => cl.append("out", "ran ")),
        script({ text: "document.title='script'" }),
      ),
  );
  await tab.step();
  await tab.click("#added");
  expect(await read(tab, "dot", "namespaceURI")).toContain("svg");
  expect(await read(tab, "inner", "namespaceURI")).toContain("xhtml");
  expect(await tab.locator("#grid > tbody > tr > #cell").count()).toBe(1);
  expect([
    await computed(tab, "added", "paddingLeft"),
    await tab.textContent("#out"),
    await tab.title(),
  ]).toEqual(["7px", "ran clicked", "script"]);
});

test("attributes, classes and styles change", async () => {
  const tab = await openWith(
    p("p", { title: "t", class: "a b", style: { top: 0 } }),
    (cl) =>
      cl
        .set("p", { title: null, hidden: true, "aria-busy": false })
        .addClass("p", "c d")
        .removeClass("p", "a")
        .style("p", { left: "1px" }),
    (cl) =>
      cl
        .set("p", { hidden: false })
        .toggleClass("p", "b")
        .toggleClass("p", "e")
        .toggleClass("p", "c", true)
        .setStyle("p", { right: 0 }),
    (cl) => cl.style("p", style(".red", { color: "red" })),
  );
  await tab.step();
  expect(await read(tab, "p", "outerHTML")).toBe(
    '<p id="p" class="b c d" style="top:0;left:1px" hidden="" aria-busy="false"></p>',
  );
  await tab.step();
  expect(await read(tab, "p", "outerHTML")).toBe(
    '<p id="p" class="c d e" style="right:0" aria-busy="false"></p>',
  );
  await tab.step();
  expect(await computed(tab, "p", "color")).toBe("rgb(255, 0, 0)");
});

test("setValue wins over what the user entered, in every kind of field", async () => {
  const fields = [
    input("line"),
    textarea("area"),
    textDiv("note"),
    checkbox("tick"),
    select("many", { multiple: true }, options("a", "b", "c")),
  ];
  const tab = await openWith(fields, (cl) =>
    cl
      .setValue("line", 1)
      .set("area", { value: "2" })
      .setValue("note", "3\n4")
      .setValue("tick", false)
      .setValue("many", ["a", "c"]),
  );
  for (const name of ["line", "area", "note"]) await tab.fill(`#${name}`, "typed");
  await tab.check("#tick");
  await tab.step();
  expect([
    await tab.inputValue("#line"),
    await tab.inputValue("#area"),
    await tab.innerText("#note"),
    await tab.isChecked("#tick"),
  ]).toEqual(["1", "2", "3\n4", false]);
  expect(await tab.locator("option:checked").allTextContents()).toEqual(["a", "c"]);
});

test("setImage shows bytes", async () => {
  const bytes = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>');
  const tab = await openWith(img("picture"), (cl) => cl.setImage("picture", bytes));
  await tab.step();
  await expect.poll(() => read(tab, "picture", "naturalWidth")).toBe(7);
});

test("focus, selection and the caret move", async () => {
  const tab = await openWith(
    [input("line", { value: "abcd" }), textDiv("note", { text: "abcd" })],
    (cl) => cl.focus("line").setSelection("line", 1, 3),
    (cl) => cl.focus("note").setCaret("note", 2),
    (cl) => cl.focus("line").setSelection("line"),
    (cl) => cl.blur("line"),
  );
  const values = [];
  for (const key of "1234") {
    await tab.step();
    await tab.keyboard.type(key);
    values.push(`${await tab.inputValue("#line")} ${await tab.textContent("#note")}`);
  }
  expect(values).toEqual(["a1d abcd", "a1d ab2cd", "3 ab2cd", "3 ab2cd"]);
});

test("trigger fires an event as the user would", async () => {
  const sending = form("form", checkbox("tick"))
    .onClient("submit", (cl) => cl.append("out", "sent "))
    .onClient("my-event", (cl) => cl.append("out", "mine"));
  const tab = await openWith(sending, (cl) =>
    cl.trigger("tick").trigger("form", "submit").trigger("tick", "my-event"),
  );
  await tab.step();
  expect([await tab.isChecked("#tick"), await tab.textContent("#out")]).toEqual([true, "sent mine"]);
});

test("the window and elements scroll", async () => {
  const tall = () => div({ style: { height: "3000px" } });
  const tab = await openWith(
    [
      div("box", { style: { height: "50px", overflow: "auto" } }, tall()),
      tall(),
      p("far", { text: "far" }),
      tall(),
    ],
    (cl) => cl.scrollTo(0, 100).scrollBy(0, 20).scrollTo("box", 0, 30).scrollBy("box", 0, -10),
    (cl) => cl.scrollIntoView("far", { block: "start" }),
  );
  await tab.step();
  expect([await tab.evaluate("scrollY"), await read(tab, "box", "scrollTop")]).toEqual([120, 20]);
  await tab.step();
  expect((await tab.locator("#far").boundingBox()).y).toBeCloseTo(0, 0);
});

test("sleep, after and every keep time, and every ends with its element", async () => {
  const tab = await openWith(
    [],
    (cl) =>
      cl
        .after(250, (cl) => cl.append("out", "A"))
        .every(100, (cl) => cl.append("out", "."))
        .sleep(150)
        .append("out", "S"),
    (cl) => cl.remove("step-0"),
  );
  await tab.clock.install({ time: 0 });
  await tab.clock.pauseAt(3_600_000);
  await tab.step();
  await tab.clock.runFor(350);
  await tab.step();
  await tab.clock.runFor(1000);
  expect(await tab.textContent("#out")).toBe(".S.A.");
});

test("next waits for a transition, and animations pause, resume and replay", async () => {
  const fade = keyframes("fade", { to: { opacity: 0 } }, { duration: "1000s" });
  const tab = await openWith(
    p("p", { text: "p" }),
    (cl) =>
      cl
        .transition("p", { opacity: 0.5 }, { duration: "1000s" })
        .next("p", (cl) => cl.setText("out", "ended")),
    (cl) => cl.playAnimation("p", fade),
    (cl) => cl.pauseAnimation("p"),
    (cl) => cl.playAnimation("p"),
    (cl) => cl.playAnimation("p"),
  );
  const states = () =>
    tab.evaluate(() =>
      document
        .getAnimations()
        .map(({ playState }) => playState)
        .join(),
    );
  const finish = () => tab.evaluate(() => document.getAnimations()[0].finish());
  await tab.step();
  expect([await states(), await tab.textContent("#out")]).toEqual(["running", ""]);
  await finish();
  await expect.poll(() => tab.textContent("#out")).toBe("ended");
  for (const state of ["running", "paused", "running"]) {
    await tab.step();
    expect(await states()).toBe(state);
  }
  await finish();
  expect(await states()).toBe("");
  await tab.step();
  expect(await states()).toBe("running");
});

test("alert, log and emit reach the user, the console and the page's scripts", async () => {
  const listener = raw(
    "<script>addEventListener('saved', (e) => console.log(e.target.id, e.detail.text))</script>",
  );
  const tab = await openWith(listener, (cl) =>
    cl.alert("Hi").log("a", { b: 1 }).emit("saved", { text: "</script>" }, { target: "out" }),
  );
  const seen = [];
  tab.on("dialog", (dialog) => seen.push(dialog.message()) && dialog.accept());
  tab.on("console", (message) => seen.push(message.args().join(" ").replace("%s ", "")));
  await tab.step();
  await expect.poll(() => seen).toEqual(["Hi", 'a {"b":1}', "out </script>"]);
});

test("redirect leaves the page, after a question while confirmRedirects holds", async () => {
  const other = onDisk(p("other"));
  const tab = await openWith(
    [],
    (cl) => cl.confirmRedirects().redirect(other),
    (cl) => cl.freeRedirects().redirect(other),
  );
  const asked = [];
  tab.on("dialog", (dialog) => dialog.dismiss().then(() => asked.push(dialog.type())));
  await tab.click("#step-0", { noWaitAfter: true });
  await expect.poll(() => asked).toEqual(["beforeunload"]);
  await tab.click("#step-1");
  await tab.waitForURL(other);
  expect(asked).toHaveLength(1);
});

test("references are read when the event fires", async () => {
  const tab = await openWith(
    [input("who", { title: "T" }), checkbox("tick"), p("p", { text: "P" }), button("send")],
    (cl) => {
      const who = cl.get("who");
      cl.setText(
        "out",
        cl.text`Hi ${who.value} ${who.get("title")}${who.get("alt")} ${cl.get("p").text} ${cl.get("tick").checked} ${1}`,
      );
      cl.set("send", { disabled: cl.get("tick").checked });
    },
  );
  await tab.fill("#who", "Ann");
  for (const checked of [true, false]) {
    await tab.setChecked("#tick", checked);
    await tab.click("#step-0");
    expect([await tab.textContent("#out"), await tab.isDisabled("#send")]).toEqual([
      `Hi Ann T P ${checked} 1`,
      checked,
    ]);
  }
});

test("what a reference reads stays text, an inert URL, or one CSS value", async () => {
  const tab = await openWith([textarea("typed"), a("link"), p("p")], (cl) => {
    const { value } = cl.get("typed");
    cl.setText("out", value)
      .set("link", { href: value, title: value })
      .setStyle("p", { content: value, top: "1px" });
  });
  const inert = "about:invalid";
  for (const [text, href = text] of [
    ["<img src=x>"],
    ['";color:red;"'],
    ["a;color:red"],
    ["url("],
    [" Java\tScript:go()", inert],
    ["data:text/html,x", inert],
  ]) {
    await tab.fill("#typed", text);
    await tab.click("#step-0");
    expect([
      await tab.textContent("#out"),
      await tab.getAttribute("#link", "title"),
      await tab.getAttribute("#link", "href"),
    ]).toEqual([text, text, href]);
    expect(await tab.$eval("#p", (one) => [...one.style].filter((name) => name !== "content"))).toEqual([
      "top",
    ]);
  }
});

test("a redirect to a typed javascript: URL runs nothing", async () => {
  const tab = await openWith(input("typed", { value: "javascript:console.error('ran')" }), (cl) =>
    cl.redirect(cl.get("typed").value),
  );
  await tab.step();
  await expect.poll(() => tab.url()).not.toContain("page.html");
  expect(tab.problems).not.toContain("ran");
});

test("a failed operation is reported, and the rest go on", async () => {
  const tab = await openWith(script("code"), (cl) =>
    cl.setText("none", "x").setText("code", "go()").append("code", "go()").setText("out", "done"),
  );
  await tab.step();
  await expect.poll(() => tab.problems.length).toBe(3);
  expect(tab.problems[0]).toContain('"none"');
  expect([await tab.textContent("#code"), await tab.textContent("#out")]).toEqual(["", "done"]);
});

test.each([
  ["a reference in a string", (cl) => cl.setText("a", `${cl.get("a").value}`), "BAD_REFERENCE"],
  [
    "a reference in an event attribute",
    (cl) => cl.set("a", { onclick: cl.get("a").value }),
    "UNSAFE_ATTRIBUTE",
  ],
  ["a reference in srcdoc", (cl) => cl.set(iframe("a"), { srcdoc: cl.get("a").value }), "UNSAFE_ATTRIBUTE"],
  ["a reference as a child", (cl) => cl.append("a", cl.get("a").value), "BAD_CHILD"],
  ["a server callback", (cl) => cl.append("a", button({ onclick: () => {} })), "BAD_CALLBACK"],
  ["an await", async () => {}, "BAD_CALLBACK"],
  ["an unnamed target", (cl) => cl.remove(div()), "BAD_TARGET"],
  ["a negative time", (cl) => cl.sleep(-1), "BAD_TIME"],
])("%s in a client callback is refused while the page is built", (_, callback, code) => {
  expect(codeOf(() => button().onClient("click", callback))).toBe(code);
});
