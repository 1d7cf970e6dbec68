//! Random graphs of `int f(int a, int b)`. They make their own objects, and are free to misuse them.

use crate::corpus::Dump;
use proptest::prelude::*;
use serde_json::{Value, json};

#[path = "../../../../tests/common/notation.rs"]
mod notation;

pub(super) const METHOD: &str = "t.T.f(II)I";

/// The parameters, constants and objects that each graph begins with. A `t.Big` is a `t.Cell` with one more field.
const PROLOGUE: &str = "
    0 Start stateAfter=30 >next=10
    1 Parameter:i32 .index=0
    2 Parameter:i32 .index=1
    3 Constant:i32 .value=0
    4 Constant:i32 .value=1
    5 Constant:i32 .value=3
    6 Constant:ref .value=null
    10 NewInstance:ref .instanceClass=t.Cell .fillContents=true >next=11
    11 NewInstance:ref .instanceClass=t.Big .fillContents=true >next=8
    7 VirtualArray:ref .componentType=int .length=3
    8 CommitAllocation virtualObjects=[7] values=[1,4,2] >next=13
    12 AllocatedObject:ref commit=8 virtualObject=7
    13 NewArray:ref length=5 .elementType=t.Big .fillContents=true >next=14
    14 NewArray:ref length=5 .elementType=t.Cell .fillContents=true >next=100
    20 IntegerLessThan x=1 y=2
    21 Conditional:ref condition=20 trueValue=10 falseValue=11
    22 Conditional:ref condition=20 trueValue=11 falseValue=6
    23 Conditional:ref condition=20 trueValue=13 falseValue=14
    30 FrameState values=[2] .code=t.T.f(II)I .bci=0 .localsSize=3";

/// From 0 it returns its first local, and from 2 it first unlocks its third. The handler makes that part reachable.
const BYTECODES: &str = "0 iload .local=0\n1 ireturn\n2 aload .local=2\n3 monitorexit\n4 iload .local=0\n5 ireturn
    6 pop\n7 goto .target=2\n8 method .locals=3 .stack=1 .static=true .handlers=[[0,1,6]]";

const INSTANCES: [u32; 3] = [10, 11, 21];
const OFFSETS: [i64; 9] = [16, 20, 24, 16, 20, 28, 32, 4, -4];

/// A statement's kind, and the numbers from which it picks its operands.
type Statement = (u8, [usize; 4]);

/// The text of a graph.
pub(super) fn graphs() -> impl Strategy<Value = String> {
    prop::collection::vec((0..16u8, [(); 4].map(|()| 0..1000usize)), 1..7).prop_map(|statements| write(&statements))
}

