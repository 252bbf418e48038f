from pathlib import Path

from kirihari.building.evaluate import evaluate
from kirihari.building.job import job
from kirihari.building.paths import PLAN, Plan

with job(snakemake.log[0]):
    evaluate(Plan.load(PLAN).shards, Path(snakemake.input[0]), Path(snakemake.output[0]))
