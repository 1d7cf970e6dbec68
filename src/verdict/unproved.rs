//! Every way in which a step falls short of `proved` without being refuted, and the words for each.

use crate::ir::{Name, NodeId};
use crate::reason::Reason;

#[derive(Clone)]
pub(crate) enum Unproved {
    /// It is right for loops of so many rounds.
    Bounded(u32),
    /// No execution ends within the depth.
    LongLoop,
    NothingEnds,
    ImpossibleStamps,
    TooManyTerms,
    TooManyCalls,
    /// Nor could a part of it be shown by itself.
    LargePart,
    /// Its counterexample refutes the earlier step to this stage.
    EarlierStepWrong(String),
    /// Why the later stage has none.
    NoGraph(String),
    /// What the solver or the symbolic execution could not get past.
    Blocked(Reason),
    /// The solver has a counterexample that the interpreter does not bear out.
    Difference(Unreplayed),
    /// A loop of the later graph may go on where the earlier has ended.
    MayHang(Unreplayed),
    /// The solver has an input that breaks the stamp of this node, and the interpreter does not bear it out.
    Stamp(Option<(NodeId, Name)>, Unreplayed),
    /// No solver was asked, and the graphs agree on so many made-up calls.
    OnlyExplored(usize),
    NotExplored,
}

/// Why the interpreter did not bear out what the solver found.
#[derive(Clone)]
pub(crate) enum Unreplayed {
    NothingWrong,
    NoInputCanBeBuilt,
    /// The interpreter could not judge the input.
    Open(Reason),
    /// The solver did not give an input.
    NoInput(Reason),
}

impl Unproved {
    pub fn reason(&self) -> Reason {
        match self {
            Unproved::Bounded(depth) => Reason::new(format!("loops unrolled to depth {depth}")),
            Unproved::EarlierStepWrong(stage) => {
                Reason::detailed("an earlier step is wrong on its counterexample", stage)
            }
            Unproved::LongLoop => Reason::detailed("long loop", "no execution ends within the depth"),
            Unproved::NothingEnds => Reason::detailed("nothing to compare", "no execution ends in both graphs"),
            Unproved::ImpossibleStamps => {
                Reason::detailed("the assumptions cannot be met", "the stamps rule out every input")
            }
            Unproved::TooManyTerms => Reason::detailed("too large", "too many terms"),
            Unproved::TooManyCalls => Reason::detailed("too large", "too many calls"),
            Unproved::LargePart => {
                Reason::detailed("too large", "a part that the step changed cannot be shown by itself")
            }
            Unproved::NoGraph(why) => Reason::detailed("no graph", why),
            Unproved::Blocked(reason) => reason.clone(),
            Unproved::Difference(why) => Reason::detailed("a difference is not confirmed", why.reason()),
            Unproved::MayHang(why) => Reason::detailed("a loop may not end", why.reason()),
            Unproved::Stamp(node, why) => {
                let node = node.as_ref().map(|(id, kind)| format!("node {id} ({kind})")).unwrap_or_default();
                Reason::detailed("a stamp cannot be shown", format!("{node}; {}", why.reason()))
            }
            Unproved::OnlyExplored(calls) => {
                Reason::detailed("only explored", format!("the graphs agree on {calls} made-up calls"))
            }
            Unproved::NotExplored => Reason::detailed("not explored", "no made-up call ran to its end"),
        }
    }
}

impl Unreplayed {
    pub fn reason(&self) -> Reason {
        match self {
            Unreplayed::NothingWrong => Reason::new("the interpreter finds nothing wrong on the solver's input"),
            Unreplayed::NoInputCanBeBuilt => Reason::new("no arguments and heap were found that can be built"),
            Unreplayed::Open(why) => why.clone().prefixed("the solver's input cannot be replayed: "),
            Unreplayed::NoInput(why) => why.clone().prefixed("the solver gave no input to replay: "),
        }
    }
}
