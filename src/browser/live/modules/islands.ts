// Runs islands on a live page that had none when it loaded, and gets its first by a patch or a navigation.
import { watchIslands } from "../../islands/watch.ts";
import { script } from "../on-demand.ts";

watchIslands(new URL("assets/", script.src));

declare module "../on-demand.ts" {
  interface Modules {
    islands: object;
  }
}
