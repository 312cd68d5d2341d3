//! A language's rules, checked once and then compiled only when a file has to be built.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use tree_sitter::{Query, QueryCursor};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::sketch::{Opening, Sketch};
use super::{Description, Dialect, analysis, npm};
use crate::graph::rules::compile::RuleText;
use crate::graph::{Door, Grammar, Program, Rules, StockRules, Symbol};
use crate::toolkit::words::words_in;
use crate::workspace::BUILD_FINGERPRINT;

pub(super) struct Rulebook {
    pub grammar: Arc<Grammar>,
    pub sketch: Sketch,
    pub fingerprint: u64,
    /// For rules in our dialect.
    pub compiled: Option<Rules>,
    /// Whether they are stock rules that leave `package.json` to their host.
    pub expects_packages: bool,
    text: RuleText,
    stock: OnceLock<Result<StockRules, String>>,
    for_empty_file: OnceLock<Option<StockRules>>,
    /// The sketch's queries as one, with the stanza of each pattern.
    query: OnceLock<Option<(Query, Vec<usize>)>>,
}

impl Rulebook {
    pub fn new(about: &Description) -> Result<Rulebook, String> {
        let (text, language, is_stock) = (join(about), &about.grammar, about.dialect == Dialect::StackGraphs);
        // A grammar that a program gives has no version of its own, so its shape stands in for one.
        let kinds: Vec<_> = (0..language.node_kind_count() as u16).map(|id| language.node_kind_for_id(id)).collect();
        let all =
            format!("{kinds:?} {} {} {is_stock} {}", language.parse_state_count(), about.grammar_version, text.text);
        let fingerprint = xxh3_64_with_seed(all.as_bytes(), BUILD_FINGERPRINT);
        let (kept, stock) =
            (about.cache.as_ref().map(|it| it.join(format!("{fingerprint:016x}.rules"))), OnceLock::new());
        let known = kept.as_deref().and_then(recall);
        let is_new = known.is_none();
        let (sketch, program) = match known {
            Some(known) => known,
            None => {
                let parsed = text.parse(language)?;
                let found = (
                    analysis::sketch(&parsed, &text, about.dialect),
                    (!is_stock).then(|| text.lower(&parsed)).transpose()?,
                );
                stock.get_or_init(|| Ok(StockRules::new(parsed, text.clone())));
                found
            }
        };
        kept.filter(|_| is_new).inspect(|path| _ = keep(path, &sketch, &program));
        let grammar = Grammar::new(language.clone());
        let compiled = program.map(|program| Rules::link(program, grammar.clone(), &[]));
        let compiled = compiled.transpose().map_err(|cause| locate_call(&text, cause))?;
        let expects_packages = is_stock && text.text.contains(&format!("\"{}\"", npm::INTERNAL));
        let (for_empty_file, query) = Default::default();
        Ok(Rulebook { grammar, sketch, fingerprint, compiled, expects_packages, text, stock, for_empty_file, query })
    }

    pub fn stock(&self) -> Result<&StockRules, String> {
        let compile = || Ok(StockRules::new(self.text.parse(self.grammar.language())?, self.text.clone()));
        self.stock.get_or_init(compile).as_ref().map_err(Clone::clone)
    }

    /// At least the doors of the graph of `text`.
    pub fn foresee(&self, text: &str, globals: &[(String, String)]) -> Vec<Door> {
        let by_path =
            self.sketch.for_empty_file.as_ref().map_or(Some(Vec::new()), |rules| self.doors_by_path(rules, globals));
        by_path.zip(self.doors_by_text(text)).map_or(vec![Door::ANY], |(a, b)| [a, b].concat())
    }

    /// An empty file in the same place has the nodes that depend on the path alone.
    fn doors_by_path(&self, rules: &str, globals: &[(String, String)]) -> Option<Vec<Door>> {
        let rules = self.for_empty_file.get_or_init(|| {
            let mut text = RuleText::default();
            text.add("", rules);
            Some(StockRules::new(text.parse(self.grammar.language()).ok()?, text))
        });
        let graph = rules.as_ref()?.build("", globals).ok()?;
        let origins = &graph.stock.as_ref()?.origins;
        Some(graph.doors_with(|index, door, doors| {
            let (node, origin) = (&graph.nodes[index as usize], graph.strings.text(origins[index as usize]));
            let fixed = self.sketch.fixed_nodes.get(origin);
            let Opening { is_wide, literals, captures } = fixed.unwrap_or(&self.sketch.other_nodes);
            let door = if fixed.is_some() && node.node_type.pops() {
                door.then(graph.strings.symbol(node.symbol))
            } else {
                door
            };
            doors.extend((*is_wide || !captures.is_empty()).then_some(door));
            doors.extend(literals.iter().map(|literal| door.then(Symbol::of(literal))));
            fixed.is_some()
        }))
    }

