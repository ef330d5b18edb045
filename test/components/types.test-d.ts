import {
  a,
  base64Img,
  button,
  buttonSelect,
  type Child,
  Component,
  css,
  dateInput,
  div,
  element,
  heading,
  input,
  li,
  options,
  type Props,
  select,
  style,
  svg,
  textbox,
  ul,
} from "toolips/components";
import { expectTypeOf, test } from "vitest";

declare const text: string;
declare const id: number;

test("a nested rule may begin with an id", () => {
  expectTypeOf(style("nav", { ul: { margin: 0 }, "li a:hover": { color: "red" } })).toHaveProperty("css");
  expectTypeOf(style("nav", { "#total": { margin: 0 }, "*": { margin: 0 } })).toHaveProperty("css");
});

test("a name is a literal or a template, never a string", () => {
  expectTypeOf(li(`row-${id}`, { text })).toEqualTypeOf<Component<"li">>();
  li({ id: text }, text);
  li("row", text);
  // @ts-expect-error
  li(text);
  // @ts-expect-error
  li(text, { class: "a" });
  // @ts-expect-error
  element("my-tag", text);
  // @ts-expect-error
  heading(1, text);
  // @ts-expect-error
  textbox(text);
});

test("props are the element's own", () => {
  expectTypeOf(
    a({ href: new URL(text), "data-x": 1, "aria-busy": true, role: "tab" }).tag,
  ).toEqualTypeOf<"a">();
  svg({ viewBox: "0 0 1 1" }, svg.circle({ r: 1, fill: "red" }));
  element("my-tag", { anything: 1 });
  select({ value: ["a"] }, options("a", ["b"], { label: "More", options: [1] }));
  // @ts-expect-error
  div({ href: "/" });
  // @ts-expect-error
  div("name", { clas: "a" });
  // @ts-expect-error
  div({ role: "buton" });
  // @ts-expect-error
  input({ disabled: "false" });
  // @ts-expect-error
  button({ onclick: "go()" });
  // @ts-expect-error
  svg.circle({ width: 1 });
  // @ts-expect-error
  div({}, Promise.resolve({ name: "x" }));
});

test("set is typed by the element, unless the attribute is only known as a string", () => {
  expectTypeOf(a().set("href", "/").set({ rel: "next" }).set("data-x", 1)).toEqualTypeOf<Component<"a">>();
  a().set(text, "x");
  div().find("x")?.set("href", "/");
  element("my-tag").set("size", 2);
  // @ts-expect-error
  div().set("href", "/");
  // @ts-expect-error
  div().set({ href: "/" });
  // @ts-expect-error
  input().set("checked", "yes");
});

test("CSS is typed", () => {
  const look = style("a", {
    "font-weight": 600,
    ":hover": { top: 0 },
    "@media print": { "& b": { top: 0 } },
  });
  style("@font-face", { fontFamily: "A", src: "url(a)" });
  style("@media print", { nav: { display: "none" } });
  expectTypeOf(
    div()
      .style({ width: css.px(5), "--a": 1, color: id > 0 && "red" })
      .style(look),
  ).toEqualTypeOf<Component<"div">>();
  // @ts-expect-error
  div().style({ colr: "red" });
  // @ts-expect-error
  div().style({ width: 5 });
  // @ts-expect-error
  div({ style: { width: 5 } });
  // @ts-expect-error
  style("a", { ":hover": { colr: "red" } });
  // @ts-expect-error
  style("@media print", { nav: { colr: "red" } });
});

test("events are typed", () => {
  button({ onclick: (cm) => expectTypeOf(cm.event.value).toBeString() }).on("my-event", () => {});
  button().on<"ping">("ping", () => {});
  // @ts-expect-error
  button().on("clik", () => {});
  // @ts-expect-error
  button().onClient("clik", () => {});
  // @ts-expect-error
  button().on("click", (cm) => cm.setText("a", div()));
});

test("any element is a Component, and a subclass keeps its type", () => {
  class Card extends Component<"div"> {
    constructor(props: Props<"div">, ...children: Child[]) {
      super("div", props, children);
    }
    flip(): this {
      return this.set("title", "flipped").set({ hidden: false });
    }
  }
  const all: Component[] = [div(), svg.circle(), heading(1), textbox(), element("my-tag"), new Card({})];
  expectTypeOf(new Card({}).push(ul(all)).copy().flip()).toEqualTypeOf<Card>();
  expectTypeOf(div()).not.toExtend<Component<"a">>();
});

test("inputs have their own props", () => {
  expectTypeOf(
    dateInput("day", { label: "Day", value: new Date(), "data-x": 1, required: true }),
  ).toEqualTypeOf<Component<"input">>();
  // @ts-expect-error
  textbox("a", { lable: "A" });
  // @ts-expect-error
  buttonSelect("a", { label: "A" });
  // @ts-expect-error
  base64Img("a", { data: 1 });
});
