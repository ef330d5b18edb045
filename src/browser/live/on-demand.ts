// Loads the parts of the client that most pages never need. To add one, put its file in `modules/` and
// add it to `Modules` there. It may import the core's functions and objects; a variable would be copied at load.

import { ASSET_ATTRIBUTE } from "../../components/html/facts.ts";
import { BOOT_ATTRIBUTE } from "../../session/protocol.ts";
import { host } from "../runtime/host.ts";
import { nonce, ownScript, setTrusted } from "../runtime/policy.ts";

/** What each module offers. A module adds itself, so that the core imports nothing from it, not even a type. */
// biome-ignore lint/suspicious/noEmptyInterface: the modules fill it
export interface Modules {}

type Waiter = readonly [action: (module: never) => void, failed: (() => void) | undefined];

/** The client's own element. */
export const script = (ownScript ?? document.querySelector(`[${BOOT_ATTRIBUTE}]`)) as HTMLScriptElement;
/** For each module that has been asked for: its exports, or until it has loaded, those who wait. */
export const modules: Partial<Record<keyof Modules, object | Waiter[]>> = {};

/** What a module's script finds as the global `toolipsCore`. */
export const core = {
  /** What the modules import from the core. The bundler fills it. */
  lent: [] as unknown[],
  provide(name: keyof Modules, module: never): void {
    const waiters = modules[name] as Waiter[];
    modules[name] = module;
    for (const [action] of waiters) action(module);
  },
};

/** Runs `action` with a module: at once if it has loaded, and otherwise in the order of the calls. */
export function use<Name extends keyof Modules>(
  name: Name,
  action: (module: Modules[Name]) => void,
  failed?: () => void,
): void {
  const known = modules[name];
  if (Array.isArray(known)) known.push([action, failed]);
  else if (known) action(known as Modules[Name]);
  else {
    const waiters: Waiter[] = [[action, failed]];
    const element = document.createElement("script");
    modules[name] = waiters;
    Object.assign(window, { toolipsCore: core });
    element.nonce = nonce;
    setTrusted(element, "src", script.src.replace(/js(\?all)?$/, `${name}.js`));
    element.setAttribute(ASSET_ATTRIBUTE, "");
    element.onerror = () => {
      element.remove();
      delete modules[name];
      for (const [, giveUp] of waiters) giveUp?.();
    };
    document.head.append(element);
  }
}

/** The extras, if they have loaded. */
export function liveExtras(): Modules["extras"]["extras"] | undefined {
  return host.extras as Modules["extras"]["extras"] | undefined;
}

/** As `use`, for the extras, which the page may have got along with the core. */
export function withExtras(action: () => void, failed?: () => void): void {
  if (host.extras) action();
  else use("extras", action, failed);
}
