import { readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32, deflateSync } from "node:zlib";
import { startProgram } from "./programs.ts";

/** Starts a virtual X screen, whose pixels lie in a file in `home`. */
export async function startScreen(home: string) {
  const args = [
    "-displayfd",
    "1",
    "-screen",
    "0",
    "1400x900x24",
    "-nolisten",
    "tcp",
    "-nocursor",
    "-fbdir",
    home,
  ];
  const { until, stop } = startProgram("Xvfb", args, home);
  return {
    display: `:${await until((output) => /^(\d+)\n/m.exec(output)?.[1])}`,
    picture: (area) => pngOf(readFileSync(join(home, "Xvfb_screen0")), area),
    stop,
  };
}

/** An area of an XWD image. Its pixels, of four bytes each, follow a header and a table of colours. */
function pngOf(xwd: Buffer, { left, top, width, height }) {
  const start = xwd.readUInt32BE(0) + xwd.readUInt32BE(76) * 12;
  const bytesPerRow = xwd.readUInt32BE(48);
  const rows = Array.from({ length: height }, (_, y) => {
    const row = Buffer.alloc(1 + width * 3);
    for (let x = 0; x < width; x++) {
      row.writeUIntBE(xwd.readUIntLE(start + (top + y) * bytesPerRow + (left + x) * 4, 3), 1 + x * 3, 3);
    }
    return row;
  });
  const rgbOf8Bits = Buffer.of(8, 2, 0, 0, 0);
  return Buffer.concat([
    Buffer.from("\x89PNG\r\n\x1a\n", "latin1"),
    ...chunk("IHDR", uint32(width), uint32(height), rgbOf8Bits),
    ...chunk("IDAT", deflateSync(Buffer.concat(rows))),
    ...chunk("IEND"),
  ]);
}

function chunk(name: string, ...parts: Buffer[]) {
  const named = Buffer.concat([Buffer.from(name), ...parts]);
  return [uint32(named.length - name.length), named, uint32(crc32(named))];
}

function uint32(number: number) {
  return Buffer.of(number >>> 24, number >>> 16, number >>> 8, number);
}
