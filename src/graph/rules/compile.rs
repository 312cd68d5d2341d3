//! Lowers rules that `tree-sitter-graph` has parsed and checked to a [`Program`].
//! The build script shares this file, so that built-in rules cost nothing at start-up.

use std::path::Path;

use tree_sitter_graph::{Location, ast};

use super::query;
use crate::graph::program::{Attribute, Callee, Expr, KNOWN_STRINGS, Program, ScopedVariable, Stanza, Statement};

/// The rule files of one language, joined, with the way back to each file's lines.
#[derive(Clone, Default)]
pub struct RuleText {
    pub text: String,
    first_rows: Vec<(usize, String)>,
}

impl RuleText {
    /// `common.tsg` and the `.tsg` files of each folder under `base`, in name order.
    pub fn read(base: &Path, folders: &[&str]) -> std::io::Result<RuleText> {
        let mut paths = vec![base.join("common.tsg")];
        for folder in folders {
            let entries = std::fs::read_dir(base.join(folder))?.map(|entry| Ok(entry?.path()));
            let mut found = entries.collect::<std::io::Result<Vec<_>>>()?;
            found.retain(|path| path.extension().is_some_and(|extension| extension == "tsg"));
            found.sort();
            paths.append(&mut found);
        }
        let mut rules = RuleText::default();
        for path in paths {
            let name = path.strip_prefix(base).unwrap_or(&path).display().to_string();
            rules.add(&name, &std::fs::read_to_string(&path)?);
        }
        Ok(rules)
    }

    pub fn add(&mut self, name: &str, text: &str) {
        self.first_rows.push((self.text.matches('\n').count(), name.into()));
        self.text.push_str(text);
        self.text.push('\n');
    }

    pub fn compile(&self, language: &tree_sitter::Language) -> Result<Program, String> {
        self.lower(&self.parse(language)?)
    }

    /// This compiles every query, which takes long.
    pub fn parse(&self, language: &tree_sitter::Language) -> Result<ast::File, String> {
        ast::File::from_str(language.clone(), &self.text).map_err(|error| self.explain(&error))
    }

    pub fn lower(&self, file: &ast::File) -> Result<Program, String> {
        let program = Program { strings: KNOWN_STRINGS.map(String::from).into(), ..Program::default() };
        let (captures, names, slots, at) = Default::default();
        let mut lowering = Lowering { file, program, captures, names, slots, at };
        for stanza in &file.stanzas {
            let (start, text) = (stanza.range.start, &self.text[self.offset(stanza.range.start)..]);
            let query = query::parse(text, &file.language).map_err(|error| self.point_at(start, &error))?;
            (lowering.captures, lowering.slots) = (query.captures.clone(), 0);
            let body = lowering.block(&stanza.statements).map_err(|error| self.point_at(lowering.at, &error))?;
            lowering.program.stanzas.push(Stanza { origin: self.origin(start), query, slots: lowering.slots, body });
        }
        Ok(lowering.program)
    }

    /// The error counts lines through all the files, and only its text tells which.
    fn explain(&self, error: &tree_sitter_graph::ParseError) -> String {
        let printed = error.display_pretty(Path::new("<rules>"), &self.text).to_string();
        let at = RuleText::place_in(&printed, "<rules>").unwrap_or_default();
        let cause = match error {
            tree_sitter_graph::ParseError::QueryError(error) if !error.message.contains('\n') => {
                format!("the grammar or the query has no such {:?}: {}", error.kind, error.message)
            }
            tree_sitter_graph::ParseError::QueryError(error) => format!("the query is invalid ({:?})", error.kind),
            _ => error.to_string().replace(&format!(" at {at}"), ""),
        };
        self.point_at(at, &cause)
    }

    /// The first `file:line:column` in a printed error.
    pub fn place_in(printed: &str, file: &str) -> Option<Location> {
        let mut numbers =
            printed.split_once(file)?.1.split(':').skip(1).map(|it| it.parse::<usize>().ok()?.checked_sub(1));
        Some(Location { row: numbers.next()??, column: numbers.next()?? })
    }

    /// `message` with the file, line and column of `at`, and that line.
    pub fn point_at(&self, at: Location, message: &str) -> String {
        let line = self.text.lines().nth(at.row).unwrap_or_default().replace('\t', " ");
        format!("{}: {message}\n  {line}\n  {}^", self.origin(at), " ".repeat(at.column))
    }

    pub fn origin(&self, Location { row, column }: Location) -> String {
        let file = self.first_rows.iter().rfind(|(first, _)| *first <= row);
        file.map_or_else(String::new, |(first, name)| format!("{name}:{}:{}", row - first + 1, column + 1))
    }

