import { type ComponentModifier, span, view } from "../components/index.ts";
import { island } from "../server/index.ts";
import { timeZone as code } from "./islands.generated.ts";
import { checkProp } from "./prop-checks.ts";

/**
 * The props of `TimeZone`.
 *
 * @example
 * const props: TimeZoneProps = { value: "UTC", onChange: (zone, cm) => cm.log(zone) };
 */
export interface TimeZoneProps {
  /** The zone in which the page shows its times now. */
  value: string;
  /** Gets the browser's zone, such as "Asia/Tokyo", when that is another. It is always one that `Intl` takes. */
  onChange: (zone: string, cm: ComponentModifier) => unknown;
}

const reporting = island<string>(code);

function isZone(timeZone: unknown): timeZone is string {
  try {
    return typeof timeZone === "string" && !!new Intl.DateTimeFormat("en", { timeZone });
  } catch {
    return false;
  }
}

/**
 * Tells the server the visitor's time zone, which no request does. It shows nothing.
 *
 * @example
 * TimeZone({ value: state.zone, onChange: (zone) => { state.zone = zone; } });
 */
export const TimeZone = view<TimeZoneProps>("ui.TimeZone", ({ value, onChange }) => {
  checkProp(typeof onChange === "function", "A TimeZone's onChange", onChange, "a function");
  return span({ class: "ui-time-zone", hidden: true, island: reporting(value) }).on("ui:zone", (cm) => {
    const zone = cm.event.detail;
    return isZone(zone) && zone !== value && onChange(zone, cm);
  });
});
