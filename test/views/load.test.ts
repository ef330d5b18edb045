import { body, boundary, button, div, p, render, route, Server, Session, sharedState, view } from "toolips";
import { visit } from "toolips/testing";
import { describe, expect, onTestFinished, test } from "vitest";
import { checkSkippedViews } from "../../src/session/views/skip-check.ts";
import { Journal, serveLive } from "../support/live.ts";
import { wire } from "../support/wire.ts";
import { calls, open, withLimit } from "./support.ts";

const shown = ({ value, error, loading }) => `${value} ${error?.message} ${loading}`;

/** A view that loads by `state.id`. */
function loading(loader, options = () => undefined) {
  return view("User", (_, self) => {
    const state = self.state({ id: 1, other: 0 });
    const { id } = state;
    const user = self.load("user", [id], (signal) => loader(signal, id), options());
    const fail = (cm) => {
      state.id++;
      cm.has("out");
      throw new Error("planned");
    };
    return [
      p("out", { text: shown(user) }),
      button("next").on("click", () => state.id++),
      button("other", { text: state.other }).on("click", () => state.other++),
      button("reload").on("click", user.reload),
      button("fail").on("click", fail),
    ];
  });
}

describe("a load", () => {
  test("holds up neither the route nor a click, and runs once for the same inputs", async () => {
    const { runs, work } = calls();
    const User = loading(work);
    const { tab } = await open(() => User());
    await tab.click("other");
    expect(tab.texts("#out, #other")).toEqual(["undefined undefined true", "1"]);
    runs[0].resolve("Ada");
    await tab.idle();
    await tab.click("other");
    expect([tab.text("out"), runs.length, runs[0].signal.aborted]).toEqual(["Ada undefined false", 1, false]);
  });

  test("keeps its last value while inputs change, and aborts and drops an outdated run", async () => {
    const { runs, work } = calls();
    const User = loading(work);
    const { tab, journal } = await open(() => User());
    runs[0].resolve("Ada");
    await tab.idle();
    for (let count = 0; count < 3; count++) await tab.click("next");
    expect(tab.text("out")).toBe("Ada undefined true");
    expect(runs.map(({ args, signal }) => [...args, signal.aborted]).join(" ")).toBe(
      "1,false 2,true 3,true 4,false",
    );
    runs[3].resolve("Di");
    runs[1].resolve("Bo");
    runs[2].reject(new Error("late"));
    await tab.idle();
    expect([tab.text("out"), journal.errors]).toEqual(["Di undefined false", []]);
  });

  test("shows and logs a failure of any kind, and clears it on reload", async () => {
    const failures = [new Error("down"), "text", undefined];
    const User = loading(() => {
      if (failures.length > 0) throw failures.shift();
      return "Ada";
    });
    const { tab, journal } = await open(() => User());
    for (const message of ["down", "text", "It threw undefined."]) {
      await tab.idle();
      expect(tab.text("out")).toBe(`undefined ${message} false`);
      expect(journal.errors.pop()).toMatchObject({
        code: "VIEW_FAILED",
        message: `The load "user" of the view User failed: ${message}`,
      });
      await tab.click("reload");
    }
    await tab.idle();
    expect([tab.text("out"), journal.errors]).toEqual(["Ada undefined false", []]);
  });

  test("fails and is aborted when a write after an await is refused", async () => {
    const { runs, work } = calls();
    const Stamp = view("Stamp", (_, self) => {
      const state = self.state({ at: "" });
      const { value, error } = self.load("stamp", [], async (signal) => {
        state.at = await work(signal);
        return "done";
      });
      return p("shown", { text: `${value} ${error?.code}` });
    });
    const { tab } = await open(() => Stamp());
    runs[0].resolve(new Date());
    await expect.poll(() => tab.text("shown")).toBe("undefined NOT_JSON");
    expect(runs[0].signal.aborted).toBe(true);
  });

  test("that never settles fails at limits.load", async () => {
    withLimit("load", 20);
    const { runs, work } = calls();
    const User = loading(work);
    const { tab, journal } = await open(() => User());
    await tab.idle();
    expect(tab.text("out")).toBe("undefined It did not end within 20 ms (limits.load). false");
    expect([runs[0].signal.reason.code, journal.errors.length]).toEqual(["TIMEOUT", 1]);
  });

  test("is neither begun nor aborted by a callback that fails", async () => {
    const { runs, work } = calls();
    const User = loading(work);
    const { tab, fails } = await open(() => User());
    await fails("fail");
    expect([runs.length, runs[0].signal.aborted]).toEqual([1, false]);
    runs[0].resolve("Ada");
    await tab.idle();
    await fails("fail");
    expect(tab.text("out")).toBe("Ada undefined false");
    await tab.click("reload");
    expect(runs.map(({ args }) => args[0])).toEqual([1, 1]);
  });

  test("compares inputs by content, and follows a tracked one that changes in place", async () => {
    let count = 0;
    const Search = view("Search", (_, self) => {
      const state = self.state({ query: { tags: ["a"] } });
      const inputs = [state.query, { at: new Date(0), all: new Set([1]) }, Number.NaN];
      const found = self.load("found", inputs, () => `${++count} ${state.query.tags}`);
      return button("add", { text: found.value }).on("click", () => state.query.tags.push("b"));
    });
    const { tab } = await open(() => Search());
    await tab.idle();
    await tab.click("add");
    await tab.idle();
    expect(tab.text("add")).toBe("2 a,b");
  });

  test("is stopped if each answer changes its inputs", async () => {
    let count = 0;
    const Restless = view("Restless", (_, self) => {
      const load = self.load("rows", [() => {}], () => new Promise((done) => setImmediate(done, ++count)));
      return p({ text: load.value });
    });
    const { tab, journal } = await open(() => Restless());
    await tab.idle();
    expect([count, journal.errors.map(({ cause }) => cause.code)]).toEqual([100, ["VIEW_LOOP"]]);
  });

  test("is tracked as a prop, so that only its reader runs", async () => {
    onTestFinished(checkSkippedViews());
    const { runs, work } = calls();
    let outer = 0;
    const Status = view("Status", ({ user }) => p("out", { text: shown(user) }));
    const Loader = view("Loader", (_, self) => p("own", { text: self.load("own", [], () => "own").value }));
    const Outer = view("Outer", (_, self) => {
      const state = self.state({ id: 1 });
      outer++;
      const user = self.load("user", [state.id], work);
      return [Status({ user }), Loader(), button("next").on("click", () => state.id++)];
    });
    const { tab, journal } = await open(() => Outer());
    const warnings = [];
    const { warn } = console;
    console.warn = (text) => warnings.push(text);
    onTestFinished(() => void Object.assign(console, { warn }));
    runs[0].resolve("Ada");
    await tab.idle();
    expect([tab.text("out"), outer]).toEqual(["Ada undefined false", 1]);
    await tab.click("next");
    expect([tab.text("out"), warnings, journal.warnings]).toEqual(["Ada undefined true", [], []]);
  });

  test("rests while no render names it, and catches up when one does", async () => {
    const { runs, work } = calls();
    const Panel = view("Panel", ({ room }, self) => {
      const state = self.state({ isOpen: true });
      const text = state.isOpen && shown(self.load("rows", [], work, { refreshOn: room }));
      return button("toggle", { text: text || "" }).on("click", () => (state.isOpen = !state.isOpen));
    });
    const { tab, session } = await open((_, session) => Panel({ room: session.room("rows") }));
    await tab.click("toggle");
    expect(runs[0].signal.aborted).toBe(true);
    await tab.click("toggle");
    runs[1].resolve("old");
    await tab.idle();
    await tab.click("toggle");
    await tab.click("toggle");
    expect([tab.text("toggle"), runs.length]).toEqual(["old undefined false", 2]);
    await tab.click("toggle");
    session.room("rows").publish({});
    await tab.idle();
    expect(runs.length).toBe(2);
    await tab.click("toggle");
    expect([tab.text("toggle"), runs.length]).toEqual(["old undefined true", 3]);
  });

  test("may hand its error to a boundary, whose retry loads afresh", async () => {
    let isDown = true;
    const Rows = view("Rows", (_, self) => {
      const rows = self.load("rows", [], () => (isDown ? Promise.reject(new Error("down")) : "rows"));
      if (rows.error) throw rows.error;
      return p("out", { text: rows.value });
    });
    const failed = (error, retry) => button("retry", { text: error.message }).on("click", retry);
    const { tab } = await open(() => boundary({ failed }, Rows()));
    await tab.idle();
    expect(tab.text("retry")).toBe("down");
    isDown = false;
    await tab.click("retry");
    await tab.idle();
    expect(tab.text("out")).toBe("rows");
  });

  test("that answers while a failing callback has its view off the page is shown afterwards", async () => {
    const { runs, work } = calls();
    const User = loading(work);
    const Page = view("Page", (_, self) => {
      const state = self.state({ isShown: true });
      const hide = async (cm) => {
        state.isShown = false;
        cm.has("out");
        runs[0].resolve("Ada");
        await new Promise(setImmediate);
        throw new Error("planned");
      };
      return [button("hide").on("click", hide), state.isShown && User()];
    });
    const { tab, fails } = await open(() => Page());
    await fails("hide");
    await tab.idle();
    expect(tab.text("out")).toBe("Ada undefined false");
  });

  test("needs a live page, and never runs in render", async () => {
    const { runs, work } = calls();
    const Rows = view("Rows", (_, self) => p({ text: shown(self.load("rows", [], work)) }));
    expect(render(Rows())).toBe("<p>undefined undefined true</p>");
    expect(() => render(div(Rows()).compress())).toThrow("a load");
    const journal = new Journal();
    const server = new Server([journal, route("/", () => body(Rows()))]);
    onTestFinished(() => server.stop());
    expect((await server.dispatch(new Request("http://localhost/"))).status).toBe(500);
    expect([journal.errors[0].code, runs]).toEqual(["NO_SESSION", []]);
    expect((await open(() => Rows())).tab.live).toBe(true);
  });

  test.each([
    [(self) => self.load([], () => 1), "a name first"],
    [(self) => self.load("a", () => 1), "an array of inputs"],
    [(self) => self.load("a", [], Promise.resolve()), "a function after the inputs"],
    [(self) => self.load("a", [], () => 1, { refresh: 1 }), 'only the option { refreshOn }, but "refresh"'],
    [(self) => self.load("a", [], () => 1, { refreshOn: "rows" }), "session.room(name)"],
    [(self) => [1, 2].map((id) => self.load("a", [id], () => 1)), 'two loads named "a"'],
    [(self) => self.load("a", [], () => 1).reload(), "while it rendered"],
    [(self) => self.task("a"), "a function after the name"],
    [(self) => self.task("a", () => {}).start(), "while it rendered"],
  ])("refuses %s", (misuse, advice) => {
    expect(() => render(view("Wrong", (_, self) => void misuse(self))())).toThrow(advice);
  });
});

