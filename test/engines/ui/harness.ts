import { Extension, h1, htmlDocument, main, route, Session } from "toolips";
import { describe, expect } from "vitest";
import { Journal } from "../../support/live.ts";
import { relay } from "../../support/relay.ts";
import { serve } from "../../support/serve.ts";
import { inEachEngine } from "../driver/index.ts";
import { axe, violations } from "./axe.ts";

class OwnScriptsOnly extends Extension {
  onRequest(c) {
    c.setHeader("content-security-policy", "script-src 'self'");
  }
}

/** Waits until the page is live and each island that it has now has started. */
export async function untilReady(tab) {
  await tab.settle();
  await tab.evaluate(
    () => new Promise((resolve) => (window[Symbol.for("toolips.islands")] ?? resolve)(document, resolve)),
  );
}

/**
 * Runs scenarios in each engine, at once and with 150 ms of delay each way (DELAYS=0 picks one). `show(build, routes?)`
 * serves what `build(c)` gives under `script-src 'self'`, and opens it. `faults()` gives all that the browser, the server
 * and axe object to.
 *
 * @example
 * inEachSetting((show) => {
 *   test("tabs pass", async () => {
 *     const { faults } = await show(() => Tabs({ tabs }));
 *     expect(await faults()).toEqual([]);
 *   });
 * });
 */
export function inEachSetting(scenarios) {
  inEachEngine((open, engine) => {
    describe.each((process.env.DELAYS ?? "0,150").split(",").map(Number))("with %i ms of delay", (delay) => {
      const show = async (build, routes = {}) => {
        const [session, journal] = [new Session(), new Journal()];
        const home = route("/", (c) => {
          session.page(c);
          return htmlDocument({ title: "Widgets", lang: "en" }, main(h1({ text: "Widgets" }), build(c)));
        });
        const server = await serve({ session, journal, policy: new OwnScriptsOnly(), home, axe, ...routes });
        const network = await relay(server.url, { delay: () => delay });
        const tab = await open(network.url);
        await untilReady(tab);
        // Axe is slow, and finds the same at any delay.
        const faults = async () => [
          ...(delay === 0 ? await violations(tab) : []),
          ...(await tab.problems()),
          ...journal.errors,
          ...journal.warnings,
        ];
        /** Waits until the element that has the focus matches a selector. */
        const expectFocus = (selector) =>
          expect
            .poll(() =>
              tab.$eval(
                selector,
                (one) => one === document.activeElement || document.activeElement.outerHTML,
              ),
            )
            .toBe(true);
        return { tab, network, session, server, journal, faults, expectFocus };
      };
      scenarios(show, { engine, delay });
    });
  });
}
