/** @jsxImportSource toolips */
import { Combobox, DataTable, type TableQuery } from "toolips/ui";
import { expectTypeOf, test } from "vitest";

declare const city: string;
declare const sizes: readonly ("S" | "M")[];
declare const read: (query: TableQuery<Part>) => Promise<{ rows: Part[]; total: number }>;
type Part = { id: number; sku: string };

test("a combobox's value has the type of its options' values", () => {
  Combobox({
    label: "",
    options: ["Oslo"],
    value: city,
    onChange: (one) => expectTypeOf(one).toEqualTypeOf<string>(),
  });
  Combobox({ label: "", options: sizes, onChange: (one) => expectTypeOf(one).toEqualTypeOf<"S" | "M">() });
  Combobox({
    label: "",
    options: async (query) => [{ value: 1, label: query }],
    value: { value: 7, label: "Acme" },
    onChange: (one) => expectTypeOf(one).toEqualTypeOf<number>(),
  });
  <Combobox
    label=""
    options={["a", { value: "b", label: "B" }]}
    value={null}
    onChange={(one) => one.trim()}
  />;
});

test("a table's columns and keys are typed from its rows", () => {
  DataTable({
    label: "",
    rows: read,
    columns: [],
    onSelect: (keys) => expectTypeOf(keys).toEqualTypeOf<number[]>(),
  });
  <DataTable label="" rows={read} columns={[]} rowKey="sku" onSelect={(keys) => keys[0]?.trim()} />;
  DataTable({
    label: "",
    rows: async ({ offset }) => ({ rows: [{ id: offset }], total: 1 }),
    columns: [{ field: "id", title: "Id", format: ({ id }) => id.toFixed() }],
    selected: [1],
    onSelect: (keys) => expectTypeOf(keys).toEqualTypeOf<number[]>(),
  });
  // @ts-expect-error A part has no name.
  DataTable({ label: "", rows: read, columns: [{ field: "name", title: "Name" }] });
});
