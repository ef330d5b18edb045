import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createClient } from "@libsql/client";

const folder = process.env.DATA_DIR ?? ".toolips";
mkdirSync(folder, { recursive: true });

// If another process is writing, wait up to five seconds for it.
export const db = createClient({ url: pathToFileURL(join(folder, "ask-2.db")).href, timeout: 5000 });
