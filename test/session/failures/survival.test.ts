// Each row of the manual's table is played in a browser, and must come out as the manual says.
import { readFileSync } from "node:fs";
import { route } from "toolips";
import { RedisStore } from "toolips/redis";
import { expect, onTestFinished, test } from "vitest";
import { useBrowser } from "../../support/browser.ts";
import { serveLive, untilLive } from "../../support/live.ts";
import { isAlive, launch, serveWorkers } from "../../support/processes.ts";
import { describeWithRedis, startRedis } from "../../support/redis.ts";
import { relay } from "../../support/relay.ts";
import { survivor } from "../fixtures/survivor.ts";

const open = useBrowser();
const APP = new URL("../fixtures/survivor.ts", import.meta.url);
const PATIENT = { timeout: 60_000 };

const manual = readFileSync(new URL("../../../docs/deploying.md", import.meta.url), "utf8");
const [, , ...rows] = /## What survives which failure\n[^|]*((?:\|.*\n)+)/.exec(manual)[1].trim().split("\n");
const TABLE = new Map(
  rows.map((row) => row.split(/ *\| */).slice(1, -1)).map(([failure, ...cells]) => [failure, cells]),
);

/** Opens the page, counts to 1, does what is to be done `midway`, counts to 3 and types. */
async function visitor(url, { midway = () => {}, post = false } = {}) {
  const front = await relay(url);
  const tab = await open(front.url);
  await untilLive(tab);
  if (post) {
    const submit = () =>
      document.body.appendChild(Object.assign(document.createElement("form"), { method: "post" })).submit();
    await Promise.all([tab.waitForEvent("load"), tab.evaluate(submit)]);
    await untilLive(tab);
  }
  const count = async () => {
    await tab.click("#more");
    await tab.click("#mark");
    await tab.waitForFunction(() => !document.querySelector("[aria-busy]"), null, PATIENT);
  };
  await count();
  await midway();
  await count();
  await count();
  await tab.fill("#draft", "half a tho");
  /** Waits until the page has lost its socket through `failure`, and has another. */
  const through = async (failure) => {
    await tab.evaluate(() => document.documentElement.setAttribute("data-toolips", "waiting"));
    await failure();
    await tab.waitForSelector('html[data-toolips="live"]', { state: "attached", ...PATIENT });
  };
  const moveTo = (next) => {
    front.targets = [next];
    front.cut();
  };
  const outcome = async () => {
    await count();
    const [closure, state, view] = await tab.locator("output").allTextContents();
    expect(view).toBe(state);
    return [
      { 4: "kept", 1: "start over" }[closure],
      { 4: "kept", 2: "as in the snapshot", 1: "initial" }[state],
      { "half a tho": "kept", "": "lost" }[await tab.inputValue("#draft")],
    ];
  };
  return { front, through, moveTo, outcome };
}

const inWorker = (failure) => async () => {
  const cluster = await serveWorkers(APP, 1, { limits: { stall: 10_000 } });
  const page = await visitor(cluster.url);
  const [{ pid }] = cluster.workers;
  onTestFinished(() => void (isAlive(pid) && process.kill(pid, "SIGKILL")));
  await page.through(() => failure(cluster, pid));
  return page;
};

async function killed(env = {}) {
  const [first, next] = await Promise.all([launch(APP, {}, env), launch(APP, {}, env)]);
  const page = await visitor(first.url);
  await page.through(() => first.kill().then(() => page.moveTo(next.url)));
  return page;
}

/** Keeps a page offline until its server has let it go. */
async function away(options, meanwhile = () => {}) {
  const app = await serveLive(survivor, options);
  const page = await visitor(app.url);
  const held = app.page();
  await page.through(async () => {
    page.front.offline = true;
    page.front.cut();
    await expect.poll(() => held.connected).toBe(false);
    await meanwhile(app);
    await expect.poll(() => held.closed).toBe(true);
    page.front.offline = false;
  });
  return page;
}

const ALONE = {
  "the connection drops": async () => {
    const page = await visitor((await serveLive(survivor)).url);
    await page.through(page.front.cut);
    return page;
  },
  "the page is disconnected for longer than `timeout`": () => away({ timeout: 200 }),
  "the page is given up to make room for others": () =>
    away({ limits: { pages: 1 } }, ({ url }) => fetch(url).then((response) => response.text())),
  "a worker dies": inWorker((_, pid) => process.kill(pid, "SIGKILL")),
  "a worker freezes": inWorker((_, pid) => process.kill(pid, "SIGSTOP")),
  "the workers are rolled": inWorker((cluster) => cluster.roll()),
  "the only process, the primary or the machine goes, without Redis": () => killed(),
  "a page that a POST made loses its process": async () => {
    const app = await serveLive(survivor);
    app.server.routes.add(route("POST /", (c) => survivor(app.session.page(c))));
    const page = await visitor(app.url, { post: true });
    await page.through(() => app.page().core.abandon());
    return page;
  },
};

const machine = (redis) => serveLive(survivor, { store: new RedisStore(redis.url, { timeout: 60_000 }) });

const restarted = (hasSnapshot, goes) => async (redis) => {
  const [one, other] = [await machine(redis), await machine(redis)];
  const page = await visitor(one.url, { midway: () => hasSnapshot && redis.command("SAVE") });
  await redis.kill();
  if (goes) {
    page.front.targets = [other.url];
    await page.through(() => one.server.stop({ deadline: 0 }).then(redis.start));
  } else {
    await redis.start();
    await expect.poll(() => one.journal.warnings.join()).toMatch(/Redis answers again/);
  }
  return page;
};

const WITH_REDIS = {
  "the socket returns to another machine, with Redis": async (redis) => {
    const [one, other] = [await machine(redis), await machine(redis)];
    const page = await visitor(one.url);
    await page.through(() => page.moveTo(other.url));
    return page;
  },
  "the only process, the primary or the machine goes, with Redis": (redis) =>
    killed({ SURVIVOR_REDIS: redis.url }),
  "Redis is down": async (redis) => visitor((await machine(redis)).url, { midway: redis.kill }),
  "Redis restarts empty": restarted(false, false),
  "Redis restarts from an older snapshot": restarted(true, false),
  "Redis restarts empty, and the page's process goes before it has saved again": restarted(false, true),
  "Redis restarts from an older snapshot, and the page's process goes likewise": restarted(true, true),
};

test("each row of the table has a scenario", () => {
  expect([...TABLE.keys()].sort()).toEqual(Object.keys({ ...ALONE, ...WITH_REDIS }).sort());
});

test.for(Object.keys(ALONE))("%s", { timeout: 180_000 }, async (failure) => {
  expect(await (await ALONE[failure]()).outcome()).toEqual(TABLE.get(failure));
});

describeWithRedis("with Redis", () => {
  test.for(Object.keys(WITH_REDIS))("%s", { timeout: 180_000 }, async (failure) => {
    const redis = await startRedis();
    onTestFinished(redis.remove);
    expect(await (await WITH_REDIS[failure](redis)).outcome()).toEqual(TABLE.get(failure));
  });
});
