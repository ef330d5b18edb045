import { DataTable } from "toolips/ui";
import { expect, test } from "vitest";

const rows = Array.from({ length: 12 }, (_, at) => ({
  id: at + 1,
  name: at ? `Part ${at + 1}` : "=1+1",
  size: at,
}));
const columns = [
  { field: "name", title: "Name" },
  { field: "size", title: "Size" },
];

export function tableScenarios(show) {
  test("a table is filtered, sorted, selected from and paged by the keyboard alone", async () => {
    let keys = [];
    const onSelect = (next) => {
      keys = next;
    };
    const { tab, faults, expectFocus } = await show(() =>
      DataTable({ label: "Parts", columns, rows, pageSize: 4, address: true, onSelect }),
    );
    const press = async (...all) => {
      for (const key of all) await tab.keyboard.press(key);
    };
    await tab.focus("[type=search]");
    await tab.keyboard.type("part");
    await tab.waitForSelector('[role=status]:text("of 11")');
    await press("Tab", "Tab", "Tab", "Tab", "Enter", "Enter");
    await tab.settle();
    await expectFocus("[aria-sort=descending] button");
    await press("Tab", " ", "Tab", " ");
    await tab.settle();
    expect(keys).toEqual([12, 11]);
    await tab.waitForFunction('document.querySelector("thead input").indeterminate');
    expect(await faults()).toEqual([]);
    await tab.focus("thead input");
    await press(" ");
    await tab.settle();
    expect(await tab.count("tbody :checked")).toBe(4);
    await tab.focus(".ui-table-next");
    await press("Enter", "Enter", "Enter");
    await tab.settle();
    expect(await tab.textContent("[role=status]")).toBe("9–11 of 11 · 4 selected");
    expect(await tab.count(":checked")).toBe(0);
    await expectFocus(".ui-table-next");
    await tab.waitForFunction('location.search.includes("page=3")');
    await tab.reload();
    expect(await tab.allTextContents("tbody td:last-child")).toEqual(["3", "2", "1"]);
  });

  test("a table over a function saves its CSV, and fits a narrow place", async () => {
    const read = async ({ offset, pageSize }) => ({ rows: rows.slice(offset, offset + pageSize), total: 12 });
    const { tab, faults } = await show(() => DataTable({ label: "Parts", columns, rows: read, csv: true }));
    // A driver has no folder for downloads, so the file is read where the link would save it.
    await tab.evaluate(() => {
      HTMLAnchorElement.prototype.click = async function () {
        window.saved = [this.download, await (await fetch(this.href)).text()];
      };
    });
    await tab.waitForSelector("tbody tr");
    await tab.click(".ui-table-download");
    await tab.waitForFunction("window.saved");
    const lines = rows.slice(1).map(({ name, size }) => `${name},${size}\r\n`);
    expect(await tab.evaluate("saved")).toEqual(["Parts.csv", `Name,Size\r\n'=1+1,0\r\n${lines.join("")}`]);
    expect(await faults()).toEqual([]);
    const overflow = await tab.$eval("main", (main) => {
      main.style.width = "280px";
      main.querySelector("td").textContent = "long".repeat(50);
      return main.scrollWidth - main.clientWidth;
    });
    expect(overflow).toBe(0);
  });
}
