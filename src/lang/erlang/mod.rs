//! Erlang.

mod documentation;
mod excerpts;
mod layout;
mod names;
mod parse;
mod refactor;
mod rule_functions;
pub mod search;

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use serde::Deserialize;

use crate::graph::{Definition, FileGraph, LazyRules, Rules, Tree, embedded};
use crate::source::{Source, Span, word_offsets};
use crate::toolkit::paths::split_path;
use crate::traits::{Excerpts, Files, Fragments, Graphs, Layout, Marker, Project, Whereabouts};
use parse::grammars::{self, Sections};
use parse::{GRAMMAR, atoms, files, forms, guests, reparse};
use rule_functions::attributes::Attributes;
use rule_functions::{dispatch, variables};

static RULES: LazyRules = embedded!("erlang", GRAMMAR.clone(), rule_functions::FUNCTIONS);
static LOCAL_RULES: LazyRules = embedded!("erlang-local", GRAMMAR.clone(), variables::FUNCTIONS);

/// The `[erlang]` table of `xstitch.toml`.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Settings {
    /// More folders to look for headers in, relative to the root.
    include_dirs: Vec<String>,
    /// The OTP installation, in place of the one that `erl` on the PATH belongs to.
    otp_root: Option<PathBuf>,
    /// The project's own wrappers around `apply/3` and its like.
    dynamic_calls: Vec<dispatch::Signature>,
}

/// The tables of `xstitch.toml` that are Erlang's.
pub(super) const TABLES: &[&str] = &["erlang", "lint", "ad_hoc_lints"];

#[derive(Default, Deserialize)]
#[serde(default)]
struct Tables {
    erlang: Settings,
}

#[derive(Default)]
pub(super) struct Erlang {
    settings: Settings,
    table: OnceLock<Arc<dispatch::Table>>,
    last_buffer: reparse::LastBuffer,
}

impl Erlang {
    pub fn new(config: &crate::config::Config) -> crate::Result<Erlang> {
        config.tables::<search::LintTables>()?;
        Ok(Erlang { settings: config.tables::<Tables>()?.erlang, ..Erlang::default() })
    }

    fn table(&self) -> &Arc<dispatch::Table> {
        self.table.get_or_init(|| Arc::new(dispatch::Table::new(&self.settings.dynamic_calls)))
    }
}

impl crate::traits::Language for Erlang {}

impl Files for Erlang {
    fn name(&self) -> &str {
        "erlang"
    }

    fn owns(&self, file_name: &str) -> bool {
        files::module_endings().chain([".hrl", ".escript"]).any(|ending| file_name.ends_with(ending))
            || files::holds_terms(file_name)
    }

    fn owns_script(&self, first_line: &str) -> bool {
        word_offsets(first_line, "escript").next().is_some()
    }

    fn is_config(&self, file_name: &str) -> bool {
        matches!(file_name, "rebar.config" | "erlang.mk") || file_name.ends_with(".app")
    }

    fn is_dependency_dir(&self, dir: &Path, is_beside_config: bool) -> bool {
        let is_otp = |otp: &PathBuf| dir.ends_with(otp.strip_prefix(".").unwrap_or(otp)) && otp.file_name().is_some();
        layout::is_dependency_dir(dir, is_beside_config) || self.settings.otp_root.as_ref().is_some_and(is_otp)
    }

    fn marker(&self, dir: &Path, start: &Path) -> Option<Marker> {
        layout::marker(dir, start)
    }

    fn layout(&self, project: &Project<'_>) -> Box<dyn Layout> {
        Box::new(layout::Apps::new(project, &self.settings))
    }
}

impl Graphs for Erlang {
    fn rules(&self, _path: &str) -> Result<&Rules, String> {
        RULES.as_ref().map_err(Clone::clone)
    }

    fn settings_fingerprint(&self) -> u64 {
        rustc_hash::FxBuildHasher.hash_one(&self.settings.dynamic_calls)
    }

    fn parse(&self, rules: &Rules, source: &Arc<Source>, path: &str) -> Tree {
        let (whole, sections) = (Span::from(0..source.text().len()), Sections::new(path, source.text()));
        let tree = match files::holds_terms(path).then(|| parse::parse_terms(source, whole)).flatten() {
            Some(terms) => terms,
            None if grammars::is_grammar(path) => grammars::parse(source, &sections),
            None if source.is_buffer() => self.last_buffer.parse(rules.grammar(), source),
            None => parse::parse(rules.grammar(), source, whole),
        };
        guests::adopt(tree).with_facts(|tree| Attributes::new(tree, path, sections.keyword, self.table().clone()))
    }

    fn fragments(&self) -> Option<&dyn Fragments> {
        Some(self)
    }

    fn excerpts(&self) -> Option<&dyn Excerpts> {
        Some(self)
    }

    fn has_outward_references(&self) -> bool {
        true
    }

    /// `?MODULE` is searched under the module's name, which a whole file has in its `-module` line.
    fn may_mention(&self, file: Whereabouts<'_>, text: &str, name: &str) -> bool {
        atoms::may_mention(text, name)
            || files::module_of_path(file.path).is_some_and(|(module, _)| module == name) && text.contains("MODULE")
    }

    /// Only a `-define` renames; an `-import` keeps the name, and is seen only in its own module.
    fn may_alias(&self, text: &str, name: &str) -> bool {
        let mut defines = word_offsets(text, "define").filter(|&at| text[..at].trim_end().ends_with('-'));
        defines.any(|at| atoms::may_mention(&text[at..forms::end_of_form(text, at)], name))
    }

    /// A module is found by its file's name, so only one that is named otherwise counts.
    fn may_define_globals(&self, path: &str, text: &str) -> bool {
        let mut tokens = forms::tokens(text).map(|(_, token)| token).skip_while(|&token| token != "module");
        let (Some("("), Some(name)) = (tokens.nth(1), tokens.next()) else { return false };
        Some(&*atoms::unquote(name)) != split_path(path).1.strip_suffix(".erl")
    }
}

/// A fragment is a form, and holds its variables and its bare atoms.
impl Fragments for Erlang {
    fn spans(&self, source: &Source, path: &str, stored: &FileGraph) -> Vec<Span> {
        let Sections { actions: mut spans, code, .. } = Sections::new(path, source.text());
        match stored.has_syntax_error() {
            true => spans.extend(parse::recovered_forms(&GRAMMAR, source.text(), code)),
            false => spans.extend(forms::split_from(source.text(), code)),
        }
        spans
    }

    fn rules(&self) -> Option<&Rules> {
        LOCAL_RULES.as_ref().ok()
    }

    fn parse(&self, source: &Arc<Source>, path: &str, fragment: Span) -> Tree {
        if Sections::new(path, source.text()).actions.contains(&fragment) {
            return grammars::parse_actions(source, &[fragment]).finish();
        }
        let terms = files::holds_terms(path).then(|| parse::parse_terms(source, fragment)).flatten();
        terms.unwrap_or_else(|| guests::adopt(parse::parse(&GRAMMAR, source, fragment)))
    }

    fn can_use(&self, definition: &Definition) -> bool {
        definition.kind() == "module"
    }

    /// Most words that are no token are in comments.
    fn may_be_use(&self, text: &str, offset: usize) -> bool {
        !text[..offset].rsplit('\n').next().is_some_and(|line| line.trim_start().starts_with('%'))
    }
}
