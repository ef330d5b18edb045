import {
  boundary as Boundary,
  buttonSelect,
  type Child,
  type Context,
  checkbox,
  context,
  div,
  html,
  input,
  type Load,
  model,
  type Page,
  type Room,
  type Servable,
  select,
  sharedState,
  snapshot,
  type Task,
  textDiv,
  type View,
  view,
} from "toolips";
import { expectTypeOf, test } from "vitest";

const Bare = view("Bare", () => "text");
const Optional = view("Optional", ({ step }: { step?: number }) => step);
const Item = view("Item", ({ title }: { title: string; onPick?: (id: number) => void }) => title);
const Card = view("Card", ({ children }: { children: Child }) => div({}, children));
const Shape = view("Shape", (props: { kind: "dot" } | { kind: "line"; length: number }) => props.kind);

test("a call needs a view's required props, and takes a key", () => {
  expectTypeOf(Bare()).toEqualTypeOf<Servable>();
  expectTypeOf(Optional).toEqualTypeOf<View<{ step?: number }>>();
  div(Bare({ key: 1 }), Optional(), Optional({ step: 1, key: "a" }), Shape({ kind: "line", length: 1 }));
  Item({ title: "a", onPick: (id) => expectTypeOf(id).toEqualTypeOf<number>() });
  // @ts-expect-error: it has a required prop
  Item();
  // @ts-expect-error: title is missing
  Item({ key: 1 });
  // @ts-expect-error: it has no props
  Bare({ step: 1 });
  // @ts-expect-error: a step is a number
  Optional({ step: "1" });
  // @ts-expect-error: a key is a string or a number
  Optional({ key: {} });
  // @ts-expect-error: a line has a length
  Shape({ kind: "line" });
  // @ts-expect-error: a render cannot be async
  view("Slow", async () => "text");
});

test("children go among the props or after them, if the view has any", () => {
  Card({ children: "a" });
  Card({}, "a", div(), ...[Bare()]);
  // @ts-expect-error: it would drop them
  Item({ title: "a" }, "child");
});

test("a view is a tag in JSX and in html", () => {
  <Card key="a">
    <Bare key={1} />
    <Optional />
    <Shape kind="line" length={1} />
    <Item title="a" onPick={(id) => expectTypeOf(id).toEqualTypeOf<number>()} />
  </Card>;
  <Boundary key={1} failed={(error) => void expectTypeOf(error).toBeUnknown()}>
    <Bare />
  </Boundary>;
  html`<${Card}><${Item} title="a" />${Bare()}<//>`;
  // @ts-expect-error: title is missing
  <Item />;
  // @ts-expect-error: it needs children
  <Card />;
  // @ts-expect-error: it takes no children
  <Item title="a">child</Item>;
  // @ts-expect-error: it has no props
  <Bare step={1} />;
  // @ts-expect-error: failed is missing
  <Boundary />;
});

test("state has the type of its initial value", () => {
  view("Typed", (_: { id: number }, self) => {
    expectTypeOf(self.state({ n: 0, on: false })).toEqualTypeOf<{ n: number; on: boolean }>();
    expectTypeOf(self.state(() => ({ names: ["a"] }))).toEqualTypeOf<{ names: string[] }>();
    expectTypeOf(self.local({ when: new Date() }).when).toEqualTypeOf<Date>();
    expectTypeOf(self.props).toEqualTypeOf<{ id: number }>();
    // @ts-expect-error: state is an object
    self.state(0);
    return null;
  });
  expectTypeOf(snapshot(sharedState({ n: 0 }))).toEqualTypeOf<{ n: number }>();
});

test("model takes the keys whose values a field can hold, and fits every field", () => {
  const state = sharedState({ text: "", n: 0, on: false, all: ["a"], rows: [{ id: 1 }], user: { name: "" } });
  input(model(state, "text", { debounce: 100 }));
  input("name", model(state.user, "name"));
  input(model(state.all, 0));
  checkbox({ label: "On", ...model(state, "on") });
  select(model(state, "all"));
  textDiv(model(state, "text"));
  buttonSelect("n", { options: [1, 2], ...model(state, "n") });
  html`<input ...${model(state, "n")}>`;
  <input {...model(state, "text")} onInput={() => {}} />;
  // @ts-expect-error: there is no such key
  model(state, "txet");
  // @ts-expect-error: no field holds an object
  model(state, "user");
  // @ts-expect-error: nor a list of them
  model(state, "rows");
  // @ts-expect-error: there is no such option
  model(state, "text", { wait: 1 });
});

test("a context keeps its type", () => {
  const Theme = context<"light" | "dark">("light");
  expectTypeOf(context(0)).toEqualTypeOf<Context<number>>();
  view("Themed", (_, self) => void expectTypeOf(self.use(Theme)).toEqualTypeOf<"light" | "dark">());
  // @ts-expect-error: there is no such theme
  Theme.provide("blue", Bare());
});

test("self has the page, and joins a room with the room's types", () => {
  const room = {} as Room<{ text: string }, { name: string }>;
  view("Member", (_, self) => {
    expectTypeOf(self.page).toEqualTypeOf<Page | undefined>();
    self.join(room, {
      presence: { name: "Ada" },
      onMessage: (_, message) => expectTypeOf(message).toEqualTypeOf<{ text: string }>(),
    });
    // @ts-expect-error: a name is a string
    self.join(room, { presence: { name: 1 } });
    return null;
  });
});

test("a load has its loader's type, and a task its work's arguments", () => {
  view("Working", ({ room }: { room: Room<{ id: number }> }, self) => {
    const rows = self.load("rows", [1, "a"], async (signal) => [signal.aborted], { refreshOn: room });
    expectTypeOf(rows).toEqualTypeOf<Load<boolean[]>>();
    expectTypeOf(self.load("one", [], () => 1, { refreshOn: [room] }).value).toEqualTypeOf<
      number | undefined
    >();
    const send = self.task("send", async (_signal, to: string, times?: number) => to.repeat(times ?? 1));
    expectTypeOf(send).toEqualTypeOf<Task<[to: string, times?: number | undefined]>>();
    const bare = self.task("bare", () => {});
    expectTypeOf(bare).toEqualTypeOf<Task>();
    // @ts-expect-error: it needs an argument
    send.start();
    // @ts-expect-error: it takes none
    bare.start(1);
    // @ts-expect-error: the inputs are missing
    self.load("rows", () => 1);
    // @ts-expect-error: a room's name is not a room
    self.load("rows", [], () => 1, { refreshOn: "rows" });
    // @ts-expect-error: only the loader gives a value
    rows.value = [];
    return div({}, rows.error?.message, self.href("/"))
      .on("click", rows.reload)
      .on("focus", bare.start)
      .on("blur", (cm) => expectTypeOf(cm.signal).toEqualTypeOf<AbortSignal>());
  });
});
