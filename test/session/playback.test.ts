import { audio, body, button } from "toolips";
import { expect, test } from "vitest";
import { serveLive } from "../support/live.ts";
import { wire } from "../support/wire.ts";

test("a callback reads its own change to a player that the browser has not reported", async () => {
  const read = [];
  const { url } = await serveLive(() =>
    body(
      audio("song", { muted: true }),
      button("go").on("click", (cm) => {
        cm.setPlayback("song", { volume: 0, paused: undefined });
        read.push(cm.get("song").playback, cm.get("go").playback);
      }),
    ),
  );
  expect(await (await wire(url)).ask("go")).toEqual([["playback", "song", { volume: 0 }]]);
  expect(read).toEqual([{ paused: true, currentTime: 0, volume: 0, muted: true }, undefined]);
});

test.for([
  [{ volume: 50 }, "volume as a number from 0 to 1"],
  [{ currentTime: Number.NaN }, "currentTime as seconds"],
  [{ paused: "no" }, "paused as true or false"],
  [{ position: 3 }, "paused, currentTime, volume and muted"],
  [null, "an object"],
])("setPlayback refuses %j", ([changes, message]) => {
  expect(() => button().onClient("click", (cl) => cl.setPlayback("song", changes))).toThrow(message);
});
