import { type Child, defer, div, html, p, renderAsync, route, view } from "toolips";
import { expectTypeOf, test } from "vitest";

async function part(): Promise<Child> {
  return p();
}

test("a promise of a Child is a Child, and awaiting one gives a Child", async () => {
  expectTypeOf(await part()).toExtend<Child>();
  const again = async (): Promise<Child> => part();
  div(part(), [again(), Promise.resolve(["a", 1])]);
  html`<p>${part()}</p>`;
  route("/", async () => div(part()));
  expectTypeOf(renderAsync(part())).toEqualTypeOf<Promise<string>>();
});

test("an async function is a JSX tag", () => {
  const User = async ({ id }: { id: number }) => <p>{id}</p>;
  <div>
    <User id={1} key="a" />
    {part()}
    {defer(<User id={2} />)}
  </div>;
  // @ts-expect-error
  <User id="1" />;
});

test("defer takes a promise or a function of a signal", () => {
  view("Page", () =>
    defer(async (signal) => p({ text: `${signal.aborted}` }), { failed: (error) => `${error}` }),
  );
  defer(part(), { fallback: "…", failed: p() });
  // @ts-expect-error
  defer(Promise.resolve({ rows: 1 }));
  // @ts-expect-error
  defer(part(), { loading: "…" });
});

test("a view may pass a Child on, but not be async", () => {
  view("Pass", ({ children }: { children: Child }) => children);
  // @ts-expect-error
  view("Eager", () => part());
});
