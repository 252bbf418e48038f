from pathlib import Path

from kirihari.building.config import HOLDOUT
from kirihari.building.job import job
from kirihari.building.paths import PLAN, Plan
from kirihari.building.testsets import speak_held_out, speak_test_set

with job(snakemake.log[0]):
    if snakemake.wildcards.name == HOLDOUT:
        speak_held_out(Plan.load(PLAN).shards, Path(snakemake.output[0]))
    else:
        speak_test_set(
            snakemake.config["testsets"][snakemake.wildcards.name], Path(snakemake.output[0])
        )
