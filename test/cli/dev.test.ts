import { expect, onTestFailed, test } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { untilLive } from "../support/live.ts";
import { project, toolips } from "./support.ts";

const open = useBrowser();
const patient = { timeout: 60_000 };

const app = `import { button, File, h1, input, route, Session } from "toolips";
import { step } from "./step.ts";
export const session = new Session();
export const home = route("/", (c) => {
  const state = session.page(c).state({ count: 0 });
  const more = button("more", { text: \`+\${step()}\` }).on("click", (cm) => cm.setText("count", (state.count += step())));
  return new File(new URL("page.html", import.meta.url)).interpolate({}, h1("count", { text: state.count }), more, input("draft"));
});
`;

test("an open page follows edits of imports and templates in place, and shows errors until they are mended", async () => {
  const { folder, write } = project({
    "app.ts": app,
    "step.ts": "export const step = () => 1;",
    "page.html": "<body><p>First</p>$count $more $draft</body>",
  });
  const run = toolips(["dev", "app.ts", "--port", "0"], folder);
  onTestFailed(() => console.log(run.stdout, run.stderr));
  const tab = await open(await run.url());
  const shown = (selector) => expect.poll(() => tab.locator(selector).allTextContents(), patient);
  await untilLive(tab);
  await tab.click("#more");
  await shown("#count").toEqual(["1"]);
  await tab.fill("#draft", "half typed");
  await tab.evaluate(() => Object.assign(window, { sameLoad: true }));

  write("step.ts", "export const step = () => 10;");
  await shown("#more").toEqual(["+10"]);
  await tab.click("#more");
  await shown("#count").toEqual(["11"]);

  write("page.html", "<body><p>Second</p>$count $more $draft</body>");
  await shown("body > p").toEqual(["Second"]);

  write("step.ts", "// A slip:\nexport const step = () => ;");
  await shown("#toolips-error").toEqual([
    expect.stringMatching(/step\.ts:2.*Unexpected ";".*> 2 \| export const step = \(\) => ;/),
  ]);
  write("step.ts", 'export function step() {\n  throw new Error("No step");\n}');
  await shown("#toolips-error").toEqual([expect.stringMatching(/step\.ts:2.*No step/)]);
  write("step.ts", "export const step = () => 100;");
  await shown("#more").toEqual(["+100"]);
  await shown("#toolips-error").toEqual([]);

  await tab.click("#more");
  await shown("#count").toEqual(["111"]);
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
  const run = toolips(["dev", "--port", "0"], folder);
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
  await fetch(`${url}/crash`).catch(() => {});
  await shown("#toolips-error").toEqual([expect.stringMatching(/app\.ts:3.*Late/)]);

  write("app.ts", page('"Stuck"', 'console.log("looping"); for (;;);'));
  await expect.poll(() => run.stdout, patient).toContain("looping");
  write("app.ts", page('"Mended"'));
  await shown("#text").toEqual(["Mended"]);

  run.child.kill("SIGINT");
  expect((await run.ended).code).toBe(0);
}, 240_000);
