import { boundary as Boundary, Fragment, render, view } from "toolips";
import { expect, test } from "vitest";
import { open, texts } from "./support.ts";

const Counter = view("Counter", ({ name }, self) => {
  const state = self.state({ count: 0 });
  return (
    <button type="button" class={name} onClick={() => state.count++}>
      {name}
      {state.count}
    </button>
  );
});
const Card = view("Card", ({ children }) => <section>{children}</section>);

test("a view as a tag gets text, one child or several as its children", () => {
  expect(render(<Card />)).toBe("<section></section>");
  expect(render(<Card>{"<b>"}</Card>)).toBe("<section>&lt;b&gt;</section>");
  expect(
    render(
      <Card>
        a<Card>{[1, 2]}</Card>
      </Card>,
    ),
  ).toBe("<section>a<section>12</section></section>");
});

const Plain = ({ name }) => <Counter name={name} />;

test.each([
  ["the view", (name) => <Counter key={name} name={name} />],
  ["the view, after a spread", (name) => <Counter {...{ name }} key={name} />],
  ["a function that gives it", (name) => <Plain key={name} name={name} />],
  [
    "a Fragment",
    (name) => (
      <Fragment key={name}>
        <Counter name={name} />
      </Fragment>
    ),
  ],
  [
    "an element",
    (name) => (
      <p key={name}>
        <Counter name={name} />
      </p>
    ),
  ],
  [
    "a view around it",
    (name) => (
      <Card key={name}>
        <Counter name={name} />
      </Card>
    ),
  ],
  [
    "a boundary",
    (name) => (
      <Boundary key={name} failed={() => "failed"}>
        <Counter name={name} />
      </Boundary>
    ),
  ],
])("state follows a key on %s", async (_, item) => {
  const List = view("List", (_, self) => {
    const state = self.state({ names: ["a", "b"] });
    return (
      <main>
        <div>{state.names.map(item)}</div>
        <input id="turn" type="button" onClick={() => state.names.reverse()} />
      </main>
    );
  });
  const { tab } = await open(() => <List />);
  await tab.click(".a");
  await tab.click("turn");
  expect(texts(tab, "button")).toEqual(["b0", "a1"]);
});

test("a boundary as a tag contains a child that throws, and tries it again", async () => {
  const Bomb = view("Bomb", (_, self) => {
    const state = self.state({ lit: false });
    if (state.lit) throw new Error("Bang");
    return (
      <button type="button" id="light" onClick={() => (state.lit = true)}>
        Light
      </button>
    );
  });
  const failed = (error, retry) => (
    <button type="button" id="retry" onClick={retry}>
      {error.message}
    </button>
  );
  const { tab } = await open(() => (
    <main>
      <Boundary failed={failed}>
        <Bomb />
        <Counter name="in" />
      </Boundary>
      <Counter name="out" />
    </main>
  ));
  await tab.click(".out");
  await tab.click("light");
  expect(texts(tab, "button")).toEqual(["Bang", "out1"]);
  await tab.click("retry");
  expect(texts(tab, "button")).toEqual(["Light", "in0", "out1"]);
});

test("a view's tag turns into its HTML as a string, as an element does", () => {
  const Title = view("Title", () => <h1>a &lt; b</h1>);
  expect(`${<Title />}`).toBe("<h1>a &lt; b</h1>");
});
