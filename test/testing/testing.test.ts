import {
  a,
  body,
  button,
  div,
  form,
  h1,
  htmlDocument,
  input,
  li,
  link,
  option,
  p,
  route,
  type Server,
  Session,
  script,
  select,
  span,
  textarea,
  ul,
} from "toolips";
import { visit } from "toolips/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { serve } from "../support/serve.ts";

function appOf(build, others = {}) {
  const session = new Session();
  return { session, home: route("/", (c) => body(build(session.page(c), c))), ...others };
}

/** The default is too short for a loaded machine. */
const PATIENT = { timeout: 20_000 };

async function open(app, path = "/", options = {}) {
  const tab = await visit(app, path, { ...PATIENT, ...options });
  onTestFinished(() => tab.close());
  return tab;
}

const counter = () => {
  let count = 0;
  return [h1("count", { text: "0" }), button("more").on("click", (cm) => cm.setText("count", ++count))];
};

test("a click resolves when the answer is on the page, and leaving frees page and server", async () => {
  const app = appOf(counter);
  let server: Server;
  {
    await using tab = await visit(app, "/", PATIENT);
    server = tab.server;
    await tab.click("more");
    await tab.doubleClick("button");
    expect(tab.text("count")).toBe("3");
  }
  expect([app.session.pages.size, server.stopping]).toEqual([0, true]);
});

test("an action waits for an async callback and for what it triggers, but not for a debounce or a sleep", async () => {
  const seen = [];
  const tab = await open(
    appOf(() => [
      counter(),
      input("query").on(
        "input",
        async (cm) => {
          await new Promise((resolve) => setTimeout(resolve, 30));
          seen.push(cm.event.value);
          cm.sleep(600_000).trigger("more");
        },
        { debounce: 600_000 },
      ),
    ]),
  );
  await tab.type("query", "cats");
  expect([seen, tab.text("count"), tab.focused]).toEqual([["cats"], "1", "query"]);
});

test("fields reach a submit callback as a browser would send them", async () => {
  const sent = [];
  const tab = await open(
    appOf(() =>
      form(
        "order",
        input("who", { name: "who", required: true }),
        textarea("note", { name: "note", value: "old" }),
        input("gift", { name: "gift", type: "checkbox" }),
        input("fast", { name: "speed", type: "radio", value: "fast" }),
        select("size", { name: "size" }, option({ value: "s" }, "Small"), option({ value: "l" }, "Large")),
        select(
          "extras",
          { name: "extras", multiple: true },
          ["a", "b", "c"].map((text) => option({ text })),
        ),
        button({ name: "act", value: "buy" }),
      ).on("submit", (cm) => {
        sent.push({ ...cm.event.form });
        cm.setValue("who", "");
      }),
    ),
  );
  await expect(tab.submit("order")).rejects.toMatchObject({ code: "INVALID_FORM" });
  await tab.fill("note", "new");
  await tab.check("gift");
  await tab.check("fast");
  await tab.select("size", "Large");
  await tab.select("extras", "a", "c");
  await tab.type("who", "Adax");
  await tab.press("Backspace");
  await tab.press("Enter");
  expect(sent).toEqual([
    { who: "Ada", note: "new", gift: "on", speed: "fast", size: "l", extras: ["a", "c"], act: "buy" },
  ]);
  expect([tab.value("who"), tab.value("size"), tab.checked("gift")]).toEqual(["", "l", true]);
});

test("keys, change on leaving a field, and custom events reach their callbacks", async () => {
  const seen = [];
  const tab = await open(
    appOf((page) => {
      page.bind("Mod+s", () => seen.push("save")).bind("ArrowUp", (cm) => seen.push(cm.event.key));
      return input("name")
        .on("change", (cm) => seen.push(cm.event.value))
        .on("picked", (cm) => seen.push(cm.event.detail));
    }),
  );
  await tab.press("Mod+s");
  await tab.press("name", "Up");
  await tab.type("name", "Bo");
  await tab.blur();
  await tab.fire("name", "picked", { detail: { id: 7 } });
  expect(seen).toEqual(["save", "ArrowUp", "Bo", { id: 7 }]);
});

