from kirihari.cli.main import main
from tests.corpus.folders import make

AUDIO = {f"a{n}.wav": 21 for n in range(3)}
LINES = "".join(f"a{n}:{'雨が降る。' * 6}\n" for n in range(4))


def check(folder, *options):
    return main(["check", str(folder), "--language", "ja", *options])


def test_a_few_bad_files_are_reported_and_do_not_fail(tmp_path, capsys):
    lines = (LINES + "\x1b[2J:雪\n").encode("cp932")
    assert check(make(tmp_path, AUDIO | {"a3.wav": b"junk", "t.txt": lines})) == 0
    report = capsys.readouterr().out
    assert "t.txt: JSUT (id:text), read as CP932, 5 lines" in report
    assert "Left out: unreadable audio (1)\n  a3.wav" in report
    assert "3 usable utterances" in report
    assert "\x1b" not in report


def test_too_little_speech_fails_after_the_listing(tmp_path, capsys):
    assert check(make(tmp_path, {"a.wav": 1, "t.txt": "a:=雨"}), "--list") == 1
    printed = capsys.readouterr()
    assert printed.out.splitlines()[1].split("\t")[:4] == ["a", "a.wav", "1.00", "'=雨"]
    assert "minimum is 60 s" in printed.err


def test_a_broken_dictionary_fails_without_hiding_the_rest(tmp_path, capsys):
    files = {"t.txt": LINES, "corrections/dictionary.tsv": "雨\txyz\n"}
    assert check(make(tmp_path, AUDIO | files)) == 1
    printed = capsys.readouterr()
    assert "dictionary.tsv" in printed.err
    assert 'no recording for "a3"' in printed.out
