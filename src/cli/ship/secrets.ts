// What a built server must not take along unasked, since it is made to be copied and pushed to registries.
import { readFileSync, realpathSync, statSync } from "node:fs";
import { basename } from "node:path";

const SECRET_NAME =
  /^\.(env|npmrc|netrc|pgpass|htpasswd|dev\.vars)|\.(env|key|p12|pfx|jks)$|^id_(rsa|ecdsa|ed25519)$|(secret|credential|password|token)s?(\.(json|ya?ml|toml|ini|txt))?$/i;
const PRIVATE_KEY = /PRIVATE KEY-----(\s|\\n)+[\w+/]{16}/;
const LARGEST_KEY = 64 * 1024;
const STORED_DATA = /\.(db|sqlite3?|log)(-wal|-shm|-journal)?$/i;

export function mayHoldSecrets(path: string): boolean {
  if ([path, realpathSync(path)].some((name) => SECRET_NAME.test(basename(name)))) return true;
  return statSync(path).size <= LARGEST_KEY && PRIVATE_KEY.test(readFileSync(path, "latin1"));
}

/** Why a file is not copied, if it is not. */
export function reasonToWithhold(path: string): string | undefined {
  if (mayHoldSecrets(path)) return "may hold secrets";
  if (STORED_DATA.test(path)) return "looks like stored data";
  return basename(path).startsWith(".") ? "is hidden" : undefined;
}
