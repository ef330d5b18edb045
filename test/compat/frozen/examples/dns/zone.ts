import { AUTHORITATIVE_ANSWER, decode, encode, type Packet, RECURSION_DESIRED } from "dns-packet";

export const ORIGIN = "example.test";
export const zone = [
  { name: "example.test", type: "A", data: "192.0.2.1" },
  { name: "example.test", type: "AAAA", data: "2001:db8::1" },
  { name: "example.test", type: "TXT", data: "served by toolips" },
  { name: "www.example.test", type: "A", data: "192.0.2.10" },
  { name: "www.example.test", type: "A", data: "192.0.2.11" },
] as const;

const TTL = 300;
const STATUS = { ok: 0, malformed: 1, noSuchName: 3, notImplemented: 4, refused: 5 };
const OPCODE_BITS = 0x7800;

/** The reply to one DNS message. It throws if the bytes are not one. */
export function answer(message: Buffer): Buffer | undefined {
  const { id, type, flags = 0, questions = [] } = read(message);
  // Answering an answer could set two servers talking to each other for ever.
  if (type !== "query") return undefined;
  const reply = (status: number, rest?: Packet) =>
    encode({ id, type: "response", flags: (flags & (OPCODE_BITS | RECURSION_DESIRED)) | status, ...rest });

  const [question] = questions;
  if (flags & OPCODE_BITS) return reply(STATUS.notImplemented);
  if (!question || questions.length > 1) return reply(STATUS.malformed);
  const name = question.name.toLowerCase();
  // Other names are refused, never forwarded, so this is no open resolver.
  if (question.class !== "IN" || !`.${name}`.endsWith(`.${ORIGIN}`))
    return reply(STATUS.refused, { questions });

  const records = zone.filter((record) => record.name === name);
  const answers = records
    .filter((record) => record.type === question.type)
    .map((record) => ({ ...record, name: question.name, ttl: TTL }));
  return reply(AUTHORITATIVE_ANSWER | (records.length > 0 ? STATUS.ok : STATUS.noSuchName), {
    questions,
    answers,
  });
}

function read(message: Buffer): Packet {
  try {
    return decode(message);
  } catch (cause) {
    throw new Error(`these ${message.length} bytes are not a DNS message`, { cause });
  }
}
