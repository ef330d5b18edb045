// @vitest-environment happy-dom
// Tier: process
// Here vitest has put happy-dom's Request, Response, FormData, Blob and others in the place of Node's.
import { a, body, button, form, input, p, route, Server, Session, view } from "toolips";
import { visit } from "toolips/testing";
import { expect, onTestFinished, test } from "vitest";

async function open(routes, path = "/") {
  const tab = await visit([new Session(), ...routes], path, { timeout: 20_000 });
  onTestFinished(() => tab.close());
  return tab;
}

const Counter = view("Counter", (_, self) => {
  const state = self.state({ count: 0 });
  return [p("count", { text: state.count }), button("more").on("click", () => state.count++)];
});

test("a live page counts, reconnects and follows a link", async () => {
  const tab = await open(
    [route("/:name", (c) => body(Counter(), a("next", { href: "/two" }, c.path)))],
    "/one",
  );
  await tab.click("more");
  await tab.reconnect();
  await tab.click("more");
  expect(tab.text("count")).toBe("2");
  await tab.click("next");
  await tab.click("more");
  expect([tab.text("next"), tab.text("count")]).toEqual(["/two", "1"]);
});

test.each([undefined, "multipart/form-data"])(
  "a form (%s) posts, and its answer's cookies are kept",
  async (enctype) => {
    const tab = await open([
      route("GET /", () => form({ method: "post", enctype }, input("user", { name: "user" }))),
      route("POST /", async (c) => {
        c.setCookie("user", (await c.form()).user);
        c.setCookie("seen", "yes");
        c.redirect("/account");
      }),
      route("/account", (c) => p({ text: `${c.cookies.user} ${c.cookies.seen}` })),
    ]);
    await tab.fill("user", "Zoë");
    await tab.submit();
    expect(tab.text()).toBe("Zoë yes");
  },
);

test("a file reaches a plain form's route and a live page's callback", async () => {
  const file = new File(["a,b"], "table.csv");
  const tab = await open([
    route("GET /", () =>
      body(
        form(
          { method: "post", enctype: "multipart/form-data" },
          input("plain", { type: "file", name: "plain" }),
        ),
        input("live", { type: "file" }).on("change", async (cm) =>
          cm.setText("echo", await cm.event.files[0].text()),
        ),
        p("echo"),
      ),
    ),
    route("POST /", async (c) => {
      const { plain } = await c.form();
      return p({ text: `${plain.name}: ${await plain.text()}` });
    }),
  ]);
  await tab.upload("live", file);
  expect(tab.text("echo")).toBe("a,b");
  await tab.upload("plain", file);
  await tab.submit();
  expect(tab.text()).toBe("table.csv: a,b");
});

test("a route may answer with a Response, and dispatch gives its cookies", async () => {
  const server = new Server([
    route("/", (c) => {
      c.setCookie("seen", "yes");
      return new Response("Made", { status: 201 });
    }),
  ]);
  onTestFinished(() => server.stop());
  const response = await server.dispatch(new Request("http://localhost/"));
  expect([response.status, await response.text()]).toEqual([201, "Made"]);
  expect(response.headers.getSetCookie()).toEqual([expect.stringMatching(/^seen=yes/)]);
});
