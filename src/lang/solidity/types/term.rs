//! The notation of the `info` attribute, in which the rules note types for [`crate::lang::solidity::names::choose`].
//!
//! A term is a word, `@12` for the name at that offset of the same file, or `head(term,...)`.
//! The empty term is something unknown.

// A declaration is `d(OWNER,TYPE,LABELS)`: the name that it is a member or a parameter of, its
// type, and the names of its parameters. A contract's type is the list of its bases.
pub(crate) const DECLARATION: &str = "d";

// A use is `override`, `import` or one of these. ARGUMENTS is a list, or is absent outside a call.
/// `n(,ARGUMENTS)`
pub(crate) const NAME: &str = "n";
/// `m(RECEIVER,ARGUMENTS)`
pub(crate) const MEMBER: &str = "m";
/// `o(OPERAND,ARGUMENTS)`
pub(crate) const OPERATOR: &str = "o";
/// `label(CALLEE)`: the `a` of `f({a: 1})`.
pub(crate) const LABEL: &str = "label";
/// `using(TYPE,CONTRACT)`: what a directive attaches. `*` is the empty type.
pub(crate) const USING: &str = "using";

// A type is an elementary type, a name, or one of these.
/// `array(ELEMENT,LENGTH)`, with `?` for a length that is not a literal.
pub(crate) const ARRAY: &str = "array";
/// `map(KEY,VALUE)`
pub(crate) const MAPPING: &str = "map";
/// `fn(PARAMETERS,RETURNS)`; a function with no body has a third part.
pub(crate) const FUNCTION: &str = "fn";
/// `storage(TYPE)`
pub(crate) const STORAGE: &str = "storage";
/// `var(VALUE)`
pub(crate) const INFERRED: &str = "var";

// A value is an elementary type, a name, or one of these.
/// `num(VALUE,HEX_DIGITS)`
pub(crate) const NUMBER: &str = "num";
/// `text(LENGTH)`
pub(crate) const TEXT: &str = "text";
/// `c(CALLEE)`
pub(crate) const CALL: &str = "c";
/// `i(BASE)`
pub(crate) const INDEX: &str = "i";
/// `common(VALUE,VALUE)`: the type that both convert to.
pub(crate) const COMMON: &str = "common";
/// `mobile(VALUE)`: a literal as the smallest type that holds it.
pub(crate) const MOBILE: &str = "mobile";
/// `of(TYPE)`: a value of that type.
pub(crate) const INSTANCE: &str = "of";
/// `new(TYPE)`, before its arguments.
pub(crate) const NEW: &str = "new";
/// `type(TYPE)`
pub(crate) const META: &str = "type";
/// `super(CONTRACT)`
pub(crate) const SUPER: &str = "super";
/// `inline(FIRST,LENGTH)`: `[1, 2]`.
pub(crate) const INLINE_ARRAY: &str = "inline";
/// `nth(TUPLE,INDEX)`
pub(crate) const COMPONENT: &str = "nth";

/// `(TERM,...)`
pub(crate) const LIST: &str = "";
/// `named(a(VALUE),...)`: the arguments of `f({a: 1})`.
pub(crate) const NAMED: &str = "named";

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Term<'a>(&'a str);

impl<'a> Term<'a> {
    pub fn new(text: &'a str) -> Self {
        Term(text)
    }

    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub fn head(self) -> &'a str {
        self.0.split_once('(').map_or(self.0, |(head, _)| head)
    }

    pub fn offset(self) -> Option<u32> {
        self.0.strip_prefix('@')?.parse().ok()
    }

    /// Each part is written with a comma after it, so that one empty part differs from none.
    pub fn parts(self) -> impl Iterator<Item = Term<'a>> {
        let mut rest = self.0.split_once('(').map_or("", |(_, rest)| rest);
        std::iter::from_fn(move || {
            let mut depth = 0;
            let end = rest.bytes().position(|byte| {
                depth += i32::from(byte == b'(') - i32::from(byte == b')');
                byte == b',' && depth == 0
            })?;
            let part = Term(&rest[..end]);
            rest = &rest[end + 1..];
            Some(part)
        })
    }

    pub fn part(self, index: usize) -> Term<'a> {
        self.parts().nth(index).unwrap_or_default()
    }
}

pub(crate) fn write(head: &str, parts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut text = String::with_capacity(32);
    text.extend([head, "("]);
    parts.into_iter().for_each(|part| text.extend([part.as_ref(), ","]));
    text + ")"
}
