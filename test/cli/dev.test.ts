import { once } from "node:events";
import { rmSync } from "node:fs";
import { get } from "node:http";
import { connect } from "node:net";
import { join } from "node:path";
import { expect, onTestFailed, onTestFinished, test } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { toolips } from "./built-command.ts";
import { project } from "./support.ts";

const open = useBrowser();
const patient = { timeout: 60_000 };

function dev(folder, ...args) {
  const run = toolips(["dev", ...args, "--port", "0"], folder);
  onTestFailed(() => console.log(run.stdout, run.stderr));
  return run;
}

const app = `import { button, File, h1, input, route, Session, view } from "toolips";
import { step } from "./step.ts";
export const session = new Session();
const Tally = view("Tally", (_, self) => {
  const state = self.state({ steps: [] });
  return [button("tally", { text: \`Steps: \${state.steps}\` }).on("click", () => state.steps.push(step())), input(self.id("note"), { class: "note" })];
});
export const home = route("/", (c) => {
  const state = session.page(c).state({ count: 0 });
  const more = button("more", { text: \`+\${step()}\` }).on("click", (cm) => cm.setText("count", (state.count += step())));
  return new File(new URL("page.html", import.meta.url)).interpolate({ tally: Tally() }, h1("count", { text: state.count }), more, input("draft"));
});
`;

test("an open page follows edits of imports and templates in place, and shows errors until they are mended", async () => {
  const { folder, write } = project({
    "app.ts": app,
    "step.ts": "export const step = () => 1;",
    "page.html": "<body><p>First</p>$count $more $draft $tally</body>",
  });
  const run = dev(folder, "app.ts");
  const tab = await open(await run.url());
  const shown = (selector) => expect.poll(() => tab.locator(selector).allTextContents(), patient);
  await untilLive(tab);
  await tab.click("#more");
  await shown("#count").toEqual(["1"]);
  await tab.click("#tally");
  await shown("#tally").toEqual(["Steps: 1"]);
  const note = await tab.getAttribute(".note", "id");
  await tab.fill(".note", "in a view");
  await tab.fill("#draft", "half typed");
  await tab.evaluate(() => Object.assign(window, { sameLoad: true }));

  write("step.ts", "export const step = () => 10;");
  await shown("#more").toEqual(["+10"]);
  await tab.click("#more");
  await shown("#count").toEqual(["11"]);
  await tab.click("#tally");
  await shown("#tally").toEqual(["Steps: 1,10"]);

  write("page.html", "<body><p>Second</p>$count $more $draft $tally</body>");
  await shown("body > p").toEqual(["Second"]);

  write("step.ts", "// A slip:\nexport const step = () => ;");
  await shown("#toolips-error").toEqual([
    expect.stringMatching(/step\.ts:2.*Unexpected ";".*> 2 \| export const step = \(\) => ;/),
  ]);
  write("step.ts", 'export function step() {\n  throw new Error("No step");\n}');
  await shown("#toolips-error").toEqual([expect.stringMatching(/step\.ts:2.*No step/)]);
  await shown("#toolips-error:modal").toHaveLength(1);
  write("step.ts", "export const step = () => 100;");
  await shown("#more").toEqual(["+100"]);
  await shown("#toolips-error").toEqual([]);

  await tab.click("#more");
  await shown("#count").toEqual(["111"]);
  await tab.click("#tally");
  await shown("#tally").toEqual(["Steps: 1,10,100"]);
  expect(await tab.inputValue(`#${note}`)).toBe("in a view");
  expect([await tab.inputValue("#draft"), await tab.evaluate("window.sameLoad")]).toEqual([
    "half typed",
    true,
  ]);
  expect(run.stderr).toContain('step.ts:2: Unexpected ";"');
}, 240_000);

test("an app that starts broken, crashes or hangs is served again once it is mended", async () => {
  const page = (text, more = "") =>
    `import { p, route } from "toolips";\nexport const home = route("/", () => p("text", { text: ${text} }));\n${more}`;
  const { folder, write } = project({ "app.ts": `import { text } from "./text.ts";\n${page("text")}` });
  const run = dev(folder);
  const url = await run.url();
  const tab = await open(url);
  const shown = (selector) =>
    expect.poll(
      () =>
        tab
          .locator(selector)
          .allTextContents()
          .catch(() => null),
      patient,
    );
  await shown("#toolips-error").toEqual([expect.stringMatching(/app\.ts:1.*Cannot find module/)]);

  write("text.ts", 'export const text = "Found";');
  await shown("#text").toEqual(["Found"]);

  write(
    "app.ts",
    page(
      '"Fragile"',
      'export const crash = route("/crash", () => { setTimeout(() => { throw new Error("Late"); }); return "ok"; });',
    ),
  );
  await shown("#text").toEqual(["Fragile"]);
  await tab.waitForLoadState();
  await fetch(`${url}/crash`).catch(() => {});
  await shown("#toolips-error").toEqual([expect.stringMatching(/app\.ts:3.*Late/)]);

  write("app.ts", page('"Stuck"', 'console.log("looping"); for (;;);'));
  await expect.poll(() => run.stdout, patient).toContain("looping");
  write("app.ts", page('"Mended"'));
  await shown("#text").toEqual(["Mended"]);

  run.child.kill("SIGINT");
  expect((await run.ended).code).toBe(0);
}, 240_000);

