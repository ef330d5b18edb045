import { availableParallelism } from "node:os";
import { button, Jobs, route, Session, start } from "toolips";
import { answer } from "../harness/contestant.mjs";
import { spin } from "./work.mjs";

const JOB_MS = 200;

const jobs = new Jobs(new URL("work.mjs", import.meta.url), { threads: availableParallelism() });
const home = route("/", () => {
  let count = 0;
  return button("more").on("click", (cm) => cm.setText("more", ++count));
});

async function listen(load) {
  const { url } = await start({ home, jobs, session: new Session() }, { port: 0 });
  if (load === "jobs") {
    await jobs.map("spin", new Array(jobs.threads * 5).fill(JOB_MS));
    void jobs.map("spin", new Array(jobs.threads * 100).fill(JOB_MS));
  }
  if (load === "inline") setInterval(spin, 0, JOB_MS);
  return url;
}

answer({ listen });
