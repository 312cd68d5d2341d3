//! TypeScript.

mod documentation;
mod refactor;

use super::{Language, Layout, Link, Project};
use crate::graph::Rules;

pub(super) struct TypeScript;

impl Language for TypeScript {
    fn name(&self) -> &str {
        "typescript"
    }

    fn owns(&self, _file_name: &str) -> bool {
        false
    }

    fn layout(&self, _project: &Project<'_>) -> Box<dyn Layout> {
        Box::new(TypeScript)
    }

    fn rules(&self, _path: &str) -> Result<&Rules, String> {
        Err("there are no TypeScript rules yet".into())
    }
}

impl Layout for TypeScript {
    fn link(&self, _from: &str, _symbol: &str) -> Link {
        Link::Among(Vec::new())
    }
}
