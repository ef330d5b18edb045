import { route, Server } from "toolips";
import { onTestFinished } from "vitest";
import { Journal } from "../support/live.ts";

/** A promise that settles when the test says so. */
export function later() {
  const settlers = {};
  const promise = new Promise((resolve, reject) => Object.assign(settlers, { resolve, reject }));
  return Object.assign(promise, settlers);
}

/** Reads an answer as it comes. `until(text)` gives all of it so far, once that holds the text. */
export function reading(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  const until = async (wanted) => {
    while (wanted === undefined || !text.includes(wanted)) {
      const { done, value } = await reader.read();
      if (done && wanted !== undefined) throw new Error(`The answer ended without ${wanted}: ${text}`);
      if (done) break;
      text += value;
    }
    return text;
  };
  return { until, all: () => until(undefined), leave: () => reader.cancel() };
}

/** A server of one route, which is asked through `dispatch`. */
export function site(build, extensions = [], options = {}) {
  const journal = new Journal();
  const server = new Server([journal, ...extensions, route("/", build)], options);
  onTestFinished(() => server.stop({ deadline: 0 }));
  const ask = (init = {}) => server.dispatch(new Request("http://localhost/", init));
  return { server, journal, ask, text: async () => (await ask()).text() };
}
