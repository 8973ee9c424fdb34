"""Long stretches of Python wait for the window, but never for good."""

from outcrop.gui.state import gil_yield
from outcrop.gui.state.jobs import Jobs


def test_a_job_that_gives_way_lets_the_window_finish_what_was_waiting(qtbot, qapp, monkeypatch):
    monkeypatch.setattr(gil_yield, "_TIMEOUT_SECONDS", 30)
    jobs, order = Jobs(qapp), []

    def work(progress):
        progress.report(0.5, "Halfway")
        progress.give_way()
        order.append("job")

    jobs.start("key", "Starting", work, order.append, order.append)
    job = jobs.running["key"]
    jobs.changed.connect(lambda: order.append(job.activity))
    qtbot.waitUntil(lambda: not jobs.running)
    jobs.close()
    assert order[:2] == ["Halfway", "job"]


def test_a_window_that_does_not_answer_is_not_asked_again_until_it_has(monkeypatch):
    monkeypatch.setattr(gil_yield, "_SECONDS_BETWEEN_YIELDS", 0)
    monkeypatch.setattr(gil_yield, "_TIMEOUT_SECONDS", 0)
    asked = []
    job = gil_yield.GilYield(asked.append)
    job.give_way()
    job.give_way()
    [answer] = asked
    answer()
    job.give_way()
    assert len(asked) == 2
