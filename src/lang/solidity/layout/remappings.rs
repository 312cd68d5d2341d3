//! What one folder's `remappings.txt` and `foundry.toml` say.

use std::path::Path;

use serde::Deserialize;

use crate::source::Source;
use crate::toolkit::paths::join_path;

pub(super) const FOUNDRY: &str = "foundry.toml";
pub(super) const REMAPPINGS: &str = "remappings.txt";

/// Something in a config file that cannot be used.
pub(super) struct Fault {
    pub file: &'static str,
    pub line: Option<u32>,
    pub message: String,
}

#[derive(Default)]
pub(super) struct Setup {
    /// Whether the folder has either file.
    pub exists: bool,
    pub sources: String,
    pub include_paths: Vec<String>,
    libraries: Vec<String>,
    is_foundry: bool,
    remappings: Vec<Remapping>,
}

/// `context:prefix=target`
struct Remapping {
    context: String,
    prefix: String,
    target: String,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Foundry {
    profile: Profiles,
    /// Where early versions had the default profile.
    default: Option<Profile>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Profiles {
    default: Option<Profile>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Profile {
    src: Option<String>,
    libs: Option<Vec<String>>,
    remappings: Vec<String>,
    include_paths: Vec<String>,
}

impl Setup {
    pub fn read(folder: &Path, warn: &mut dyn FnMut(Fault)) -> Setup {
        let mut read = |file| match Source::read(&folder.join(file)) {
            Ok((source, _)) => Some(source),
            Err(error) if error.is_missing() => None,
            Err(error) => {
                warn(Fault { file, line: None, message: error.to_string() });
                None
            }
        };
        let (listed, foundry) = (read(REMAPPINGS), read(FOUNDRY));
        let profile = foundry.as_ref().and_then(|source| match toml::from_str::<Foundry>(source.text()) {
            Ok(config) => config.profile.default.or(config.default),
            Err(error) => {
                let line = error.span().map(|span| source.position(span.start as u32).line);
                warn(Fault { file: FOUNDRY, line, message: format!("{}; its settings are ignored", error.message()) });
                None
            }
        });
        let profile = profile.unwrap_or_default();
        let lines = listed.iter().flat_map(|source| source.text().lines().zip(1..));
        let lines = lines.map(|(text, line)| (REMAPPINGS, Some(line), text.trim()));
        let entries = lines.chain(profile.remappings.iter().map(|text| (FOUNDRY, None, text.trim())));
        let mut remappings = Vec::new();
        for (file, line, text) in entries.filter(|(.., text)| !text.is_empty() && !text.starts_with('#')) {
            match Remapping::read(text) {
                Some(remapping) => remappings.push(remapping),
                None => warn(Fault { file, line, message: format!("`{text}` is not `[context:]prefix=target`") }),
            }
        }
        Setup {
            exists: listed.is_some() || foundry.is_some(),
            sources: profile.src.unwrap_or("src".into()),
            include_paths: profile.include_paths,
            libraries: profile.libs.unwrap_or(vec!["lib".into(), "dependencies".into()]),
            is_foundry: foundry.is_some(),
            remappings,
        }
    }

    /// Whether the subfolder `name` is one of libraries. Outside Foundry, `lib` may as well be the project's own.
    pub fn holds_dependencies(&self, name: &str) -> bool {
        let is_in = |path: &str| join_path("", path).split('/').next() == Some(name);
        self.libraries.iter().any(|library| join_path("", library) == name)
            && !is_in(&self.sources)
            && (self.is_foundry || self.remappings.iter().any(|remapping| is_in(&remapping.target)))
    }

    pub fn library_dirs(&self, folder: &str) -> Vec<String> {
        self.libraries.iter().map(|library| join_path(folder, library)).collect()
    }

    pub fn targets(&self, folder: &str) -> Vec<String> {
        self.remappings.iter().map(|remapping| join_path(folder, &remapping.target)).collect()
    }

    /// The longest context wins, then the longest prefix, then the first listed.
    pub fn remap(&self, folder: &str, importer: &str, import: &str) -> Option<String> {
        let importer = importer.strip_prefix(folder).map_or(importer, |rest| rest.trim_start_matches('/'));
        let fitting = self
            .remappings
            .iter()
            .rev()
            .filter(|remapping| importer.starts_with(&remapping.context) && import.starts_with(&remapping.prefix));
        let best = fitting.max_by_key(|remapping| (remapping.context.len(), remapping.prefix.len()))?;
        // Foundry forgives a target that lacks the prefix's closing slash.
        let slash = if best.prefix.ends_with('/') && !best.target.is_empty() { "/" } else { "" };
        Some(join_path(folder, &format!("{}{slash}{}", best.target, &import[best.prefix.len()..])))
    }
}

impl Remapping {
    fn read(text: &str) -> Option<Remapping> {
        let (from, target) = text.split_once('=')?;
        let (context, prefix) = from.split_once(':').filter(|(_, rest)| !rest.starts_with("//")).unwrap_or(("", from));
        let (context, prefix) = (context.trim_start_matches("./").into(), prefix.trim().to_owned());
        (!prefix.is_empty()).then(|| Remapping { context, prefix, target: target.trim().into() })
    }
}
