//! Picks the compiler and the modules that it needs from among other jars.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use crate::capture::agent::Agent;
use crate::capture::files::utf8;
use crate::capture::jdk::Jdk;
use crate::capture::jvm::Jvm;

const COMPILER: &str = "jdk.graal.compiler";

/// The module in a jar.
struct Module {
    jar: PathBuf,
    name: String,
    /// Those that it requires, but for the JDK's.
    needs: Vec<String>,
}

/// What a JVM makes of some jars.
#[derive(Default)]
struct Survey {
    modules: Vec<Module>,
    /// A line for each jar that is no module, with the reason.
    unreadable: String,
}

/// The module path of the compiler that is among `jars`.
pub(super) fn of_compiler(jars: &[PathBuf], jdk: &Jdk, scratch: &Path) -> Result<Vec<PathBuf>> {
    Survey::of(jars, jdk, scratch)?.module_path()
}

impl Survey {
    fn of(jars: &[PathBuf], jdk: &Jdk, scratch: &Path) -> Result<Survey> {
        let class_path = vec![Agent::get(jdk)?.with_plain_path(scratch)?.jar()];
        let jvm = Jvm { jdk, flags: Vec::new(), class_path, scratch };
        let mut survey = Survey::default();
        for line in jvm.ask("JarSurvey", &jars.iter().map(|jar| utf8(jar)).collect::<Result<Vec<_>>>()?)? {
            let unknown = || format!("the launcher sent an unknown event: {line}");
            let jar = |number: &str| number.parse().ok().and_then(|at: usize| jars.get(at)).with_context(unknown);
            match line.split('\t').collect::<Vec<_>>()[..] {
                ["module", number, name, needs] => survey.modules.push(Module {
                    jar: jar(number)?.clone(),
                    name: name.to_owned(),
                    needs: needs.split_whitespace().map(str::to_owned).collect(),
                }),
                ["unreadable", number, cause] => {
                    survey.unreadable += &format!("\n  {} cannot be read: {cause}", jar(number)?.display());
                }
                _ => bail!(unknown()),
            }
        }
        Ok(survey)
    }

    fn module_path(&self) -> Result<Vec<PathBuf>> {
        let (mut wanted, mut path, mut missing) = (vec![COMPILER], Vec::new(), Vec::new());
        while let Some(&name) = wanted.get(path.len() + missing.len()) {
            match self.modules.iter().filter(|module| module.name == name).collect::<Vec<_>>()[..] {
                [] => missing.push(name),
                [module] => {
                    path.push(module.jar.clone());
                    for need in &module.needs {
                        if !wanted.contains(&need.as_str()) {
                            wanted.push(need);
                        }
                    }
                }
                [one, other, ..] => {
                    bail!("both {} and {} hold the module {name}; remove one", one.jar.display(), other.jar.display())
                }
            }
        }
        match missing[..] {
            [] => Ok(path),
            [COMPILER] => bail!("no jar here holds the compiler, the module {COMPILER}{}", self.unreadable),
            _ => bail!("the compiler needs modules that no jar here holds: {}{}", missing.join(", "), self.unreadable),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn module_path(modules: &[(&str, &str, &[&str])]) -> Result<Vec<PathBuf>, String> {
        let modules = modules.iter().map(|&(jar, name, needs)| Module {
            jar: jar.into(),
            name: name.into(),
            needs: needs.iter().map(|&need| need.into()).collect(),
        });
        Survey { modules: modules.collect(), ..Survey::default() }.module_path().map_err(|error| error.to_string())
    }

    #[test]
    fn takes_what_the_compiler_needs_and_no_more() {
        let compiler = ("c.jar", COMPILER, &["options", "word"][..]);
        let [options, word, junit] = [("o.jar", "options", &["word"][..]), ("w.jar", "word", &[]), ("j.jar", "j", &[])];
        assert_eq!(
            module_path(&[junit, junit, word, options, compiler]).unwrap(),
            ["c.jar", "o.jar", "w.jar"].map(Path::new)
        );
        assert!(module_path(&[compiler]).unwrap_err().ends_with("no jar here holds: options, word"));
        assert!(module_path(&[word]).unwrap_err().starts_with("no jar here holds the compiler"));
        assert!(module_path(&[compiler, ("d.jar", COMPILER, &[])]).unwrap_err().starts_with("both c.jar and d.jar"));
    }
}
