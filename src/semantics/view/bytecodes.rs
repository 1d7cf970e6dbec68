//! A method's bytecodes, as the agent lists them: each a node whose id is its position, with its names resolved.

use super::shapes::Dispatch;
use crate::ir::{FieldName, Graph, JavaType, MethodName, Node, Value};
use crate::semantics::code::Op;
use crate::semantics::layout::sign_extend;

/// Sizes and depths count the JVM's slots, of which a `long` or `double` takes two.
pub(crate) enum Bytecode<'g> {
    Nothing,
    Number(u64, u32),
    Object(Value),
    Load {
        local: u32,
        size: u32,
    },
    Store {
        local: u32,
        size: u32,
    },
    Increment {
        local: u32,
        by: i64,
    },
    Drop(u32),
    /// Copies so many slots of the top under so many more.
    Duplicate {
        size: u32,
        under: u32,
    },
    Swap,
    /// The sizes of the operands and of the result, and a constant as the last operand.
    Compute {
        op: Op,
        operands: [u32; 2],
        result: u32,
        constant: Option<i64>,
    },
    Divide {
        op: Op,
        size: u32,
    },
    /// With one operand, the other is zero. `swapped` compares the second with the first.
    Branch {
        op: Op,
        operands: u32,
        swapped: bool,
        target: u32,
    },
    Goto(u32),
    Switch {
        cases: Vec<(i64, u32)>,
        default: u32,
    },
    Return(u32),
    Throw,
    Field {
        field: FieldName<'g>,
        full_name: &'g str,
        is_static: bool,
        writes: bool,
        is_volatile: bool,
    },
    Element {
        ty: JavaType,
        writes: bool,
    },
    Length,
    New(&'g str),
    NewArray(&'g str),
    NewMultiArray {
        class: &'g str,
        dimensions: u32,
    },
    InstanceOf(&'g str),
    Cast(&'g str),
    Monitor {
        enters: bool,
    },
    /// A call site that the VM has linked passes its appendix after the arguments.
    Invoke {
        method: &'g str,
        dispatch: Dispatch,
        arguments: Vec<u32>,
        appendix: Option<Value>,
        result: u32,
    },
    Unsupported(&'g str),
}

/// Whether the method of this listing may catch what is thrown at the bytecode.
pub(crate) fn has_handler_at(listing: &Graph, bci: u32) -> bool {
    Bytecodes::read(listing).is_none_or(|method| method.handlers.iter().any(|handler| handler.covers.contains(&bci)))
}

pub(crate) struct Handler<'g> {
    pub covers: std::ops::Range<u32>,
    pub target: u32,
    /// `None` catches all.
    pub class: Option<&'g str>,
}

pub(crate) struct Bytecodes<'g> {
    /// With their positions, in order.
    pub code: Vec<(u32, Bytecode<'g>)>,
    pub handlers: Vec<Handler<'g>>,
    pub locals: u32,
    pub stack: u32,
    pub is_static: bool,
    pub is_synchronized: bool,
}

impl<'g> Bytecodes<'g> {
    /// The last node describes the method.
    pub fn read(listing: &'g Graph) -> Option<Self> {
        let (method, code) = listing.nodes.split_last()?;
        let handler = |entry: &'g serde_json::Value| {
            let [start, end, target] =
                [0, 1, 2].map(|index| u16::try_from(entry.get(index)?.as_u64()?).ok().map(u32::from));
            Some(Handler {
                covers: start?..end?,
                target: target?,
                class: entry.get(3).and_then(|class| class.as_str()),
            })
        };
        Some(Bytecodes {
            code: code.iter().map(|node| Some((node.id, bytecode(node)?))).collect::<Option<_>>()?,
            handlers: method.list("handlers").iter().map(handler).collect::<Option<_>>()?,
            locals: small(method, "locals")?,
            stack: small(method, "stack")?,
            is_static: method.flag("static"),
            is_synchronized: method.flag("synchronized"),
        })
    }
}

impl Bytecode<'_> {
    /// How many slots of the stack it takes, and how many it leaves.
    pub fn effect(&self) -> (u32, u32) {
        use Bytecode::*;
        match *self {
            Nothing | Increment { .. } | Goto(_) | Unsupported(_) => (0, 0),
            Number(_, size) | Load { size, .. } => (0, size),
            Object(_) | New(_) => (0, 1),
            Store { size, .. } | Drop(size) | Return(size) | Branch { operands: size, .. } => (size, 0),
            Duplicate { size, under } => (size + under, 2 * size + under),
            Swap => (2, 2),
            Compute { operands: [x, y], result, .. } => (x + y, result),
            Divide { size, .. } => (2 * size, size),
            Switch { .. } | Throw | Monitor { .. } => (1, 0),
            Field { field, is_static, writes: true, .. } => (u32::from(!is_static) + size_of(field.ty), 0),
            Field { field, is_static, .. } => (u32::from(!is_static), size_of(field.ty)),
            Element { ty, writes: true } => (2 + size_of(ty), 0),
            Element { ty, .. } => (2, size_of(ty)),
            Length | NewArray(_) | InstanceOf(_) | Cast(_) => (1, 1),
            NewMultiArray { dimensions, .. } => (dimensions, 1),
            Invoke { ref arguments, result, .. } => (arguments.iter().sum(), result),
        }
    }

    /// Where it may jump, and whether it may also go on with the next one.
    pub fn successors(&self) -> (Vec<u32>, bool) {
        match *self {
            Bytecode::Branch { target, .. } => (vec![target], true),
            Bytecode::Goto(target) => (vec![target], false),
            Bytecode::Switch { ref cases, default } => {
                (cases.iter().map(|(_, to)| *to).chain([default]).collect(), false)
            }
            Bytecode::Return(_) | Bytecode::Throw | Bytecode::Unsupported(_) => (Vec::new(), false),
            _ => (Vec::new(), true),
        }
    }

    /// The slots that a value of this type takes.
    pub fn slots(ty: JavaType) -> u32 {
        size_of(ty)
    }
}

fn size_of(ty: JavaType) -> u32 {
    match ty {
        JavaType::Void => 0,
        JavaType::Long | JavaType::Double => 2,
        _ => 1,
    }
}

fn small(node: &Node, name: &str) -> Option<u32> {
    u16::try_from(node.number(name)?).ok().map(u32::from)
}

/// The type that a mnemonic's letter stands for.
fn lettered(letter: &str) -> JavaType {
    use JavaType::*;
    let types = [("i", Int), ("l", Long), ("f", Float), ("d", Double), ("b", Byte), ("c", Char), ("s", Short)];
    types.iter().find(|(known, _)| *known == letter).map_or(Ref, |(_, ty)| *ty)
}

fn bytecode(node: &Node) -> Option<Bytecode<'_>> {
    use Bytecode::*;
    let name = node.kind.as_str();
    let (letter, rest) = name.split_at_checked(1)?;
    let (ty, class) = (lettered(letter), node.text("class"));
    let size = size_of(ty);
    Some(match name {
        "nop" => Nothing,
        "const" => constant(node.value("value")?),
        "iinc" => Increment { local: small(node, "local")?, by: node.number("by")? },
        "pop" => Drop(1),
        "pop2" => Drop(2),
        "swap" => Swap,
        "dup" | "dup_x1" | "dup_x2" | "dup2" | "dup2_x1" | "dup2_x2" => {
            let under = name.split_once("_x").map_or(Some(0), |(_, count)| count.parse().ok())?;
            Duplicate { size: if name.starts_with("dup2") { 2 } else { 1 }, under }
        }
        "idiv" | "ldiv" => Divide { op: if size == 2 { Op::Div64 } else { Op::Div32 }, size },
        "irem" | "lrem" => Divide { op: if size == 2 { Op::Rem64 } else { Op::Rem32 }, size },
        "goto" | "goto_w" => Goto(small(node, "target")?),
        "tableswitch" | "lookupswitch" => {
            let case = |(key, to): (&serde_json::Value, &serde_json::Value)| Some((key.as_i64()?, to.as_u64()? as u32));
            let cases = node.list("keys").iter().zip(node.list("targets")).map(case).collect::<Option<_>>()?;
            Switch { cases, default: small(node, "target")? }
        }
        "return" => Return(0),
        "athrow" => Throw,
        "getfield" | "putfield" | "getstatic" | "putstatic" => {
            let full_name = node.text("field")?;
            Field {
                field: FieldName::parse(full_name)?,
                full_name,
                is_static: name.ends_with("static"),
                writes: letter == "p",
                is_volatile: node.flag("volatile"),
            }
        }
        "arraylength" => Length,
        "new" => New(class?),
        "newarray" | "anewarray" => NewArray(class?),
        "multianewarray" => {
            NewMultiArray { class: class?, dimensions: small(node, "dimensions").filter(|count| *count < 256)? }
        }
        "instanceof" => InstanceOf(class?),
        "checkcast" => Cast(class?),
        "monitorenter" | "monitorexit" => Monitor { enters: name == "monitorenter" },
        "invokestatic" => invoke(node, Dispatch::Static)?,
        "invokespecial" => invoke(node, Dispatch::Direct)?,
        "invokevirtual" => invoke(node, Dispatch::Virtual)?,
        _ if name.starts_with("if") => branch(&name[2..], small(node, "target")?)?,
        _ => match rest {
            "load" => Load { local: small(node, "local")?, size },
            "store" => Store { local: small(node, "local")?, size },
            "aload" | "astore" => Element { ty, writes: rest == "astore" },
            "return" => Return(size),
            _ => arithmetic(ty, rest).unwrap_or(Unsupported(name)),
        },
    })
}

