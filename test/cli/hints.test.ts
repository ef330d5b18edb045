import {
  a,
  button,
  Extension,
  form,
  h1,
  i,
  input,
  interpolate,
  label,
  p,
  route,
  Server,
  Session,
  select,
  span,
  textbox,
} from "toolips";
import { expect, onTestFinished, test } from "vitest";
import { Hints } from "../../src/cli/dev/hints.ts";
import { Journal } from "../support/live.ts";
import { toolips } from "./built-command.ts";
import { project } from "./support.ts";

async function hintsOf(handler, { path = "/", others = [] } = {}) {
  const journal = new Journal();
  const server = new Server([...others, new Session(), journal, new Hints(), route("/", handler)]);
  onTestFinished(() => server.stop());
  for (const _twice of [1, 2]) {
    const request = new Request(`http://localhost${path}`, { headers: { accept: "text/html" } });
    await (await server.dispatch(request)).text();
  }
  return journal.warnings;
}

const post = { method: "post" };
const live = () => button({ text: "Go" }).on("click", () => {});

test.for([
  ['h1({ text: "Welcome" })', () => h1("Welcome")],
  ['button({ text: "Ändern" })', () => button("Ändern").on("click", () => {})],
  ['label({ text: "Image" })', () => label("Image", input())],
  ['{ name: "size" }', () => form(post, select("size"))],
  ["enctype", () => form(post, input({ type: "file", name: "photo" }))],
  ['button({ text: "save" })', () => button("save", { class: "primary" }).on("click", () => {})],
  ['a({ text: "home" })', () => [a("home", { href: "/" }), live()]],
  ['span({ text: "42" })', () => [span("42"), live()]],
  ['span({ text: "$5&up" })', () => [span("$5&up"), live()]],
  ['p({ text: "保存" })', () => [p("保存"), live()]],
  ['h1({ text: "welcome" })', () => h1("welcome")],
  ["A string is a path", (c) => c.download("id,title\n1,Milk", "cards.csv")],
  ["A string is a path", (c) => c.download("1,Milk\n".repeat(2000), "cards.csv")],
  ["$photos shows as typed", () => interpolate("<main>$title\n  $photos\n</main>", { title: "Soup" })],
  ["$titel shows as typed", () => interpolate("<h1>$titel</h1>", { title: "Soup" })],
  ["$cover shows as typed", () => interpolate('<img src="$cover" alt="">', {})],
  ["return its page", () => void h1({ text: "Lost" })],
])("a slip is pointed out once, with its remedy: %s", async ([remedy, handler]) => {
  expect(await hintsOf(handler)).toEqual([expect.stringContaining(remedy)]);
});

test("a page that means what it says gets no hint", async () => {
  const page = () => [
    p("status"),
    h1("Title", { text: "Title" }),
    a("Top", i()),
    a("end"),
    interpolate(
      '<p x-text="$el">$5</p><p>Set $HOME first</p><pre><b>$x</b></pre><script>\n$x\n</script>',
      {},
    ),
    span("row-2"),
    button("close", { "aria-label": "Close" }),
    form(input("note")).on("submit", () => {}),
    form(post, textbox("user"), input("go", { type: "submit" })),
    form({ ...post, enctype: "multipart/form-data" }, input("photo", { type: "file", name: "photo" })),
  ];
  expect(await hintsOf(page)).toEqual([]);
});

test("an empty element that a link, a style or a timer gives a use gets no hint", async () => {
  expect(
    await hintsOf(() => [span("end"), a({ href: "#end" }, "End"), span("dot", { class: "dot" })]),
  ).toEqual([]);
  const clock = (c) => {
    c.server.extensions
      .get(Session)
      .page(c)
      .every(60_000, (cm) => cm.setText("time", "Later"));
    return p("time");
  };
  expect(await hintsOf(clock)).toEqual([]);
});

test("a guard that redirects the client's script is pointed out", async () => {
  class Guard extends Extension {
    onRequest(c) {
      c.redirect("/login");
    }
  }
  const hints = await hintsOf("Home", { path: "/_toolips/dev.js", others: [new Guard()] });
  expect(hints).toEqual([expect.stringContaining("let /_toolips/ pass")]);
});

test("toolips dev names a skipped view that would have rendered something else", async () => {
  const { folder } = project({
    "app.ts": `import { p, route, Session, view } from "toolips";
      let calls = 0;
      const Stale = view("Stale", () => p({ text: ++calls }));
      const Outer = view("Outer", (_, self) => {
        const state = self.state({ mounted: false });
        self.onMount(() => { state.mounted = true; });
        return [p({ text: String(state.mounted) }), Stale()];
      });
      export const session = new Session();
      export const home = route("/", () => Outer());`,
  });
  const run = toolips(["dev", "--port", "0"], folder);
  await (await fetch(await run.url())).text();
  await expect.poll(() => run.stderr).toContain("The view Stale was skipped");
});

test("toolips dev prints the hints", async () => {
  const { folder } = project({
    "app.ts": 'import { h1, route } from "toolips"; export const home = route("/", () => h1("Welcome"));',
  });
  const run = toolips(["dev", "--port", "0"], folder);
  await (await fetch(await run.url())).text();
  await expect.poll(() => run.stderr).toContain('h1("Welcome") shows no text');
});
