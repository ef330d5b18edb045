import { islandGate } from "../../islands/gate.ts";
import { fail, host } from "../../runtime/host.ts";
import { current } from "../current-page.ts";
import { use } from "../on-demand.ts";

/** Sees to it that islands run on this page. Events for them wait meanwhile. */
export function needIslands(): void {
  if (islandGate()) return;
  const loading = new Promise((resolve) =>
    use("islands", resolve, () => {
      resolve(undefined);
      if (current.page?.channel.live)
        fail("MODULE_FAILED", "Islands cannot start until the page is reloaded.");
      else addEventListener("toolips:live", needIslands, { once: true });
    }),
  );
  host.extras?.awaitScripts(loading);
}
