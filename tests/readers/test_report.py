"""The report, driven in headless Chromium. Every test also fails on a console message or a request."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright


@pytest.fixture(scope="module")
def browser():
    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    assert chromium, "install Chromium, and put it on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def visit(browser):
    # Far from the clinic's zone, to catch any date that goes by the reader's.
    page = browser.new_page(viewport={"width": 1280, "height": 800}, timezone_id="Pacific/Honolulu")
    complaints, requests, visited = [], [], []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda complaint: complaints.append(complaint))
    page.on("request", lambda request: requests.append(request.url))

    def visit(path):
        visited.append(path.as_uri())
        page.goto(visited[-1])
        return page

    yield visit
    page.close()
    assert (complaints, requests) == ([], visited)


@pytest.fixture(scope="module")
def report(clinic):
    clinic.run("report", "clinic.toml", "plan.csv", "--replan", "--stream", "plan.jsonl", "--out", "report.html")
    return clinic / "report.html"


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


def focused(page):
    return page.evaluate("document.activeElement.ariaLabel ?? document.activeElement.textContent")


def test_what_needs_attention_comes_first(visit, report):
    first = visit(report).locator("section").first
    expect(first.locator(".tile")).to_contain_text(["1course starts late", "1appointment is moved", "2courses", "Optimal"])
    expect(first).to_contain_text("course Late (priority A) starts on Mon 29 Mar, 3 days late.")
    expect(first).to_contain_text("Thu 25 Mar 09:00 on 0210462 →")
    expect(first.locator(".reasons").first).not_to_be_empty()


def test_a_patient_named_script_is_found_and_shown_as_text(visit, report):
    page = visit(report)
    page.get_by_role("combobox", name="Find").fill("<scr")
    page.get_by_role("listbox").get_by_role("option").click()
    card = page.get_by_role("dialog")
    expect(card.locator("h3")).to_have_text("Patient <script>")
    expect(card).to_contain_text("Course =1+1 · </script><img src=x onerror=alert(1)>")
    expect(card.locator("tbody tr")).to_have_count(5)
    assert [page.locator(tag).count() for tag in ("script", "img", "b")] == [2, 0, 0]


@pytest.mark.parametrize(("query", "found"), [("pe/7", ["PÉ/7"]), ("LATE", ["PÉ/7"]), ("nobody", [])])
def test_search_takes_a_patient_or_a_course_without_case_or_accents(visit, report, query, found):
    page = visit(report)
    page.get_by_role("combobox", name="Find").fill(query)
    assert page.locator("#results strong").all_text_contents() == [f"Patient {patient}" for patient in found]


def test_the_heat_map_leads_to_the_timeline(visit, report):
    page = visit(report)
    page.get_by_role("button", name="0210462 · Thu 25 Mar 2027").click()
    expect(page.get_by_role("combobox", name="Day")).to_have_value("Thu 25 Mar 2027")
    column = page.get_by_role("group", name="0210462")
    expect(column.locator(".head")).to_be_focused()
    expect(column.locator(".down")).to_be_in_viewport()
    expect(page.locator(".visit.moved")).to_contain_text("→")


def test_the_keyboard_reaches_a_day_list_and_a_card(visit, report):
    page = visit(report)
    page.get_by_role("button", name="Later").focus()
    press(page, "Tab", "ArrowDown", "ArrowRight", "ArrowRight")
    assert focused(page).startswith("0210462 · Fri 26 Mar 2027")
    press(page, "Enter", "Enter")
    expect(page.get_by_role("dialog").locator("h3")).to_have_text("0210462 · Fri 26 Mar 2027")
    press(page, "Escape", "/", *"0042", "Enter")
    expect(page.get_by_role("dialog").locator("h3")).to_have_text("Patient 0042")
    press(page, "Tab", "Enter")
    assert focused(page).startswith("09:00–09:20 · Patient 0042")
    press(page, "Home", "ArrowDown")
    assert focused(page) == "08:00–08:30 · Other use"


def test_only_the_open_card_is_printed(visit, report):
    page = visit(report)
    page.get_by_role("button", name="Patient 0042, course C0").click()
    page.emulate_media(media="print")
    printed = page.locator("body").inner_text()
    assert "Moved from Thu 25 Mar 09:00" in printed
    assert "<script>" not in printed and "PÉ/7" not in printed
    press(page, "Escape")
    expect(page.locator("main")).to_be_visible()


def test_a_long_list_is_cut_short_on_screen_but_not_on_paper(visit, clinic):
    late = ", ".join(f'{{ id = "C{number}", protocol = "Bone", fractions = 1, ready = 2026-12-01 }}' for number in range(8))
    (clinic / "behind.toml").write_text(f"""
        calendar = {{ first_day = 2027-01-04, windows = ["08:00-12:00"] }}
        machines = [{{ id = "M1" }}]
        protocols = [{{ id = "Bone", priority = "A", minutes = 20 }}]
        courses = [{late}]
    """)
    clinic.run("solve", "behind.toml", "--out", "behind.html")
    for reveal in (lambda page: page.get_by_role("button", name="Show all 8").click(), lambda page: page.pdf()):
        page = visit(clinic / "behind.html")
        expect(page.locator(".items > li")).to_have_count(5)
        reveal(page)
        expect(page.locator(".items > li")).to_have_count(8)


def test_a_check_before_opening_takes_none_of_the_open_time(visit, clinic):
    (clinic / "early.toml").write_text("""
        calendar = { first_day = 2027-01-04, windows = ["08:00-12:00"] }
        machines = [{ id = "M1" }]
        protocols = [{ id = "Bone", priority = "A", minutes = 12 }]
        courses = [{ id = "C1", protocol = "Bone", fractions = 1 }]
        booked = [{ machine = "M1", start = 2027-01-04T05:00:00, end = 2027-01-04T08:12:00 }]
    """)
    clinic.run("solve", "early.toml", "--out", "early.html")
    expect(visit(clinic / "early.html").get_by_role("group", name="M1").locator(".head")).to_contain_text("10% full")


def test_paper_gets_every_day_of_the_heat_map(visit, clinic):
    (clinic / "long.toml").write_text("""
        calendar = { first_day = 2027-01-04, windows = ["08:00-12:00"] }
        machines = [{ id = "M1" }]
        protocols = [{ id = "Prostate", priority = "C", minutes = 20 }]
        courses = [{ id = "C1", protocol = "Prostate", fractions = 45 }]
    """)
    clinic.run("solve", "long.toml", "--out", "long.html")
    page = visit(clinic / "long.html")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert [strip.locator("button").count() for strip in page.locator(".heat:visible").all()] == [20, 20, 5]


def test_a_shop_has_a_gantt_chart_that_picks_out_a_job(visit, clinic, instances):
    clinic.run("solve", instances / "workshop.jss", "--out", "shop.html")
    page = visit(clinic / "shop.html")
    expect(page.locator(".task")).to_have_count(12)
    press(page, "/", *"job 2", "Enter")
    expect(page.locator(".task.kin")).to_have_text(["J2"] * 3)


def test_a_particle_plan_has_a_chart_for_each_day_which_a_search_leads_to(visit, clinic, instances):
    clinic.run("solve", instances / "beam-plan.json", "--work-limit", "5000000", "--out", "beam.html")
    page = visit(clinic / "beam.html")
    expect(page.locator("#gantt .lane:not(.axis)")).to_have_count(4)
    press(page, "/", *"therapy t3", "ArrowDown", "Enter")
    expect(page.locator("#day .task.kin").first).to_have_text("T3")
    expect(page.locator("#day [role=status]")).to_contain_text("treatment 2 of")


@pytest.mark.parametrize("problem", ["tiny.json", "week.json", "project.sm", "shop.toml", "beam-repair.json", None])
def test_every_kind_fits_a_phone_and_a_desk(visit, clinic, instances, report, problem):
    if problem:
        clinic.run("solve", instances / problem, "--work-limit", "1000000", "--out", "kind.html")
    page = visit(clinic / "kind.html" if problem else report)
    expect(page.locator("#result .plot")).to_be_visible()
    for width in (390, 1280):
        page.set_viewport_size({"width": width, "height": 800})
        page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        assert page.evaluate("document.documentElement.scrollWidth") == width
        assert not any(word in page.locator("main").inner_text() for word in ("undefined", "NaN", "null"))
