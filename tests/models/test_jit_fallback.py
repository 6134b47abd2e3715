import importlib.util

import pytest

from reportgen.models import jit


def changed_in_numba():
    raise AttributeError("CompileResultCacheImpl")


@pytest.mark.parametrize("private", [jit._cache_class, changed_in_numba])
def test_kernels_are_cached_with_or_without_the_private_classes_of_numba(tmp_path, monkeypatch, private):
    monkeypatch.setattr(jit, "_cache_class", private)
    monkeypatch.setattr(jit, "user_cache", lambda: tmp_path / "cache")
    (path := tmp_path / "twice.py").write_text("def twice(x):\n    return 2 * x\n")
    spec = importlib.util.spec_from_file_location("twice", path)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    monkeypatch.setitem(importlib.sys.modules, "twice", module)
    first, second = (jit.kernel()(module.twice) for _ in range(2))
    assert (first(2), second(3)) == (4, 6)
    assert sum(second.stats.cache_hits.values()) == 1
    assert second.stats.cache_path.startswith(str(tmp_path / "cache"))
