// Transports: both
import {
  body,
  button,
  div,
  h1,
  input,
  keyframes,
  li,
  option,
  p,
  script,
  select,
  style,
  textarea,
  ul,
} from "toolips";
import { describe, expect, test } from "vitest";
import { useClock } from "../support/clock.ts";
import { gate, serveLive } from "../support/live.ts";
import { wire } from "../support/wire.ts";

const stopClock = useClock();

/** Opens a page of `content` with a button that runs `callback`. */
async function onClick(callback, ...content) {
  const live = await serveLive(() => body("main", content, button("go").on("click", callback)));
  const client = await wire(live.url);
  return { ...live, client, click: (...rest) => client.ask("go", "click", ...rest) };
}

describe("order", () => {
  test("a page's callbacks run one at a time, in order, however long each takes", async () => {
    const steps = [];
    const { client } = await onClick(async ({ event }) => {
      steps.push(`begin ${event.x}`);
      await new Promise((resolve) => setTimeout(resolve, event.x));
      steps.push(`end ${event.x}`);
    });
    client.fire("go", "click", { x: 20 });
    await client.ask("go", "click", { x: 1 });
    expect(steps).toEqual(["begin 20", "end 20", "begin 1", "end 1"]);
  });

  test("an event that is sent twice runs once, and has one id", async () => {
    const ids = [];
    const { client, click } = await onClick((cm) => ids.push(cm.event.id));
    client.socket.send(client.waiting.get(client.fire("go")));
    await click();
    expect(new Set(ids).size).toBe(2);
    expect(ids).toHaveLength(2);
  });

  test("flush sends progress while the callback is still running", async () => {
    const work = gate();
    const { client } = await onClick(async (cm) => {
      cm.setText("step", "half").flush();
      await work.opened;
      cm.setText("step", "all");
    }, p("step"));
    client.fire("go");
    await client.until(() => client.operations.length === 1);
    expect(client.hello.done).toBe(0);
    work.open();
    await client.until(() => client.hello.done === 1);
    expect(client.operations.map(([, , text]) => text)).toEqual(["half", "all"]);
  });

  test("a second callback for an event replaces the first", async () => {
    const twice = p("twice")
      .on("click", (cm) => cm.log("first"))
      .on("click", (cm) => cm.log("second"));
    const { client } = await onClick(() => {}, twice, p("prop", { onclick: (cm) => cm.log("prop") }));
    expect([await client.ask("twice"), await client.ask("prop")]).toEqual([
      [["log", "second"]],
      [["log", "prop"]],
    ]);
  });
});

