//! `fractio report`, and a report as `--out`. What a browser makes of it is tested in `readers/`.

use serde_json::{Value, json};

use crate::folder::{BEST, Folder, assert_transcript};

/// One linac that is open for an hour, half of which is booked on day 0, and a course that needs it all.
const CHUM: &str = "Name;Full\nK;1\nS;12\nLambda;-1\nT;80\nscope in days;81\nnoSimulationDays;1\ncurrent day;0\n\
    no patients;2\n\
    index;treatmentID;patID;careplan;priority;noSections;admissionDay;releaseDay;dueDay;duration;TWMin;TWMax\n\
    0;T0;P0;Lung;P3;1;-1;0;0;6;0;12\n1;T1;P1;Bone;P1;1;0;0;0;12;0;12\n\
    fixed appointment;1\nday;linac;patientid;appointmenttime;\n0;0;0;0;5\n";

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

#[test]
fn a_booking_shows_each_fraction_in_its_window_and_the_bound_of_its_search() {
    let folder = Folder::new();
    folder.run("solve problem.json --out best.csv --stream log.jsonl").succeeded();
    folder.run("report problem.json best.csv --stream log.jsonl --out report.html").succeeded();
    let page = folder.page("report.html");
    assert_eq!([&page["objective"]["value"], &page["objective"]["bound"]], [527, 527]);

    let fractions = list(&page["diary"]["visits"]).iter().filter(|visit| !visit[0].is_null());
    let mut rows = Vec::from_iter(fractions.map(|visit| {
        let holds =
            |hours: &Value| hours[0].as_u64() <= visit[4].as_u64() && visit[5].as_u64() <= hours[1].as_u64();
        let window = list(&page["diary"]["windows"]).iter().position(holds).unwrap();
        format!("{},{},{},{},{window}", visit[0], visit[1], visit[2], visit[3])
    }));
    rows.sort();
    assert_eq!(rows, Vec::from_iter(BEST.lines().skip(1)));
}

#[test]
fn the_stream_of_another_search_proves_nothing() {
    let folder = Folder::new();
    folder.write("best.csv", BEST);
    folder.write("other.jsonl", r#"{"seconds":1,"objective":900,"bound":527}"#);
    let run = folder.run("report problem.json best.csv --out report.html --stream other.jsonl").succeeded();
    assert!(run.stderr.contains("claims no bound"), "{run}");
    assert_eq!(folder.page("report.html")["objective"]["bound"], Value::Null);
}

#[test]
fn solve_ends_its_report_on_the_final_bound() {
    let folder = Folder::crowded();
    let answer =
        folder.run("solve problem.json --work-limit 20000000 --out live.HTML --json").succeeded().json();
    let page = folder.page("live.HTML");
    assert_eq!(page["objective"]["value"], answer["objective"]);
    assert_eq!(page["objective"]["bound"], answer["bound"]);
}

#[test]
fn a_chum_report_says_why_a_course_is_late_and_skips_a_long_run_of_empty_days() {
    let folder = Folder::new();
    folder.write("batch.csv", CHUM);
    folder.write("plan.csv", "course,fraction,day,machine,block\n0,1,0,0,3\n1,1,1000000,0,0\n");
    folder.run("report batch.csv plan.csv --out report.html").succeeded();
    let page = folder.page("report.html");
    let details = list(&page["notices"]).iter().map(|notice| &notice["items"][0]["details"][0]);
    assert_eq!(Vec::from_iter(details), ["no linac has room for it on day 0", "Day 0: 00:00 → 00:15"]);
    let visits = json!([[0, null, 0, 0, 15, 45, "moved", "00:00"], [1, 1, 20, 0, 0, 60, "new", null]]);
    assert_eq!([&page["diary"]["visits"], &page["diary"]["days"][20]["name"]], [&visits, &json!(1_000_000)]);
}

#[test]
fn a_chum_target_is_the_same_across_a_weekend() {
    let folder = Folder::new();
    folder.write("batch.csv", CHUM.replace("P1;1;0;0;0;12", "P2;1;4;4;6;12").replace("Days;1", "Days;5"));
    folder.write("plan.csv", "course,fraction,day,linac\n1,1,5,0\n");
    folder.run("report batch.csv plan.csv --out report.html").succeeded();
    let waiting = folder.page("report.html")["waiting"][0].take();
    assert_eq!([&waiting["target"], &waiting["waits"][0]], [2, 1]);
}

#[test]
fn a_clinic_report_shows_work_on_a_linac_on_each_day_that_it_takes() {
    let folder = Folder::new();
    folder.write(
        "clinic.toml",
        r#"
        calendar = { first_day = 2027-01-04, windows = ["08:00-12:00"] }
        machines = [{ id = "M1", down = ["2027-01-06 08:00-11:40"] }]
        protocols = [{ id = "Bone", priority = "A", minutes = 20 }]
        courses = [{ id = "C1", protocol = "Bone", fractions = 1 }]
        booked = [{ machine = "M1", start = 2027-01-04T08:00:00, end = 2027-01-05T12:00:00 }]
        "#,
    );
    folder.run("solve clinic.toml --out report.html").succeeded();
    let diary = folder.page("report.html")["diary"].take();
    let visits = list(&diary["visits"]).iter().map(|visit| json!([visit[2], visit[4], visit[5]]));
    assert_eq!(Value::from_iter(visits), json!([[0, 480, 1440], [1, 0, 720], [2, 700, 720]]));
    assert_eq!(diary["days"][2], json!({ "name": "2027-01-06", "open": [[[700, 720]]] }));
}

#[test]
fn a_week_lists_the_sessions_outside_their_preferred_hours() {
    let folder = Folder::new();
    folder.write(
        "week.json",
        r#"{"kind": "week", "format": 1, "days": 2, "linacs": 1, "opens": "08:00", "slots": 4, "slot_minutes": 15,
            "new_per_linac_day": 1, "staffed": [[0, 60], [0, 60]],
            "patients": [{"sessions": 2, "minutes": 30, "current": 1, "window": [0, 15]}]}"#,
    );
    folder.write("plan.csv", "patient,day,linac,start\n1,1,1,0\n1,2,1,30\n");
    folder.run("export week.json plan.csv --out plan.xlsx").succeeded();
    folder.run("report week.json plan.xlsx --out report.html").succeeded();
    let page = folder.page("report.html");
    assert_eq!(page["notices"][0]["items"][0]["details"], json!(["Day 2: 08:30"]));
    assert_eq!(page["diary"]["visits"][1], json!([0, null, 1, 0, 510, 540, "booked", null]));
}

