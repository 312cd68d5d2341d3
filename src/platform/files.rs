//! What each system can tell of a file, and how it replaces one.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use xxhash_rust::xxh3::xxh3_64;

use super::{HOST, System};

/// Virus scanners and search indexers open a new file for a moment.
const RETRY_DELAYS: [u64; 7] = [10, 20, 40, 80, 160, 320, 640];

/// Stands in for [`Path::canonicalize`].
pub trait RealPath {
    /// Absolute, without symbolic links, in the case in which it is stored, and as a user would write it.
    fn real_path(&self) -> io::Result<PathBuf>;
}

impl RealPath for Path {
    #[expect(clippy::disallowed_methods)]
    fn real_path(&self) -> io::Result<PathBuf> {
        let real = self.canonicalize()?;
        let plain = real.to_str().filter(|_| HOST == System::Windows).map(|text| PathBuf::from(&*HOST.plain(text)));
        Ok(plain.unwrap_or(real))
    }
}

pub(crate) fn real_as_far_as_it_exists(path: &Path) -> PathBuf {
    let real = |above: &Path| {
        let (real, rest) = (above.real_path().ok()?, path.strip_prefix(above).ok()?);
        Some(real.components().chain(rest.components()).collect())
    };
    path.ancestors().find_map(real).unwrap_or_else(|| path.into())
}

/// Whether `path` leads to a file whose name is stored in another case.
pub(crate) fn is_miscased(path: &Path) -> bool {
    let is_other_case = || {
        let real = path.real_path().ok()?;
        Some(HOST.is_other_case(path.file_name()?.to_str()?, real.file_name()?.to_str()?))
    };
    HOST.ignores_case() && is_other_case() == Some(true)
}

/// Renames `from` over `to`. Windows refuses that while another program has either open, so it is tried for a second.
pub fn replace(from: &Path, to: &Path) -> io::Result<()> {
    persist(HOST, || fs::rename(from, to), std::thread::sleep)
}

/// Deletes a file, with the same patience.
pub(crate) fn remove(path: &Path) -> io::Result<()> {
    persist(HOST, || fs::remove_file(path), std::thread::sleep)
}

fn persist(
    system: System,
    mut attempt: impl FnMut() -> io::Result<()>,
    mut wait: impl FnMut(Duration),
) -> io::Result<()> {
    // Access denied, a sharing violation, or a lock violation.
    let is_held = |error: &io::Error| system == System::Windows && matches!(error.raw_os_error(), Some(5 | 32 | 33));
    let mut delays = RETRY_DELAYS.into_iter();
    loop {
        match attempt() {
            Err(error) if is_held(&error) => match delays.next() {
                Some(delay) => wait(Duration::from_millis(delay)),
                None => {
                    return Err(io::Error::new(error.kind(), format!("another program may have it open ({error})")));
                }
            },
            outcome => return outcome,
        }
    }
}

/// Keeps other processes from locking `folder`. `None` where that cannot be done.
pub(crate) fn lock_folder(folder: &Path) -> Option<File> {
    let file = match HOST {
        // It locks files only, and none may be left in the project. Its temporary folder is the user's own.
        System::Windows => {
            let name = format!("xstitch-{:016x}.lock", xxh3_64(folder.as_os_str().as_encoded_bytes()));
            File::options().write(true).create(true).truncate(false).open(std::env::temp_dir().join(name))
        }
        System::Linux | System::MacOs => File::open(folder),
    };
    file.ok().filter(|file| file.lock().is_ok())
}

#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(windows)]
pub(crate) use windows::*;

#[cfg(unix)]
mod unix {
    use std::os::unix::ffi::OsStrExt;
    use std::os::unix::fs::{MetadataExt, fchown};

    use super::*;

    /// When the file or its metadata last changed, since 1970, and a number that differs once it is replaced.
    pub(crate) fn change_marks(metadata: &Metadata) -> (Duration, u64) {
        (Duration::new(metadata.ctime().max(0) as u64, metadata.ctime_nsec() as u32), metadata.ino())
    }

    /// What tells an open file from the one that has taken its place.
    pub(crate) fn identity(metadata: &Metadata) -> Option<(u64, u64)> {
        Some((metadata.dev(), metadata.ino()))
    }

