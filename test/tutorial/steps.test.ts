// Does with each step's program what docs/tutorial.md tells the reader to do.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { visit } from "toolips/testing";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { serve } from "../support/serve.ts";

const [SLIDES, DIFFERENTLY] = ["Will the slides be online?", "What would you do differently?"];
const PASSWORD = "a long test password";
const data = mkdtempSync(join(tmpdir(), "tutorial-"));
const databases = new Set<{ close(): void }>();

afterAll(() => {
  for (const db of databases) db.close();
  rmSync(data, { recursive: true });
});

const load = (step, file) => import(`../../playground/tutorial/${step}/${file}.ts`);

/** Serves a step that has a database, with no rows in it. */
async function serveEmpty(step, tables = ["questions"]) {
  vi.stubEnv("DATA_DIR", join(data, step));
  const { db } = await load(step, "database").finally(() => vi.unstubAllEnvs());
  databases.add(db);
  const app = await load(step, "app");
  for (const table of tables) await db.execute(`DELETE FROM ${table}`);
  return { app, db, server: await serve(app) };
}

async function open(app, options = {}) {
  const tab = await visit(app, "/", { timeout: 30_000, ...options });
  onTestFinished(() => tab.close());
  return tab;
}

async function ask(tab, text) {
  await tab.fill("question", text);
  await tab.click("ask");
}

const shows = (tab, selector, texts) => tab.until(() => expect(tab.texts(selector)).toEqual(texts));

test("step 1: the button counts, for each tab, until a reload", async () => {
  const tab = await open(await load("1-page", "app"));
  await tab.click("vote");
  await tab.click("vote");
  expect([tab.text("h1"), tab.text("vote")]).toEqual(["Ask the speaker", "▲ 2"]);
  await using second = await tab.newTab("/");
  expect(second.text("vote")).toBe("▲ 0");
  await tab.reload();
  expect(tab.text("vote")).toBe("▲ 0");
});

test("step 2: a vote moves the second question to the top", async () => {
  const tab = await open(await load("2-views", "app"));
  expect(tab.texts("li p")).toEqual([SLIDES, DIFFERENTLY]);
  await tab.click("li:last-child .vote");
  expect(tab.texts("li p")).toEqual([DIFFERENTLY, SLIDES]);
  expect(tab.texts(".vote")).toEqual(["▲ 1", "▲ 0"]);
});

test("step 3: the form refuses a short question, adds a longer one as text, and a reload forgets it", async () => {
  const tab = await open(await load("3-form", "app"));
  await ask(tab, "Hi");
  expect(tab.text("form")).toContain("Write at least 5 characters.");
  expect([tab.value("question"), tab.count("li")]).toEqual(["Hi", 2]);
  await ask(tab, "Is <b> still allowed?");
  expect(tab.texts("li p")).toEqual([SLIDES, DIFFERENTLY, "Is <b> still allowed?"]);
  expect(tab.value("question")).toBe("");
  await tab.reload();
  expect(tab.count("li")).toBe(2);
});

test("step 4: questions and votes outlast the server, and another visitor sees them only after a reload", async () => {
  const { app, server } = await serveEmpty("4-database");
  const [tab, other] = [await open(server), await open(server)];
  for (const one of [tab, other]) await one.until(() => expect(one.text()).toContain("No questions yet."));
  await ask(tab, SLIDES);
  await shows(tab, "li p", [SLIDES]);
  await tab.click(".vote");
  await shows(tab, ".vote", ["▲ 1"]);
  await other.idle();
  expect(other.count("li")).toBe(0);
  await other.reload();
  await shows(other, "li p", [SLIDES]);
  await Promise.all([tab.close(), other.close()]);
  await server.stop();
  await shows(await open(app), ".vote", ["▲ 1"]);
});

test("step 5: a second visitor sees each change, keeps a draft, and can vote again and again", async () => {
  const { server } = await serveEmpty("5-visitors");
  const [first, second] = [await open(server), await open(server)];
  await second.type("question", "Half a ques");
  await ask(first, SLIDES);
  await shows(second, "li p", [SLIDES]);
  expect(second.value("question")).toBe("Half a ques");
  await second.click(".vote");
  await second.click(".vote");
  await shows(first, ".vote", ["▲ 2"]);
});

