import { db, sql } from "./database.ts";
import { categories, saveProduct } from "./products.ts";

const colours = ["Amber", "Chalk", "Coral", "Indigo", "Moss", "Ochre", "Plum", "Sand", "Slate", "Teal"];
const sizes = ["mini", "small", "medium", "large", "extra large"];
const styles = ["classic", "folk", "modern", "rustic", "striped"];
const things = {
  Garden: ["planter", "trowel", "watering can", "bird box"],
  Kitchen: ["teapot", "bowl", "jug", "tray"],
  Lighting: ["lamp", "lantern", "shade", "candle"],
  Office: ["notebook", "pen pot", "folder", "desk mat"],
  Textiles: ["blanket", "cushion", "rug", "apron"],
};

/** Fills an empty database with 5,000 made-up products, the same ones each time. */
export const seed = db.transaction(() => {
  if (sql("SELECT 1 FROM products").get()) return;
  const all = categories.flatMap((category) =>
    things[category].flatMap((thing) =>
      colours.flatMap((colour) =>
        styles.flatMap((style) =>
          sizes.map((size) => ({ category, name: `${colour} ${style} ${thing}, ${size}` })),
        ),
      ),
    ),
  );
  for (let n = 1; n <= all.length; n++) {
    // A prime step visits every item once, in a mixed order.
    const item = all[(n * 1597) % all.length];
    const sku = `SK-${String(n).padStart(4, "0")}`;
    if (item) saveProduct({ ...item, sku, cents: 295 + ((n * 7919) % 240) * 50, stock: (n * 37) % 113 });
  }
});
