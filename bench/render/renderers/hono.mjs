import { html } from "hono/html";
import { viewsWith } from "./tagged.mjs";

// This tag only joins text, so a boolean attribute is a hole that gives its name.
const option = ({ code, text, chosen }) =>
  html`<option value="${code}"${chosen ? " selected" : ""}>${text}</option>`;

const guest = ({ name, label, value, hint, limit, required, locked, agreed, note, options }) =>
  html`<fieldset><label for="${name}">${label}</label><input type="text" id="${name}" name="${name}" value="${value}" placeholder="${hint}" maxlength="${limit}"${required ? " required" : ""}${locked ? " disabled" : ""}><select name="${name}-room">${options.map(option)}</select><input type="checkbox" name="${name}-agreed"${agreed ? " checked" : ""}><textarea name="${name}-note" rows="3">${note}</textarea></fieldset>`;

export const views = {
  ...viewsWith(html),
  form: (guests) =>
    html`<form method="post" action="/guests">${guests.map(guest)}<button type="submit">Save</button></form>`,
};

export const toText = (escaped) => escaped.toString();
