//! Solidity.

mod documentation;
mod refactor;

use super::{Language, Layout, Link, Project};
use crate::graph::Rules;

pub(super) struct Solidity;

impl Language for Solidity {
    fn name(&self) -> &str {
        "solidity"
    }

    fn owns(&self, _file_name: &str) -> bool {
        false
    }

    fn layout(&self, _project: &Project<'_>) -> Box<dyn Layout> {
        Box::new(Solidity)
    }

    fn rules(&self, _path: &str) -> Result<&Rules, String> {
        Err("there are no Solidity rules yet".into())
    }
}

impl Layout for Solidity {
    fn link(&self, _from: &str, _symbol: &str) -> Link {
        Link::Among(Vec::new())
    }
}
