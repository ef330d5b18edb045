import { type Child, html } from "toolips";

function Card({ title, children }: { title: string; children?: Child }) {
  return html`<section><h2>${title}</h2>${children}</section>`;
}

html`
  <${Card} title="Counter">
    <button id="more" onclick=${(cm) => cm.setText("more", "Done")}>Press</button>
  <//>
`;
