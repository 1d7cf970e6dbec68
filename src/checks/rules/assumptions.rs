//! The part of the rule `assumption` that a graph shows on every path.
//!
//! A compilation keeps what it has recorded. And where a parameter or a field's value has a narrower stamp than its declared
//! type gives, that is because of a recorded assumption.

use super::inspection::{Breach, Inspection, Inspector};
use crate::corpus::model::Origin;
use crate::ir::{ClassAssumption, JavaType, Kind::*, MethodName, Position, Stamp};
use crate::semantics::layout::split_dimensions;
use crate::verdict::Rule;

pub(super) struct Assumptions {
    /// The declared types of the parameters, unless a test has given them stamps of its own.
    parameters: Vec<String>,
    recorded: Vec<ClassAssumption>,
}

impl Assumptions {
    pub fn new(origin: Origin, has_own_stamps: bool) -> Assumptions {
        let method = MethodName::parse(origin.method()).filter(|_| !has_own_stamps);
        let receiver = method.filter(|_| origin.has_receiver()).map(|method| method.class.to_owned());
        let parameters = receiver.into_iter().chain(method.iter().flat_map(MethodName::declared_types)).collect();
        Assumptions { parameters, recorded: Vec::new() }
    }

    /// What the node's stamp takes for granted.
    fn needed_by(&self, stage: &Inspection, at: Position) -> Option<ClassAssumption> {
        let node = &stage.graph.nodes[at];
        let declared = match stage.graph.kinds[at]? {
            Parameter => self.parameters.get(node.number("index")? as usize)?,
            _ => node.text("declaredType")?,
        };
        let [(class, _), (declared, _)] = [Stamp::exact_class_in(&node.stamp)?, declared].map(split_dimensions);
        let is_abstract = stage.dump.classes.get(declared).is_some_and(|declared| declared.is_abstract);
        let leaf = (!node.flag("finalType") && JavaType::of_class(class) == JavaType::Ref)
            .then(|| ClassAssumption::LeafType { context: class.into() });
        let only_subtype = (class != declared && is_abstract)
            .then(|| ClassAssumption::ConcreteSubtype { context: declared.into(), subtype: class.into() });
        leaf.into_iter().chain(only_subtype).find(|needed| !self.recorded.contains(needed))
    }
}

impl Inspector for Assumptions {
    fn inspect(&mut self, stage: &Inspection) -> Option<Breach> {
        let earlier = std::mem::replace(&mut self.recorded, stage.facts.assumptions.clone());
        if let Some(lost) = earlier.iter().find(|assumption| !self.recorded.contains(assumption)) {
            return Some(Breach {
                rule: Rule::Assumption,
                node: None,
                detail: format!("it no longer records that {lost}"),
            });
        }
        stage.all(&[Parameter, LoadField]).filter(|_| stage.dump.has_declarations()).find_map(|at| {
            let needed = self.needed_by(stage, at)?;
            Some(stage.breach(
                Rule::Assumption,
                at,
                format_args!("takes for granted that {needed}, which is not recorded"),
            ))
        })
    }
}
