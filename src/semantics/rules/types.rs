//! Type checks, and the questions about a class that its supertypes answer.
//!
//! Most of their nodes float, so they may run where an input is null and the result is not used. Where the input's stamp
//! admits null, translation has put a crash before the question.

use super::{Domain, Truth};
use crate::semantics::Stop;
use crate::semantics::code::TypeQuestion;
use crate::semantics::layout::Word;

/// `is_exact` is the question's constant operand, where it has one.
#[inline(always)]
pub(crate) fn answer<D: Domain>(
    domain: &mut D,
    question: TypeQuestion,
    [first, second, if_null]: [D::Word; 3],
    is_exact: bool,
) -> Result<D::Word, D::Halt> {
    Ok(match question {
        TypeQuestion::ClassOf => {
            let class = domain.class_of_object(first)?;
            Word::select(domain.is_null_here(first), Word::of(0), domain.mirror_of(class))
        }
        TypeQuestion::HubOfClass => {
            let class = domain.class_named_by(first);
            Word::select(domain.is_some(class) & !domain.is_primitive(class), first, Word::of(0))
        }
        TypeQuestion::ComponentType => {
            let component = domain.component_of(domain.class_named_by(first));
            domain.mirror_of(component)
        }
        TypeQuestion::ClassIsArray => Word::of_truth(is_array(domain, domain.class_named_by(first))),
        TypeQuestion::ObjectIsArray => {
            let class = domain.class_of_object(first)?;
            Word::of_truth(!first.is_null() & is_array(domain, class))
        }
        TypeQuestion::InstanceOf => {
            let class = domain.class_named_by(first);
            let is_null = !domain.is_some(class) | second.is_null();
            if D::Word::is_plainly_true(is_null) {
                return Ok(if_null);
            }
            Word::select(is_null, if_null, Word::of_truth(is_instance(domain, second, class, is_exact)?))
        }
        TypeQuestion::IsAssignableFrom => {
            let [wider, class] = [first, second].map(|mirror| domain.class_named_by(mirror));
            Word::of_truth(domain.is_some(wider) & domain.is_some(class) & domain.is_subtype(class, wider)?)
        }
        TypeQuestion::StoreCheck => {
            // The store itself deals with a null array.
            let fails = !first.is_null() & !can_store(domain, first, second)?;
            domain.stop_if(fails, |_| Stop::deoptimized("ArrayStoreException"))?;
            Word::of(0)
        }
    })
}

fn is_array<D: Domain>(domain: &mut D, class: D::Class) -> Truth<D> {
    let component = domain.component_of(class);
    domain.is_some(component)
}

/// False for null.
pub(crate) fn is_instance<D: Domain>(
    domain: &mut D,
    object: D::Word,
    of: D::Class,
    is_exact: bool,
) -> Result<Truth<D>, D::Halt> {
    let class = domain.class_of_object(object)?;
    Ok(!object.is_null() & if is_exact { domain.is_same_class(class, of) } else { domain.is_subtype(class, of)? })
}

/// Whether an array may hold the value.
pub(crate) fn can_store<D: Domain>(domain: &mut D, array: D::Word, value: D::Word) -> Result<Truth<D>, D::Halt> {
    let class = domain.class_of_object(array)?;
    let element = domain.component_of(class);
    let needs_no_check = value.is_null() | !domain.is_some(element);
    // A dump has a value's class only if the recorded call asked for it.
    if D::Word::is_plainly_true(needs_no_check) || domain.is_plainly_object(element) {
        return Ok(true.into());
    }
    Ok(needs_no_check | is_instance(domain, value, element, false)?)
}
