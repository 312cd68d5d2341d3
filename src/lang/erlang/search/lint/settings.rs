//! Where lints come from: `xstitch.toml`, ELP's `.elp_lint.toml`, and the built-in ones.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::config::{self, Config};
use crate::features::lint::Severity;
use crate::lang::erlang::search::{Macros, Parens, Pattern};
use crate::{Error, Result};

const ELP_FILE: &str = ".elp_lint.toml";
const ELP_TYPE: &str = "LintMatchSsr";
/// The fields of [`Entry`]. In ELP's file, all others are ELP's own business.
const KEYS: [&str; 10] = [
    "type",
    "name",
    "description",
    "ssr_pattern",
    "pattern_label",
    "message",
    "patterns",
    "severity",
    "macro_strategy",
    "paren_strategy",
];

#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct LintTables {
    lint: LintSettings,
    ad_hoc_lints: AdHocLints,
}

/// The `[lint]` table of `xstitch.toml`.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct LintSettings {
    /// The built-in lints to run, or `all`.
    enable: Vec<String>,
}

/// The `[ad_hoc_lints]` table of `xstitch.toml`.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct AdHocLints {
    lints: Vec<Entry>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Entry {
    r#type: Option<String>,
    name: Option<String>,
    description: Option<String>,
    ssr_pattern: Option<String>,
    severity: Severity,
    pattern_label: Option<String>,
    message: Option<String>,
    #[serde(skip_serializing)]
    patterns: Vec<Alternative>,
    macro_strategy: Option<Macros>,
    paren_strategy: Option<Parens>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Alternative {
    ssr: String,
    label: Option<String>,
    message: Option<String>,
}

#[derive(Default)]
pub(super) struct Lints {
    pub patterns: Vec<Pattern>,
    /// By pattern.
    pub reports: Vec<Report>,
}

pub(super) struct Report {
    /// The same for all patterns of one lint.
    pub lint: usize,
    pub code: String,
    pub severity: Severity,
    pub message: String,
}

/// The name and the description of each lint that comes with xstitch. None runs unless it is enabled.
pub fn built_in_lints() -> Vec<(String, String)> {
    built_in().into_iter().filter_map(|entry| entry.name.zip(entry.description)).collect()
}

/// `patterns` as lints, in the TOML that `.elp_lint.toml` and `xstitch.toml` take.
pub fn lint_config(patterns: &[Pattern]) -> String {
    let tables = patterns.iter().map(|pattern| {
        let entry = Entry {
            r#type: Some(ELP_TYPE.into()),
            ssr_pattern: Some(pattern.rule().into()),
            severity: Severity::Info,
            pattern_label: pattern.label().map(String::from),
            macro_strategy: Some(pattern.macros).filter(|&macros| macros != Macros::default()),
            paren_strategy: Some(pattern.parens).filter(|&parens| parens != Parens::default()),
            ..Entry::default()
        };
        format!("[[ad_hoc_lints.lints]]\n{}", toml::to_string(&entry).unwrap_or_default())
    });
    tables.collect::<Vec<_>>().join("\n")
}

impl Lints {
    pub fn read(root: &Path, config: &Config, enable: &[String]) -> Result<Lints> {
        let (mut lints, mut built_in) = (Lints::default(), built_in());
        let config: LintTables = config.tables()?;
        let enabled = || config.lint.enable.iter().chain(enable);
        let names: Vec<&str> = built_in.iter().filter_map(|entry| entry.name.as_deref()).chain(["all"]).collect();
        if let Some(name) = enabled().find(|name| !names.contains(&name.as_str())) {
            return Err(Error::Config(format!(
                "there is no built-in lint `{name}`; enable any of {}",
                names.join(", ")
            )));
        }
        built_in.retain(|entry| enabled().any(|name| name == "all" || Some(name) == entry.name.as_ref()));
        let elp = elp_entries(root)?;
        for (file, entries) in
            [(config::FILE_NAME, &config.ad_hoc_lints.lints), (ELP_FILE, &elp), ("built-in", &built_in)]
        {
            for (entry, number) in entries.iter().zip(1..) {
                lints.add(entry).map_err(|error| Error::Config(format!("{file}: lint {number}: {error}")))?;
            }
        }
        Ok(lints)
    }

    fn add(&mut self, entry: &Entry) -> Result<()> {
        if entry.r#type.as_ref().is_some_and(|kind| kind != ELP_TYPE) {
            return Err(Error::Config(format!("`type` must be \"{ELP_TYPE}\"")));
        } else if entry.ssr_pattern.is_some() != entry.patterns.is_empty() {
            return Err(Error::Config("it needs either `ssr_pattern` or `patterns`".into()));
        }
        let lint = self.patterns.len();
        let single = entry.ssr_pattern.iter().map(|text| (text, &None, &None));
        for (text, label, message) in
            single.chain(entry.patterns.iter().map(|one| (&one.ssr, &one.label, &one.message)))
        {
            let mut pattern =
                Pattern::new(text, entry.macro_strategy.unwrap_or_default(), entry.paren_strategy.unwrap_or_default())?;
            pattern.label = label.as_deref().or(entry.pattern_label.as_deref()).map(Into::into).or(pattern.label);
            let message = [message, &entry.message, &entry.description].into_iter().find_map(Option::clone);
            self.reports.push(Report {
                lint,
                code: entry.name.as_deref().or(pattern.label()).unwrap_or("ssr-match").into(),
                severity: entry.severity,
                message: message.unwrap_or_else(|| format!("matches {}", pattern.rule())),
            });
            self.patterns.push(pattern);
        }
        Ok(())
    }
}

fn built_in() -> Vec<Entry> {
    toml::from_str::<AdHocLints>(include_str!("built_in.toml")).unwrap_or_default().lints
}

fn elp_entries(root: &Path) -> Result<Vec<Entry>> {
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct File {
        ad_hoc_lints: Section,
    }
    #[derive(Default, Deserialize)]
    #[serde(default)]
    struct Section {
        lints: Vec<toml::Table>,
    }
    let tables = config::read_toml::<File>(&root.join(ELP_FILE))?.ad_hoc_lints.lints.into_iter();
    let tables = tables.filter(|table| table.get("type").is_none_or(|kind| kind.as_str() == Some(ELP_TYPE)));
    let entries = tables.zip(1..).map(|(mut table, number)| {
        table.retain(|key, _| KEYS.contains(&key));
        table
            .try_into()
            .map_err(|error: toml::de::Error| Error::Config(format!("{ELP_FILE}: lint {number}: {}", error.message())))
    });
    entries.collect()
}
