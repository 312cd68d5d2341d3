//! Looking at an index file behind SQLite's back.
//!
//! On Unix, closing any descriptor of a file drops every lock that the process holds on it,
//! SQLite's included. So a process has one descriptor for each index, which outlives its connections.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek};
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError, Weak};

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

#[cfg(unix)]
fn identity(metadata: &Metadata) -> Option<(u64, u64)> {
    use std::os::unix::fs::MetadataExt;
    Some((metadata.dev(), metadata.ino()))
}

/// Elsewhere a lock belongs to its descriptor, and an open file cannot be replaced.
#[cfg(not(unix))]
fn identity(_metadata: &Metadata) -> Option<(u64, u64)> {
    None
}

/// Whether other machines may share `folder`.
#[cfg(target_os = "linux")]
pub(super) fn is_on_network(folder: &Path) -> bool {
    use std::os::unix::ffi::OsStrExt;
    let Ok(path) = std::ffi::CString::new(folder.as_os_str().as_bytes()) else { return false };
    // SAFETY: all zeroes is a valid `statfs`, and both pointers outlive the call.
    let kind = unsafe {
        let mut about: libc::statfs = std::mem::zeroed();
        (libc::statfs(path.as_ptr(), &mut about) == 0).then_some(about.f_type as u32)
    };
    // From statfs(2): NFS, SMB, CIFS, SMB2, 9P, AFS, Coda, Ceph, OCFS2, GFS2, Lustre, and FUSE, which sshfs is.
    let shared = [
        0x6969,
        0x517B,
        0xFF53_4D42,
        0xFE53_4D42,
        0x0102_1997,
        0x5346_414F,
        0x7375_7245,
        0x00C3_6400,
        0x7461_636F,
        0x0116_1970,
        0x0BD0_0BD0,
        0x6573_5546,
    ];
    kind.is_some_and(|kind| shared.contains(&kind))
}

/// Elsewhere SQLite's own refusal of the log has to tell.
#[cfg(not(target_os = "linux"))]
pub(super) fn is_on_network(folder: &Path) -> bool {
    folder.to_str().is_some_and(|path| path.starts_with(r"\\?\UNC\"))
}
