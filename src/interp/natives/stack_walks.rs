//! `StackWalker`. It sees the call's own frames, without those that were inlined.

use super::stack_traces::{is_hidden, new_element};
use super::{Args, Native, NativeResult, nothing};
use crate::interp::vm::{Abrupt, Vm};
use crate::ir::{JavaType, MethodName};
use crate::semantics::code::Target;
use crate::semantics::layout::Handle;
use crate::semantics::stop::{Gap, Stop};

const WALKER: &str = "java.lang.StackStreamFactory$AbstractStackWalker";
const CLASS_FRAME: &str = "java.lang.ClassFrameInfo";
const FRAME: &str = "java.lang.StackFrameInfo";
const RESOLVED_METHOD: &str = "java.lang.invoke.ResolvedMethodName";

const MAX_FRAMES: usize = 256;

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name) {
        (WALKER, "callStackWalk") => begin,
        (WALKER, "fetchStackFrames") if !method.descriptor.starts_with("()") => |vm, args| {
            let [walker, _, _, _, size, start, frames] = args.take();
            Ok(fill(vm, walker, frames, start..size)?)
        },
        (WALKER, "setContinuation") => nothing,
        _ => return None,
    })
}

fn begin(vm: &mut Vm, args: Args) -> NativeResult {
    let [walker, _, skipped, _, _, size, start, frames] = args.take();
    vm.approximations.note("a stack trace");
    vm.approximations.is_inherited = true;
    let is_walker =
        |name: &str| name.starts_with("java.lang.StackStreamFactory") || name.starts_with("java.lang.StackWalker.");
    let callers = (0..MAX_FRAMES).map_while(args.caller).skip_while(|method| is_walker(method));
    vm.tables.walks.insert(walker, callers.filter(|method| !is_hidden(method)).collect());
    let count = fill(vm, walker, frames, start..size)?;
    let consume = vm.symbols.method(&format!("{WALKER}.doStackWalk(JIIII)Ljava/lang/Object;"));
    Err(Abrupt::Call(Target::Direct(consume), vec![walker, 1, skipped, count, start, start.wrapping_add(count)]))
}

/// Describes the next frames in these places of the walker's buffer, and says how many there were.
fn fill(vm: &mut Vm, walker: Handle, frames: Handle, places: std::ops::Range<u64>) -> Result<u64, Stop> {
    let mut count = 0;
    for place in places.take(MAX_FRAMES) {
        let Some(name) = vm.tables.walks.get_mut(&walker).and_then(|rest| rest.pop_front()) else { break };
        let frame =
            vm.heap.read(frames, vm.heap.layout.element_at(JavaType::Ref, place as u32 as usize), JavaType::Ref);
        let unfit = || Stop::from(Gap::FullStackWalk);
        let (frame, method) = frame.filter(|frame| *frame != 0).zip(MethodName::parse(&name)).ok_or_else(unfit)?;
        describe(vm, frame, method)?;
        count += 1;
    }
    Ok(count)
}

fn describe(vm: &mut Vm, frame: Handle, method: MethodName) -> Result<(), Stop> {
    let (holder, kind) = (vm.classes.id(method.class), vm.class_of(frame)?);
    let mirror = vm.mirror(holder);
    if vm.classes[kind].name == CLASS_FRAME {
        return vm.set_field(frame, CLASS_FRAME, "classOrMemberName", mirror);
    }
    let class = vm.classes.id(RESOLVED_METHOD);
    let resolved = vm.new_instance(class)?;
    vm.set_field(resolved, RESOLVED_METHOD, "vmholder", mirror)?;
    vm.set_field(frame, CLASS_FRAME, "classOrMemberName", resolved)?;
    let (name, descriptor) = (vm.new_string(method.name.into()), vm.new_string(method.descriptor.into()));
    let fields = [("name", name), ("type", descriptor), ("ste", new_element(vm, method)?)];
    fields.into_iter().try_for_each(|(field, value)| vm.set_field(frame, FRAME, field, value))
}