    pub fn offset(&self, at: Location) -> usize {
        let start: usize = self.text.split_inclusive('\n').take(at.row).map(str::len).sum();
        start + self.text[start..].chars().take(at.column).map(char::len_utf8).sum::<usize>()
    }
}

struct Lowering<'a> {
    file: &'a ast::File,
    program: Program,
    captures: Vec<String>,
    /// The variables in scope, innermost last: a slot, or a shorthand's argument.
    names: Vec<(&'a str, Expr)>,
    slots: u16,
    /// The statement at hand.
    at: Location,
}

impl<'a> Lowering<'a> {
    fn block(&mut self, statements: &'a [ast::Statement]) -> Result<Vec<Statement>, String> {
        let (outer, mut body) = (self.names.len(), Vec::new());
        for statement in statements {
            self.statement(statement, &mut body)?;
        }
        self.names.truncate(outer);
        Ok(body)
    }

    fn statement(&mut self, statement: &'a ast::Statement, body: &mut Vec<Statement>) -> Result<(), String> {
        use ast::Statement as S;
        self.at = match statement {
            S::DeclareImmutable(ast::DeclareImmutable { location, .. })
            | S::DeclareMutable(ast::DeclareMutable { location, .. })
            | S::Assign(ast::Assign { location, .. })
            | S::CreateGraphNode(ast::CreateGraphNode { location, .. })
            | S::AddGraphNodeAttribute(ast::AddGraphNodeAttribute { location, .. })
            | S::CreateEdge(ast::CreateEdge { location, .. })
            | S::AddEdgeAttribute(ast::AddEdgeAttribute { location, .. })
            | S::Scan(ast::Scan { location, .. })
            | S::Print(ast::Print { location, .. })
            | S::If(ast::If { location, .. })
            | S::ForIn(ast::ForIn { location, .. }) => *location,
        };
        match statement {
            S::DeclareImmutable(ast::DeclareImmutable { variable, value, .. })
            | S::DeclareMutable(ast::DeclareMutable { variable, value, .. }) => {
                let value = self.expr(value)?;
                body.push(self.declare(variable, value)?);
            }
            S::CreateGraphNode(create) => body.push(self.declare(&create.node, Expr::NewNode)?),
            S::Assign(assign) => match self.variable(&assign.variable)? {
                Expr::Slot(slot) => body.push(Statement::Let(slot, self.expr(&assign.value)?)),
                _ => return Err("only a local variable can be set".into()),
            },
            S::AddGraphNodeAttribute(add) => {
                let mut attributes = Vec::new();
                self.attributes(&add.attributes, body, &mut attributes)?;
                body.push(Statement::Attributes(self.expr(&add.node)?, attributes));
            }
            S::CreateEdge(edge) => {
                body.push(Statement::Edge {
                    from: self.expr(&edge.source)?,
                    to: self.expr(&edge.sink)?,
                    precedence: 0,
                });
            }
            // Of an edge made twice the higher precedence is kept, so the attribute is an edge too.
            S::AddEdgeAttribute(add) => match add.attributes.as_slice() {
                [ast::Attribute { name, value: ast::Expression::IntegerConstant(level) }]
                    if name.as_str() == "precedence" =>
                {
                    let precedence = u8::try_from(level.value).map_err(|_| "a precedence is at most 255")?;
                    body.push(Statement::Edge { from: self.expr(&add.source)?, to: self.expr(&add.sink)?, precedence });
                }
                _ => return Err("an edge takes one attribute, a constant `precedence`".into()),
            },
            S::If(choice) => {
                let mut arms = Vec::new();
                for arm in &choice.arms {
                    let conditions = arm.conditions.iter().map(|condition| self.condition(condition));
                    arms.push((conditions.collect::<Result<_, _>>()?, self.block(&arm.statements)?));
                }
                body.push(Statement::If(arms));
            }
            S::ForIn(each) => {
                let ast::Expression::ListLiteral(list) = &each.value else {
                    return Err("`for` takes a list literal".into());
                };
                for element in &list.elements {
                    let value = self.argument(element, body)?;
                    self.names.push((each.variable.name.as_str(), value));
                    body.append(&mut self.block(&each.statements)?);
                    self.names.pop();
                }
            }
            S::Scan(_) | S::Print(_) => return Err("`scan` and `print` are not supported: use a rule function".into()),
        }
        Ok(())
    }

    fn attributes(
        &mut self,
        written: &'a [ast::Attribute],
        body: &mut Vec<Statement>,
        expanded: &mut Vec<(Attribute, Expr)>,
    ) -> Result<(), String> {
        for ast::Attribute { name, value } in written {
            if let Some(shorthand) = self.file.shorthands.get(name) {
                let value = self.argument(value, body)?;
                self.names.push((shorthand.variable.name.as_str(), value));
                self.attributes(&shorthand.attributes, body, expanded)?;
                self.names.pop();
            } else {
                let attribute = Attribute::named(name.as_str()).ok_or(format!("unknown attribute `{name}`"))?;
                expanded.push((attribute, self.expr(value)?));
            }
        }
        Ok(())
    }