fn constant(value: Value) -> Bytecode<'static> {
    match value {
        Value::Null => Bytecode::Number(0, 1),
        Value::Boolean(flag) => Bytecode::Number(flag.into(), 1),
        Value::Int(number) => Bytecode::Number(sign_extend(number as u64, 32), 1),
        Value::Float(bits) => Bytecode::Number(bits.into(), 1),
        Value::Long(number) => Bytecode::Number(number as u64, 2),
        Value::Double(bits) => Bytecode::Number(bits, 2),
        Value::String(_) | Value::Object(_) => Bytecode::Object(value),
    }
}

fn invoke(node: &Node, dispatch: Dispatch) -> Option<Bytecode<'_>> {
    let (method, appendix) = (node.text("method")?, node.value("value"));
    let (mut parameters, result) =
        MethodName::parse(method)?.signature().filter(|(parameters, _)| parameters.len() < 256)?;
    if appendix.is_some() {
        parameters.pop()?;
    }
    let arguments = (dispatch != Dispatch::Static).then_some(1).into_iter().chain(parameters.into_iter().map(size_of));
    Some(Bytecode::Invoke { method, dispatch, arguments: arguments.collect(), appendix, result: size_of(result) })
}

fn branch(condition: &str, target: u32) -> Option<Bytecode<'static>> {
    let pair = condition.strip_prefix("_icmp").or(condition.strip_prefix("_acmp"));
    let (op, swapped) = match pair.unwrap_or(condition) {
        "eq" | "null" => (Op::IfEqual, false),
        "ne" | "nonnull" => (Op::IfNotEqual, false),
        "lt" => (Op::IfLess, false),
        "ge" => (Op::IfNotLess, false),
        "gt" => (Op::IfLess, true),
        "le" => (Op::IfNotLess, true),
        _ => return None,
    };
    Some(Bytecode::Branch { op, operands: if pair.is_some() { 2 } else { 1 }, swapped, target })
}

