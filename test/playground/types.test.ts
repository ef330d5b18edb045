// Each playground here is a command, started in a project of its own, with the real TypeScript that it finds there.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { launch, project, root } from "../cli/support.ts";
import { useBrowser } from "../support/browser.ts";
import "../support/built.ts";
import { driven, storeSketch } from "./support.ts";

vi.setConfig({ testTimeout: 240_000 });
const browse = useBrowser();

const TYPESCRIPT = {
  7: join(root, "node_modules/typescript"),
  // The checker of packages brings a TypeScript 5 of its own.
  5: dirname(
    createRequire(join(root, "node_modules/@arethetypeswrong/core/")).resolve("typescript/package.json"),
  ),
};

const SKETCH = {
  "app.tsx": `import { route } from "toolips";
import { shout } from "loud";
import { price } from "./lib/price.ts";
export const home = route("/", () => <h1>{shout(price.toFixed(1))}</h1>);
`,
  "lib/price.ts": "/** In <b>euros</b>. */\nexport const price = 3;\n",
};

/** toolips is copied in with only its dependencies, so that it cannot find the checkout's TypeScript. */
async function startIn(typescript, files = SKETCH) {
  const { folder, write } = project({
    "node_modules/loud/package.json": '{ "name": "loud", "version": "1.0.0", "type": "module" }',
    "node_modules/loud/index.js": "export const shout = (text) => text + '!';",
    "node_modules/loud/index.d.ts": "export declare function shout(text: string): string;",
    "secret.ts": "export const secret = 1;",
  });
  const link = (name, from = join(root, "node_modules", name)) => {
    mkdirSync(dirname(join(folder, "node_modules", name)), { recursive: true });
    symlinkSync(from, join(folder, "node_modules", name), "junction");
  };
  const own = join(folder, "node_modules/toolips");
  for (const path of ["dist", "package.json"]) cpSync(join(root, path), join(own, path), { recursive: true });
  for (const name of Object.keys(JSON.parse(readFileSync(join(own, "package.json"), "utf8")).dependencies))
    link(name);
  if (typescript) link("typescript", TYPESCRIPT[typescript]);
  const run = launch(process.execPath, [join(own, "dist/cli/bin.js"), "playground", "--port", "0"], folder);
  const url = `${await run.url()}&sketch=${storeSketch(join(folder, ".toolips/playground"), files)}`;
  return { folder, write, link, run, open: async () => driven(await browse(url)) };
}

function processes() {
  const lines = execFileSync("ps", ["-A", "-ww", "-o", "pid=,ppid=,args="], { encoding: "utf8" })
    .trim()
    .split("\n");
  return lines.map((line) => /(\d+) +(\d+) (.*)/.exec(line).slice(1));
}

/** The ids of a process's language servers, each with those of its own children after it. */
function serversOf(parent) {
  const all = processes();
  const below = (id) => all.filter(([, ppid, command]) => ppid === `${id}` && command.includes("--lsp"));
  return below(parent).map(([id]) => [id, ...below(id).map(([inner]) => inner)]);
}

const living = (ids) =>
  processes().filter(([id, , command]) => ids.includes(id) && command.includes("--lsp"));

