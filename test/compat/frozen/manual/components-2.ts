import { type Child, Component, h2, SERVABLE, section, span } from "toolips";

const card = (title: string, ...content: Child[]) => section(h2({ text: title }), content);

class Badge extends Component<"span"> {
  constructor(text: string) {
    super("span", { class: "badge", text });
  }
}

const price = { cents: 450, [SERVABLE]: (): Child => span({ text: price.cents / 100 }) };

card("Tea", new Badge("New"), price);
