// The work that is put on live servers. Each sample is `{ rate, cpu }`.
import { withContestants } from "../harness/contestant.mjs";

/** Starts the servers of those names, each with its `url`, for as long as `use` takes. */
export function withServers(names, use) {
  const listenAndUse = async (servers) => {
    for (const server of Object.values(servers)) server.url = await server.ask("listen");
    return use(servers);
  };
  return withContestants(new URL("server.mjs", import.meta.url), names, listenAndUse, true);
}

/** Repeats each step for a time, or `most` times if that is sooner, all at once. */
export async function sample(server, milliseconds, steps, most = Number.POSITIVE_INFINITY) {
  const cpuBefore = await server.ask("cpuTime");
  const began = performance.now();
  let done = 0;
  await Promise.all(
    steps.map(async (step) => {
      let left = most;
      do {
        await step();
        done++;
      } while (--left > 0 && performance.now() - began < milliseconds);
    }),
  );
  const rate = (done * 1000) / (performance.now() - began);
  return { rate, cpu: ((await server.ask("cpuTime")) - cpuBefore) / done };
}

/** Each client clicks again as soon as it has its answer. */
export async function clicking(server, clients, name, milliseconds) {
  const steps = clients.map((client) => () => client.click(name));
  const result = await sample(server, milliseconds, steps);
  for (const client of clients) client.expect();
  return result;
}

/** Each client appends this many rows at most, and they are then taken off again. */
const MOST_APPENDED = 100;

/** Each client changes its table again and again, by the button of that name. Gives the CPU of one change. */
export async function changing(server, clients, name, milliseconds) {
  const steps = clients.map((client) => () => client.click(name));
  const { cpu } = await sample(server, milliseconds, steps, name === "append" ? MOST_APPENDED : undefined);
  if (name === "cell") for (const client of clients) client.expect();
  if (name === "append") await Promise.all(clients.map((client) => client.click("trim")));
  return cpu;
}

/** One client fetches a page again as soon as it has it. The pages that this leaves are then closed. */
export async function serving(server, path, milliseconds) {
  const step = async () => (await fetch(server.url + path)).arrayBuffer();
  const result = await sample(server, milliseconds, [step]);
  await server.ask("closeUnconnected");
  return result;
}

/** The server broadcasts again as soon as every client has the last one. */
export async function broadcasting(server, clients, milliseconds) {
  let waiting;
  let arrived;
  for (const client of clients) client.onMessage = () => --waiting === 0 && arrived();
  const step = () => {
    waiting = clients.length;
    const arrival = new Promise((resolve) => {
      arrived = resolve;
    });
    return Promise.all([arrival, server.ask("broadcast", clients[0].received + 1)]);
  };
  const result = await sample(server, milliseconds, [step]);
  for (const client of clients) client.expect(client.received);
  return result;
}
