//! Reads arguments that a user has written as Java literals.

use super::objects::{add_object, state_of};
use crate::corpus::Case;
use crate::corpus::model::Origin;
use crate::ir::{JavaType, MethodName, Value};

const MAX_LENGTH: usize = 1 << 20;
const ADVICE: &str = r#"write a literal such as -4, 0x7fffffff, -0.0, NaN, MAX_VALUE, true, "text", {1, 2} or null"#;

/// The case's call with other arguments. A receiver stays, and so does each argument that is written `_`.
pub(crate) fn with_arguments(case: &Case, text: &str) -> Result<Case, String> {
    let classes = MethodName::parse(&case.method).map(|method| method.parameter_classes()).unwrap_or_default();
    let inner = text.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let literals = split(inner.filter(|inner| is_balanced(inner)).unwrap_or(text));
    let first = usize::from(Origin::Call(case).has_receiver());
    if literals.len() != classes.len() || case.args.len() != first + classes.len() {
        return Err(format!("the method takes ({}), but the list has {}", classes.join(", "), literals.len()));
    }
    let mut call = state_of(case);
    for (index, (literal, class)) in
        literals.into_iter().zip(&classes).enumerate().filter(|(_, (text, _))| *text != "_")
    {
        let value = read(literal, class, &mut call).ok_or_else(|| format!("{literal:?} is no {class}; {ADVICE}"))?;
        call.args[first + index] = value;
    }
    Ok(call)
}

/// Each character outside quotes, with its position and the brackets that are open before it.
fn unquoted(text: &str) -> impl Iterator<Item = (usize, char, i32)> {
    let (mut quote, mut is_escaped, mut depth) = (None, false, 0);
    text.char_indices().filter_map(move |(at, c)| {
        let found = quote.is_none().then_some((at, c, depth));
        match (quote, c) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) if open == c => quote = None,
            (None, '"' | '\'') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth -= 1,
            _ => {}
        }
        found
    })
}

fn is_balanced(text: &str) -> bool {
    unquoted(text).all(|(.., depth)| depth >= 0)
}

fn split(list: &str) -> Vec<&str> {
    let commas = unquoted(list).filter(|(_, c, depth)| *c == ',' && *depth == 0).map(|(at, ..)| at);
    let mut start = 0;
    let parts = commas.chain([list.len()]).map(|end| list[std::mem::replace(&mut start, end + 1)..end].trim());
    parts.filter(|_| !list.trim().is_empty()).collect()
}

fn read(text: &str, class: &str, call: &mut Case) -> Option<Value> {
    let Some(element) = class.strip_suffix("[]").filter(|_| text != "null") else {
        return match JavaType::of_class(class) {
            JavaType::Ref if text == "null" => Some(Value::Null),
            JavaType::Ref => {
                let takes_text = ["java.lang.String", "java.lang.CharSequence", "java.lang.Object"].contains(&class);
                Some(Value::string(&serde_json::from_str::<String>(text).ok().filter(|_| takes_text)?))
            }
            ty => primitive(text.strip_prefix(&format!("({class})")).unwrap_or(text).trim(), ty),
        };
    };
    let elements = match text.strip_prefix("new ") {
        Some(made) if !made.ends_with('}') => {
            let length = made.strip_prefix(element)?.strip_prefix('[')?.strip_suffix(']')?.parse().ok()?;
            vec![Value::of_bits(0, JavaType::of_class(element)); Some(length).filter(|length| *length <= MAX_LENGTH)?]
        }
        made => {
            let list = made.map_or(Some(text), |made| made.strip_prefix(class))?.trim();
            let list = list.strip_prefix(['{', '['])?.strip_suffix(['}', ']'])?;
            split(list).into_iter().map(|text| read(text, element, call)).collect::<Option<_>>()?
        }
    };
    let id = add_object(call, class);
    call.heap.get_mut(&id)?.elements = elements;
    Some(Value::Object(id))
}