test("a failed callback rejects the action with its cause, and the page goes on", async () => {
  const cause = new Error("No stock");
  const tab = await open(appOf(() => [counter(), button("buy").on("click", () => Promise.reject(cause))]));
  const error = await tab.click("buy").catch((thrown) => thrown);
  expect(error.message).toMatch(/click callback on <button id="buy">.*No stock/);
  expect(error.cause).toBe(cause);
  await tab.click("more");
  expect(tab.text("count")).toBe("1");
});

test("a route that throws, a script that throws and a client callback that fails all reject", async () => {
  const app = {
    broken: route("/broken", () => Promise.reject(new Error("No database"))),
    scripted: route("/script", () => body(script({ text: "missing()" }))),
    client: route("/", () => body(button("go").onClient("click", (cl) => cl.remove("absent")))),
  };
  await expect(visit(app, "/broken", PATIENT)).rejects.toThrow("No database");
  await expect(visit(app, "/script", PATIENT)).rejects.toThrow("missing is not defined");
  await expect((await open(app)).click("go")).rejects.toThrow(/absent/);
  expect((await open(app, "/nowhere")).status).toBe(404);
});

test("a page's own scripts run in order and share their globals, and a select keeps its chosen option", async () => {
  const home = route("/", () =>
    body(
      select(
        "size",
        { value: "c" },
        ["a", "b", "c"].map((text) => option({ text })),
      ),
      script({ src: "/first.js" }),
      script({ text: "document.title = greet(document.getElementById('size').value) // The end." }),
    ),
  );
  const tab = await open({
    home,
    first: route("/first.js", () => "function greet(who) { return 'Hi ' + who }"),
  });
  expect(tab.title).toBe("Hi c");
});

test("a target that is unknown, ambiguous or unusable is refused with the reason", async () => {
  const tab = await open(appOf(() => [counter(), button("off", { disabled: true })]));
  await expect(tab.click("mor")).rejects.toThrow(/more/);
  await expect(tab.click("button")).rejects.toThrow(/matches 2 elements/);
  await expect(tab.click("off")).rejects.toThrow(/disabled/);
  await expect(tab.type("count", "x")).rejects.toThrow(/not that kind/);
  await expect(visit({}, "/", { port: 1 })).rejects.toThrow(/"port"/);
  await tab.close();
  expect(() => tab.text("count")).toThrow(/closed/);
});

test("a page with only client callbacks needs no Session", async () => {
  const greet = (cl) =>
    cl
      .setText("out", cl.text`Hi ${cl.get("who").value}`)
      .alert("Done")
      .log("a", 1);
  const tab = await open({
    home: route("/", () => body(input("who").onClient("input", greet, { debounce: 600_000 }), p("out"))),
  });
  await tab.type("who", "Ada");
  expect([tab.text("out"), tab.alerts, tab.logs]).toEqual(["Hi Ada", ["Done"], ["a 1"]]);
});

test("visitors of one server share rooms but not cookies", async () => {
  const app = appOf((page) => {
    const lobby = app.session.room("lobby");
    page.join(lobby);
    return [
      ul("log"),
      button("say").on("click", () => lobby.broadcast((m) => m.append("log", li({ text: "Hi" })))),
    ];
  });
  const server = await serve(app, { basePath: "/chat" });
  const [ada, bo] = [await open(server), await open(server)];
  const again = await ada.newTab();
  await ada.click("say");
  await bo.until(() => expect(bo.texts("#log li")).toEqual(["Hi"]));
  expect(again.cookies).toEqual(ada.cookies);
  expect(bo.cookies).not.toEqual(ada.cookies);
  await Promise.all([ada.close(), again.close()]);
  expect([app.session.pages.size, server.stopping]).toEqual([1, false]);
});

