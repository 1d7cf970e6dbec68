//! The options for a compiler that is no known release, which every command that starts one takes.

use crate::capture::{Extensions, Meaning};

#[derive(clap::Args)]
pub(super) struct ExtensionArgs {
    /// Let a Graal that needs a Labs JDK, such as 25.4.4.1.1, run on a stock JDK 25; dumps and reports say so
    #[arg(long)]
    adapt_jdk: bool,
    /// A node class of your own means what this static Java method does with its inputs; may repeat
    #[arg(long = "meaning", value_name = "NODE=CLASS.METHOD")]
    meanings: Vec<Meaning>,
}

impl From<ExtensionArgs> for Extensions {
    fn from(ExtensionArgs { adapt_jdk, meanings }: ExtensionArgs) -> Self {
        Extensions { adapt_jdk, meanings }
    }
}
