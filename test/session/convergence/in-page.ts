// These functions run inside the page, in happy-dom and in Chromium, so each stands alone.

/** Notes the node of each element that only one has the name of, and of each key among its siblings. */
export function rememberNodes() {
  window.identities = () => {
    const found = new Map();
    const note = (scope, identity, element) => {
      if (!found.has(scope)) found.set(scope, new Map());
      found.get(scope).set(identity, found.get(scope).has(identity) ? undefined : element);
    };
    for (const element of document.querySelectorAll("#root *")) {
      const key = element.getAttribute("data-toolips-k");
      if (element.id) note(document, element.id, element);
      if (key) note(element.parentNode, `${element.localName} ${key}`, element);
    }
    return found;
  };
  window.remembered = window.identities();
  // A named element stays itself only under the same keys, and a field only while it is of the same kind.
  window.scopeOf = (element) => {
    const own = ["data-toolips-k", "type"].map((name) => element.getAttribute(name));
    const keys = [];
    for (let above = element.parentElement; above; above = above.parentElement) {
      const key = above.getAttribute("data-toolips-k");
      if (key) keys.push([above.localName, key, !above.id && above.parentElement.id]);
    }
    return JSON.stringify([own, element.localName === "option" && element.value, keys]);
  };
  window.scopes = new Map([...document.querySelectorAll("#root *")].map((one) => [one, window.scopeOf(one)]));
}

/** The names and keys that have another node than they had. */
export function lostNodes() {
  const lost = [];
  for (const [scope, nodes] of window.identities()) {
    for (const [identity, now] of nodes) {
      const old = window.remembered.get(scope)?.get(identity);
      if (!old || !now || old === now || old.localName !== now.localName) continue;
      // A script or template that changes is replaced whole.
      const isAnother =
        window.scopes.get(old) !== window.scopeOf(now) && (scope === document || old.matches("input,option"));
      if (!isAnother && !/^(script|template)$/.test(now.localName)) lost.push(identity);
    }
  }
  return lost;
}

/** Has the elements that client callbacks change from now on count as overlay, or stops doing so. */
export function watchOverlay(on) {
  window.overlay = true;
  if (on) {
    window.watcher = new MutationObserver((records) => window.watched.push(...records));
    window.watched = [];
    window.watcher.observe(document.getElementById("root"), {
      subtree: true,
      childList: true,
      attributes: true,
    });
    return;
  }
  for (const { target, addedNodes } of [...window.watched, ...window.watcher.takeRecords()]) {
    const added = [...addedNodes].flatMap((node) => [node, ...(node.querySelectorAll?.("*") ?? [])]);
    for (const node of [target, ...added]) node.isOverlay = true;
  }
  window.watcher.disconnect();
}

export function forgetOverlay() {
  window.overlay = false;
  for (const element of document.querySelectorAll("*")) element.isOverlay = false;
}

/** The page's tree and that of a fresh parse of some HTML, but for the overlay. */
export function trees({ html, withSelects }) {
  const describe = (node, live) => {
    if (node.nodeType === 3) return node.data;
    if (live?.isOverlay) return [node.localName, "overlay"];
    const parts = (parent) => [
      ...(parent?.localName === "template" ? parent.content : (parent ?? node)).childNodes,
    ];
    const twins = parts(live).filter(({ nodeType }) => nodeType === 1);
    const children = [];
    for (const child of parts(node)) {
      const part = describe(child, child.nodeType === 1 ? twins.shift() : undefined);
      if (typeof part === "string" && typeof children.at(-1) === "string")
        children.push(children.pop() + part);
      else if (part !== "") children.push(part);
    }
    const attributes = Object.fromEntries([...node.attributes].map(({ name, value }) => [name, value]));
    const isDecided = node.localName === "select" && node.querySelectorAll("[selected]").length === 1;
    const isField =
      /^(input|textarea)$/.test(node.localName) || (withSelects && isDecided && !window.overlay);
    const state = isField ? [node.value, node.checked] : [];
    return [`${node.namespaceURI.split("/").pop()} ${node.localName} ${state}`, attributes, ...children];
  };
  const fresh = new DOMParser().parseFromString(`<!doctype html>${html}`, "text/html");
  const [live, parsed] = [document, fresh].map(({ body }) => body.firstElementChild);
  // The overlay hides what is below it, so named elements are compared on their own as well.
  const only = (root, id) =>
    [...root.querySelectorAll(`[id="${id}"]`)].find((_, __, all) => all.length === 1);
  const named = window.overlay ? [...parsed.querySelectorAll("[id]")] : [];
  const pairs = [[live, parsed], ...named.map(({ id }) => [only(live, id), only(parsed, id)])].filter(
    (pair) => pair.every(Boolean) && !pair[0].isOverlay,
  );
  return JSON.stringify({
    live: pairs.map(([one]) => describe(one, one)),
    fresh: pairs.map(([one, other]) => describe(other, one)),
  });
}

/** Fires `probe` on each element, in document order. */
export function probeAll() {
  for (const element of document.querySelectorAll("#root, #root *"))
    element.dispatchEvent(new Event("probe"));
}

/** Resolves when the server has answered one more event, and so has sent all that came before. */
export function roundTrip() {
  const barrier = document.getElementById("barrier");
  barrier.dispatchEvent(new Event("click"));
  return new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      if (!barrier.hasAttribute("aria-busy")) resolve(observer.disconnect());
    });
    observer.observe(barrier, { attributes: true });
  });
}
