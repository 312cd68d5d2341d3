// Stands in for the standard library where the `typescript` package is not installed. It has only what
// carries a project's own types from one place to another. Any other global or member counts as foreign.

type PropertyKey = string | number | symbol;
type Partial<Whole> = { [Key in keyof Whole]?: Whole[Key] };
type Required<Whole> = { [Key in keyof Whole]-?: Whole[Key] };
type Readonly<Whole> = { readonly [Key in keyof Whole]: Whole[Key] };
type Pick<Whole, Kept extends keyof Whole> = { [Key in Kept]: Whole[Key] };
type Omit<Whole, Dropped extends PropertyKey> = Pick<Whole, Exclude<keyof Whole, Dropped>>;
type Record<Keys extends PropertyKey, Value> = { [Key in Keys]: Value };
type Exclude<All, Dropped> = All extends Dropped ? never : All;
type Extract<All, Kept> = All extends Kept ? All : never;
type NonNullable<Value> = Value & {};
type Parameters<Callee> = Callee extends (...taken: infer Taken) => any ? Taken : never;
type ReturnType<Callee> = Callee extends (...taken: any) => infer Result ? Result : any;
type ConstructorParameters<Class> = Class extends abstract new (...taken: infer Taken) => any ? Taken : never;
type InstanceType<Class> = Class extends abstract new (...taken: any) => infer Made ? Made : any;
type ThisParameterType<Callee> = Callee extends (this: infer Receiver, ...taken: never) => any ? Receiver : unknown;
type OmitThisParameter<Callee> = Callee;
type Awaited<Value> = intrinsic;
type NoInfer<Value> = intrinsic;
type Uppercase<Text> = intrinsic;
type Lowercase<Text> = intrinsic;
type Capitalize<Text> = intrinsic;
type Uncapitalize<Text> = intrinsic;
interface ThisType<Receiver> {}
interface ImportMeta {}

interface Object {
  constructor: Function;
  toString(): string;
  hasOwnProperty(key: PropertyKey): boolean;
}
interface ObjectConstructor {
  assign<Target, A>(target: Target, a: A): Target & A;
  assign<Target, A, B>(target: Target, a: A, b: B): Target & A & B;
  assign<Target, A, B, C>(target: Target, a: A, b: B, c: C): Target & A & B & C;
  assign(target: object, ...others: any[]): any;
  freeze<Value extends { [key: string]: Leaf | object }, Leaf extends string | number | boolean>(value: Value): Readonly<Value>;
  freeze<Value>(value: Value): Readonly<Value>;
  seal<Value>(value: Value): Value;
  defineProperty<Value>(value: Value, key: PropertyKey, descriptor: any): Value;
  defineProperties<Value>(value: Value, descriptors: any): Value;
  create(prototype: any, descriptors?: any): any;
  getPrototypeOf(value: any): any;
  setPrototypeOf(value: any, prototype: any): any;
  keys(value: any): string[];
  values<Value>(holder: { [key: string]: Value } | ArrayLike<Value>): Value[];
  values(holder: {}): any[];
  entries<Value>(holder: { [key: string]: Value } | ArrayLike<Value>): [string, Value][];
  entries(holder: {}): [string, any][];
  fromEntries<Value = any>(entries: Iterable<readonly [PropertyKey, Value]>): { [key: string]: Value };
  fromEntries(entries: Iterable<readonly any[]>): any;
  groupBy<Key extends PropertyKey, Item>(items: Iterable<Item>, keyOf: (item: Item, at: number) => Key): Partial<Record<Key, Item[]>>;
}
declare var Object: ObjectConstructor;

interface Function {
  apply(receiver: any, given?: any): any;
  call(receiver: any, ...given: any[]): any;
  bind(receiver: any, ...given: any[]): any;
  prototype: any;
  readonly name: string;
  readonly length: number;
}
interface CallableFunction extends Function {
  apply<Receiver, Taken extends any[], Result>(this: (this: Receiver, ...taken: Taken) => Result, receiver: Receiver, given?: Taken): Result;
  call<Receiver, Taken extends any[], Result>(this: (this: Receiver, ...taken: Taken) => Result, receiver: Receiver, ...given: Taken): Result;
  bind<Callee>(this: Callee, receiver: any): Callee;
  bind<Result>(this: (...taken: any[]) => Result, receiver: any, ...given: any[]): (...taken: any[]) => Result;
}
declare var Function: { readonly prototype: Function };

