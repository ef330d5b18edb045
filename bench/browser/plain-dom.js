// The floor: the least DOM work that makes each change, with the data in the page already.
const data = JSON.parse(document.getElementById("data").textContent);
const body = document.getElementById("rows");
const model = document.createElement("tr");
model.innerHTML = "<td></td><td></td><td></td><td></td>";

const changes = {
  create() {
    for (const { id, kind, name, city, note } of data) {
      const row = model.cloneNode(true);
      row.className = kind;
      let cell = row.firstChild;
      for (const text of [id, name, city, note]) {
        cell.textContent = text;
        cell = cell.nextSibling;
      }
      body.append(row);
    }
  },
  update() {
    for (let index = 0; index < data.length; index += 10)
      body.children[index].lastChild.firstChild.data += "!";
  },
  swap() {
    const [first, second] = [body.children[1], body.children[998]];
    const after = second.nextSibling;
    body.insertBefore(second, first);
    body.insertBefore(first, after);
  },
  clear: () => body.replaceChildren(),
};

for (const [id, change] of Object.entries(changes))
  document.getElementById(id).addEventListener("click", change);
