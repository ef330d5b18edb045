import {
  a,
  Component,
  createElement,
  div,
  element,
  Fragment,
  html,
  input,
  label,
  li,
  raw,
  render,
  route,
  Session,
  style,
  svg,
  ul,
} from "toolips";
import { jsxDEV } from "toolips/jsx-dev-runtime";
import { jsx } from "toolips/jsx-runtime";
import { visit } from "toolips/testing";
import { expect, onTestFinished, test } from "vitest";
import { TOP } from "../../src/components/html/nesting.ts";
import { Output } from "../../src/components/render/output.ts";
import { write } from "../../src/components/render/serialize.ts";

const live = (servable) => write(servable, new Output(true), TOP, 0, 0);
const codeOf = (make) => {
  try {
    return render(make());
  } catch (error) {
    return error.code;
  }
};
const noop = () => {};

test("an element is the Component that a builder gives", () => {
  const made = (
    <ul id="fruit" class={["a", false, "b"]} hidden>
      <li key={1} text="Fig" />
      <li>{2}</li>
    </ul>
  );
  expect(made).toBeInstanceOf(Component);
  expect(made.name).toBe("fruit");
  const built = ul("fruit", { class: "a b", hidden: true }, li({ key: 1, text: "Fig" }), li({ text: 2 }));
  expect(live(made.push(<li />))).toBe(live(built.push(li())));
  expect(made.children[0].get("key")).toBe(1);
});

test("every string is text, wherever it stands", () => {
  const Name = () => "<b> x";
  const text = "&lt;b&gt; x";
  expect(render(<p>{"<b> x"}</p>)).toBe(`<p>${text}</p>`);
  expect(render(div(<Name />))).toBe(`<div>${text}</div>`);
  expect(render(div(<>{"<b> x"}</>))).toBe(`<div>${text}</div>`);
  expect(
    render(
      <p text="a">
        {[0, null, false, new Set(["b"])]}
        {raw("<br>")}
      </p>,
    ),
  ).toBe("<p>a0b<br></p>");
});

test("className, htmlFor and events in camel case are HTML's attributes", () => {
  expect(live(<label className="a" htmlFor="b" onClick={noop} onDoubleClick={noop} onKeyDown={noop} />)).toBe(
    live(label({ class: "a", for: "b", onclick: noop, ondblclick: noop, onkeydown: noop })),
  );
  expect((<p className="a" />).get("class")).toBe("a");
  expect(render(<p class="a" className={undefined} />)).toBe('<p class="a"></p>');
  expect(() => <p class="a" className="b" />).toThrow("className and class are the same attribute");
});

test.each([
  ["VOID_ELEMENT", () => <br>text</br>],
  ["UNSAFE_SCRIPT", () => <script>{"alert(1)"}</script>],
  ["UNSAFE_ATTRIBUTE", () => <p onClick="alert(1)" />],
  [
    "BAD_NESTING",
    () => (
      <p>
        <div />
      </p>
    ),
  ],
  [
    "BAD_NESTING",
    () => (
      <div>
        <circle />
      </div>
    ),
  ],
  ["BAD_CHILD", () => <p>{{ a: 1 }}</p>],
  ["BAD_CHILD", () => jsx(() => noop, {})],
  ["BAD_TAG", () => jsx(undefined, {})],
  ["BAD_TAG", () => jsx("p onclick=x", {})],
  ["BAD_ATTRIBUTE", () => <p {...JSON.parse('{"__proto__":{"title":"x"}}')} />],
])("JSX has the checks of the builders: %s", (code, make) => {
  expect(codeOf(make)).toBe(code);
});

test("a URL is checked as in a builder", () => {
  const href = "javascript:alert(1)";
  expect(render(<a href={href} />)).toBe(render(a({ href })));
  expect(render(<a href={href} />)).not.toContain("javascript");
});

test("a function gets its props, its key and its children as they were written", () => {
  const seen = [];
  const Row = (props) => {
    seen.push(props);
    return <li />;
  };
  const spread = { n: 1 };
  const rows = [
    <Row n={1} />,
    <Row key="a">{noop}</Row>,
    <Row {...spread} key="b">
      x{2}
    </Row>,
  ];
  expect(seen).toEqual([{ n: 1 }, { key: "a", children: noop }, { n: 1, key: "b", children: ["x", 2] }]);
  expect(live(ul(rows))).toBe(live(ul(li(), li({ key: "a" }), li({ key: "b" }))));
});

