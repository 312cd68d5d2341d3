import { plant as sow } from "./trees";

const gardener = { name: "the gardener", age: 61 };
const row = ["apple", "pear"].map((kind) => sow(kind));

export const ripe = row.filter((tree) => tree.age > 3);
export const retires = gardener.age > 65;
export const total = (saved: string): number => JSON.parse(saved).age;
