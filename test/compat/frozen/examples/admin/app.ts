// A shop's back office on SQLite. It has packages of its own: see README.md.
import { seed } from "./seed.ts";

export { login } from "./login-page.ts";
export { photoFile } from "./photo.ts";
export { productPages } from "./product-page.ts";
export { session } from "./session.ts";
export { tablePage } from "./table-page.ts";

// Under `workers` several processes start at once, so take the write lock before looking.
seed.immediate();
