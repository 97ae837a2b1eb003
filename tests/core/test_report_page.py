"""Reports in headless Chromium."""

import contextlib
import os
import re
import shutil
import time

import numpy as np
import pytest

from crowds import renamed, three_rooms, tracked, walk
from shapes import rectangle
from simcore import Area, Line, Measures, Run, run_ensemble, simulate, write_report
from simcore.report import replay
from simcore.run import Layout

_QUIET = (
    "--disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update"
)
_TYPED = '</script><img src=x onerror="window.hit=1"><b>&amp;'
# The middle of the canvas's pixels that have a colour, as a share of its width and height.
_MIDDLE_OF = """(colour) => {
  const plan = document.getElementById("plan");
  const { data } = plan.getContext("2d").getImageData(0, 0, plan.width, plan.height);
  let x = 0, y = 0, count = 0;
  for (let i = 0; i < data.length / 4; i++) {
    if (colour.every((value, part) => data[4 * i + part] === value)) {
      x += i % plan.width, y += Math.floor(i / plan.width), count++;
    }
  }
  return count ? [x / count / plan.width, y / count / plan.height] : null;
}"""
BLUE, ORANGE = [0, 114, 178, 255], [230, 159, 0, 255]


@pytest.fixture(scope="module")
def browser():
    missing = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        missing("playwright is not installed")
    if path is None:
        missing("chromium is not on PATH")
    with sync_playwright() as playwright:
        started = playwright.chromium.launch(executable_path=path, args=[*_QUIET.split(), "--disable-sync"])
        yield started
        started.close()


@pytest.fixture
def opened(browser, tmp_path):
    @contextlib.contextmanager
    def open_report(results, **options):
        path, page, problems = tmp_path / "report.html", browser.new_page(), []
        write_report(results, path, **options)
        page.on("console", lambda message: message.type == "error" and problems.append(message.text))
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on(
            "request",
            lambda asked: asked.url.startswith(("data:", path.as_uri())) or problems.append(asked.url),
        )
        page.goto(path.as_uri())
        if page.locator("#play").count():
            page.wait_for_selector("#play:enabled")
        yield page
        page.close()
        assert problems == []

    return open_report


@pytest.fixture(scope="module")
def narrow():
    return simulate(three_rooms(middle=0.7))


def test_the_report_holds_the_answers_and_prints(opened, narrow):
    measures = Measures(
        narrow, lines=[Line(start=(10, 13), end=(10, 15))], areas=[Area(polygon=rectangle(7, 12, 10, 16))]
    )
    with opened(measures) as page:
        text = page.inner_text("main").replace("\N{NO-BREAK SPACE}", " ")
        for words in (
            f"{measures.evacuation_time:.1f} s",
            "measured crowd",
            "seed 1",
            "not certified",
            measures.jams[0].place,
        ):
            assert words in text
        assert re.search(r"Footfall \d", text)
        assert page.locator(".chart").count() == page.locator(".chart:has(.trace path)").count() == 8
        assert page.locator("#maps svg.map").count() == 3
        assert page.evaluate(_MIDDLE_OF, BLUE)[1] > 0.7 > page.evaluate(_MIDDLE_OF, ORANGE)[1] > 0.3
        page.click("#jams a")
        assert page.inner_text("#clock") == f"0:{measures.jams[0].worst_at:04.1f}"
        assert 3 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 6


def test_the_replay_steps_plays_and_pauses(opened):
    """One person walks 7 m east, on a plan with 1.5 m of margin."""
    with opened(tracked((0, walk((7, (1, 0)))))) as page:
        assert page.evaluate(_MIDDLE_OF, BLUE) == pytest.approx([0.15, 0.5], abs=0.04)
        for button in ("#step", "#step", "#step", "#back"):
            page.click(button)
        assert (page.inner_text("#clock"), page.inner_text("#present")) == ("0:00.2", "1 present")
        page.click("#play")
        while page.inner_text("#clock") < "0:01.0":
            time.sleep(0.05)
        page.click("#play")
        paused = page.inner_text("#clock")
        time.sleep(0.3)
        assert (page.inner_text("#clock"), page.inner_text("#play")) == (paused, "Play")
        assert page.evaluate(_MIDDLE_OF, BLUE)[0] == pytest.approx(
            (1.5 + float(paused[2:])) / 10.25, abs=0.02
        )
        with_trail = page.locator("#plan").screenshot()
        page.uncheck("#trails")
        assert page.locator("#plan").screenshot() != with_trail
        page.select_option("#speed", "30")
        page.click("#play")
        page.wait_for_selector("#clock:text('0:07.0')")
        assert page.inner_text("#play") == "Play"


def test_the_replay_shows_each_storey_by_itself(opened):
    run = tracked((0, walk((3, (1, 0, 0)), start=(0, 0, 3))), layout=Layout(storeys=np.array([0.0, 3])))
    with opened(run) as page:
        assert page.locator("#maps svg.map").count() == 6
        page.select_option("#storey", "0")
        assert page.evaluate(_MIDDLE_OF, BLUE) is None
        page.select_option("#storey", "1")
        assert page.evaluate(_MIDDLE_OF, BLUE) is not None


def test_names_stay_text(opened, narrow, tmp_path):
    measures = Measures(renamed(narrow, _TYPED), lines=[Line(name=_TYPED, start=(10, 13), end=(10, 15))])
    designs = {_TYPED: three_rooms(), "<a href='https://example.invalid'>b</a>": three_rooms(north=1)}
    for results in (measures, run_ensemble(designs, 2, processes=1, keep=tmp_path)):
        with opened(results, title=_TYPED) as page:
            assert page.title() == page.inner_text("h1") == _TYPED
            assert page.locator("td", has_text=_TYPED).count() >= 3
            assert page.locator(".legendtext").first.text_content().startswith(_TYPED[:30])
            assert page.locator("img, .chart a").count() == 0
            assert page.evaluate("window.hit") is None


def test_a_run_too_large_for_the_replay_is_thinned(opened, monkeypatch):
    monkeypatch.setattr(replay, "_MAX_BYTES", 20_000)
    people, frames = 600, 600
    moves = np.random.default_rng(1).normal(0, 0.1, (frames, people, 3)) * (1, 1, 0)
    places = moves.cumsum(axis=0).reshape(-1, 3)
    run = Run.from_rows(
        np.tile(np.arange(people), frames), np.repeat(np.arange(frames), people), places, dt=0.1
    )
    with opened(run) as page:
        assert page.evaluate("JSON.parse(document.getElementById('replay-data').text).packed.length") < 27_000
        one_in = int(re.search(r"every 2 s, and one person in (\d+)", page.inner_text("#replay"))[1])
        assert page.inner_text("#present") == f"{len(range(0, people, one_in))} shown"


def test_an_empty_run_loads(opened):
    with opened(tracked()) as page:
        page.click("#play")
        assert page.inner_text("#present") == "0 present"
