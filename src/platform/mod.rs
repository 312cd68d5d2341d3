//! All that differs between Linux, macOS and Windows.
//!
//! What is only a matter of spelling takes a `System`, so that it is tested everywhere for all three.
//! The few public items are for the `xstitch` binary, and are no part of the library's interface.

mod files;
mod paths;
mod process;

pub use files::{RealPath, replace};
pub(crate) use files::{
    change_marks, identity, is_miscased, is_on_network, keep_owner, lock_folder, real_as_far_as_it_exists, remove, seal,
};
pub use paths::spelled;
pub(crate) use process::is_running;
pub use process::{on_deep_stack, use_small_pages};

/// Any other Unix counts as Linux.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum System {
    Linux,
    MacOs,
    Windows,
}

pub(crate) const HOST: System = match (cfg!(windows), cfg!(target_vendor = "apple")) {
    (true, _) => System::Windows,
    (_, true) => System::MacOs,
    _ => System::Linux,
};

impl System {
    /// Whether its usual file system takes `a.ts` and `A.ts` for one file.
    pub fn ignores_case(self) -> bool {
        self != System::Linux
    }

    /// Whether the changes in all watched folders come in one queue, so that a marker file can flush them.
    /// Windows has a queue for each folder, and macOS promises no order.
    pub fn reports_changes_in_order(self) -> bool {
        self == System::Linux
    }

    pub fn c_compiler(self) -> &'static str {
        if self == System::Windows { "gcc" } else { "cc" }
    }

    pub fn cpp_library(self) -> &'static str {
        if self == System::MacOs { "-lc++" } else { "-lstdc++" }
    }

    /// Where programs are installed, each in a folder of its own.
    pub fn installation_folders(self) -> &'static [&'static str] {
        match self {
            System::Linux => &["/usr/lib", "/usr/lib64", "/usr/local/lib"],
            System::MacOs => &["/opt/homebrew/lib", "/usr/local/lib", "/opt/local/lib"],
            System::Windows => &["C:/Program Files"],
        }
    }
}
