//! Finds the JDK that Graal runs on.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Result, anyhow, bail};

use super::files::sorted_entries;

/// Graal is tied to the compiler interface of one JDK release, so a newer JDK will not do either.
const RELEASE: u32 = 25;

const INSTALL_ADVICE: &str = "Install one (`apt install openjdk-25-jdk`, `brew install openjdk@25` or \
    `sdk install java 25-tem`), or name its folder with --java-home or JAVA_HOME.";

/// Folders whose entries are JDKs; those that are not absolute lie in the user's home.
const INSTALL_FOLDERS: [&str; 13] = [
    "/usr/lib/jvm",
    "/usr/lib64/jvm",
    "/usr/java",
    "/opt",
    "/opt/java",
    "/Library/Java/JavaVirtualMachines",
    "/opt/homebrew/opt",
    "Library/Java/JavaVirtualMachines",
    ".sdkman/candidates/java",
    ".jdks",
    ".mx/jdks",
    ".asdf/installs/java",
    ".local/share/mise/installs/java",
];

/// A JDK of the right release.
#[derive(Debug)]
pub(crate) struct Jdk {
    pub(crate) home: PathBuf,
}

impl Jdk {
    /// Takes `requested` or fails; without it, tries JAVA_HOME, the usual install folders and PATH.
    pub(crate) fn find(requested: Option<&Path>) -> Result<Jdk> {
        if let Some(home) = requested {
            return Jdk::at(home).map_err(|cause| {
                anyhow!("--java-home {}: {cause}, and capture needs a JDK {RELEASE}. {INSTALL_ADVICE}", home.display())
            });
        }
        let java_home = env::var_os("JAVA_HOME").map(PathBuf::from);
        let mut candidates = java_home.into_iter().chain(installed_homes()).chain(homes_on_path());
        candidates
            .find_map(|home| Jdk::at(&home).ok())
            .ok_or_else(|| anyhow!("capture needs a JDK {RELEASE}, and found none. {INSTALL_ADVICE}"))
    }

    fn at(folder: &Path) -> Result<Jdk> {
        let layouts = ["", "Contents/Home", "libexec/openjdk.jdk/Contents/Home"];
        let described = layouts.iter().map(|inner| folder.join(inner)).find_map(|home| {
            let release = release_number(&fs::read_to_string(home.join("release")).ok()?)?;
            Some((home, release))
        });
        let Some((home, release)) = described else { bail!("this is not a JDK's folder") };
        if release != RELEASE {
            bail!("this is Java {release}");
        }
        let jdk = Jdk { home: home.canonicalize()? };
        if !jdk.tool("javac").is_file() {
            bail!("this is a Java runtime without a compiler");
        }
        Ok(jdk)
    }

    /// The path of a program such as `java`.
    pub(crate) fn tool(&self, name: &str) -> PathBuf {
        self.home.join("bin").join(name)
    }
}

fn release_number(release_file: &str) -> Option<u32> {
    let version = release_file.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?.trim_matches('"');
    version.strip_prefix("1.").unwrap_or(version).split(|c: char| !c.is_ascii_digit()).next()?.parse().ok()
}

fn installed_homes() -> impl Iterator<Item = PathBuf> {
    let user_home = env::home_dir().unwrap_or_default();
    INSTALL_FOLDERS.iter().flat_map(move |folder| sorted_entries(&user_home.join(folder)).unwrap_or_default())
}

fn homes_on_path() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path)
        .filter_map(|folder| Some(folder.join("javac").canonicalize().ok()?.parent()?.parent()?.to_owned()))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_style_of_version() {
        for (version, release) in [("25", 25), ("25.0.2", 25), ("26-ea", 26), ("1.8.0_402", 8)] {
            assert_eq!(release_number(&format!("OS=\"x\"\nJAVA_VERSION=\"{version}\"\n")), Some(release));
        }
        assert_eq!(release_number("JAVA_VERSION_DATE=\"2026-01-20\""), None);
    }

    #[test]
    fn says_what_is_wrong_with_a_requested_folder() {
        let folder = tempfile::tempdir().unwrap();
        let complaint = || Jdk::find(Some(folder.path())).unwrap_err().to_string();
        assert!(complaint().contains("not a JDK's folder"));
        fs::write(folder.path().join("release"), "JAVA_VERSION=\"17.0.2\"").unwrap();
        assert!(complaint().contains("this is Java 17"));
        fs::write(folder.path().join("release"), "JAVA_VERSION=\"25\"").unwrap();
        assert!(complaint().contains("without a compiler") && complaint().contains("Install one"));
    }
}
