// Builds `dist`: the browser clients first, since the source imports them.
import { execSync } from "node:child_process";
import { rmSync } from "node:fs";
import { bundleClients } from "./bundle-clients.mjs";

await bundleClients();
rmSync("dist", { recursive: true, force: true });
execSync("tsc -p tsconfig.build.json", { stdio: "inherit" });
