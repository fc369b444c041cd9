//! Exports, and solution files as each solver lays them out.

use super::models::{odd_paths, solutions};
use crate::base::variable::IntVar;
use crate::ip::{Formulation, Hints, StartFormat};
use crate::model::{Model, Path, PathVars, Transitions};

/// Two steps with a choice of two options, and two integers.
fn example() -> (Model, PathVars, [IntVar; 2]) {
    let mut path = Path::new(&Transitions::new(2, |from, to| Some(4 * i64::from(from != to))));
    path.steps(2, [Some(0), Some(1)]);
    path.timing(0, [0, 1]);
    let mut model = Model::new();
    let integers = [model.int(-5..=-2), model.int(0..=3)];
    let path = model.path(path);
    model.bin_packing(path.nodes().iter().map(|&node| (node, 1)), [1, 1, 0, 1]);
    model.require((integers[0] + 2 * integers[1]).ge(-4));
    model.minimize(path.cost() + integers[0] + 3 * integers[1] + 10);
    (model, path, integers)
}

fn text(write: impl FnOnce(&mut Vec<u8>) -> std::io::Result<()>) -> String {
    let mut bytes = Vec::new();
    write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn the_mps_file_keeps_its_names() {
    let (model, ..) = example();
    insta::assert_snapshot!(text(|out| Formulation::new(&model, None).unwrap().write_mps(out)));
}

#[test]
fn a_start_file_reads_back_as_the_incumbent() {
    let mut checked = 0;
    for model in (0..60).map(odd_paths) {
        let Some(incumbent) = solutions(&model).pop() else { continue };
        let formulation = Formulation::new(&model, Some(&incumbent)).unwrap();
        for format in [StartFormat::Plain, StartFormat::Cplex] {
            let mut hinted = model.clone();
            Hints::read(&model, &text(|out| formulation.write_start(format, out)))
                .unwrap()
                .give_to(&mut hinted);
            assert_eq!(hinted.hinted_solution().as_ref(), Some(&incumbent));
            checked += 1;
        }
    }
    assert!(checked > 40);
}

#[test]
fn every_solver_is_understood() {
    let highs = "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 8\n# Columns 5\n\
        f1_value_x1 -4\nf1_value_x2 0\nf1_visit_p0_s0_d0_o0 1e-09\nf1_visit_p0_s0_d0_o1 0.9999999\n\
        f1_visit_p0_s1_d1_o1 1\n# Rows 1\nr0 0\n\n# Dual solution values\nFeasible\n# Columns 5\nf1_value_x1 0.5\n";
    let highs_sparse = "# Columns -3\nf1_value_x1 -4 1\nf1_visit_p0_s0_d0_o1 1 5\nf1_visit_p0_s1_d1_o1 1 6\n";
    let highs_table = "Columns\n Index Status Lower Upper Primal Dual Type Name\n\
        1 -5 -2 -4 0 Integer f1_value_x1\n5 0 1 1 0 Integer f1_visit_p0_s0_d0_o1\n\
        6 0 1 1 0 Integer f1_visit_p0_s1_d1_o1\nRows\n0 0 0 0 0 r0\n";
    let highs_table_without_duals = "Columns\n Index Status Lower Upper Primal Dual Type Name\n\
        1 -5 -2 -4 Integer f1_value_x1\n2 0 3 0 Integer f1_value_x2\n4 0 1 0 Integer f1_visit_p0_s0_d0_o0\n\
        5 0 1 1 Integer f1_visit_p0_s0_d0_o1\n6 BS 0 1 1 Integer f1_visit_p0_s1_d1_o1\n";
    let scip = "solution status: optimal solution found\nobjective value:   8\nf1_one    1 \t(obj:10)\n\
        f1_visit_p0_s1_d1_o1   1 \t(obj:1)\nf1_visit_p0_s0_d0_o1   1 \t(obj:1)\nf1_value_x1   -4 \t(obj:1)\n";
    let gurobi_on_windows = "\u{feff}# Objective value = 8\r\nf1_value_x1 -4\r\nf1_value_x2 -0\r\n\
        f1_visit_p0_s0_d0_o1 1.0000000000000002e+00\r\nf1_visit_p0_s1_d1_o1 1\r\n";
    let cplex_pool = r#"<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
        <CPLEXSolutions version="1.2"><CPLEXSolution version="1.2">
          <linearConstraints><constraint name="r0" index="0" slack="0"/></linearConstraints>
          <variables>
            <variable name="f1_value_x1" index="1" value="-4"/>
            <variable value="1" index="5" name="f1_visit_p0_s0_d0_o1"/>
            <variable name="f1_visit_p0_s1_d1_o1" index="6" value="1"/>
          </variables>
        </CPLEXSolution><CPLEXSolution version="1.2">
          <variables><variable name="f1_value_x1" index="1" value="-2"/></variables>
        </CPLEXSolution></CPLEXSolutions>"#;

    let (model, path, integers) = example();
    for file in
        [highs, highs_sparse, highs_table, highs_table_without_duals, scip, gurobi_on_windows, cplex_pool]
    {
        assert!(Hints::are_in(file));
        let hints = Hints::read(&model, file).unwrap();
        let values = [integers[0], integers[1], path.nodes()[0], path.nodes()[1], path.cost()];
        assert_eq!(values.map(|x| hints.value(x)), [-4, 0, 1, 3, 2].map(Some), "{file}");
    }
}

#[test]
fn what_makes_no_sense_is_left_unsaid() {
    let (model, path, integers) = example();
    let hints = Hints::read(&model, "f1_value_x1 7\nf1_value_x2 3\nf1_visit_p0_s0_d0_o1 1\n").unwrap();
    assert_eq!([integers[0], integers[1], path.nodes()[0]].map(|x| hints.value(x)), [None, Some(3), None]);
}

#[test]
fn bad_files_are_explained() {
    let (model, ..) = example();
    let files = [
        "Model status\nInfeasible\n\n# Primal solution values\nNone\n",
        "f1_one 1\nf1_visit_p0_s0_d0_o1 0.5\n",
        "f1_value_x1 nan\n",
        "f1_value_x1\n",
        "f1_value_x2 1\n\nf1_value_x2 2\n",
        "f1_visit_p1_s0_d0_o1 1\n",
        "f1_visit_p0_s0_d0_o2 1\n",
        "f1_value_x0 1\n",
        "f2_value_x1 1\n",
        "<CPLEXSolution>\n<variables></CPLEXSolution>",
    ];
    insta::assert_snapshot!(files.map(|file| Hints::read(&model, file).unwrap_err().to_string()).join("\n"));
}

#[test]
fn odd_files_get_short_refusals() {
    let (model, ..) = example();
    let attributes: String = (0..5000).map(|number| format!(" a{number}=''")).collect();
    for (file, cause) in [
        (format!("<variables{attributes}/>"), "the XML has too many tags or attributes"),
        ("<a>".repeat(50_000), "the XML is broken"),
        (format!("f1_value_{} 1", "é".repeat(5000)), "is not a name that this version writes"),
        (format!("f1_value_x1 {}", "é".repeat(5000)), "has the value"),
        ("1 -5 -2 Integer f1_value_x1".to_owned(), "the file holds no solution"),
    ] {
        let message = Hints::read(&model, &file).unwrap_err().to_string();
        assert!(message.contains(cause) && message.len() < 300, "{message}");
    }
}
