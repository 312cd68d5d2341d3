export interface Tree {
  kind: string;
  age: number;
}

export function plant(kind: string): Tree {
  return { kind, age: 0 };
}

export function fell(tree: Tree): string {
  return tree.kind;
}
