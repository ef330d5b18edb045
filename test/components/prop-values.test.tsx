import {
  body,
  clientListener,
  html,
  interpolate,
  keyframes,
  listener,
  p,
  render,
  route,
  Server,
  Session,
  sheet,
  style,
} from "toolips";
import { visit } from "toolips/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { TOP } from "../../src/components/html/nesting.ts";
import { Output } from "../../src/components/render/output.ts";
import { write } from "../../src/components/render/serialize.ts";

function live(servable) {
  const out = new Output(true);
  return [write(servable, out, TOP, 0, 0), [...(out.css?.keys() ?? [])]];
}

const noop = () => {};
const mark = (cl) => cl.addClass("x", "marked");

describe.each(
  Object.entries({
    "a builder": (value) => p("x", { onclick: value }),
    set: (value) => p("x").set("onclick", value),
    html: (value) => html`<p id="x" onclick=${value}></p>`,
    "a spread in html": (value) => html`<p id="x" ...${{ onclick: value }}></p>`,
    "a file": (value) => interpolate('<p id="x" onclick="$value"></p>', { value }),
    JSX: (value) => <p id="x" onClick={value} />,
  }),
)("an on* prop in %s", (_, make) => {
  const open = async (value) => {
    const tab = await visit({ home: route("/", () => body(make(value))), session: new Session() });
    onTestFinished(() => tab.close());
    return tab;
  };
  const isLive = async (value) => {
    const server = new Server({ home: route("/", () => body(make(value))), session: new Session() });
    onTestFinished(() => server.stop());
    return (await server.dispatch(new Request("http://localhost/"))).headers.has("x-toolips-page");
  };

  test("takes a listener with its options", async () => {
    expect(live(make(listener(noop, { debounce: 5 })))).toEqual(
      live(p("x").on("click", noop, { debounce: 5 })),
    );
    let count = 0;
    const tab = await open(listener((cm) => cm.setText("x", ++count), { once: true }));
    await tab.click("x");
    await tab.click("x");
    expect(tab.text("x")).toBe("1");
  });

  test("takes a client listener, which leaves the page static", async () => {
    const value = clientListener(mark, { once: true });
    expect(render(make(value))).toBe(render(p("x").onClient("click", mark, { once: true })));
    expect([await isLive(value), await isLive(listener(noop))]).toEqual([false, true]);
    const tab = await open(clientListener((cl) => cl.setText("x", "done")));
    await tab.click("x");
    expect(tab.text("x")).toBe("done");
  });

  test("refuses an option that does not exist", () => {
    expect(() => render(make(listener(noop, { debounse: 5 })))).toThrow("Did you mean debounce?");
  });
});

test("a client listener's callback runs once, however often it is used", () => {
  let runs = 0;
  const value = clientListener(() => void runs++);
  render(html`<p onclick=${value}></p>`, p({ onclick: value, onkeyup: value }));
  expect(runs).toBe(1);
});

test("a listener needs a function", () => {
  expect(() => listener("save")).toThrow("A callback must be a function");
  expect(() => clientListener(undefined)).toThrow("A callback must be a function");
});

test("setting an on* prop replaces what the prop held, on either side", () => {
  const client = clientListener(mark);
  const values = [noop, listener(noop, { once: true }), client, null];
  for (const old of values) {
    for (const next of values)
      expect(live(p({ onclick: old }).set("onclick", next))).toEqual(live(p({ onclick: next })));
  }
  expect(live(p({ onclick: client }).set("title", "t"))).toEqual(live(p({ title: "t", onclick: client })));
  expect(live(p().onClient("click", mark).set("onclick", null))).toEqual(live(p({ onclick: client })));
});

const rule = style(".note", { color: "teal" });

describe.each(
  Object.entries({
    "a builder": (look) => p({ class: "a", style: look, text: "t" }),
    set: (look) => p({ class: "a", style: "top:0", text: "t" }).set("style", look),
    html: (look) => html`<p class="a" style=${look}>t</p>`,
    "a spread in html": (look) => html`<p class="a" ...${{ style: look }}>t</p>`,
    JSX: (look) => (
      <p className="a" style={look}>
        t
      </p>
    ),
  }),
)("the style prop in %s", (_, make) => {
  test("does what .style() does, whatever the same place was given before", () => {
    const fade = keyframes("fade", { from: { opacity: 0 } });
    for (const look of [{ margin: 0 }, rule, fade, sheet(rule), { top: 0 }]) {
      const built = p({ class: "a", text: "t" }).style(look);
      expect(live(make(look))).toEqual(live(built));
      expect(render(make(look))).toBe(render(built));
    }
  });
});

test("a Style keeps the classes that are written after it, and reaches into a template's tables", () => {
  expect(p({ style: rule, class: ["a"] }).get("class")).toBe("a note");
  const table = html`<table><tr style=${rule} class=${"a"}><td>${1}</td></tr></table>`;
  expect(live(table)).toEqual([
    '<table><tbody><tr class="a note"><td>1</td></tr></tbody></table>',
    rule.rules,
  ]);
  expect(render(table)).toContain('<tr class="a note">');
});