test.for([7, 5])("TypeScript %i checks all files, and the preview runs in spite of it", async (version) => {
  const tab = await (await startIn(version)).open();
  await expect.poll(tab.types).toMatch(new RegExp(`^No type errors\\s+TypeScript ${version}\\.`));
  expect(await tab.hoverOver("price")).toMatch(/const price: 3.*In <b>euros<\/b>\./s);
  expect(await tab.hoverOver("shout")).toContain("shout(text: string): string");

  await tab.showFile("lib/price.ts");
  await tab.write('export const price = { toFixed: () => "4" };\nconst café: number = "🌷";');
  await tab.preview().getByText("4!").waitFor();
  await expect
    .poll(tab.types)
    .toMatch(/app\.tsx:4\s+Expected 0 arguments.*lib\/price\.ts:2\s+Type 'string' is not/s);
  expect(await tab.locator(".cm-lintRange-error").allInnerTexts()).toEqual(["café"]);
  expect(await tab.locator("#files .bad").count()).toBe(2);
  expect(await tab.problem()).toBe("");
  await tab.getByRole("button", { name: /^app\.tsx:4/ }).click();
  await expect.poll(() => tab.locator(".cm-lintRange-error").allInnerTexts()).toEqual(["1"]);

  await tab.write('import { route } from "toolips";\n');
  await tab.keyboard.type("htmlDoc");
  await expect
    .poll(async () => (await tab.offered()).filter((label) => label === "htmlDocument"))
    .toHaveLength(1);
  await expect.poll(() => tab.innerText(".cm-completionInfo")).toContain("A whole document");
  await tab.locator(".cm-completionLabel").getByText("htmlDoc").first().click();
  await expect
    .poll(() => tab.innerText("#editor .cm-line"))
    .toBe('import { htmlDocument, route } from "toolips";');

  await tab.write('import { p } from "toolips";\np({ txt: "a" });');
  await expect.poll(tab.types).toContain("'txt'");
  expect(await tab.types()).not.toContain("The last overload gave");

  // Nothing but its type says that `x` is a modifier.
  await tab.write('import { p } from "toolips";\np().on("click", (x) => x');
  await tab.keyboard.type(".setT");
  await expect.poll(tab.offered).toEqual(expect.arrayContaining(["setText", "setTitle"]));
  await tab.keyboard.type('ext("a",');
  await expect.poll(() => tab.innerText(".signature mark")).toMatch(/^text: string/);

  await tab.write('import { p } from "toolips";\np().on');
  await tab.keyboard.type('("dblc');
  await tab.locator(".cm-completionLabel", { hasText: "dblclick" }).click();
  expect(await tab.locator("#editor .cm-line").last().innerText()).toBe('p().on("dblclick")');
  expect(tab.problems).toEqual([]);
});

test("files that come and go are seen, and so is JSON", async () => {
  const files = {
    "app.ts": `import { p, route } from "toolips"; import type { Count } from "./count.ts";
import data from "./data.json" with { type: "json" };
export const home = route("/", p({ text: data.count satisfies Count }));`,
    "data.json": '{ "count": 1 }',
  };
  const tab = await (await startIn(7, files)).open();
  await expect.poll(tab.types).toContain("Cannot find module './count.ts'");
  await tab.getByLabel("New file", { exact: true }).click();
  await tab.getByLabel("Name of the new file").fill("count.ts");
  await tab.keyboard.press("Enter");
  await tab.getByLabel("count.ts. Escape").waitFor();
  await tab.write("export type Count = number;");
  await expect.poll(tab.types).toMatch(/^No type errors/);
  await tab.showFile("data.json");
  await tab.write('{ "count": "one" }');
  await expect.poll(tab.types).toContain("Type 'string' does not satisfy");
  await tab.showFile("count.ts");
  await tab.getByLabel("Delete count.ts").click();
  await expect.poll(tab.types).toContain("Cannot find module './count.ts'");
});

test("with no TypeScript it says how to get it, works otherwise, and finds one that is installed later", async () => {
  const { open, link, write, folder } = await startIn(undefined);
  const tab = await open();
  await expect.poll(tab.types).toMatch(/Run npm install --save-dev typescript.* in .*my café/);
  await tab.write(`${SKETCH["app.tsx"].replace("(1)", "(2)")}const tulips = 1;\n`);
  await tab.preview().getByText("3.00!").waitFor();
  await tab.keyboard.type("tul");
  await expect.poll(tab.offered).toEqual(["tulips"]);
  await tab.write(SKETCH["app.tsx"]);

  write("node_modules/typescript/package.json", '{ "version": "4.9.5" }');
  await tab.getByLabel("Restart with fresh state").click();
  await expect.poll(tab.types).toContain("TypeScript 5 or later, and this is 4.9.5");
  rmSync(join(folder, "node_modules/typescript"), { recursive: true });
  link("typescript");
  await tab.getByLabel("Restart with fresh state").click();
  await expect.poll(tab.types).toMatch(/^No type errors/);

  // A step of the tutorial is offered only once it can run.
  const gallery = tab.getByRole("button", { name: "Gallery", exact: true });
  await gallery.click();
  expect(await tab.locator("#steps .waiting").first().innerText()).toMatch(
    /^4\..*npm install @libsql\/client$/s,
  );
  await tab.keyboard.press("Escape");
  link("@libsql/client");
  await gallery.click();
  await tab.getByRole("button", { name: /^4\. / }).click();
  await tab.preview().getByText("Ask the speaker").waitFor();
});

