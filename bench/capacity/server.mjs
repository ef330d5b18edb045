// Serves app.mjs, with the number of workers in its argument, and reports its usage when asked.
import { start } from "toolips";
import { usage } from "./app.mjs";

const workers = Number(process.argv[2]) || undefined;
const server = await start(new URL("app.mjs", import.meta.url), { port: 0, workers });
process.on("message", () => process.send(usage())).on("disconnect", () => server.stop({ deadline: 0 }));
process.send(server.url);
