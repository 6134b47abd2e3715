import importlib.util
import sys

import numba

from reportgen.models import jit


def test_a_kernel_is_compiled_again_when_its_source_changes_but_not_when_it_moves(tmp_path, monkeypatch):
    monkeypatch.setattr(jit, "user_cache", lambda: tmp_path / "cache")

    def run(folder, factor):
        (path := tmp_path / folder / "times.py").parent.mkdir()
        path.write_text(f"def times(x):\n    return {factor} * x\n")
        spec = importlib.util.spec_from_file_location("times", path)
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        monkeypatch.setitem(sys.modules, "times", module)
        times = jit.kernel()(module.times)
        assert times.stats.cache_path.startswith(str(tmp_path / "cache"))
        return times(5), sum(times.stats.cache_hits.values())

    assert [run("first", 2), run("moved", 2), run("changed", 3)] == [(10, 0), (10, 1), (15, 0)]
    assert not numba.config.CACHE_LOCATOR_CLASSES
