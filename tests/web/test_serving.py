"""The server on a real socket: many clients, and the solver's processes."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import httpx
import pytest
import stand_in_solver
from in_thread import running

import cylcap
from benchmarks.speed import http_load
from cylcap.web import schemas, worker
from cylcap.web.app import create_app
from cylcap.web.limits import Limits
from cylcap.web.workers import Workers

TUBE = {"radius": 500, "thickness": 5, "length": 1000, "fy": 355, "load": "axial"}


def post(url, route, timeout=600, **body):
    return httpx.post(
        f"{url}v1/{route}", json={"cylinder": TUBE} | body, timeout=timeout, trust_env=False
    )


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def with_stand_in(folder, **changes):
    limits = Limits(**changes)
    workers = Workers(limits, partial(stand_in_solver.perform, folder))
    return running(create_app(limits=limits, workers=workers))


def test_mixed_requests_from_many_clients_all_get_the_right_answer(url):
    assert url.startswith("http://127.0.0.1:")
    outcomes = http_load.mixed(url, 300)
    assert len({case.kind for case, _, _ in outcomes}) == len(http_load.MIX)
    assert [case for case, right, _ in outcomes if not right] == []


def test_a_solve_blocks_no_prediction_and_a_second_is_refused(tmp_path):
    with ThreadPoolExecutor() as pool, with_stand_in(tmp_path) as url:
        first = pool.submit(post, url, "solve", analysis="gnia")
        wait_until((tmp_path / "started").exists)
        assert post(url, "predict").status_code == 200
        for refused in (post(url, "solve"), post(url, "optimize", moment=1000)):
            assert refused.status_code == 429 and refused.headers["Retry-After"]
        assert not first.done()
        (tmp_path / "finish").touch()
        # The same process again, with all that it has compiled.
        assert first.result().json() == post(url, "solve").json()


def test_a_named_job_tells_its_progress_to_those_who_know_the_name(tmp_path):
    def progress(job):
        answer = httpx.post(f"{url}v1/progress", json={"job": job}, trust_env=False)
        return answer.json()["progress"]

    request = {"json": {"cylinder": TUBE, "analysis": "gnia"}, "headers": {"Cylcap-Job": "mine"}}
    with ThreadPoolExecutor() as pool, with_stand_in(tmp_path) as url:
        answer = pool.submit(httpx.post, f"{url}v1/solve", timeout=60, trust_env=False, **request)
        wait_until(lambda: progress("mine") == "halfway there")
        assert progress("another") is None
        (tmp_path / "finish").touch()
        assert answer.result().status_code == 200 and progress("mine") is None


@pytest.mark.solver
def test_a_solve_with_the_predictions_column_curve_agrees_with_it_and_has_a_shape(url):
    strut = TUBE | {"radius": 300, "thickness": 12.5, "length": 9000}
    predicted = post(url, "predict", cylinder=strut).json()
    strut["column_curve"] = predicted["column"]["curve"]
    found = post(url, "solve", cylinder=strut, shape=True).json()
    assert schemas.Solution.model_validate(found).model_extra == {}
    assert found["capacity"] == pytest.approx(predicted["capacity"], rel=0.02)
    assert max(found["shape"]["load"]) >= 0.99 * found["column"]["shell_capacity"]


def test_a_solver_that_dies_is_reported_and_replaced(tmp_path):
    with with_stand_in(tmp_path) as url:
        died = post(url, "solve", analysis="lba")
        assert (died.status_code, died.json()["field"]) == (503, "solver")
        assert post(url, "solve").status_code == 200


def test_a_solve_is_stopped_at_its_time_limit(tmp_path):
    with with_stand_in(tmp_path, solve_seconds=0.1) as url:
        assert [post(url, "solve", analysis="gnia").status_code for _ in range(2)] == [504, 504]


def test_a_client_that_leaves_frees_the_solver(tmp_path):
    with with_stand_in(tmp_path) as url:
        with pytest.raises(httpx.ReadTimeout):
            post(url, "solve", httpx.Timeout(60, read=0.2), analysis="gnia")
        wait_until(lambda: post(url, "solve").status_code == 200)


def test_stopping_the_server_ends_a_solve(tmp_path):
    with ThreadPoolExecutor() as pool:
        with with_stand_in(tmp_path) as url:
            solving = pool.submit(post, url, "solve", analysis="gnia")
            wait_until((tmp_path / "started").exists)
        assert solving.result().status_code == 503


def test_an_upload_that_takes_too_long_blocks_nothing_and_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(worker, "run", partial(stand_in_solver.never_end, tmp_path))
    with ThreadPoolExecutor() as pool, with_stand_in(tmp_path) as url:
        upload = pool.submit(post, url, "check/table", content="")
        wait_until((tmp_path / "started").exists)
        assert post(url, "check", moment=1).status_code == 200 and not upload.done()
    with with_stand_in(tmp_path, upload_seconds=0.1) as url:
        assert post(url, "check/table", content="").status_code == 504


def test_the_workers_own_refusal_reaches_the_client(url):
    body = {"cylinders": []}
    response = httpx.post(f"{url}v1/solve/batch", json=body, timeout=600, trust_env=False)
    assert (response.status_code, response.json()["field"]) == (422, "cylinders")


def test_a_failed_solve_in_a_batch_keeps_its_status(monkeypatch):
    def failing(cylinder, analysis):
        nan = float("nan")
        return cylcap.Solution(nan, "kN", "unresolved", "none", "why", analysis, 1, nan, cylinder)

    monkeypatch.setattr(cylcap, "solve", failing)
    options = {"cylinders": [TUBE, {}], "analysis": "lba", "format": "json"}
    found = worker.run("solve_batch", options)
    failed = found["results"][0]
    assert found["failed"] == 2
    assert (failed["capacity"], failed["status"], failed["error"]) == (None, "unresolved", "why")


def test_bad_options_get_one_message(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        for flags, named in (
            (["--port", taken.getsockname()[1]], "another --port"),
            (["--port", 70_000], "port:"),
            (["--max-solves", -1], "max-solves:"),
            (["--model", "absent.h5"], "model:"),
        ):
            status, _, err = cli("serve", *flags)
            assert status == 2 and named in err
