"""The Japanese phones, under Open JTalk's names."""

from kirihari.text.phones import Manner, Phone, PhoneSet

_M = Manner
# name, manner, voiced, classes, substitutes
_TABLE = (
    ("a", _M.VOWEL, True, "low central", "o e"),
    ("i", _M.VOWEL, True, "high front i-like", "e I"),
    ("u", _M.VOWEL, True, "high back u-like", "o U"),
    ("e", _M.VOWEL, True, "mid front", "i a"),
    ("o", _M.VOWEL, True, "mid back rounded", "u a"),
    ("I", _M.VOWEL, False, "high front i-like devoiced", "i U"),
    ("U", _M.VOWEL, False, "high back u-like devoiced", "u I"),
    ("N", _M.NASAL, True, "moraic", "n m"),
    ("cl", _M.CLOSURE, False, "moraic", "pau sil"),
    ("k", _M.PLOSIVE, False, "velar k-like", "ky kw t"),
    ("ky", _M.PLOSIVE, False, "velar palatalised k-like", "k ch"),
    ("kw", _M.PLOSIVE, False, "velar rounded k-like", "k"),
    ("g", _M.PLOSIVE, True, "velar g-like", "gy gw d k"),
    ("gy", _M.PLOSIVE, True, "velar palatalised g-like", "g j ky"),
    ("gw", _M.PLOSIVE, True, "velar rounded g-like", "g kw"),
    ("t", _M.PLOSIVE, False, "alveolar coronal t-like", "ty k p"),
    ("ty", _M.PLOSIVE, False, "alveolar coronal palatalised t-like", "ch t"),
    ("d", _M.PLOSIVE, True, "alveolar coronal d-like", "dy r t"),
    ("dy", _M.PLOSIVE, True, "alveolar coronal palatalised d-like", "j d"),
    ("p", _M.PLOSIVE, False, "labial p-like", "py t b"),
    ("py", _M.PLOSIVE, False, "labial palatalised p-like", "p ky"),
    ("b", _M.PLOSIVE, True, "labial b-like", "v by d p"),
    ("by", _M.PLOSIVE, True, "labial palatalised b-like", "b gy"),
    ("ts", _M.AFFRICATE, False, "alveolar coronal sibilant", "s ch t"),
    ("ch", _M.AFFRICATE, False, "palatal coronal palatalised sibilant", "sh ts t"),
    ("j", _M.AFFRICATE, True, "palatal coronal palatalised sibilant", "z dy ch"),
    ("s", _M.FRICATIVE, False, "alveolar coronal sibilant", "sh ts"),
    ("sh", _M.FRICATIVE, False, "palatal coronal palatalised sibilant", "s ch"),
    ("z", _M.FRICATIVE, True, "alveolar coronal sibilant", "j d s"),
    ("h", _M.FRICATIVE, False, "glottal h-like", "f hy"),
    ("hy", _M.FRICATIVE, False, "palatal palatalised h-like", "h sh"),
    ("f", _M.FRICATIVE, False, "labial h-like", "h fy"),
    ("fy", _M.FRICATIVE, False, "labial palatalised h-like", "hy f h"),
    ("v", _M.FRICATIVE, True, "labial b-like", "b w"),
    ("n", _M.NASAL, True, "alveolar coronal n-like", "ny m"),
    ("ny", _M.NASAL, True, "palatal coronal palatalised n-like", "n my"),
    ("m", _M.NASAL, True, "labial m-like", "my n"),
    ("my", _M.NASAL, True, "labial palatalised m-like", "m ny"),
    ("r", _M.LIQUID, True, "alveolar coronal", "ry d"),
    ("ry", _M.LIQUID, True, "alveolar coronal palatalised", "r y"),
    ("y", _M.GLIDE, True, "palatal palatalised", "i"),
    ("w", _M.GLIDE, True, "labial rounded", "u"),
)
_TWINS = {"i": "I", "u": "U", "I": "i", "U": "u"}

PHONES = PhoneSet(
    Phone(
        name,
        manner,
        voiced,
        frozenset(classes.split()),
        substitutes=tuple(substitutes.split()),
        variant=_TWINS.get(name),
    )
    for name, manner, voiced, classes, substitutes in _TABLE
)


def is_consonant(phone: Phone) -> bool:
    """Whether a phone is the onset of a mora. ン and ッ are moras of their own."""
    return phone.manner not in (Manner.VOWEL, Manner.SILENCE) and "moraic" not in phone.classes