describe("step 6", () => {
  const serveLogin = () => serveEmpty("6-login", ["questions", "users", "logins"]);

  async function enter(tab, button, name, password = PASSWORD) {
    await tab.fill("name", name);
    await tab.fill("password", password);
    await tab.click(button);
    return tab;
  }
  const signUp = async (server, name) => enter(await open(server), "sign-up", name);

  test("only the right password, or a new name with a long one, gets past the login", async () => {
    const { server } = await serveLogin();
    expect((await signUp(server, "ada")).text("user")).toBe("Logged in as ada");
    const tab = await open(server);
    for (const [button, name, password, problem] of [
      ["log-in", "ada", "not her password", "Wrong name or password."],
      ["log-in", "nobody", PASSWORD, "Wrong name or password."],
      ["sign-up", " Ada ", "another long password", "That name is taken."],
      ["sign-up", "<b>", PASSWORD, "A name has 2 to 20 letters (a to z) or digits."],
      ["sign-up", "bo", "short", "A password has at least 12 characters."],
    ]) {
      await enter(tab, button, name, password);
      expect([tab.status, tab.text("problem"), tab.value("password")]).toEqual([403, problem, ""]);
    }
    await tab.goto("/");
    expect(tab.url.pathname).toBe("/login");
    expect((await enter(tab, "log-in", "Ada")).text("user")).toBe("Logged in as ada");
  });

  test("the database holds neither a password nor a cookie", async () => {
    const { server, db } = await serveLogin();
    const [ada] = [await signUp(server, "ada"), await signUp(server, "bo")];
    const file = readFileSync(join(data, "6-login/ask-2.db"), "latin1");
    expect(["ada", PASSWORD, ada.cookies["ask-login"]].map((text) => file.includes(text))).toEqual([
      true,
      false,
      false,
    ]);
    expect((await db.execute("SELECT DISTINCT hash FROM users")).rows).toHaveLength(2);
  });

  test("a user has one vote for each question, and removes only their own", async () => {
    const { server, db } = await serveLogin();
    const [ada, bo] = [await signUp(server, "ada"), await signUp(server, "bo")];
    await ask(ada, SLIDES);
    await shows(bo, "li small", ["ada"]);
    for (const votes of ["▲ 1", "▲ 0", "▲ 1"]) {
      await bo.click(".vote");
      for (const tab of [ada, bo]) await shows(tab, ".vote", [votes]);
    }
    expect([ada, bo].map((tab) => tab.attribute(".vote", "aria-pressed"))).toEqual(["false", "true"]);
    expect([ada, bo].map((tab) => tab.has(".remove"))).toEqual([true, false]);

    const { listQuestions, removeQuestion, setVote } = await load("6-login", "questions");
    const [{ id }] = await listQuestions("bo");
    await removeQuestion("bo", id);
    await setVote("bo", id, true);
    expect(await listQuestions("bo")).toMatchObject([{ votes: 1 }]);

    await ada.click(".remove");
    await shows(bo, "li", []);
    await setVote("bo", id, true);
    expect((await db.execute("SELECT * FROM votes")).rows).toEqual([]);
  });

  test("a logout sends the other tabs to the login, and ends a copy of the cookie", async () => {
    const { server } = await serveLogin();
    const tab = await signUp(server, "ada");
    const second = await tab.newTab("/");
    const cookies = { "ask-login": tab.cookies["ask-login"] };
    const copy = await open(server, { cookies });
    expect(copy.text("user")).toBe("Logged in as ada");
    await tab.click("log-out");
    await second.until(() => expect(second.url.pathname).toBe("/login"));
    expect((await open(server, { cookies })).url.pathname).toBe("/login");
  });

  test("once a login has expired, its open page runs no callback", async () => {
    const { server, db } = await serveLogin();
    const tab = await signUp(server, "ada");
    await ask(tab, SLIDES);
    await shows(tab, "li small", ["ada"]);
    await db.execute("UPDATE logins SET expires = unixepoch()");
    await tab.click(".remove");
    await tab.until(() => expect(tab.url.pathname).toBe("/login"));
    expect((await db.execute("SELECT * FROM questions")).rows).toHaveLength(1);
  });

  test("a form on another site logs nobody in or out", async () => {
    const { server } = await serveLogin();
    const body = new URLSearchParams({ name: "eve", password: PASSWORD, isNew: "" });
    for (const path of ["/login", "/logout"]) {
      const headers = { "sec-fetch-site": "cross-site" };
      const response = await fetch(server.url + path, { method: "POST", headers, body, redirect: "manual" });
      expect([response.status, response.headers.getSetCookie()]).toEqual([403, []]);
    }
  });
});