interface String {
  readonly length: number;
  readonly [at: number]: string;
  [Symbol.iterator](): IterableIterator<string>;
  split(separator: any, limit?: number): string[];
  slice(start?: number, end?: number): string;
  trim(): string;
  toLowerCase(): string;
  toUpperCase(): string;
}
interface Number {
  toFixed(digits?: number): string;
}
interface Boolean {
  valueOf(): boolean;
}
interface BigInt {
  valueOf(): bigint;
}
interface Symbol {
  readonly description: string | undefined;
}
interface RegExp {
  test(text: string): boolean;
}
interface TemplateStringsArray extends ReadonlyArray<string> {
  readonly raw: readonly string[];
}
declare var String: { (value?: any): string; readonly prototype: String } & Foreign;
declare var Number: { (value?: any): number; readonly prototype: Number } & Foreign;
declare var Boolean: { (value?: any): boolean; readonly prototype: Boolean };
declare var RegExp: { new (pattern: any, flags?: string): RegExp; (pattern: any, flags?: string): RegExp; readonly prototype: RegExp };

interface Date {
  getTime(): number;
}
interface DateConstructor {
  new (...parts: any[]): Date;
  now(): number;
  readonly prototype: Date;
}
declare var Date: DateConstructor;

interface Error {
  name: string;
  message: string;
  stack?: string;
  cause?: unknown;
}
interface ErrorConstructor {
  new (message?: string, options?: any): Error;
  (message?: string, options?: any): Error;
  readonly prototype: Error;
}
declare var Error: ErrorConstructor;

interface JSON {
  parse(text: string, revive?: (key: string, value: any) => any): any;
  stringify(value: any, replace?: any, indent?: any): string;
}
declare var JSON: JSON;
declare var Proxy: { new <Target extends object>(target: Target, handler: any): Target };
declare function structuredClone<Value>(value: Value, options?: any): Value;
interface Window extends Foreign {}
declare var window: Window & typeof globalThis;
declare var self: Window & typeof globalThis;

type IteratorResult<Item, Last = any> = { done?: false; value: Item } | { done: true; value: Last };
interface Iterator<Item, Last = any, Sent = any> {
  next(sent?: Sent): IteratorResult<Item, Last>;
}
interface Iterable<Item, Last = any, Sent = any> {
  [Symbol.iterator](): Iterator<Item, Last, Sent>;
}
interface IterableIterator<Item, Last = undefined, Sent = any> extends Iterator<Item, Last, Sent> {
  [Symbol.iterator](): IterableIterator<Item, Last, Sent>;
  map<Result>(change: (item: Item, at: number) => Result): IterableIterator<Result>;
  filter(test: (item: Item, at: number) => unknown): IterableIterator<Item>;
  find(test: (item: Item, at: number) => unknown): Item | undefined;
  forEach(visit: (item: Item, at: number) => void): void;
  toArray(): Item[];
}
interface Generator<Item = unknown, Last = any, Sent = any> extends IterableIterator<Item, Last, Sent> {}
interface AsyncIterator<Item, Last = any, Sent = any> {
  next(sent?: Sent): Promise<IteratorResult<Item, Last>>;
}
interface AsyncIterable<Item, Last = any, Sent = any> {
  [Symbol.asyncIterator](): AsyncIterator<Item, Last, Sent>;
}
interface AsyncIterableIterator<Item, Last = any, Sent = any> extends AsyncIterator<Item, Last, Sent> {
  [Symbol.asyncIterator](): AsyncIterableIterator<Item, Last, Sent>;
}
interface AsyncGenerator<Item = unknown, Last = any, Sent = any> extends AsyncIterableIterator<Item, Last, Sent> {}

