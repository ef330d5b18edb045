import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { route } from "toolips";

const AXE = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"));

/** The route that `violations` loads axe from. */
export const axe = route(
  "/axe.js",
  () => new Response(AXE, { headers: { "content-type": "text/javascript" } }),
);

/** What axe finds wrong with the page as it is now, in light and in dark. */
export async function violations(tab): Promise<string[]> {
  return tab.evaluate(async () => {
    if (!window.axe) {
      const script = Object.assign(document.createElement("script"), { src: "/axe.js" });
      await new Promise((resolve) => document.head.append(Object.assign(script, { onload: resolve })));
    }
    const found = [];
    for (const scheme of ["light", "dark"]) {
      document.documentElement.style.colorScheme = scheme;
      // Axe takes a page with no background for white.
      document.documentElement.style.background = "Canvas";
      for (const animation of document.getAnimations()) animation.cancel();
      for (const { id, nodes } of (await axe.run({ resultTypes: ["violations"] })).violations)
        found.push(...nodes.map(({ html, failureSummary }) => `${scheme} ${id} ${html} ${failureSummary}`));
    }
    document.documentElement.removeAttribute("style");
    return found;
  });
}
