// One renderer. It renders every page, so that its code is tuned to no single one, as in a real app.
import { answer, cpuTime } from "../harness/contestant.mjs";
import { data } from "./data.mjs";

const { views, toText } = await import(`./renderers/${process.argv[2]}.mjs`);
const output = (page) => toText(views[page](data[page]));

/** Microseconds of CPU for one build and render, over about `budget` of them. */
function time(page, budget) {
  const began = cpuTime();
  let done = 0;
  for (let batch = 1; cpuTime() - began < budget; batch = Math.ceil(done / 4)) {
    // Measuring the text makes V8 join its parts, as writing it to a socket would.
    for (let count = 0; count < batch; count++) Buffer.byteLength(output(page));
    done += batch;
  }
  return (cpuTime() - began) / done;
}

answer({ output, time });
