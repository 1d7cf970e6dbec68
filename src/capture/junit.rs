//! Completes the user's class path with JUnit. The jars of JUnit 5 only work with others of their own version.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::files::sorted_entries;
use super::jdk::Jdk;
use super::maven;
use super::process::Interrupted;
use super::progress::note;

/// A jar of JUnit 5 that a JVM found on the user's class path followed by our own jars.
pub(super) struct Artifact {
    pub(super) name: String,
    /// Empty if the jar does not say.
    pub(super) version: String,
    pub(super) jar: PathBuf,
}

/// What running the user's JUnit 5 tests takes.
#[derive(Debug, PartialEq)]
enum Need {
    OurJars,
    Nothing,
    RunnerOfVersion(String),
}

/// The class path that runs JUnit 5 tests: the user's, then whatever it lacks.
pub(super) fn complete(user: &[PathBuf], ours: &[PathBuf], found: &[Artifact], jdk: &Jdk) -> Result<Vec<PathBuf>> {
    let junit4: Vec<_> = ours.iter().filter(|jar| !is_junit5(jar)).cloned().collect();
    let is_ours = |jar: &Path| ours.iter().any(|own| own.canonicalize().is_ok_and(|own| own == jar));
    Ok(match need(found, is_ours) {
        Need::OurJars => [user, ours].concat(),
        Need::Nothing => [user, &junit4].concat(),
        Need::RunnerOfVersion(version) => match fetch_runner(&version, jdk) {
            Ok(runner) => [user, &runner, &junit4].concat(),
            Err(cause) if cause.is::<Interrupted>() => return Err(cause),
            Err(cause) => {
                note(&format!(
                    "warning: using our JUnit 5 in place of yours. To use yours, add junit-platform-launcher and \
                     junit-jupiter-engine to --class-path. They could not be fetched: {cause:#}"
                ));
                [ours, user].concat()
            }
        },
    })
}

fn is_junit5(jar: &Path) -> bool {
    let name = jar.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with("junit-jupiter") || name.starts_with("junit-platform")
}

fn need(found: &[Artifact], is_ours: impl Fn(&Path) -> bool) -> Need {
    let artifact = |name: &str| found.iter().find(|artifact| artifact.name == name);
    let Some(api) = artifact("junit-jupiter-api").filter(|api| !is_ours(&api.jar)) else { return Need::OurJars };
    let runner = ["junit-jupiter-engine", "junit-platform-launcher"].map(artifact);
    if runner.iter().all(|part| part.is_some_and(|part| !is_ours(&part.jar))) {
        Need::Nothing
    } else if runner.iter().all(|part| part.is_some_and(|part| same_release(&part.version, &api.version))) {
        Need::OurJars
    } else {
        Need::RunnerOfVersion(api.version.clone())
    }
}

/// Jupiter 5.x.y goes with Platform 1.x.y; from 6 on, both have one number.
fn platform_version(version: &str) -> String {
    version.strip_prefix("5.").map_or_else(|| version.to_owned(), |rest| format!("1.{rest}"))
}

fn same_release(one: &str, other: &str) -> bool {
    platform_version(one) == platform_version(other)
}

fn fetch_runner(version: &str, jdk: &Jdk) -> Result<Vec<PathBuf>> {
    // The version comes from the user's jar, and goes into XML and a file name.
    let plain = !version.is_empty() && version.chars().all(|c| c.is_ascii_alphanumeric() || ".-".contains(c));
    ensure!(plain, "your junit-jupiter-api does not give its version");
    let engine = maven::Artifact { group: "org.junit.jupiter", name: "junit-jupiter-engine", version };
    let launcher = maven::Artifact {
        group: "org.junit.platform",
        name: "junit-platform-launcher",
        version: &platform_version(version),
    };
    Ok(sorted_entries(&maven::fetch(&format!("junit-{version}"), &[engine, launcher], jdk)?)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Takes the user's version of the API, the engine and the launcher; our own jars stand in for the others.
    fn need_with(user: [Option<&str>; 3]) -> Need {
        let ours = [
            ("junit-jupiter-api", "5.13.4"),
            ("junit-jupiter-engine", "5.13.4"),
            ("junit-platform-launcher", "1.13.4"),
        ];
        let found = ours.iter().zip(user).map(|(&(name, own), version)| Artifact {
            name: name.into(),
            version: version.unwrap_or(own).into(),
            jar: if version.is_some() { "user.jar" } else { "ours.jar" }.into(),
        });
        need(&found.collect::<Vec<_>>(), |jar| jar == Path::new("ours.jar"))
    }

    #[test]
    fn never_mixes_versions() {
        assert_eq!(need_with([None, None, None]), Need::OurJars);
        assert_eq!(need_with([Some("5.13.4"), None, None]), Need::OurJars);
        assert_eq!(need_with([Some("5.9.3"), Some("5.9.3"), Some("1.9.3")]), Need::Nothing);
        assert_eq!(need_with([Some("5.9.3"), Some("5.9.3"), None]), Need::RunnerOfVersion("5.9.3".into()));
        assert_eq!(need_with([Some("6.0.1"), None, None]), Need::RunnerOfVersion("6.0.1".into()));
    }
}
