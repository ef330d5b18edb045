import { route, start } from "toolips";

await start({ home: route("/", "Hello") }, { port: 8443, tls: { cert: "cert.pem", key: "key.pem" } });
