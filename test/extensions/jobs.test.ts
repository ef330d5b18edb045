import { join } from "node:path";
import { sharedState } from "toolips/components";
import { Jobs } from "toolips/extensions";
import { route } from "toolips/server";
import { expect, onTestFinished, test, vi } from "vitest";
import type * as work from "./fixtures/work.ts";
import { folder, serve } from "./support.ts";

function pool(options = {}, module: string | URL = new URL("./fixtures/work.ts", import.meta.url)) {
  const jobs = new Jobs<typeof work>(module, { threads: 1, ...options });
  onTestFinished(() => jobs.stop());
  return jobs;
}

const newGate = () => new Int32Array(new SharedArrayBuffer(8));

test("a TypeScript module's functions run on another thread, with structured values", async () => {
  const jobs = pool();
  const value = { when: new Date(5), bytes: new Uint8Array([1, 2]), seen: new Set([1n]) };
  expect(await jobs.run("add", [2, 3])).toBe(5);
  expect(await jobs.run("thread")).toBeGreaterThan(0);
  expect(await jobs.run("echo", [value])).toEqual(value);
});

test("tracked state reaches a job as it was at the call, wherever it stands in the arguments", async () => {
  const jobs = pool();
  const state = sharedState({ rows: [{ n: 1 }, { n: 2 }] });
  const nested = jobs.run("echo", [{ when: new Date(5), byName: new Map([["first", state.rows[0]]]) }]);
  const mapped = jobs.map("echo", state.rows);
  for (const row of state.rows) row.n = 0;
  expect(await nested).toEqual({ when: new Date(5), byName: new Map([["first", { n: 1 }]]) });
  expect(await mapped).toEqual([{ n: 1 }, { n: 2 }]);
  expect(await jobs.run("add", sharedState([2, 3]))).toBe(5);
});

test.each([
  ["work.mjs", "export const add = (a, b) => a + b;"],
  ["work.cjs", "module.exports = { add: (a, b) => a + b };"],
  ["a folder #1/work.ts", "export const add = (a: number, b: number) => a + b;"],
])("%s can be the module", async (name, source) => {
  expect(await pool({}, join(folder({ [name]: source }), name)).run("add", [1, 2])).toBe(3);
});

test("map keeps the order of its items and uses every thread", async () => {
  const jobs = pool({ threads: 2, maxQueue: 0 });
  const numbers = Array.from({ length: 100 }, (_, index) => index);
  expect(await jobs.map("square", numbers)).toEqual(numbers.map((n) => n * n));
  expect(await jobs.map("square", [])).toEqual([]);
  const gate = newGate();
  const threads = jobs.map("hold", [gate, gate]);
  await expect.poll(() => Atomics.load(gate, 0)).toBe(2);
  Atomics.store(gate, 1, 1);
  expect(new Set(await threads).size).toBe(2);
});

test("another job does not wait for the end of a long map", async () => {
  const jobs = pool();
  const long = jobs.map("square", new Array(50).fill(1)).then(() => "map");
  expect(await Promise.race([long, jobs.run("echo", ["run"])])).toBe("run");
  await long;
});

test("the first failure ends a map", async () => {
  const jobs = pool({ threads: 2 });
  await expect(jobs.map("square", [1, -2, 3, 4, 5])).rejects.toThrow("-2 is negative");
  await expect.poll(() => jobs.pending).toBe(0);
});

test("cancelling ends a job that blocks its thread, and one that waits; the others run", async () => {
  const jobs = pool();
  const [gate, cancel] = [newGate(), new AbortController()];
  const all = Promise.allSettled([
    jobs.run("hold", [gate], { signal: cancel.signal }),
    jobs.map("hold", [gate], { signal: cancel.signal }),
    jobs.run("add", [1, 1]),
  ]);
  await expect.poll(() => Atomics.load(gate, 0)).toBe(1);
  cancel.abort("enough");
  expect(await all).toMatchObject([{ reason: "enough" }, { reason: "enough" }, { value: 2 }]);
  await expect(jobs.run("add", [1, 1], { signal: cancel.signal })).rejects.toBe("enough");
});

test("jobs that are cancelled while their threads start do not take others with them", async () => {
  const jobs = pool({ threads: 2 });
  const hasty = [1, 30, 60, 90].map((timeout) =>
    jobs.run("hold", [newGate()], { timeout }).catch(({ code }) => code),
  );
  const later = [
    jobs.run("exit").catch(({ code }) => code),
    jobs.run("exit").catch(({ code }) => code),
    jobs.run("add", [1, 2]),
  ];
  expect(await Promise.all(hasty)).toEqual(new Array(4).fill("JOB_TIMEOUT"));
  expect(await Promise.all(later)).toEqual(["JOB_THREAD_DIED", "JOB_THREAD_DIED", 3]);
});

