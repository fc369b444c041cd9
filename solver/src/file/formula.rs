//! The sums and comparisons that a file writes as text, such as `2 * load + cut.end <= 40`.

use super::document::{Condition, Operand, Relation, Slots, Sum};
use super::error::{Fault, quoted};

type Parsed<T> = Result<T, Fault>;

/// Each with its relation, the factor of left minus right, and what to add. The longer come first.
const OPERATORS: [(&str, Relation, i64, i64); 6] = [
    ("<=", Relation::AtMost, 1, 0),
    (">=", Relation::AtMost, -1, 0),
    ("==", Relation::Equal, 1, 0),
    ("!=", Relation::Different, 1, 0),
    ("<", Relation::AtMost, 1, 1),
    (">", Relation::AtMost, -1, 1),
];

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| !c.is_numeric()) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

pub(super) fn slot(name: &str, slots: &Slots) -> Parsed<usize> {
    slots.find(name).ok_or_else(|| {
        let owner = format!("{}.", name.split('.').next().unwrap_or(name));
        let parts: Vec<&str> =
            slots.iter().map(|slot| &*slot.name).filter(|part| part.starts_with(&owner)).collect();
        let remedy = match parts[parts.len().saturating_sub(4)..] {
            [] => "check its spelling, and declare it before it is used".to_owned(),
            ref parts => format!("write a part, such as {}", parts.join(", ")),
        };
        Fault::new(format!("there is no value called {}", quoted(name)), remedy)
    })
}

pub(super) fn sum(text: &str, slots: &Slots) -> Parsed<Sum> {
    let mut sum = Sum::default();
    add(&mut sum, 1, text, slots)?;
    Ok(sum)
}

pub(super) fn operand(text: &str, slots: &Slots) -> Parsed<Operand> {
    Some(sum(text, slots)?).filter(is_operand).ok_or_else(|| {
        let remedy =
            "write a number or one variable, perhaps negated and shifted; tie a sum to a new variable";
        Fault::new(format!("{} is a sum", quoted(text)), remedy)
    })
}

/// A sum and how it relates to zero.
pub(super) fn comparison(text: &str, slots: &Slots) -> Parsed<(Sum, Relation)> {
    let found = OPERATORS.iter().find_map(|operator| Some((text.split_once(operator.0)?, operator)));
    let Some(((left, right), &(_, relation, factor, constant))) = found else {
        let remedy = "compare two sums with <=, >=, ==, !=, < or >";
        return Err(Fault::new(format!("{} is no comparison", quoted(text)), remedy));
    };
    let mut excess = Sum { terms: Vec::new(), constant };
    add(&mut excess, factor, left, slots)?;
    add(&mut excess, -factor, right, slots)?;
    Ok((excess, relation))
}

/// `b` means `b >= 1`, and `!b` the opposite.
pub(super) fn condition(text: &str, slots: &Slots) -> Parsed<Condition> {
    if !text.contains(['<', '>', '=']) {
        let negated = text.trim().strip_prefix('!');
        let (weight, constant) = if negated.is_some() { (1, 0) } else { (-1, 1) };
        return Ok(Condition(Sum {
            terms: vec![(weight, slot(negated.unwrap_or(text).trim(), slots)?)],
            constant,
        }));
    }
    match comparison(text, slots)? {
        (excess, Relation::AtMost) if is_operand(&excess) => Ok(Condition(excess)),
        _ => {
            let remedy = "write a Boolean such as \"b\" or \"!b\", or one bound such as \"x <= 5\"";
            Err(Fault::new(format!("{} is no condition", quoted(text)), remedy))
        }
    }
}

fn is_operand(sum: &Sum) -> bool {
    matches!(sum.terms[..], [] | [(1 | -1, _)])
}

/// Adds `factor` times the terms in `text`.
fn add(sum: &mut Sum, factor: i64, text: &str, slots: &Slots) -> Parsed<()> {
    let too_large =
        || Fault::new(format!("a number in {} is too large", quoted(text.trim())), "use a coarser unit");
    let malformed = || {
        let remedy = "join terms such as 7, x and 3 * x with + and -";
        Fault::new(format!("{} is not a linear sum", quoted(text.trim())), remedy)
    };
    let mut rest = text;
    loop {
        let (mut weight, mut variable) = (factor, None);
        loop {
            let unsigned = rest.trim_start_matches(|c: char| c.is_whitespace() || c == '+' || c == '-');
            let signs = &rest[..rest.len() - unsigned.len()];
            let sign = if signs.matches('-').count().is_multiple_of(2) { 1 } else { -1 };
            let length = unsigned.find(|c: char| !c.is_alphanumeric() && !"_.[]".contains(c));
            let (word, after) = unsigned.split_at(length.unwrap_or(unsigned.len()));
            let number = match word.chars().next().ok_or_else(malformed)? {
                _ if word.bytes().all(|byte| byte.is_ascii_digit()) => {
                    word.parse().map_err(|_| too_large())?
                }
                first if first.is_numeric() || variable.is_some() => return Err(malformed()),
                _ => {
                    variable = Some(slot(word, slots)?);
                    1_i64
                }
            };
            weight = weight.checked_mul(sign * number).ok_or_else(too_large)?;
            rest = after.trim_start();
            let Some(next_factor) = rest.strip_prefix('*') else { break };
            rest = next_factor;
        }
        match variable {
            Some(slot) => sum.terms.push((weight, slot)),
            None => sum.constant = sum.constant.checked_add(weight).ok_or_else(too_large)?,
        }
        if !rest.starts_with(['+', '-']) {
            return if rest.is_empty() { Ok(()) } else { Err(malformed()) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn slots() -> Slots {
        let mut slots = Slots::default();
        ["x", "dose.nodes[2]"].into_iter().for_each(|name| slots.add(name.to_owned(), None));
        slots
    }

    #[test]
    fn signs_and_factors_come_in_any_order() {
        let (excess, relation) = comparison("-x*2 + -3 * dose.nodes[2] - -4>2*3 - x", &slots()).unwrap();
        assert_eq!(
            (excess.terms, excess.constant, relation),
            (vec![(2, 0), (3, 1), (-1, 0)], 3, Relation::AtMost)
        );
    }

    #[test]
    fn anything_else_is_refused() {
        for text in
            ["", "x +", "2 x", "2x", "x * x", "1.5", "(x)", "x / 2", "* x", "99999999999999999999", "y"]
        {
            assert!(sum(text, &slots()).is_err(), "{text}");
        }
        assert!(comparison("0 <= x <= 5", &slots()).is_err());
        assert!(comparison("x = 5", &slots()).is_err());
        assert!(condition("x == 5", &slots()).is_err());
    }
}