interface ArrayLike<Item> {
  readonly length: number;
  readonly [at: number]: Item;
}
type $Visitor<Item, Result> = (item: Item, at: number, all: Item[]) => Result;
type $Flattened<Item> = Item extends ReadonlyArray<infer Inner> ? Inner : Item;
interface ReadonlyArray<Item> extends ArrayLike<Item> {
  [Symbol.iterator](): IterableIterator<Item>;
  values(): IterableIterator<Item>;
  keys(): IterableIterator<number>;
  entries(): IterableIterator<[number, Item]>;
  at(position: number): Item | undefined;
  with(position: number, item: Item): Item[];
  concat(...more: (Item | readonly Item[])[]): Item[];
  slice(start?: number, end?: number): Item[];
  join(separator?: string): string;
  includes(item: Item, from?: number): boolean;
  indexOf(item: Item, from?: number): number;
  lastIndexOf(item: Item, from?: number): number;
  forEach(visit: $Visitor<Item, void>, receiver?: any): void;
  map<Result>(change: $Visitor<Item, Result>, receiver?: any): Result[];
  flatMap<Result>(change: $Visitor<Item, Result | readonly Result[]>, receiver?: any): Result[];
  flat(depth?: number): $Flattened<Item>[];
  filter<Kept extends Item>(test: (item: Item, at: number, all: Item[]) => item is Kept, receiver?: any): Kept[];
  filter(test: $Visitor<Item, unknown>, receiver?: any): Item[];
  find<Kept extends Item>(test: (item: Item, at: number, all: Item[]) => item is Kept, receiver?: any): Kept | undefined;
  find(test: $Visitor<Item, unknown>, receiver?: any): Item | undefined;
  findLast<Kept extends Item>(test: (item: Item, at: number, all: Item[]) => item is Kept, receiver?: any): Kept | undefined;
  findLast(test: $Visitor<Item, unknown>, receiver?: any): Item | undefined;
  findIndex(test: $Visitor<Item, unknown>, receiver?: any): number;
  findLastIndex(test: $Visitor<Item, unknown>, receiver?: any): number;
  every<Kept extends Item>(test: (item: Item, at: number, all: Item[]) => item is Kept, receiver?: any): this is Kept[];
  every(test: $Visitor<Item, unknown>, receiver?: any): boolean;
  some(test: $Visitor<Item, unknown>, receiver?: any): boolean;
  reduce(step: (sum: Item, item: Item, at: number, all: Item[]) => Item, first?: Item): Item;
  reduce<Sum>(step: (sum: Sum, item: Item, at: number, all: Item[]) => Sum, first: Sum): Sum;
  reduceRight(step: (sum: Item, item: Item, at: number, all: Item[]) => Item, first?: Item): Item;
  reduceRight<Sum>(step: (sum: Sum, item: Item, at: number, all: Item[]) => Sum, first: Sum): Sum;
  toSorted(order?: (a: Item, b: Item) => number): Item[];
  toReversed(): Item[];
  toSpliced(start: number, count?: number, ...added: Item[]): Item[];
}
interface Array<Item> extends ReadonlyArray<Item> {
  push(...added: Item[]): number;
  unshift(...added: Item[]): number;
  pop(): Item | undefined;
  shift(): Item | undefined;
  splice(start: number, count?: number, ...added: Item[]): Item[];
  sort(order?: (a: Item, b: Item) => number): this;
  fill(item: Item, start?: number, end?: number): this;
  reverse(): Item[];
}
interface ArrayConstructor {
  new (length?: number): any[];
  new <Item>(length: number): Item[];
  new <Item>(...items: Item[]): Item[];
  (length?: number): any[];
  <Item>(length: number): Item[];
  isArray(value: any): value is any[];
  of<Item>(...items: Item[]): Item[];
  from<Item>(items: Iterable<Item> | ArrayLike<Item>): Item[];
  from<Item, Result>(items: Iterable<Item> | ArrayLike<Item>, change: (item: Item, at: number) => Result): Result[];
  fromAsync<Item>(items: AsyncIterable<Item> | Iterable<Item>): Promise<Awaited<Item>[]>;
  readonly prototype: any[];
}
declare var Array: ArrayConstructor;

