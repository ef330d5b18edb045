import { view } from "toolips";
import { DataTable } from "toolips/ui";

const planets = [
  { name: "Mercury", km: 4879, days: 88 },
  { name: "Venus", km: 12_104, days: 225 },
  { name: "Earth", km: 12_756, days: 365 },
  { name: "Mars", km: 6792, days: 687 },
  { name: "Jupiter", km: 142_984, days: 4333 },
  { name: "Saturn", km: 120_536, days: 10_759 },
  { name: "Uranus", km: 51_118, days: 30_687 },
];

export const DataTableDemo = view("DataTableDemo", (_, self) => {
  const state = self.state({ chosen: [] as string[] });
  return DataTable({
    label: "Planets",
    rows: planets,
    rowKey: "name",
    columns: [
      { field: "name", title: "Planet" },
      { field: "km", title: "Width, km" },
      { field: "days", title: "Year, days" },
    ],
    pageSize: 5,
    csv: true,
    selected: state.chosen,
    onSelect: (names) => (state.chosen = names),
  });
});
