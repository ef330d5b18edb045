/** Prints a warning on one line. Text from a visitor can neither forge a line nor steer the terminal. */
export function warn(message: string): void {
  console.warn("toolips: %s", message.replace(/\p{Cc}/gu, " "));
}
