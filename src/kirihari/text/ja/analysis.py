"""Morphemes, their readings and a first guess at accents, from Open JTalk."""

from dataclasses import replace

from kirihari.text.ja.kana import split_moras
from kirihari.text.ja.morpheme import Morpheme
import unicodedata


def analyse(text: str) -> list[Morpheme]:
    import pyopenjtalk

    out: list[Morpheme] = []
    left = 0
    for n in pyopenjtalk.run_frontend(text):
        moras = split_moras(n["pron"])
        if not moras:
            if out:
                out[-1] = replace(
                    out[-1],
                    punctuation=out[-1].punctuation + unicodedata.normalize("NFKC", n["string"]),
                    pause_probability=1.0,
                )
            continue
        starts = n["chain_flag"] != 1 or not out or bool(out[-1].punctuation)
        if starts:
            left = n["acc"]
        out.append(
            Morpheme(
                n["string"],
                moras,
                n["pos"],
                n["pos_group1"],
                n["orig"],
                n["ctype"],
                n["cform"],
                starts_phrase=starts,
                nucleus=left if 0 < left <= len(moras) else 0,
            )
        )
        left -= len(moras)
    return out
