//! Finding a class by its name. The VM answers for the loaders that it had before the call.

use super::{Args, Native, NativeResult, queries, types};
use crate::interp::vm::{Abrupt, Vm};
use crate::ir::{JavaType, MethodName};
use crate::semantics::layout::Handle;
use crate::semantics::stop::{Gap, Stop};

const LOADER: &str = "java.lang.ClassLoader";

pub(super) fn model(method: MethodName) -> Option<Native> {
    Some(match (method.class, method.name) {
        ("java.lang.Class", "forName0") => for_name,
        (LOADER, "findLoadedClass0") => |vm, args| {
            if is_captured(vm, args.take::<1>()[0]) { queries::ask(vm, args) } else { Ok(0) }
        },
        (LOADER, "findBootstrapClass") | ("jdk.internal.loader.BuiltinClassLoader", "loadClassOrNull") => queries::ask,
        ("java.lang.reflect.Proxy", "getProxyConstructor") => proxy_constructor,
        ("jdk.internal.misc.VM", "latestUserDefinedLoader0") => latest_user_loader,
        _ => return None,
    })
}

fn is_captured(vm: &Vm, object: Handle) -> bool {
    object == 0 || vm.captured.names.contains_key(&object)
}

fn for_name(vm: &mut Vm, args: Args) -> NativeResult {
    let [name, initializes, loader] = args.take();
    vm.non_null(name)?;
    let asked = first_captured(vm, loader)?;
    let mirror = match queries::ask_about_objects(vm, "vm.findClass", &[name, asked]) {
        Err(Abrupt::Throw(thrown)) if asked != loader => return Err(search_further(vm, [loader, name], thrown)?),
        found => found?,
    };
    let class = types::required_class(vm, mirror)?;
    if initializes != 0 && vm.classes[class].element.is_none() {
        vm.source.ensure_initialized(&vm.classes[class].name)?;
    }
    Ok(mirror)
}

/// The JDK's loaders ask their parent first.
fn first_captured(vm: &mut Vm, mut loader: Handle) -> Result<Handle, Stop> {
    while !is_captured(vm, loader) && vm.fuel >= 0 {
        let class = vm.class_of(loader)?;
        if !vm.source.class(&vm.classes[class].name)?.platform {
            return Err(Gap::NewLoader.into());
        }
        loader = vm.field(loader, LOADER, "parent")?;
        vm.fuel -= 1;
    }
    Ok(loader)
}

/// The parents lack the class. The loader's own search can only fail too, or else end the replay by defining it.
fn search_further(vm: &mut Vm, [loader, name]: [Handle; 2], thrown: Handle) -> Result<Abrupt, Stop> {
    let text = vm.text_of(name)?.lossy();
    let element = text.trim_start_matches('[');
    if text.contains('/') || element != text && !element.starts_with('L') {
        return Ok(Abrupt::Throw(thrown));
    }
    let element = if element == text { element } else { element[1..].trim_end_matches(';') };
    let method = vm.symbols.method("java.lang.ClassLoader.loadClass(Ljava/lang/String;)Ljava/lang/Class;");
    Ok(Abrupt::Call(vm.symbols.virtual_target(method), vec![loader, vm.new_string(element.into())]))
}

fn proxy_constructor(vm: &mut Vm, args: Args) -> NativeResult {
    let [loader, interfaces] = args.take();
    vm.non_null(interfaces)?;
    vm.load(interfaces)?;
    let offsets =
        (0..vm.heap.entry(interfaces).length as usize).map(|index| vm.heap.layout.element_at(JavaType::Ref, index));
    let interfaces = offsets.filter_map(|offset| vm.heap.read(interfaces, offset, JavaType::Ref));
    let objects: Vec<_> = [loader].into_iter().chain(interfaces).collect();
    queries::ask_about_objects(vm, "vm.proxyConstructor", &objects)
}

/// Deserialization finds classes with the loader of the nearest caller outside the JDK.
fn latest_user_loader(vm: &mut Vm, args: Args) -> NativeResult {
    for method in (0..).map_while(args.caller) {
        let name = MethodName::parse(&method).map_or("", |method| method.class);
        if !vm.source.class(name)?.platform {
            let class = vm.classes.id(name);
            let mirror = vm.mirror(class);
            return queries::ask_about_objects(
                vm,
                "java.lang.Class.getClassLoader0()Ljava/lang/ClassLoader;",
                &[mirror],
            );
        }
    }
    Err(Gap::CallerOfCase.into())
}
