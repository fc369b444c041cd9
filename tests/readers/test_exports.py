"""The exports, read by libraries that share nothing with the code that writes them."""

import csv
import json
import re
import tomllib
from datetime import UTC, datetime, time, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import icalendar
import jsonschema
import openpyxl
import pytest

BRUSSELS = ZoneInfo("Europe/Brussels")
NAME = tomllib.loads(Path(__file__).with_name("clinic.toml").read_text(encoding="utf-8"))["name"]


def events(path):
    calendar = icalendar.Calendar.from_ical(path.read_bytes())
    assert not any(component.errors for component in calendar.walk())
    by_uid = {str(event["UID"]): event for event in calendar.events}
    assert len(by_uid) == len(calendar.events)
    return by_uid


def appointments(path):
    return [entry["resource"] for entry in json.loads(path.read_bytes())["entry"]]


def local_span(row):
    return tuple(datetime.fromisoformat(f"{row['date']}T{row[key]}").replace(tzinfo=BRUSSELS) for key in ("start", "end"))


def test_a_workbook_has_real_dates_and_keeps_text_as_text(clinic):
    workbook = openpyxl.load_workbook(clinic.export("plan.xlsx"))
    assert workbook.sheetnames == ["Schedule", "Changes", "Late courses"]
    for sheet in workbook:
        assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", sheet.dimensions)
        assert not any(cell.data_type == "f" for row in sheet for cell in row)

    header, *rows = workbook["Schedule"].values
    for cells, expected in zip(rows, clinic.rows("plan.csv"), strict=True):
        row = dict(zip(header, cells, strict=True))
        assert list(row) == list(expected)
        assert row["date"] == datetime.fromisoformat(expected["date"])
        assert (row["start"], row["end"]) == (time.fromisoformat(expected["start"]), time.fromisoformat(expected["end"]))
        assert row["fraction"] == int(expected["fraction"])
        assert all(row[key] == expected[key] for key in ("course", "patient", "machine", "appointment"))
    assert "=1+1" in {row[0] for row in rows}

    [change] = list(workbook["Changes"].values)[1:]
    assert change[:2] + change[3:6] == ("0042", "C0", datetime.fromisoformat("2027-03-25"), time(9), "0210462")
    [late] = list(workbook["Late courses"].values)[1:]
    assert (late[0], late[5]) == ("PÉ/7", 3) and late[6]


def test_a_workbook_reads_back_as_the_schedule_and_as_booked_appointments(clinic):
    clinic.run("solve", "clinic.toml", "--replan", "--include-booked", "--out", "solved.xlsx")
    whole = clinic.export("whole.csv", "--include-booked", schedule="solved.xlsx")
    clinic.run("solve", "clinic.toml", "--booked", "solved.xlsx", "--include-booked", "--out", "next.csv")
    places = [
        [(row["appointment"], row["course"], row["patient"], row["machine"], local_span(row)) for row in clinic.rows(name)]
        for name in (whole.name, "next.csv")
    ]
    assert places[0] == places[1] and len(places[0]) == 13


def test_a_workbook_needs_no_dates(clinic, instances):
    clinic.run("solve", instances / "workshop.jss", "--out", "shop.xlsx")
    header, *rows = openpyxl.load_workbook(clinic / "shop.xlsx").active.values
    assert header == ("task", "machine", "start", "end")
    assert [row[0] for row in rows] == list(range(12))
    clinic.run("check", instances / "workshop.jss", "shop.xlsx")


def test_a_calendar_keeps_local_times_across_the_clock_change(clinic):
    spans = sorted((event.start, event.end) for event in events(clinic.export("plan.ics")).values())
    assert spans == sorted(local_span(row) for row in clinic.rows("plan.csv"))
    assert {start.astimezone(BRUSSELS).utcoffset() for start, _ in spans} == {timedelta(hours=1), timedelta(hours=2)}


@pytest.mark.parametrize(
    ("patient", "start", "warning"),
    [("P8", datetime(2026, 10, 25, 0, 50, tzinfo=UTC), "show twice"), ("P9", datetime(2027, 3, 28, 1, 30, tzinfo=UTC), "skip")],
)
def test_a_time_that_is_not_one_instant_gets_a_warning_and_keeps_its_length(clinic, patient, start, warning):
    said = clinic.run("export", "clinic.toml", "plan.csv", "--replan", "--patient", patient, "--out", "night.ics")
    [event] = events(clinic / "night.ics").values()
    assert (event.start, event.end) == (start, start + timedelta(minutes=20))
    assert f"which the clocks {warning}" in said


