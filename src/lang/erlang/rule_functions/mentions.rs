//! Tells what an atom, or a macro in its place, names where it stands.

use super::attributes::Attributes;
use super::dispatch::Parameter;
pub(super) use super::{Mention, Namespace};
use crate::graph::Node;
use crate::lang::erlang::parse::atoms::unquote;

/// The part of a form that a node is in.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Context {
    Code,
    Type,
    Attribute,
}

pub(crate) fn context(node: Node<'_>) -> Context {
    match node.top_level().map_or("", Node::kind) {
        "spec" | "callback" | "type_alias" | "opaque" | "nominal" => Context::Type,
        "record_decl" if node.ancestors().any(|above| above.kind() == "field_type") => Context::Type,
        "wild_attribute" | "compile_options_attribute" => Context::Attribute,
        _ => Context::Code,
    }
}

/// An atom, or a macro that could stand for one.
pub(crate) fn is_name(node: Node<'_>) -> bool {
    node.kind() == "atom" || node.kind() == "macro_call_expr" && node.field("args").is_none()
}

/// A name, or a macro's parameter, whose argument may be one.
fn may_name(node: Node<'_>) -> bool {
    is_name(node) || node.kind() == "var" && macro_parameter(node).is_some()
}

pub(crate) fn mention(token: Node<'_>) -> Option<Mention> {
    let mut last = Attributes::of(token)?.last_mention.lock().ok()?;
    match *last {
        Some((index, known)) if index == token.index() => known,
        _ => last.insert((token.index(), read_mention(token))).1,
    }
}

/// The use of a function or type whose module is an expression, as in `Module:f()`.
pub(crate) fn on_unknown_module(token: Node<'_>) -> Option<Mention> {
    let is_possible =
        matches!(token.parent()?.kind(), "call" | "external_fun" | "expr_args") && mention(token).is_none();
    is_possible.then(|| read_any_mention(token))?
}

fn read_mention(token: Node<'_>) -> Option<Mention> {
    read_any_mention(token).filter(|found| found.qualifier.is_none_or(|index| is_name(token.tree().node(index))))
}

fn read_any_mention(token: Node<'_>) -> Option<Mention> {
    let site = token.parent()?;
    let function = |arity, qualifier: Option<Node<'_>>, role| Mention {
        namespace: Namespace::Function,
        arity,
        qualifier: qualifier.map(Node::index),
        role,
        is_call: false,
    };
    let written_arity = || site.field("arity").and_then(|arity| integer(arity.field("value").unwrap_or(arity)));
    let module = || site.field("module").map(|module| module.field("name").unwrap_or(module));
    Some(match (site.kind(), token.field_name()) {
        // `?F(1)` calls whatever the macro stands for, unless the macro takes the arguments itself.
        _ if !may_name(token) => call(token, token.field("args")?)?,
        ("call", "expr") => call(site, site.field("args")?)?,
        ("internal_fun" | "external_fun", "fun") => {
            let role = if written_arity().is_some() { "direct" } else { "fuzzy" };
            Mention { is_call: true, ..function(written_arity(), module(), role) }
        }
        ("spec", "fun") => function(Some(site.field("sigs")?.field("args")?.fields("args").count()), module(), "other"),
        ("deprecated_fa", "fun") => function(written_arity(), None, "other"),
        ("fa", "fun") => match site.parent()?.kind() {
            "export_type_attribute" => {
                Mention { namespace: Namespace::Type, ..function(written_arity(), None, "other") }
            }
            "optional_callbacks_attribute" => {
                Mention { namespace: Namespace::Callback, ..function(written_arity(), None, "other") }
            }
            "import_attribute" => function(written_arity(), site.parent()?.field("module"), "other"),
            _ => function(written_arity(), None, "other"),
        },
        ("binary_op_expr", "lhs") if token.next_sibling()?.kind() == "/" => listed(site, site.field("rhs")?, None)?,
        ("tuple", _) => in_tuple(token, site)?,
        ("expr_args", _) => dispatched(token)?,
        _ => return None,
    })
}

