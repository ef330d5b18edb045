import { fork } from "node:child_process";
import { once } from "node:events";
import { hostStore, MemoryStore } from "toolips/session";
import { expect, onTestFinished, test } from "vitest";
import { relay } from "../../support/relay.ts";
import { wire } from "../../support/wire.ts";

test("a forked app keeps its pages in its parent, which forgets a dead child's presence", async () => {
  const store = new MemoryStore();
  const run = async () => {
    const env = { ...process.env, TOOLIPS_PARENT_STORE: "1", TOOLIPS_COOKIE_NAME: "hosted" };
    const child = fork(new URL("../fixtures/hosted.ts", import.meta.url), {
      env,
      execArgv: ["--import", "tsx"],
    });
    onTestFinished(() => void child.kill("SIGKILL"));
    hostStore(child, store);
    const url = await new Promise((resolve) =>
      child.on("message", (one) => typeof one === "string" && resolve(one)),
    );
    return { child, url };
  };
  const [first, second] = await Promise.all([run(), run()]);
  const front = await relay(first.url);
  const client = await wire(`${front.url}/`);
  expect(client.page.cookie).toMatch(/^hosted=/);
  expect(await client.ask("more")).toEqual([["log", "1"]]);
  expect(await store.members("room:lobby")).toEqual(['{"name":"Ada"}']);

  first.child.kill("SIGKILL");
  await once(first.child, "exit");
  await expect.poll(() => store.members("room:lobby")).toEqual([]);
  await client.until(() => client.closed);
  front.targets = [second.url];
  await client.connect().settled();
  expect(await client.ask("more")).toContainEqual(["log", "2"]);
});
