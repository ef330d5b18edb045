import { model, view } from "toolips";

const PEOPLE = [
  { id: "1", name: "Ada", surname: "Lovelace" },
  { id: "2", name: "Grace", surname: "Hopper" },
  { id: "3", name: "Barbara", surname: "Liskov" },
];

export const Crud = view("Crud", (_, self) => {
  const state = self.state({ people: PEOPLE, prefix: "", chosen: "", name: "", surname: "" });
  const shown = state.people.filter(({ surname }) =>
    surname.toLowerCase().startsWith(state.prefix.toLowerCase()),
  );
  const chosen = () => shown.find(({ id }) => id === state.chosen);
  const entered = { name: state.name.trim(), surname: state.surname.trim() };
  const isBlank = !entered.name && !entered.surname;

  const fill = () => {
    state.name = chosen()?.name ?? "";
    state.surname = chosen()?.surname ?? "";
  };
  const create = () => {
    state.chosen = crypto.randomUUID();
    state.people.push({ id: state.chosen, ...entered });
  };
  const update = () => Object.assign(chosen() ?? {}, entered);
  const remove = () => (state.people = state.people.filter((person) => person !== chosen()));

  return (
    <div class="stack">
      <label>
        Surname begins with <input name="prefix" type="search" {...model(state, "prefix")} />
      </label>
      <div class="row people">
        <select size={5} aria-label="People" {...model(state, "chosen")} onInput={fill}>
          {shown.map(({ id, name, surname }) => (
            <option key={id} value={id}>
              {surname}, {name}
            </option>
          ))}
        </select>
        <div class="stack">
          <label>
            Name <input name="name" {...model(state, "name")} />
          </label>
          <label>
            Surname <input name="surname" {...model(state, "surname")} />
          </label>
        </div>
      </div>
      <div class="row">
        <button type="button" class="primary" disabled={isBlank} onClick={create}>
          Create
        </button>
        <button type="button" disabled={isBlank || !chosen()} onClick={update}>
          Update
        </button>
        <button type="button" disabled={!chosen()} onClick={remove}>
          Delete
        </button>
      </div>
    </div>
  );
});
