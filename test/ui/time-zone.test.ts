import { body, render, route, Session } from "toolips";
import { visit } from "toolips/testing";
import { TimeZone } from "toolips/ui";
import { expect, test } from "vitest";

test("onChange gets only a zone that Intl knows, and that is not the present one", async () => {
  const got = [];
  const zone = TimeZone({ value: "UTC", onChange: (name) => got.push(name) });
  await using tab = await visit({ session: new Session(), home: route("/", () => body(zone)) }, "/");
  for (const detail of ["Mars/Olympus", "", null, ["Asia/Tokyo"], "UTC", "Asia/Tokyo"])
    await tab.fire(".ui-time-zone", "ui:zone", { detail });
  expect(got).toEqual(["Asia/Tokyo"]);
});

test("it needs an onChange", () => {
  expect(() => render(TimeZone({ value: "UTC" }))).toThrow("onChange must be a function");
});
