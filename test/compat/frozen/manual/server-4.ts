import { route, Server } from "toolips";

const server = new Server({ home: route("/", "Hello") });
const response = await server.dispatch(new Request("http://localhost/"));
console.log(await response.text());
