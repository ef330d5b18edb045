// How a callback's loop over a page's rows grows, on the server and in Chromium. LOOPS=pattern picks some.
import * as toolips from "toolips";
import { launchChromium } from "../harness/chromium.mjs";
import { interleave, withContestants } from "../harness/contestant.mjs";
import { figure, median, printTable, ratio } from "../harness/report.mjs";
import { open } from "../live/clients.mjs";
import { addressOf, idsUpTo, LOOPS } from "./loops.mjs";

const SIZES = [500, 5000];
const ROUNDS = Number(process.env.ROUNDS ?? 3);

/** The server's milliseconds of CPU for one click. */
async function onServer(server, url, path, address, edited) {
  const client = await open.toolips(url, path);
  const report = edited.map((name) => [name, { value: "1" }]);
  const before = await server.ask("cpuTime");
  client.socket.send(JSON.stringify(["event", 1, 0, "click", address, {}, report]));
  await new Promise((resolve, reject) => {
    client.onMessage = () => {
      if (client.last.includes('"finished"')) resolve();
      else if (client.last.includes('["error"')) reject(new Error(client.last));
    };
  });
  const time = (await server.ask("cpuTime")) - before;
  await client.close();
  return time / 1000;
}

/** Runs in the page: the milliseconds of script from the first patch after a click to the last, without layout. */
async function timePatches(edited) {
  for (const name of edited) document.getElementById(name).value = "1";
  const ended = new Promise((resolve) => {
    new MutationObserver(resolve).observe(document.getElementById("end"), { childList: true });
  });
  window.firstMessageAt = undefined;
  (document.querySelector("li button") ?? document.getElementById("go")).click();
  await ended;
  return performance.now() - window.firstMessageAt;
}

function noteMessages() {
  window.WebSocket = class extends WebSocket {
    constructor(url) {
      super(url);
      this.addEventListener("message", () => {
        window.firstMessageAt ??= performance.now();
      });
    }
  };
}

async function inBrowser(tab, url, edited) {
  await tab.goto(url);
  await tab.waitForSelector("[data-toolips=live]", { state: "attached" });
  return tab.evaluate(timePatches, edited);
}

export function eachRow() {
  return withContestants(
    new URL("loops-server.mjs", import.meta.url),
    ["toolips"],
    async ({ toolips: server }) => {
      const url = await server.ask("listen");
      const browser = await launchChromium();
      const rows = [];
      try {
        const tab = await browser.newPage();
        await tab.addInitScript(noteMessages);
        for (const [index, [label, loop]] of Object.entries(LOOPS).entries()) {
          const { edited = () => [], views } = loop;
          if (!new RegExp(process.env.LOOPS ?? "").test(label) || (views && !toolips.view)) continue;
          const path = (size) => `/${index}?rows=${size}`;
          const cells = async (sample) => {
            const [small, large] = Object.values(await interleave(SIZES, ROUNDS, sample));
            return [figure(median(large)), ratio(large, small)];
          };
          rows.push([
            label,
            ...(await cells((size) =>
              onServer(server, url, path(size), addressOf(loop), edited(idsUpTo(size))),
            )),
            ...(await cells((size) => inBrowser(tab, url + path(size), edited(idsUpTo(size))))),
          ]);
        }
      } finally {
        await browser.close();
      }
      const heads = ["", "Server CPU, ms", "Against 500 rows", "Chromium, ms", "Against 500 rows"];
      printTable("One callback on each of 5,000 rows", heads, rows);
    },
  );
}
