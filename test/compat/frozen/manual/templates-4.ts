import { html } from "toolips";

const page = html`<main><h1 id="title">Draft</h1></main>`;
page
  .find("title")
  ?.set("class", "big")
  .onClient("click", (cl) => cl.alert("Hello"));