    /// A number that no copy of the file has: its inode and time of birth, which neither git nor an archive can choose.
    /// `None` if it is another user's, or the file system does not keep them.
    pub(crate) fn seal(file: &File) -> Option<u64> {
        let metadata = file.metadata().ok()?;
        let born = metadata.created().ok()?.duration_since(std::time::UNIX_EPOCH).ok()?.as_nanos() as u64;
        // SAFETY: the call takes no arguments and cannot fail.
        let is_own = metadata.uid() == unsafe { libc::geteuid() };
        (is_own && born != 0).then(|| xxh3_64(bytemuck::cast_slice(&[metadata.ino(), born])))
    }

    /// Only root may give a file away; anyone else keeps at least its group if they can.
    pub(crate) fn keep_owner(file: &File, like: &Metadata) {
        let _ = fchown(file, Some(like.uid()), Some(like.gid())).or_else(|_| fchown(file, None, Some(like.gid())));
    }

    /// Whether other machines may share `folder`.
    pub(crate) fn is_on_network(folder: &Path) -> bool {
        let Ok(path) = std::ffi::CString::new(folder.as_os_str().as_bytes()) else { return false };
        // SAFETY: all zeroes is a valid `statfs`, and both pointers outlive the call.
        let about = unsafe {
            let mut about: libc::statfs = std::mem::zeroed();
            (libc::statfs(path.as_ptr(), &mut about) == 0).then_some(about)
        };
        about.is_some_and(|about| is_shared(&about))
    }

    #[cfg(target_os = "linux")]
    fn is_shared(about: &libc::statfs) -> bool {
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
        shared.contains(&(about.f_type as u32))
    }

    #[cfg(not(target_os = "linux"))]
    fn is_shared(about: &libc::statfs) -> bool {
        about.f_flags as u64 & libc::MNT_LOCAL as u64 == 0
    }
}

/// The same functions, which [`unix`] describes.
#[cfg(windows)]
mod windows {
    use std::os::windows::fs::MetadataExt;

    use super::*;

    pub(crate) fn change_marks(metadata: &Metadata) -> (Duration, u64) {
        let modified = metadata.modified().ok().and_then(|time| time.duration_since(std::time::UNIX_EPOCH).ok());
        (modified.unwrap_or_default(), metadata.creation_time())
    }

    /// A lock belongs to its handle here, and a file that SQLite has open cannot be replaced.
    pub(crate) fn identity(_metadata: &Metadata) -> Option<(u64, u64)> {
        None
    }

    /// Any program can set the time of birth here, but not the numbers of the volume and the file.
    pub(crate) fn seal(file: &File) -> Option<u64> {
        let about = winapi_util::file::information(file).ok().filter(|about| about.file_index() != 0)?;
        Some(xxh3_64(bytemuck::cast_slice(&[about.volume_serial_number(), about.file_index()])))
    }

    /// A new file inherits the access rules of its folder.
    pub(crate) fn keep_owner(_file: &File, _like: &Metadata) {}

    /// The real path of a mapped drive is that of its share.
    pub(crate) fn is_on_network(folder: &Path) -> bool {
        crate::platform::spelled(&real_as_far_as_it_exists(folder)).starts_with("//")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How a rename ends that fails `failures` times with `code`, and how often it waited.
    fn outcome(system: System, code: i32, failures: usize) -> (Result<(), String>, usize) {
        let (mut left, mut waits) = (0..failures, 0);
        let attempt = || left.next().map_or(Ok(()), |_| Err(io::Error::from_raw_os_error(code)));
        (persist(system, attempt, |_| waits += 1).map_err(|error| error.to_string()), waits)
    }

    #[test]
    fn only_windows_waits_for_a_file_that_is_open() {
        assert_eq!(outcome(System::Windows, 32, 3), (Ok(()), 3));
        let (held, waits) = outcome(System::Windows, 5, 100);
        assert!(held.unwrap_err().starts_with("another program may have it open") && waits == RETRY_DELAYS.len());
        for (system, code) in [(System::Linux, 32), (System::MacOs, 5), (System::Windows, 2)] {
            assert!(matches!(outcome(system, code, 1), (Err(_), 0)));
        }
    }

    #[test]
    fn a_name_in_another_case_is_told_from_the_stored_one() {
        let folder = tempfile::tempdir().unwrap();
        let [stored, other] = ["tide.ts", "Tide.ts"].map(|name| folder.path().join(name));
        fs::write(&stored, "").unwrap();
        assert_eq!([is_miscased(&stored), is_miscased(&other)], [false, other.exists()]);
    }
}
