//! Builds small Maven projects once, into the user's cache.

use std::env;
use std::fs::{self, File, TryLockError};
use std::path::{self, Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, anyhow, bail};
use sha2::{Digest, Sha256};

use super::files::folder_from_env;
use super::jdk::Jdk;
use super::process::{self, Process};
use super::progress::note;

/// Takes a JDK and a command. Maven's rc files may name another JDK, but also proxies, so they are read first.
const WITH_OUR_JDK: &str = r#"
    with_settings() {
        set -a
        for file in /usr/local/etc/mavenrc /etc/mavenrc "$HOME/.mavenrc"; do
            if [ -z "$MAVEN_SKIP_RC" ] && [ -f "$file" ]; then . "$file"; fi
        done
    }
    with_settings
    export JAVA_HOME="$1" MAVEN_SKIP_RC=true
    shift
    exec "$@"
"#;

/// Maven coordinates, which must need no escaping in XML.
pub(super) struct Artifact<'a> {
    pub(super) group: &'a str,
    pub(super) name: &'a str,
    pub(super) version: &'a str,
}

/// A folder of the cache with the jars of `artifacts` and of all that they need.
pub(super) fn fetch(name: &str, artifacts: &[Artifact], jdk: &Jdk) -> Result<PathBuf> {
    let dependencies = artifacts.iter().map(|Artifact { group, name, version }| {
        format!("<dependency><groupId>{group}</groupId><artifactId>{name}</artifactId><version>{version}</version></dependency>")
    });
    let pom = include_str!("fetch.pom.xml").replace("{dependencies}", &dependencies.collect::<String>());
    Ok(Project { name, files: &[("pom.xml", &pom)], goal: "validate" }.built(jdk)?.join("dependency"))
}

/// A Maven project whose files are in memory.
pub(super) struct Project<'a> {
    /// What it makes, for messages and the cache's folder names.
    pub(super) name: &'a str,
    /// Each file's relative path and text.
    pub(super) files: &'a [(&'a str, &'a str)],
    pub(super) goal: &'a str,
}

impl Project<'_> {
    /// The project's `target` folder. It gets its name only when it is complete, so a killed build does no harm.
    pub(super) fn built(&self, jdk: &Jdk) -> Result<PathBuf> {
        let cache = cache_folder()?;
        let key = format!("{}-{}", self.name, self.content_hash());
        let product = cache.join(&key);
        if product.is_dir() {
            return Ok(product);
        }
        let maven = find_maven()?;
        let unwritable = || format!("cannot write to {}; set GRAAL_REPLAY_CACHE to another folder", cache.display());
        let _lock = lock(&cache).with_context(unwritable)?;
        if !product.is_dir() {
            note(&format!("Building {} with Maven, once, into {}", self.name, product.display()));
            let workshop = cache.join("building");
            self.write_to(&workshop).with_context(unwritable)?;
            self.run_maven(&maven, jdk, &workshop)?;
            fs::rename(workshop.join("target"), &product).with_context(unwritable)?;
            fs::remove_dir_all(&workshop).with_context(unwritable)?;
        }
        Ok(product)
    }

    fn content_hash(&self) -> String {
        let mut hash = Sha256::new();
        for (name, text) in self.files {
            hash.update(format!("{name}\0{}\0{text}", text.len()));
        }
        hash.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
    }

    fn write_to(&self, folder: &Path) -> Result<()> {
        if folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        for (name, text) in self.files {
            let file = folder.join(name);
            fs::create_dir_all(file.parent().unwrap_or(folder))?;
            fs::write(file, text)?;
        }
        Ok(())
    }

    fn run_maven(&self, maven: &Path, jdk: &Jdk, folder: &Path) -> Result<()> {
        let mut command = Command::new("/bin/sh");
        command.args(["-c", WITH_OUR_JDK, "sh"]).arg(&jdk.home).arg(maven);
        command.args(["--batch-mode", "--quiet", "-Dstyle.color=never", "-Dmaven.test.skip=true", self.goal]);
        command.current_dir(folder);
        let mut process = Process::start(command, |_| {})?;
        if !process.wait()?.success() {
            bail!(
                "Maven could not build {}. Check that it can reach a repository (mirrors and proxies are set in \
                 ~/.m2/settings.xml), then try again. It ended with:{}",
                self.name,
                process.finish()
            );
        }
        Ok(())
    }
}

/// Waits for other builds. The lock ends with the file's handle, so a killed build cannot keep it.
fn lock(cache: &Path) -> Result<File> {
    fs::create_dir_all(cache)?;
    let file = File::create(cache.join("lock"))?;
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) => process::pause()?,
            Err(TryLockError::Error(cause)) => return Err(cause.into()),
        }
    }
}

pub(crate) fn cache_folder() -> Result<PathBuf> {
    let user_cache = || folder_from_env("XDG_CACHE_HOME").or_else(|| Some(env::home_dir()?.join(".cache")));
    let folder = folder_from_env("GRAAL_REPLAY_CACHE")
        .or_else(|| Some(user_cache()?.join("graal-replay")))
        .context("there is no home folder to keep the agent in; set GRAAL_REPLAY_CACHE to a folder")?;
    Ok(path::absolute(folder)?)
}

fn find_maven() -> Result<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let mut folders = env::split_paths(&path).chain(folder_from_env("MAVEN_HOME").map(|home| home.join("bin")));
    folders.find_map(|folder| path::absolute(folder.join("mvn")).ok().filter(|maven| maven.is_file())).ok_or_else(|| {
        anyhow!(
            "capture needs Maven to build its agent, and `mvn` is not on the PATH. Install it (`apt install maven`, \
             `brew install maven` or `sdk install maven`), or set MAVEN_HOME."
        )
    })
}
