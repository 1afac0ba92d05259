//! Generated inputs, which are written into bench-data/ once and are the same on every machine.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use super::{Result, file_name};

/// SplitMix64. It is spelled out here because the expected counts depend on its exact output.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn letters(&mut self, alphabet: &str, length: usize) -> String {
        (0..length).map(|_| char::from(self.pick(alphabet.as_bytes()))).collect()
    }

    /// Six to twelve small letters.
    pub fn word(&mut self) -> String {
        let length = 6 + self.below(7);
        self.letters("abcdefghijklmnopqrstuvwxyz", length)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.below(last + 1));
        }
    }
}

fn path_of(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("bench-data").join(name)
}

/// The file of this name, which is written unless an earlier run left it.
pub fn cached(name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<PathBuf> {
    let path = path_of(name);
    if path.exists() { Ok(path) } else { fresh(name, write) }
}

/// The file of this name, written anew. It takes its name only once it is whole.
pub fn fresh(name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<PathBuf> {
    written_in_pieces(name, 1 << 20, write)
}

/// A new file that is written as a logger writes, a few lines at a time. The system caches such a file in smaller pages.
pub fn appended(name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<PathBuf> {
    written_in_pieces(name, 4000, write)
}

fn written_in_pieces(
    name: &str,
    bytes: usize,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<PathBuf> {
    let (path, partial) = (path_of(name), path_of(&format!("{name}.partial")));
    fs::create_dir_all(path_of(""))?;
    let mut file = BufWriter::with_capacity(bytes, File::create(&partial)?);
    write(&mut file)?;
    // Writing back to the disk later would disturb the first rows.
    file.into_inner()?.sync_all()?;
    fs::rename(partial, &path)?;
    Ok(path)
}

pub fn lines(name: &str, lines: impl IntoIterator<Item = String>) -> Result<PathBuf> {
    fresh(name, |file| lines.into_iter().try_for_each(|line| writeln!(file, "{line}")))
}

/// The lines of `source` that begin in its first `bytes`.
pub fn head(source: &Path, bytes: u64) -> Result<PathBuf> {
    fresh(&format!("head-{bytes}-{}", file_name(source)), |file| {
        let (mut source, mut rest_of_line) = (BufReader::new(File::open(source)?), Vec::new());
        io::copy(&mut source.by_ref().take(bytes), file)?;
        source.read_until(b'\n', &mut rest_of_line)?;
        file.write_all(&rest_of_line)
    })
}

/// The size of a file that the user named. Every run reads it again, so a pipe will not do.
pub fn size(path: &Path) -> Result<u64> {
    match fs::metadata(path) {
        Ok(file) if file.is_file() && file.len() > 0 => Ok(file.len()),
        Ok(_) => Err(format!("{}: not a regular file with text in it", path.display()).into()),
        Err(error) => Err(format!("{}: {error}", path.display()).into()),
    }
}