test("a login form posts, takes the cookie and follows the redirect; links and redirects load pages", async () => {
  const app = appOf(
    (_, c) => [
      p("user", { text: c.cookies.user ?? "nobody" }),
      form({ method: "post", action: "/login" }, input("name", { name: "name" })),
      a({ href: "/logout" }, span("leave")),
      button("away").on("click", (cm) => cm.redirect("https://example.test/pay")),
    ],
    {
      login: route("POST /login", async (c) => {
        c.setCookie("user", `${(await c.form()).name}`);
        c.redirect("/?welcome");
      }),
      logout: route("/logout", (c) => {
        c.deleteCookie("user");
        c.redirect("/");
      }),
    },
  );
  const tab = await open(app, "/", { cookies: { user: "a guest" } });
  expect(tab.text("user")).toBe("a guest");
  await tab.type("name", "Zoë");
  await tab.submit();
  expect([tab.text("user"), tab.url.search, tab.cookies.user]).toEqual(["Zoë", "?welcome", "Zoë"]);
  await tab.click("leave");
  expect(tab.text("user")).toBe("nobody");
  await tab.click("away");
  expect([tab.url.href, tab.status, app.session.pages.size]).toEqual(["https://example.test/pay", 0, 0]);
});

test("cm.navigate swaps in the next page, whose events are waited for in turn", async () => {
  const app = appOf(() => [counter(), button("on").on("click", (cm) => cm.navigate("/next"))], {
    next: route("/next", () =>
      htmlDocument(
        { head: link({ rel: "stylesheet", href: "/look.css" }) },
        p("slow").on("click", async (cm) => {
          await new Promise((resolve) => setTimeout(resolve, 30));
          cm.setText("slow", "done");
        }),
      ),
    ),
  });
  const tab = await open(app);
  const { document } = tab;
  await tab.doubleClick("more");
  await tab.click("on");
  await tab.click("slow");
  expect([tab.url.pathname, tab.text(), tab.document === document]).toEqual(["/next", "done", true]);
  expect(app.session.pages.size).toBe(1);
});

test("files reach a callback, and a route through a multipart form", async () => {
  const text = "a,b\n".repeat(50_000);
  const file = new File([text], "table.csv", { type: "text/csv" });
  const post = route("POST /", async (c) => {
    const { sheet } = await c.form();
    return `${sheet.name} ${sheet.size}`;
  });
  const view = () => [
    input("live", { type: "file" }).on("change", async (cm) =>
      cm.setText("out", await cm.event.files[0].text()),
    ),
    p("out"),
    form({ method: "post", enctype: "multipart/form-data" }, input("plain", { type: "file", name: "sheet" })),
  ];
  const tab = await open(appOf(view, { post }));
  await tab.upload("live", file);
  expect(tab.text("out")).toBe(text);
  await tab.upload("plain", file);
  await tab.submit();
  expect(tab.text()).toBe("table.csv 200000");
});

test("until waits for a timer, and a wait that never ends says what it waited for", async () => {
  const app = appOf((page) => {
    page.after(20, (cm) => cm.setText("state", "rung"));
    return div("state").on("click", () => new Promise((resolve) => page.onClose(resolve)));
  });
  const tab = await open(app);
  await tab.until(() => tab.text("state") === "rung");
  let now = performance.now();
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 1000));
  onTestFinished(() => clock.mockRestore());
  await expect(tab.until(() => tab.has("never"))).rejects.toThrow(/never.*gave false/);
  await expect(tab.click("state")).rejects.toThrow(/a callback to end/);
  for (const page of app.session.pages.values()) page.core.end(4410, "");
});

