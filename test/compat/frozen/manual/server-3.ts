import { createServer } from "node:http";
import { route, Server } from "toolips";

const server = new Server({ home: route("/", "Hello") }, { basePath: "/shop" });
await server.ready();
createServer(server.handle).on("upgrade", server.upgrade).listen(8000);