/// The role of a token that names a module.
pub(crate) fn module_role(token: Node<'_>) -> Option<&'static str> {
    let site = token.parent().filter(|_| may_name(token))?;
    match (site.kind(), token.field_name()) {
        ("remote_module", "module") | ("module", "name") | ("behaviour_attribute", "name") => Some("direct"),
        ("import_attribute", "module") => Some("other"),
        ("expr_args", _) => (parameter(token)?.0 == Parameter::Module).then_some("direct"),
        ("tuple", _) if site.field("expr") == Some(token) => match site.fields("expr").nth(1)? {
            _ if is_application_callback(site) => Some("direct"),
            second if is_name(second) => in_tuple(second, site)
                .filter(|found| found.qualifier.is_some())
                .map(|found| if is_start(site) { "direct" } else { found.role }),
            _ => None,
        },
        ("tuple", _) => {
            let is_transform = site.field("expr")?.text() == "parse_transform" && context(site) == Context::Attribute;
            is_transform.then_some("direct")
        }
        _ => None,
    }
}

/// Whether the token names a record outside the `#record` syntax.
pub(crate) fn names_record(token: Node<'_>) -> Option<bool> {
    Some(match token.parent().filter(|_| may_name(token))? {
        site if site.kind() == "expr_args" => parameter(token)?.0 == Parameter::Record,
        site if context(site) != Context::Attribute => false,
        site if site.kind() == "list" || site.kind() == "tuple" && site.field("expr") != Some(token) => {
            let option = if site.kind() == "list" { site.parent()? } else { site };
            option.field("expr")?.text() == "nowarn_unused_record"
        }
        _ => false,
    })
}

fn call(call: Node<'_>, args: Node<'_>) -> Option<Mention> {
    let (namespace, role, is_call) = match context(call) {
        Context::Type => (Namespace::Type, "direct", false),
        Context::Attribute => (Namespace::Function, "other", false),
        Context::Code => (Namespace::Function, "direct", true),
    };
    Some(Mention {
        namespace,
        arity: Some(args.fields("args").count()),
        qualifier: qualifier(call).map(Node::index),
        role,
        is_call,
    })
}

/// The `m` of `m:f(...)`, which parses as `m:(f(...))`.
pub(crate) fn qualifier(callee: Node<'_>) -> Option<Node<'_>> {
    let mut outermost = callee;
    // In `m:f()(...)` and `m:f()#r.field` the call is not the remote's own child.
    while outermost.field_name() == "expr" && outermost.parent()?.span().start == outermost.span().start {
        outermost = outermost.parent()?;
    }
    outermost
        .parent()
        .filter(|remote| remote.kind() == "remote" && outermost.field_name() == "fun")?
        .field("module")?
        .field("module")
}

/// An entry of an attribute such as `-compile({inline, [f/1]})` or `-on_load(init/0)`.
fn listed<'a>(entry: Node<'a>, arity: Node<'a>, qualifier: Option<Node<'a>>) -> Option<Mention> {
    let arity = Some(integer(arity).filter(|_| context(entry) == Context::Attribute)?);
    let mut above = entry.ancestors().skip_while(|node| matches!(node.kind(), "list" | "paren_expr"));
    let holder = above.next()?;
    let option = holder.field("expr").filter(|_| holder.kind() == "tuple").map_or("", Node::text);
    let attribute =
        std::iter::once(holder).chain(above).find(|node| !matches!(node.kind(), "list" | "paren_expr" | "tuple"))?;
    let namespace =
        match (attribute.kind(), attribute.field("name").and_then(|name| name.field("name")).map_or("", Node::text)) {
            ("compile_options_attribute", _) => match option {
                "nowarn_unused_type" | "nowarn_redefined_builtin_type" | "nowarn_deprecated_type" => Namespace::Type,
                "inline"
                | "nowarn_unused_function"
                | "no_auto_import"
                | "nowarn_bif_clash"
                | "nowarn_deprecated_function" => Namespace::Function,
                _ => return None,
            },
            ("wild_attribute", "dialyzer" | "on_load" | "nifs" | "ignore_xref" | "deprecated") => Namespace::Function,
            ("wild_attribute", "deprecated_type") => Namespace::Type,
            ("wild_attribute", "deprecated_callback") => Namespace::Callback,
            _ => return None,
        };
    Some(Mention { namespace, arity, qualifier: qualifier.map(Node::index), role: "other", is_call: false })
}

/// The `f` of `{m, f, Args}`, or of `{f, 1}` in an attribute.
fn in_tuple<'a>(token: Node<'a>, tuple: Node<'a>) -> Option<Mention> {
    let mut elements = tuple.fields("expr");
    let (first, second, third) = (elements.next()?, elements.next()?, elements.next());
    if token == first {
        return listed(tuple, second, None);
    }
    let args = third.filter(|_| token == second && is_name(first) && elements.next().is_none())?;
    if matches!(args.kind(), "atom" | "tuple" | "string" | "binary" | "map_expr" | "record_expr")
        || context(tuple) == Context::Type
    {
        return None;
    }
    listed(tuple, args, Some(first)).or_else(|| {
        let (arity, is_start) = (list_length(args), is_start(tuple));
        let role = if is_start && arity.is_some() { "direct" } else { "fuzzy" };
        Some(Mention {
            namespace: Namespace::Function,
            arity: arity.or(integer(args)),
            qualifier: Some(first.index()),
            role,
            is_call: role == "direct",
        })
    })
}

