import { Transform } from "node:stream";

const DELIMITER = Buffer.from("\r\n--");
const PARTS_PER_TURN = 256;

/**
 * Passes a multipart body on, and lets the event loop turn after every few hundred parts. The parser makes a stream
 * of kilobytes for each part, however short, and frees none until then. A large file is passed on as it comes.
 */
export function pacedParts(): Transform {
  let parts = 0;
  const pass = (chunk: Buffer, done: () => void): void => {
    if (paced.destroyed) return;
    let at = chunk.indexOf(DELIMITER, 1);
    while (at >= 0 && ++parts % PARTS_PER_TURN !== 0) at = chunk.indexOf(DELIMITER, at + 1);
    paced.push(at < 0 ? chunk : chunk.subarray(0, at));
    if (at < 0) done();
    else setImmediate(pass, chunk.subarray(at), done);
  };
  const paced = new Transform({ transform: (chunk, _, done) => pass(chunk, done) });
  return paced;
}
