//! An output file is replaced whole or not at all.
use std::fs;
use std::io::Write;
use std::path::Path;

use hmdp_formats::AtomicFile;

fn started(path: &Path) -> AtomicFile {
    let mut file = AtomicFile::create(path).unwrap();
    file.write_all(b"new").unwrap();
    file.flush().unwrap();
    file
}

#[test]
fn only_a_commit_changes_the_folder() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.json");
    let contents = || (fs::read_to_string(&path).unwrap(), fs::read_dir(folder.path()).unwrap().count());
    fs::write(&path, "old").unwrap();
    AtomicFile::check(&path).unwrap();
    drop(started(&path));
    assert_eq!(contents(), ("old".to_owned(), 1));
    started(&path).commit().unwrap();
    assert_eq!(contents(), ("new".to_owned(), 1));
}

#[test]
fn a_path_that_cannot_be_a_file_is_the_inputs_fault() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["", "missing/out.json", "new-folder/", &"long".repeat(100)] {
        assert!(AtomicFile::check(folder.path().join(name)).unwrap_err().is_input_fault(), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (link, target) = (folder.path().join("link"), folder.path().join("target"));
    fs::write(&target, "old").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("target", &link).unwrap();
    started(&link).commit().unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&target).unwrap(), "new");
    assert_eq!(fs::metadata(&target).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_finished_file_that_cannot_take_its_place_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.json");
    let file = started(&path);
    let kept = file.temporary_path().unwrap().to_owned();
    fs::create_dir(&path).unwrap();
    assert!(file.commit().unwrap_err().to_string().contains(kept.to_str().unwrap()));
    assert_eq!(fs::read_to_string(kept).unwrap(), "new");
}