/// Whether an `{M, F, Args}` tuple is certain to be applied: a child's `start`, or an `MFA` parameter.
fn is_start(tuple: Node<'_>) -> bool {
    let is_restart = |node: Node<'_>| matches!(node.text(), "permanent" | "transient" | "temporary");
    let is_child_type = |node: Node<'_>| matches!(node.text(), "worker" | "supervisor");
    tuple.parent().is_some_and(|holder| match holder.kind() {
        "map_field" => holder.field("key").is_some_and(|key| key != tuple && key.text() == "start" && key.next_sibling().is_some_and(|op| op.kind() == "=>")),
        "tuple" => matches!(holder.fields("expr").take(7).collect::<Vec<_>>()[..], [_, start, restart, _, kind, _] if start == tuple && (is_restart(restart) || is_child_type(kind))),
        "expr_args" => parameter(tuple).is_some_and(|(parameter, _)| parameter == Parameter::Mfa),
        _ => false,
    })
}

/// The `{foo, []}` of `{mod, {foo, []}}` in an application resource.
fn is_application_callback(tuple: Node<'_>) -> bool {
    let tag = |node: Node<'_>, tag: &str| {
        node.kind() == "tuple" && node.field("expr").is_some_and(|first| first.text() == tag)
    };
    let mut above = tuple.ancestors();
    above.next().is_some_and(|entry| tag(entry, "mod"))
        && above.nth(1).is_some_and(|resource| tag(resource, "application"))
}

/// The function that a literal argument of `apply/3` and its like names.
fn dispatched(token: Node<'_>) -> Option<Mention> {
    let (Parameter::Function, parameters) = parameter(token)? else { return None };
    let args = token.parent()?;
    let argument = |wanted| args.fields("args").nth(parameters.iter().position(|parameter| *parameter == wanted)?);
    let arity = argument(Parameter::Arguments).and_then(list_length).or(argument(Parameter::Arity).and_then(integer));
    let role = if arity.is_some() { "direct" } else { "fuzzy" };
    Some(Mention {
        namespace: Namespace::Function,
        arity,
        qualifier: argument(Parameter::Module).map(Node::index),
        role,
        is_call: argument(Parameter::Arguments).is_some(),
    })
}

/// What the dispatch table says of an argument, with the whole signature.
fn parameter(argument: Node<'_>) -> Option<(Parameter, &[Parameter])> {
    let (attributes, args) = (Attributes::of(argument)?, argument.parent()?);
    let call = args.parent().filter(|call| call.kind() == "call")?;
    let function = call
        .field("expr")
        .filter(|name| name.kind() == "atom")
        .map(|name| unquote(name.text()))
        .filter(|name| attributes.table.has(name))?;
    let arguments: Vec<Node<'_>> = args.fields("args").collect();
    let module = match qualifier(call) {
        Some(module) if module.text() == "?MODULE" => attributes.module.as_deref()?.into(),
        Some(module) => unquote(module.text()),
        None => match attributes.overrides.get(&(function.to_string(), arguments.len())) {
            Some(imported) => imported.as_deref().or(attributes.module.as_deref())?.into(),
            None => "erlang".into(),
        },
    };
    // Of two signatures with one arity, the one that more of the arguments suit is meant.
    let fit = |parameters: &&[Parameter]| {
        let suits = |(parameter, argument): &(&Parameter, &Node<'_>)| match parameter {
            Parameter::Module | Parameter::Function => is_name(**argument),
            Parameter::Arguments => argument.kind() == "list",
            _ => false,
        };
        parameters.iter().zip(&arguments).filter(suits).count()
    };
    let parameters = attributes
        .table
        .signatures(&module, &function, arguments.len())
        .map(|signature| &*signature.parameters)
        .max_by_key(fit)?;
    let index = arguments.iter().position(|other| *other == argument)?;
    (context(call) != Context::Type).then_some((*parameters.get(index)?, parameters))
}

pub(crate) fn list_length(mut list: Node<'_>) -> Option<usize> {
    let mut length = 0;
    while list.kind() == "list" {
        length += list.fields("exprs").count();
        match list.fields("exprs").last().filter(|last| last.kind() == "pipe") {
            Some(cons) => list = cons.field("rhs")?,
            None => return Some(length),
        }
    }
    None
}

fn integer(node: Node<'_>) -> Option<usize> {
    match node.text() {
        "?FUNCTION_ARITY" => Some(enclosing_clause(node)?.field("args")?.fields("args").count()),
        text => text.parse().ok(),
    }
}

/// The atom that a token is, or that `?FUNCTION_NAME` stands for.
pub(crate) fn atom(token: Node<'_>) -> Option<Node<'_>> {
    let is_function_name = token.kind() == "macro_call_expr" && token.field("name")?.text() == "FUNCTION_NAME";
    Some(if is_function_name { enclosing_clause(token)?.field("name")? } else { token })
        .filter(|atom| atom.kind() == "atom")
}

fn enclosing_clause(node: Node<'_>) -> Option<Node<'_>> {
    node.top_level()?.field("clause").filter(|clause| clause.kind() == "function_clause")
}

/// The parameter of the enclosing `-define` that a variable token spells.
pub(crate) fn macro_parameter(token: Node<'_>) -> Option<Node<'_>> {
    let define = token.top_level().filter(|form| form.kind() == "pp_define")?;
    define.field("lhs")?.field("args")?.fields("args").find(|parameter| parameter.text() == token.text())
}