fn write(statements: &[Statement]) -> String {
    let (mut text, mut ints, mut locked) = (PROLOGUE.to_owned(), vec![1, 2, 3, 4, 5], Vec::new());
    for (id, (kind, [first, second, third, fourth])) in (100..).step_by(10).zip(statements.iter().copied()) {
        let pick = |nodes: &[u32], number: usize| nodes[number % nodes.len()];
        let (x, y, instance) = (pick(&ints, first), pick(&ints, second), pick(&INSTANCES, third));
        let (nullable, field) = (pick(&[10, 11, 21, 22], third), ["t.Cell.i:int", "t.Big.j:int"][fourth % 2]);
        let (one, two, next) = (id + 1, id + 2, id + 10);
        let offset = format!("{one} Constant:i64 .value={}", OFFSETS[fourth % OFFSETS.len()]);
        let raw = format!("object={} offset={one} >next={next}", pick(&[11, 12, 21], third));
        let address = format!("{offset}\n{two} OffsetAddress:ptr base={} offset={one}", pick(&[11, 12, 21], third));
        let pass = format!("{id} Begin >next={next}");
        let (lines, result) = match kind {
            0 => (format!("{id} LoadField:i32 object={nullable} .field={field} >next={next}"), Some(id)),
            1 => (format!("{id} StoreField object={nullable} value={x} .field={field} >next={next}"), None),
            2 => (format!("{id} LoadIndexed:i32 array=12 index={x} .elementKind=Int >next={next}"), Some(id)),
            3 => (format!("{id} StoreIndexed array=12 index={x} value={y} .elementKind=Int >next={next}"), None),
            4 => {
                (format!("{id} StoreIndexed array=23 index=4 value={nullable} .elementKind=Object >next={next}"), None)
            }
            5 => (format!("{offset}\n{id} RawLoad:i32 {raw} .accessKind=Int"), Some(id)),
            6 => (format!("{offset}\n{id} AtomicReadAndAdd:i32 {raw} delta={x} .valueKind=Int"), Some(id)),
            7 => (
                format!("{offset}\n{id} UnsafeCompareAndExchange:i32 {raw} expected={x} newValue={y} .valueKind=Int"),
                Some(id),
            ),
            8 => (format!("{address}\n{id} Read:i32 address={two} >next={next}"), Some(id)),
            9 => (format!("{address}\n{id} Write address={two} value={x} >next={next}"), None),
            10 => {
                let stamp = ["ref", "non-null", "exact"][..=fourth % 3].join("\\u0020");
                let class = ["t.Cell", "t.Big"][first % 2];
                let test =
                    format!("{one} InstanceOf value={nullable} .checkedStamp=\"{stamp}\\u0020type\\u0020{class}\"");
                (
                    format!("{test}\n{two} Conditional:i32 condition={one} trueValue={x} falseValue={y}\n{pass}"),
                    Some(two),
                )
            }
            11 => {
                let stamp = ["i32", "i32_0..3", "i32_-1..1_non-zero", "i32_bits_0x0..0x2"][fourth % 4];
                (
                    format!(
                        "{one} Sub:{stamp} x={x} y={y}\n{id} StoreIndexed array=12 index=3 value={one} .elementKind=Int >next={next}"
                    ),
                    Some(one),
                )
            }
            12 | 13 => {
                locked.push(instance);
                let other = pick(&INSTANCES, fourth);
                let state = match second % 5 {
                    0 => format!("values=[{x}] .bci=0"),
                    1 => format!("values=[{instance},{y},{x},null,{instance}] .bci=2 .locksSize=1 .stackSize=1"),
                    2 => format!("values=[{x},null,{instance}] .bci=2"),
                    _ => format!("values=[{other},{x},null,{other}] .bci=2 .locksSize=1"),
                };
                let state = format!("{one} FrameState {state} .code={METHOD} .localsSize=3");
                (format!("{state}\n{id} MonitorEnter object={instance} stateAfter={one} >next={next}"), None)
            }
            14 => (format!("{id} MonitorExit object={} >next={next}", locked.pop().unwrap_or(instance)), None),
            _ => (
                format!("{one} IntegerBelow x={x} y={y}\n{id} FixedGuard condition={one} .reason=Test >next={next}"),
                None,
            ),
        };
        text += &format!("\n{lines}");
        ints.extend(result);
    }
    let end = 100 + 10 * statements.len();
    let unlock = locked.pop().map_or("Begin".into(), |object| format!("MonitorExit object={object}"));
    // The sum of all values, so that each of them shows.
    let mut sum = ints[0];
    for (id, value) in (1000..).zip(&ints[1..]) {
        text += &format!("\n{id} Add:i32 x={sum} y={value}");
        sum = id;
    }
    text + &format!("\n{end} {unlock} >next={}\n{} Return result={sum}", end + 1, end + 1)
}

/// A dump with this graph as the method's `bytecode`, and one case without arguments.
pub(super) fn dump(graph: &str) -> Dump {
    let listing: Value = serde_json::from_str(&notation::graph(BYTECODES).to_string().replace("Node\"", "\"")).unwrap();
    let field = |name, offset| json!([{"name": name, "type": "int", "offset": offset}]);
    let dump = json!({
        "format": 2,
        "cases": [{"id": "c", "test": "t.T", "method": METHOD}],
        "methods": {METHOD: {"graph": "g"}, format!("{METHOD} bytecodes"): {"graph": "listing"}},
        "graphs": {"g": notation::graph(graph), "listing": listing},
        "classes": {
            "t.T": {"size": 16},
            "t.Cell": {"size": 16, "fields": field("i", 12)},
            "t.Big": {"super": "t.Cell", "size": 32, "fields": field("j", 24)},
        },
    });
    Dump::parse(&dump.to_string()).unwrap()
}
