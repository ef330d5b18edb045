import { projectFiles, toolipsDependency } from "toolips";

const files = projectFiles({ name: "shop", files: { "app.ts": "export {};" } });
console.log(Object.keys(files), toolipsDependency());
