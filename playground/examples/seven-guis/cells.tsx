import { type Callback, view } from "toolips";
import { COLUMNS, ROWS } from "./formula.ts";
import { type Sheet, shownIn } from "./sheet.ts";

const LONGEST_TEXT = 200;

const SAMPLE: Sheet = {
  ...{ A0: "Bulbs", B0: "Count", C0: "Price", D0: "Cost" },
  ...{ A1: "Crimson", B1: "12", C1: "0.5", D1: "=B1*C1" },
  ...{ A2: "Gold", B2: "30", C2: "0.8", D2: "=B2*C2" },
  ...{ A3: "Total", B3: "=SUM(B1:B2)", D3: "=SUM(D1:D2)" },
};

/** A view runs again when what it read has changed, so a change reaches just the cells that depend on it. */
const Cell = view("Cell", ({ sheet, name }: { sheet: Sheet; name: string }, self) => {
  const local = self.local({ editing: false });
  const id = self.id("cell");

  const edit: Callback = (cm) => {
    local.editing = true;
    cm.focus(id).setSelection(id);
  };
  const leave: Callback = (cm) => {
    const { key, value, type } = cm.event;
    if (key !== "Escape") sheet[name] = value.trim().slice(0, LONGEST_TEXT);
    local.editing = false;
    if (type !== "blur") cm.focus(id);
  };

  if (local.editing) {
    const field = <input id={id} title={name} value={sheet[name]} maxlength={LONGEST_TEXT} onBlur={leave} />;
    return field.bind("Enter", leave).bind("Escape", leave);
  }
  const { text, kind } = shownIn(sheet, name);
  return (
    <button id={id} type="button" title={name} class={kind} onClick={edit}>
      {text}
    </button>
  );
});

export const Cells = view("Cells", (_, self) => {
  const { sheet } = self.state({ sheet: SAMPLE });
  return (
    <div class="stack">
      <p>Click a cell, and type a text, a number, or a formula such as =SUM(B1:B2)*2.</p>
      <div class="sheet">
        <table>
          <thead>
            <tr>
              <td />
              {COLUMNS.map((column) => (
                <th scope="col">{column}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {ROWS.map((row) => (
              <tr>
                <th scope="row">{row}</th>
                {COLUMNS.map((column) => (
                  <td>
                    <Cell sheet={sheet} name={column + row} />
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </div>
  );
});
