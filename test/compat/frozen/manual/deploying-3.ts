import type { PrimaryService } from "toolips";

let next = 0;
const tickets: PrimaryService = (port) => port.onMessage(() => port.send(++next));
export default tickets;
