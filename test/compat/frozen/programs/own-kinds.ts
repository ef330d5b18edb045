// The ways of extending toolips that the manual gives, on a plain page and on a live one.
import { equal } from "node:assert/strict";
import {
  body,
  button,
  type Child,
  Component,
  div,
  html,
  isServable,
  type Markup,
  type Modifier,
  type Reference,
  render,
  route,
  SERVABLE,
  type Servable,
  Session,
  type Sheet,
  span,
  style,
} from "toolips";
import { visit } from "toolips/testing";

class Price implements Servable {
  cents = 450;

  [SERVABLE](): Child {
    return span({ text: this.cents / 100 });
  }
}

class Badge extends Component<"b"> {
  constructor(text: string) {
    super("b", { text });
  }
}

const plain = { [SERVABLE]: (): Child => ["<", 3] };
const price = new Price();
const markup: Markup = html`<p>${price}${plain}</p>`;
const look: Sheet = style("div.till", { color: "teal" });
const servables: Servable[] = [price, plain, markup, look, new Badge("New")];

equal(servables.every(isServable), true);
equal(render(div(new Badge("New"), price), markup), "<div><b>New</b><span>4.5</span></div><p><span>4.5</span>&lt;3</p>");

const note = <Ref>(m: Modifier<Ref>, text: string | Ref) => m.setText("note", text);

const home = route("/", () => {
  const till = () => div("till", new Badge("Tea"), html`<i>${price}</i>`).style(look);
  return body(
    till(),
    div("note"),
    button("raise").on("click", (cm) => {
      price.cents += 50;
      note(cm.update(till()), "Raised");
    }),
    button("echo").onClient("click", (cl) => {
      const text: Reference = cl.get("till").text;
      note(cl, text);
    }),
  );
});

await using tab = await visit({ session: new Session(), home }, "/", { timeout: 60_000 });
equal(tab.text("till"), "Tea4.5");
await tab.click("raise");
equal(`${tab.text("till")} ${tab.text("note")}`, "Tea5 Raised");
await tab.click("echo");
equal(tab.text("note"), "Tea5");
