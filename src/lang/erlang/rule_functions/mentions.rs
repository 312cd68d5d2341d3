//! Tells what an atom, or a macro in its place, names where it stands.

use super::attributes::Attributes;
use super::dispatch::Parameter;
use super::pieces;
use super::places::{Context, context, is_name, macro_parameter, may_name, qualifier};
pub(super) use super::{Mention, Namespace};
use crate::graph::Node;
use crate::lang::erlang::parse::atoms::unquote;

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
    let is_known = if token.kind() == "var" { may_name } else { is_name };
    let found =
        read_any_mention(token).filter(|it| it.qualifier.is_none_or(|index| is_known(token.tree().node(index))))?;
    Some(if Attributes::of(token)?.is_config { Mention { role: "fuzzy", ..found } } else { found })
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
        ("internal_fun" | "external_fun", "fun") if is_link(site) => {
            let namespace = match token.tree().source().text()[..site.span().start as usize].rsplit('`').next()? {
                "t:" => Namespace::Type,
                "c:" => Namespace::Callback,
                _ => Namespace::Function,
            };
            Mention { namespace, ..function(written_arity(), module(), "other") }
        }
        ("internal_fun" | "external_fun", "fun") => {
            let role = if written_arity().is_some() { "direct" } else { "fuzzy" };
            Mention { is_call: true, ..function(written_arity(), module(), role) }
        }
        ("function_clause", "name") => function(Some(site.field("args")?.fields("args").count()), None, "other"),
        ("type_name", "name") => {
            let arity = site.field("args").filter(|args| !args.span().is_empty())?.fields("args").count();
            Mention { namespace: Namespace::Type, ..function(Some(arity), None, "other") }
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
        // Nobody divides an atom, so it is an entry for a macro to put in some list.
        ("binary_op_expr", "lhs") if is_entry(site) && is_passed_entry(site) => {
            function(Some(integer(site.field("rhs")?)?), None, "other")
        }
        ("binary_op_expr", "lhs") if is_entry(site) => listed(site, site.field("rhs")?, None)?,
        ("tuple", _) => in_tuple(token, site)?,
        ("expr_args", _) => dispatched(token)?,
        _ => return None,
    })
}

/// Whether it is `name/arity`, or a division that looks the same.
fn is_entry(operation: Node<'_>) -> bool {
    operation.field("lhs").and_then(Node::next_sibling).is_some_and(|operator| operator.kind() == "/")
}

/// Whether an entry is an argument of a macro that is a form, or a macro's body makes it of its own argument.
fn is_passed_entry(entry: Node<'_>) -> bool {
    pieces::is_in_form(entry)
        || entry.field("lhs").is_some_and(|it| it.kind() == "var") && pieces::part_of(entry).is_some()
}

/// Whether a `fun` is what parsing made of a link in a doc string.
fn is_link(fun: Node<'_>) -> bool {
    fun.parent().is_some_and(|holder| holder.kind() == "string")
}

/// The role of a token that names a module.
pub(crate) fn module_role(token: Node<'_>) -> Option<&'static str> {
    let role = module_role_in_code(token)?;
    Some(if Attributes::of(token)?.is_config { "fuzzy" } else { role })
}

fn module_role_in_code(token: Node<'_>) -> Option<&'static str> {
    let site = token.parent().filter(|_| may_name(token))?;
    match (site.kind(), token.field_name()) {
        ("paren_expr", _) => {
            let holder = site.ancestors().find(|it| it.kind() != "paren_expr")?;
            (holder.kind() == "remote_module").then_some("direct")
        }
        ("module", "name") if is_link(site.parent()?) => Some("other"),
        ("list", _) if site.parent()?.kind() == "expr_args" => {
            let is_mocked = qualifier(site.ancestors().nth(1)?)?.text() == "meck";
            (is_mocked && parameter(site)?.0 == Parameter::Module).then_some("direct")
        }
        ("remote_module", "module") | ("module", "name") | ("behaviour_attribute", "name") => Some("direct"),
        ("import_attribute" | "import_record_attribute", "module") => Some("other"),
        ("expr_args", _) => (parameter(token)?.0 == Parameter::Module).then_some("direct"),
        ("tuple", _) if site.field("expr") == Some(token) => match site.fields("expr").nth(1)? {
            _ if is_application_callback(site) => Some("direct"),
            second if may_name(second) => in_tuple(second, site)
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

/// The module that stands with the name of a native record, as in `#m:r{}` and `is_record(X, m, r)`.
pub(crate) fn record_qualifier(name: Node<'_>) -> Option<Node<'_>> {
    let module = match name.parent()? {
        args if args.kind() == "expr_args" => argument(name, Parameter::Module),
        list if list.kind() == "import_record_names" => list.parent()?.field("module"),
        site => site.field("module")?.field("name"),
    };
    module.filter(|&module| is_name(module))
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
            ("map_field", _) if attribute.field("key")?.text() == "equiv" => Namespace::Function,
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
    let args = third.filter(|_| token == second && may_name(first) && elements.next().is_none())?;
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
    parameter(token).filter(|(parameter, _)| *parameter == Parameter::Function && token.text() != "'_'")?;
    let argument = |wanted| argument(token, wanted);
    let (arguments, mock) = (argument(Parameter::Arguments), argument(Parameter::Mock));
    let arity = arguments.and_then(list_length).or(argument(Parameter::Arity).and_then(integer));
    let arity = arity.or(mock.and_then(mocked_arity));
    Some(Mention {
        namespace: Namespace::Function,
        arity,
        qualifier: argument(Parameter::Module).map(Node::index),
        role: if arity.is_some() || mock.is_some() { "direct" } else { "fuzzy" },
        is_call: arguments.is_some(),
    })
}

fn mocked_arity(mock: Node<'_>) -> Option<usize> {
    // Only where nothing follows can a list be one of clauses: `meck:expect(m, f, [{[x], 1}])`.
    let takes_clauses = || {
        let call = mock.ancestors().nth(1).and_then(|call| call.field("expr"));
        call.is_some_and(|name| name.text() == "expect") && !mock.following().any(|it| it.field_name() == "args")
    };
    match mock.kind() {
        "anonymous_fun" => Some(mock.field("clauses")?.field("args")?.fields("args").count()),
        "internal_fun" | "external_fun" => integer(mock.field("arity")?.field("value")?),
        "list" if takes_clauses() => mock.field("exprs")?.field("expr").and_then(|it| list_length(it).or(integer(it))),
        _ => list_length(mock).or(integer(mock)),
    }
}

/// The argument that the dispatch table gives this part, in the call that `sibling` is an argument of.
fn argument(sibling: Node<'_>, wanted: Parameter) -> Option<Node<'_>> {
    let position = parameter(sibling)?.1.iter().position(|parameter| *parameter == wanted)?;
    sibling.parent()?.fields("args").nth(position)
}

/// The macro's parameter that holds the arguments for the function that `token` names.
pub(crate) fn arguments_parameter(token: Node<'_>) -> Option<Node<'_>> {
    let arguments = match token.parent()? {
        tuple if tuple.kind() == "tuple" => tuple.fields("expr").nth(2),
        _ => argument(token, Parameter::Arguments).or_else(|| argument(token, Parameter::Mock)),
    };
    macro_parameter(arguments?)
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
            Parameter::Module | Parameter::Function => may_name(**argument),
            Parameter::Record => argument.kind() == "atom",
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
