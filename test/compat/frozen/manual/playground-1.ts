import { subscribe } from "node:diagnostics_channel";

subscribe("toolips:socket", (message) => console.log(message)); // { sent: true, text: "[1,1,1,…]" }
