import { html, toMarkdown } from "toolips";

toMarkdown(html`<h1>Title</h1><p>Some <em>words</em></p>`); // "# Title\n\nSome *words*\n"
