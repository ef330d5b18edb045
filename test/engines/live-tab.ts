import { body, p } from "toolips";
import { serveLive } from "../support/live.ts";
import { relay } from "../support/relay.ts";

/**
 * Opens a live page behind a relay. `push` runs a callback on the page and waits for its patch; `read` gives what
 * one returns, once the browser has reported all.
 */
export async function liveTab(open, build) {
  const live = await serveLive((page, c) => {
    const content = build(page, c);
    // A promise is of a file that the page asks for.
    return content instanceof Promise
      ? content
      : body(
          content,
          p("mark").on("test:ping", () => {}),
        );
  });
  const network = await relay(live.url);
  const tab = await open(network.url);
  await tab.settle();
  let marks = 0;
  const push = async (callback = () => {}) => {
    const mark = `${++marks}`;
    let result: unknown;
    const page = [...live.session.pages.values()].findLast(({ connected }) => connected);
    page.update((cm) => {
      result = callback(cm);
      cm.setText("mark", mark);
    });
    await tab.waitForFunction((text) => document.getElementById("mark").textContent === text, mark);
    return result;
  };
  const read = async (callback) => {
    await tab.evaluate('mark.dispatchEvent(new Event("test:ping"))');
    await tab.settle();
    return push(callback);
  };
  return { ...live, network, tab, push, read };
}
