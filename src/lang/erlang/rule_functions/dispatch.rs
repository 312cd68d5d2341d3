//! The table of functions whose literal arguments name a module, a function or a record.

use rustc_hash::FxHashMap;
use serde::Deserialize;

use crate::lang::erlang::parse::atoms::unquote;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Parameter {
    Module,
    Function,
    Arguments,
    Arity,
    /// An arity, a list of arguments, a fun, or a list of clauses `{Arguments, Result}`.
    Mock,
    Mfa,
    Record,
    Other,
}

/// Written as `rpc:call(_, M, F, Args)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Signature {
    module: String,
    function: String,
    pub(crate) parameters: Vec<Parameter>,
}

impl TryFrom<String> for Signature {
    type Error = String;

    fn try_from(text: String) -> Result<Signature, String> {
        let malformed = || format!("`{text}` is not of the form `module:function(_, M, F, Args)`");
        let (callee, parameters) =
            text.trim().strip_suffix(')').and_then(|text| text.split_once('(')).ok_or_else(malformed)?;
        let (module, function) = callee.split_once(':').ok_or_else(malformed)?;
        let parameters = parameters.split(',').map(|parameter| match parameter.trim() {
            "M" => Ok(Parameter::Module),
            "F" => Ok(Parameter::Function),
            "Args" => Ok(Parameter::Arguments),
            "Arity" => Ok(Parameter::Arity),
            "Mock" => Ok(Parameter::Mock),
            "MFA" => Ok(Parameter::Mfa),
            "Record" => Ok(Parameter::Record),
            other if other.starts_with('_') => Ok(Parameter::Other),
            other => Err(format!("`{other}` in `{text}` is not one of M, F, Args, Arity, Mock, MFA, Record and _")),
        });
        Ok(Signature {
            module: unquote(module.trim()).into(),
            function: unquote(function.trim()).into(),
            parameters: parameters.collect::<Result<_, _>>()?,
        })
    }
}

/// Signatures by function name.
pub(crate) struct Table(FxHashMap<String, Vec<Signature>>);

impl Table {
    pub fn new(own: &[Signature]) -> Table {
        let lines = include_str!("dispatch.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        let mut table: FxHashMap<String, Vec<Signature>> = FxHashMap::default();
        for signature in own.iter().cloned().chain(lines.filter_map(|line| line.to_owned().try_into().ok())) {
            table.entry(signature.function.clone()).or_default().push(signature);
        }
        Table(table)
    }

    pub fn has(&self, function: &str) -> bool {
        self.0.contains_key(function)
    }

    /// One arity can have several, as `rpc:multicall/4` has.
    pub fn signatures<'a>(&'a self, module: &str, function: &str, arity: usize) -> impl Iterator<Item = &'a Signature> {
        self.0
            .get(function)
            .into_iter()
            .flatten()
            .filter(move |known| known.module == module && known.parameters.len() == arity)
    }
}
