// Each contestant runs in a process of its own, and answers questions from the one that measures.
import { fork, spawnSync } from "node:child_process";
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

/** The processor time that this process has used, on all its threads, in microseconds. */
export function cpuTime() {
  const { user, system } = process.cpuUsage();
  return user + system;
}

/** The microseconds of CPU that one call of `work` takes, measured over about `budget` of them. */
export function cpuEach(budget, work) {
  const began = cpuTime();
  let done = 0;
  for (let batch = 1; cpuTime() - began < budget; batch = Math.ceil(done / 4)) {
    for (let count = 0; count < batch; count++) work();
    done += batch;
  }
  return (cpuTime() - began) / done;
}

/** The bytes that JavaScript objects hold, once the garbage is gone. */
export async function liveHeap() {
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc();
    await sleep(10);
  }
  return process.memoryUsage().heapUsed;
}

/** In a contestant's process: answers with these functions, and ends with its parent. */
export function answer(methods) {
  const all = { cpuTime, liveHeap, ...methods };
  process.on("message", async ([name, ...given]) => process.send([await all[name](...given)]));
  process.on("disconnect", () => process.exit());
  process.send([]);
}

/** Starts a script that calls `answer`. Ask it one thing at a time. */
export async function launch(script, ...args) {
  const env = { ...process.env, NODE_ENV: "production" };
  const child = fork(fileURLToPath(script), args, { env, execArgv: ["--expose-gc"] });
  const ended = once(child, "exit");
  const failed = ended.then(([code]) => Promise.reject(new Error(`${script} ${args} ended with ${code}.`)));
  const reply = async () => (await Promise.race([once(child, "message"), failed]))[0][0];
  await reply();
  return {
    /** Keeps the process to the last core, where Linux's `taskset` is at hand. */
    pin: () => spawnSync("taskset", ["-a", "-cp", `${availableParallelism() - 1}`, `${child.pid}`]),
    ask(...question) {
      child.send(question);
      return reply();
    },
    async stop() {
      if (child.connected) child.disconnect();
      await ended;
    },
  };
}

/**
 * Runs `script` once for each name, with the name as its argument, for as long as `use` takes. Rivals share one
 * core, since virtual cores can differ in speed by half, for seconds at a time.
 */
export async function withContestants(script, names, use, sharesCore = names.length > 1) {
  const contestants = {};
  try {
    for (const name of names) contestants[name] = await launch(script, name);
    if (sharesCore) for (const one of Object.values(contestants)) one.pin();
    return await use(contestants);
  } finally {
    await Promise.all(Object.values(contestants).map((one) => one.stop()));
  }
}

/**
 * Samples each name once a round, so that a change in the machine's speed falls on all alike. The first
 * round warms up and is not kept. Gives the samples by name.
 */
export async function interleave(names, rounds, sample) {
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round <= rounds; round++) {
    for (const name of round % 2 ? names.toReversed() : names) {
      const result = await sample(name);
      if (round > 0) samples[name].push(result);
    }
  }
  return samples;
}
