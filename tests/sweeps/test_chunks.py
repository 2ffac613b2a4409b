from hypothesis import given, settings
from hypothesis import strategies as st

from tensiolyte.sweeps import chunks, rows
from tensiolyte.sweeps.cases import read_case


@settings(max_examples=25)
@given(st.integers(2, 30_000), st.integers(2, 10_000), st.sampled_from(["mpb2", "marcus"]))
def test_chunks_cover_every_point_once_and_are_few_and_small(molalities, temperatures, model):
    axes = {"molality": f"0:1:{molalities}", "temperatures": f"5C:45C:{temperatures}"}
    blocks = read_case({"solutes": ["NaCl", "KCl"], "models": [model], **axes}).blocks
    cut = chunks.chunks_of(blocks)
    for index, block in enumerate(blocks):
        starts, stops = zip(*(chunk[1:] for chunk in cut if chunk.block == index), strict=True)
        assert (0, *stops) == (*starts, block.points)
    assert len(cut) <= chunks.MAX_CHUNKS + len(blocks)
    assert max(chunk.points for chunk in cut) <= chunks.MAX_CHUNK_POINTS + molalities


@given(st.lists(st.tuples(st.integers(0, 1100), st.integers(0, 1100))), st.data())
def test_saved_chunks_are_kept_and_move_no_other_cut(strays, data):
    blocks = read_case({"solutes": ["NaCl"], "molality": [1, 2], "temperatures": "5C:45C:500"}).blocks
    fresh = chunks.chunks_of(blocks)
    assert chunks.chunks_of(blocks, data.draw(st.sets(st.sampled_from(fresh)))) == fresh
    saved = [chunks.Chunk(0, *ends) for ends in strays]
    cut = chunks.chunks_of(blocks, saved)
    assert [point for chunk in cut for point in range(chunk.start, chunk.stop)] == list(range(1000))
    if possible := [chunk for chunk in saved if chunk.start < chunk.stop <= 1000]:
        assert min(possible) in cut


def test_a_concentration_that_always_fails_does_not_break_up_the_other_points(monkeypatch):
    solved, evaluate = [], rows.evaluate

    def counting(request, settings):
        outcome = evaluate(request, settings)
        solved.append(len(request))
        return outcome

    monkeypatch.setattr(rows, "evaluate", counting)
    (block,) = read_case({"solutes": ["NaCl"], "molality": [1, 2, 200], "temperatures": "5C:45C:50"}).blocks
    assert rows.solve_chunk(block, chunks.Chunk(0, 0, 150))["status"].to_pylist() == ["ok", "ok", "bad input"] * 50
    assert solved == [2, 100]
