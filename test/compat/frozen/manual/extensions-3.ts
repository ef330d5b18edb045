import { Compression } from "toolips";

export const compression = new Compression();
