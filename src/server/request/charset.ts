import { describe } from "../../base/error.ts";
import { onFirstUse } from "../../base/first-use.ts";
import { HttpError } from "../response/http-error.ts";

const contentType = onFirstUse<typeof import("content-type")>("content-type");

/** The charset that a `Content-Type` declares. */
export function charsetOf(header: string | undefined): string | undefined {
  if (!header || !/charset/i.test(header)) return undefined;
  const { parse } = contentType();
  try {
    return parse(header.trim().replace(/;$/, "")).parameters.charset;
  } catch (cause) {
    throw new HttpError(400, `The Content-Type ${describe(header)} is malformed.`, {
      code: "BAD_TYPE",
      cause,
    });
  }
}

/** A decoder that throws on bytes that are not text in `charset`. */
export async function decoderFor(charset = "utf-8"): Promise<{ decode(bytes: Uint8Array): string }> {
  if (/^utf-?8$/i.test(charset)) return new TextDecoder("utf-8", { fatal: true });
  // Node 20's own decoder reads windows-1252 as Latin-1.
  const { TextDecoder: Decoder } = await import("@exodus/bytes/encoding.js");
  try {
    return new Decoder(charset, { fatal: true });
  } catch (cause) {
    throw new HttpError(415, `The charset ${describe(charset)} is not known. Send UTF-8.`, {
      code: "BAD_CHARSET",
      cause,
    });
  }
}

/** Decodes by the byte-order mark, else the declared charset, else as UTF-8. It never guesses. */
export async function decodeText(
  bytes: Uint8Array,
  declared: string | undefined,
  what: string,
): Promise<string> {
  const charset = markedCharset(bytes) ?? declared ?? "utf-8";
  const decoder = await decoderFor(charset);
  try {
    return decoder.decode(bytes);
  } catch (cause) {
    throw new HttpError(
      400,
      `${what} is not valid ${charset}. Send UTF-8, or declare the charset in Content-Type.`,
      {
        code: "BAD_ENCODING",
        cause,
      },
    );
  }
}

function markedCharset([first, second, third]: Uint8Array): string | undefined {
  if (first === 0xef && second === 0xbb && third === 0xbf) return "utf-8";
  if (first === 0xff && second === 0xfe) return "utf-16le";
  return first === 0xfe && second === 0xff ? "utf-16be" : undefined;
}
