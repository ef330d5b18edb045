import { route, start } from "toolips";

const server = await start({ home: route("/", "Hello") }, { port: 0 });
console.log(server.url);
await server.stop();
