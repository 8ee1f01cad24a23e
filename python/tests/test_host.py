"""The package shares its process: with other threads, with Ctrl-C, and with the command."""

import _thread
import io
import json
import subprocess
import sys
import threading

import pytest

import basdp


def endless():
    """A solve that finishes stage after stage, and would go on for hours."""
    model = basdp.Builder(horizon=10**8)
    x = model.state("x", 0, 1, start=0)
    model.next(x, x)
    model.reward(1 + x)
    return model.build()


class Terminal(io.StringIO):
    """Presses Ctrl-C, from another thread, once it has been shown a stage."""

    def isatty(self):
        return True

    def write(self, text):
        if "stage" in text and "stage" not in self.getvalue():
            threading.Thread(target=_thread.interrupt_main).start()
        return super().write(text)


def test_ctrl_c_after_progress_is_shown_returns_the_finished_stages(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with pytest.warns(basdp.Warning, match="interrupted"):
        solution = endless().solve(time_limit=60)
    assert solution.stop == "interrupted"
    assert solution.value() == solution.last_stage > 0
    assert terminal.getvalue().endswith(" \r")


def test_a_time_limit_warns_and_shows_nothing_outside_a_terminal(capsys):
    with pytest.warns(basdp.Warning, match="time limit"):
        solution = endless().solve(time_limit=0.4)
    assert (solution.stop, solution.lower, solution.upper) == ("time-limit", -float("inf"), float("inf"))
    assert capsys.readouterr().err == ""


def test_ctrl_c_stops_a_simulation(shop):
    threading.Timer(0.2, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        shop.simulate(10**9)


def test_threads_may_share_a_solution(shop):
    answers = []
    threads = [
        threading.Thread(target=lambda: answers.append(shop.action({"busy": True}, 1))) for _ in range(4)
    ]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert answers == [{"units": pytest.approx(50)}] * 4


def python(*arguments):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, check=False)


def test_the_command_reads_a_saved_solution_and_has_its_exit_codes(shop):
    shop.save("shop.json")
    answer = python("-m", "basdp", "eval", "shop.json", "stock=10", "busy=true", "--stage", "1", "--json")
    assert json.loads(answer.stdout)["value"] == pytest.approx(87)
    assert python("-m", "basdp", "eval", "shop.json", "stock=500").returncode == 2


def test_the_optional_packages_are_not_needed():
    hidden = "import sys; sys.modules.update(scipy=None, pandas=None, pyRDDLGym=None); import basdp; "
    solved = python(
        "-c", hidden + "b = basdp.Builder(2); b.reward(b.random('w', [1, 2])); print(b.build().solve().lower)"
    )
    assert solved.stdout == "3.0\n"
    assert "pip install pyRDDLGym" in python("-c", hidden + "basdp.gym").stderr


def test_the_stub_describes_the_extension(root):
    checked = python("-m", "mypy.stubtest", "--mypy-config-file", root / "pyproject.toml", "basdp._native")
    assert checked.returncode == 0, checked.stdout
