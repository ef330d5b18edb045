// When client callbacks fire, in one HTML file opened from disk.
import {
  a,
  button,
  checkbox,
  clientScript,
  div,
  form,
  input,
  KeyMap,
  output,
  SwipeMap,
} from "toolips/components";
import { expect, test } from "vitest";
import { onDisk } from "../components/on-disk.ts";
import { codeOf } from "../components/support.ts";
import { useBrowser } from "../support/browser.ts";

const open = useBrowser();
const note = (text) => (cl) => cl.append("out", text);
const openWith = (...content) => open(onDisk(content, div(output("out"))), { hasTouch: true });

test("a callback runs once on the server, and its operations each time; a second replaces the first", async () => {
  let built = 0;
  const tab = await openWith(
    button("go")
      .onClient("click", note("first"))
      .onClient("click", (cl) => cl.append("out", ++built)),
  );
  await tab.click("#go", { clickCount: 3 });
  expect([await tab.textContent("#out"), built]).toEqual(["111", 1]);
});

test("once, preventDefault and stopPropagation do as they say, and a submit is prevented", async () => {
  const tab = await openWith(
    div(
      button("once").onClient("click", note("o"), { once: true, stopPropagation: true }),
      a("link", { href: "#away", text: "away" }).onClient("click", note("l"), { preventDefault: true }),
    ).onClient("click", note("^")),
    form(input("line", { name: "q" })).onClient("submit", note("s")),
    form({ action: "#sent" }, checkbox("tick")).onClient("submit", note("t"), { preventDefault: false }),
  );
  for (const name of ["once", "once", "link"]) await tab.click(`#${name}`);
  await tab.press("#line", "Enter");
  expect(await tab.textContent("#out")).toBe("o^l^s");
  expect(tab.url()).toMatch(/page\.html$/);
  await tab.$eval("#tick", (one) => one.form.requestSubmit());
  await tab.waitForURL(/#sent/);
});

test.each([
  ["debounce", { debounce: 100 }, "abcd"],
  ["throttle", { throttle: 100 }, "a|abc|abcd"],
])("%s paces a callback and never loses the last event", async (_, options, seen) => {
  const record = (cl) => cl.setText("out", cl.text`${cl.get("out").text}|${cl.get("line").value}`);
  const tab = await openWith(input("line").onClient("input", record, options));
  await tab.clock.install({ time: 0 });
  await tab.clock.pauseAt(3_600_000);
  for (const key of "abcd") {
    await tab.press("#line", key);
    await tab.clock.runFor(40);
  }
  await tab.clock.runFor(500);
  expect(await tab.textContent("#out")).toBe(`|${seen}`);
});

test("a key binding fires for its exact keys", async () => {
  const keys = new KeyMap()
    .bindClient("Shift+Enter", note("E"))
    .bindClient("?", note("?"))
    .bindClient("Mod+k", note("k"));
  const tab = await openWith(input("line", { value: "x" }).bindClient("Ctrl+a", note("a")).bind(keys));
  await tab.focus("#line");
  for (const key of [
    "End",
    "a",
    "Control+Shift+a",
    "Control+a",
    "Enter",
    "Shift+Enter",
    "Shift+?",
    "ControlOrMeta+k",
  ]) {
    await tab.keyboard.press(key);
  }
  expect([await tab.textContent("#out"), await tab.inputValue("#line")]).toEqual(["aE?k", "xa?"]);
  expect(codeOf(() => div().bindClient("Ctrl+Entr", note("")))).toBe("BAD_KEYS");
});

test("clientScript runs at load and binds on the document, but not over typing", async () => {
  const start = clientScript((cl) =>
    note("loaded ")(cl)
      .bind("/", note("/"))
      .bind(new KeyMap().bindClient("Escape", note("E")))
      .on("hashchange", note("#")),
  );
  const tab = await openWith(start, input("line"));
  await tab.keyboard.press("/");
  await tab.press("#line", "/");
  await tab.press("#line", "Escape");
  await tab.evaluate("location.hash = 'x'");
  await expect.poll(() => tab.textContent("#out")).toBe("loaded /E#");
  expect(await tab.inputValue("#line")).toBe("/");
});

test("a SwipeMap tells four directions, by mouse and by finger, and ignores a short move", async () => {
  const swipes = new SwipeMap();
  for (const way of ["left", "right", "up", "down"]) swipes.bindClient(way, note(`${way} `));
  const tab = await openWith(
    div({ style: { position: "fixed", inset: 0, touchAction: "none" } }).bind(swipes),
  );
  for (const [x, y] of [
    [100, 210],
    [300, 190],
    [200, 100],
    [210, 300],
    [210, 200],
  ]) {
    await tab.mouse.move(200, 200);
    await tab.mouse.down();
    await tab.mouse.move(x, y);
    await tab.mouse.up();
  }
  const finger = await tab.context().newCDPSession(tab);
  await finger.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [{ x: 200, y: 200 }] });
  await finger.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: [{ x: 80, y: 200 }] });
  await finger.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
  await expect.poll(() => tab.textContent("#out")).toBe("left right up down left ");
});
