import { html } from "toolips";

const user = { name: "</script>", color: "teal" };
html`
  <style>h1 { color: ${user.color} }</style>
  <script>
    const user = ${user};
    console.log("Hello, ${user.name}");
  </script>
`;