describe("refreshOn", () => {
  test("shows one visitor's change to the others", async () => {
    let stock = 5;
    const Stock = view("Stock", ({ room }, self) => {
      const { value } = self.load("stock", [], async () => stock, { refreshOn: room });
      return button("take", { text: value }).on("click", () => room.publish(--stock));
    });
    const { tab, server } = await open((_, session) => Stock({ room: session.room("stock") }));
    await using other = await visit(server, "/", { timeout: 20_000 });
    await tab.click("take");
    await Promise.all([tab.idle(), other.idle()]);
    expect([tab.text("take"), other.text("take")]).toEqual(["4", "4"]);
  });

  test("gives answers however busy the room is, and ends with the newest", async () => {
    const { runs, work } = calls();
    const User = loading(work, () => ({ refreshOn: [{ name: "users" }] }));
    const { tab, session } = await open(() => User());
    const burst = async () => {
      for (let count = 0; count < 20; count++) session.room("users").publish({});
      await tab.click("other");
    };
    await burst();
    expect(runs.map(({ signal }) => signal.aborted)).toEqual([true, false]);
    runs[1].resolve("first");
    await tab.until(() => runs.length === 3);
    await burst();
    expect([tab.text("out"), runs.length]).toEqual(["first undefined true", 3]);
    runs[2].resolve("second");
    await tab.until(() => runs.length === 4);
    runs[3].resolve("last");
    await tab.idle();
    expect([tab.text("out"), runs.length]).toEqual(["last undefined false", 4]);
  });

  test("follows the room of the last render", async () => {
    const { runs, work } = calls();
    let name = "one";
    const User = loading(work, () => ({ refreshOn: { name } }));
    const { tab, session } = await open(() => User());
    name = "two";
    await tab.click("other");
    for (const room of ["one", "two"]) {
      session.room(room).publish({});
      await tab.click("other");
      expect([runs.length, session.registry.rooms.size]).toEqual([room === "one" ? 1 : 2, 1]);
    }
  });
});

