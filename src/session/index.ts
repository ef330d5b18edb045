export type { SessionLimits, SessionOptions } from "./options.ts";
export type { PageConnection } from "./page/connection.ts";
export type { Page, PageTimer } from "./page/page.ts";
export type {} from "./page/page-modifier.ts";
export type { Audience, BroadcastModifier, JoinOptions, Room } from "./rooms/room.ts";
export { Session } from "./session.ts";
export { MemoryStore } from "./stores/memory-store.ts";
export { hostStore, ParentStore } from "./stores/parent-store.ts";
export type { RoomListener, Store } from "./stores/store.ts";
