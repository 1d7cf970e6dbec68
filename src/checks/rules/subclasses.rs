//! The part of the rule `assumption` that inlining hides: a call runs again as it would after a subclass has been loaded.
//!
//! Each object that the arguments reach becomes one of a new subclass, unless the compilation has recorded that its class
//! has none. The subclass breaks no recorded assumption, so the VM would keep the code. A graph must then still end as
//! `bytecode` does, and still look up each method that `bytecode` calls and the subclass could override.

use crate::corpus::{Case, Class, Dump, Ending, Object};
use crate::ir::{ClassAssumption, Graph, ObjectId, ObjectLayout, Value};
use crate::judging::{Call, GraphRunner, RunPlan};
use crate::semantics::layout::Hierarchy;
use crate::semantics::{Recorded, Source, Stop};
use crate::verdict::compare::{Rules, compare};
use std::collections::{BTreeMap, BTreeSet};

/// What follows a class's name in that of its new subclass.
const ENDING: &str = "/later";

pub(super) struct Subclassed<'d> {
    dump: &'d Dump,
    case: Case,
    subclasses: BTreeMap<String, Class>,
    assumed: &'d [ClassAssumption],
}

struct Watched<'s> {
    recorded: Recorded<'s>,
    subclasses: &'s BTreeMap<String, Class>,
    /// Each class whose subclass was asked for a method, with that method's target in the class itself.
    lookups: BTreeSet<(String, String)>,
}

fn can_be_overridden(dump: &Dump, class: &str, target: &str) -> bool {
    let args = [Value::Object(ObjectId::Class(class.into())), Value::string(target)];
    dump.answer("vm.canBeOverridden", &args) == Some(&Value::Boolean(true))
}

impl<'d> Subclassed<'d> {
    /// Absent if no object of the call could be of a new subclass that overrides anything.
    pub fn of(dump: &'d Dump, case: &Case, assumed: &'d [ClassAssumption]) -> Option<Self> {
        let is_leaf = |name: &str| {
            assumed.iter().any(|assumption| match assumption {
                ClassAssumption::LeafType { context: leaf }
                | ClassAssumption::ConcreteSubtype { subtype: leaf, .. } => leaf == name,
                _ => false,
            })
        };
        let subclass = |(id, object): (&ObjectId, &Object)| {
            let (name, class) =
                dump.classes.get_key_value(object.class.as_str()).filter(|_| matches!(id, ObjectId::Local(_)))?;
            let is_open = !is_leaf(name) && class.dispatch.values().any(|target| can_be_overridden(dump, name, target));
            is_open.then(|| {
                (
                    format!("{name}{ENDING}"),
                    Class { superclass: Some(name.clone()), size: class.size, ..Class::default() },
                )
            })
        };
        let subclasses: BTreeMap<_, _> = case.heap.iter().filter_map(subclass).collect();
        let mut case = (!subclasses.is_empty()).then(|| case.clone())?;
        for (_, object) in case.heap.iter_mut().filter(|(id, _)| matches!(id, ObjectId::Local(_))) {
            let renamed = format!("{}{ENDING}", object.class);
            if subclasses.contains_key(&renamed) {
                object.class = renamed.into();
            }
        }
        Some(Subclassed { dump, case, subclasses, assumed })
    }

    /// What the stage takes for granted, in words.
    pub fn unrecorded(&self, runner: &GraphRunner, bytecode: &Graph, stage: &Graph, max_steps: u64) -> Option<String> {
        let call = Call::recorded(self.dump, &self.case);
        let [(right, required), (own, mut made)] = [bytecode, stage].map(|graph| {
            let mut source =
                Watched { recorded: call.before(), subclasses: &self.subclasses, lookups: BTreeSet::new() };
            // A runner that has looked a method up does not ask again.
            (runner.sibling().execute_in(&mut source, call, RunPlan::new(graph, max_steps)), source)
        });
        let outcomes = [right.certain_outcome()?, own.certain_outcome()?];
        let skipped = required
            .lookups
            .difference(&made.lookups)
            .find(|(class, target)| can_be_overridden(self.dump, class, target) && !self.is_recorded(class, target));
        if let Some((class, target)) = skipped {
            return Some(format!("no subclass of {class} overrides {target}"));
        }
        let classes: Vec<_> = self.subclasses.values().filter_map(|class| class.superclass.as_deref()).collect();
        compare(outcomes, call.args, &mut made, Rules::default())
            .err()
            .map(|_| format!("{} has no subclass", classes.join(" or ")))
    }

    fn is_recorded(&self, class: &str, called: &str) -> bool {
        let hierarchy = Hierarchy::new(self.dump, &self.case);
        self.assumed.iter().any(|assumption| {
            matches!(assumption, ClassAssumption::ConcreteMethod { context, target, .. }
                if target == called && hierarchy.extends(class, context) != Some(false))
        })
    }
}

impl Source for Watched<'_> {
    fn layout(&self) -> ObjectLayout {
        self.recorded.layout()
    }

    fn class(&mut self, name: &str) -> Result<&Class, Stop> {
        self.subclasses.get(name).map_or_else(|| self.recorded.class(name), Ok)
    }

    fn dispatch(&mut self, class: &str, method: &str) -> Result<&str, Stop> {
        let Some(class) = class.strip_suffix(ENDING) else { return self.recorded.dispatch(class, method) };
        let target = self.recorded.dispatch(class, method)?;
        self.lookups.insert((class.into(), target.into()));
        Ok(target)
    }

    fn graph(&mut self, method: &str) -> Result<&Graph, Stop> {
        self.recorded.graph(method)
    }

    fn bytecodes(&mut self, method: &str) -> Option<&Graph> {
        self.recorded.bytecodes(method)
    }

    fn static_field(&mut self, field: &str) -> Result<Value, Stop> {
        self.recorded.static_field(field)
    }

    fn object(&mut self, id: &ObjectId) -> Result<&Object, Stop> {
        self.recorded.object(id)
    }

    fn query(&mut self, method: &str, args: &[Value]) -> Result<Ending, Stop> {
        self.recorded.query(method, args)
    }
}
