//! Finding, decoding and replacing files: the one place where bytes on disk become text, and back.

use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// The largest file that is read.
pub(crate) const MAX_FILE_BYTES: u64 = 256 << 20;

/// The files that some paths stand for.
#[derive(Debug, Default)]
pub(crate) struct Found {
    /// Each file once, in a stable order.
    pub files: Vec<PathBuf>,
    /// What could not be listed, and why.
    pub unreadable: Vec<(PathBuf, String)>,
    /// Symbolic links inside the folders, which are never followed.
    pub links: Vec<PathBuf>,
}

/// Lists the given files, and the files with one of the endings in and below the given folders.
pub(crate) fn find(paths: &[PathBuf], endings: &[&str]) -> io::Result<Found> {
    let mut found = Found::default();
    let mut seen = rustc_hash::FxHashSet::default();
    for path in paths {
        let real = path.canonicalize().map_err(|e| io::Error::new(e.kind(), format!("{}: {e}", path.display())))?;
        if !real.is_dir() {
            if seen.insert(real) {
                found.files.push(path.clone());
            }
            continue;
        }
        // Hidden names are editors' and archivers' own files, and writes that are under way.
        let visible = |entry: &walkdir::DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
        for entry in WalkDir::new(path).min_depth(1).sort_by_file_name().into_iter().filter_entry(visible) {
            match entry {
                Err(error) => found.unreadable.push((error.path().unwrap_or(path).into(), error.to_string())),
                Ok(entry) if entry.path_is_symlink() => found.links.push(entry.into_path()),
                Ok(entry) => {
                    let ending = entry.path().extension().unwrap_or_default();
                    let wanted = entry.file_type().is_file() && endings.iter().any(|e| ending.eq_ignore_ascii_case(e));
                    if wanted && seen.insert(real.join(entry.path().strip_prefix(path).unwrap_or(entry.path()))) {
                        found.files.push(entry.into_path());
                    }
                }
            }
        }
    }
    Ok(found)
}

/// Reads a text file of at most [`MAX_FILE_BYTES`], in UTF-8 or UTF-16.
pub(crate) fn read_text(path: &Path) -> io::Result<String> {
    read_text_up_to(path, MAX_FILE_BYTES)
}

/// Reads a text file of at most `limit` bytes, in UTF-8 or UTF-16.
pub(crate) fn read_text_up_to(path: &Path, limit: u64) -> io::Result<String> {
    let too_large = || io::Error::other(format!("the file is larger than the limit of {} MiB", limit >> 20));
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    if file.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(too_large());
    }
    decode(bytes).map_err(|cause| io::Error::new(io::ErrorKind::InvalidData, cause))
}

fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
        String::from_utf16(&units).ok().filter(|_| odd.is_empty()).ok_or("the UTF-16 text is damaged or cut short")
    };
    // Every format here starts with an ASCII character, so a zero byte gives UTF-16 away even without a mark.
    let mut text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => return Err("it is not UTF-8 or UTF-16 text".into()),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(u16::from_le_bytes)?,
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(u16::from_be_bytes)?,
        _ => String::from_utf8(bytes).map_err(|error| {
            let good = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let line = good.iter().filter(|byte| **byte == b'\n').count() + 1;
            format!("line {line} is not UTF-8 text; save the file as UTF-8")
        })?,
    };
    let marks = text.len() - text.trim_start_matches('\u{feff}').len();
    text.drain(..marks);
    Ok(text)
}

/// Replaces a file in one step, so that a kill or a full disk leaves the old content. Makes missing folders.
pub(crate) fn write_atomically(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let write = || {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        // `File::create_new` gives the permissions of an ordinary file, where a temporary file's would be private.
        let draft = tempfile::Builder::new().prefix(".draft-").make_in(folder, |path| File::create_new(path))?;
        let mut out = BufWriter::with_capacity(1 << 16, draft);
        fill(&mut out)?;
        let draft = out.into_inner().map_err(io::IntoInnerError::into_error)?;
        draft.as_file().sync_data()?;
        draft.persist(path).map(drop).map_err(|failure| failure.error)
    };
    write()
        .map_err(|error: io::Error| io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display())))
}

/// Turns any text into a file name without an ending that stays in its folder and works on every system.
pub(crate) fn file_stem(name: &str) -> String {
    let stem = plain_part(name);
    if stem == name && !stem.is_empty() { stem } else { format!("{stem}_{}", super::content_key(&name)) }
}

/// What [`file_stem`] keeps of the text.
pub(super) fn plain_part(name: &str) -> String {
    const LONGEST: usize = 180;
    let is_plain = |c: char| c.is_ascii_alphanumeric() || matches!(c, '.' | '_' | '-' | '$');
    name.trim_start_matches(['.', '-']).chars().filter(|c| is_plain(*c)).take(LONGEST).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_marked_encoding_gives_the_same_text() {
        let text = "{\"é\":\"😀\"}";
        let marked = format!("\u{feff}{text}");
        let little: Vec<u8> = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [marked.as_bytes(), &little, &little[2..], &big, &big[2..]] {
            assert_eq!(decode(bytes.to_vec()).as_deref(), Ok(text));
        }
        assert_eq!(decode(b"{\n\xe9".to_vec()).unwrap_err(), "line 2 is not UTF-8 text; save the file as UTF-8");
    }

    #[test]
    fn a_file_stem_stays_in_its_folder() {
        assert_eq!(file_stem("demo.Outer$Inner"), "demo.Outer$Inner");
        let stems = ["../x", "/x", "..\\x", "x", "", &"y".repeat(500)].map(file_stem);
        assert!(stems.iter().all(|stem| !stem.contains(['/', '\\']) && !stem.starts_with('.') && stem.len() < 200));
        assert_eq!(stems.iter().collect::<std::collections::BTreeSet<_>>().len(), stems.len());
    }

    #[test]
    fn a_failed_write_keeps_the_old_file() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.json");
        std::fs::write(&path, "old").unwrap();
        let full_disk = |out: &mut dyn Write| out.write_all(b"new").and(Err(io::ErrorKind::StorageFull.into()));
        assert!(write_atomically(&path, full_disk).unwrap_err().to_string().contains("kept.json"));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
