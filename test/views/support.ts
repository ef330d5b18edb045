import { limits, MemoryStore, route, Server, Session } from "toolips";
import { visit } from "toolips/testing";
import { onTestFinished } from "vitest";
import { Journal } from "../support/live.ts";

/** Opens a page in a tab. `tab.fails(target)` clicks, and gives the error of the callback that must fail. */
export async function open(build, options = {}) {
  const store = new MemoryStore();
  const session = new Session({ store, ...options });
  const journal = new Journal();
  const server = new Server([session, journal, route("/", (c) => build(c, session))]);
  const tab = await visit(server, "/", { timeout: 20_000 });
  onTestFinished(async () => {
    // Errors that were logged between actions are for the test to judge.
    await tab.close().catch(() => {});
    await server.stop();
  });
  const page = () => [...session.pages.values()].at(-1);
  const fails = (target) => tab.click(target).then(Promise.reject.bind(Promise), (error) => error);
  return { tab, fails, page, session, server, store, journal };
}

/** The texts of the elements that a selector matches. */
export const texts = (tab, selector) =>
  [...tab.document.querySelectorAll(selector)].map((one) => one.textContent);

/** A loader, or a task's work, whose `runs` end when the test says so. */
export function calls() {
  const runs = [];
  const work = (signal, ...args) =>
    new Promise((resolve, reject) => runs.push({ signal, args, resolve, reject }));
  return { runs, work };
}

/** Changes one of the process's limits until the test ends. */
export function withLimit(name, value) {
  const before = limits[name];
  limits[name] = value;
  onTestFinished(() => void Object.assign(limits, { [name]: before }));
}