test("a revival waits for a waterfall of loads, so the views below keep their state and events", async () => {
  const slowly = (value) => () => new Promise((resolve) => setTimeout(resolve, 20, value));
  const Counter = view("Counter", (_, self) => {
    const state = self.state({ count: 0 });
    return button("more", { text: state.count }).on("click", () => state.count++);
  });
  const Inner = view("Inner", (_, self) =>
    self.load("inner", [], slowly(true)).value ? Counter() : "Loading",
  );
  const Outer = view("Outer", (_, self) =>
    self.load("outer", [], slowly(true)).value ? Inner() : "Loading",
  );
  const { url, page } = await serveLive(() => div("main", Outer()));
  const client = await wire(url);
  await client.until(() => JSON.stringify(client.operations).includes("more"));
  await client.ask("more");
  page().core.abandon();
  await client.until(() => client.closed);
  client.operations = [];
  const answer = client.ask("more");
  client.closed = undefined;
  client.connect();
  await answer;
  await client.until(() => client.hello.done === 2);
  expect(JSON.stringify(client.operations)).not.toContain("Loading");
  expect(page().core.document.mirror.get("more").content).toBe("2");
});

test("past limits.revival the page goes on, and saved state still waits for a slow load's views", async () => {
  const { runs, work } = calls();
  const Counter = view("Counter", ({ id }, self) => {
    const state = self.state({ count: 0 });
    return button({ id, text: state.count }).on("click", () => state.count++);
  });
  const Slow = view("Slow", (_, self) =>
    self.load("slow", [], work).loading ? p("wait") : Counter({ id: "below" }),
  );
  const { tab, page } = await open(() => [Slow(), Counter({ id: "beside" })], { limits: { revival: 20 } });
  runs[0].resolve();
  await tab.idle();
  await tab.click("below");
  page().core.abandon();
  await tab.until(() => tab.has("wait"));
  await tab.click("beside");
  runs[1].resolve();
  await tab.idle();
  expect(tab.texts("button")).toEqual(["1", "1"]);
});

test("self.href puts basePath in front, on any page and in what a modifier adds", async () => {
  const shared = sharedState({ path: "/a" });
  const Link = view("Link", (_, self) =>
    p({ text: [shared.path, "//host", "b"].map((to) => self.href(to)).join() }),
  );
  const Plain = view("Plain", (_, self) => p({ text: self.href("/a") }));
  const add = button("add").on("click", (cm) => {
    shared.path = "/c";
    cm.append("box", Link());
  });
  const routes = [route("/plain", () => body(Plain())), route("/", () => body(Link(), div("box"), add))];
  for (const app of [routes, [...routes, new Session()]]) {
    const server = new Server(app, { basePath: "/shop" });
    onTestFinished(() => server.stop());
    await using tab = await visit(server, "/plain", { timeout: 20_000 });
    expect([tab.text("p"), tab.live]).toEqual(["/shop/a", false]);
    if (app === routes) continue;
    await tab.goto("/");
    await tab.click("add");
    expect(tab.texts("p")).toEqual(["/shop/c,//host,b", "/shop/c,//host,b"]);
  }
  expect(render(Plain())).toBe("<p>/a</p>");
});
