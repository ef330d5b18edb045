export * from "./components/index.ts";
export * from "./extensions/index.ts";
export * from "./interpolate/index.ts";
export * from "./server/index.ts";
export * from "./session/index.ts";
