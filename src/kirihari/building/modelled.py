"""Writing a voice that has models but no recordings."""

from pathlib import Path

from kirihari.files import new_folder
from kirihari.prosody.model import Prosody
from kirihari.prosody.storage import save_prosody
from kirihari.text.dictionary import save_dictionary
from kirihari.text.language import Dictionary
from kirihari.voice import folder as files


def write_modelled_voice(
    path: Path, prosody: Prosody, dictionary: Dictionary, manifest: files.Manifest
) -> None:
    with new_folder(path) as folder:
        save_prosody(folder / files.PROSODY, prosody)
        save_dictionary(folder / files.DICTIONARY, dictionary)
        files.write_manifest(folder, manifest)
