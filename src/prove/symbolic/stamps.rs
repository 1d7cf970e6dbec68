//! A stamp is an assumption on what the caller, the heap or a call hands in, and a claim everywhere else.

use super::behaviour::Claim;
use super::computations::{float, smaller};
use super::executor::{Executor, Frame};
use super::state::State;
use crate::interp::code::Slot;
use crate::ir::{Kind, Sort, Stamp};
use crate::prove::term::Term;

impl Executor<'_, '_> {
    pub(super) fn look_at_stamp(&mut self, frame: &mut Frame, watched: u32, state: &State, slot: Slot) {
        let (watched, is_loaded) =
            (&self.library.code.watched[watched as usize], std::mem::take(&mut frame.is_handed_in));
        if !watched.stamp.contains(' ') {
            return;
        }
        let value = state.get(slot);
        let is_assumed = match Kind::named(&watched.kind) {
            Some(Kind::Parameter) => frame.is_root,
            Some(Kind::ExceptionObject | Kind::LoadExceptionObject) => true,
            _ => is_loaded && value.constant().is_none(),
        };
        let (node, kind, text, sort) = (watched.node, watched.kind.clone(), watched.stamp.clone(), watched.sort);
        let Some(stamp) = Stamp::parse(&text).filter(|_| is_assumed || frame.is_root) else { return };
        let holds = self.admits(&stamp, sort, value);
        // A parameter's node may stand on any path, but its stamp holds on all.
        let when = if Kind::named(&kind) == Some(Kind::Parameter) { true.into() } else { state.path.condition() };
        if !holds.is_true() {
            let claims = if is_assumed { &mut self.behaviour.assumptions } else { &mut self.behaviour.claims };
            claims.push(Claim { node, kind, when, value, holds });
        }
    }

    fn admits(&mut self, stamp: &Stamp, sort: Sort, value: Term) -> Term {
        match sort {
            Sort::Void | Sort::Pointer | Sort::Other => true.into(),
            _ if stamp.empty => false.into(),
            Sort::Int(width) => admits_integer(stamp, value.low(width)),
            Sort::Float => admits_float(stamp, value.low(32)),
            Sort::Double => admits_float(stamp, value),
            Sort::Ref => {
                let (object, is_null) = (value.low(32), value.is_zero());
                let class = stamp.class.map(|class| self.library.world.class(class));
                let fits = class.map_or(true.into(), |class| self.is_instance(object, class, stamp.exact));
                is_null.choose((!stamp.non_null).into(), if stamp.null { false.into() } else { fits })
            }
        }
    }
}

fn admits_integer(stamp: &Stamp, value: Term) -> Term {
    let number = |number: i64| value.like(number as u128);
    let in_range = stamp.range.map(|(low, high)| !value.less(number(low)) & !number(high).less(value));
    let has_bits = stamp.bits.map(|(must, may)| [must, may].map(|bits| value.like(bits.into())));
    let has_bits = has_bits.map(|[must, may]| (value & must).equals(must) & (value & !may).is_zero());
    Term::all([in_range, has_bits, stamp.non_zero.then(|| !value.is_zero())].into_iter().flatten())
}

fn admits_float(stamp: &Stamp, value: Term) -> Term {
    let in_range = stamp.float_range.map_or(true.into(), |(low, high)| match low <= high {
        true => !smaller(value, float(value, low)) & !smaller(float(value, high), value),
        false => false.into(),
    });
    value.is_nan().choose((!stamp.non_nan).into(), in_range)
}
