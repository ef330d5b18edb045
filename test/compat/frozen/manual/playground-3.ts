import { LocalGuard, route, start } from "toolips";

const guard = new LocalGuard();
const server = await start([guard, route("/", "Only for you")]);
console.log(server.url + guard.link("/"));
