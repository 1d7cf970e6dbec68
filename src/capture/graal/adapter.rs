//! What `--adapt-jdk` patches into JVMCI: the agent's new classes, and a few of this JDK's own that are tied to them.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, bail};

use crate::capture::agent::Agent;
use crate::capture::files::utf8;
use crate::capture::jdk::Jdk;
use crate::capture::jvm::Jvm;
use crate::corpus::content_key;

const EXPORTS: [&str; 3] = [
    "--add-exports=java.base/jdk.internal.access=jdk.internal.vm.ci",
    "--add-exports=jdk.internal.vm.ci/jdk.vm.ci.adapter=jdk.graal.compiler,ALL-UNNAMED",
    "--add-exports=jdk.internal.vm.ci/jdk.vm.ci.meta.annotation=jdk.graal.compiler,ALL-UNNAMED",
];

pub(super) struct Adapter {
    agent: Agent,
    /// The folder of the JDK's edited classes, within the agent's.
    edited: String,
}

impl Adapter {
    /// Edits the JDK's classes, unless the cache has them.
    pub fn get(jdk: &Jdk, scratch: &Path) -> Result<Adapter> {
        let build = (jdk.home.to_string_lossy(), fs::read_to_string(jdk.home.join("release"))?);
        let (agent, edited) = (Agent::get(jdk)?, format!("adapted-{}", content_key(&build)));
        let folder = agent.jar().with_file_name(&edited);
        if !folder.is_dir() {
            let unwritable = || format!("cannot write {}; set GRAAL_REPLAY_CACHE to another folder", folder.display());
            let draft = tempfile::tempdir_in(folder.with_file_name("")).with_context(unwritable)?;
            let class_path = vec![Agent::get(jdk)?.with_plain_path(scratch)?.jar()];
            let refusals = Jvm { jdk, flags: Vec::new(), class_path, scratch }.ask("Adapt", &[utf8(draft.path())?])?;
            if let Some(refusal) = refusals.first() {
                bail!("--adapt-jdk: {refusal}");
            }
            // Another process may have been quicker.
            fs::rename(draft.path(), &folder)
                .or_else(|cause| if folder.is_dir() { Ok(()) } else { Err(cause) })
                .with_context(unwritable)?;
        }
        Ok(Adapter { agent, edited })
    }

    pub fn with_plain_path(self, scratch: &Path) -> Result<Adapter> {
        Ok(Adapter { agent: self.agent.with_plain_path(scratch)?, ..self })
    }

    pub fn flags(&self) -> Result<Vec<String>> {
        let (edited, added) = (self.agent.plain_path(&self.edited)?, self.agent.plain_path("jvmci")?);
        Ok([format!("--patch-module=jdk.internal.vm.ci={edited}:{added}")]
            .into_iter()
            .chain(EXPORTS.map(String::from))
            .collect())
    }
}
