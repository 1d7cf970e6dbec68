//! Stack traces. They have the classes and methods of the call's own frames, and no files or lines.

use super::{Args, Native, NativeResult};
use crate::interp::vm::{THROWABLE, THROWABLE_STATICS, Vm};
use crate::ir::{JavaType, MethodName, Name};
use crate::semantics::Stop;
use crate::semantics::layout::Handle;

const ELEMENT: &str = "java.lang.StackTraceElement";

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name, method.descriptor) {
        (THROWABLE, "fillInStackTrace", "(I)Ljava/lang/Throwable;") => |vm, args| {
            vm.tables.untraced.extend(args.take::<1>());
            Ok(args.take::<1>()[0])
        },
        (THROWABLE, "getOurStackTrace", _) => stack_trace,
        _ => return None,
    })
}

fn stack_trace(vm: &mut Vm, args: Args) -> NativeResult {
    let [throwable] = args.take();
    let (field, unassigned) = THROWABLE_STATICS[0];
    let assigned = vm.field(throwable, THROWABLE, field)?;
    if assigned != 0 && assigned != *vm.static_field(unassigned)? {
        return Ok(assigned);
    }
    let places = vm.tables.backtraces.get(&throwable).into_iter().flatten();
    let mut methods: Vec<Name> = places.flat_map(|pc| (args.methods_at)(*pc)).filter(|name| !is_hidden(name)).collect();
    let making = methods.iter().take_while(|method| makes_throwable(vm, method)).count();
    methods.drain(..making);
    // The real trace goes on below the call. A later stage's has lost what was inlined, which may be this very method.
    vm.approximations.note("a stack trace");
    vm.approximations.is_inherited = true;
    let class = vm.classes.id(&format!("{ELEMENT}[]"));
    let trace = vm.new_array(class, methods.len() as u32)?;
    for (index, method) in methods.iter().filter_map(|method| MethodName::parse(method)).enumerate() {
        let element = new_element(vm, method)?;
        vm.heap.write(trace, vm.heap.layout.element_at(JavaType::Ref, index), JavaType::Ref, element);
    }
    Ok(vm.set_field(throwable, THROWABLE, field, trace).map(|()| trace)?)
}

/// HotSpot leaves out the classes that it generates for lambdas and method handles.
pub(super) fn is_hidden(method: &str) -> bool {
    MethodName::parse(method).is_none_or(|MethodName { class, .. }| {
        class.contains('/') || class.starts_with("java.lang.invoke.") && class.ends_with("$Holder")
    })
}

fn makes_throwable(vm: &mut Vm, method: &str) -> bool {
    MethodName::parse(method).is_some_and(|method| {
        matches!(method.name, "<init>" | "fillInStackTrace") && vm.source.extends(method.class, THROWABLE)
    })
}

pub(super) fn new_element(vm: &mut Vm, method: MethodName) -> Result<Handle, Stop> {
    let origin = vm.source.class(method.class).map(|class| class.origin.clone()).unwrap_or_default();
    let module = origin.strip_prefix("module ").and_then(|rest| rest.split([' ', '@']).next());
    let class = vm.classes.id(ELEMENT);
    let element = vm.new_instance(class)?;
    let texts = [("declaringClass", Some(method.class)), ("methodName", Some(method.name)), ("moduleName", module)];
    for (field, text) in texts {
        let string = text.map_or(0, |text| vm.new_string(text.into()));
        vm.set_field(element, ELEMENT, field, string)?;
    }
    vm.set_field(element, ELEMENT, "lineNumber", u64::MAX).map(|()| element)
}
