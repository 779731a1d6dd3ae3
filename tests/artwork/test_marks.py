from layoutgen.artwork import marks


def test_a_text_is_cut_short_or_left_out_but_never_cut_to_a_stub(monkeypatch):
    seen, written = set(), marks.written
    monkeypatch.setattr(marks, "written", lambda text, *at: seen.add(text) or written(text, *at))
    for half in range(8, 25):
        room = marks.Box(-half, 10, half, 13)
        marks.in_two_lines(room, ["1.03-1.09GHz"] * 2, [("1", "2:0"), ("4", "3:-90")])
    cut = [text for text in seen if text.endswith("...")]
    assert "1.03-1.09GHz" in seen and cut and all(text.startswith("1.03-1.0") for text in cut)
