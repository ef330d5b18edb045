// Follows docs/tutorial.md with the built command and a browser, from `toolips new` to the deployed server.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { toolips } from "../cli/built-command.ts";
import { launch, project, root } from "../cli/support.ts";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { filesBefore, tutorial } from "./text.ts";

const SLOW = 300_000;
const OWN_TSCONFIG = { TSX_TSCONFIG_PATH: "" };
const open = useBrowser();

/** A new project, with links to the packages that it lists and those that the tutorial installs. */
async function newProject() {
  const { folder: parent, write } = project();
  expect((await toolips(["new", "ask"], parent).ended).code).toBe(0);
  const folder = join(parent, "ask");
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const added = Array.from(tutorial.matchAll(/^npm install (\S+)$/gm), ([, name]) => name);
  for (const name of [...Object.keys({ ...dependencies, ...devDependencies }), ...added]) {
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(name === "toolips" ? root : join(root, "node_modules", name), link, "junction");
  }
  const save = (files) => {
    for (const [name, text] of Object.entries(files)) write(`ask/${name}`, text);
  };
  return { folder, save };
}

const shows = (tab, selector, texts) =>
  expect.poll(() => tab.locator(selector).allInnerTexts()).toEqual(texts);

async function signUp(url, name) {
  const tab = await open(url);
  await tab.fill("#name", name);
  await tab.fill("#password", "a long test password");
  await tab.click("#sign-up");
  await untilLive(tab);
  return tab;
}

test("step 2: under toolips dev, an edit changes the heading and keeps the vote", {
  timeout: SLOW,
}, async () => {
  const { folder, save } = await newProject();
  const files = filesBefore("3.");
  save(files);
  const tab = await open(await toolips(["dev", "app.ts", "--port", "0"], folder, OWN_TSCONFIG).url());
  await untilLive(tab);
  await tab.click("li:last-child .vote");
  await shows(tab, ".vote", ["▲ 1", "▲ 0"]);
  save({ "app.ts": files["app.ts"].replace("Ask the speaker", "Ask away") });
  await shows(tab, "h1, .vote", ["Ask away", "▲ 1", "▲ 0"]);
});

test("step 7: the types are right, and the reader's test passes until refreshOn is gone", {
  timeout: SLOW,
}, async () => {
  const { folder, save } = await newProject();
  const files = filesBefore("8.");
  save(files);
  // The reader's test leaves its folder behind, so that goes inside the project.
  const env = { NO_COLOR: "1", TMPDIR: folder, TEMP: folder };
  const run = (program, ...args) =>
    launch(process.execPath, [`node_modules/${program}`, ...args], folder, env).ended;
  expect(await run("typescript/bin/tsc")).toMatchObject({ code: 0, stdout: "" });
  expect(await run("vitest/vitest.mjs", "run")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("1 passed"),
  });
  expect(existsSync(join(folder, ".toolips"))).toBe(false);

  save({ "board.ts": files["board.ts"].replace("{ refreshOn: changes }", "") });
  expect(await run("vitest/vitest.mjs", "run")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("to contain 'Is there a recording?'"),
  });
});

test("step 8: the built server runs elsewhere, and an open page outlasts a restart", {
  timeout: SLOW,
}, async () => {
  const { folder, save } = await newProject();
  save(filesBefore("8."));
  const built = await toolips(["build", "--server"], folder, OWN_TSCONFIG).ended;
  expect(built).toMatchObject({ code: 0, stderr: expect.stringContaining("native addon") });
  const machine = project().folder;
  renameSync(join(folder, "dist"), join(machine, "ask"));
  rmSync(folder, { recursive: true });
  const env = { DATA_DIR: join(machine, "data"), NODE_PATH: "" };
  const serve = (...flags) => launch(process.execPath, ["ask/server.mjs", ...flags], machine, env);

  const first = serve("--port", "0");
  const url = await first.url();
  const ada = await signUp(url, "ada");
  await ada.fill("#question", "Is there a recording?");
  await ada.click("#ask");
  await shows(ada, "li small", ["ada"]);
  await ada.fill("#question", "Half a ques");

  first.child.kill();
  await first.ended;
  await ada.waitForSelector('html[data-toolips="offline"]');
  await serve("--port", new URL(url).port, "--workers", "2", "--trust-proxy", "loopback").url();
  await untilLive(ada);
  const bo = await signUp(url, "bo");
  await bo.click(".vote");
  await shows(ada, "#user, .vote", ["Logged in as ada", "▲ 1"]);
  expect(await ada.inputValue("#question")).toBe("Half a ques");

  const behindProxy = await fetch(new URL("/login", url), {
    method: "POST",
    headers: { "x-forwarded-proto": "https" },
    body: new URLSearchParams({ name: "ada", password: "a long test password" }),
    redirect: "manual",
  });
  expect(behindProxy.headers.getSetCookie().at(-1)).toMatch(/^ask-login=[\w-]{43};.*HttpOnly.*Secure/);
});
