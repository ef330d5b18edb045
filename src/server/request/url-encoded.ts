import { describe } from "../../base/error.ts";
import { HttpError } from "../response/http-error.ts";
import { decoderFor } from "./charset.ts";

const [SPACE, PERCENT, AMPERSAND, PLUS, EQUALS] = [0x20, 0x25, 0x26, 0x2b, 0x3d];

/**
 * The fields of a URL-encoded form. They come one at a time, since a list of them can be fifty times the size
 * of the body. URLSearchParams knows UTF-8 only, and turns other bytes into U+FFFD without a word.
 */
export async function urlEncodedFields(
  bytes: Buffer,
  charset = "utf-8",
): Promise<Iterable<[string, string]>> {
  const decoder = await decoderFor(charset);
  const decode = (text: Buffer): string => {
    try {
      return decoder.decode(unescaped(text));
    } catch (cause) {
      const message = `The form's text ${describe(text.toString("latin1"))} is not valid ${charset}. Send UTF-8, or declare the charset in Content-Type.`;
      throw new HttpError(400, message, { code: "BAD_ENCODING", cause });
    }
  };
  return {
    *[Symbol.iterator]() {
      for (let from = 0; from < bytes.length; ) {
        const found = bytes.indexOf(AMPERSAND, from);
        const pair = bytes.subarray(from, found < 0 ? bytes.length : found);
        from += pair.length + 1;
        if (pair.length === 0) continue;
        const equals = pair.indexOf(EQUALS);
        yield equals < 0
          ? [decode(pair), ""]
          : [decode(pair.subarray(0, equals)), decode(pair.subarray(equals + 1))];
      }
    },
  };
}

function unescaped(text: Buffer): Buffer {
  if (!text.includes(PLUS) && !text.includes(PERCENT)) return text;
  const plain = Buffer.allocUnsafe(text.length);
  let size = 0;
  for (let at = 0; at < text.length; at++) {
    const byte = text[at] as number;
    const escaped = byte === PERCENT ? digit(text[at + 1]) * 16 + digit(text[at + 2]) : Number.NaN;
    if (Number.isNaN(escaped)) plain[size++] = byte === PLUS ? SPACE : byte;
    else {
      plain[size++] = escaped;
      at += 2;
    }
  }
  return plain.subarray(0, size);
}

function digit(byte = 0): number {
  return Number.parseInt(String.fromCharCode(byte), 16);
}
