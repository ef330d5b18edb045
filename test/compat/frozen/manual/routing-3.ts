import { type Connection, PatternRouter, route, start } from "toolips";

class AnyCase extends PatternRouter {
  override match(c: Connection) {
    return this.find(c.method, c.hostname, c.path.toLowerCase());
  }
}
await start({ about: route("/about", "About") }, { router: new AnyCase() });
