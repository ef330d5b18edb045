import { setTimeout as pause } from "node:timers/promises";
import { button, div, p, view } from "toolips";
import { describe, expect, test } from "vitest";
import { gate, serveLive } from "../support/live.ts";
import { wire } from "../support/wire.ts";
import { calls, open, withLimit } from "./support.ts";

/** A view whose task is `work(signal, state, label, ...args)`. */
const working = (work, more = () => null) =>
  view("Writer", (_, self) => {
    const state = self.state({ text: "", words: [], label: 0 });
    const { label } = state;
    const task = self.task("write", (signal, ...args) => work(signal, state, label, ...args));
    return [
      p("text", { text: state.text + state.words.join("") }),
      p("status", { text: `${task.running} ${task.error?.message}` }),
      button("start").on("click", () => task.start("a", 2)),
      button("stop").on("click", task.stop),
      button("label", { text: label }).on("click", () => state.label++),
      more(task, state),
    ];
  })();

describe("a task", () => {
  test("streams by changing state, lets clicks through, and stops with no error", async () => {
    const stream = async (signal, state) => {
      for (;;) state.text += await pause(1, "x", { signal });
    };
    const { tab, journal } = await open(() => working(stream));
    expect(tab.text("status")).toBe("false undefined");
    await tab.click("start");
    await tab.until(() => tab.text("text").length > 3);
    await tab.click("label");
    expect(tab.texts("#label, #status")).toEqual(["true undefined", "1"]);
    await tab.click("stop");
    const text = tab.text("text");
    await tab.idle();
    expect([tab.text("status"), tab.text("text"), journal.errors]).toEqual(["false undefined", text, []]);
  });

  test("sends only what it adds to a long text, and all of that to a client of revision 1", async () => {
    const start = "<&> 😀 ".repeat(200);
    let state: { text: string };
    const Answer = view("Answer", (_, self) => {
      state = self.state({ text: start });
      return [p("a", { text: state.text }), div("b", {}, state.text, p()), state.text];
    });
    const { url } = await serveLive(() => Answer());
    const sentTo = async (query) => {
      const client = await wire(url, {}, query);
      state.text += "<more>";
      await client.until(() => client.operations.length > 0);
      return JSON.stringify(client.operations);
    };
    expect((await sentTo()).length).toBeLessThan(200);
    expect((await sentTo({ revision: 1 })).split(`"${start}<more>"`)).toHaveLength(4);

    const { tab } = await open((c, session) => session.page(c) && Answer());
    for (const text of [`${start}&amp;`, `${start}&amp;\ud83d`, `${start}&amp;😀`, `x${start}`, start, "y"]) {
      state.text = text;
      await tab.idle();
      expect(tab.document.body.textContent).toBe(text.toWellFormed().repeat(3));
    }
  });

  test.each([
    ["NOT_JSON", new Date()],
    ["STATE_TOO_LARGE", "x".repeat(5000)],
  ])("fails and is aborted when a write after an await is refused with %s", async (code, value) => {
    const signals = [];
    const write = async (signal, state) => {
      signals.push(signal);
      await pause(1);
      state.text = value;
    };
    const more = (task) => p("code", { text: task.error?.code });
    const { tab, journal } = await open(() => working(write, more), { limits: { state: 1000 } });
    // The failure is logged, which rejects whichever action is under way.
    await tab.click("start").catch(() => {});
    await expect.poll(() => journal.errors.length).toBe(1);
    expect(journal.errors[0].cause).toMatchObject({ code });
    await expect.poll(() => tab.text("code")).toBe(code);
    expect([tab.text("text"), signals[0].aborted]).toEqual(["", true]);
  });

  test("goes on when other code's write is refused", async () => {
    const { runs, work } = calls();
    const { tab, journal } = await open(() => working(work));
    await tab.click("start");
    runs[0].args[0].text = new Date();
    expect([journal.errors[0].code, runs[0].signal.aborted]).toEqual(["NOT_JSON", false]);
  });

  test("runs the newest work with its arguments, in place of a run under way", async () => {
    const { runs, work } = calls();
    const { tab } = await open(() => working(work));
    for (const target of ["start", "label", "start"]) await tab.click(target);
    expect(runs.map(({ signal, args }) => [signal.aborted, ...args.slice(1)])).toEqual([
      [true, 0, "a", 2],
      [false, 1, "a", 2],
    ]);
    runs[0].resolve();
    await tab.click("label");
    expect(tab.text("status")).toBe("true undefined");
    runs[1].resolve();
    await tab.idle();
    expect(tab.text("status")).toBe("false undefined");
  });

  test("runs the work that the starting callback's own changes lead to", async () => {
    const { runs, work } = calls();
    const both = (task, state) => button("both").on("click", () => task.start(++state.label));
    const { tab } = await open(() => working(work, both));
    await tab.click("both");
    expect(runs[0].args.slice(1)).toEqual([1, 1]);
  });

  test("keeps its writes when the callback fails that brought the page's first view", async () => {
    const written = gate();
    let state: object;
    const Job = view("Job", (_, self) => {
      state = self.state({ text: "" });
      const job = self.task("job", async () => {
        state.text += await pause(1, "kept");
        written.open();
      });
      self.onMount(job.start);
      return p("text", { text: state.text + (state.own ?? "") });
    });
    const add = async (cm) => {
      cm.append("box", Job()).flush();
      await written.opened;
      state.own = "undone";
      throw new Error("planned");
    };
    const { tab, fails } = await open(() => div("box").on("click", add));
    await fails("box");
    await tab.idle();
    expect(tab.text("text")).toBe("kept");
  });

  test("shows and logs a failure, keeps what it wrote, and starts clean", async () => {
    const { runs, work } = calls();
    const { tab, journal } = await open(() => working(work));
    await tab.click("start");
    runs[0].args[0].text = "half";
    runs[0].reject(new Error("broken"));
    await tab.idle();
    expect(tab.texts("p")).toEqual(["half", "false broken"]);
    expect(journal.errors.map(({ message }) => message)).toEqual([
      'The task "write" of the view Writer failed: broken',
    ]);
    await tab.click("start");
    expect(tab.text("status")).toBe("true undefined");
  });

  test("fails at limits.task", async () => {
    withLimit("task", 20);
    const { runs, work } = calls();
    const { tab } = await open(() => working(work));
    await tab.click("start");
    await tab.idle();
    expect([tab.text("status"), runs[0].signal.aborted]).toEqual([
      expect.stringContaining("limits.task"),
      true,
    ]);
  });

  test("and its writes outlast the failing callback that started it", async () => {
    const [written, finished] = [gate(), gate()];
    const work = async (_, state) => {
      state.text += "a";
      await pause(1);
      state.words.push("b");
      written.open();
      await finished.opened;
      state.words.push("c");
    };
    const failing = (task, state) =>
      button("fail").on("click", async () => {
        state.words.push("undone");
        task.start();
        await written.opened;
        state.label++;
        throw new Error("planned");
      });
    const { tab, fails } = await open(() => working(work, failing));
    await fails("fail");
    expect(tab.texts("p, #label")).toEqual(["ab", "true undefined", "0"]);
    finished.open();
    await tab.idle();
    expect(tab.texts("p")).toEqual(["abc", "false undefined"]);
  });

  test("ends with its page, whose revival has its writes and is not running", async () => {
    const { runs, work } = calls();
    const { tab, page } = await open(() => working(work));
    await tab.click("start");
    runs[0].args[0].text = "half";
    await tab.until(() => tab.text("text") === "half");
    page().core.abandon();
    await tab.until(() => expect(tab.texts("p")).toEqual(["half", "false undefined"]));
    expect(runs.map(({ signal }) => signal.aborted)).toEqual([true]);
  });

  test("may start in onMount, and does not start once its instance has left", async () => {
    const { runs, work } = calls();
    let task: object;
    const Job = view("Job", (_, self) => {
      task = self.task("job", work);
      self.onMount(task.start);
      return p("status", { text: `${task.running}` });
    });
    const Page = view("Page", (_, self) => {
      const state = self.state({ isShown: true });
      return [state.isShown && Job(), button("hide").on("click", () => (state.isShown = false))];
    });
    const { tab } = await open(() => Page());
    await tab.until(() => tab.text("status") === "true");
    await tab.click("hide");
    task.start();
    expect(runs.map(({ signal }) => signal.aborted)).toEqual([true]);
  });
});

