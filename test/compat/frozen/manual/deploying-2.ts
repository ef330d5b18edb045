import { start } from "toolips";

const cluster = await start(new URL("./app.ts", import.meta.url), { workers: 4, port: 8000 });
console.log(cluster.url);
