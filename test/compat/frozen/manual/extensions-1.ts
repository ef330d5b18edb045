import { mount } from "toolips";

export const files = mount("/public", new URL("./public", import.meta.url));
export const icon = mount("/favicon.ico", "assets/icon.ico", { maxAge: 86_400 });