test("a key goes to the first element of what a function gives, which is not changed", () => {
  const shared = li();
  const Shared = () => shared;
  const Typed = () => html`<li></li>`;
  const made = (
    <ul>
      <Shared key={0} />
      <Typed key="t" />
      <Fragment key="f">
        <li />
        <li />
      </Fragment>
    </ul>
  );
  expect(live(made)).toBe(live(ul(li({ key: 0 }), li({ key: "t" }), li({ key: "f" }), li())));
  (<Shared key={1} />).push("changed");
  expect(live(shared)).toBe("<li></li>");
  const Whole = () => (
    <li id="a" class="b" key="inner" onClick={noop}>
      c
    </li>
  );
  expect(live((<Whole key="k" />).set("title", "t"))).toBe(
    live(li("a", { class: "b", title: "t", key: "k", onclick: noop, text: "c" })),
  );
});

test("of a key and a spread with a key, the later wins", () => {
  const spread = { key: "spread" };
  expect((<li key="own" {...spread} />).get("key")).toBe("spread");
  expect((<li {...spread} key="own" />).get("key")).toBe("own");
});

test("a function may give nothing, text or a list", () => {
  const Give = ({ value }) => value;
  const all = [null, false, 0, "a", [<i />, "b"]].map((value) => `${<Give value={value} />}`);
  expect(all).toEqual(["", "", "0", "a", "<i></i>b"]);
});

test("fragments are seen through by tables and selects", () => {
  expect(
    render(
      <table>
        <>
          <tr />
          <tr />
        </>
      </table>,
    ),
  ).toBe("<table><tbody><tr></tr><tr></tr></tbody></table>");
  expect(
    render(
      <select value="b">
        <>
          <option>a</option>
          <option>b</option>
        </>
      </select>,
    ),
  ).toContain("<option selected>b");
});

test("a tag that HTML and SVG share follows the rules of where it stands", () => {
  const rule = style("a > b", { color: "red" });
  const made = (
    <svg viewBox="0 0 1 1">
      <title>
        A <b>b</b>
      </title>
      <style>{rule}</style>
      <a href="/x" fill="red">
        <text>t</text>
      </a>
      <linearGradient />
      <foreignObject>
        <a href="/y">
          <div />
        </a>
      </foreignObject>
    </svg>
  );
  const built = svg(
    { viewBox: "0 0 1 1" },
    svg.title({ text: "A " }, element("b", { text: "b" })),
    svg.style(rule),
    svg.a({ href: "/x", fill: "red" }, svg.text({ text: "t" })),
    svg.linearGradient(),
    svg.foreignObject(a({ href: "/y" }, div())),
  );
  expect(live(made)).toBe(live(built));
  expect(
    codeOf(() => (
      <head>
        <title>
          A <b>b</b>
        </title>
      </head>
    )),
  ).toBe("BAD_NESTING");
});

test("a custom element takes any attribute and event", () => {
  expect(live(<my-chart kind="bar" className="a" onchart:pick={noop} />)).toBe(
    live(element("my-chart", { kind: "bar", class: "a" }).on("chart:pick", noop)),
  );
});

test("the development runtime and createElement give the same element", () => {
  const source = { fileName: "a.tsx", lineNumber: 1 };
  const expected = live(input({ key: "k", name: "n" }));
  expect(live(jsxDEV("input", Object.freeze({ name: "n" }), "k", false, source, {}))).toBe(expected);
  expect(live(createElement("input", { key: "k", name: "n", __source: source, __self: {} }))).toBe(expected);
  expect(render(createElement("p", { children: "a" }), createElement("p", null, "b", "c"))).toBe(
    "<p>a</p><p>bc</p>",
  );
});

test("a page in JSX is live, and a fragment is HTML to a route and to a modifier", async () => {
  const add = (cm) =>
    cm.append(
      "list",
      <>
        <li>{"<a>"}</li>
        <li>b</li>
      </>,
    );
  const home = route("/", () => (
    <>
      <button id="add" type="button" onClick={add}>
        Add
      </button>
      <ul id="list" />
    </>
  ));
  const tab = await visit({ home, session: new Session() });
  onTestFinished(() => tab.close());
  await tab.click("add");
  expect(tab.text("list")).toBe("<a>b");
});
