import { dirname, isAbsolute, relative, sep } from "node:path";

/** Whether a path is a folder or lies below it. */
export function isInside(path: string, folder: string): boolean {
  const steps = relative(folder, path);
  return steps.split(sep)[0] !== ".." && !isAbsolute(steps);
}

/** The nearest folder, from `start` up, that holds all these paths. */
export function folderAround(start: string, paths: readonly string[]): string {
  const isTop = dirname(start) === start;
  return isTop || paths.every((path) => isInside(path, start)) ? start : folderAround(dirname(start), paths);
}

/** The way from a folder to a path, with `/` between its steps. */
export function pathBetween(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, "/");
}

/** The same as a relative URL. */
export function urlBetween(folder: string, path: string): string {
  return `./${pathBetween(folder, path).split("/").map(encodeURIComponent).join("/")}`;
}
