export { Fragment, jsx as jsxDEV } from "./create.ts";
export type { JSX } from "./types.ts";
