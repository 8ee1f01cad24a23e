//! Output files that are replaced whole or not at all.
use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::Error;

/// Writes to a temporary file beside the target, which takes its place on [`commit`](Self::commit).
///
/// Dropping it leaves an earlier file as it was. A symbolic link is followed, not replaced, and a device or
/// pipe such as `/dev/stdout` is written to directly.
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

    /// Starts the file.
    pub fn create(path: impl AsRef<Path>) -> Result<Self, Error> {
        let (path, name) = (path.as_ref(), path.as_ref().display().to_string());
        let opened = if is_stream(path) {
            OpenOptions::new().append(true).open(path).map(|file| (file, None))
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

    /// Puts the finished file in place.
    pub fn commit(mut self) -> Result<(), Error> {
        let result = self.writer.flush().and_then(|()| match self.rename {
            Some((temporary, target)) => {
                self.writer.get_ref().sync_all()?;
                Ok(temporary.persist(target)?)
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

/// A descriptor counts even when the shell has pointed it at a file, which must then stay the same file.
fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc/self/fd"].iter().any(|prefix| path.starts_with(prefix))
        || fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// Unlike `canonicalize`, this works where the file at the end does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(link) => path = path.parent().unwrap_or(Path::new("")).join(link),
            Err(_) => return Ok(path),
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
        Ok(file) => Some(file.metadata()?.permissions()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Made by `File`, so that it has a new file's usual permissions rather than a temporary one's.
    let temporary =
        tempfile::Builder::new().suffix(".part").make_in(folder, |path| File::create_new(path))?;
    if let Some(permissions) = earlier {
        temporary.as_file().set_permissions(permissions)?;
    }
    Ok(temporary)
}
