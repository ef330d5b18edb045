import { Session } from "toolips";
import { RedisStore } from "toolips/redis";

export const session = new Session({ store: new RedisStore("redis://127.0.0.1:6379", { prefix: "shop:" }) });
