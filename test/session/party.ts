import { expect } from "vitest";
import { untilLive } from "../support/live.ts";
import { seeded } from "../support/relay.ts";
import { wire } from "../support/wire.ts";

export const PARTY = new URL("fixtures/party.ts", import.meta.url);

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** What a client's page says when its `show` button is clicked. */
export async function shown(client, button = "show") {
  return (await client.ask(button)).findLast(([kind]) => kind === "log")?.[1];
}

/**
 * 50 clients and a browser click and chat while each of `upheavals` is run, at seeded moments. Then every
 * counter must equal its clicks, the room must be whole, and the browser must have kept its page and drafts.
 */
export async function partyThrough(url, open, upheavals: ((random: () => number) => Promise<unknown>)[]) {
  const names = Array.from({ length: 50 }, (_, at) => `guest${at}`);
  const clients = await Promise.all(names.map((name) => wire(`${url}/?name=${name}`, { reconnect: true })));
  const tab = await open(`${url}/?name=browser`);
  await untilLive(tab);
  await tab.evaluate(() => Object.assign(window, { sameDocument: true }));
  const note = await tab.getAttribute(".note", "id");
  await tab.fill(".note", "in a view");
  await tab.fill("#draft", "half a tho");

  const clicks = clients.map(() => 0);
  const [moves, moments] = [seeded(6), seeded(66)];
  let browserClicks = 0;
  let going = true;
  const guests = (async () => {
    for (let turn = 1; going && turn <= 20_000; turn++) {
      const at = Math.floor(moves() * clients.length);
      clients[at].fire("more");
      if (at % 2 === 0) clients[at].fire("mark");
      clicks[at]++;
      if (turn % 40 === 0) clients[at].fire("say", "click", { value: `turn ${turn}` });
      if (turn % 2 === 0) await pause(10);
    }
  })();
  const browser = (async () => {
    for (; going && browserClicks < 600; browserClicks++) {
      await tab.evaluate(() => {
        for (const name of ["more", "mark"]) document.getElementById(name).click();
      });
      await pause(100);
    }
  })();
  try {
    for (const upheaval of upheavals) {
      await pause(moments() * 300);
      await upheaval(moments);
    }
  } finally {
    going = false;
    await Promise.all([guests, browser]);
  }

  const counts = await Promise.all(clients.map(async (client) => Number.parseInt(await shown(client), 10)));
  expect(counts).toEqual(clicks);
  const hasView = (_, at) => at % 2 === 0;
  expect(await Promise.all(clients.filter(hasView).map((client) => shown(client, "marks")))).toEqual(
    clicks.filter(hasView).map((count) => [...Array(count).keys()].join()),
  );
  await expect.poll(() => tab.textContent("#tally")).toBe(`${browserClicks}`);
  expect(clients.filter(({ hello }) => hello.life !== "").length).toBeGreaterThan(25);
  await expect.poll(() => tab.textContent("#count")).toBe(`${browserClicks}`);
  await expect
    .poll(() => fetch(`${url}/members`).then((response) => response.json()))
    .toEqual([...names, "browser"].sort());

  await untilLive(tab);
  clients[0].fire("say", "click", { value: "last words" });
  const heard = (client) => client.operations.filter((one) => `${one}`.includes("last words")).length;
  await expect.poll(() => clients.map(heard)).toEqual(clients.map(() => 1));
  await expect.poll(() => tab.textContent("#log")).toContain("last words");
  expect(await tab.inputValue(`#${note}`)).toBe("in a view");
  expect(await tab.inputValue("#draft")).toBe("half a tho");
  expect(await tab.evaluate(() => [window.sameDocument, document.activeElement.id])).toEqual([true, "draft"]);
}
