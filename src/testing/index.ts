export type { Tab } from "./tab.ts";
export { type VisitOptions, visit } from "./visit.ts";