fn primitive(text: &str, ty: JavaType) -> Option<Value> {
    let bits = |name: &str| integer(text.strip_prefix(name)?.strip_prefix('(')?.strip_suffix(')')?, JavaType::Long);
    // Such as `Integer.MAX_VALUE`.
    let text =
        text.split_once('.').filter(|(_, name)| name.starts_with(char::is_uppercase)).map_or(text, |(_, name)| name);
    let digits = match text {
        "POSITIVE_INFINITY" => "inf",
        "NEGATIVE_INFINITY" => "-inf",
        _ => text.strip_suffix(['f', 'F', 'd', 'D']).unwrap_or(text),
    };
    let bits = match ty {
        JavaType::Boolean => text.parse::<bool>().ok()?.into(),
        JavaType::Float => {
            bits("Float.intBitsToFloat").or_else(|| Some(digits.parse::<f32>().ok()?.to_bits().into()))?
        }
        JavaType::Double => bits("Double.longBitsToDouble").or_else(|| Some(digits.parse::<f64>().ok()?.to_bits()))?,
        _ => integer(text, ty)?,
    };
    Some(Value::of_bits(bits, ty))
}

/// As in Java, a hexadecimal literal may fill the sign bit.
fn integer(text: &str, ty: JavaType) -> Option<u64> {
    let width = ty.size() * 8;
    let (least, most) =
        if ty == JavaType::Char { (0, 0xffff) } else { (-1i128 << (width - 1), (1 << (width - 1)) - 1) };
    let digits = text.strip_suffix(['L', 'l']).filter(|_| ty == JavaType::Long).unwrap_or(text).replace('_', "");
    let number = match (text, &text.chars().collect::<Vec<_>>()[..], digits.strip_prefix("0x")) {
        ("MIN_VALUE", ..) => least,
        ("MAX_VALUE", ..) => most,
        (_, ['\'', c, '\''], _) => u32::from(*c).into(),
        (.., Some(hex)) => {
            return u128::from_str_radix(hex, 16).ok().filter(|bits| bits >> width == 0).map(|bits| bits as u64);
        }
        _ => digits.parse().ok()?,
    };
    (least..=most).contains(&number).then_some(number as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(descriptor: &str, text: &str) -> Result<String, String> {
        let method = format!("A.f({descriptor})V");
        let count = MethodName::parse(&method).unwrap().parameter_classes().len();
        let call = with_arguments(&Case { method, args: vec![Value::Int(7); count], ..Case::default() }, text)?;
        Ok(serde_json::json!([call.args, call.heap]).to_string())
    }

    #[test]
    fn literals_take_the_types_of_their_parameters() {
        let numbers = read("IIIJBCZ", "(_, 0x80000000, Integer.MAX_VALUE, -5, (byte) -1, ',', true)");
        assert_eq!(numbers.unwrap(), r#"[[7,-2147483648,2147483647,"-5L",-1,44,true],{}]"#);
        let floats = read("DFDD", "-0.0, NaN, 1e300d, Double.longBitsToDouble(0xfff0000000000000L)");
        assert_eq!(floats.unwrap(), r#"[["-0.0d","NaNf","1e300d","-Infinityd"],{}]"#);
        let objects = read("[I[JLjava/lang/String;[I", r#"{1, 2}, new long[1], "a,\"}", null"#).unwrap();
        assert!(objects.starts_with(r#"[["@1","@2",{"string":"a,\"}"},null]"#), "{objects}");
        assert!(objects.contains(r#""elements":[1,2]"#) && objects.contains(r#""elements":["0L"]"#), "{objects}");
    }

    #[test]
    fn a_literal_that_does_not_fit_is_refused() {
        for (descriptor, text) in
            [("I", "2147483648"), ("B", "0x100"), ("I", "5L"), ("Z", "1"), ("[I", "{1.5}"), ("LA;", "\"a\"")]
        {
            assert!(read(descriptor, text).unwrap_err().contains(" is no "), "{text}");
        }
        assert_eq!(read("II", "1").unwrap_err(), "the method takes (int, int), but the list has 1");
    }
}