test("each way to fail has its own code, and leaves the pool working", async () => {
  const jobs = pool({ maxMemory: 64 });
  const failures = [
    [() => jobs.run("fail"), "JOB_FAILED", /"fail" threw: no such picture/],
    [() => jobs.run("exit"), "JOB_THREAD_DIED", /"exit" died.*code: 3/],
    [() => jobs.run("hoard"), "JOB_THREAD_DIED", /memory/],
    [() => jobs.run("hold", [newGate()], { timeout: 50 }), "JOB_TIMEOUT", /50 ms/],
    [() => jobs.run("echo", [() => 1]), "JOB_NOT_CLONEABLE", /"echo"/],
    [() => jobs.run("giveFunction"), "JOB_NOT_CLONEABLE", /"giveFunction"/],
    [() => jobs.run("toString" as never), "JOB_UNKNOWN", /Its functions: add, echo/],
    [() => jobs.run("square", 4 as never), "BAD_OPTION", /an array, but it is 4/],
  ] as const;
  for (const [call, code, message] of failures) {
    await expect(call()).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
    expect(await jobs.run("add", [1, 2])).toBe(3);
  }
  const { cause } = await jobs.run("fail").catch((error) => error);
  expect(cause).toMatchObject({
    name: "TypeError",
    code: "NO_PICTURE",
    stack: expect.stringContaining("work.ts"),
  });
});

test("jobs that wait behind a dying thread still run", async () => {
  const jobs = pool();
  const all = await Promise.allSettled([jobs.run("exit"), jobs.run("exit"), jobs.run("add", [1, 2])]);
  expect(all).toMatchObject([{ status: "rejected" }, { status: "rejected" }, { value: 3 }]);
});

test.each(["dies", "is cancelled"])("a waiting job gets a new thread when one of two %s", async (how) => {
  const jobs = pool({ threads: 2 });
  const [both, long, short, cancel] = [newGate(), newGate(), newGate(), new AbortController()];
  const warm = jobs.map("hold", [both, both]);
  await expect.poll(() => Atomics.load(both, 0)).toBe(2);
  Atomics.store(both, 1, 1);
  await warm;
  const held = jobs.run("hold", [long]);
  const lost = how === "dies" ? jobs.run("exit") : jobs.run("hold", [short], { signal: cancel.signal });
  const ended = Promise.allSettled([lost, jobs.run("add", [1, 2])]);
  if (how !== "dies") await expect.poll(() => Atomics.load(short, 0)).toBe(1);
  cancel.abort();
  expect(await ended).toMatchObject([{ status: "rejected" }, { value: 3 }]);
  Atomics.store(long, 1, 1);
  await held;
});

test("when no thread can start, every job fails, and the next ones try again", async () => {
  const jobs = pool();
  await serve({ jobs, home: route("/", "") });
  vi.stubEnv("TSX_TSCONFIG_PATH", join(folder(), "missing.json"));
  const all = await Promise.allSettled([jobs.run("thread"), jobs.run("thread"), jobs.run("thread")]);
  vi.unstubAllEnvs();
  expect(all).toMatchObject(new Array(3).fill({ reason: { code: "JOB_THREAD_DIED" } }));
  expect(await jobs.run("add", [1, 2])).toBe(3);
});

test("a full queue refuses at once, and stop fails what is unfinished", async () => {
  const jobs = pool({ maxQueue: 1 });
  const held = Promise.allSettled([jobs.run("hold", [newGate()]), jobs.run("hold", [newGate()])]);
  await expect(jobs.run("thread")).rejects.toMatchObject({ code: "JOB_QUEUE_FULL" });
  await jobs.stop();
  expect(await held).toMatchObject([
    { reason: { code: "JOB_STOPPED" } },
    { reason: { code: "JOB_STOPPED" } },
  ]);
  expect(await jobs.run("add", [1, 2])).toBe(3);
});

test("a missing module fails the start, and a broken one its jobs", async () => {
  const root = folder({ "broken.mjs": "export const = ;" });
  await expect(serve({ jobs: pool({}, join(root, "gone.ts")) })).rejects.toThrow(/cannot find.*gone\.ts/);
  await expect(pool({}, join(root, "broken.mjs")).run("thread")).rejects.toThrow(/cannot load.*broken\.mjs/);
  expect(() => pool({ threads: 0 })).toThrow("a whole number from 1");
});

test("pages are served while the pool is full, and a failed job fails only its request", async () => {
  const jobs = pool();
  const gate = newGate();
  const server = await serve({
    jobs,
    slow: route("/slow", async () => ({ thread: await jobs.run("hold", [gate]) })),
    dies: route("/dies", () => jobs.run("exit")),
    home: route("/", () => "here"),
  });
  const slow = fetch(`${server.url}/slow`);
  await expect.poll(() => Atomics.load(gate, 0)).toBe(1);
  expect(await (await fetch(server.url)).text()).toBe("here");
  Atomics.store(gate, 1, 1);
  expect((await slow).status).toBe(200);
  expect((await fetch(`${server.url}/dies`)).status).toBe(500);
  const late = newGate();
  await jobs.run("failLater", [late]);
  Atomics.store(late, 1, 1);
  await expect
    .poll(() => server.errors.map((error) => error.message))
    .toEqual([expect.stringContaining('"exit" died'), expect.stringContaining("left behind")]);
});