def test_long_lines_and_accents_survive_folding(clinic):
    path = clinic.export("linac.ics", "--machine", "0210462")
    lines = path.read_bytes().split(b"\r\n")
    assert all(len(line) <= 75 and "\n" not in line.decode() for line in lines)
    assert any(line.startswith(b" ") for line in lines)
    assert {str(event["LOCATION"]) for event in events(path).values()} == {f"0210462, {NAME}"}


def test_a_moved_appointment_updates_its_event(clinic):
    working = (clinic / "clinic.toml").read_text(encoding="utf-8").replace("2027-03-25 08:00", "2027-06-25 08:00")
    (clinic / "before.toml").write_text(working, encoding="utf-8")
    clinic.run("solve", "before.toml", "--include-booked", "--out", "before.ics")
    before, after = events(clinic / "before.ics"), events(clinic.export("after.ics", "--patient", "0042"))

    assert len(after) == 3 and after.keys() <= before.keys()
    for uid, event in after.items():
        has_moved = any(event[key].to_ical() != before[uid][key].to_ical() for key in ("DTSTART", "LOCATION"))
        assert event["SEQUENCE"] == before[uid]["SEQUENCE"] + has_moved
    assert [event["SEQUENCE"] for event in after.values()] == [0, 1, 0]


def test_a_move_by_hand_raises_the_sequence_too(clinic):
    rows = [row | {"status": "booked", "revision": "0"} for row in clinic.rows("plan.csv")]
    with open(clinic / "edited.csv", "w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    sequences = [event["SEQUENCE"] for event in events(clinic.export("edited.ics", schedule="edited.csv")).values()]
    assert sorted(sequences) == [0] * 7 + [1]


def test_a_folder_has_a_calendar_for_each_patient_and_each_linac(clinic):
    calendars = {path.name: events(path) for path in clinic.export("calendars/").iterdir()}
    assert all(re.fullmatch(r"(patient|linac)-[\w-]+\.ics", name, re.ASCII) for name in calendars)
    patients, linacs = (
        [event for name, own in calendars.items() if name.startswith(kind) for event in own.values()]
        for kind in ("patient", "linac")
    )
    assert (len(calendars), len(patients), len(linacs)) == (5 + 2, 12, 13)
    assert all(event["SUMMARY"].startswith("Radiotherapy") for event in patients)
    assert calendars["patient-0042.ics"].keys() == events(clinic.export("one.ics", "--patient", "0042")).keys()


def test_an_unknown_patient_or_zone_is_refused(clinic):
    said = clinic.run("export", "clinic.toml", "plan.csv", "--replan", "--patient", "42", "--out", "no.ics", code=2)
    assert "patient `42` has no appointment" in said
    zoneless = (clinic / "clinic.toml").read_text(encoding="utf-8").replace("timezone", "# timezone")
    (clinic / "zoneless.toml").write_text(zoneless, encoding="utf-8")
    assert "time zone" in clinic.run("solve", "zoneless.toml", "--out", "no.ics", code=2)
    assert not (clinic / "no.ics").exists()


def test_a_bundle_holds_the_patients_appointments_under_their_calendar_ids(clinic):
    new = appointments(clinic.export("new.json"))
    assert {each["id"] for each in new} == events(clinic.export("plan.ics")).keys()
    spans = {each["identifier"][0]["value"]: (each["start"], each["end"]) for each in new}
    assert spans == {row["appointment"]: tuple(t.isoformat() for t in local_span(row)) for row in clinic.rows("plan.csv")}

    everything = appointments(clinic.export("all.json", "--include-booked"))
    assert len(everything) == 12
    for each in everything:
        assert not each.keys() & {"description", "slot", "appointmentType"}
        assert [participant["actor"]["type"] for participant in each["participant"]] == ["Patient", "Device"]


def test_a_bundle_keeps_to_the_fhir_schema(clinic, instances):
    path = instances.parents[1] / "shared/data/fhir/fhir.schema.json"
    if not path.exists():
        pytest.skip("the FHIR R4 schema is not in ../shared/data/fhir")
    validator = jsonschema.Draft6Validator({"$ref": "#/definitions/Bundle", "definitions": json.loads(path.read_bytes())["definitions"]})
    bundle = json.loads(clinic.export("all.json", "--include-booked").read_bytes())
    validator.validate(bundle)
    bundle["entry"][0]["resource"]["start"] = "2027-03-24T08:00:00"
    assert not validator.is_valid(bundle)