describe("a failed callback", () => {
  test("goes back to its last flush, is logged with route and element, and leaves the page working", async () => {
    let state: { items: string[] };
    const { url, journal } = await serveLive((page) => {
      state = page.state({ items: [] });
      const add = (cm, text) => state.items.push(text) && cm.append("list", li({ id: text, text }));
      return body(
        ul("list"),
        button("go").on("click", (cm) => {
          add(cm, "kept").flush();
          add(cm, "lost")
            .remove("kept")
            .after(1, (later) => later.log("never"));
          throw new Error("secret detail");
        }),
        button("read").on("click", (cm) => cm.log(cm.get("list").text, cm.has("lost"))),
      );
    });
    const client = await wire(url);
    const { items } = state;
    const operations = await client.ask("go");
    expect(operations.map(([name]) => name)).toEqual(["insert", "error"]);
    expect(JSON.stringify(operations)).not.toContain("secret");
    expect([state.items === items, items]).toEqual([true, ["kept"]]);
    expect(journal.errors[0].message).toBe(
      'The click callback on <button id="go"> of the route / failed: secret detail',
    );
    expect(await client.ask("read")).toEqual([["log", "kept", "false"]]);
  });

  test("leaves each callback with the item of the state that it was built for", async () => {
    const { url } = await serveLive((page) => {
      const state = page.state({ rows: [{ id: "a" }, { id: "b" }, { id: "c" }] });
      const fail = () => {
        state.rows.shift();
        state.rows = state.rows.reverse().map((row) => Object.assign(row, { extra: 1 }));
        throw new Error("No");
      };
      const show = (row) => button({ id: row.id }).on("click", (cm) => cm.log(row, state.rows.indexOf(row)));
      return body(state.rows.map(show), button("fail").on("click", fail));
    });
    const client = await wire(url);
    await client.ask("fail");
    expect([await client.ask("a"), await client.ask("c")]).toEqual([
      [["log", '{"id":"a"}', "0"]],
      [["log", '{"id":"c"}', "2"]],
    ]);
  });

  test("is undone past its own calls of page.state, whose new keys keep their initial values", async () => {
    const { click, page } = await onClick((cm) => {
      cm.page.state({ count: 0, list: [] }).count++;
      cm.page.state({ count: 0, list: [], name: "" }).list.push("lost");
      throw new Error("No");
    });
    await click();
    await click();
    const initial = { count: 0, list: [], name: "" };
    expect([JSON.parse(page().core.state.json), page().state({})]).toEqual([initial, initial]);
  });

  test("takes back what it did through cm, and leaves what it asked of the Page", async () => {
    const pass = stopClock();
    const ran = [];
    const { click, page, session, client } = await onClick((cm) => {
      cm.setArgs({ lost: 1 }).after(1, () => ran.push("cm.after"));
      cm.every(1, () => ran.push("cm.every"));
      cm.page.after(1, () => ran.push("page.after"));
      cm.page.update(() => ran.push("page.update")).on("resize", () => ran.push("page.on"));
      cm.page.join(session.room("lobby"), { onMessage: () => ran.push("page.join") });
      throw new Error("No");
    });
    await click();
    pass(5);
    await client.ask(0, "resize");
    session.room("lobby").publish(1);
    await expect.poll(() => ran).toEqual(["page.update", "page.after", "page.on", "page.join"]);
    expect(page().url.search).toBe("");
  });

  test.each([
    ["an unknown name", (cm) => cm.setText("cuont", 1), /named "cuont". Did you mean "count"/],
    ["an unnamed target", (cm) => cm.update(div()), /has no name/],
    ["a block in a paragraph", (cm) => cm.append("text", div()), /<div> cannot stand inside <p>/],
    ["children for an input", (cm) => cm.setText("field", "x"), /Use setValue/],
    ["text for a script", (cm) => cm.setText("code", "alert(1)"), /cannot change <script/],
    ["a source for a script", (cm) => cm.set("code", { src: "/x.js" }), /cannot change <script/],
    ["an event attribute", (cm) => cm.set("count", { onclick: "alert(1)" }), /runs as code/],
    ["a move into itself", (cm) => cm.move("main", "text"), /must stay on the page/],
    ["a thrown string", () => Promise.reject("plain"), /failed: plain/],
  ])("%s is an error that says so", async (_, callback, message) => {
    const content = [h1("count"), p("text"), input("field"), script("code", { text: "1" })];
    const { click, journal } = await onClick(callback, content);
    expect(await click()).toEqual([["error", "CALLBACK_FAILED", "A callback failed on the server."]]);
    expect(journal.errors[0].message).toMatch(message);
  });

  test("a cm used after its callback points to page.update", async () => {
    let kept: unknown;
    const { click, journal } = await onClick((cm) => (kept = cm), p("text"));
    await click();
    kept.setText("text", "late");
    expect(await click()).toEqual([]);
    kept.get("text");
    const advice = expect.stringMatching(/page\.update/);
    expect(journal.errors.map(({ message }) => message)).toEqual([advice, advice]);
  });
});

