//! Reading model files, and checking values against them.

use std::collections::BTreeSet;

use fractio_solver::ip::Formulation;
use fractio_solver::{Model, ModelFile, Solver, Status};

const TOML: &str = include_str!("data/format-1.toml");
const JSON: &str = include_str!("data/format-1.json");

fn sample() -> ModelFile {
    ModelFile::from_toml(TOML).unwrap()
}

#[test]
fn the_samples_of_version_1_keep_their_optimum() {
    let from_windows = |text: &str| format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let (toml, json) = (from_windows(TOML), from_windows(JSON));
    for file in [ModelFile::from_toml(&toml), ModelFile::from_json(&json), ModelFile::from_json(JSON)] {
        let file = file.unwrap();
        let outcome = Solver::new(file.model()).solve().unwrap();
        assert_eq!((outcome.status(), outcome.objectives()), (Status::Optimal, &[22, -10][..]));
        assert_eq!(file.check(file.values(outcome.solution().unwrap())).unwrap(), outcome.objectives());
        assert!(file.objective_names().eq(["cost", "objective 1"]));
    }
}

/// With each constraint left out in turn, the checker objects to just the solutions that the model refuses.
#[test]
fn the_checker_and_the_model_agree_on_every_constraint() {
    let file = sample();
    let constraints = TOML.lines().filter(|line| line.starts_with("  { type"));
    for (position, line) in constraints.enumerate() {
        let relaxed = ModelFile::from_toml(&TOML.replace(line, "")).unwrap();
        let names = ["cut.start", "weld.start", "paint.start", "days", "hands", "crew", "rush", "length"];
        for seed in 0..30_i64 {
            let mut guided = relaxed.clone();
            for (at, name) in (1..).zip(names) {
                let variable = guided.variable(name).unwrap();
                guided.model_mut().hint(variable, (seed * (2 * at + 1) + seed / at) % (20 / at));
            }
            let solution = Solver::new(guided.model()).solutions().unwrap().next().unwrap().unwrap();
            let values = guided.values(&solution);
            let pins = values.iter().map(|&(name, value)| (file.variable(name).unwrap(), value));
            let pinned =
                Solver::new(file.model()).assuming(pins.flat_map(|(x, v)| [x.at_least(v), x.at_most(v)]));
            let verdict = file.check(values.iter().copied());
            assert_eq!(verdict.is_ok(), pinned.solutions().unwrap().next().is_some(), "{line}: {values:?}");
            for breach in verdict.err().unwrap_or_default() {
                assert!(breach.place.starts_with(&format!("constraints[{position}]")), "{line}: {breach}");
            }
        }
    }
}

#[test]
fn the_checker_accepts_exactly_the_solutions_of_each_small_constraint() {
    let with = |constraint: &str| {
        ModelFile::from_toml(&format!(
            r#"
            format = 1
            kind = "model"
            constraints = [{constraint}]
            variables = [
              {{ name = "x", type = "int", range = [0, 2] }},
              {{ name = "y", type = "int", range = [0, 3] }},
              {{ name = "a", type = "interval", window = [0, 4], size = "x", optional = true }},
              {{ name = "b", type = "interval", window = [0, 4], size = 1, optional = true }},
              {{ name = "c", type = "interval", window = [1, 4], size = 2, optional = true }},
            ]"#
        ))
        .unwrap()
    };
    fn solutions(file: &ModelFile) -> BTreeSet<Vec<(&str, i64)>> {
        Solver::new(file.model())
            .solutions()
            .unwrap()
            .map(|solution| file.values(&solution.unwrap()))
            .collect()
    }
    let free = with("");
    let all = solutions(&free);
    for keys in [
        r#""clause", any = ["!b.presence", "y >= 2"]"#,
        r#""linear", holds = "a.end + y <= 3", only_if = ["c.presence"]"#,
        r#""linear", holds = "b.start == y""#,
        r#""linear", holds = "x != y""#,
        r#""precedence", before = "a", after = "b""#,
        r#""lag", from = "a.end", to = "b.start", min = -1, max = 1"#,
        r#""within", value = "a.start", ranges = [[0, 0], [2, 3]]"#,
        r#""forbid", tasks = ["a", "b"], periods = [[1, 2], [3, 3]]"#,
        r#""alternative", task = "a", options = ["b", "c"]"#,
        r#""span", task = "a", parts = ["b", "c"]"#,
        r#""disjunctive", tasks = ["a", "b", "c"], setups = [[0, 1, 0], [0, 0, 1], [0, 0, 0]]"#,
        r#""cumulative", tasks = ["a", "b", "c"], demands = [2, "x", 1], capacity = "y""#,
        r#""all_different", values = ["x", "y", 1]"#,
        r#""table", values = ["x", "y"], rows = [[0, 1], [2, 3]]"#,
        r#""bin_packing", bins = ["x", "y"], sizes = [1, 2], limits = ["y", 2], width = 2"#,
    ] {
        let file = with(&format!("{{ type = {keys} }}"));
        let accepted = all.iter().filter(|values| file.check(values.iter().copied()).is_ok());
        let accepted: BTreeSet<_> = accepted.cloned().collect();
        assert!(!accepted.is_empty() && accepted.len() < all.len(), "{keys}");
        assert_eq!(accepted.symmetric_difference(&solutions(&file)).next(), None, "{keys}");
    }
}