test("a language server that cannot start is reported, and the preview runs", async () => {
  const { open, write } = await startIn(undefined);
  write("node_modules/typescript/package.json", '{ "version": "7.0.0", "bin": { "tsc": "tsc.js" } }');
  write("node_modules/typescript/tsc.js", 'throw new Error("No program for this platform");');
  const tab = await open();
  await expect.poll(tab.types).toMatch(/language server stopped \(Error: No program for this platform\)/);
  await tab.preview().getByText("3.0!").waitFor();
});

test("questions need the token and the origin, and can name only the sketch's files", async () => {
  const { open, folder } = await startIn(7);
  const tab = await open();
  await expect.poll(tab.types).toMatch(/^No type errors/);
  const [request] = await Promise.all([tab.waitForRequest(/kind=hover/), tab.hoverOver("price")]);
  const [address, question] = [request.url(), request.postDataJSON()];
  const ask = (change, url = address, headers = {}) =>
    fetch(url, { method: "POST", headers, body: JSON.stringify({ ...question, ...change }) });
  expect((await (await ask({})).json()).answer.markdown).toContain("const price: 3");
  expect((await ask({}, address.replace(/token=\w+/, "token=wrong"))).status).toBe(403);
  expect((await ask({}, address, { origin: "http://127.0.0.1:1" })).status).toBe(403);
  expect((await ask({}, address.replace("kind=hover", "kind=workspace/executeCommand"))).status).toBe(400);
  expect((await ask({ position: { line: -1, character: "0" } })).status).toBe(400);

  const secret = join(folder, "secret.ts");
  for (const path of [secret, `file://${secret}`, "../secret.ts", "lib/../app.tsx", "constructor", 1])
    expect((await ask({ path, texts: { [path]: "" } })).status).toBe(400);
  const texts = { ...question.texts, [`../../..${secret}`]: "written", "../made.ts": "written" };
  expect((await (await ask({ texts })).json()).answer.markdown).toContain("const price: 3");
  expect(readFileSync(secret, "utf8")).toBe("export const secret = 1;");
  const details = await ask(
    { list: 0, index: "length", data: { fileName: secret } },
    address.replace("hover", "details"),
  );
  expect(await details.json()).toEqual({ answer: null });
});

test.skipIf(process.platform === "win32")(
  "a crash is survived, at most three servers run, and each ends with its page or the playground",
  async () => {
    const { open, run } = await startIn(7);
    const servers = () => serversOf(run.child.pid);
    const openChecked = async () => {
      const tab = await open();
      await expect.poll(tab.types).toMatch(/^No type errors/);
      return tab;
    };
    const first = await openChecked();
    for (const at of [0, -1]) {
      const [crashed] = servers();
      process.kill(Number(crashed.at(at)), "SIGKILL");
      await expect.poll(() => living(crashed)).toEqual([]);
      expect(await first.hoverOver("price")).toContain("const price: 3");
    }

    const [oldest] = servers();
    const others = [await openChecked(), await openChecked(), await openChecked()];
    await expect.poll(() => living(oldest)).toEqual([]);
    expect(await first.hoverOver("shout")).toContain("text: string");
    await expect.poll(servers).toHaveLength(3);
    await others[2].goto("about:blank");
    await expect.poll(servers).toHaveLength(2);

    // More pages than servers, all checked at once, must not keep ending one another's.
    const crowd = [first, others[0], others[1], await openChecked(), await openChecked()];
    await Promise.all(crowd.map((tab) => tab.write('export const wrong: number = "";')));
    for (const tab of crowd) await expect.poll(tab.types).toMatch(/^1 type error/);

    const left = servers().flat();
    run.child.kill("SIGKILL");
    await expect.poll(() => living(left)).toEqual([]);
  },
);
