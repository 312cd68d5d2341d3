//! What the rule functions need to know about a file as a whole.

use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::Suite;
use super::dispatch::Table;
use super::{Mention, pieces};
use crate::graph::{Node, Tree};
use crate::lang::erlang::parse::atoms::unquote;
use crate::lang::erlang::parse::{files, grammars};
use crate::source::Span;

type NameAndArity = (String, usize);

pub(crate) struct Attributes {
    pub table: Arc<Table>,
    /// By the `-module` line, or else by the file's name.
    pub module: Option<String>,
    pub has_module_attribute: bool,
    pub is_grammar: bool,
    /// A config file, whose terms mean whatever the program that reads them makes of them.
    pub is_config: bool,
    /// The word of a grammar that stands for the functions generated from it.
    pub grammar_keyword: Option<Span>,
    pub suite: Suite,
    /// The macros that stand for fields in a declaration here, each with the first such record.
    field_macros: FxHashMap<String, String>,
    pub has_behaviour: bool,
    /// The functions that could hide one of the dispatch table, with their module if imported.
    pub overrides: FxHashMap<NameAndArity, Option<String>>,
    /// The rules ask several things about one token in a row.
    pub last_mention: Mutex<Option<(u32, Option<Mention>)>>,
    exports: FxHashSet<NameAndArity>,
    exported_names: FxHashSet<String>,
    exports_all: bool,
    /// The heads of the runs: the root, then each conditional directive and `-undef`.
    runs: Vec<u32>,
    /// For each `-elif`, `-else` and `-endif`, the directives that open and close its conditional.
    conditionals: FxHashMap<u32, [u32; 2]>,
    with_else: FxHashSet<u32>,
}

impl Attributes {
    pub fn new(tree: &Tree, path: &str, grammar_keyword: Option<Span>, table: Arc<Table>) -> Attributes {
        let mut attributes = Attributes {
            table,
            module: None,
            has_module_attribute: false,
            is_grammar: grammars::is_grammar(path),
            is_config: crate::lang::erlang::parse::files::holds_terms(path) && !path.ends_with(".app.src"),
            grammar_keyword,
            suite: Suite::default(),
            field_macros: FxHashMap::default(),
            has_behaviour: false,
            overrides: FxHashMap::default(),
            last_mention: Mutex::default(),
            exports: FxHashSet::default(),
            exported_names: FxHashSet::default(),
            exports_all: false,
            runs: vec![0],
            conditionals: FxHashMap::default(),
            with_else: FxHashSet::default(),
        };
        let mut open = Vec::new();
        for form in tree.root().children() {
            attributes.read(form);
            attributes.read_directive(form, &mut open);
        }
        attributes.exported_names = attributes.exports.iter().map(|(name, _)| name.clone()).collect();
        attributes.module = attributes.module.or_else(|| Some(files::module_of_path(path)?.0.into()));
        attributes.suite = Suite::new(tree, path, attributes.module.as_deref().unwrap_or_default());
        if attributes.suite.has_cases() {
            // A suite that exports everything may name any of its functions.
            let names = tree.root().children().filter_map(|form| form.field("clause")?.field("name"));
            attributes
                .exported_names
                .extend(names.filter(|_| attributes.exports_all).map(|it| unquote(it.text()).into()));
        }
        attributes
    }

    pub fn of(node: Node<'_>) -> Option<&Attributes> {
        node.tree().known_facts()
    }

