// The scenarios are only as good as the driver, so this holds it to the same behaviour in each engine.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { route } from "toolips";
import { expect, onTestFinished, test } from "vitest";
import { serve } from "../support/serve.ts";
import { inEachEngine } from "./driver/index.ts";
import { temporaryFolder } from "./driver/programs.ts";

async function served(html, headers = {}) {
  const answer = () =>
    new Response(`<!doctype html>${html}`, {
      headers: { "content-type": "text/html; charset=utf-8", ...headers },
    });
  return (await serve({ home: route("/", answer), other: route("/other", answer) })).url;
}

inEachEngine((open) => {
  test("clicks and keys are the user's own", async () => {
    const tab = await open(
      await served('<input id="field"><p style="height:3000px"></p><button>Far</button>'),
    );
    await tab.evaluate(`window.seen = [];
      for (const type of ["click", "dblclick", "change"]) addEventListener(type, (e) => seen.push(e.isTrusted && type))`);
    await tab.click("#field");
    await tab.keyboard.type("Aé c!");
    await tab.keyboard.press("Shift+ArrowLeft");
    await tab.keyboard.type("d");
    await tab.dblclick(':text("Far")');
    await expect.poll(() => tab.evaluate("seen")).toEqual(["click", "change", "click", "click", "dblclick"]);
    expect(await tab.inputValue("#field")).toBe("Aé cd");
    await tab.fill("#field", "new");
    expect(await tab.evaluate("[field.value, document.hasFocus()]")).toEqual(["new", true]);
  });

  test("errors and dialogs are collected", async () => {
    const tab = await open(
      await served(`<button id="fail" onclick="console.error('logged'); throw new Error('thrown')">Fail</button>
        <button id="ask" onclick="document.title = confirm('Sure?')">Ask</button>`),
    );
    await tab.click("#fail");
    await expect.poll(tab.problems).toEqual(["logged", "thrown"].map((one) => expect.stringContaining(one)));
    await expect(tab.evaluate("nothing.here")).rejects.toThrow(/nothing/);
    tab.acceptsDialogs = false;
    await tab.click("#ask");
    await expect.poll(tab.title).toBe("false");
    expect(await tab.dialogs()).toEqual(["Sure?"]);
  });

  test("a tab goes back and forward, reloads, takes files and is pictured, under a strict policy", async () => {
    const url = await served('<input id="pick" type="file" multiple>', {
      "content-security-policy": "script-src 'none'",
    });
    const tab = await open(url);
    await tab.goto(`${url}/other`);
    await tab.goBack();
    expect(await tab.url()).toBe(`${url}/`);
    await tab.goForward();
    await tab.evaluate("window.kept = true");
    await tab.reload();
    expect(await tab.evaluate("[location.pathname, 'kept' in window]")).toEqual(["/other", false]);
    await tab.setInputFiles("#pick", { name: "a.txt", buffer: "one" }, { name: "b.txt", buffer: "two" });
    expect(await tab.evaluate("Promise.all([...pick.files].map((file) => file.text()))")).toEqual([
      "one",
      "two",
    ]);
    const folder = temporaryFolder();
    onTestFinished(folder.remove);
    await tab.screenshot(join(folder.path, "tab.png"));
    const picture = readFileSync(join(folder.path, "tab.png"));
    expect([picture.readUInt32BE(16), picture.readUInt32BE(20)]).toEqual([1280, 720]);
  });

  test("each tab is a new visitor", async () => {
    const url = await served("<p>Hello</p>");
    const first = await open(url);
    await first.evaluate("document.cookie = 'who=first'");
    const second = await open(url);
    expect([await first.evaluate("document.cookie"), await second.evaluate("document.cookie")]).toEqual([
      "who=first",
      "",
    ]);
    await first.close();
    expect(await (await open(url)).evaluate("document.cookie")).toBe("");
  });
});