describe("cm.signal", () => {
  async function waiting(options) {
    const signals = [];
    const wait = (cm) => {
      signals.push(cm.signal);
      return pause(3_600_000, undefined, { signal: cm.signal });
    };
    const quick = (cm) => signals.push(cm.signal);
    const build = () => [button("wait").on("click", wait), button("quick").on("click", quick)];
    const served = await serveLive(build, options);
    return { ...served, signals, client: await wire(served.url) };
  }

  test("fires for the callback that times out, and for no other", async () => {
    const { client, signals, journal } = await waiting({ limits: { callback: 20 } });
    for (const target of ["quick", "wait", "quick"]) await client.ask(target);
    expect(signals.map(({ reason }) => reason?.code)).toEqual([undefined, "CALLBACK_TIMEOUT", undefined]);
    expect(journal.errors.map(({ cause }) => cause.code)).toEqual(["CALLBACK_TIMEOUT"]);
  });

  test.each([
    ["the visitor leaves", (client) => client.close(4000)],
    ["the visitor leaves with no socket", (client) => client.leave({ body: "" })],
    ["the page is given up", (_, page) => page.core.abandon()],
  ])("fires when %s, so that the page is freed with nothing logged", async (_, leave) => {
    const { client, signals, journal, session, page } = await waiting();
    client.fire("wait");
    client.fire("wait");
    await expect.poll(() => signals.length).toBe(1);
    await leave(client, page());
    await expect.poll(() => session.pages.size).toBe(0);
    await new Promise(setImmediate);
    expect([signals.every(({ aborted }) => aborted), journal.errors]).toEqual([true, []]);
  });
});
