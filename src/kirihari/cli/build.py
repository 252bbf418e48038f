"""Build a voice from a folder of recordings. Flags after -- go to Snakemake."""

import argparse
import json
import subprocess
import sys
from pathlib import Path

import yaml

from kirihari.building.config import Config, claim_results, resolve_config, workflow_root
from kirihari.errors import ConfigError
from kirihari.files import write_if_changed
from kirihari.text import LANGUAGES

_KEYS = ("corpus", "language", "results", "holdout", "speaker", "corrections", "dictionary")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("corpus", metavar="DIR", help="the recordings and their transcripts")
    parser.add_argument("--language", required=True, choices=LANGUAGES)
    parser.add_argument("-o", "--output", dest="results", required=True, metavar="OUT")
    parser.add_argument("--holdout", type=int, metavar="N", help="keep every Nth utterance to test")
    parser.add_argument("--cores", default="all", metavar="N")
    parser.add_argument("--speaker", help="the speaker, or their folder, if there are several")
    parser.add_argument("--corrections", metavar="DIR", help="default: corrections in the corpus")
    parser.add_argument("--dictionary", metavar="FILE", help="a user dictionary")
    parser.add_argument("--retrain", action="store_true", help="train the models again")
    parser.add_argument("--configfile", type=Path, metavar="FILE", help="more settings, in YAML")
    parser.add_argument("snakemake", nargs="*", help=argparse.SUPPRESS)


def run(args: argparse.Namespace) -> int:
    root = workflow_root()
    chosen = _read(args.configfile) if args.configfile else {}
    chosen |= {key: getattr(args, key) for key in _KEYS if getattr(args, key) is not None}
    chosen |= {"retrain": True} if args.retrain else {}
    config = resolve_config(_read(root / "config.yaml") | chosen, Path.cwd())
    claim_results(config)
    # A file, because Snakemake would parse a path given with --config as YAML.
    config_file = Path(config["results"]) / "work/config.json"
    write_if_changed(config_file, json.dumps(chosen))
    command = [sys.executable, "-m", "snakemake", "--snakefile", str(root / "Snakefile")]
    command += ["--configfile", str(config_file), "--quiet", "rules", "host", "reason"]
    command += ["--cores", args.cores, *args.snakemake]
    return subprocess.run(command).returncode


def _read(path: Path) -> Config:
    try:
        config = yaml.safe_load(path.read_bytes()) or {}
    except yaml.YAMLError as error:
        raise ConfigError(f"{path} is not YAML: {error}") from None
    if not isinstance(config, dict):
        raise ConfigError(f"{path} must hold keys and values.")
    return config
