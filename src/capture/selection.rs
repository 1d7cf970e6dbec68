//! Completes the user's choice of tests with those of a checkout.

use super::options::{CaptureOptions, Compiled};
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};

use super::graal::{Checkout, Graal};
use super::jvm::split_class_path;

/// Where the tests are, and what they need.
pub(super) struct Tests {
    pub(super) class_path: Vec<PathBuf>,
    pub(super) packages: Vec<String>,
    pub(super) flags: Vec<String>,
}

impl Tests {
    pub(super) fn select(options: &CaptureOptions, graal: &Graal) -> Result<Tests> {
        let mut class_path = options.class_path.as_deref().map(split_class_path).unwrap_or_default();
        class_path.extend(
            options
                .compiled
                .iter()
                .filter_map(|compiled| if let Compiled::Jar(jar) = compiled { Some(jar.clone()) } else { None }),
        );
        let mut tests = Tests { class_path, packages: options.packages.clone(), flags: Vec::new() };
        if options.agent.jit.is_some() && options.class_path.is_none() {
            tests.class_path.push(".".into());
        }
        if !options.compiled.is_empty() || options.agent.jit.is_some() && graal.checkout.is_none() {
            return Ok(tests);
        }
        // The user's own program is to run as it would with any other Graal.
        let is_own_program =
            options.class_path.is_some() && (!options.agent.record.is_empty() || options.agent.jit.is_some());
        let built = if is_own_program { Vec::new() } else { graal.tests() };
        if built.is_empty() && options.class_path.is_none() {
            ensure!(
                graal.checkout.is_none(),
                "the checkout's tests are not built; run `mx build`, or give --class-path"
            );
            bail!("give --class-path; only a checkout that --graal names brings tests of its own");
        }
        if options.classes.is_empty() && options.packages.is_empty() {
            ensure!(!built.is_empty(), "name a class to run, or a package with --package");
            tests.packages.push(Checkout::TEST_PACKAGE.to_owned());
        }
        if !built.is_empty() {
            tests.flags.extend(Checkout::TEST_FLAGS.map(String::from));
            tests.class_path.extend(built);
        }
        Ok(tests)
    }
}
