//! Heads and doc comments in Erlang.

use super::parse::atoms::{quote, unquote};
use super::parse::forms;
use super::parse::tokens::{argument_ends, arity};
use crate::graph::{Definition, Node, Reference, Tree};
use crate::source::{Source, Span};
use crate::toolkit::comments::{declaration, excerpt, line_comment, prose, with_comments};
use crate::traits::{About, Bindings, Documentation, line_of};

impl Documentation for super::Erlang {
    fn title(&self, definition: &Definition) -> String {
        match definition.kind() {
            "function" | "type" | "callback" => format!("{}/{}", quote(definition.name()), definition.info()),
            "field" => quote(definition.name()).into(),
            _ => crate::traits::Names::label(self, "", definition),
        }
    }

    fn scip_name(&self, _path: &str) -> Option<&'static str> {
        Some("Erlang")
    }

    /// A form takes in the `-spec` and `-doc` above it.
    fn whole(&self, tree: &Tree, definition: &Definition) -> Span {
        let (name, extent) = (tree.node_at(definition.span().start), definition.extent());
        let Some(form) = name.top_level().filter(|_| !matches!(definition.kind(), "variable" | "field" | "import"))
        else {
            return with_comments(declaration(name, definition));
        };
        let belongs = |above: &Node<'_>| {
            let above = Form::new(tree.source(), above.span());
            above.is_spec_of(definition) || above.attribute("doc").is_some()
        };
        let first = form.preceding().filter(|above| above.kind() != "comment").take_while(belongs).last();
        Span { start: with_comments(first.unwrap_or(form)).start, end: extent.end.max(form.span().end) }
    }

    fn describe(&self, bindings: &mut dyn Bindings, source: &Source, definition: &Definition) -> About {
        if definition.kind() == "variable" {
            return line_of(source, definition);
        }
        if definition.kind() == "field" {
            let comment = line_comment(&source.text()[..definition.extent().start as usize], "%");
            return About { head: excerpt(source, definition.extent()), comment };
        }
        let spans = bindings.fragments(definition.file());
        let form = |index: usize| Form::new(source, spans[index]);
        let form_at = |offset: u32| {
            Some(spans.partition_point(|span| span.end <= offset))
                .filter(|&at| spans.get(at).is_some_and(|it| it.contains(offset)))
        };
        let Some(index) = form_at(definition.span().start) else { return line_of(source, definition) };
        let own = form(index);
        match definition.kind() {
            "function" => {
                let (graph, name) = (&definition.graph, definition.name());
                // Only the text is sure to have the specs that an excerpt or a syntax error keeps from the graph.
                let named: Vec<u32> = match graph.is_excerpt() || graph.has_syntax_error() {
                    true => source.text().match_indices(name).map(|(at, _)| at as u32).collect(),
                    false => Reference::named(definition.graph_id, graph, name).map(|it| it.span().start).collect(),
                };
                let mut specs: Vec<usize> = named.into_iter().filter_map(form_at).collect();
                specs.dedup();
                specs.retain(|&at| form(at).is_spec_of(definition));
                let spec = specs.iter().rfind(|&&at| at < index).or(specs.first()).copied();
                let clause = clause_head(source, definition.extent());
                let comment = documentation(form, index, spec).or_else(|| documentation(form, spec?, None));
                let head = spec.map(|spec| format!("{}\n", form(spec).code())).unwrap_or_default() + &clause;
                About { head, comment: comment.unwrap_or_default() }
            }
            "module" => {
                let attribute = (0..spans.len()).find_map(|at| form(at).string("moduledoc"));
                About { head: own.code().into(), comment: attribute.unwrap_or_else(|| own.module_comment()) }
            }
            _ => About { head: own.code().into(), comment: documentation(form, index, None).unwrap_or_default() },
        }
    }
}

struct Form<'a> {
    span: Span,
    /// The comments before it too.
    text: &'a str,
}