describe("reading", () => {
  test("get shows the callback's own changes", async () => {
    const seen = [];
    const { click } = await onClick(
      (cm) => {
        cm.append("list", li("b", { text: "2 < 3" }))
          .set("list", { title: "T" })
          .addClass("list", "x");
        cm.setValue("pick", "two").setValue("area", "\nnew").setValue("box", true);
        const list = cm.get("list");
        seen.push(
          list.text,
          list.children.map(({ name }) => name),
          list.get("title"),
          list.get("class"),
          list.get("lang"),
        );
        seen.push(cm.get("pick").value, cm.get("area").value, cm.get("box").checked);
      },
      ul("list", li("a", { text: "1" })),
      select("pick", option({ text: "one" }), option({ text: "two" })),
      textarea("area"),
      input("box", { type: "checkbox" }),
    );
    await click();
    expect(seen).toEqual(["12 < 3", ["a", "b"], "T", "x", undefined, "two", "\nnew", true]);
  });

  test("what was typed shows until the server sets another value or replaces the field", async () => {
    const seen = [];
    const { click } = await onClick(
      (cm) => {
        const read = () => seen.push(cm.get("one").value + cm.get("two").value);
        read();
        cm.update("box", [input("one", { value: "a" }), input("two")]);
        read();
        cm.setValue("one", "b").remove("two").append("box", input("two"));
        read();
      },
      div("box", input("one"), input("two")),
    );
    await click({}, [
      ["one", { value: "1" }],
      ["two", { value: "2" }],
    ]);
    expect(seen).toEqual(["12", "12", "b"]);
  });

  test("a URL that would run script is made inert by every modifier", async () => {
    const { click, page } = await onClick(
      (cm) => cm.set("text", { cite: "java\tscript:1" }).redirect("javascript:1").navigate(" javascript:1"),
      p("text"),
    );
    expect((await click()).slice(1).map(([, url]) => url)).toEqual(["about:invalid", "about:invalid"]);
    expect(page().core.document.mirror.get("text").attribute("cite")).toBe("about:invalid");
  });

  test("CSS follows a Component into a patch, once", async () => {
    const [note, fade] = [style(".note", { color: "red" }), keyframes("fade", { to: { opacity: 0 } })];
    const { click } = await onClick((cm) => cm.append("main", p().style(note)).style("go", fade));
    const rules = (operations) => operations.filter(([name]) => name === "css").flatMap(([, css]) => css);
    expect(rules(await click())).toEqual([note.css, fade.css]);
    expect(rules(await click())).toEqual([]);
  });
});

describe("the page", () => {
  test("update pushes from anywhere, and what comes before the socket is kept for it", async () => {
    const { url, page } = await serveLive((own) => {
      own.update((cm) => cm.setText("news", "early"));
      return body(p("news"));
    });
    const client = await wire(url);
    page().update((cm) => cm.setText("news", cm.event.type));
    await client.until(() => client.operations.length === 2);
    expect(client.operations.map(([, , text]) => text)).toEqual(["early", "update"]);
  });

  test("timers tick until they are stopped or the page ends", async () => {
    const pass = stopClock();
    const ticks = { stopped: 0, open: 0, once: 0 };
    const { url, page } = await serveLive((own) => {
      const timer = own.every(1, () => ++ticks.stopped === 2 && timer.stop());
      own.after(1, (cm) => cm.every(1, () => ticks.open++).after(1, () => ticks.once++));
      return body();
    });
    await wire(url);
    pass(20);
    page().close();
    pass(20);
    expect(ticks).toEqual({ stopped: 2, open: 19, once: 1 });
  });

  test("close sends the callback's last changes, then ends the page and runs onClose", async () => {
    const closes = [];
    const { client, click, session, journal } = await onClick((cm) => {
      cm.page.onClose(() => Promise.reject(new Error("untidy"))).onClose(() => closes.push(cm.page.closed));
      cm.setText("go", "Bye").page.close();
    });
    expect(await click()).toEqual([["text", "go", "Bye"]]);
    await client.until(() => client.closed);
    expect([client.closed.code, session.pages.size, closes]).toEqual([4410, 0, [true]]);
    expect(journal.errors.map(({ message }) => message)).toEqual(["untidy"]);
  });

  test("it knows its address, its visitor and its request", async () => {
    const { url, page } = await serveLive((_, c) => {
      c.locals.user = "ada";
      return body();
    });
    await wire(`${url}?q=1`, {}, { hash: "#part" });
    const { url: address, visitor, connection, connected } = page();
    expect([address.href, connected]).toEqual([`${url}?q=1#part`, true]);
    expect(connection).toMatchObject({ ip: "127.0.0.1", locals: { user: "ada" } });
    expect(visitor).not.toBe(connection.cookies.toolips);
  });
});