    /// The head of the run that `node` is in; a directive is in the run that it starts.
    pub fn run<'a>(&self, node: Node<'a>) -> Node<'a> {
        node.tree().node(self.run_at(node.index()))
    }

    pub fn last_run<'a>(&self, tree: &'a Tree) -> Node<'a> {
        tree.node(self.run_at(u32::MAX))
    }

    /// The head of the run just before the one that `directive` starts, in the text.
    pub fn previous_run<'a>(&self, directive: Node<'a>) -> Node<'a> {
        directive.tree().node(self.run_at(directive.index().saturating_sub(1)))
    }

    /// The conditional that `directive` belongs to, if it is balanced.
    pub fn conditional<'a>(&self, directive: Node<'a>) -> Option<[Node<'a>; 2]> {
        Some(self.conditionals.get(&directive.index())?.map(|index| directive.tree().node(index)))
    }

    /// Whether the conditional that ends at `endif` has an `-else`.
    pub fn has_else(&self, endif: Node<'_>) -> bool {
        self.with_else.contains(&endif.index())
    }

    pub fn is_exported(&self, name: &str, arity: usize) -> bool {
        self.exports_all || self.exports.contains(&(name.into(), arity))
    }

    /// Whether an export list has a function of this name.
    pub fn exports_name(&self, name: &str) -> bool {
        self.exported_names.contains(name)
    }

    /// Whose the fields are that `define` declares: the record of this file that uses it, or else the macro's.
    pub fn field_owner(&self, define: Node<'_>) -> Option<String> {
        let name = define.field("lhs")?.field("name")?.text();
        Some(self.field_macros.get(name).cloned().unwrap_or_else(|| format!("?{name}")))
    }

    fn run_at(&self, index: u32) -> u32 {
        self.runs[self.runs.partition_point(|&head| head <= index) - 1]
    }

    /// `open` holds the directives so far of each unfinished conditional.
    fn read_directive<'a>(&mut self, form: Node<'a>, open: &mut Vec<Vec<Node<'a>>>) {
        match form.kind() {
            "pp_ifdef" | "pp_ifndef" | "pp_if" => open.push(vec![form]),
            "pp_elif" | "pp_else" => open.last_mut().into_iter().for_each(|directives| directives.push(form)),
            "pp_endif" if let Some(directives) = open.pop() => {
                let ends = [directives[0].index(), form.index()];
                self.conditionals
                    .extend(directives[1..].iter().chain([&form]).map(|directive| (directive.index(), ends)));
                self.with_else
                    .extend(directives.iter().any(|directive| directive.kind() == "pp_else").then_some(form.index()));
            }
            "pp_endif" | "pp_undef" => {}
            _ => return,
        }
        self.runs.push(form.index());
    }

    fn read(&mut self, form: Node<'_>) -> Option<()> {
        let text = |node: Node<'_>| unquote(node.text()).into_owned();
        let entry = |entry: Node<'_>| {
            Some((text(entry.field("fun")?), entry.field("arity")?.field("value")?.text().parse().ok()?))
        };
        match form.kind() {
            "module_attribute" => {
                (self.has_module_attribute, self.module) =
                    (true, form.field("name").filter(|name| name.kind() == "atom").map(text))
            }
            "behaviour_attribute" => self.has_behaviour = true,
            "export_attribute" => {
                // What a macro exports is known only to the graph.
                self.exports_all |= form.descendants().any(|node| node.kind() == "macro_call_expr");
                self.exports.extend(form.fields("funs").filter_map(entry))
            }
            "record_decl" if form.text().contains('?') => {
                let calls = form
                    .descendants()
                    .filter(|&it| it.kind() == "macro_call_expr" && pieces::record_of(it) == Some(form));
                for name in calls.filter_map(|call| call.field("name")) {
                    self.field_macros.entry(name.text().into()).or_insert(text(form.field("name")?));
                }
            }
            "compile_options_attribute" => {
                self.exports_all |= form.descendants().any(|node| node.kind() == "atom" && node.text() == "export_all")
            }
            "import_attribute" => {
                let module = text(form.field("module")?);
                self.overrides
                    .extend(form.fields("funs").filter_map(entry).map(|function| (function, Some(module.clone()))));
            }
            "fun_decl" => {
                let clause = form.field("clause")?;
                let name = clause.field("name").filter(|name| self.table.has(&unquote(name.text())))?;
                self.overrides.insert((text(name), clause.field("args")?.fields("args").count()), None);
            }
            _ => {}
        }
        Some(())
    }
}
