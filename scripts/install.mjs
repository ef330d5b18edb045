// Installs the dependencies when they are missing or older than the lock file, so that
// `npm start` and `npm test` work on a fresh clone.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  console.log("Installing dependencies...");
  execSync("npm install --include=dev --ignore-scripts --no-audit --no-fund", { stdio: "inherit" });
}
