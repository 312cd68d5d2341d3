//! Looking at an index file behind SQLite's back.
//!
//! On Unix, closing any descriptor of a file drops every lock that the process holds on it,
//! SQLite's included. So a process has one descriptor for each index, which outlives its connections.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use crate::platform::identity;

static OPEN: Mutex<Vec<Weak<Handle>>> = Mutex::new(Vec::new());

pub(super) struct Handle {
    file: Mutex<File>,
    identity: Option<(u64, u64)>,
}

impl Handle {
    pub fn of(path: &Path) -> io::Result<Arc<Handle>> {
        let mut open = OPEN.lock().unwrap_or_else(PoisonError::into_inner);
        open.retain(|handle| handle.strong_count() > 0);
        let wanted = identity(&path.metadata()?);
        if let Some(known) = open.iter().filter_map(Weak::upgrade).find(|it| wanted.is_some() && it.identity == wanted)
        {
            return Ok(known);
        }
        let file = File::open(path)?;
        let handle = Arc::new(Handle { identity: identity(&file.metadata()?), file: Mutex::new(file) });
        open.push(Arc::downgrade(&handle));
        Ok(handle)
    }

    pub fn head(&self, length: u64) -> io::Result<Vec<u8>> {
        let (mut file, mut bytes) = (self.file.lock().unwrap_or_else(PoisonError::into_inner), Vec::new());
        file.rewind()?;
        Read::by_ref(&mut *file).take(length).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    pub fn is_at(&self, path: &Path) -> bool {
        path.metadata().is_ok_and(|metadata| identity(&metadata) == self.identity)
    }
}