impl<'a> Form<'a> {
    fn new(source: &'a Source, span: Span) -> Form<'a> {
        Form { span, text: source.slice(span) }
    }

    fn split(&self) -> (&'a str, &'a str) {
        self.text.split_at(forms::tokens(self.text).next().map_or(self.text.len(), |(at, _)| at))
    }

    fn code(&self) -> &'a str {
        self.split().1
    }

    /// The tokens after `-name`, if this is that attribute.
    fn attribute(&self, name: &str) -> Option<impl Iterator<Item = &'a str> + use<'a>> {
        let mut tokens = forms::tokens(self.text).map(|(_, token)| token);
        (tokens.next()? == "-" && tokens.next()? == name).then_some(tokens)
    }

    fn is_spec_of(&self, function: &Definition) -> bool {
        let Some(tokens) = self.attribute("spec") else { return false };
        let mut tokens = tokens.skip_while(|&token| token == "(");
        let name = tokens.by_ref().take_while(|&token| token != "(").last().unwrap_or_default();
        unquote(name) == function.name()
            && argument_ends(["("].into_iter().chain(tokens))
                .is_some_and(|ends| function.info().parse() == Ok(arity(&ends)))
    }

    /// The text of `-name "…"`.
    fn string(&self, name: &str) -> Option<String> {
        let mut tokens = self.attribute(name)?.skip_while(|&token| token == "(");
        let literal = tokens.next()?;
        let literal = literal.strip_prefix('~').map_or(literal, |sigil| sigil.trim_start_matches(char::is_alphabetic));
        let text = match literal.starts_with("\"\"\"") {
            true => literal.trim_matches('"').into(),
            false => literal.strip_prefix('"')?.strip_suffix('"')?.replace("\\\"", "\"").replace("\\n", "\n"),
        };
        Some(prose(text.lines().collect()))
    }

    /// EDoc comments often stand a blank line above what they describe.
    fn comment(&self) -> Option<String> {
        // The rest of the line that the form before ends on is about that form.
        let before = self.split().0;
        let before = if self.span.start == 0 { before } else { before.split_once('\n')?.1 };
        let adjacent = line_comment(before, "%");
        let apart =
            || Some(line_comment(&format!("{}\n", before.trim_end()), "%")).filter(|text| text.contains("@doc"));
        Some(adjacent).filter(|text| !text.is_empty()).or_else(apart).map(|text| without_edoc(&text))
    }

    /// Without `@doc`, what stands above a module is most likely its licence.
    fn module_comment(&self) -> String {
        let text = line_comment(&format!("{}\n", self.split().0.trim_end()), "%");
        text.find("@doc").map(|at| without_edoc(&text[at..])).unwrap_or_default()
    }
}

/// What documents the form at `index`: a `-doc`, else a comment. Either may stand above the `spec`.
fn documentation<'a>(form: impl Fn(usize) -> Form<'a>, index: usize, spec: Option<usize>) -> Option<String> {
    let (own, belongs) = (form(index), |&at: &usize| Some(at) == spec || form(at).attribute("doc").is_some());
    let attached: Vec<Form> = (0..index).rev().take_while(belongs).map(&form).collect();
    let attribute = attached.iter().find_map(|form| form.string("doc"));
    attribute.or_else(|| attached.iter().rev().chain([&own]).find_map(|form| form.comment()))
}

fn without_edoc(comment: &str) -> String {
    let lines = comment.lines().filter(|line| line.trim() != "@end");
    let lines: Vec<&str> = lines.map(|line| line.strip_prefix("@doc").map_or(line, str::trim_start)).collect();
    lines.join("\n").trim().into()
}

/// The first clause, up to its arrow.
fn clause_head(source: &Source, function: Span) -> String {
    let arrow = forms::tokens(source.slice(function)).find(|(_, token)| *token == "->");
    excerpt(source, Span { end: arrow.map_or(function.end, |(at, _)| function.start + at as u32), ..function })
}
