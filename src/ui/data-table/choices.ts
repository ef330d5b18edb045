// What the visitor has chosen to see, and its form in the address.
import type { ComponentModifier } from "../../components/index.ts";
import { LONGEST_SEARCH } from "../matching.ts";
import type { Search } from "./rows.ts";
import type { AnyColumn, AnyProps } from "./types.ts";

export interface Choices {
  /** A field, or null until the visitor picks one. */
  sort: string | null;
  descending: boolean;
  filter: string;
  page: number;
}

export const isSortable = ({ field, sortable }: AnyColumn): boolean =>
  field !== undefined && sortable !== false;

const prefixOf = ({ address }: AnyProps): string => (typeof address === "string" ? `${address}.` : "");

export function firstChoices(props: AnyProps, url: URL | undefined): Choices {
  const read = (name: string) => url?.searchParams.get(prefixOf(props) + name) ?? "";
  return {
    sort: read("sort") || null,
    descending: read("order") === "desc",
    filter: read("filter").slice(0, LONGEST_SEARCH),
    page: /^[1-9]\d{0,8}$/.test(read("page")) ? Number(read("page")) : 1,
  };
}

/** The choices that the table offers now. The others come from an address, or from before its props changed. */
export function searchOf({ columns, sort, filter }: AnyProps, choices: Choices): Search {
  const field = columns.find((one) => one.field === choices.sort && isSortable(one))?.field;
  const order = field === undefined ? sort : { field, descending: choices.descending };
  return {
    sort: order && { field: order.field, descending: order.descending === true },
    filter: filter === false ? "" : choices.filter.trim(),
  };
}

export function choose(
  cm: ComponentModifier,
  props: AnyProps,
  choices: Choices,
  change: Partial<Choices>,
): void {
  Object.assign(choices, change);
  if (!props.address) return;
  const prefix = prefixOf(props);
  cm.setArgs({
    [`${prefix}sort`]: choices.sort,
    [`${prefix}order`]: choices.descending ? "desc" : null,
    [`${prefix}filter`]: choices.filter || null,
    [`${prefix}page`]: choices.page > 1 ? choices.page : null,
  });
}