#[test]
fn shops_projects_and_models_get_a_gantt_chart() {
    let folder = Folder::new();
    folder.write("shop.jss", "2 2\n 0 3  1 2\n 1 4  0 1");
    folder.write("project.sm", include_str!("../instances/project.sm"));
    folder.write("model.toml", include_str!("../instances/shop.toml"));
    let [shop, project, model] = ["shop.jss", "project.sm", "model.toml"].map(|input| {
        folder.run(&format!("solve {input} --out report.html")).succeeded();
        folder.page("report.html")["gantt"].take()
    });

    let on_machine_1 =
        list(&shop["lanes"][1]["bars"]).iter().map(|bar| json!([bar["group"], bar["start"], bar["end"]]));
    assert_eq!(Vec::from_iter(on_machine_1), [json!([1, 0, 4]), json!([0, 4, 6])]);
    let resource = &project["profiles"][0];
    let peak = list(&resource["steps"]).iter().filter_map(|step| step[1].as_i64()).max().unwrap();
    assert!((1..=resource["capacity"].as_i64().unwrap()).contains(&peak));
    assert_eq!(Vec::from_iter(list(&model["lanes"]).iter().map(|lane| &lane["name"])), ["cut", "weld"]);
}

#[test]
fn mistakes_are_explained_and_touch_no_file() {
    let folder = Folder::new();
    folder.write("best.csv", BEST);
    folder.write("short.csv", BEST.trim_end().rsplit_once('\n').unwrap().0);
    let before = folder.files();
    assert_transcript!(
        folder,
        "report problem.json short.csv --out report.html",
        "report problem.json best.csv --out best.csv",
        "report problem.json best.csv --out report.xlsx",
        "report problem.json best.csv --out report.html --stream best.csv",
        "export problem.json short.csv --out plan.xlsx",
        "export problem.json best.csv --out best.csv",
        "export problem.json best.csv --out calendars/",
        "export problem.json best.csv --out plan.xlsx --patient P1",
        "export problem.json best.csv --out program.mps",
        "export problem.json --out plan.xlsx",
        "solve problem.json --out plan.ics --stream log.jsonl",
    );
    assert_eq!(folder.files(), before);
    assert_eq!(folder.read("best.csv"), BEST);
}