test("a page goes on after its socket is cut, and starts over when reloaded", async () => {
  const tab = await open(appOf(counter));
  await tab.click("more");
  await tab.reconnect();
  await tab.click("more");
  expect(tab.text("count")).toBe("2");
  await tab.reload();
  expect(tab.text("count")).toBe("0");
});

test("fake timers drive a page's timers", async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  await using tab = await visit(
    appOf((page) => {
      page.after(5000, (cm) => cm.setText("state", "rung"));
      return p("state");
    }),
    "/",
    PATIENT,
  );
  vi.advanceTimersByTime(5000);
  await tab.settle();
  expect(tab.text("state")).toBe("rung");
});

test("without happy-dom, visit says what to install", async () => {
  vi.resetModules();
  vi.doMock("happy-dom", () => Promise.reject(new Error("Cannot find package")));
  onTestFinished(() => vi.doUnmock("happy-dom"));
  const fresh = await import("toolips/testing");
  await expect(fresh.visit({ home: route("/", () => "Hi") })).rejects.toThrow(
    /npm install --save-dev happy-dom/,
  );
});

test("a callback that fails takes back its setArgs, and a value that is no argument is refused", async () => {
  const tab = await open(
    appOf(() => [
      button("bad").on("click", (cm) => cm.setArgs({ a: 1 }).setArgs({ b: [1] })),
      button("good").on("click", (cm) => cm.setArgs({ c: true }).setText("good", cm.page.url.search)),
    ]),
  );
  await expect(tab.click("bad")).rejects.toThrow(/setArgs takes/);
  await tab.click("good");
  expect([tab.url.search, tab.text("good")]).toEqual(["?c=true", "?c=true"]);
});

test("a page that authorize closes is no failure, but one that it never lets in is", async () => {
  let allowed = true;
  const app = { session: new Session({ authorize: () => allowed }), home: route("/", () => body(counter())) };
  const tab = await open(app);
  expect(tab.live).toBe(true);
  allowed = false;
  await tab.click("more");
  expect([tab.live, tab.text("count")]).toEqual([false, "0"]);
  await expect(open(tab.server)).rejects.toMatchObject({ code: "SOCKET_REFUSED" });
});

test("a refused file fails the action only if the page does not show the refusal itself", async () => {
  const chooser = (id, upload) =>
    input({ id, type: "file", accept: "image/*" }).on(
      "change",
      (cm) => cm.setText("out", cm.event.files[0].type),
      { upload },
    );
  const onFailure = (cm, { code }) => cm.setText("out", code);
  const tab = await open(
    appOf(() => [chooser("shown", { maxSize: 2, onFailure }), chooser("bare", {}), p("out")]),
  );
  await tab.upload("shown", new File(["a"], "a.txt"));
  expect(tab.text("out")).toBe("UPLOAD_TYPE");
  await tab.upload("shown", new File(["abc"], "a.png"));
  expect(tab.text("out")).toBe("UPLOAD_TOO_LARGE");
  await tab.upload("shown", new File(["a"], "a.png"));
  expect(tab.text("out")).toBe("image/png");
  await expect(tab.upload("bare", new File(["a"], "a.txt"))).rejects.toMatchObject({ code: "UPLOAD_TYPE" });
  await expect(tab.upload("bare", "a.png")).rejects.toThrow(/takes the global File/);
});

test("a callback that sets a cookie after an await fails too, and is undone", async () => {
  const logIn = (c) => async (cm) => {
    await null;
    c.setCookie("login", "1");
    cm.setText("in", "Welcome");
  };
  const tab = await open(appOf((_, c) => button("in").on("click", logIn(c))));
  await expect(tab.click("in")).rejects.toThrow(/set cookies in a POST route/);
  expect(tab.text("in")).toBe("");
});

test("a callback that sets a cookie is told where cookies are set", async () => {
  const tab = await open(appOf((_, c) => button("in").on("click", () => c.setCookie("login", "1"))));
  await expect(tab.click("in")).rejects.toThrow(/set cookies in a POST route/);
});