/// `operation` is a mnemonic without its first letter.
fn arithmetic(ty: JavaType, operation: &str) -> Option<Bytecode<'static>> {
    use Op::*;
    let (size, column) = (
        size_of(ty),
        [JavaType::Int, JavaType::Long, JavaType::Float, JavaType::Double].iter().position(|t| *t == ty)?,
    );
    let (binary, shift, unary) = ([size, size], [size, 1], [size, 0]);
    // The columns are for int, long, float and double. The JVM has no bytecode for a place that holds `Move`.
    let (ops, operands, result, constant) = match operation {
        "add" => ([Add32, Add64, AddFloat, AddDouble], binary, size, None),
        "sub" => ([Sub32, Sub64, SubFloat, SubDouble], binary, size, None),
        "mul" => ([Mul32, Mul64, MulFloat, MulDouble], binary, size, None),
        "div" => ([Move, Move, DivFloat, DivDouble], binary, size, None),
        "rem" => ([Move, Move, RemFloat, RemDouble], binary, size, None),
        "neg" => ([Negate32, Negate64, NegateFloat, NegateDouble], unary, size, None),
        "shl" => ([LeftShift32, LeftShift64, Move, Move], shift, size, None),
        "shr" => ([RightShift32, RightShift64, Move, Move], shift, size, None),
        "ushr" => ([UnsignedRightShift32, UnsignedRightShift64, Move, Move], shift, size, None),
        "and" => ([And; 4], binary, size, None),
        "or" => ([Or; 4], binary, size, None),
        "xor" => ([Xor; 4], binary, size, None),
        "cmp" => ([Compare; 4], binary, 1, None),
        "cmpl" => ([Move, Move, CompareFloat, CompareDouble], binary, 1, Some(-1)),
        "cmpg" => ([Move, Move, CompareFloat, CompareDouble], binary, 1, Some(1)),
        "2i" => ([Move, Narrow, FloatToInt, DoubleToInt], unary, 1, Some(32)),
        // A slot holds an int sign-extended already.
        "2l" => ([Move, Move, FloatToLong, DoubleToLong], unary, 2, None),
        "2f" => ([IntegerToFloat, IntegerToFloat, Move, DoubleToFloat], unary, 1, None),
        "2d" => ([IntegerToDouble, IntegerToDouble, FloatToDouble, Move], unary, 2, None),
        "2b" => ([Narrow; 4], unary, 1, Some(8)),
        "2s" => ([Narrow; 4], unary, 1, Some(16)),
        "2c" => ([And; 4], unary, 1, Some(0xffff)),
        _ => return None,
    };
    Some(Bytecode::Compute { op: ops[column], operands, result, constant })
}