#[test]
fn no_value_that_follows_from_others_can_be_changed_unnoticed() {
    let file = sample();
    let outcome = Solver::new(file.model()).solve().unwrap();
    let values = file.values(outcome.solution().unwrap());
    for at in (0..values.len()).filter(|&at| !["rush", "crew"].contains(&values[at].0)) {
        for change in [-1, 1, i64::MAX] {
            let mut changed = values.clone();
            changed[at].1 = changed[at].1.saturating_add(change);
            assert!(file.check(changed).is_err(), "{} + {change}", values[at].0);
        }
    }
    let breaches = file.check(values[1..].iter().copied().chain([values[1], ("rash", 0)])).unwrap_err();
    let messages: Vec<_> = breaches.iter().map(ToString::to_string).collect();
    assert_eq!(
        messages,
        ["days: it is given twice", "rash: the model has no such value", "rush: it has no value"]
    );
}

#[test]
fn a_conflict_names_its_constraints() {
    let file = ModelFile::from_toml(&TOML.replace("cut.start != 0", "weld.end <= 6")).unwrap();
    let conflict =
        file.conflict(|model| Some(Solver::new(model).solve().unwrap().status() == Status::Infeasible));
    insta::assert_snapshot!(conflict.join("; "), @r#"constraints[0]; constraints[4] "bench"; constraints[7]; constraints[12]"#);
}

#[test]
fn each_fault_is_told_with_its_place_and_remedy() {
    let edits = [
        ("format = 1", "format = 2"),
        ("kind = \"model\"", ""),
        ("objectives =", "objective ="),
        ("size = 3 }", "size = 3"),
        ("size = 3 }", "size = 3.5 }"),
        ("size = 3 }", "size = \"days + hands\" }"),
        ("size = 3 }", "size = \"days - 2\" }"),
        ("size = 3 }", "size = \"last\" }"),
        ("optional = true", "optinal = true"),
        ("range = [1, 9]", "range = [9, 1]"),
        ("range = [1, 9]", "range = [0, 9223372036854775807]"),
        ("name = \"hands\"", "name = \"days\""),
        ("name = \"hands\"", "name = \"2 hands\""),
        ("type = \"bool\"", "type = \"boolean\""),
        ("\"order.end\", 10", "\"spray.end\", 10"),
        ("\"order.end\", 10", "\"order\", 10"),
        ("[12, 10, 3]", "[0, 10, 3]"),
        ("count = 2", "count = 99999999999"),
        ("periods = [0, 1]", "periods = [0]"),
        ("transitions = \"doors\"", "transitions = \"gates\""),
        ("\"forbidden\"", "\"never\""),
        ("before = \"cut\"", "before = \"crew\""),
        ("min = 1, max = 3", "min = 4, max = 3"),
        ("[[0, 2], [1, 0]]", "[[0, -2], [1, 0]]"),
        ("[1, \"hands\", 2]", "[1, \"hands\"]"),
        ("[1, \"hands\", 2]", "[1, \"hands - 1\", 2]"),
        ("2 * crew + hands", "crew * hands"),
        ("2 * crew", "9000000000000000000 * crew"),
        ("crew >= 5", "crew == 5"),
        ("{ maximize", "{ maximise"),
        ("first - sprayed", "spray.start"),
        ("first - sprayed", "spray.end - spray.start"),
        ("rush = false", "rash = false"),
    ];
    let from_toml = edits.map(|(old, new)| ModelFile::from_toml(&TOML.replacen(old, new, 1)).unwrap_err());
    let texts = [&JSON[..200], &JSON.replace("\"size\": 3", "\"size\": 3, \"size\": 4"), "[]"];
    let errors = from_toml.into_iter().chain(texts.map(|text| ModelFile::from_json(text).unwrap_err()));
    insta::assert_snapshot!(errors.map(|error| error.to_string()).collect::<Vec<_>>().join("\n"));
}

#[test]
fn no_number_anywhere_causes_a_panic() {
    let digits = TOML.match_indices(|c: char| c.is_ascii_digit());
    let extremes =
        ["9223372036854775807", "-9223372036854775808", "281474976710656", "-281474976710656", "-1"];
    let mut solved = 0;
    for ((at, _), extreme) in digits.flat_map(|digit| extremes.map(|extreme| (digit, extreme))) {
        let Ok(file) = ModelFile::from_toml(&format!("{}{extreme}{}", &TOML[..at], &TOML[at + 1..])) else {
            continue;
        };
        let outcome = Solver::new(file.model()).threads(1).work_limit(20_000).solve().unwrap();
        if let Some(solution) = outcome.solution() {
            assert_eq!(file.check(file.values(solution)).unwrap(), outcome.objectives());
            solved += 1;
        }
    }
    assert!(solved > 50, "{solved}");
}

#[test]
fn exceptions_and_wide_bins_reach_both_the_model_and_the_checker() {
    let file = ModelFile::from_toml(
        r#"
        format = 1
        kind = "model"
        transitions.free = [[0, 0], [0, 0]]
        objectives = [{ minimize = "visit.cost" }]
        constraints = [{ type = "bin_packing", bins = ["visit.nodes[0]"], sizes = [1], limits = [0, 1], width = 2 }]

        [[variables]]
        name = "visit"
        type = "path"
        transitions = "free"
        steps = [{ costs = [0, 1] }]
        exceptions = [{ steps = [0], period = 1, costs = ["forbidden", 7] }]
        timings = [{ periods = [0] }, { periods = [1] }]
        "#,
    )
    .unwrap();
    let outcome = Solver::new(file.model()).solve().unwrap();
    assert_eq!(file.check(file.values(outcome.solution().unwrap())).unwrap(), [7]);
}

#[test]
fn files_past_a_limit_are_refused() {
    let edit = |old: &str, new: &str| ModelFile::from_toml(&TOML.replacen(old, new, 1));
    let constraint = |keys: String| edit("constraints = [", &format!("constraints = [{{ {keys} }},"));
    let tasks = format!("tasks = [{}]", "'cut',".repeat(1001));
    let path = r#"{"format": 1, "kind": "model", "transitions": {"t": [[0]]}, "variables": [{"name": "p",
        "type": "path", "transitions": "t", "steps": [{"count": 10000, "costs": [0]}], "timings": []}]}"#;
    let cases = [
        (ModelFile::from_json(&"[".repeat(100_000)), "recursion limit exceeded"),
        (
            ModelFile::from_toml(&format!("a = {}", "[".repeat(100_000))),
            "column 21: this is nested more than 16",
        ),
        (ModelFile::from_toml(&format!("{}a = 1", "a.".repeat(70))), "nested more than 16 deep"),
        (ModelFile::from_toml(&"[a.a.a.a.a]\n".repeat(90_000)), "more than 200000 tables and lists"),
        (ModelFile::from_toml(&" ".repeat((8 << 20) + 1)), "more than 8 MB; write it as JSON"),
        (ModelFile::from_json(&" ".repeat((64 << 20) + 1)), "more than 64 MB"),
        (edit("name = \"hands\"", &format!("name = \"{}\"", "é".repeat(101))), "at most 100 characters"),
        (ModelFile::from_json(path), "timings: a list of 0 is not valid here; write at least one timing"),
        (constraint(format!("type = 'disjunctive', {tasks}, setups = []")), "with these 1002001 setups"),
        (
            constraint(format!("type = 'forbid', {tasks}, periods = [{}]", "[0, 1],".repeat(1000))),
            "with these 1001000 pairs of a task and a period, the file implies more than 1000000 items",
        ),
    ];
    for (result, expected) in cases {
        let message = result.map(drop).unwrap_err().to_string();
        assert!(message.contains(expected) && message.chars().count() < 300, "{message}");
    }
}

