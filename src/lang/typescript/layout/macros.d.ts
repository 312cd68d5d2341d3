// What the compilers of Vue and Svelte give to a component without an import.

declare function defineProps<Props>(): Props;
declare function defineProps<Options>(options: Options): $Props<Options>;
declare function withDefaults<Props>(props: Props, defaults: Partial<Props>): Props;
declare function defineModel<Value = any>(...options: any[]): Ref<Value>;
interface Ref<Value> {
  value: Value;
}
type $Props<Options> = Options extends readonly string[]
  ? { [Name in Options[number]]: any }
  : { [Name in keyof Options]: $Prop<Options[Name] extends { type: infer Type } ? Type : Options[Name]> };
type $Prop<Type> = Extract<Type, abstract new (...taken: any) => any> extends abstract new (...taken: any) => infer Made
  ? Made
  : Foreign<Type>;

declare const $state: { <Value>(first?: Value): Value; raw<Value>(first?: Value): Value; snapshot<Value>(value: Value): Value };
declare const $derived: { <Value>(value: Value): Value; by<Value>(compute: () => Value): Value };
declare function $bindable<Value>(first?: Value): Value;
declare function $props(): any;
