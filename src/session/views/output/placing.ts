// Content with views in it that a modifier, or a later chunk of a streamed page, puts on the page.
import type { Content } from "../../../components/element/servable.ts";
import { TOP } from "../../../components/html/nesting.ts";
import { tagAt } from "../../../components/render/serialize.ts";
import { ViewRun } from "../../../components/render/view-run.ts";
import { stepOf } from "../../../components/view/identity.ts";
import { checkContainer, checkRemovable, unchangeable } from "../../mirror/checks.ts";
import type { Mirror } from "../../mirror/mirror.ts";
import { MirrorNode, type Part } from "../../mirror/node.ts";
import { replaceAt, wayTo } from "../../mirror/parts.ts";
import { containerFor } from "../../mirror/placing.ts";
import { readKey, withViewKey } from "../../mirror/view-keys.ts";
import type { PatchOperation } from "../../protocol.ts";
import type { LiveView } from "../live-view.ts";
import { Layout } from "./layout.ts";
import { cssFor, replaceElement, replaceParts, type Scene } from "./refresh.ts";
import { ownHost } from "./tables.ts";

/** The view in whose output an element's content lands, and the path from there. With `beside`, the element's own. */
export function placeOf(node: MirrorNode, beside: boolean): { owner: LiveView | undefined; path: string } {
  let path = "";
  for (let one: MirrorNode | undefined = node; one; one = one.parent) {
    if (!beside || one !== node) path = stepOf(readKey(one.open)[1], one.name) + path;
    if (one.region) return { owner: one.region as LiveView, path };
  }
  return { owner: undefined, path };
}

/** Makes an element's children equal to expanded content. */
export function setChildren(scene: Scene, node: MirrorNode, content: readonly Content[]): void {
  checkContainer(node);
  const { place } = node;
  replaceParts(scene, node, [node], (layout) => layout.write(content, ...place));
}

/** Makes an element equal to expanded content that is one element. */
export function setElement(scene: Scene, node: MirrorNode, content: Content, tag: string): void {
  if (!node.parent) throw unchangeable(node);
  if (tag !== node.tag) checkRemovable(node);
  const { transaction } = scene.document.mirror;
  const host = ownHost(node.parent);
  const place = host.parent ? host.place : ([TOP, 0] as const);
  const write = (layout: Layout): Part[] => {
    const next = layout
      .write([content], place[0], place[1])
      .find((part) => part instanceof MirrorNode) as MirrorNode;
    const [identity] = readKey(node.open);
    if (identity !== undefined) next.open = withViewKey(next.open, identity);
    return [next];
  };
  const put = (parts: readonly Part[], within: MirrorNode): void =>
    replaceAt(wayTo(within, node).at(-1) as ReturnType<typeof wayTo>[number], parts, transaction);
  replaceElement(scene, node, write, put);
}

/** Adds expanded content to an element, and gives the operations. */
export function insertParts(
  mirror: Mirror,
  node: MirrorNode,
  index: number,
  content: readonly Content[],
): PatchOperation[] {
  const first = content
    .map((one) => (one instanceof ViewRun ? one.firstTag : tagAt(one, TOP, 0)))
    .find(Boolean);
  const [parent, prepared] = containerFor(mirror, node, first?.name, index);
  const layout = new Layout(mirror.transaction);
  const box = layout.box(parent.open, content, ...parent.place);
  const insertion: PatchOperation = ["insert", mirror.addressOf(parent), index, box.content];
  mirror.insertParts(parent, index, box);
  return [...prepared, ...cssFor(mirror, layout), insertion];
}
