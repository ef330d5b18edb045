import { readFile } from "node:fs/promises";
import type { TlsOptions as NodeTlsOptions, SecureContextOptions } from "node:tls";
import { describe, ToolipsError } from "../../base/error.ts";
import { badOption } from "../../base/options.ts";

/**
 * Node's TLS options, where `cert`, `key`, `ca` and `pfx` may also be the path or URL of a file.
 *
 * @example
 * const tls: TlsOptions = { cert: "tls/cert.pem", key: "tls/key.pem" };
 */
export type TlsOptions = Omit<NodeTlsOptions, Material> & {
  readonly [Name in Material]?: SecureContextOptions[Name] | URL;
};

type Material = (typeof materials)[number];
const materials = ["cert", "key", "ca", "pfx"] as const;

/** Reads the files that `given` names and checks that they make a usable certificate. */
export async function loadTls(given: TlsOptions): Promise<NodeTlsOptions> {
  if (!(given.pfx || given.SNICallback || (given.cert && given.key))) {
    throw badOption("tls", given, "{ cert, key }, each PEM text or the path of a PEM file, or { pfx }");
  }
  const loaded: Record<string, unknown> = { ...given };
  for (const name of materials) {
    const value = given[name];
    const isPath = value instanceof URL || (typeof value === "string" && !/-----|\n/.test(value));
    const content = isPath ? await readMaterial(name, value) : value;
    const isText = typeof content === "string" || content instanceof Uint8Array;
    loaded[name] = isText && name !== "pfx" ? tidyPem(Buffer.from(content)) : content;
  }
  try {
    (await import("node:tls")).createSecureContext(loaded);
  } catch (cause) {
    const { reason = (cause as Error).message } = cause as { reason?: string };
    throw new ToolipsError(
      "BAD_CERTIFICATE",
      `The TLS certificate cannot be used (${reason}). Give tls.cert a PEM certificate and tls.key its own PEM key, with tls.passphrase if that is encrypted.`,
      { cause },
    );
  }
  return loaded;
}

async function readMaterial(name: Material, path: string | URL): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (cause) {
    // Base64 may be the key itself, pasted without its armour, which must stay out of logs.
    const shown = /^[a-z\d+/= ]{60,}$/i.test(String(path)) ? "its value" : JSON.stringify(String(path));
    const { code } = cause as NodeJS.ErrnoException;
    throw new ToolipsError(
      "BAD_CERTIFICATE",
      `tls.${name} is not PEM text, and ${shown} cannot be read as a file (${describe(code)}). Give the path of a PEM file, or its text.`,
    );
  }
}

/** PEM is ASCII, so dropping all else undoes a byte-order mark and UTF-16 alike. */
function tidyPem(bytes: Buffer): string {
  const lines = bytes
    .toString("latin1")
    .replace(/[^\r\n\x20-\x7e]/g, "")
    .split(/\r\n?|\n/);
  const tidy = lines.map((line) => line.trim()).filter(Boolean);
  // An encrypted key of the old kind needs the blank line after its headers.
  return `${tidy.join("\n").replace(/^DEK-Info:.*/gm, "$&\n")}\n`;
}
