export { Fragment, jsx, jsx as jsxs } from "./create.ts";
export type { JSX } from "./types.ts";
