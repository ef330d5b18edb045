// Transports: both
// The POST with which a page that has no socket says that it has been left.
import { button } from "toolips";
import { expect, test } from "vitest";
import { serveLive } from "../support/live.ts";
import { fetchPage, wire } from "../support/wire.ts";

/** A page with one click that has run, whose socket is gone, and with a second click that was never sent. */
async function cutOff(options = {}) {
  const clicks = [];
  const live = await serveLive(() => button("go").on("click", (cm) => clicks.push(cm.event.value)), options);
  const client = await wire(live.url);
  await client.ask("go", "click", { value: "first" });
  client.close();
  await client.until(() => client.closed);
  client.fire("go", "click", { value: "second" });
  return { ...live, clicks, client, page: live.page() };
}

test.each([{}, { origin: "null" }])("each event runs once, and the page is freed (%j)", async (headers) => {
  const { client, clicks, page } = await cutOff();
  const again = JSON.stringify(["event", 1, 0, "click", ["go"], { value: "first" }, []]);
  expect(await client.leave({ headers, body: `${again}\n${client.waiting.get(2)}` })).toBe(204);
  await expect.poll(() => [clicks, page.closed]).toEqual([["first", "second"], true]);
});

test("without the page's proofs, or malformed, it changes nothing", async () => {
  const { client, clicks, page, url } = await cutOff({ limits: { message: 2000 } });
  const event = client.waiting.get(2);
  for (const [status, request] of [
    [403, { headers: { cookie: "" } }],
    [403, { headers: { cookie: (await fetchPage(url)).cookie } }],
    [403, { headers: { origin: "https://other.example" } }],
    [403, { query: { token: "none" } }],
    [400, { query: { version: 2 } }],
    [400, { query: { seen: "many" } }],
    [400, { body: `${event}\n{` }],
    [400, { body: '["sync"]' }],
    [413, { body: event.replace("second", "x".repeat(2000)) }],
    [204, { query: { tab: "another" } }],
    [204, { query: { life: "another" } }],
  ]) {
    expect.soft(await client.leave(request), JSON.stringify(request)).toBe(status);
  }
  expect([clicks, page.closed]).toEqual([["first"], false]);
});

test("its events do not run once authorize says no", async () => {
  let isAllowed = true;
  const { client, clicks, page } = await cutOff({ authorize: () => isAllowed });
  isAllowed = false;
  await client.leave();
  await expect.poll(() => page.closed).toBe(true);
  expect(clicks).toEqual(["first"]);
});
