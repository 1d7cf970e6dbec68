//! Lets the first instruction of each common sequence run the others too, which saves their dispatch. The others stay
//! in place, so that one of them can still stop the loop.

use crate::semantics::code::{Code, FunctionId, Instr, Op};

/// The interpreter's last pass over a function that has just been translated.
pub(super) fn fuse_function(code: &mut Code, function: FunctionId) -> FunctionId {
    let own = &code.functions[function as usize];
    fuse(&mut code.instrs[own.entry as usize..own.end as usize]);
    function
}

pub(super) fn fuse(code: &mut [Instr]) {
    use Op::*;
    for index in (0..code.len()).rev() {
        let [first, second, ..] = code[index..] else { continue };
        code[index].op = match (first.op, second.op) {
            (Length, _) if second.op.unfused() == IfNotBelow => after_length(first, second, code.get(index + 2)),
            (IfEqual, LengthThenElementI8) => CheckThenElementI8,
            (IfEqual, LengthThenElementI32) => CheckThenElementI32,
            (IfEqual, LengthThenElementU32) => CheckThenElementU32,
            (IfEqual, LengthThenElement64) => CheckThenElement64,
            (IfEqual, LengthThenBounds) => CheckThenBounds,
            (IfEqual, Length) => CheckThenLength,
            (IfEqual, LoadI32) => CheckThenLoadI32,
            (IfEqual, LoadU32) => CheckThenLoadU32,
            (IfEqual, CallVirtual) => CheckThenCallVirtual,
            (IfNotBelow, ElementI32) => BoundsThenElementI32,
            (IfNotBelow, ElementU32) => match code.get(index + 2).map(|third| third.op) {
                Some(CheckThenElementI32) => BoundsThenRowOfI32,
                Some(CheckThenElement64) => BoundsThenRowOf64,
                _ => BoundsThenElementU32,
            },
            (Move, Jump) => MoveThenJump,
            (Add32, Jump) => Add32ThenJump,
            _ => continue,
        };
    }
}

/// A load joins in only if the test is of its own index against its own array's length.
fn after_length(length: Instr, test: Instr, load: Option<&Instr>) -> Op {
    let is_guarded = |load: &&Instr| {
        [load.b, load.c, length.a] == [length.b, test.a, test.b] && ![load.b, load.c].contains(&length.a)
    };
    match load.filter(is_guarded).map(|load| load.op) {
        Some(Op::ElementI8) => Op::LengthThenElementI8,
        Some(Op::ElementI32) => Op::LengthThenElementI32,
        Some(Op::ElementU32) => Op::LengthThenElementU32,
        Some(Op::Element64) => Op::LengthThenElement64,
        _ => Op::LengthThenBounds,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_test_of_another_index_or_array_is_not_skipped() {
        let fused = |array, index| {
            let code = [(Op::Length, 1, 2, 0), (Op::IfNotBelow, 3, 1, 0), (Op::ElementI32, 4, array, index)];
            let mut code = code.map(|(op, a, b, c)| Instr { op, a, b, c, d: 0 });
            fuse(&mut code);
            code[0].op
        };
        assert_eq!(fused(2, 3), Op::LengthThenElementI32);
        assert_eq!([fused(5, 3), fused(2, 5)], [Op::LengthThenBounds; 2]);
    }
}
