// Only Chromium lets a driver play an input method, so this is no part of test/engines/typing.test.ts.
import { body, div, input, model, p, view } from "toolips";
import { expect, test } from "vitest";
import { useBrowser } from "../support/browser.ts";
import { serveLive, untilLive } from "../support/live.ts";

const open = useBrowser();

test("composition goes on through a patch, and events keep flowing", async () => {
  const values = [];
  const echo = (value) =>
    input("field", { value }).on(
      "input",
      (cm) => values.push(cm.event.value) && cm.update(echo(cm.event.value)),
    );
  const { url, page } = await serveLive(() => body(div("box", echo(""))));
  const tab = await open(url);
  await untilLive(tab);
  const settle = () => tab.waitForSelector("[aria-busy]", { state: "detached" });
  await tab.click("#field");
  const browser = await tab.context().newCDPSession(tab);
  const compose = (text) =>
    browser.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length });
  await compose("に");
  await settle();
  page().update((cm) => cm.update("box", [p({ text: "before" }), echo("other")]));
  await tab.getByText("before").waitFor();
  await compose("にほ");
  await browser.send("Input.insertText", { text: "日本" });
  await settle();
  expect(await tab.evaluate("[field.value, field.selectionStart, document.activeElement === field]")).toEqual(
    ["日本", 2, true],
  );
  expect([values[0], values.at(-1)]).toEqual(["に", "日本"]);
});

test("code corrects and resets a bound field only once its composition has ended", async () => {
  let state: { text: string };
  const Short = view("Short", (_, self) => {
    state = self.state({ text: "ab" });
    return input("field", model(state, "text")).on("input", () => {
      state.text = state.text.slice(0, 3);
    });
  });
  const { url, page } = await serveLive(() => body(Short(), p("mark")));
  const tab = await open(url);
  await untilLive(tab);
  const both = async () => {
    await tab.waitForSelector("[aria-busy]", { state: "detached" });
    return [await tab.inputValue("#field"), state.text];
  };
  await tab.click("#field");
  await tab.keyboard.press("End");
  const browser = await tab.context().newCDPSession(tab);
  const compose = (text) =>
    browser.send("Input.imeSetComposition", { text, selectionStart: text.length, selectionEnd: text.length });
  await compose("にほ");
  expect(await both()).toEqual(["abにほ", "abに"]);
  await browser.send("Input.insertText", { text: "日本" });
  await expect.poll(both).toEqual(["ab日", "ab日"]);

  await tab.keyboard.press("Backspace");
  await compose("ご");
  await both();
  page().update((cm) => {
    state.text = "";
    cm.setText("mark", "reset");
  });
  await tab.getByText("reset").waitFor();
  expect(await both()).toEqual(["abご", ""]);
  await browser.send("Input.insertText", { text: "語" });
  await expect.poll(both).toEqual(["語", "語"]);
});
