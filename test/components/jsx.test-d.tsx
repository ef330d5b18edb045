import {
  type Child,
  type Component,
  type ComponentModifier,
  clientListener,
  Fragment,
  input,
  type JsxProps,
  listener,
  p,
  style,
} from "toolips";
import { expectTypeOf, test } from "vitest";
import type { DomEventName } from "../../src/components/events/binding.ts";
import type { CamelEventName } from "../../src/components/jsx/types.ts";

declare module "toolips/jsx-runtime" {
  namespace JSX {
    interface IntrinsicElements {
      "star-rating": JsxProps<"star-rating"> & { stars: number };
    }
  }
}

test("an element is a Component, with a builder's props and JSX's spellings", () => {
  expectTypeOf(<label class="a" for="b" data-x={1} aria-hidden />).toEqualTypeOf<Component>();
  <label className={["a", false]} htmlFor="b" key={1} />;
  <button type="button" onClick={(cm) => void expectTypeOf(cm).toEqualTypeOf<ComponentModifier>()} />;
  <p onchart:pick={(cm) => void expectTypeOf(cm).toEqualTypeOf<ComponentModifier>()} />;
  // @ts-expect-error: a div has no href
  <div href="/" />;
  // @ts-expect-error: only a label and an output have it
  <div htmlFor="a" />;
  // @ts-expect-error: a boolean attribute takes no text
  <input disabled="no" />;
  // @ts-expect-error: an event takes no code
  <p onClick="go()" />;
  // @ts-expect-error: there is no such element
  <dvi />;
  // @ts-expect-error: an object is no child
  <p>{{ a: 1 }}</p>;
});

test("each event has a name in camel case", () => {
  expectTypeOf<Lowercase<CamelEventName>>().toEqualTypeOf<DomEventName | "doubleclick">();
});

test("listeners and Styles are props everywhere", () => {
  const rule = style(".a", { color: "red" });
  input({ oninput: listener((cm) => cm.alert("a"), { debounce: 1 }), style: rule });
  expectTypeOf(
    p().set(
      "onclick",
      clientListener((cl) => cl.alert("a")),
    ),
  ).toEqualTypeOf<Component<"p">>();
  <input onInput={listener(() => {})} style={rule} />;
  // @ts-expect-error: there is no such option
  listener(() => {}, { debounse: 1 });
  // @ts-expect-error: there is no such property
  <p style={{ colour: "red" }} />;
});

test("a function may give any Child, and its props are checked", () => {
  const Text = (props: { n: number }) => `${props.n}`;
  const Box = (props: { children: Child }): Child => [props.children, null];
  const Each = <T,>(props: { of: T[]; children: (item: T) => Child }) => props.of.map(props.children);
  const Bad = () => ({ a: 1 });
  <Fragment key="a">
    <Box key={1}>
      <Text n={1} />a
    </Box>
  </Fragment>;
  <Each of={[1]}>{(item) => void expectTypeOf(item).toBeNumber()}</Each>;
  // @ts-expect-error: n is missing
  <Text />;
  // @ts-expect-error: it takes no children
  <Text n={1}>a</Text>;
  // @ts-expect-error: it gives no Child
  <Bad />;
});

test("SVG, MathML and custom elements have their props", () => {
  expectTypeOf(
    <svg viewBox="0 0 1 1">
      <title>A</title>
      <a href="/" fill="red">
        <circle r={1} stroke-width={2} />
      </a>
    </svg>,
  ).toEqualTypeOf<Component>();
  <math display="block">
    <mi>x</mi>
  </math>;
  <my-chart kind={1} onClick={(cm) => cm.alert("a")} />;
  <star-rating stars={3} />;
  // @ts-expect-error: it was declared with a number
  <star-rating stars="3" />;
  // @ts-expect-error: a circle has no d
  <circle d="M0" />;
});
