import { expect, onTestFinished, test, vi } from "vitest";
import * as app from "../../playground/examples/api/app.ts";
import { serve } from "../support/serve.ts";

async function clientOf(key: string) {
  const server = await serve(app, { basePath: "/api" });
  return (method: string, path: string, body?: object) =>
    fetch(server.url + path, {
      method,
      headers: { authorization: `Bearer ${key}`, accept: "application/json" },
      body: body && JSON.stringify(body),
    });
}

test("a client makes, changes and deletes notes that another cannot see", async () => {
  const [ada, lin] = [await clientOf("demo-ada"), await clientOf("demo-lin")];
  const made = await ada("POST", "/notes", { title: " Tea " });
  const note = await made.json();
  const path = `/notes/${note.id}`;
  expect([made.status, made.headers.get("location"), note.title]).toEqual([201, `/api${path}`, "Tea"]);
  expect((await lin("GET", path)).status).toBe(404);
  await ada("PUT", path, { title: "Tea", done: true });
  expect(await (await ada("GET", "/notes?done=true")).json()).toEqual([{ ...note, done: true }]);
  expect((await ada("DELETE", path)).status).toBe(204);
  expect(await (await ada("GET", "/notes")).json()).toEqual([]);
});

test("a bad field is named, and a wrong key is refused", async () => {
  const response = await (await clientOf("demo-ada"))("POST", "/notes", { title: "" });
  expect([response.status, (await response.json()).issues[0].field]).toEqual([400, "title"]);
  expect((await (await clientOf("wrong"))("GET", "/notes")).status).toBe(401);
});

test("a client past its quota waits a minute while others go on", async () => {
  vi.setSystemTime(Date.now() + 3_600_000);
  onTestFinished(() => void vi.useRealTimers());
  const [ada, lin] = [await clientOf("demo-ada"), await clientOf("demo-lin")];
  for (let used = 0; used < 30; used++) expect((await lin("GET", "/notes")).status).toBe(200);
  const refused = await lin("GET", "/notes");
  expect([refused.status, refused.headers.get("retry-after")]).toEqual([429, "60"]);
  expect((await ada("GET", "/notes")).status).toBe(200);
  vi.setSystemTime(Date.now() + 60_000);
  expect((await lin("GET", "/notes")).status).toBe(200);
});

test("the guide shows commands for the address it is served at", async () => {
  expect(await (await (await clientOf(""))("GET", "/")).text()).toMatch(
    /http:\/\/127\.0\.0\.1:\d+\/api\/notes/,
  );
});
