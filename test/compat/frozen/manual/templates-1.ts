import { html, render } from "toolips";

const fruit = ["fig", "<plum>"];
const list = html`
  <ul class="fruit">
    ${fruit.map((name) => html`<li key=${name}>${name}</li>`)}
  </ul>
`;
render(list); // <ul class="fruit"><li>fig</li><li>&lt;plum&gt;</li></ul>
