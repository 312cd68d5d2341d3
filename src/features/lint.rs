//! What a lint reports, in any language.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::source::{Source, Span};

/// How much a lint matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// A fault.
    #[serde(alias = "Error")]
    Error,
    /// A likely fault.
    #[serde(alias = "Warning")]
    Warning,
    /// Worth knowing.
    #[serde(alias = "information", alias = "Information")]
    Info,
    /// A matter of style; ELP's `weak`.
    #[default]
    #[serde(alias = "weak", alias = "weak_warning", alias = "weakwarning", alias = "WeakWarning")]
    Hint,
}

pub(crate) struct Lint {
    pub source: Arc<Source>,
    pub span: Span,
    pub code: String,
    pub severity: Severity,
    pub message: String,
    /// The text to put in place of the span.
    pub fix: Option<String>,
}
