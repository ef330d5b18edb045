import { start } from "toolips";
import { answer } from "../harness/contestant.mjs";
import { app } from "./loops.mjs";

answer({ listen: async () => (await start(app(), { port: 0 })).url });
