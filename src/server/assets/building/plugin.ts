// What esbuild needs beyond its defaults: pictures and fonts, Tailwind, and keeping the server's code out.
import { readFile } from "node:fs/promises";
import type { OnResolveArgs, OnResolveResult, Plugin, PluginBuild } from "esbuild";
import { type BuildSettings, ELSEWHERE, type Products, SCRIPT } from "./products.ts";
import { throughTailwind } from "./tailwind.ts";

/** The namespace of the empty module that stands for toolips itself. */
const SERVER_ONLY = "server-only";

export function browserPlugin(settings: BuildSettings, products: Products): Plugin {
  const copy = async (path: string): Promise<string> => {
    settings.onInput(path);
    return products.add(path, await readFile(path));
  };

  async function resolveInCss(build: PluginBuild, args: OnResolveArgs): Promise<OnResolveResult | undefined> {
    const { path, kind, resolveDir, pluginData } = args;
    if (pluginData === copy || (kind !== "url-token" && kind !== "import-rule")) return undefined;
    if (kind === "import-rule") return path.startsWith("/") ? { path, external: true } : undefined;
    if (ELSEWHERE.test(path)) return { path, external: true };
    const [, file = "", fragment = ""] = /^([^?#]*)[^#]*(.*)/.exec(path) ?? [];
    const plain = file.replace(/(%[\da-f]{2})+/gi, (escaped) =>
      Buffer.from(escaped.replaceAll("%", ""), "hex").toString(),
    );
    const found = await build.resolve(plain, { kind, resolveDir, pluginData: copy });
    // Left to esbuild, a missing file is reported with its line.
    return found.errors.length > 0
      ? undefined
      : { path: (await copy(found.path)) + fragment, external: true };
  }

  return {
    name: "toolips",
    setup(build) {
      // An import of types may leave an import of the module behind.
      build.onResolve({ filter: /^toolips(\/(server|session|extensions|interpolate))?$/ }, ({ path }) => ({
        path,
        namespace: SERVER_ONLY,
      }));
      build.onLoad({ filter: /^/, namespace: SERVER_ONLY }, () => ({ contents: "export {}" }));
      build.onResolve({ filter: /^/ }, (args) => resolveInCss(build, args));
      build.onLoad({ filter: /^/, namespace: "file" }, async ({ path, with: { type } }) => {
        settings.onInput(path);
        if (/\.css$/i.test(path)) return throughTailwind(path, build, settings);
        if (type || SCRIPT.test(path) || /(\.json|\.txt|[/\\][^./\\]*)$/.test(path)) return undefined;
        return {
          contents: `export default new URL(${JSON.stringify(await copy(path))}, import.meta.url).href`,
        };
      });
    },
  };
}
