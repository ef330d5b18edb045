import { view } from "toolips";
import { VirtualList } from "toolips/ui";

export const VirtualListDemo = view("VirtualListDemo", () =>
  VirtualList({
    label: "A million squares",
    count: 1_000_000,
    itemHeight: 36,
    height: 288,
    item: (index) => `${index}² = ${(index * index).toLocaleString("en")}`,
  }),
);
