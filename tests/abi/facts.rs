//! What a compiled program relies on, as one line of text a fact.

use std::collections::BTreeSet;

use crate::header::{Member, Struct, code_lines, member, structs};

pub struct Function {
    pub name: String,
    pub result: String,
    pub parameters: Vec<Member>,
    pub hosted: bool,
}

pub fn functions(header: &str) -> Vec<Function> {
    let mut found = Vec::new();
    let (mut hosted, mut statement) = (false, String::new());
    for line in code_lines(header) {
        if line.starts_with('#') {
            hosted = line == "#if defined(LPBUS_HOSTED)";
            statement.clear();
            continue;
        }
        statement = format!("{statement} {line}");
        let prototype = statement
            .strip_suffix(");")
            .filter(|s| !s.contains("typedef"));
        if let Some((head, list)) = prototype.and_then(|s| s.split_once('(')) {
            let Member { name, c_type } = member(head);
            found.push(Function {
                name,
                result: c_type,
                parameters: list.split(',').map(member).collect(),
                hosted,
            });
        }
        if line.ends_with(';') {
            statement.clear();
        }
    }
    found
}

/// A struct can gain fields only if the library is always told its size: by its first field, or by
/// the argument after it.
fn can_grow(Struct { name, fields }: &Struct, functions: &[Function]) -> bool {
    let starts_with_size = fields[0].name == "size" && fields[0].c_type == "uint32_t";
    let mut pairs = functions.iter().flat_map(|f| f.parameters.windows(2));
    starts_with_size
        || pairs.any(|pair| {
            pair[0].c_type == format!("{name} *") && pair[1].name == pair[0].name.clone() + "_size"
        })
}

pub fn facts(header: &str) -> BTreeSet<String> {
    let mut facts = BTreeSet::new();
    for line in code_lines(header) {
        let is_definition = line.starts_with("#define ") && !line.contains("LPBUS_VERSION");
        if is_definition || (line.starts_with("typedef ") && line.ends_with(';')) {
            facts.insert(
                line.trim_start_matches('#')
                    .trim_end_matches(';')
                    .to_owned(),
            );
        }
    }
    let functions = functions(header);
    for function in &functions {
        let types: Vec<_> = function.parameters.iter().map(|p| &*p.c_type).collect();
        let Function { name, result, .. } = function;
        facts.insert(format!("function {name}({}) -> {result}", types.join(", ")));
        if !function.hosted {
            facts.insert(format!("bare-metal {name}"));
        }
    }
    for found in structs(header) {
        let Struct { name, fields } = &found;
        for (index, field) in fields.iter().enumerate() {
            facts.insert(format!(
                "struct {name} field {index:02} {}: {}",
                field.name, field.c_type
            ));
        }
        if !can_grow(&found, &functions) {
            facts.insert(format!(
                "struct {name} ends after field {:02}",
                fields.len() - 1
            ));
        }
    }
    facts
}
