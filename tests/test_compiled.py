from kirihari import compiled


def double(number):
    return 2 * number


def test_a_damaged_or_vanished_cache_only_costs_a_compilation(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "_cache_folder", lambda: tmp_path)

    def hits():
        fresh = compiled.kernel(double)
        assert fresh(21) == 42
        return fresh.stats.cache_hits.total()

    assert [hits(), hits()] == [0, 1]
    (index,) = tmp_path.rglob("*.nbi")
    index.write_bytes(index.read_bytes()[:40])
    assert [hits(), hits()] == [0, 1]
    index.unlink()
    index.mkdir()  # it can be neither read nor written, even by root
    assert hits() == 0