const saying = (text, more = "") =>
  `import { Extension, File, route } from "toolips";
import { existsSync, writeFileSync } from "node:fs";
export const home = route("/", () => ${text});
${more}`;

/** Opens a connection now. The result asks for the page on it, and gives the status and the text. */
async function connection(url) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1").on("error", () => {});
  onTestFinished(() => void socket.destroy());
  await once(socket, "connect");
  return async () => {
    const [response] = await once(get(url, { createConnection: () => socket }), "response");
    return [response.statusCode, (await response.toArray()).join("")];
  };
}

test("a connection that is on its way to an app that crashes is answered by the next run", async () => {
  const crash = `export const crash = route("/crash", () => {
    console.log("busy");
    while (!existsSync("go"));
    process.kill(process.pid, "SIGKILL");
  });`;
  const { folder, write } = project({ "app.ts": saying('"Up"', crash) });
  const run = dev(folder);
  const url = await run.url();
  const crashed = fetch(`${url}/crash`).catch(() => {});
  await expect.poll(() => run.stdout, patient).toContain("busy");
  const answers = [await connection(url), await connection(url)].map((ask) => ask());
  write("go", "");
  await crashed;
  expect(await Promise.all(answers)).toEqual(Array(2).fill([500, expect.stringContaining("not be loaded")]));
}, 240_000);

test("a connection that was opened before a reload is answered by the new version", async () => {
  const { folder, write } = project({ "app.ts": saying('"Old"') });
  const run = dev(folder);
  const url = await run.url();
  const [early, later] = [await connection(url), await connection(url)];
  expect(await later()).toEqual([200, "Old"]);
  write("app.ts", saying('"Newer"'));
  await expect.poll(() => run.stdout, patient).toContain("Reloaded");
  expect(await early()).toEqual([200, "Newer"]);
}, 240_000);

test("an edit that lands just after a file is first read is not missed", async () => {
  const readAndEdit = `{
    const text = new File("note.txt").text();
    if (text === "Old") writeFileSync("note.txt", "New");
    return text;
  }`;
  const run = dev(project({ "app.ts": saying(readAndEdit), "note.txt": "Old" }).folder);
  expect(await (await fetch(await run.url())).text()).toBe("Old");
  await expect.poll(() => run.stdout, patient).toContain("Reloaded: note.txt changed.");
}, 240_000);

test("a version that never finishes starting gives way to the next", async () => {
  const { folder, write } = project({ "app.ts": saying('"Old"') });
  const run = dev(folder);
  const url = await run.url();
  const stuck = `export const stuck = new (class extends Extension {
    onStart() { return new Promise(() => console.log("starting")); }
  })();`;
  write("app.ts", saying('"Stuck"', stuck));
  await expect.poll(() => run.stdout, patient).toContain("starting");
  const answer = (await connection(url))();
  write("app.ts", saying('"Mended"'));
  expect([await answer, run.stderr]).toEqual([[200, "Mended"], ""]);
}, 240_000);

test("an edit of a module of Jobs, or of what it imports, is served", async () => {
  const work = (word) => `import { end } from "./end.ts";\nexport const say = () => "${word}" + end;`;
  const { folder, write } = project({
    "app.ts": `import { Jobs, route } from "toolips";
export const jobs = new Jobs(new URL("work.ts", import.meta.url), { threads: 1 });
export const home = route("/", () => jobs.run("say"));`,
    "work.ts": work("one"),
    "end.ts": 'export const end = ".";',
  });
  const url = await dev(folder).url();
  const answer = () => expect.poll(() => fetch(url).then((response) => response.text(), String), patient);
  await answer().toBe("one.");
  write("work.ts", work("two"));
  await answer().toBe("two.");
  write("end.ts", 'export const end = "!";');
  await answer().toBe("two!");
}, 240_000);

