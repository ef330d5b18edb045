import { body, button, route, Server, Session } from "toolips";
import { visit } from "toolips/testing";
import { expect, onTestFinished, test, vi } from "vitest";
import { Journal } from "../support/live.ts";

const [OLD, NEW] = ["an old secret of some length", "a new secret of some length"];
const LOGIN = { user: "adä", roles: [1] };

function app(options = {}, more = {}) {
  const journal = new Journal();
  const routes = [
    route("/in", (c) => c.setSealedCookie("login", LOGIN, c.args.age ? { maxAge: +c.args.age } : {})),
    route("/who", (c) => ({ login: c.sealedCookie("login"), other: c.sealedCookie("other") })),
    route("/say", (c) => c.flash(c.args.text)),
    route("/read", (c) => [...c.takeFlashes(), ...c.takeFlashes()].map(({ text }) => text).join("|")),
  ];
  const server = new Server({ journal, routes, ...more }, options);
  onTestFinished(() => server.stop({ deadline: 0 }));
  const get = (path, cookie = "") =>
    server.dispatch(new Request(`http://localhost${path}`, { headers: { cookie } }));
  return {
    server,
    journal,
    get,
    logIn: async (query = "") => (await get(`/in${query}`)).headers.getSetCookie()[0].split(";")[0],
    who: async (cookie) => (await get("/who", cookie)).json(),
  };
}

test("a sealed cookie hides its value, and opens in any server with the secret, also as an older one", async () => {
  const cookie = await app({ secret: OLD }).logIn();
  expect(Buffer.from(cookie.slice("login=1.".length), "base64url").toString()).not.toContain("user");
  expect(await app({ secret: [NEW, OLD] }).who(cookie)).toEqual({ login: LOGIN });
  expect(await app({}, { session: new Session({ secret: OLD }) }).who(cookie)).toEqual({ login: LOGIN });
  expect(await app({ secret: NEW }).who(cookie)).toEqual({});
  vi.stubEnv("TOOLIPS_SECRET", `${NEW},${OLD}`);
  onTestFinished(() => vi.unstubAllEnvs());
  expect(await app().who(cookie)).toEqual({ login: LOGIN });
});

test("a cookie that was sealed by this format's first version still opens", async () => {
  vi.useFakeTimers({ toFake: ["Date"], now: 0 });
  onTestFinished(() => vi.useRealTimers());
  expect(
    await app({ secret: OLD }).who(
      "login=1.EU_TFCLqWR6jZBABxrXhoNQtQjGXvsKlX76Vj12zul-Xdnh9JEFOpMF5usbTVTccqPTIvbvgy_rerF-XMxFoiKWRAQzJNmfuOMw",
    ),
  ).toEqual({ login: LOGIN });
});

test("a changed, cut or renamed cookie is no cookie", async () => {
  const { logIn, who, journal } = app({ secret: OLD });
  const cookie = await logIn();
  const wrong = [cookie.replace("login", "other"), `${cookie}A`, "login=", "login=1.", "login=%"];
  for (let at = "login=".length; at < cookie.length; at++)
    wrong.push(
      cookie.slice(0, at),
      cookie.slice(0, at) + (cookie[at] === "A" ? "B" : "A") + cookie.slice(at + 1),
    );
  for (const one of wrong) expect(await who(one), one).toEqual({});
  expect(journal.errors).toEqual([]);
});

test.each([
  ["?age=60", 60],
  ["", 14 * 86_400],
])("a copy of a cookie set with %j ends after %i seconds", async (query, age) => {
  vi.useFakeTimers({ toFake: ["Date"], now: 0 });
  onTestFinished(() => vi.useRealTimers());
  const { logIn, who } = app({ secret: OLD });
  const cookie = await logIn(query);
  vi.setSystemTime(age * 1000 - 1);
  expect(await who(cookie)).toEqual({ login: LOGIN });
  vi.setSystemTime(age * 1000);
  expect(await who(cookie)).toEqual({});
});

test("with no secret it works and warns once; a short secret or a value that is not JSON is refused", async () => {
  const bad = route("/bad", (c) => c.setSealedCookie("login", undefined));
  const { logIn, who, get, journal } = app({}, { bad });
  expect(await who(await logIn())).toEqual({ login: LOGIN });
  expect(journal.warnings).toEqual([expect.stringContaining("TOOLIPS_SECRET")]);
  await get("/bad");
  expect(journal.errors).toMatchObject([{ code: "BAD_COOKIE" }]);
  expect(() => app({ secret: "short" })).toThrow(/16 characters/);
});

test("a live page reads a sealed cookie", async () => {
  const session = new Session({ authorize: (page) => page.connection.sealedCookie("login") });
  const home = route("/", () =>
    body(button("me").on("click", (cm) => cm.setText("me", cm.page.connection.sealedCookie("login").user))),
  );
  await using tab = await visit(app({ secret: OLD }, { session, home }).server, "/in", { timeout: 30_000 });
  await tab.goto("/");
  await tab.click("me");
  expect(tab.text("me")).toBe("adä");
});

test("flash messages wait in order, only the newest four, clipped, and are given once", async () => {
  const { server, get } = app();
  await using tab = await visit(server, "/read", { timeout: 30_000 });
  for (const text of ["1", "2", "a:b;\n", "4", "😀".repeat(500)])
    await tab.goto(`/say?${new URLSearchParams({ text })}`);
  await tab.goto("/read");
  expect(tab.text()).toBe(`2|a:b;\n|4|${"😀".repeat(75)}…`);
  await tab.reload();
  expect(tab.text()).toBe("");
  const junk = await get("/read", "toolips-flash.0=junk; toolips-flash.1=1:info:Hi");
  expect([await junk.text(), junk.headers.getSetCookie().length, junk.headers.get("cache-control")]).toEqual([
    "Hi",
    2,
    "private, no-store",
  ]);
});