    /// An expression that can be repeated without being evaluated twice.
    fn argument(&mut self, value: &'a ast::Expression, body: &mut Vec<Statement>) -> Result<Expr, String> {
        let value = self.expr(value)?;
        if !matches!(value, Expr::Call(..) | Expr::Scoped(..) | Expr::NewNode) {
            return Ok(value);
        }
        self.slots += 1;
        body.push(Statement::Let(self.slots - 1, value));
        Ok(Expr::Slot(self.slots - 1))
    }

    fn declare(&mut self, variable: &'a ast::Variable, value: Expr) -> Result<Statement, String> {
        match variable {
            ast::Variable::Scoped(scoped) => {
                Ok(Statement::LetScoped(self.expr(&scoped.scope)?, self.scoped(scoped), value))
            }
            ast::Variable::Unscoped(local) => {
                self.names.push((local.name.as_str(), Expr::Slot(self.slots)));
                self.slots += 1;
                Ok(Statement::Let(self.slots - 1, value))
            }
        }
    }

    fn condition(&mut self, condition: &'a ast::Condition) -> Result<Expr, String> {
        let is_null = |value| Expr::Call(Callee::IsNull, vec![value]);
        Ok(match condition {
            ast::Condition::Some { value, .. } => Expr::Call(Callee::Not, vec![is_null(self.expr(value)?)]),
            ast::Condition::None { value, .. } => is_null(self.expr(value)?),
            ast::Condition::Bool { value, .. } => self.expr(value)?,
        })
    }

    fn expr(&mut self, expr: &'a ast::Expression) -> Result<Expr, String> {
        use ast::Expression as E;
        Ok(match expr {
            E::FalseLiteral => Expr::Bool(false),
            E::TrueLiteral => Expr::Bool(true),
            E::NullLiteral => Expr::Null,
            E::IntegerConstant(constant) => Expr::Int(constant.value),
            E::StringConstant(constant) => Expr::Str(index_of(&mut self.program.strings, &constant.value) as u32),
            E::Capture(capture) => {
                let index = self.captures.iter().position(|name| name == capture.name.as_str());
                Expr::Capture(index.ok_or(format!("unknown capture @{}", capture.name))? as u16)
            }
            E::Variable(variable) => self.variable(variable)?,
            E::Call(call) => {
                let callee = match call.function.as_str() {
                    "node" => return Ok(Expr::NewNode),
                    "eq" => Callee::Eq,
                    "is-null" => Callee::IsNull,
                    "not" => Callee::Not,
                    "and" => Callee::And,
                    "or" => Callee::Or,
                    "format" => Callee::Format,
                    "source-text" => Callee::SourceText,
                    name => Callee::Function(index_of(&mut self.program.functions, name) as u16),
                };
                Expr::Call(callee, call.parameters.iter().map(|value| self.expr(value)).collect::<Result<_, _>>()?)
            }
            _ => return Err("lists, sets and regex captures are not supported as values".into()),
        })
    }

    fn variable(&mut self, variable: &'a ast::Variable) -> Result<Expr, String> {
        let name = match variable {
            ast::Variable::Scoped(scoped) => {
                return Ok(Expr::Scoped(Box::new(self.expr(&scoped.scope)?), self.scoped(scoped)));
            }
            ast::Variable::Unscoped(local) => local.name.as_str(),
        };
        match (self.names.iter().rfind(|(known, _)| *known == name), name) {
            (Some((_, value)), _) => Ok(value.clone()),
            (None, "ROOT_NODE") => Ok(Expr::Root),
            (None, "JUMP_TO_SCOPE_NODE") => Ok(Expr::JumpToScope),
            (None, "FILE_PATH") => Ok(Expr::FilePath),
            (None, _) => Err(format!("unknown variable `{name}`")),
        }
    }

    fn scoped(&mut self, variable: &ast::ScopedVariable) -> u16 {
        let known = &mut self.program.scoped;
        let index = known.iter().position(|scoped| scoped.name == variable.name.as_str()).unwrap_or_else(|| {
            let inherited = self.file.inherited_variables.contains(&variable.name);
            known.push(ScopedVariable { name: variable.name.to_string(), inherited });
            known.len() - 1
        });
        index as u16
    }
}

fn index_of(table: &mut Vec<String>, text: &str) -> usize {
    table.iter().position(|known| known == text).unwrap_or_else(|| {
        table.push(text.into());
        table.len() - 1
    })
}