test("an open page follows edits of islands, assets and mounted files, and shows their errors", async () => {
  const islandWith = (word) => `import { mark } from "./mark.ts";
export default (element, { data }) => {
  const update = (count) => (element.textContent = "${word}" + mark + count);
  update(data);
  return { update };
};`;
  const { folder, write } = project({
    "app.ts": `import { asset, button, Compression, htmlDocument, island, link, mount, p, route, script, Session, view } from "toolips";
const note = island(new URL("./note.ts", import.meta.url));
const head = [
  link({ rel: "stylesheet", href: asset(new URL("./look.css", import.meta.url)) }),
  link({ rel: "stylesheet", href: "/public/own.css" }),
  script({ src: asset(new URL("./script.ts", import.meta.url)) }),
];
const Count = view("Count", (_, self) => {
  const state = self.state({ count: 0 });
  return [p("note", { island: note(state.count), "data-toolips-ignore": true }), button("more", { text: "+" }).on("click", () => state.count++)];
});
export const session = new Session();
export const compression = new Compression({ threshold: 0 });
export const files = mount("/public", "public", { maxAge: 3600 });
export const home = route("/", () => htmlDocument({ head }, Count()));`,
    "note.ts": islandWith("first"),
    "mark.ts": 'export const mark = " ";',
    "script.ts": "window.version = 1;",
    "look.css": '@import "./part.css";',
    "part.css": "body { margin-left: 1px }",
    "public/own.css": "body { margin-right: 1px }",
    "public/page.html": "<p>One</p>",
  });
  const url = await dev(folder, "app.ts").url();
  const tab = await open(url);
  const shown = (selector) => expect.poll(() => tab.locator(selector).allTextContents(), patient);
  const style = (name) => expect.poll(() => tab.evaluate(`getComputedStyle(document.body).${name}`), patient);
  await untilLive(tab);
  await tab.click("#more");
  await shown("#note").toEqual(["first 1"]);

  write("note.ts", islandWith("second"));
  await shown("#note").toEqual(["second 1"]);
  write("part.css", "body { margin-left: 2px }");
  await style("marginLeft").toBe("2px");
  write("public/own.css", "body { margin-right: 3px }");
  await style("marginRight").toBe("3px");

  write("mark.ts", '// A slip:\nexport { sep as mark } from "node:path";');
  await shown("#toolips-error").toEqual([
    expect.stringMatching(/mark\.ts:2.*"node:path" is part of Node.*> 2 \|/s),
  ]);
  write("mark.ts", 'export { mark } from "./later.ts";');
  await shown("#toolips-error").toEqual([expect.stringMatching(/mark\.ts:1.*no such file/)]);
  write("later.ts", 'export const mark = ": ";');
  await shown("#toolips-error").toEqual([]);
  await shown("#note").toEqual(["second: 1"]);

  write("script.ts", "window.version = 2;");
  await tab.waitForFunction("window.version === 2", undefined, patient);
  await tab.goto(`${url}/public/page.html`);
  write("public/page.html", "<p>Two!</p>");
  await shown("body > p").toEqual(["Two!"]);
}, 240_000);

test("an open page follows a collection's new, changed and deleted files", async () => {
  const { folder, write } = project({
    "app.ts": `import { collection, li, route, ul } from "toolips";
const posts = collection(new URL("posts", import.meta.url));
export const home = route("/", () => ul(posts.entries.map(({ data }) => li({ text: \`\${data.title}\` }))));`,
    "posts/a.md": "---\ntitle: A\n---\n",
  });
  const tab = await open(await dev(folder, "app.ts").url());
  const titles = () =>
    tab
      .locator("li")
      .allTextContents()
      .catch(() => []);
  const shown = (...all) => expect.poll(titles, patient).toEqual(all);
  await shown("A");
  write("posts/more/b.md", "---\ntitle: B\n---\n");
  await shown("A", "B");
  write("posts/more/c.md", "---\ntitle: C\n---\n");
  await shown("A", "B", "C");
  write("posts/a.md", "---\ntitle: a: b\n---\n");
  await expect
    .poll(
      () =>
        tab
          .locator("#toolips-error")
          .allTextContents()
          .then(String, () => ""),
      patient,
    )
    .toMatch(/a\.md:2/);
  write("posts/a.md", "---\ntitle: Z\n---\n");
  await shown("Z", "B", "C");
  rmSync(join(folder, "posts/more/b.md"));
  await shown("Z", "C");
}, 240_000);

test("a sealed cookie still opens after an edit, with no secret set", async () => {
  const app = (word) => `import { route } from "toolips";
    export const home = route("/", (c) => (c.setSealedCookie("user", "ada"), "${word} " + c.sealedCookie("user")));`;
  const { folder, write } = project({ "app.ts": app("Hello") });
  const url = await dev(folder, "app.ts").url();
  const [cookie] = (await fetch(url)).headers.get("set-cookie").split(";");
  write("app.ts", app("Welcome"));
  await expect
    .poll(async () => (await fetch(url, { headers: { cookie } })).text(), patient)
    .toBe("Welcome ada");
});

test("an app behind a LocalGuard gets the script that follows reloads", async () => {
  const { folder } = project({
    "app.ts": `import { LocalGuard, route } from "toolips";
      export const app = [new LocalGuard(), route("/*", "secret")];`,
  });
  const url = await dev(folder, "app.ts").url();
  const statusOf = async (path) => (await fetch(url + path)).status;
  expect([await statusOf("/_toolips/dev.js"), await statusOf("/_toolips/other.js")]).toEqual([200, 403]);
}, 120_000);