    fn doors_by_text(&self, text: &str) -> Option<Vec<Door>> {
        let opening = Some(&self.sketch.opening).filter(|opening| !opening.is_wide)?;
        let door = |text: &str| Door(Symbol::of(text));
        let mut doors: Vec<Door> = opening.literals.iter().map(|literal| door(literal)).collect();
        if opening.captures.is_empty() {
            return Some(doors);
        }
        let (query, stanzas) = self
            .query
            .get_or_init(|| {
                let (stanzas, patterns): (Vec<usize>, Vec<&str>) =
                    self.sketch.queries.iter().map(|(&at, it)| (at, &**it)).unzip();
                Some((Query::new(self.grammar.language(), &patterns.join("\n")).ok()?, stanzas))
            })
            .as_ref()?;
        let tree = self.grammar.parse(text)?;
        if tree.root_node().has_error() {
            // Mending may change what a word is taken for, and whatever it leaves out could have been anything.
            doors.extend(words_in(text, 0..text.len()).map(|word| door(&text[word.range()])));
        }
        let mut cursor = QueryCursor::new();
        let mut matches = cursor.matches(query, tree.root_node(), text.as_bytes());
        while let Some(found) = streaming_iterator::StreamingIterator::next(&mut matches) {
            let stanza = *stanzas.get(found.pattern_index)?;
            let is_popped =
                |index: u32| opening.captures.contains(&(stanza, query.capture_names()[index as usize].into()));
            let popped = found.captures.iter().filter(|capture| is_popped(capture.index));
            doors.extend(popped.filter_map(|capture| text.get(capture.node.byte_range())).map(door));
        }
        Some(doors)
    }
}

/// Our dialect's rules come after `common.tsg`, less the globals that they declare themselves.
fn join(about: &Description) -> RuleText {
    let mut joined = RuleText::default();
    if about.dialect == Dialect::Xstitch {
        let words = |line: &str| line.split_whitespace().take(2).collect::<Vec<_>>().join(" ");
        let is_own = |line: &str| about.rules.iter().flat_map(|(_, text)| text.lines()).any(|own| words(own) == line);
        let common = include_str!("../../../tsg/common.tsg").lines();
        let common: Vec<&str> =
            common.map(|line| if line.starts_with("global ") && is_own(line) { "" } else { line }).collect();
        joined.add("common.tsg", &common.join("\n"));
    }
    about.rules.iter().for_each(|(name, text)| joined.add(name, text));
    joined
}

/// Adds to the complaint about an unknown function the place of its first call.
fn locate_call(text: &RuleText, cause: String) -> String {
    let call = format!("({}", cause.split('`').nth(1).unwrap_or_default());
    let found = text.text.lines().enumerate().find_map(|(row, line)| Some((row, line.split(';').next()?.find(&call)?)));
    found.map_or(cause.clone(), |(row, column)| text.point_at(tree_sitter_graph::Location { row, column }, &cause))
}

fn recall(path: &Path) -> Option<(Sketch, Option<Program>)> {
    let bytes = std::fs::read(path).ok()?;
    let (sum, data) = bytes.split_first_chunk()?;
    postcard::from_bytes(Some(data).filter(|data| xxh3_64(data) == u64::from_le_bytes(*sum))?).ok()
}

/// A file that is cut short fails its checksum, and is made again.
fn keep(path: &Path, sketch: &Sketch, program: &Option<Program>) -> Option<()> {
    let data = postcard::to_allocvec(&(sketch, program)).ok()?;
    std::fs::create_dir_all(path.parent()?).ok()?;
    std::fs::write(path, [&xxh3_64(&data).to_le_bytes()[..], &data].concat()).ok()
}
