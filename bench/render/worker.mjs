// One renderer. It renders every page, so that its code is tuned to no single one, as in a real app.
import { answer, cpuEach } from "../harness/contestant.mjs";
import { data } from "./data.mjs";

const { views, toText } = await import(`./renderers/${process.argv[2]}.mjs`);
const output = (page) => toText(views[page](data[page]));

// Measuring the text makes V8 join its parts, as writing it to a socket would.
answer({
  pages: () => Object.keys(views),
  output,
  time: (page, budget) => cpuEach(budget, () => Buffer.byteLength(output(page))),
});
