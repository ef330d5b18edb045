// The script that a page gets if it has an island when it loads. It lies among the built files.
import { watchIslands } from "./watch.ts";

watchIslands(new URL(".", (document.currentScript as HTMLScriptElement).src));