interface ReadonlyMap<Key, Value> {
  [Symbol.iterator](): IterableIterator<[Key, Value]>;
  entries(): IterableIterator<[Key, Value]>;
  keys(): IterableIterator<Key>;
  values(): IterableIterator<Value>;
  forEach(visit: (value: Value, key: Key, all: Map<Key, Value>) => void, receiver?: any): void;
  get(key: Key): Value | undefined;
  has(key: Key): boolean;
  readonly size: number;
}
interface Map<Key, Value> extends ReadonlyMap<Key, Value> {
  set(key: Key, value: Value): this;
  delete(key: Key): boolean;
  clear(): void;
}
interface MapConstructor {
  new <Key = any, Value = any>(entries?: Iterable<readonly [Key, Value]> | null): Map<Key, Value>;
  groupBy<Key, Item>(items: Iterable<Item>, keyOf: (item: Item, at: number) => Key): Map<Key, Item[]>;
  readonly prototype: Map<any, any>;
}
declare var Map: MapConstructor;
interface WeakMap<Key, Value> {
  get(key: Key): Value | undefined;
  has(key: Key): boolean;
  set(key: Key, value: Value): this;
  delete(key: Key): boolean;
}
declare var WeakMap: { new <Key = object, Value = any>(entries?: Iterable<readonly [Key, Value]> | null): WeakMap<Key, Value> };

interface ReadonlySet<Item> {
  [Symbol.iterator](): IterableIterator<Item>;
  entries(): IterableIterator<[Item, Item]>;
  keys(): IterableIterator<Item>;
  values(): IterableIterator<Item>;
  forEach(visit: (item: Item, again: Item, all: Set<Item>) => void, receiver?: any): void;
  has(item: Item): boolean;
  readonly size: number;
}
interface Set<Item> extends ReadonlySet<Item> {
  add(item: Item): this;
  delete(item: Item): boolean;
  clear(): void;
}
declare var Set: { new <Item = any>(items?: Iterable<Item> | null): Set<Item>; readonly prototype: Set<any> };
interface WeakSet<Item> {
  add(item: Item): this;
  has(item: Item): boolean;
  delete(item: Item): boolean;
}
declare var WeakSet: { new <Item = object>(items?: Iterable<Item> | null): WeakSet<Item> };
interface WeakRef<Target> {
  deref(): Target | undefined;
}
declare var WeakRef: { new <Target>(target: Target): WeakRef<Target> };

type $Reaction<Given, Result> = ((given: Given) => Result | PromiseLike<Result>) | undefined | null;
interface PromiseLike<Value> {
  then<Next = Value, Rescued = never>(onValue?: $Reaction<Value, Next>, onError?: $Reaction<any, Rescued>): PromiseLike<Next | Rescued>;
}
interface Promise<Value> {
  then<Next = Value, Rescued = never>(onValue?: $Reaction<Value, Next>, onError?: $Reaction<any, Rescued>): Promise<Next | Rescued>;
  catch<Rescued = never>(onError?: $Reaction<any, Rescued>): Promise<Value | Rescued>;
  finally(onEnd?: () => void): Promise<Value>;
}
type PromiseSettledResult<Value> = { status: "fulfilled"; value: Value } | { status: "rejected"; reason: any };
type $Settle<Value> = (value: Value | PromiseLike<Value>) => void;
interface PromiseConstructor {
  new <Value>(start: (resolve: $Settle<Value>, reject: (reason?: any) => void) => void): Promise<Value>;
  resolve(): Promise<void>;
  resolve<Value>(value: Value): Promise<Awaited<Value>>;
  reject<Value = never>(reason?: any): Promise<Value>;
  all<List extends readonly unknown[]>(list: List): Promise<{ [At in keyof List]: Awaited<List[At]> }>;
  all<Item>(list: Iterable<Item>): Promise<Awaited<Item>[]>;
  allSettled<List extends readonly unknown[]>(list: List): Promise<{ [At in keyof List]: PromiseSettledResult<Awaited<List[At]>> }>;
  race<Item>(list: Iterable<Item>): Promise<Awaited<Item>>;
  any<Item>(list: Iterable<Item>): Promise<Awaited<Item>>;
  withResolvers<Value>(): { promise: Promise<Value>; resolve: $Settle<Value>; reject: (reason?: any) => void };
  readonly prototype: Promise<any>;
}
declare var Promise: PromiseConstructor;
