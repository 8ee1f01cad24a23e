//! Output files that are replaced whole or not at all.
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// Writes to a temporary file beside the target, which takes its place on [`commit`](Self::commit).
///
/// Dropping it leaves an earlier file as it was. A symbolic link is followed, not replaced, and a device or
/// pipe is written to directly. So is `/dev/stdout`, wherever the shell has pointed it.
#[derive(Debug)]
pub struct AtomicFile {
    name: String,
    writer: BufWriter<File>,
    rename: Option<(tempfile::TempPath, PathBuf)>,
}

impl AtomicFile {
    /// Finds out whether `path` can be written, and changes nothing. Call it before a long solve.
    pub fn check(path: impl AsRef<Path>) -> Result<(), Error> {
        // Opening a named pipe would wait for its reader, and closing it would end that reader's input.
        if is_stream(path.as_ref()) { Ok(()) } else { Self::create(path).map(drop) }
    }

    /// Whether `path` is a name of this process's standard output, such as `/dev/stdout`.
    pub fn is_standard_output(path: impl AsRef<Path>) -> bool {
        same_stream(path.as_ref(), io::stdout()).is_some()
    }

    /// Starts the file.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        let opened = if is_stream(path) {
            open_stream(path).map(|file| (file, None))
        } else {
            follow_links(path).and_then(|target| {
                let (file, temporary) = temporary_beside(&target)?.into_parts();
                Ok((file, Some((temporary, target))))
            })
        };
        match opened {
            Ok((file, rename)) => Ok(Self { name, writer: BufWriter::with_capacity(1 << 16, file), rename }),
            Err(cause) => Err(Error::OutputPath { name, cause }),
        }
    }

    /// Where the file is until it is committed. A process that ends without dropping it should remove this.
    pub fn temporary_path(&self) -> Option<&Path> {
        self.rename.as_ref().map(|(temporary, _)| temporary.as_ref())
    }

    /// Puts the finished file in place. If only that last step fails, the error says where the file was kept.
    pub fn commit(mut self) -> Result<(), Error> {
        let result = self.writer.flush().and_then(|()| match self.rename {
            Some((temporary, target)) => {
                self.writer.get_ref().sync_all()?;
                temporary.persist(target).map_err(keep_finished)
            }
            None => Ok(()),
        });
        result.map_err(|cause| Error::Write { name: self.name, cause })
    }
}

impl Write for AtomicFile {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

fn keep_finished(tempfile::PathPersistError { error, path }: tempfile::PathPersistError) -> io::Error {
    match path.keep() {
        Ok(kept) => io::Error::new(error.kind(), format!("{error}; the finished file is {}", kept.display())),
        Err(_) => error,
    }
}

/// A descriptor counts even when the shell has pointed it at a file, which must then stay the same file.
fn is_stream(path: &Path) -> bool {
    leads_to_descriptor(path) || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

fn is_descriptor(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|prefix| path.starts_with(prefix))
}

fn leads_to_descriptor(path: &Path) -> bool {
    follow_links(path).is_ok_and(|end| is_descriptor(&end))
}

/// Opening a standard stream by its name fails for a socket. For a file it gives a second position, so that
/// what is written through one overwrites what was written through the other.
fn open_stream(path: &Path) -> io::Result<File> {
    let standard = same_stream(path, io::stdout()).or_else(|| same_stream(path, io::stderr()));
    standard.map_or_else(|| OpenOptions::new().append(true).open(path), Ok)
}

/// A copy of the descriptor of `stream`, if `path` names a descriptor that leads to the same place.
#[cfg(unix)]
fn same_stream(path: &Path, stream: impl std::os::fd::AsFd) -> Option<File> {
    use std::os::unix::fs::MetadataExt;

    let named = fs::metadata(path).ok().filter(|_| leads_to_descriptor(path))?;
    let copy = File::from(stream.as_fd().try_clone_to_owned().ok()?);
    let own = copy.metadata().ok()?;
    ((own.dev(), own.ino()) == (named.dev(), named.ino())).then_some(copy)
}

#[cfg(not(unix))]
fn same_stream<S>(_: &Path, _: S) -> Option<File> {
    None
}

/// Unlike `canonicalize`, this works where the file at the end does not exist yet. It stops at a descriptor.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(link) if !is_descriptor(&path) => path = path.parent().unwrap_or(Path::new("")).join(link),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let text = target.to_string_lossy();
    if target.is_dir() || target.file_name().is_none() || text.ends_with(std::path::is_separator) {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "it names a folder, not a file"));
    }
    // A rename would get around a read-only file's protection, so ask for leave to write it first.
    let earlier = match OpenOptions::new().write(true).open(target) {
        Ok(file) => Some(file.metadata()?),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made by `File`, so that it has a new file's usual permissions rather than a temporary one's.
    let temporary =
        tempfile::Builder::new().suffix(".part").make_in(folder, |path| File::create_new(path))?;
    if let Some(earlier) = earlier {
        #[cfg(unix)]
        sticky::check(&fs::metadata(folder)?, &earlier, &temporary.as_file().metadata()?)?;
        temporary.as_file().set_permissions(earlier.permissions())?;
    }
    Ok(temporary)
}

/// In a sticky folder, such as `/tmp`, leave to write a file is not leave to replace it.
#[cfg(unix)]
mod sticky {
    use std::fs::Metadata;
    use std::io;
    use std::os::unix::fs::MetadataExt;

    const STICKY: u32 = 0o1000;
    const ROOT: u32 = 0;

    /// The owner of `new`, which this process has just made, is the user.
    pub fn check(folder: &Metadata, earlier: &Metadata, new: &Metadata) -> io::Result<()> {
        if may_replace(new.uid(), earlier.uid(), folder.uid(), folder.mode()) {
            return Ok(());
        }
        let cause = "it is another user's file, in a folder where only a file's owner may replace it";
        Err(io::Error::new(io::ErrorKind::PermissionDenied, cause))
    }

    fn may_replace(user: u32, file_owner: u32, folder_owner: u32, folder_mode: u32) -> bool {
        folder_mode & STICKY == 0 || [ROOT, file_owner, folder_owner].contains(&user)
    }

    #[test]
    fn only_an_owner_or_root_may_replace_a_file_in_a_sticky_folder() {
        assert_eq!([0, 1, 2, 3].map(|user| may_replace(user, 1, 2, 0o1777)), [true, true, true, false]);
        assert!(may_replace(3, 1, 2, 0o777));
    }
}
