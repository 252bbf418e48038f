import sys

from kirihari.building import paths
from kirihari.building.config import (
    DEMO_CORPUS,
    HOLDOUT,
    claim_results,
    input_state,
    pick,
    resolve_config,
)
from kirihari.building.job import ERROR_FILE
from kirihari.corpus.listing import fingerprint
from kirihari.errors import KirihariError

try:
    config.update(resolve_config(config, Path(workflow.workdir_init)))
    claim_results(config)
except (KirihariError, OSError) as error:
    sys.exit(f"kirihari: {error}")

# Every rule runs in this one environment when conda is asked for.
ENVIRONMENT = "../../envs/kirihari.yaml"


wildcard_constraints:
    audio="[0-9a-f]+",
    pitch="[0-9a-f]+",
    text="[0-9a-f]+",
    models="[0-9a-f]+",
    labels="[0-9a-f]+",
    use="[0-9a-f]+",


onstart:
    ERROR_FILE.unlink(missing_ok=True)


onsuccess:
    print(f"The voice is in {Path(paths.VOICE).resolve()}", file=sys.stderr)
    print(f"Its test sets are in {Path('testsets').resolve()}", file=sys.stderr)


onerror:
    if ERROR_FILE.exists():
        print(f"\nkirihari: {ERROR_FILE.read_text('utf-8')}", file=sys.stderr)


def current_plan():
    return paths.Plan.load(checkpoints.plan.get().output[0])


def each_shard(template):
    """An input: this file of every shard."""
    return lambda wildcards: [str(keys.path(template)) for keys in current_plan().shards]


def each_training_shard(template):
    """An input: this file of every shard that the models are trained on."""
    return lambda wildcards: [
        str(keys.path(template)) for keys in current_plan().training
    ]


def planned(template):
    """An input: a file that planning writes or names."""
    return lambda wildcards: str(current_plan().shards[0].path(template))


def chosen(*keys):
    """A parameter: some settings. A function, so that braces in them are not wildcards."""
    return lambda wildcards: pick(config, *keys)


def test_sets():
    names = [*config["testsets"], *[HOLDOUT] * bool(config["holdout"])]
    return [f"testsets/{name}" for name in names]


def test_set_state(wildcards):
    """Changes when the set's settings or sentences do, or when the voice has been tuned."""
    own = config["testsets"].get(wildcards.get("name"), {})
    texts = [Path(path) for path in (own.get("file"), "voice/tuned.json") if path]
    return own, fingerprint(*texts[:-1]), [p.read_text() for p in texts[-1:] if p.exists()]