/// A table for each period or place of these would take tens of gigabytes.
#[test]
fn two_far_periods_in_wide_bins_take_no_memory() {
    let path = |name: &str| {
        format!(
            "{{ name = '{name}', type = 'path', transitions = 'one', steps = [{{ costs = [0] }}], \
             timings = [{{ periods = [0] }}, {{ periods = [2000000000], cost = 5 }}] }}"
        )
    };
    let text = format!(
        "format = 1\nkind = 'model'\ntransitions.one = [[0]]\nvariables = [{}, {}, \
         {{ name = 'x', type = 'int', range = [0, 999999999] }}]\n\
         objectives = [{{ minimize = 'a.cost + b.cost' }}]\n\
         constraints = [{{ type = 'bin_packing', bins = ['x', 'a.nodes[0]', 'b.nodes[0]'], sizes = [0, 2, 3], \
         limits = [4, 4], width = 1500000000 }}]",
        path("a"),
        path("b")
    );
    let file = ModelFile::from_toml(&text).unwrap();
    assert_eq!(Solver::new(file.model()).solve().unwrap().objectives(), [5]);

    let mut model = Model::new();
    let place = model.int(0..=999_999_999);
    model.wide_bin_packing([(place, 1)], u32::MAX, [1]);
    let refusal = Formulation::new(&model, None).unwrap_err().to_string();
    assert!(refusal.starts_with("constraint 0 (bin packing) needs the number 999999999"), "{refusal}");
}
