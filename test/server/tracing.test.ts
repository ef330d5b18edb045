import { subscribe, tracingChannel, unsubscribe } from "node:diagnostics_channel";
import { setImmediate as tick } from "node:timers/promises";
import { body, button, CallbackError, p, route, view } from "toolips";
import { expect, onTestFinished, test } from "vitest";
import { serve } from "../support/serve.ts";
import { open } from "../views/support.ts";

/** Notes each step on a channel, as its name and what `read` gives. */
function listen(name, read) {
  const heard = [];
  const steps = ["start", "end", "error", "asyncStart", "asyncEnd"];
  const handlers = Object.fromEntries(
    steps.map((step) => [step, (one) => heard.push(`${step} ${read(one)}`)]),
  );
  tracingChannel(name).subscribe(handlers);
  onTestFinished(() => void tracingChannel(name).unsubscribe(handlers));
  return heard;
}

test("a request is traced until its answer has ended, and fails if its error is logged", async () => {
  const heard = listen("toolips:request", ({ connection, error }) => error?.message ?? connection.status);
  const { url } = await serve({
    slow: route("/slow", async (c) => {
      await tick();
      heard.push("answered");
      c.status = 201;
      return "Made";
    }),
    broken: route("/broken", () => Promise.reject(new Error("Broken"))),
  });
  const stepsOf = async (path) => {
    await (await fetch(url + path)).text();
    await expect.poll(() => heard.at(-1)).toMatch(/^asyncEnd/);
    return heard.splice(0);
  };
  expect(await stepsOf("/slow")).toEqual([
    "start 200",
    "end 200",
    "answered",
    "asyncStart 201",
    "asyncEnd 201",
  ]);
  expect((await stepsOf("/broken")).slice(2)).toEqual([
    "error Broken",
    "asyncStart Broken",
    "asyncEnd Broken",
  ]);
  expect((await stepsOf("/missing")).slice(2)).toEqual(["asyncStart 404", "asyncEnd 404"]);
});

test("a callback is traced whether it waits or not, and its error says where it ran", async () => {
  const heard = listen(
    "toolips:callback",
    ({ route, event, error }) => error?.message ?? `${event} ${route}`,
  );
  const { tab, fails, page, journal } = await open(() =>
    body(
      button("quick").on("click", () => heard.push("ran")),
      button("slow").on("click", async () => {
        await tick();
        throw new Error("Late");
      }),
    ),
  );
  await tab.click("quick");
  expect(heard.splice(0)).toEqual([
    "start click /",
    "ran",
    "end click /",
    "asyncStart click /",
    "asyncEnd click /",
  ]);
  await fails("slow");
  expect(heard).toEqual(["start click /", "end click /", "error Late", "asyncStart Late", "asyncEnd Late"]);
  expect(journal.errors[0]).toBeInstanceOf(CallbackError);
  expect(journal.errors[0]).toMatchObject({
    code: "CALLBACK_FAILED",
    route: "/",
    page: page().id,
    visitor: page().visitor,
    event: "click",
  });
});

test("an answer's render and a view's are traced", async () => {
  const heard = listen("toolips:render", ({ route, view }) => `${route} ${view}`);
  const Counter = view("Counter", (_, self) => {
    const state = self.state({ count: 0 });
    return p("count", { text: state.count }).on("click", () => state.count++);
  });
  await (await open(() => Counter())).tab.click("count");
  expect(heard.filter((step) => /^(start|asyncEnd)/.test(step))).toEqual([
    "start / undefined",
    "asyncEnd / undefined",
    "start / Counter",
    "asyncEnd / Counter",
  ]);
});

test("each run of a view is published, and reading its trace changes nothing", async () => {
  const stateAtRun = new Map();
  const note = (trace) => void stateAtRun.set(trace, trace.state);
  subscribe("toolips:view", note);
  onTestFinished(() => void unsubscribe("toolips:view", note));
  const Row = view("Row", ({ key }) => p({ text: key }));
  const List = view("List", (_, self) => {
    const state = self.state({ keys: ["a", "b"], unread: 0 });
    return [
      button("drop").on("click", () => state.keys.shift()),
      button("quiet").on("click", () => state.unread++),
      state.keys.map((key) => Row({ key })),
    ];
  });
  const { tab } = await open(() => List());
  await tab.click("drop");
  await tab.click("quiet");
  const [list, first, second] = stateAtRun.keys();
  list.state.keys.push("only in the copy");
  expect(list).toMatchObject({ name: "List", runs: 2, state: { keys: ["b"], unread: 1 }, local: undefined });
  expect(list.children).toEqual([second]);
  expect([first.key, first.isGone]).toEqual(["a", true]);
  expect(second).toMatchObject({ key: "b", runs: 1, owner: list, isGone: false });
  expect(second.page).toMatchObject({ connected: true, id: list.page.id });
});
